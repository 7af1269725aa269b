//! Writes a fixed field of a type that only serde knows. The raw data is as `native/fixed.rs` has it.

use serde::ser::{self, Impossible, Serialize};

use super::compound::Elements;
use crate::native::{self, Encode, cannot_be_fixed};
use crate::wire::{Slot, Style, Writer};
use crate::{Error, Result, guesses};

/// The serializer of one fixed field.
#[derive(Debug)]
pub struct FixedSerializer<'a> {
    pub(crate) writer: &'a mut Writer,
    /// Whether the field's reader takes a sequence as bytes, and not as elements.
    pub(crate) as_bytes: bool,
}

impl FixedSerializer<'_> {
    #[inline]
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        value.serialize(FixedSerializer { writer: self.writer, as_bytes: self.as_bytes })
    }
}

/// Defines each method as its expression of the serializer.
macro_rules! methods {
    (|$this:ident| $(
        $method:ident $(<$T:ident>)? ($($argument:tt: $type:ty),*) -> $output:ty = $body:expr;
    )*) => {$(
        #[inline]
        fn $method $(<$T: Serialize + ?Sized>)? ($this, $($argument: $type),*) -> Result<$output> {
            $body
        }
    )*};
    (raw $($method:ident($type:ty))*) => {
        methods!(|self| $($method(value: $type) -> () = value.encode_fixed(self.writer);)*);
    };
}

type Name = &'static str;
type Refused = Impossible<(), Error>;

fn refuse_data<T>() -> Result<T> {
    Err(cannot_be_fixed("an enum variant with data"))
}

impl<'a> serde::Serializer for FixedSerializer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = FixedElements<'a>;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Refused;
    type SerializeMap = Refused;
    type SerializeStruct = Self;
    type SerializeStructVariant = Refused;

    methods! { raw
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u128(u128) serialize_i128(i128) serialize_f32(f32) serialize_f64(f64)
        serialize_bool(bool) serialize_str(&str) serialize_bytes(&[u8])
    }

    methods! { |self|
        serialize_char(value: char) -> () = self.serialize_str(value.encode_utf8(&mut [0; 4]));
        serialize_unit() -> () = Ok(());
        serialize_unit_struct(_: Name) -> () = Ok(());
        serialize_newtype_struct<T>(_: Name, value: &T) -> () = value.serialize(self);
        serialize_tuple(_: usize) -> Self = Ok(self);
        serialize_tuple_struct(_: Name, _: usize) -> Self = Ok(self);
        serialize_struct(_: Name, _: usize) -> Self = Ok(self);

        serialize_none() -> () = Err(cannot_be_fixed("an `Option`"));
        serialize_some<T>(_: &T) -> () = self.serialize_none();
        serialize_map(_: Option<usize>) -> Refused = Err(cannot_be_fixed("a map"));
        serialize_newtype_variant<T>(_: Name, _: u32, _: Name, _: &T) -> () = refuse_data();
        serialize_tuple_variant(_: Name, _: u32, _: Name, _: usize) -> Refused = refuse_data();
        serialize_struct_variant(_: Name, _: u32, _: Name, _: usize) -> Refused = refuse_data();
    }

    fn serialize_unit_variant(self, _: Name, index: u32, name: Name) -> Result<()> {
        self.writer.check_variant(false, index, name)?;
        let index = index.try_into().map_err(|_| cannot_be_fixed("a variant past the 256th"))?;
        self.serialize_u8(index)
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<FixedElements<'a>> {
        let (start, slot) = (self.writer.len(), Slot::ELEMENT.styled(Style::Simplified));
        let elements = Elements::open(self.writer, slot, len.unwrap_or(0))?;
        Ok(FixedElements { elements, start, as_bytes: self.as_bytes })
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        native::note_question();
        false
    }
}

/// A sequence in a fixed field: a long array that drops its type byte when it is complete.
#[derive(Debug)]
pub struct FixedElements<'a> {
    elements: Elements<'a, false>,
    start: usize,
    as_bytes: bool,
}

impl ser::SerializeSeq for FixedElements<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.elements.push(value)
    }

    fn end(self) -> Result<()> {
        let writer = self.elements.close()?;
        writer.out.remove(self.start);
        if self.as_bytes { writer.elements_to_bytes(self.start) } else { Ok(()) }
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

            methods!(|self| end() -> () = Ok(()););
        }
    )*};
}
tuples!(SerializeTuple::serialize_element SerializeTupleStruct::serialize_field);

impl ser::SerializeStruct for FixedSerializer<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        if guesses::is_tag::<T>() {
            return Err(cannot_be_fixed("a value with `#[serde(tag)]`"));
        }
        self.push(value).map_err(|error| error.in_named(name))
    }

    fn skip_field(&mut self, name: Name) -> Result<()> {
        Err(cannot_be_fixed("a struct that skips a field").in_named(name))
    }

    methods!(|self| end() -> () = Ok(()););
}
