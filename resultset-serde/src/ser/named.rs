//! Writes a struct or a map as a row whose columns have names.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use serde::{Serialize, ser};

use super::Serializer;
use super::compound::{Compound, skipped_field};
use crate::error::Excerpt;
use crate::types::ATOM_MARK;
use crate::wire::{header, take_entry};
use crate::{Entry, Error, ErrorKind, Options, Result, guesses, names};

/// The columns of a relation, and the room to put a row's fields in their order.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) names: Vec<String>,
    indexes: BTreeMap<String, usize>,
    /// Where each column of the current row lies in the output. Empty until it is written.
    spans: Vec<Range<usize>>,
    scratch: Vec<u8>,
}

impl Layout {
    pub(crate) fn new(names: Vec<String>) -> Self {
        let indexes = names.iter().cloned().zip(0..).collect();
        Layout { spans: alloc::vec![0..0; names.len()], names, indexes, scratch: Vec::new() }
    }

    /// The column of the field called `name`, which is most likely the `expected` one.
    fn index_of(&self, name: &str, expected: usize) -> Result<usize> {
        if self.names.get(expected).is_some_and(|column| column == name) {
            return Ok(expected);
        }
        self.find(name).ok_or_else(|| not_a_column(Excerpt(name)))
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.indexes.get(name).copied().or_else(|| names::only_alike(&self.names, name))
    }
}

#[cold]
fn not_a_column(found: impl core::fmt::Display) -> Error {
    Error::expected(ErrorKind::UnknownField, "the name of a column", found)
}

/// The serializer for the outermost value of a row, and then for its fields.
pub(crate) struct NamedRow<'s, 'a> {
    serializer: &'s mut Serializer<'a>,
    layout: &'s mut Layout,
    /// Where the first field starts.
    start: usize,
    written: usize,
    /// The column of the map key that was given last.
    current: usize,
    in_order: bool,
    /// A column that no field fills is null, since a flattened `None` shows none of its fields.
    fills_with_null: bool,
}

impl<'s, 'a> NamedRow<'s, 'a> {
    pub(crate) fn new(serializer: &'s mut Serializer<'a>, layout: &'s mut Layout) -> Self {
        let (in_order, fills_with_null) = (true, false);
        NamedRow { serializer, layout, start: 0, written: 0, current: 0, in_order, fills_with_null }
    }

    fn open(mut self) -> Result<Self> {
        self.serializer.open(header::ROW, self.layout.names.len())?;
        self.start = self.serializer.out.len();
        self.layout.spans.fill(0..0);
        Ok(self)
    }

    fn column<T: Serialize + ?Sized>(&mut self, index: usize, value: &T) -> Result<()> {
        if self.layout.spans.get(index).is_none_or(|span| !span.is_empty()) {
            return Err(wrong_field_count(ErrorKind::TypeMismatch, index, "a second"));
        }
        let start = self.serializer.out.len();
        value.serialize(&mut *self.serializer).map_err(|error| error.in_column(index, None))?;
        self.layout.spans[index] = start..self.serializer.out.len();
        self.in_order &= index == self.written;
        self.written += 1;
        Ok(())
    }

    fn close(mut self) -> Result<()> {
        for index in 0..self.layout.spans.len() {
            if self.layout.spans[index].is_empty() {
                if !self.fills_with_null {
                    return Err(wrong_field_count(ErrorKind::MissingField, index, "none"));
                }
                self.column(index, &())?;
            }
        }
        let Layout { spans, scratch, .. } = self.layout;
        if !self.in_order {
            let out = &mut *self.serializer.out;
            scratch.clear();
            spans.iter().for_each(|span| scratch.extend_from_slice(&out[span.clone()]));
            out.truncate(self.start);
            out.extend_from_slice(scratch);
        }
        self.serializer.depth -= 1;
        Ok(())
    }
}

#[cold]
fn wrong_field_count(kind: ErrorKind, column: usize, found: &str) -> Error {
    Error::expected(kind, "one field of this name", found).in_column(column, None)
}

impl ser::SerializeStruct for NamedRow<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T>(&mut self, name: &'static str, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        self.column(self.layout.index_of(name, self.written)?, value)
    }

    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        match self.layout.indexes.get(name) {
            Some(&index) => Err(skipped_field().in_column(index, None)),
            None => Ok(()),
        }
    }

    fn end(self) -> Result<()> {
        self.close()
    }
}

impl ser::SerializeMap for NamedRow<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        // Writing the key and taking it back finds its text, whatever its type.
        let start = self.serializer.out.len();
        key.serialize(&mut *self.serializer)?;
        self.current = match take_entry(&mut &self.serializer.out[start..], &Options::new())? {
            Entry::Character(name) => self.layout.index_of(name, self.written)?,
            other => return Err(not_a_column(other)),
        };
        self.serializer.out.truncate(start);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.column(self.current, value)
    }

    fn end(self) -> Result<()> {
        self.close()
    }
}

/// Passes on what has no field names. The row writer then checks that it made a row.
macro_rules! by_position {
    ($($method:ident($($name:ident: $type:ty),*))* => $output:ty) => {$(
        fn $method(self, $($name: $type),*) -> Result<$output> {
            self.serializer.$method($($name),*)
        }
    )*};
}

impl<'s, 'a> ser::Serializer for NamedRow<'s, 'a> {
    type Ok = ();
    type Error = Error;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeSeq = Compound<'s, 'a>;
    type SerializeStructVariant = Compound<'s, 'a>;
    type SerializeTuple = Compound<'s, 'a>;
    type SerializeTupleStruct = Compound<'s, 'a>;
    type SerializeTupleVariant = Compound<'s, 'a>;

    fn serialize_map(self, len: Option<usize>) -> Result<Self> {
        NamedRow { fills_with_null: guesses::is_flattened(len), ..self }.open()
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self> {
        self.open()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T>(self, name: &'static str, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        match name {
            ATOM_MARK => self.serializer.serialize_newtype_struct(name, value),
            _ => value.serialize(self),
        }
    }

    fn serialize_newtype_variant<T>(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        self.serializer.serialize_newtype_variant(name, index, variant, value)
    }

    by_position! {
        serialize_bool(value: bool) serialize_char(value: char) serialize_str(value: &str)
        serialize_i8(value: i8) serialize_i16(value: i16) serialize_i32(value: i32)
        serialize_i64(value: i64) serialize_i128(value: i128) serialize_u8(value: u8)
        serialize_u16(value: u16) serialize_u32(value: u32) serialize_u64(value: u64)
        serialize_u128(value: u128) serialize_f32(value: f32) serialize_f64(value: f64)
        serialize_bytes(value: &[u8]) serialize_none() serialize_unit()
        serialize_unit_struct(name: &'static str)
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str)
        => ()
    }

    by_position! {
        serialize_seq(len: Option<usize>)
        serialize_tuple(len: usize)
        serialize_tuple_struct(name: &'static str, len: usize)
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
        => Compound<'s, 'a>
    }
}
