//! Reads a row whose columns have names.

use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::type_name;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use super::Deserializer;
use super::access::Elements;
use crate::error::RefusedInt;
use crate::types::ATOM_MARK;
use crate::value::VALUE_MARK;
use crate::wire::{header, take_count, take_int};
use crate::{Error, ErrorKind, Result};

/// How to present a column's int entries.
///
/// For `flatten`, serde buffers a column before it knows the field, and then refuses to make a
/// `bool` or a `String` of the integer. The row is then read again with a disguise for that
/// column, which is kept for the rows after it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Disguise {
    Bool,
    Text,
    /// With its lowest bit flipped, which shows in the error if this is the refused column.
    Probe,
}

/// The names of a relation's columns, and what reading its rows has shown.
#[derive(Debug)]
pub(crate) struct Columns {
    pub(crate) names: Vec<String>,
    /// The first column whose name an earlier one has.
    repeated: Option<usize>,
    /// The fields of the last struct that were these names in this order.
    matching_fields: &'static [&'static str],
    /// One for each column, or none at all.
    disguises: Vec<Option<Disguise>>,
    /// The name of the type that the disguises are for.
    disguised_for: &'static str,
}

impl Columns {
    pub(crate) fn new(names: Vec<String>) -> Self {
        let mut seen = BTreeSet::new();
        let repeated = names.iter().position(|name| !seen.insert(name));
        Columns { names, repeated, matching_fields: &[], disguises: Vec::new(), disguised_for: "" }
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
        if !self.disguises.is_empty() && self.disguised_for != type_name::<T>() {
            self.disguises.clear();
        }
        T::deserialize(NamedRow { deserializer, columns: self })
            .or_else(|error| self.read_in_disguise(row, deserializer, error))
    }

    #[cold]
    fn read_in_disguise<'de, T: Deserialize<'de>>(
        &mut self,
        row: &'de [u8],
        deserializer: &mut Deserializer<'de>,
        first_error: Error,
    ) -> Result<T> {
        if self.disguises.is_empty() && first_error.refused_int().is_none() {
            return Err(first_error);
        }
        let mut attempt = |columns: &mut Columns| {
            deserializer.rest = row;
            T::deserialize(NamedRow { deserializer, columns })
        };
        // Earlier rows may have been other variants of an enum, with other needs.
        self.disguises.clear();
        self.disguises.resize(self.names.len(), None);
        self.disguised_for = type_name::<T>();
        loop {
            let error = match attempt(self) {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            let Some(refused) = error.refused_int() else { return Err(error) };
            let flipped = Some(RefusedInt { value: refused.value ^ 1, ..refused });
            let culprit = (0..self.names.len()).find(|&index| {
                self.disguises[index].is_none() && {
                    self.disguises[index] = Some(Disguise::Probe);
                    let probed = attempt(self);
                    self.disguises[index] = None;
                    probed.is_err_and(|error| error.refused_int() == flipped)
                }
            });
            let Some(index) = culprit else { return Err(error) };
            if refused.wants_bool && !matches!(refused.value, 0 | 1) {
                let found = format_args!("int {}", refused.value);
                return Err(Error::out_of_range("a boolean", found).in_column(index, None));
            }
            self.disguises[index] =
                Some(if refused.wants_bool { Disguise::Bool } else { Disguise::Text });
        }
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
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            ATOM_MARK | VALUE_MARK => self.deserializer.deserialize_newtype_struct(name, visitor),
            _ => visitor.visit_newtype_struct(self),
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
        let disguise = self.row.upcoming().and_then(|index| *self.columns.disguises.get(index)?);
        self.row.read(|column| {
            let Some(disguise) = disguise else { return seed.deserialize(column) };
            match (disguise, take_int(&mut column.rest)) {
                (_, None) => seed.deserialize(column),
                (Disguise::Bool, Some(int @ (0 | 1))) => {
                    seed.deserialize((int == 1).into_deserializer())
                }
                (Disguise::Bool, Some(int)) => seed.deserialize(int.into_deserializer()),
                (Disguise::Text, Some(int)) => {
                    seed.deserialize(int.to_string().into_deserializer())
                }
                (Disguise::Probe, Some(int)) => seed.deserialize((int ^ 1).into_deserializer()),
            }
        })
    }

    fn size_hint(&self) -> Option<usize> {
        de::SeqAccess::size_hint(self.row)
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
