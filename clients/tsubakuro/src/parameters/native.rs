//! One field as a value of SQL.
//!
//! A placeholder's type must not depend on the value, as an entry's does: a whole decimal and a
//! `bool` are both written as ints. So the type is taken from what the field asks serde for.

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use resultset_serde::{
    Date, Decimal, TimeOfDay, TimePoint, TimePointWithOffset, Value, from_bytes, to_bytes,
};
use serde::Serialize;
use serde::ser::{self, Impossible};

use super::fields::refuse;
use crate::{Error, Result};

pub(super) enum Native {
    Bool(bool),
    Int4(i32),
    Other(Value),
}

impl Native {
    pub(super) fn of<T: Serialize + ?Sized>(value: &T) -> Result<Self> {
        // These types offer serde only their text or their parts, so they are known by identity.
        macro_rules! known {
            ($($($foreign:ty),* => $own:ty;)*) => {$($(
                if [typeid::of::<$foreign>(), typeid::of::<&$foreign>()].contains(&typeid::of::<T>()) {
                    let foreign: $foreign = from_bytes(&to_bytes(value)?)?;
                    let own = <$own>::try_from(foreign).map_err(<Error as ser::Error>::custom)?;
                    return Ok(Native::Other(own.into()));
                }
            )*)*};
        }
        known! {
            NaiveDate, time::Date => Date;
            NaiveTime, time::Time => TimeOfDay;
            NaiveDateTime, time::PrimitiveDateTime => TimePoint;
            DateTime<FixedOffset>, DateTime<Utc>, DateTime<chrono::Local> => TimePointWithOffset;
            time::OffsetDateTime, time::UtcDateTime => TimePointWithOffset;
            rust_decimal::Decimal, bigdecimal::BigDecimal => Decimal;
            Vec<u8> => Vec<u8>;
        }
        if typeid::of::<T>() == typeid::of::<&[u8]>() {
            return Ok(Native::Other(Value::Octet(from_bytes(&to_bytes(value)?)?)));
        }
        Ok(match value.serialize(Scalar)? {
            // The types of `resultset-serde` and its `with` modules are text in any other format.
            Native::Other(Value::Character(_)) => {
                Native::Other(match from_bytes(&to_bytes(value)?)? {
                    Value::Int(whole) => Value::Decimal(whole.into()),
                    entry => entry,
                })
            }
            other => other,
        })
    }
}

struct Scalar;

fn compound() -> Error {
    Error::unsupported("a parameter is one value, not a sequence, a map or a struct")
}

macro_rules! accept {
    ($($method:ident($type:ty))* => $native:expr) => {$(
        fn $method(self, value: $type) -> Result<Native> {
            Ok($native(value.into()))
        }
    )*};
}

impl ser::Serializer for Scalar {
    type Ok = Native;
    type Error = Error;
    type SerializeSeq = Impossible<Native, Error>;
    type SerializeMap = Self::SerializeSeq;
    type SerializeStruct = Self::SerializeSeq;
    type SerializeStructVariant = Self::SerializeSeq;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;

    accept!(serialize_bool(bool) => Native::Bool);

    accept! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_u8(u8) serialize_u16(u16)
        => Native::Int4
    }

    accept! {
        serialize_u32(u32) serialize_i64(i64) serialize_f32(f32) serialize_f64(f64)
        serialize_str(&str) serialize_bytes(&[u8])
        => Native::Other
    }

    accept! {
        serialize_i128(i128) serialize_u128(u128) => |wide| Native::Other(Value::Decimal(wide))
    }

    fn serialize_u64(self, value: u64) -> Result<Native> {
        self.serialize_i64(i64::try_from(value).map_err(|_| {
            Error::unsupported(format_args!("{value} does not fit BIGINT; a `u128` is a DECIMAL"))
        })?)
    }

    fn serialize_char(self, value: char) -> Result<Native> {
        self.collect_str(&value)
    }

    fn serialize_none(self) -> Result<Native> {
        Ok(Native::Other(Value::Null))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Native> {
        Native::of(value)
    }

    fn serialize_unit(self) -> Result<Native> {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Native> {
        self.serialize_none()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Native> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Result<Native> {
        Native::of(value)
    }

    fn serialize_newtype_variant<T>(self, _: &str, _: u32, _: &str, _: &T) -> Result<Native>
    where
        T: Serialize + ?Sized,
    {
        Err(compound())
    }

    refuse! {
        compound();
        serialize_seq(Option<usize>) serialize_tuple(usize) serialize_tuple_struct(&str, usize)
        serialize_map(Option<usize>) serialize_struct(&str, usize)
        serialize_tuple_variant(&str, u32, &str, usize)
        serialize_struct_variant(&str, u32, &str, usize)
        => Self::SerializeSeq
    }
}
