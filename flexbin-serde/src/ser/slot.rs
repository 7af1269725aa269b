//! Writes one value, with its header.

use core::fmt::Display;

use serde::ser::{Serialize, SerializeMap};

use super::compound::{Elements, Entries, Members};
use crate::native::{self, MARK};
use crate::wire::code;
use crate::wire::{Slot, Style, Writer, spelling};
use crate::{Error, Result};

/// The serializer of one field, element or message.
#[derive(Debug)]
pub struct SlotSerializer<'a> {
    pub(crate) writer: &'a mut Writer,
    pub(crate) slot: Slot,
}

impl<'a> SlotSerializer<'a> {
    /// Through serde a number always keeps its kind, whatever the mode of its field: the type
    /// that reads it back may ask what it is.
    #[inline(always)]
    pub(crate) fn new(writer: &'a mut Writer, slot: Slot) -> Self {
        SlotSerializer { writer, slot: slot.styled(Style::Kept) }
    }

    /// Starts a variant with data, and returns the serializer of the data.
    #[inline(always)]
    fn open_variant(self, index: u32, name: &'static str) -> Result<Self> {
        let slot = match self.writer.asks_names() {
            true => open_named_variant(self.writer, self.slot, name)?,
            false => self.writer.open_variant(self.slot, index),
        };
        Ok(SlotSerializer { writer: self.writer, slot })
    }
}

#[inline(never)]
fn open_named_variant(writer: &mut Writer, slot: Slot, name: &str) -> Result<Slot> {
    writer.open(slot, code::STRUCT);
    writer.sized(Slot::field(spelling::MAP), code::ARRAY, 2)?;
    writer.string(Slot::ELEMENT, name)?;
    Ok(Slot::ELEMENT)
}

macro_rules! numbers {
    ($($method:ident($type:ty) => $write:ident,)*) => {$(
        #[inline(always)]
        fn $method(self, value: $type) -> Result<()> {
            self.writer.$write(self.slot, value, false);
            Ok(())
        }
    )*};
}

impl<'a> serde::Serializer for SlotSerializer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'a>;
    type SerializeTuple = Elements<'a>;
    type SerializeTupleStruct = Elements<'a>;
    type SerializeTupleVariant = Elements<'a>;
    type SerializeMap = Entries<'a>;
    type SerializeStruct = Members<'a>;
    type SerializeStructVariant = Members<'a>;

    numbers! {
        serialize_u8(u8) => unsigned,
        serialize_u16(u16) => unsigned,
        serialize_u32(u32) => unsigned,
        serialize_u64(u64) => unsigned,
        serialize_u128(u128) => unsigned128,
        serialize_i8(i8) => signed,
        serialize_i16(i16) => signed,
        serialize_i32(i32) => signed,
        serialize_i64(i64) => signed,
        serialize_i128(i128) => signed128,
        serialize_f32(f32) => float,
        serialize_f64(f64) => double,
    }

    #[inline(always)]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.writer.header(self.slot, value.into());
        Ok(())
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.writer.string(self.slot, value)
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        self.writer.display(self.slot, &value)
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        if self.slot.is_probed() {
            return native::accept_handover(self.writer, self.slot, value);
        }
        self.writer.bytes(self.slot, value)
    }

    #[inline(always)]
    fn serialize_none(self) -> Result<()> {
        self.serialize_unit()
    }

    #[inline(always)]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.writer.some(
            self.slot,
            #[inline(always)]
            |writer, slot| value.serialize(SlotSerializer { writer, slot }),
        )
    }

    #[inline(always)]
    fn serialize_unit(self) -> Result<()> {
        self.writer.null(self.slot);
        Ok(())
    }

    #[inline(always)]
    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, index: u32, name: &'static str) -> Result<()> {
        if self.writer.asks_names() {
            return self.serialize_str(name);
        }
        self.writer.unit_variant(self.slot, index);
        Ok(())
    }

    #[inline(always)]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if name == MARK {
            self.slot = self.slot.probed();
        }
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let SlotSerializer { writer, slot } = self.open_variant(index, name)?;
        value.serialize(SlotSerializer { writer, slot }).map_err(|error| error.in_named(name))?;
        writer.end();
        Ok(())
    }

    #[inline(always)]
    fn serialize_seq(self, len: Option<usize>) -> Result<Elements<'a>> {
        Elements::open(self.writer, self.slot, len.unwrap_or(0))
    }

    #[inline(always)]
    fn serialize_tuple(self, len: usize) -> Result<Elements<'a>> {
        self.serialize_seq(Some(len))
    }

    #[inline(always)]
    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<Elements<'a>> {
        self.serialize_seq(Some(len))
    }

    #[inline(always)]
    fn serialize_tuple_variant(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
        len: usize,
    ) -> Result<Elements<'a>> {
        self.open_variant(index, name)?.serialize_seq(Some(len))
    }

    /// A map without a length is how serde writes a struct with `flatten`. It will be read back
    /// through serde's buffer, which needs the named form.
    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Entries<'a>> {
        Entries::open(self.writer, self.slot, len.unwrap_or(0), len.is_none())
    }

    /// This one is a real map even without a length.
    #[inline]
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let mut entries = entries.into_iter();
        let mut map = self.serialize_map(Some(entries.size_hint().0))?;
        entries.try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        map.end()
    }

    #[inline(always)]
    fn serialize_struct(self, _: &'static str, len: usize) -> Result<Members<'a>> {
        Members::open(self.writer, self.slot, len)
    }

    #[inline(always)]
    fn serialize_struct_variant(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
        len: usize,
    ) -> Result<Members<'a>> {
        self.open_variant(index, name)?.serialize_struct(name, len)
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        self.writer.asks_names() || self.slot.is_probed()
    }
}
