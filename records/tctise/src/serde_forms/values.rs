//! Serde forms of values: tagged with their type on their own, and bare inside a block.

use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::values::with_vec;
use crate::{Error, ValueType, Values};

/// Binary formats store a variant's position here, so a new one must go last.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Values", rename = "Values", rename_all = "lowercase")]
enum Tagged {
    I8(Vec<i8>),
    U8(Vec<u8>),
    I16(Vec<i16>),
    U16(Vec<u16>),
    I32(Vec<i32>),
    U32(Vec<u32>),
    I64(Vec<i64>),
    U64(Vec<u64>),
    F32(#[serde(deserialize_with = "exact_f32s")] Vec<f32>),
    F64(Vec<f64>),
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Tagged::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Tagged::deserialize(deserializer)
    }
}

fn exact_f32s<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f32>, D::Error> {
    if !deserializer.is_human_readable() {
        return Vec::deserialize(deserializer);
    }
    convert(&Vec::deserialize(deserializer)?, ValueType::F32).map_err(de::Error::custom)
}

/// Values as a plain sequence of numbers.
pub(super) struct Bare<'a>(pub(super) &'a Values);

impl Serialize for Bare<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        with_vec!(self.0, vec => vec.serialize(serializer))
    }
}

/// A value whose type is not known yet, since a map may give the type after the values.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Signed(i64),
    Unsigned(u64),
    Float(f64),
}

pub(super) fn typed(numbers: &[Number], value_type: ValueType) -> crate::Result<Values> {
    let mut values = Values::empty(value_type);
    with_vec!(&mut values, vec => *vec = convert(numbers, value_type)?);
    Ok(values)
}

fn convert<T: FromNumber>(numbers: &[Number], value_type: ValueType) -> crate::Result<Vec<T>> {
    let convert_one = |(index, &number): (usize, &Number)| {
        T::from_number(number).ok_or_else(|| {
            Error::out_of_range(format_args!("{number} does not fit {value_type}")).at_value(index)
        })
    };
    numbers.iter().enumerate().map(convert_one).collect()
}

trait FromNumber: Sized {
    fn from_number(number: Number) -> Option<Self>;
}

macro_rules! integers_from_number {
    ($($type:ty),+) => {$(
        impl FromNumber for $type {
            fn from_number(number: Number) -> Option<Self> {
                match number {
                    Number::Signed(value) => value.try_into().ok(),
                    Number::Unsigned(value) => value.try_into().ok(),
                    Number::Float(_) => None,
                }
            }
        }
    )+};
}

integers_from_number!(i8, u8, i16, u16, i32, u32, i64, u64);

impl FromNumber for f64 {
    fn from_number(number: Number) -> Option<Self> {
        Some(match number {
            Number::Signed(value) => value as f64,
            Number::Unsigned(value) => value as f64,
            Number::Float(value) => value,
        })
    }
}

impl FromNumber for f32 {
    fn from_number(number: Number) -> Option<Self> {
        match number {
            Number::Signed(value) => Some(value as f32),
            Number::Unsigned(value) => Some(value as f32),
            Number::Float(value) if !value.is_finite() || f64::from(value as f32) == value => {
                Some(value as f32)
            }
            // The format has rounded some text to `f64`, and rounding again can land on the wrong
            // `f32`, as with 7.038531e-26. The shortest text of the `f64` is that text.
            Number::Float(value) => {
                zmij::Buffer::new().format(value).parse().ok().filter(|v: &f32| v.is_finite())
            }
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signed(value) => write!(f, "{value}"),
            Self::Unsigned(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberVisitor)
    }
}

struct NumberVisitor;

impl Visitor<'_> for NumberVisitor {
    type Value = Number;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Number, E> {
        Ok(Number::Signed(value))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Number, E> {
        Ok(Number::Unsigned(value))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Number, E> {
        Ok(Number::Float(value))
    }
}
