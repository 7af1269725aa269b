//! Reads a fixed field of a type that only serde knows.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::SlotDeserializer;
use super::identifier::Identifier;
use crate::native::{self, Decode, cannot_be_fixed};
use crate::wire::{Reader, code};
use crate::{Error, Result};

/// The deserializer of one fixed field. Nothing gives the length of raw data, so a value that
/// is not read whole stays counted, and fails the message.
#[derive(Debug)]
pub struct FixedDeserializer<'a, 'de> {
    reader: &'a mut Reader<'de>,
}

impl<'a, 'de> FixedDeserializer<'a, 'de> {
    /// Counts the value as unread.
    #[inline(always)]
    pub fn new(reader: &'a mut Reader<'de>) -> Self {
        reader.unread_fixed += 1;
        FixedDeserializer { reader }
    }

    /// Runs `read`, which has read the whole value if it succeeds.
    #[inline(always)]
    pub(crate) fn read<T>(self, read: impl FnOnce(&mut Reader<'de>) -> Result<T>) -> Result<T> {
        let value = read(self.reader)?;
        self.reader.unread_fixed -= 1;
        Ok(value)
    }
}

macro_rules! numbers {
    ($($method:ident => $visit:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.read(Decode::decode_fixed)?)
        }
    )*};
}

/// A fixed field with a length is the data of the long code.
macro_rules! with_length {
    ($($code:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.reader.asked_for_elements = code::$code == code::ARRAY;
            self.read(|reader| Ok(SlotDeserializer::new(reader, code::$code).$method(visitor)))?
        }
    )*)*};
}

type Name = &'static str;

impl<'de> serde::Deserializer<'de> for FixedDeserializer<'_, 'de> {
    type Error = Error;

    numbers! {
        deserialize_u8 => visit_u8 deserialize_u16 => visit_u16 deserialize_u32 => visit_u32
        deserialize_i8 => visit_i8 deserialize_i16 => visit_i16 deserialize_i32 => visit_i32
        deserialize_u64 => visit_u64 deserialize_u128 => visit_u128 deserialize_f32 => visit_f32
        deserialize_i64 => visit_i64 deserialize_i128 => visit_i128 deserialize_f64 => visit_f64
        deserialize_bool => visit_bool
    }

    with_length! {
        STRING: deserialize_char deserialize_str deserialize_string;
        BYTES: deserialize_bytes deserialize_byte_buf;
        ARRAY: deserialize_seq;
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        let error = cannot_be_fixed("an `Option`, a map or a type that asks what the input holds");
        Err(self.reader.give_up(error.at_data(self.reader.offset())))
    }

    forward_to_deserialize_any!(option map identifier ignored_any);

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.read(|_| Ok(visitor.visit_unit()))?
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.read(|reader| reader.nested(|reader| visitor.visit_seq(Parts { reader, left: len })))
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: Name,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        fields: &'static [Name],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: Name,
        names: &'static [Name],
        visitor: V,
    ) -> Result<V::Value> {
        self.reader.check_positions(true, names)?;
        let index = self.read(u8::decode_fixed)?.into();
        visitor.visit_enum(Identifier::Variant { index, names })
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        native::note_question();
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
        seed.deserialize(FixedDeserializer::new(self.reader)).map(Some)
    }
}
