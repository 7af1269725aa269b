//! Tries a type on a made-up row, to learn from its errors what serde does not tell.

use alloc::vec::Vec;

use serde::Deserialize;
use serde::de::value::MapDeserializer;
use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use super::Deserializer;
use super::buffered::Disguise;
use super::named::ColumnName;
use crate::error::{Clue, Fault};
use crate::wire::{header, take_count};
use crate::{Error, Options, Result, swallowed};

/// Entries of which most types take one: null, 1, "1", an empty array, and each kind of time.
pub(super) const STAND_INS: [&[u8]; 8] = [
    &[header::NULL],
    &[1],
    b"\x401",
    &[header::ARRAY.long, 0],
    &[header::DATE, 0],
    &[header::TIME_OF_DAY, 0],
    &[header::TIME_POINT, 0, 0],
    &[header::TIME_POINT_WITH_OFFSET, 0, 0, 0],
];

#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    Name(&'a str),
    Position(u64),
    /// A key that only a flattened struct passes over.
    Bool,
}

/// A column of a made-up row.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a, 'de> {
    pub(super) key: Key<'a>,
    /// Without one the value is a decoy: an empty map, which next to no field accepts.
    pub(super) entry: Option<&'de [u8]>,
    pub(super) disguise: Disguise,
}

impl<'a, 'de> Cell<'a, 'de> {
    pub(super) fn new(key: Key<'a>, entry: &'de [u8]) -> Self {
        Cell { key, entry: Some(entry), disguise: Disguise::NONE }
    }

    pub(super) fn decoy(key: Key<'a>) -> Self {
        Cell { key, entry: None, disguise: Disguise::NONE }
    }
}

/// How a type took a row.
#[derive(Default, PartialEq)]
pub(super) struct Trial {
    /// The errors that were dropped after the last column, and then the one that was returned.
    pub(super) faults: Vec<Fault>,
    pub(super) failed: bool,
    /// It took all the columns, so any fault arose in serde's buffer.
    pub(super) took_all: bool,
    pub(super) asked_for_identifiers: bool,
}

/// [`Trial::of`] for some type.
pub(super) type Subject<'de> = fn(&[Cell<'_, 'de>], Options) -> Trial;

impl Trial {
    pub(super) fn of<'de, T: Deserialize<'de>>(cells: &[Cell<'_, 'de>], options: Options) -> Self {
        let mut row = Row { cells, options, trial: Trial::default() };
        let (outcome, mut faults) = swallowed::during(|| T::deserialize(&mut row));
        let failed = outcome.map_err(|error| faults.push(error.to_fault())).is_err();
        Trial { faults, failed, ..row.trial }
    }

    pub(super) fn returned(&self) -> Option<&Fault> {
        self.faults.last().filter(|_| self.failed)
    }

    /// The faults that `other` does not have, or has fewer of.
    pub(super) fn beyond(&self, other: &Trial) -> Vec<&Fault> {
        let mut others: Vec<_> = other.faults.iter().collect();
        let mut is_new = |fault: &&Fault| {
            others.iter().position(|other| other == fault).map(|at| others.remove(at)).is_none()
        };
        self.faults.iter().filter(|fault| is_new(fault)).collect()
    }

    /// The field that was given twice.
    pub(super) fn repeated_field(&self) -> Option<&'static str> {
        self.faults.iter().find_map(|fault| match fault.clue {
            Clue::Repeated(field) => Some(field),
            _ => None,
        })
    }

    pub(super) fn missing_fields(&self) -> impl Iterator<Item = &'static str> {
        self.faults.iter().filter_map(|fault| match fault.clue {
            Clue::Missing(field) => Some(field),
            _ => None,
        })
    }
}

/// The entries of the row that `input` starts with, as far as they are whole.
pub(super) fn entries(mut input: &[u8], options: Options) -> impl Iterator<Item = &[u8]> {
    let len = take_count(&mut input, header::ROW).unwrap_or(0);
    let mut deserializer = Deserializer::with_options(input, options);
    (0..len).map_while(move |_| {
        let start = deserializer.rest;
        deserializer.skip().ok().map(|()| &start[..start.len() - deserializer.rest.len()])
    })
}

struct Row<'c, 'a, 'de> {
    cells: &'c [Cell<'a, 'de>],
    options: Options,
    trial: Trial,
}

impl<'de> de::Deserializer<'de> for &mut Row<'_, '_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }
}

impl<'de> de::MapAccess<'de> for Row<'_, '_, 'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Some(cell) = self.cells.first() else {
            self.trial.took_all = true;
            swallowed::forget();
            return Ok(None);
        };
        let asked = Some(&mut self.trial.asked_for_identifiers);
        match cell.key {
            Key::Name(name) => seed.deserialize(ColumnName { name, asked_for_identifier: asked }),
            Key::Position(position) => seed.deserialize(position.into_deserializer()),
            Key::Bool => seed.deserialize(true.into_deserializer()),
        }
        .map(Some)
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        match self.cells.split_off_first() {
            Some(Cell { entry: Some(entry), disguise, .. }) => {
                disguise.present(&mut Deserializer::with_options(entry, self.options), seed)
            }
            _ => seed.deserialize(MapDeserializer::new(core::iter::empty::<((), ())>())),
        }
    }
}
