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

    #[inline(never)]
    fn field<T: Serialize + ?Sized>(
        mut self,
        writer: &mut Writer,
        name: &'static str,
        value: &T,
    ) -> Result<Self> {
        write_name(writer, name)?;
        value
            .serialize(SlotSerializer::new(writer, Slot::ELEMENT))
            .map_err(|error| error.in_named(name))?;
        self.count += 2;
        Ok(self)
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

/// A struct being written.
#[derive(Debug)]
pub struct Members<'a> {
    writer: &'a mut Writer,
    len: usize,
    position: usize,
    keys: Keys,
}

/// What tells a struct's fields apart.
#[derive(Clone, Copy, Debug)]
enum Keys {
    Positions,
    /// Positions, which have to be these ids.
    Converted(MovedIds),
    Names(OpenMap),
    /// Ids that stand for names in the table.
    Listed(OpenList),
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
        let needs_names = len > wrappers::FIRST_RESERVED.into() || is_private;
        let keys = match writer.asks_names() || needs_names {
            true if writer.table.is_some() => Keys::Listed(writer.open_list(name)),
            true => Keys::Names(OpenMap::open(writer, len, true)?),
            false => converted.map_or(Keys::Positions, Keys::Converted),
        };
        Ok(Members { writer, len, position: 0, keys })
    }

    #[inline(always)]
    fn push<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        let position = self.position;
        self.position += 1;
        if is_tag::<T>()
            && position == 0
            && matches!(self.keys, Keys::Positions | Keys::Converted(_))
        {
            self.keys = Keys::Names(OpenMap::open(self.writer, self.len, true)?);
        }
        let id_of_position = || match u8::try_from(position) {
            Ok(id @ ..wrappers::FIRST_RESERVED) => Ok(id),
            _ => Err(out_of_ids(name)),
        };
        let id = match &mut self.keys {
            Keys::Positions => id_of_position()?,
            Keys::Converted(ids) => {
                native::check_position(ids, position, name).and_then(|()| id_of_position())?
            }
            Keys::Listed(list) => self.writer.id_in(list, name)?,
            Keys::Names(map) => return map.field(self.writer, name, value).map(|next| *map = next),
        };
        value.serialize(SlotSerializer::new(self.writer, Slot::field(id))).map_err(|error| {
            match self.keys {
                Keys::Listed(_) => error.in_named(name),
                _ => error.in_field(name, id),
            }
        })
    }

    #[inline(always)]
    pub(super) fn close(self) -> Result<&'a mut Writer> {
        match self.keys {
            Keys::Names(map) => map.close(self.writer)?,
            Keys::Listed(list) => self.writer.close_list(list)?,
            Keys::Positions | Keys::Converted(_) => {}
        }
        self.writer.end();
        Ok(self.writer)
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
