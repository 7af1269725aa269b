//! The view of a value that has names, from a schema or from a described message. It is the JSON
//! that serde_json would give, and what that would lose is under keys that begin with `#`.

use std::collections::HashSet;

use flexbin_serde::{Fields, Object, Value};

use super::plain;
use crate::datum::{Datum, Name};
use crate::error::{Error, Result, bad};
use crate::text::{Notation, number};

/// The ids of the structs that spell what has no type code.
const I128: u8 = 251;
const U128: u8 = 252;
const NAMED_MAP: u8 = 253;
const MAP: u8 = 254;

const CLASS: &str = "#class";
/// Marks a map inside which a compact message goes by name.
const NAMED: &str = "#named";
/// `Some` around a null.
const SOME: &str = "#some";

pub(super) fn view(value: &Value) -> Datum {
    match value {
        Value::EnumSet(names) if names.iter().all(String::is_empty) => {
            names.iter().fold(Datum::Null, |inner, _| Datum::map([(SOME, inner)]))
        }
        Value::Array { items, .. } => Datum::List(items.iter().map(view).collect()),
        Value::Struct(fields) => wrapped(fields).unwrap_or_else(|| by_id(None, fields)),
        Value::Object(object) => by_id(Some(object.class), &object.fields),
        _ => plain::view(value),
    }
}

fn only_field(fields: &Fields) -> Option<(u8, &Value)> {
    fields.iter().next().filter(|_| fields.iter().len() == 1)
}

/// The view of a struct that spells a map or a wide integer.
fn wrapped(fields: &Fields) -> Option<Datum> {
    match only_field(fields)? {
        (id @ (I128 | U128), Value::Bytes { bytes, .. }) => {
            let bits = u128::from_le_bytes(bytes[..].try_into().ok()?);
            Some(if id == U128 { Datum::number(bits) } else { Datum::number(bits as i128) })
        }
        (id @ (NAMED_MAP | MAP), Value::Array { items, .. }) if items.len() % 2 == 0 => {
            let pairs: Vec<_> =
                items.chunks(2).map(|pair| (view(&pair[0]), view(&pair[1]))).collect();
            let Some(keys) = distinct(pairs.iter().map(|pair| pair.0.spelling())) else {
                let pair = |(key, value)| Datum::List(vec![key, value]);
                return Some(Datum::List(pairs.into_iter().map(pair).collect()));
            };
            let entries = keys.into_iter().zip(pairs.into_iter().map(|pair| pair.1));
            let mark = (id == NAMED_MAP).then(|| (NAMED.into(), Datum::Bool(true)));
            Some(Datum::Map(entries.chain(mark).collect()))
        }
        _ => None,
    }
}

/// The keys, if an object can have them.
fn distinct<'a>(keys: impl Iterator<Item = Option<&'a str>>) -> Option<Vec<Name>> {
    let mut seen = HashSet::new();
    let is_reserved = |key: &str| [CLASS, NAMED, SOME].contains(&key) || id(key).is_some();
    keys.map(|key| key.filter(|key| !is_reserved(key) && seen.insert(*key)).map(Name::from))
        .collect()
}

/// The entries of a struct that spells a map whose keys are distinct text.
pub(super) fn entries(fields: &Fields) -> Option<impl Iterator<Item = (Name, &Value)>> {
    let (MAP, Value::Array { items, long: false }) = only_field(fields)? else { return None };
    let keys = items.chunks(2).map(|pair| match pair {
        [Value::String { text, long: false }, _] => Some(text.as_str()),
        _ => None,
    });
    Some(distinct(keys)?.into_iter().zip(items.iter().skip(1).step_by(2)))
}

fn by_id(class: Option<u16>, fields: &Fields) -> Datum {
    let class = class.map(|class| (CLASS.into(), Datum::number(class)));
    let fields = fields.iter().map(|(id, value)| (format!("#{id}").into(), view(value)));
    Datum::Map(class.into_iter().chain(fields).collect())
}

fn id(key: &str) -> Option<u8> {
    key.strip_prefix('#')?.parse().ok()
}

fn wrap(id: u8, value: impl Into<Value>) -> Value {
    Value::Struct(Fields::from_iter([(id, value.into())]))
}

pub(super) fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    wrap(MAP, flat(entries))
}

fn flat<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Vec<Value> {
    entries.into_iter().flat_map(|(key, value)| [key.into(), value]).collect()
}

/// The reverse of [`view`]. It is for the schema to say what type a number or text is.
pub(super) fn parse(value: &Datum, notation: &Notation) -> Result<Value> {
    Ok(match value {
        Datum::Null => Value::EnumSet(Vec::new()),
        Datum::Bool(value) => Value::Bool(*value),
        Datum::Text(text) => text.as_str().into(),
        Datum::Number(_) | Datum::Bare(_) => parse_number(value, notation)?,
        Datum::List(_) => value.each(|item| parse(item, notation))?.into(),
        Datum::Map(entries) => {
            let entry = |(key, value): &(Name, Datum)| {
                parse(value, notation).map_err(|error: Error| error.within(key))
            };
            let values = entries.iter().map(entry).collect::<Result<Vec<_>>>()?;
            object(entries.iter().map(|entry| &*entry.0).zip(values).collect())?
        }
    })
}

/// The value that an object with these entries stands for.
pub(super) fn object(mut entries: Vec<(&str, Value)>) -> Result<Value> {
    if let [(SOME, Value::EnumSet(names))] = &entries[..] {
        return Ok(Value::EnumSet(vec![String::new(); names.len() + 1]));
    }
    let mut take =
        |key| entries.iter().position(|entry| entry.0 == key).map(|at| entries.remove(at).1);
    if take(NAMED).is_some() {
        return Ok(wrap(NAMED_MAP, flat(entries)));
    }
    let class = take(CLASS);
    if class.is_none() && entries.iter().all(|entry| id(entry.0).is_none()) {
        return Ok(map(entries));
    }
    let mut fields = Fields::new();
    for (key, value) in entries {
        let id = id(key).ok_or_else(|| bad!("the name {key:?} is among ids such as \"#1\""))?;
        if fields.insert(id, value).is_some() {
            return Err(bad!("field {key} is given twice"));
        }
    }
    match class {
        None => Ok(Value::Struct(fields)),
        Some(Value::Unsigned { value: class @ ..=0xffff, .. }) => {
            Ok(Value::Object(Object { class: class as u16, fields }))
        }
        Some(class) => Err(view(&class).is_not("a class from 0 to 65535")),
    }
}

/// A number in a type that keeps all of its digits, if there is one.
pub(super) fn parse_number(value: &Datum, notation: &Notation) -> Result<Value> {
    let Ok(digits) = notation.number(value) else {
        return notation.float::<f64>(value).map(Value::from);
    };
    if let Some(integer) = integer(&digits) {
        return Ok(integer);
    }
    let float = notation.float::<f64>(value)?;
    if digits.len() <= f64::DIGITS as usize || Datum::float(float).spelling() == Some(&digits) {
        return Ok(float.into());
    }
    let whole = number::scaled(&digits, 0).and_then(|whole| integer(&whole.to_string()));
    Ok(whole.or_else(|| digits.parse().ok().map(Value::Currency)).unwrap_or(float.into()))
}

fn integer(digits: &str) -> Option<Value> {
    let wide = |id, bytes: [u8; 16]| wrap(id, bytes.to_vec());
    (digits.parse::<u64>().map(Value::from))
        .or_else(|_| digits.parse::<i64>().map(Value::from))
        .or_else(|_| digits.parse::<u128>().map(|number| wide(U128, number.to_le_bytes())))
        .or_else(|_| digits.parse::<i128>().map(|number| wide(I128, number.to_le_bytes())))
        .ok()
}
