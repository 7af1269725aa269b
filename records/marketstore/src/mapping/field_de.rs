//! Deserializes one value of a record.

use jiff::Timestamp;
use serde::de::{Deserializer, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::see_through_newtypes;
use crate::error::{Error, Result, error};
use crate::wire::array;
use crate::wire::cell::Cell;
use crate::wire::record::{Place, Shape};
use crate::wire::schema::ElementType as Type;

#[derive(Clone, Copy)]
pub(super) struct FieldDeserializer<'a> {
    pub(super) shape: &'a Shape,
    pub(super) record: &'a [u8],
    pub(super) place: Place,
}

impl FieldDeserializer<'_> {
    #[inline(always)]
    fn bytes<const N: usize>(self) -> [u8; N] {
        array(self.record, self.place.at())
    }

    fn cell(self) -> Result<Cell<'static>> {
        Cell::load(self.place.stored, self.record, self.place.at())
    }

    /// The time of the row as RFC 3339, which is how date libraries deserialize an instant.
    fn time_as_text(self) -> Result<String> {
        let nanos = self.shape.nanos_at.map_or(0, |at| i32::from_le_bytes(array(self.record, at)));
        let time = Timestamp::new(i64::from_le_bytes(self.bytes()), nanos);
        time.map(|time| time.to_string()).map_err(|cause| error!(OutOfRange, "{cause}"))
    }
}

/// Kept out of line, so that the common case stays small enough to inline.
#[cold]
#[inline(never)]
fn convert<T>(record: &[u8], place: Place, to: impl FnOnce(Cell<'_>) -> Result<T>) -> Result<T> {
    to(Cell::load(place.stored, record, place.at())?)
}

/// Methods that load the listed types directly, and convert any other if that is exact.
macro_rules! numbers {
    ($($method:ident => $visit:ident($number:ty), $to:expr, [$($stored:ident: $raw:ty),*];)+) => {$(
        #[inline(always)]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let value: $number = $(if self.place.stored == Type::$stored {
                <$raw>::from_le_bytes(self.bytes()).into()
            } else)* {
                convert(self.record, self.place, $to)?
            };
            visitor.$visit(value)
        }
    )+};
}

impl<'de> Deserializer<'de> for FieldDeserializer<'_> {
    type Error = Error;

    numbers! {
        deserialize_bool => visit_bool(bool), |cell| cell.to_bool(), [];
        deserialize_i8 => visit_i8(i8), |cell| cell.to_int("i8"), [Byte: i8];
        deserialize_i16 => visit_i16(i16), |cell| cell.to_int("i16"), [Int16: i16];
        deserialize_i32 => visit_i32(i32), |cell| cell.to_int("i32"), [Int32: i32];
        deserialize_i64 => visit_i64(i64), |cell| cell.to_int("i64"), [Int64: i64, Int32: i32];
        deserialize_i128 => visit_i128(i128), |cell| cell.to_int("i128"), [];
        deserialize_u8 => visit_u8(u8), |cell| cell.to_int("u8"), [Uint8: u8, Byte: u8];
        deserialize_u16 => visit_u16(u16), |cell| cell.to_int("u16"), [Uint16: u16];
        deserialize_u32 => visit_u32(u32), |cell| cell.to_int("u32"), [Uint32: u32];
        deserialize_u64 => visit_u64(u64), |cell| cell.to_int("u64"), [Uint64: u64];
        deserialize_u128 => visit_u128(u128), |cell| cell.to_int("u128"), [];
        deserialize_f32 => visit_f32(f32), |cell| cell.to_f32(), [Float32: f32];
        deserialize_f64 => visit_f64(f64), |cell| cell.to_f64(), [Float64: f64, Float32: f32];
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.cell()? {
            Cell::Null => visitor.visit_unit(),
            Cell::Bool(value) => visitor.visit_bool(value),
            Cell::Int(value, Type::Int16) => visitor.visit_i16(value as i16),
            Cell::Int(value, Type::Int32) => visitor.visit_i32(value as i32),
            Cell::Int(value, Type::Uint8) => visitor.visit_u8(value as u8),
            Cell::Int(value, Type::Uint16) => visitor.visit_u16(value as u16),
            Cell::Int(value, Type::Uint32) => visitor.visit_u32(value as u32),
            Cell::Int(value, Type::Uint64) => visitor.visit_u64(value as u64),
            Cell::Int(value, _) => visitor.visit_i64(value as i64),
            Cell::F32(value) => visitor.visit_f32(value),
            Cell::F64(value) => visitor.visit_f64(value),
            Cell::Text(text) => visitor.visit_string(text.into_owned()),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.place.is_epoch() {
            visitor.visit_string(self.time_as_text()?)
        } else {
            self.deserialize_any(visitor)
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline(always)]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.place.stored {
            Type::None => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    see_through_newtypes!();

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.cell()? {
            Cell::Text(name) => visitor.visit_enum(name.into_deserializer()),
            other => Err(other.mismatch("the name of a variant")),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        char bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier
    }
}
