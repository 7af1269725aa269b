//! Deserializes records into rows.
//!
//! A row is a map from column names to values. Once one row of a struct has been read that way
//! and each of its fields has turned out to have a column of its own, later rows are handed over
//! as a plain sequence in the struct's order, which costs no comparison of names. Whatever fails
//! as a sequence is read again as a map, so the two cannot differ in what they accept.

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::direct::Direct;
use super::field_de::FieldDeserializer;
use super::{not_a_row, see_through_newtypes};
use crate::error::{Error, Result, error};
use crate::wire::record::{Place, Shape};

type Names = &'static [&'static str];

/// Reads the records of one file as rows of one type.
#[derive(Debug, Default)]
pub(crate) struct Decoder {
    shape: Shape,
    plan: Plan,
    /// Whether the next row may be tried as a sequence.
    in_order: bool,
    direct: Option<Direct>,
}

/// How the columns meet the fields of a struct.
#[derive(Debug, Default)]
struct Plan {
    names: Option<Names>,
    /// The fields of the shape that the struct is offered, with its own name for each.
    entries: Vec<(usize, Option<&'static str>)>,
    /// The place of each of `names`, or nothing if they cannot be read as a sequence.
    places: Vec<Place>,
}

impl Plan {
    fn new(shape: &Shape, names: Names) -> Self {
        let found: Vec<Option<usize>> = names.iter().map(|name| shape.find(name)).collect();
        let mut entries = Vec::new();
        for (field, column) in shape.fields.iter().enumerate() {
            let claims = names.iter().zip(&found).filter(|(_, found)| **found == Some(field));
            let name = claims.map(|(name, _)| *name).min_by_key(|name| *name != column.name);
            // The time is not a column, so a struct that denies unknown fields may leave it out.
            if name.is_some() || field >= shape.time_fields {
                entries.push((field, name));
            }
        }
        // An alias or a default shows as a name without a column of its own.
        let is_one_to_one = entries.iter().filter(|entry| entry.1.is_some()).count() == names.len();
        let places = found.iter().flatten().filter(|_| is_one_to_one);
        let places = places.map(|&field| shape.fields[field].place).collect();
        Self { names: Some(names), entries, places }
    }
}

impl Decoder {
    pub(crate) fn new(shape: Shape) -> Self {
        Self { shape, ..Self::default() }
    }

    #[inline(always)]
    pub(crate) fn record_len(&self) -> usize {
        self.shape.len
    }

    /// The quickest way, if a row that was [read](Self::read) has shown it to work.
    #[inline(always)]
    pub(crate) fn direct(&self) -> Option<&Direct> {
        self.direct.as_ref()
    }

    pub(crate) fn read<T: DeserializeOwned>(&mut self, record: &[u8]) -> Result<T> {
        let (shape, plan) = (&self.shape, &mut self.plan);
        if self.in_order
            && let Ok(row) = T::deserialize(InOrder { shape, record, places: &plan.places })
        {
            return Ok(row);
        }
        let row = T::deserialize(ByName { shape, record, plan })?;
        if self.in_order {
            // It failed as a sequence and is sound as a map: the type takes only maps.
            plan.places.clear();
        }
        if self.in_order == plan.places.is_empty() {
            self.in_order = !self.in_order;
            self.direct = Direct::new::<T>(&plan.places, record).filter(|_| self.in_order);
        }
        Ok(row)
    }
}

struct ByName<'a> {
    shape: &'a Shape,
    record: &'a [u8],
    plan: &'a mut Plan,
}

impl<'de> Deserializer<'de> for ByName<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let entries = (0..self.shape.fields.len()).map(|field| (field, None));
        visitor.visit_map(Entries { shape: self.shape, record: self.record, entries, field: 0 })
    }

    fn deserialize_struct<V>(self, _: &'static str, names: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        if !self.plan.names.is_some_and(|known| std::ptr::eq(known, names) || known == names) {
            *self.plan = Plan::new(self.shape, names);
        }
        let entries = self.plan.entries.iter().copied();
        visitor.visit_map(Entries { shape: self.shape, record: self.record, entries, field: 0 })
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    see_through_newtypes!();

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Err(not_a_row("a tuple"))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple_struct map enum identifier ignored_any
    }
}

struct Entries<'a, I> {
    shape: &'a Shape,
    record: &'a [u8],
    entries: I,
    /// The field whose name was given last.
    field: usize,
}

impl<'de, I> MapAccess<'de> for Entries<'_, I>
where
    I: ExactSizeIterator<Item = (usize, Option<&'static str>)>,
{
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Some((field, name)) = self.entries.next() else { return Ok(None) };
        self.field = field;
        let name = name.unwrap_or(&self.shape.fields[field].name);
        seed.deserialize(StrDeserializer::new(name)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let field = &self.shape.fields[self.field];
        let value =
            FieldDeserializer { shape: self.shape, record: self.record, place: field.place };
        seed.deserialize(value).map_err(|error| error.in_column(&field.name))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.entries.len())
    }
}

struct InOrder<'a> {
    shape: &'a Shape,
    record: &'a [u8],
    places: &'a [Place],
}

#[cold]
fn not_in_order() -> Error {
    error!(TypeMismatch, "the row must be read by name")
}

impl<'de> Deserializer<'de> for InOrder<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(not_in_order())
    }

    #[inline(always)]
    fn deserialize_struct<V>(mut self, _: &'static str, _: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        let row = visitor.visit_seq(&mut self)?;
        if self.places.is_empty() { Ok(row) } else { Err(not_in_order()) }
    }

    see_through_newtypes!();

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> SeqAccess<'de> for InOrder<'_> {
    type Error = Error;

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((&place, rest)) = self.places.split_first() else { return Err(not_in_order()) };
        self.places = rest;
        seed.deserialize(FieldDeserializer { shape: self.shape, record: self.record, place })
            .map(Some)
    }
}
