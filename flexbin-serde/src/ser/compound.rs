//! Writes sequences, maps and structs.

use serde::ser::{self, Serialize};

use super::{DescribedSerializer, SlotSerializer};
use crate::error::{Segment, USE_NAMES};
use crate::guesses::is_tag;
use crate::wire::names::OpenList;
use crate::wire::{MovedIds, OpenArray, Slot, Writer, code, wrappers};
use crate::{Error, ErrorKind, Result, native};

/// A sequence or a tuple being written.
#[derive(Debug)]
pub struct Elements<'a, const DESCRIBED: bool> {
    writer: &'a mut Writer,
    array: OpenArray,
    count: usize,
}

impl<'a, const DESCRIBED: bool> Elements<'a, DESCRIBED> {
    #[inline(always)]
    pub(super) fn open(writer: &'a mut Writer, slot: Slot, len: usize) -> Result<Self> {
        Ok(Elements { array: writer.open_array(slot, len)?, writer, count: 0 })
    }

    #[inline(always)]
    pub(super) fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.count;
        self.count += 1;
        value
            .serialize(SlotSerializer::<DESCRIBED>::in_form(self.writer, Slot::ELEMENT))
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
        impl<const DESCRIBED: bool> ser::$trait for Elements<'_, DESCRIBED> {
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
pub struct Entries<'a, const DESCRIBED: bool> {
    writer: &'a mut Writer,
    map: OpenMap,
}

impl<'a, const DESCRIBED: bool> Entries<'a, DESCRIBED> {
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
            .serialize(SlotSerializer::<DESCRIBED>::in_form(self.writer, Slot::ELEMENT))
            .map_err(|error| error.within(Segment::Index(entry)))
    }

    #[inline]
    pub(super) fn close(self) -> Result<&'a mut Writer> {
        self.map.close(self.writer)?;
        self.writer.end();
        Ok(self.writer)
    }
}

impl<const DESCRIBED: bool> ser::SerializeMap for Entries<'_, DESCRIBED> {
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
pub struct Members<'a, const DESCRIBED: bool> {
    writer: &'a mut Writer,
    /// In the described form this is all. The rest is for the other two.
    list: OpenList,
    len: usize,
    position: usize,
    written: usize,
    /// Whether its ids are just its positions. Else it has one of the two below. As one enum those
    /// would share their words, and the compiler would shuffle them at each field.
    is_plain: bool,
    /// The ids that the positions have to be.
    converted: Option<MovedIds>,
    map: Option<OpenMap>,
}

impl<'a, const DESCRIBED: bool> Members<'a, DESCRIBED> {
    #[inline(always)]
    pub(super) fn open(
        writer: &'a mut Writer,
        slot: Slot,
        (name, is_private): (&'static str, bool),
        len: usize,
    ) -> Result<Self> {
        let (mut list, mut converted, mut map) = (OpenList::NONE, None, None);
        if DESCRIBED {
            writer.header(slot, code::STRUCT);
            list = writer.open_list(name, len);
        } else {
            let by_name = len > wrappers::FIRST_RESERVED.into() || is_private;
            if writer.named || writer.converted.is_some() || by_name {
                (converted, map) = open_apart(writer, slot, by_name, len)?;
            } else {
                writer.open(slot, code::STRUCT);
            }
        }
        let is_plain = converted.is_none() && map.is_none();
        Ok(Members { writer, list, len, position: 0, written: 0, is_plain, converted, map })
    }

    #[inline(always)]
    fn push<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        if DESCRIBED {
            let slot = self.writer.slot_in(&mut self.list, name);
            return value
                .serialize(DescribedSerializer::in_form(self.writer, slot))
                .map_err(|error| error.in_named(name));
        }
        let position = self.position;
        (self.position, self.written) = (position + 1, self.written + 1);
        if is_tag::<T>() && position == 0 && self.map.is_none() {
            self.map = Some(OpenMap::open(self.writer, self.len, true)?);
            (self.is_plain, self.converted) = (false, None);
        }
        if !self.is_plain {
            return write_apart(self.writer, self.converted, (position, name), value);
        }
        let id = id_of_position(position, name)?;
        value
            .serialize(SlotSerializer::new(self.writer, Slot::field(id)))
            .map_err(|error| error.in_field(name, id))
    }

    #[inline(always)]
    fn skip(&mut self, name: &'static str) {
        if DESCRIBED { self.writer.skip_in(&mut self.list, name) } else { self.position += 1 }
    }

    #[inline(always)]
    pub(super) fn close(self) -> Result<&'a mut Writer> {
        if DESCRIBED {
            self.writer.close_list(self.list)?;
        } else if !self.is_plain
            && let Some(map) = self.map
        {
            OpenMap { count: 2 * self.written, ..map }.close(self.writer)?;
        }
        self.writer.end();
        Ok(self.writer)
    }
}

/// Opens a struct that may need more than its positions. Gives its `converted` and its `map`.
#[inline(never)]
fn open_apart(
    writer: &mut Writer,
    slot: Slot,
    by_name: bool,
    len: usize,
) -> Result<(Option<MovedIds>, Option<OpenMap>)> {
    let converted = writer.converted_ids(slot.is_top());
    writer.open(slot, code::STRUCT);
    match writer.asks_names() || by_name {
        true => Ok((None, Some(OpenMap::open(writer, len, true)?))),
        false => Ok((converted, None)),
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
        impl<const DESCRIBED: bool> ser::$trait for Members<'_, DESCRIBED> {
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
            fn skip_field(&mut self, name: &'static str) -> Result<()> {
                self.skip(name);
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
