//! Parsers of the values of flags.

use std::str::FromStr;

use caelum_records::Layout;
use encoding_rs::Encoding;
use jiff::tz::TimeZone;
use resultset_serde::LobSize;
use tctise::Sampling;

use crate::text::cell::Separator;

type Parsed<T> = Result<T, String>;

/// One item of `--columns`.
#[derive(Clone)]
pub(crate) struct ColumnSpec {
    pub(crate) name: String,
    pub(crate) type_name: Option<String>,
}

impl FromStr for ColumnSpec {
    type Err = String;

    fn from_str(text: &str) -> Parsed<Self> {
        let (name, type_name) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b)));
        Ok(ColumnSpec { name: name.trim().into(), type_name: type_name.map(|t| t.trim().into()) })
    }
}

pub(super) fn time_zone(text: &str) -> Parsed<TimeZone> {
    match crate::text::time::offset(text) {
        Some(offset) => Ok(TimeZone::fixed(offset)),
        None => TimeZone::get(text)
            .map_err(|_| "expected a zone such as America/New_York or +09:00".into()),
    }
}

pub(super) fn lob_size(text: &str) -> Parsed<LobSize> {
    match text {
        "16" => Ok(LobSize::Bytes16),
        "24" => Ok(LobSize::Bytes24),
        _ => Err("expected 16 or 24".into()),
    }
}

pub(super) fn layout(text: &str) -> Parsed<Layout> {
    match text.to_ascii_lowercase().as_str() {
        "pk1" => Ok(Layout::Pk1),
        "kafka" => Ok(Layout::Kafka),
        _ => Err("expected pk1 or kafka".into()),
    }
}

pub(super) fn size(text: &str) -> Parsed<usize> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" => Some(0),
        "k" | "kib" => Some(10),
        "m" | "mib" => Some(20),
        "g" | "gib" => Some(30),
        _ => None,
    };
    let bytes = shift.and_then(|shift| digits.parse::<usize>().ok()?.checked_mul(1 << shift));
    bytes.ok_or_else(|| "expected a number of bytes, which K, M or G may follow".into())
}

pub(super) fn encoding(text: &str) -> Parsed<&'static Encoding> {
    Encoding::for_label_no_replacement(text.as_bytes())
        .ok_or_else(|| "expected a name such as windows-1252, shift_jis or utf-16le".into())
}

pub(super) fn delimiter(text: &str) -> Parsed<Separator> {
    match text.as_bytes() {
        b"blanks" => Ok(Separator::Blanks),
        b"tab" | b"\\t" => Ok(Separator::Byte(b'\t')),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => {
            Ok(Separator::Byte(byte))
        }
        _ => Err("expected one punctuation character, a space, `tab` or `blanks`".into()),
    }
}

pub(super) fn decimal_mark(text: &str) -> Parsed<char> {
    match text {
        "point" | "." => Ok('.'),
        "comma" | "," => Ok(','),
        _ => Err("expected `point` or `comma`".into()),
    }
}

/// A number alone is in hertz.
pub(crate) fn sampling(text: &str) -> tctise::Result<Sampling> {
    if text.parse::<f64>().is_ok() { format!("{text} Hz").parse() } else { text.parse() }
}
