//! Reads a row whose columns have names.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use super::Deserializer;
use super::access::Elements;
use super::buffered::Disguises;
use crate::types::ATOM_MARK;
use crate::value::VALUE_MARK;
use crate::wire::{header, take_count};
use crate::{Error, ErrorKind, Result};

/// The names of a relation's columns, and what reading its rows has shown.
#[derive(Debug)]
pub(crate) struct Columns {
    pub(crate) names: Vec<String>,
    /// The first column whose name an earlier one has.
    repeated: Option<usize>,
    /// The fields of the last struct that were these names in this order.
    matching_fields: &'static [&'static str],
    pub(super) disguises: Disguises,
}

impl Columns {
    pub(crate) fn new(names: Vec<String>) -> Self {
        let mut seen = BTreeSet::new();
        let repeated = names.iter().position(|name| !seen.insert(name));
        Columns { names, repeated, matching_fields: &[], disguises: Disguises::default() }
    }

    /// Reads the row that `deserializer` is at.
    #[inline]
    pub(crate) fn read<'de, T: Deserialize<'de>>(
        &mut self,
        deserializer: &mut Deserializer<'de>,
    ) -> Result<T> {
        let row = deserializer.rest;
        match take_count(&mut { row }, header::ROW) {
            Some(len) if len != self.names.len() => {
                return Err(Error::column_count(self.names.len(), len));
            }
            _ => {}
        }
        self.disguises.keep_for::<T>();
        self.attempt(deserializer).or_else(|error| self.read_again(row, deserializer, error))
    }

    #[inline]
    pub(super) fn attempt<'de, T: Deserialize<'de>>(
        &mut self,
        deserializer: &mut Deserializer<'de>,
    ) -> Result<T> {
        T::deserialize(NamedRow { deserializer, columns: self })
    }
}

/// The deserializer for the outermost value of a row.
struct NamedRow<'a, 'de> {
    deserializer: &'a mut Deserializer<'de>,
    columns: &'a mut Columns,
}

impl<'de> NamedRow<'_, 'de> {
    fn visit_by_name<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let NamedRow { deserializer, columns } = self;
        let Some(len) = deserializer.enter(header::ROW)? else {
            return Err(deserializer.mismatch(&visitor));
        };
        Elements::new(deserializer, header::ROW, len)
            .visit(|row| visitor.visit_map(NamedColumns { row, columns }))
    }
}

/// Passes on what has no use for names.
macro_rules! by_position {
    ($($method:ident($($name:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value> {
            self.deserializer.$method($($name,)* visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for NamedRow<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // A map would keep one of the two without a word.
        if let Some(index) = self.columns.repeated {
            let message = "an earlier column has the same name";
            return Err(Error::new(ErrorKind::TypeMismatch, message).in_column(index, None));
        }
        self.visit_by_name(visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let known = !fields.is_empty() && core::ptr::eq(fields, self.columns.matching_fields);
        if known || self.columns.names == fields {
            self.columns.matching_fields = fields;
            return self.deserializer.deserialize_struct(name, fields, visitor);
        }
        self.visit_by_name(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserializer.unwrap_layer()?;
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            ATOM_MARK | VALUE_MARK => self.deserializer.deserialize_newtype_struct(name, visitor),
            _ => self.deserializer.unwrap_layer().and_then(|()| visitor.visit_newtype_struct(self)),
        }
    }

    by_position! {
        deserialize_bool() deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_i128() deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_u128() deserialize_f32() deserialize_f64() deserialize_char() deserialize_str()
        deserialize_string() deserialize_bytes() deserialize_byte_buf() deserialize_unit()
        deserialize_seq() deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}

struct NamedColumns<'e, 'a, 'de> {
    row: &'e mut Elements<'a, 'de>,
    columns: &'e Columns,
}

impl<'de> de::MapAccess<'de> for NamedColumns<'_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Some(index) = self.row.upcoming() else { return Ok(None) };
        seed.deserialize(ColumnName(&self.columns.names[index]))
            .map(Some)
            .map_err(|error| error.in_column(index, None))
    }

    #[inline]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        match self.row.upcoming().and_then(|index| self.columns.disguises.of(index)) {
            None => self.row.read(|column| seed.deserialize(column)),
            Some(disguise) => self.row.read(|column| disguise.present(column, seed)),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        self.row.size_hint()
    }
}

/// A name as a map's key, which may be a newtype or an enum.
struct ColumnName<'a>(&'a str);

impl<'de> de::Deserializer<'de> for ColumnName<'_> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(self.0)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(self.0.into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
