//! Reads a fixed field of a type that only serde knows.

use serde::de::value::U32Deserializer;
use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::SlotDeserializer;
use crate::native::Decode;
use crate::ser::cannot_be_fixed;
use crate::wire::{Reader, code};
use crate::{Error, Result};

/// The deserializer of one fixed field.
#[derive(Debug)]
pub struct FixedDeserializer<'a, 'de> {
    pub(crate) reader: &'a mut Reader<'de>,
}

macro_rules! numbers {
    ($($method:ident => $visit:ident,)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(Decode::decode_fixed(self.reader)?)
        }
    )*};
}

/// A fixed field with a length is the data of the long code.
macro_rules! with_length {
    ($($method:ident => $code:ident,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            SlotDeserializer::new(self.reader, code::$code).$method(visitor)
        }
    )*};
}

impl<'de> serde::Deserializer<'de> for FixedDeserializer<'_, 'de> {
    type Error = Error;

    numbers! {
        deserialize_bool => visit_bool,
        deserialize_u8 => visit_u8,
        deserialize_u16 => visit_u16,
        deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64,
        deserialize_u128 => visit_u128,
        deserialize_i8 => visit_i8,
        deserialize_i16 => visit_i16,
        deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64,
        deserialize_i128 => visit_i128,
        deserialize_f32 => visit_f32,
        deserialize_f64 => visit_f64,
    }

    with_length! {
        deserialize_char => STRING,
        deserialize_str => STRING,
        deserialize_string => STRING,
        deserialize_bytes => BYTES,
        deserialize_byte_buf => BYTES,
        deserialize_seq => ARRAY,
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(cannot_be_fixed("an `Option`, a map or a type that asks what the input holds"))
    }

    forward_to_deserialize_any!(option map identifier ignored_any);

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.reader.nested(|reader| visitor.visit_seq(Parts { reader, left: len }))
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(U32Deserializer::new(u8::decode_fixed(self.reader)?.into()))
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}

struct Parts<'a, 'de> {
    reader: &'a mut Reader<'de>,
    left: usize,
}

impl<'de> SeqAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some(left) = self.left.checked_sub(1) else {
            return Ok(None);
        };
        self.left = left;
        seed.deserialize(FixedDeserializer { reader: self.reader }).map(Some)
    }
}
