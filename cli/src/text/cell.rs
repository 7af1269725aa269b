//! What the reader and the writer of CSV agree on.

use std::borrow::Cow;
use std::fmt::{self, Display};

use super::{number, time};
use crate::datum::NOT_FINITE;

/// The separators that are detected. Of two that fit equally well, the earlier is taken.
pub(crate) const DELIMITERS: [u8; 4] = *b"\t;,|";

/// A null, where an empty cell would leave the row blank.
pub(crate) const NULL: &str = "\\N";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// The table has one column, so that decimal commas survive.
    None,
}

impl Separator {
    pub(super) fn is(self, byte: u8) -> bool {
        self == Separator::Byte(byte) || self == Separator::Blanks && matches!(byte, b' ' | b'\t')
    }
}

impl Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Separator::Byte(b'\t') => f.write_str("tab"),
            Separator::Byte(byte) => write!(f, "{:?}", char::from(byte)),
            Separator::Blanks => f.write_str("blanks"),
            Separator::None => f.write_str("none"),
        }
    }
}

/// Whether a cell is clearly data, and not a column's name.
pub(super) fn is_value(text: &str) -> bool {
    [NULL, "nan"].contains(&text)
        || NOT_FINITE.contains(&text)
        || number::is_number(text)
        || time::is_date(text)
}

pub(crate) fn is_null_word(text: &str) -> bool {
    ["null", "NULL"].contains(&text)
}

/// Whether a cell is one of the marks that exports leave where they have no value.
pub(crate) fn is_missing(text: &str) -> bool {
    let marks = ["", "null", "none", "na", "n/a", "#n/a", "-", "--", "?", "."];
    marks.iter().any(|mark| text.eq_ignore_ascii_case(mark))
        || text.starts_with('#') && text.ends_with(['!', '?'])
}

/// Whether a spreadsheet would run the text, were it not for any apostrophes in front. Looking
/// past them lets [`unguard`] tell the guard from an apostrophe that was there before.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let starts = text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    starts && !number::is_plain(text) && !NOT_FINITE.contains(&text)
}

/// Keeps a formula as text, with the apostrophe that spreadsheets use for that.
pub(crate) fn guard(text: &str) -> Cow<'_, str> {
    if is_formula(text) { format!("'{text}").into() } else { text.into() }
}

pub(crate) fn unguard(text: &mut String) {
    if text.starts_with('\'') && is_formula(text) {
        text.remove(0);
    }
}
