//! Writes sequences, maps and structs.

use serde::ser::{self, Serialize};

use super::SlotSerializer;
use crate::error::{Segment, USE_NAMES};
use crate::guesses::is_tag;
use crate::wire::names::OpenList;
use crate::wire::{MovedIds, OpenArray, Slot, Writer, code, wrappers};
use crate::{Error, ErrorKind, Result, native};

/// A sequence or a tuple being written.
#[derive(Debug)]
pub struct Elements<'a> {
    writer: &'a mut Writer,
    array: OpenArray,
    count: usize,
}

impl<'a> Elements<'a> {
    #[inline(always)]
    pub(super) fn open(writer: &'a mut Writer, slot: Slot, len: usize) -> Result<Self> {
        Ok(Elements { array: writer.open_array(slot, len)?, writer, count: 0 })
    }

    #[inline(always)]
    pub(super) fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.count;
        self.count += 1;
        value
            .serialize(SlotSerializer::new(self.writer, Slot::ELEMENT))
            .map_err(|error| error.in_element(index))
    }

    #[inline(always)]
    pub(super) fn close(self) -> Result<&'a mut Writer> {
        self.writer.close_array(self.array, self.count)?;
        Ok(self.writer)
    }
}

macro_rules! elements {
    ($($trait:ident::$method:ident, then $finish:expr;)*) => {$(
        impl ser::$trait for Elements<'_> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push(value)
            }

            #[inline(always)]
            fn end(self) -> Result<()> {
                self.close().map($finish)
            }
        }
    )*};
}

elements! {
    SerializeSeq::serialize_element, then drop;
    SerializeTuple::serialize_element, then drop;
    SerializeTupleStruct::serialize_field, then drop;
    SerializeTupleVariant::serialize_field, then Writer::end;
}

/// The array of keys and values inside a map's struct.
#[derive(Clone, Copy, Debug)]
struct OpenMap {
    array: OpenArray,
    count: usize,
    /// Whether the named form starts at this map.
    began_names: bool,
}

impl OpenMap {
    #[inline(never)]
    fn open(writer: &mut Writer, len: usize, by_name: bool) -> Result<Self> {
        let array = writer.open_array(Slot::field(wrappers::MAP), len.saturating_mul(2))?;
        let mut map = OpenMap { array, count: 0, began_names: false };
        if by_name {
            map.begin_names(writer);
        }
        Ok(map)
    }

    fn begin_names(&mut self, writer: &mut Writer) {
        if !writer.named {
            (self.began_names, writer.named) = (true, true);
            writer.used_names.set(false);
        }
    }

    /// The reader is told of the named form only if it made a difference.
    #[inline(never)]
    fn close(self, writer: &mut Writer) -> Result<()> {
        if self.began_names {
            writer.named = false;
            if writer.used_names.get() {
                writer.relabel(self.array, wrappers::NAMED_MAP);
            }
        }
        writer.close_array(self.array, self.count)
    }
}

#[inline(never)]
pub(super) fn write_name(writer: &mut Writer, name: &str) -> Result<()> {
    writer.string(Slot::ELEMENT, name)
}

/// A map being written.
#[derive(Debug)]
pub struct Entries<'a> {
    writer: &'a mut Writer,
    map: OpenMap,
}

impl<'a> Entries<'a> {
    #[inline]
    pub(super) fn open(
        writer: &'a mut Writer,
        slot: Slot,
        len: usize,
        by_name: bool,
    ) -> Result<Self> {
        writer.open(slot, code::STRUCT);
        Ok(Entries { map: OpenMap::open(writer, len, by_name)?, writer })
    }

    #[inline(always)]
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let entry = self.map.count / 2;
        self.map.count += 1;
        value
            .serialize(SlotSerializer::new(self.writer, Slot::ELEMENT))
            .map_err(|error| error.within(Segment::Index(entry)))
    }

    #[inline]
    pub(super) fn close(self) -> Result<&'a mut Writer> {
        self.map.close(self.writer)?;
        self.writer.end();
        Ok(self.writer)
    }
}

impl ser::SerializeMap for Entries<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.push(key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.push(value)
    }

    #[inline]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        if is_tag::<K>() && is_tag::<V>() && self.map.count == 0 {
            self.map.begin_names(self.writer);
        }
        self.push(key)?;
        self.push(value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close().map(drop)
    }
}

/// A struct being written. Its fields go by position unless it has a `list` or a `map`. As one enum
/// those would share their words, and the compiler would shuffle them at each field.
#[derive(Debug)]
pub struct Members<'a> {
    writer: &'a mut Writer,
    len: usize,
    position: usize,
    written: usize,
    /// Whether it has none of the three below.
    is_plain: bool,
    /// The ids that the positions have to be.
    converted: Option<MovedIds>,
    /// The names in the table that its ids stand for.
    list: Option<OpenList>,
    map: Option<OpenMap>,
}

impl<'a> Members<'a> {
    #[inline(always)]
    pub(super) fn open(
        writer: &'a mut Writer,
        slot: Slot,
        (name, is_private): (&'static str, bool),
        len: usize,
    ) -> Result<Self> {
        let converted = writer.converted_ids(slot.is_top());
        writer.open(slot, code::STRUCT);
        let by_name = writer.asks_names() || len > wrappers::FIRST_RESERVED.into() || is_private;
        let (list, map) = match by_name {
            true if writer.table.is_some() => (Some(writer.open_list(name)), None),
            true => (None, Some(OpenMap::open(writer, len, true)?)),
            false => (None, None),
        };
        let (is_plain, converted) =
            (!by_name && converted.is_none(), converted.filter(|_| !by_name));
        Ok(Members { writer, len, position: 0, written: 0, is_plain, converted, list, map })
    }

    #[inline(always)]
    fn push<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        let position = self.position;
        (self.position, self.written) = (position + 1, self.written + 1);
        if is_tag::<T>() && position == 0 && self.list.is_none() && self.map.is_none() {
            self.map = Some(OpenMap::open(self.writer, self.len, true)?);
            (self.is_plain, self.converted) = (false, None);
        }
        let id = if self.is_plain {
            id_of_position(position, name)?
        } else if let Some(list) = &mut self.list {
            self.writer.id_in(list, name)?
        } else {
            return write_apart(self.writer, self.converted, (position, name), value);
        };
        // A closure would take the address of `self`, and keep it out of registers.
        match value.serialize(SlotSerializer::new(self.writer, Slot::field(id))) {
            Ok(()) => Ok(()),
            Err(error) if self.list.is_some() => Err(error.in_named(name)),
            Err(error) => Err(error.in_field(name, id)),
        }
    }

    #[inline(always)]
    pub(super) fn close(self) -> Result<&'a mut Writer> {
        if let Some(list) = self.list {
            self.writer.close_list(list)?;
        } else if let Some(map) = self.map {
            OpenMap { count: 2 * self.written, ..map }.close(self.writer)?;
        }
        self.writer.end();
        Ok(self.writer)
    }
}

/// Writes a field whose position has to be among `ids`, or else an entry of a map.
#[inline(never)]
fn write_apart<T: Serialize + ?Sized>(
    writer: &mut Writer,
    ids: Option<MovedIds>,
    (position, name): (usize, &'static str),
    value: &T,
) -> Result<()> {
    let id = match ids {
        Some(ids) => native::check_position(ids, position, name)
            .and_then(|()| id_of_position(position, name))
            .map(Some)?,
        None => write_name(writer, name).map(|()| None)?,
    };
    value.serialize(SlotSerializer::new(writer, id.map_or(Slot::ELEMENT, Slot::field))).map_err(
        |error| match id {
            Some(id) => error.in_field(name, id),
            None => error.in_named(name),
        },
    )
}

#[inline(always)]
fn id_of_position(position: usize, name: &'static str) -> Result<u8> {
    match u8::try_from(position) {
        Ok(id @ ..wrappers::FIRST_RESERVED) => Ok(id),
        _ => Err(out_of_ids(name)),
    }
}

#[cold]
fn out_of_ids(name: &'static str) -> Error {
    let message = format_args!("a struct has more fields than there are ids; {USE_NAMES}");
    Error::new(ErrorKind::Unsupported, message).in_named(name)
}

macro_rules! members {
    ($($trait:ident, then $finish:expr;)*) => {$(
        impl ser::$trait for Members<'_> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                value: &T,
            ) -> Result<()> {
                self.push(name, value)
            }

            #[inline(always)]
            fn skip_field(&mut self, _: &'static str) -> Result<()> {
                self.position += 1;
                Ok(())
            }

            #[inline(always)]
            fn end(self) -> Result<()> {
                self.close().map($finish)
            }
        }
    )*};
}

members! {
    SerializeStruct, then drop;
    SerializeStructVariant, then Writer::end;
}
