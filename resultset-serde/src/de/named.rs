//! Reads a row whose columns have names.

use alloc::string::String;
use alloc::vec::Vec;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use super::Deserializer;
use super::access::Elements;
use super::buffered::{Column, Plan};
use crate::types::ATOM_MARK;
use crate::value::VALUE_MARK;
use crate::wire::{header, take_count};
use crate::{Error, ErrorKind, Result, swallowed};

/// The names of a relation's columns, and what reading its rows has shown.
#[derive(Debug)]
pub(crate) struct Columns {
    pub(crate) names: Vec<String>,
    /// The fields of the last struct, and how they stand to the names. A map has none.
    fields: &'static [&'static str],
    fit: Fit,
    /// The row that is being read cannot do without a plan.
    needs_plan: bool,
    pub(super) plans: Vec<Plan>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fit {
    InOrder,
    ByExactName,
    /// No name matches, or one may in another letter case.
    Unclear,
}

impl Columns {
    pub(crate) fn new(names: Vec<String>) -> Self {
        let fit = Fit::Unclear;
        Columns { names, fields: &[], fit, needs_plan: false, plans: Vec::new() }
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
        match self.plans.iter().find(|plan| plan.is_for::<T>()) {
            Some(plan) => self.read_planned(row, deserializer, plan.fields),
            None => {
                let outcome = T::deserialize(NamedRow { deserializer, keys: Keys::Names(self) });
                if !core::mem::take(&mut self.needs_plan) {
                    return outcome;
                }
                self.read_planned(row, deserializer, self.fields)
            }
        }
    }

    #[inline]
    fn fit(&mut self, fields: &'static [&'static str]) -> Fit {
        if fields.is_empty() || !core::ptr::eq(fields, self.fields) {
            (self.fields, self.fit) = (fields, self.compare(fields));
        }
        self.fit
    }

    fn compare(&self, fields: &[&str]) -> Fit {
        let is_field = |name: &String| fields.contains(&name.as_str());
        let is_alike = |name: &String| fields.iter().any(|field| field.eq_ignore_ascii_case(name));
        if self.names == fields {
            Fit::InOrder
        } else if fields.is_empty()
            || self.names.iter().any(is_field)
                && self.names.iter().all(|name| is_field(name) || !is_alike(name))
        {
            Fit::ByExactName
        } else {
            Fit::Unclear
        }
    }
}

/// The deserializer for the outermost value of a row.
pub(super) struct NamedRow<'a, 'de> {
    deserializer: &'a mut Deserializer<'de>,
    keys: Keys<'a>,
}

enum Keys<'a> {
    Names(&'a mut Columns),
    Planned(&'a [Column]),
}

impl<'a, 'de> NamedRow<'a, 'de> {
    pub(super) fn planned(deserializer: &'a mut Deserializer<'de>, plan: &'a [Column]) -> Self {
        NamedRow { deserializer, keys: Keys::Planned(plan) }
    }

    fn visit_by_name<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let NamedRow { deserializer, mut keys } = self;
        let Some(len) = deserializer.enter(header::ROW)? else {
            return Err(deserializer.mismatch(&visitor));
        };
        let outcome = Elements::new(deserializer, header::ROW, len)
            .visit(|row| visitor.visit_map(NamedColumns { row, keys: &keys }));
        // An error with no column comes from a repeated name, or from serde's buffer.
        if let (Err(error), Keys::Names(columns)) = (&outcome, &mut keys) {
            columns.needs_plan =
                error.column().is_none() && error.kind() != ErrorKind::MissingField;
        }
        outcome
    }
}

/// Gives up on a row, to read it again by a plan.
#[cold]
fn ask_for_plan(columns: &mut Columns) -> Error {
    columns.needs_plan = true;
    Error::new(ErrorKind::Unsupported, "the row is read again")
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
        let Keys::Names(columns) = self.keys else { return self.visit_by_name(visitor) };
        columns.fields = &[];
        Err(ask_for_plan(columns))
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if let Keys::Names(columns) = &mut self.keys {
            match columns.fit(fields) {
                Fit::InOrder => return self.deserializer.deserialize_struct(name, fields, visitor),
                Fit::ByExactName => {}
                Fit::Unclear => return Err(ask_for_plan(columns)),
            }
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
    keys: &'e Keys<'e>,
}

impl<'de> de::MapAccess<'de> for NamedColumns<'_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        while let Some(index) = self.row.upcoming() {
            let key = match self.keys {
                Keys::Names(columns) => Some(&columns.names[index]),
                Keys::Planned(plan) => plan[index].key.as_ref(),
            };
            if let Some(name) = key {
                let key = seed.deserialize(ColumnName { name, asked_for_identifier: None });
                return key.map(Some).map_err(|error| error.in_column(index, None));
            }
            self.row.read(Deserializer::skip)?;
        }
        if let Keys::Planned(_) = self.keys {
            // What a field has dropped so far was its own choice. The buffer is read from here on.
            swallowed::forget();
        }
        Ok(None)
    }

    #[inline]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        match (self.keys, self.row.upcoming()) {
            (Keys::Planned(plan), Some(index)) => {
                self.row.read(|column| plan[index].disguise.present(column, seed))
            }
            _ => self.row.read(|column| seed.deserialize(column)),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        self.row.size_hint()
    }
}

/// A name as a map's key, which may be a newtype or an enum.
pub(super) struct ColumnName<'a> {
    pub(super) name: &'a str,
    pub(super) asked_for_identifier: Option<&'a mut bool>,
}

impl<'de> de::Deserializer<'de> for ColumnName<'_> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(self.name)
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Some(asked) = self.asked_for_identifier {
            *asked = true;
        }
        visitor.visit_str(self.name)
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
        visitor.visit_enum(self.name.into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map struct ignored_any
    }
}
