//! The exact form: each value is an object whose one key is its type.

use flexbin_serde::Value;

use super::{CLASS, named, parse_record, plain, view_record};
use crate::datum::Datum;
use crate::error::{Result, bad};
use crate::text::Notation;

/// With `NAMES`, a struct that spells a map of names is shown as that.
pub(super) fn view<const NAMES: bool>(value: &Value) -> Datum {
    let view = view::<NAMES>;
    let sized = |name, long: bool| format!("{}{name}", if long { "long" } else { "" });
    let leaf = |tag: &str| (tag.to_owned(), plain::view(value));
    let (tag, body) = match value {
        Value::Bool(_) => leaf("bool"),
        Value::Unsigned { width, .. } => leaf(&format!("uint{}", 8 * width)),
        Value::Signed { width, .. } => leaf(&format!("int{}", 8 * width)),
        // Only its bits tell one NaN from another.
        Value::Float(nan) if nan.is_nan() => {
            ("float".into(), Datum::text(format_args!("{:#x}", nan.to_bits())))
        }
        Value::Double(nan) if nan.is_nan() => {
            ("double".into(), Datum::text(format_args!("{:#x}", nan.to_bits())))
        }
        Value::Float(value) => ("float".into(), Datum::float(*value)),
        Value::Double(_) => leaf("double"),
        Value::Currency(_) => leaf("currency"),
        Value::Date(_) => leaf("date"),
        Value::Time(_) => leaf("time"),
        Value::DateTime(_) => leaf("datetime"),
        Value::String { long, .. } => leaf(&sized("string", *long)),
        Value::Bytes { long, .. } => leaf(&sized("bytes", *long)),
        Value::EnumSet(_) => leaf("enumset"),
        Value::Array { items, long } => {
            (sized("array", *long), Datum::List(items.iter().map(view).collect()))
        }
        Value::Struct(fields) => match NAMES.then(|| named::entries(fields)).flatten() {
            Some(entries) => {
                ("map".into(), Datum::Map(entries.map(|(key, value)| (key, view(value))).collect()))
            }
            None => ("struct".into(), view_record(None, fields, view)),
        },
        Value::Object(object) => {
            ("object".into(), view_record(Some(object.class), &object.fields, view))
        }
        other => unreachable!("{other:?} has no type code"),
    };
    Datum::map([(&*tag, body)])
}

pub(super) fn parse(value: &Datum, notation: &Notation) -> Result<Value> {
    let (tag, body) = value.as_tagged()?;
    let long = tag.starts_with("long");
    let bits =
        body.spelling().and_then(|text| u64::from_str_radix(text.strip_prefix("0x")?, 16).ok());
    Ok(match (tag, bits) {
        ("bool", _) => Value::Bool(body.as_bool()?),
        ("float", Some(bits)) => Value::Float(f32::from_bits(bits.try_into()?)),
        ("double", Some(bits)) => Value::Double(f64::from_bits(bits)),
        ("float", None) => Value::Float(notation.float(body)?),
        ("double", None) => Value::Double(notation.float(body)?),
        ("currency", _) => Value::Currency(notation.number(body)?.parse()?),
        ("date", _) => Value::Date(body.as_str()?.parse()?),
        ("time", _) => Value::Time(body.as_str()?.parse()?),
        ("datetime", _) => Value::DateTime(body.as_str()?.parse()?),
        ("string" | "longstring", _) => Value::String { text: body.as_str()?.into(), long },
        ("bytes" | "longbytes", _) => Value::Bytes { bytes: body.as_bytes()?, long },
        ("array" | "longarray", _) => {
            Value::Array { items: body.each(|item| parse(item, notation))?, long }
        }
        ("enumset", _) => Value::EnumSet(body.each(|name| name.as_str().map(String::from))?),
        ("map", _) => {
            let mut entries = Vec::new();
            for (key, value) in body.as_map()? {
                entries.push((&**key, parse(value, notation).map_err(|error| error.within(key))?));
            }
            named::map(entries)
        }
        ("struct" | "object", _) => {
            let record = parse_record(body.as_map()?, notation, |field| parse(field, notation))?;
            if matches!(record, Value::Object(_)) != (tag == "object") {
                return Err(bad!("an object has a {CLASS:?}, and a struct has none"));
            }
            record
        }
        _ => integer(tag, body, notation)?,
    })
}

fn integer(tag: &str, body: &Datum, notation: &Notation) -> Result<Value> {
    let is_signed = !tag.starts_with('u');
    let bits =
        tag.strip_prefix(if is_signed { "int" } else { "uint" }).and_then(|bits| bits.parse().ok());
    let bits: u8 = bits
        .filter(|bits| (8..=64).contains(bits) && bits % 8 == 0)
        .ok_or_else(|| bad!("{tag:?} is not a FlexBin type"))?;
    let (value, width) = (notation.integer::<i128>(body)?, bits / 8);
    match is_signed {
        true if matches!(value >> (bits - 1), 0 | -1) => {
            Ok(Value::Signed { value: value as i64, width })
        }
        false if value >> bits == 0 => Ok(Value::Unsigned { value: value as u64, width }),
        _ => Err(bad!("{body} does not fit {tag}")),
    }
}
