//! Writes a value that has no parts. It may be given in another type, or as text.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::str::FromStr;

use super::not;
use crate::de::wrong_count;
use crate::native::{Decode, Encode};
use crate::schema::model::{Scalar, Type};
use crate::schema::parse;
use crate::schema::shape::{fitted, null};
use crate::wire::{Reader, Slot, Style, Writer};
use crate::{Currency, Date, DateTime, Error, Result, Time, Value};

/// Reads `value` as a `T`, as a reader of its bytes would, or else from its text.
pub(super) fn convert<T: for<'de> Decode<'de> + FromStr>(
    value: &Value,
    expected: &str,
) -> Result<T> {
    if let Value::String { text, .. } = value {
        return text.parse().map_err(|_| not(&alloc::format!("{expected}, found {text:?}")));
    }
    let bytes = spelling(value)?;
    let mut reader = Reader::new(&bytes, 0, 8);
    reader
        .code()
        .and_then(|code| T::decode(&mut reader, code))
        .map_err(|error| Error::new(error.kind(), error.message()))
}

/// A decimal in text is rarely a binary fraction, so a number is read from its digits, as Rust would.
pub(super) fn number<T: for<'de> Decode<'de> + FromStr>(
    value: &Value,
    expected: &str,
) -> Result<T> {
    match value {
        Value::Bool(flag) => Err(not(&alloc::format!("{expected}, found {flag}"))),
        _ => match digits(value) {
            Some(digits) => {
                digits.parse().map_err(|_| not(&alloc::format!("{expected}, found {digits}")))
            }
            None if matches!(value, Value::String { .. } | Value::Float(_) | Value::Double(_)) => {
                convert(value, expected)
            }
            None => Err(not(expected)),
        },
    }
}

fn digits(value: &Value) -> Option<String> {
    Some(match *value {
        Value::Unsigned { value, .. } => value.to_string(),
        Value::Signed { value, .. } => value.to_string(),
        Value::Float(float) if float.is_finite() => f64::from(float).to_string(),
        Value::Double(float) if float.is_finite() => float.to_string(),
        Value::Currency(amount) => amount.to_string(),
        Value::Struct(_) => (convert::<u128>(value, "").map(|wide| wide.to_string()))
            .or_else(|_| convert::<i128>(value, "").map(|wide| wide.to_string()))
            .ok()?,
        _ => return None,
    })
}

/// The nearest float. A number beyond the type's range is an error.
fn float<F: for<'de> Decode<'de> + FromStr + Into<f64> + Copy>(value: &Value) -> Result<F> {
    let float: F = match value {
        Value::Double(wide) if wide.is_nan() && size_of::<F>() == 4 => convert(&"NaN".into(), "")?,
        _ => number(value, "a number")?,
    };
    if float.into() != 0.0 && float.into().is_finite() {
        return Ok(float);
    }
    let digits = digits(value).or_else(|| text(value).ok().map(String::from)).unwrap_or_default();
    match digits
        .split(['e', 'E'])
        .next()
        .is_some_and(|part| part.contains(|c| matches!(c, '1'..='9')))
    {
        true => Err(not(&alloc::format!("a number that fits {}", core::any::type_name::<F>()))),
        false => Ok(float),
    }
}

/// The bytes of `value` as an element. Unlike `==`, they tell -0.0 from 0.0.
pub(super) fn spelling(value: &Value) -> Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new());
    value.encode(&mut writer, Slot::ELEMENT).map(|()| writer.out)
}

pub(super) fn bytes(value: &Value) -> Result<Vec<u8>> {
    match value {
        Value::Bytes { bytes, .. } => Ok(bytes.clone()),
        Value::String { text, .. } => parse::unhex(text).ok_or_else(|| not("bytes in hex")),
        Value::Array { items, .. } => items.iter().map(|item| convert(item, "a byte")).collect(),
        _ => Err(not("bytes")),
    }
}

pub(super) fn text(value: &Value) -> Result<&str> {
    if let Value::String { text, .. } = value { Ok(text) } else { Err(not("text")) }
}

pub(super) fn scalar(writer: &mut Writer, ty: &Type, value: &Value, slot: Slot) -> Result<()> {
    let scalar = match *ty {
        Type::Integer(false, 128) => {
            return number::<u128>(value, "an integer")?.encode(writer, slot);
        }
        Type::Integer(signed, bits) => {
            let number = fitted(number(value, "an integer")?, signed, bits)?;
            if slot.style() != Style::Simplified || bits > 64 {
                return number.encode(writer, slot);
            }
            writer.cut(
                slot,
                (bits / 4 + u8::from(signed)).into(),
                (number as u64).to_le_bytes(),
                usize::from(bits / 8),
            );
            return Ok(());
        }
        Type::ByteArray(len) => {
            let bytes = bytes(value)?;
            return if bytes.len() == len {
                bytes.encode(writer, slot.styled(Style::Kept))
            } else {
                Err(wrong_count(len, bytes.len()))
            };
        }
        Type::Scalar(scalar) | Type::Borrowed(scalar) => scalar,
        _ => Scalar::Unit,
    };
    match scalar {
        Scalar::Bool => convert::<bool>(value, "a bool")?.encode(writer, slot),
        Scalar::F32 => float::<f32>(value)?.encode(writer, slot),
        Scalar::F64 => float::<f64>(value)?.encode(writer, slot),
        Scalar::Char if text(value)?.chars().count() != 1 => Err(not("one character")),
        Scalar::Char | Scalar::Text => writer.string(slot, text(value)?),
        Scalar::Utf8 => writer.bytes(slot, text(value)?.as_bytes()),
        Scalar::Bytes => bytes(value)?.encode(writer, slot),
        Scalar::Currency => number::<Currency>(value, "an amount of money")?.encode(writer, slot),
        Scalar::Date => convert::<Date>(value, "a date")?.encode(writer, slot),
        Scalar::Time => convert::<Time>(value, "a time")?.encode(writer, slot),
        Scalar::DateTime => convert::<DateTime>(value, "a date and time")?.encode(writer, slot),
        Scalar::Unit | Scalar::Value if *value == null() => value.encode(writer, slot),
        Scalar::Unit | Scalar::Value => Err(not("null")),
    }
}
