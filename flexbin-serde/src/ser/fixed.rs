//! Writes a fixed field of a type that only serde knows: raw data, with no type or id.

use serde::ser::{self, Impossible, Serialize};

use super::compound::{Elements, is_tag};
use crate::wire::{Slot, Style, Writer};
use crate::{Error, ErrorKind, Result};

/// The serializer of one fixed field.
#[derive(Debug)]
pub struct FixedSerializer<'a> {
    pub(crate) writer: &'a mut Writer,
}

#[cold]
pub(crate) fn cannot_be_fixed(what: &str) -> Error {
    let message = format_args!("a fixed field cannot hold {what}; give it an id and another mode");
    Error::new(ErrorKind::Unsupported, message)
}

const DATA_VARIANT: &str = "an enum variant with data";

impl FixedSerializer<'_> {
    #[inline]
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        value.serialize(FixedSerializer { writer: self.writer })
    }
}

macro_rules! numbers {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.writer.out.extend_from_slice(&value.to_le_bytes());
            Ok(())
        }
    )*};
}

impl<'a> serde::Serializer for FixedSerializer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = FixedElements<'a>;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Impossible<(), Error>;
    type SerializeMap = Impossible<(), Error>;
    type SerializeStruct = Self;
    type SerializeStructVariant = Impossible<(), Error>;

    numbers! {
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u128(u128) serialize_i128(i128) serialize_f32(f32) serialize_f64(f64)
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.serialize_u8(value.into())
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Result<()> {
        self.writer.fixed_string(value)
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.writer.fixed_bytes(value)
    }

    fn serialize_none(self) -> Result<()> {
        Err(cannot_be_fixed("an `Option`"))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, _: &T) -> Result<()> {
        self.serialize_none()
    }

    fn serialize_unit(self) -> Result<()> {
        Ok(())
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        Ok(())
    }

    fn serialize_unit_variant(self, _: &'static str, index: u32, _: &'static str) -> Result<()> {
        self.serialize_u8(
            index.try_into().map_err(|_| cannot_be_fixed("a variant past the 256th"))?,
        )
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<()> {
        Err(cannot_be_fixed(DATA_VARIANT))
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<FixedElements<'a>> {
        let start = self.writer.out.len();
        let slot = Slot::ELEMENT.styled(Style::Simplified);
        Ok(FixedElements { elements: Elements::open(self.writer, slot, len.unwrap_or(0))?, start })
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<Self> {
        Ok(self)
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        Err(cannot_be_fixed(DATA_VARIANT))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap> {
        Err(cannot_be_fixed("a map"))
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant> {
        Err(cannot_be_fixed(DATA_VARIANT))
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}

/// A sequence in a fixed field: a long array that drops its type byte when it is complete.
#[derive(Debug)]
pub struct FixedElements<'a> {
    elements: Elements<'a>,
    start: usize,
}

impl ser::SerializeSeq for FixedElements<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.elements.push(value)
    }

    fn end(self) -> Result<()> {
        self.elements.close()?.out.remove(self.start);
        Ok(())
    }
}

macro_rules! tuples {
    ($($trait:ident::$method:ident)*) => {$(
        impl ser::$trait for FixedSerializer<'_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push(value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                Ok(())
            }
        }
    )*};
}
tuples!(SerializeTuple::serialize_element SerializeTupleStruct::serialize_field);

impl ser::SerializeStruct for FixedSerializer<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if is_tag::<T>() {
            return Err(cannot_be_fixed("a value with `#[serde(tag)]`"));
        }
        self.push(value).map_err(|error| error.in_named(name))
    }

    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        Err(cannot_be_fixed("a struct that skips a field").in_named(name))
    }

    #[inline]
    fn end(self) -> Result<()> {
        Ok(())
    }
}
