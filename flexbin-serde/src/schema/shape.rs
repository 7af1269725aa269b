//! What reading and writing by a schema share: the shape of a value with names, and of each type.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::Schema;
use super::model::{BYTE, Keys, Kind, Member, Scalar, Type};
use crate::native::cannot_be_fixed;
use crate::wire::code::{self, Code};
use crate::wire::wrappers::{MAP, NAMED_MAP};
use crate::{Error, ErrorKind, Fields, Result, Value};

/// Sorts maps and drops their nulls, and gives a float its bits, so that -0.0 and NaN compare.
pub(super) fn canonical(value: Value) -> Value {
    match value {
        Value::Float(float) => canonical(Value::Double(float.into())),
        Value::Double(float)
            if float.fract() == 0.0
                && float.abs() < 9e15
                && float.to_bits() != (-0f64).to_bits() =>
        {
            (float as i64).into()
        }
        Value::Double(float) => Value::Bytes { bytes: float.to_le_bytes().into(), long: true },
        Value::Unsigned { value, .. } => value.into(),
        Value::Signed { value, .. } => value.into(),
        Value::String { text, .. } => text.into(),
        Value::Bytes { bytes, .. } => {
            Vec::from_iter(bytes.into_iter().map(|byte| Value::from(u64::from(byte)))).into()
        }
        Value::Array { items, .. } => Vec::from_iter(items.into_iter().map(canonical)).into(),
        ref value => match entries(value) {
            Some(entries) => {
                let mut entries: Vec<_> = entries
                    .filter(|entry| *entry.1 != null())
                    .map(|(key, value)| [key, value].map(|part| canonical(part.clone())))
                    .collect();
                entries.sort_by_cached_key(|[key, _]| alloc::format!("{key:?}"));
                map(entries.concat())
            }
            None => value.clone(),
        },
    }
}

pub(super) fn null() -> Value {
    Value::EnumSet(Vec::new())
}

pub(super) fn map(keys_and_values: Vec<Value>) -> Value {
    Value::Struct(Fields::from_iter([(MAP, keys_and_values.into())]))
}

/// The entries of a value that spells a map.
pub(super) fn entries(value: &Value) -> Option<impl ExactSizeIterator<Item = (&Value, &Value)>> {
    let Value::Struct(fields) = value else { return None };
    match fields.get(MAP).or(fields.get(NAMED_MAP))? {
        Value::Array { items, .. } if fields.iter().len() == 1 && items.len() % 2 == 0 => {
            Some(items.chunks(2).map(|pair| (&pair[0], &pair[1])))
        }
        _ => None,
    }
}

/// The code whose data a type's raw data is.
pub(super) fn raw_code(schema: &Schema, ty: &Type) -> Result<Code> {
    Ok(match *ty {
        Type::Integer(signed, bits) => Code::from(bits / 4 + u8::from(signed)),
        Type::List(_) | Type::Set(_) => code::ARRAY,
        Type::Scalar(scalar) | Type::Borrowed(scalar)
            if !matches!(scalar, Scalar::Unit | Scalar::Value) =>
        {
            match scalar {
                Scalar::Bool => code::UINT8,
                Scalar::F32 => code::FLOAT,
                Scalar::F64 => code::DOUBLE,
                Scalar::Bytes => code::BYTES,
                Scalar::Currency => code::CURRENCY,
                Scalar::Date => code::DATE,
                Scalar::Time => code::UINT40,
                Scalar::DateTime => code::DATETIME,
                _ => code::STRING,
            }
        }
        _ if schema.def(ty).is_some_and(|def| {
            def.kind == Kind::Enum && matches!(def.keys, Keys::Ids | Keys::Positions)
        }) =>
        {
            code::UINT8
        }
        _ => return Err(cannot_be_fixed("this type")),
    })
}

/// The length that a tuple or an array must have.
pub(super) fn set_len(ty: &Type) -> Option<usize> {
    match ty {
        Type::Tuple(elements) => Some(elements.len()),
        Type::Array(_, len) | Type::ByteArray(len) => Some(*len),
        _ => None,
    }
}

/// The type of the element at `index`, if the schema knows of one.
pub(super) fn element_of<'a>(schema: &'a Schema, ty: &'a Type, index: usize) -> Option<&'a Type> {
    match ty {
        Type::List(element) | Type::Set(element) | Type::Array(element, _) => Some(element),
        Type::Tuple(elements) => elements.get(index),
        Type::Def(_) => schema.def(ty)?.members.get(index).map(Member::ty),
        _ => Some(&BYTE),
    }
}

/// A `Value` holds 64 bits, so a wider integer is its digits.
pub(super) fn wide<T: Copy + ToString + TryInto<u64> + TryInto<i64>>(number: T) -> Value {
    let narrow = TryInto::<u64>::try_into(number).map(Value::from).ok();
    narrow
        .or(TryInto::<i64>::try_into(number).map(Value::from).ok())
        .unwrap_or_else(|| number.to_string().into())
}

/// `number`, if it fits an integer of so many `bits`.
pub(super) fn fitted(number: i128, signed: bool, bits: u8) -> Result<i128> {
    let rest = number >> (bits - u8::from(signed)).min(127);
    match rest == 0 || signed && rest == -1 {
        true => Ok(number),
        false => Err(Error::new(
            ErrorKind::OutOfRange,
            format_args!("{number} does not fit {}{bits}", if signed { 'i' } else { 'u' }),
        )),
    }
}
