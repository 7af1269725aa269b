//! Writes one value, with its header.

use core::fmt::Display;

use serde::ser::{Serialize, SerializeMap};

use super::compound::{Elements, Entries, Members, write_name};
use crate::native::{self, MARK};
use crate::wire::{Slot, Style, Writer, code, wrappers};
use crate::{Error, Result, guesses};

/// The serializer of one field, element or message. The described form has a type of its own, so
/// that neither it nor the others carry the other's code through each field.
#[derive(Debug)]
pub struct SlotSerializer<'a, const DESCRIBED: bool = false> {
    pub(crate) writer: &'a mut Writer,
    pub(crate) slot: Slot,
}

pub(crate) type DescribedSerializer<'a> = SlotSerializer<'a, true>;

impl<'a> SlotSerializer<'a> {
    #[inline(always)]
    pub(crate) fn new(writer: &'a mut Writer, slot: Slot) -> Self {
        Self::in_form(writer, slot)
    }
}

impl<'a, const DESCRIBED: bool> SlotSerializer<'a, DESCRIBED> {
    /// Through serde a number always keeps its kind, whatever the mode of its field: the type
    /// that reads it back may ask what it is.
    #[inline(always)]
    pub(crate) fn in_form(writer: &'a mut Writer, slot: Slot) -> Self {
        SlotSerializer { writer, slot: slot.styled(Style::Kept) }
    }

    /// The slot has this style already. Saying so again lets a function that is not inlined drop
    /// the code for the others.
    #[inline(always)]
    fn kept_slot(&self) -> Slot {
        self.slot.styled(Style::Kept)
    }

    /// Starts a variant with data, and returns the serializer of the data.
    #[inline(always)]
    fn open_variant(self, index: u32, name: &'static str) -> Result<Self> {
        let slot = if DESCRIBED {
            self.writer.open_described_variant(self.slot, name)
        } else if self.writer.asks_names() {
            open_named_variant(self.writer, self.slot, name)?
        } else {
            self.writer.check_variant(self.slot.is_top(), index, name)?;
            self.writer.open_variant(self.slot, index)
        };
        Ok(SlotSerializer { writer: self.writer, slot })
    }
}

#[inline(never)]
fn open_named_variant(writer: &mut Writer, slot: Slot, name: &str) -> Result<Slot> {
    writer.open(slot, code::STRUCT);
    writer.sized(Slot::field(wrappers::MAP), code::ARRAY, 2)?;
    write_name(writer, name)?;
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

impl<'a, const DESCRIBED: bool> serde::Serializer for SlotSerializer<'a, DESCRIBED> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'a, DESCRIBED>;
    type SerializeTuple = Elements<'a, DESCRIBED>;
    type SerializeTupleStruct = Elements<'a, DESCRIBED>;
    type SerializeTupleVariant = Elements<'a, DESCRIBED>;
    type SerializeMap = Entries<'a, DESCRIBED>;
    type SerializeStruct = Members<'a, DESCRIBED>;
    type SerializeStructVariant = Members<'a, DESCRIBED>;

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
        self.writer.string(self.kept_slot(), value)
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        self.writer.display(self.slot, &value)
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        if self.slot.is_marked() {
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
        let SlotSerializer { writer, slot } = self;
        let start = writer.len();
        value.serialize(SlotSerializer::<DESCRIBED> { writer, slot: slot.inside_some() })?;
        writer.make_some(start, slot)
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
        if DESCRIBED {
            self.writer.name(self.slot, name);
            return Ok(());
        }
        if self.writer.asks_names() {
            return self.serialize_str(name);
        }
        self.writer.check_variant(self.slot.is_top(), index, name)?;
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
            self.slot = self.slot.marked(true);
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
        value
            .serialize(SlotSerializer::<DESCRIBED> { writer, slot })
            .map_err(|error| error.in_named(name))?;
        writer.end();
        Ok(())
    }

    #[inline(always)]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq> {
        let slot = self.kept_slot();
        Elements::open(self.writer, slot, len.unwrap_or(0))
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        let items = items.into_iter();
        let mut elements = self.serialize_seq(Some(items.size_hint().0))?;
        for item in items {
            elements.push(&item)?;
        }
        elements.close().map(drop)
    }

    #[inline(always)]
    fn serialize_tuple(self, len: usize) -> Result<Self::SerializeTuple> {
        self.serialize_seq(Some(len))
    }

    #[inline(always)]
    fn serialize_tuple_struct(
        self,
        _: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleStruct> {
        self.serialize_seq(Some(len))
    }

    #[inline(always)]
    fn serialize_tuple_variant(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        self.open_variant(index, name)?.serialize_seq(Some(len))
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        Entries::open(self.writer, self.slot, len.unwrap_or(0), guesses::is_flattened(len))
    }

    /// Unlike serde's own, this is a real map even where the iterator knows no length.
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
    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Self::SerializeStruct> {
        Members::open(self.writer, self.slot, (name, guesses::is_private_struct(name)), len)
    }

    #[inline(always)]
    fn serialize_struct_variant(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        let data = self.open_variant(index, name)?;
        Members::open(data.writer, data.slot, (name, false), len)
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        native::note_question();
        DESCRIBED || self.writer.asks_names() || self.slot.is_marked()
    }
}
