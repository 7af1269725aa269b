//! A value of any type.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use serde::de::{self, EnumAccess, MapAccess, SeqAccess, Unexpected, VariantAccess, Visitor};
use serde::ser::{self, SerializeTuple};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::types::{EntryBytes, damaged};
use crate::wire::header::Type;
use crate::{
    Bits, BlobRef, ClobRef, Date, Decimal, Interval, TimeOfDay, TimeOfDayWithOffset, TimePoint,
    TimePointWithOffset,
};

/// The newtype name by which a `Value` asks this crate's deserializer for the exact type. The
/// answer is an enum whose variant is the entry's header.
pub(crate) const VALUE_MARK: &str = "__ResultsetValue";
/// The one variant of a `Value` in other binary formats. Bare bytes would not do: serde's
/// buffer would hand them over as it does an octet entry.
const ENCODED: &str = "Entry";

/// Any value of a result set, for when the types are not known in advance.
///
/// In this format and in other binary ones it is exact. In JSON and its like it is a plain
/// view, in which rows are arrays, and decimals, bits, times and references are their text.
///
/// Other binary formats hold it as a variant `Entry` around its bytes, and read it within the
/// default limits. FlexBin's named form gets the plain view.
///
/// ```
/// use resultset_serde::{Date, Value};
///
/// let value: Value = resultset_serde::from_bytes(b"\x81\x07\xf3\x00")?;
/// assert_eq!(value, Value::Row(vec![Value::Int(7), Value::Date(Date::from_days(0))]));
/// # Ok::<(), resultset_serde::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// SQL's `NULL`.
    #[default]
    Null,
    /// An integer, a boolean, or a decimal with exponent zero that fits.
    Int(i64),
    /// A 32-bit float.
    Float4(f32),
    /// A 64-bit float.
    Float8(f64),
    /// A decimal. If its exponent is zero and it fits `i64`, it is written as an int.
    Decimal(Decimal),
    /// Text.
    Character(String),
    /// Bytes.
    Octet(Vec<u8>),
    /// A string of bits.
    Bit(Bits),
    /// A date.
    Date(Date),
    /// A time of day.
    TimeOfDay(TimeOfDay),
    /// A time of day with an offset from UTC.
    TimeOfDayWithOffset(TimeOfDayWithOffset),
    /// A date and time.
    TimePoint(TimePoint),
    /// A date and time with an offset from UTC.
    TimePointWithOffset(TimePointWithOffset),
    /// An interval.
    Interval(Interval),
    /// The columns of a row.
    Row(Vec<Value>),
    /// The elements of an array.
    Array(Vec<Value>),
    /// A reference to a binary large object.
    Blob(BlobRef),
    /// A reference to a character large object.
    Clob(ClobRef),
}

impl Value {
    /// Whether this is `NULL`.
    pub fn is_null(&self) -> bool {
        matches!(self, Value::Null)
    }

    /// The integer, if this is an int.
    pub fn as_i64(&self) -> Option<i64> {
        if let Value::Int(value) = self { Some(*value) } else { None }
    }

    /// The text, if this is a character value.
    pub fn as_str(&self) -> Option<&str> {
        if let Value::Character(text) = self { Some(text) } else { None }
    }

    /// The columns or elements, if this is a row or an array.
    pub fn as_slice(&self) -> Option<&[Value]> {
        if let Value::Row(values) | Value::Array(values) = self { Some(values) } else { None }
    }
}

macro_rules! conversions {
    ($($variant:ident($($source:ty),*))*) => {$($(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Value::$variant(value.into())
            }
        }
    )*)*};
}

conversions! {
    Int(bool, i8, i16, i32, i64, u8, u16, u32) Float4(f32) Float8(f64) Decimal(Decimal)
    Character(String, &str) Octet(Vec<u8>, &[u8]) Bit(Bits) Date(Date) TimeOfDay(TimeOfDay)
    TimeOfDayWithOffset(TimeOfDayWithOffset) TimePoint(TimePoint)
    TimePointWithOffset(TimePointWithOffset) Interval(Interval) Blob(BlobRef) Clob(ClobRef)
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Value::Null, T::into)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.serialize_newtype_struct(VALUE_MARK, &Unwrapped(self));
        }
        let bytes = crate::to_bytes(self).map_err(ser::Error::custom)?;
        serializer.serialize_newtype_variant("Value", 0, ENCODED, &EntryBytes(bytes))
    }
}

/// What the marked newtype holds.
struct Unwrapped<'a>(&'a Value);

impl Serialize for Unwrapped<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Null => serializer.serialize_unit(),
            Value::Int(value) => serializer.serialize_i64(*value),
            Value::Float4(value) => serializer.serialize_f32(*value),
            Value::Float8(value) => serializer.serialize_f64(*value),
            Value::Character(text) => serializer.serialize_str(text),
            Value::Octet(bytes) => serializer.serialize_bytes(bytes),
            Value::Decimal(decimal) => decimal.serialize(serializer),
            Value::Bit(bits) => bits.serialize(serializer),
            Value::Date(date) => date.serialize(serializer),
            Value::TimeOfDay(time) => time.serialize(serializer),
            Value::TimeOfDayWithOffset(time) => time.serialize(serializer),
            Value::TimePoint(point) => point.serialize(serializer),
            Value::TimePointWithOffset(point) => point.serialize(serializer),
            Value::Interval(interval) => interval.serialize(serializer),
            Value::Blob(blob) => blob.serialize(serializer),
            Value::Clob(clob) => clob.serialize(serializer),
            Value::Array(elements) => serializer.collect_seq(elements),
            Value::Row(columns) => {
                let mut row = serializer.serialize_tuple(columns.len())?;
                columns.iter().try_for_each(|column| row.serialize_element(column))?;
                row.end()
            }
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_newtype_struct(VALUE_MARK, ValueVisitor)
        } else {
            deserializer.deserialize_enum("Value", &[ENCODED], EncodedVisitor)
        }
    }
}

struct ValueVisitor;

macro_rules! visit_as {
    ($($method:ident($source:ty))*) => {$(
        fn $method<E>(self, value: $source) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value that a result set can hold")
    }

    visit_as! {
        visit_bool(bool) visit_i64(i64) visit_f32(f32) visit_f64(f64) visit_str(&str)
        visit_string(String) visit_bytes(&[u8]) visit_byte_buf(Vec<u8>)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Value, E> {
        self.visit_i128(value.into())
    }

    fn visit_i128<E>(self, value: i128) -> Result<Value, E> {
        Ok(i64::try_from(value).map_or(Value::Decimal(value.into()), Value::Int))
    }

    fn visit_u128<E>(self, value: u128) -> Result<Value, E> {
        Ok(i64::try_from(value).map_or_else(|_| Value::Decimal(value.into()), Value::Int))
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, inside: D) -> Result<Value, D::Error> {
        Value::deserialize(inside)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<Value, D::Error> {
        inside.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<Value, A::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(elements)).map(Value::Array)
    }

    /// The form for binary formats, as serde's buffer presents it.
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        match map.next_key::<String>()? {
            Some(key) if key == ENCODED => decode(map.next_value()?),
            _ => Err(de::Error::invalid_type(Unexpected::Map, &self)),
        }
    }

    fn visit_enum<A: EnumAccess<'de>>(self, entry: A) -> Result<Value, A::Error> {
        let (header, entry) = entry.variant()?;
        match Type::of(header) {
            Type::Row => entry.newtype_variant().map(Value::Row),
            Type::Decimal => entry.newtype_variant().map(Value::Decimal),
            Type::Bit => entry.newtype_variant().map(Value::Bit),
            Type::Date => entry.newtype_variant().map(Value::Date),
            Type::TimeOfDay => entry.newtype_variant().map(Value::TimeOfDay),
            Type::TimeOfDayWithOffset => entry.newtype_variant().map(Value::TimeOfDayWithOffset),
            Type::TimePoint => entry.newtype_variant().map(Value::TimePoint),
            Type::TimePointWithOffset => entry.newtype_variant().map(Value::TimePointWithOffset),
            Type::Interval => entry.newtype_variant().map(Value::Interval),
            Type::Blob => entry.newtype_variant().map(Value::Blob),
            Type::Clob => entry.newtype_variant().map(Value::Clob),
            _ => Err(de::Error::invalid_type(Unexpected::Enum, &self)),
        }
    }
}

fn decode<E: de::Error>(EntryBytes(bytes): EntryBytes) -> Result<Value, E> {
    crate::from_bytes(&bytes).map_err(damaged)
}

/// Reads the form for binary formats.
struct EncodedVisitor;

impl<'de> Visitor<'de> for EncodedVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an encoded result set value")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, value: A) -> Result<Value, A::Error> {
        let ((), variant) = value.variant_seed(EncodedTag)?;
        decode(variant.newtype_variant()?)
    }
}

/// Reads the name or the index of its one variant.
struct EncodedTag;

impl<'de> de::DeserializeSeed<'de> for EncodedTag {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for EncodedTag {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the variant `{ENCODED}`")
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<(), E> {
        if index == 0 { Ok(()) } else { Err(E::invalid_value(Unexpected::Unsigned(index), &self)) }
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<(), E> {
        if name == ENCODED { Ok(()) } else { Err(E::unknown_variant(name, &[ENCODED])) }
    }
}
