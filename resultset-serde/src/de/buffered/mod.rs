//! Makes up for serde's buffer, which `flatten` and tagged enums read a named row through.
//!
//! The buffer takes a column before its field is known. It converts by rules of its own, its
//! errors name no column, and an `Option` behind it drops them. So the type is first surveyed
//! with made-up rows, which gives a [`Plan`]: the key under which each column is offered, and the
//! form in which its field wants it. An error that arises in the buffer all the same, returned or
//! dropped, is then traced to its column.

mod blame;
mod disguise;
mod survey;

use alloc::string::String;
use alloc::vec::Vec;
use core::any::TypeId;

use serde::Deserialize;

pub(super) use self::disguise::Disguise;
use super::named::NamedRow;
use super::trial::{Cell, Key, Subject, Trial, entries};
use super::{Columns, Deserializer};
use crate::error::Fault;
use crate::wire::header;
use crate::{Options, Result, swallowed};

/// How many plans, and how many harmless outcomes for each, are remembered.
const REMEMBERED: usize = 256;

/// How to offer the columns to one type, or to one variant of a tagged enum.
#[derive(Debug)]
pub(super) struct Plan {
    subject: TypeId,
    /// Its fields, if it lists them.
    pub(super) fields: &'static [&'static str],
    columns: Vec<Column>,
    /// The columns that choose a variant, with the entries that the plan is for.
    tags: Vec<(usize, Vec<u8>)>,
    /// Columns whose null ended a struct early, and may have hidden fields from the survey.
    blockers: Vec<usize>,
    /// Dropped errors that lose nothing while these columns are null.
    harmless: Vec<(Vec<Fault>, Vec<usize>)>,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    /// The name in the field's own letter case, or `None` to pass the column over.
    pub(super) key: Option<String>,
    pub(super) disguise: Disguise,
    role: Role,
    /// Its field or its enum drops errors of its own, which differ from row to row.
    has_fallback: bool,
}

impl Column {
    fn unused(key: Option<String>) -> Self {
        Column { key, disguise: Disguise::NONE, role: Role::Unused, has_fallback: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    /// Nothing has been seen to look at it.
    Unused,
    /// Its field does not read through the buffer.
    Direct,
    Required,
    /// An error in it is dropped.
    Optional,
}

/// One row, and the type to try on variations of it.
struct Bench<'de> {
    entries: Vec<&'de [u8]>,
    subject: Subject<'de>,
    options: Options,
}

impl<'de> Bench<'de> {
    fn is_null(&self, index: usize) -> bool {
        self.entries[index] == [header::NULL]
    }

    fn cell<'a>(&self, columns: &'a [Column], index: usize) -> Cell<'a, 'de> {
        let Column { key, disguise, .. } = &columns[index];
        let key = Key::Name(key.as_deref().unwrap_or_default());
        Cell { key, entry: Some(self.entries[index]), disguise: *disguise }
    }

    /// The row without the columns that are `left_out`.
    fn cells<'a>(&self, columns: &'a [Column], left_out: &[usize]) -> Vec<Cell<'a, 'de>> {
        let is_in = |index: &usize| columns[*index].key.is_some() && !left_out.contains(index);
        (0..columns.len()).filter(is_in).map(|index| self.cell(columns, index)).collect()
    }

    /// Tries `first` and then `rest`. A struct takes its fields in this order, up to an error.
    fn trial(&self, first: &[Cell<'_, 'de>], rest: &[Cell<'_, 'de>]) -> Trial {
        (self.subject)(&[first, rest].concat(), self.options)
    }
}

impl Plan {
    fn new(subject: TypeId, fields: &'static [&'static str], names: &[String]) -> Self {
        let columns = names.iter().map(|name| Column::unused(Some(name.clone()))).collect();
        let blockers = (0..names.len()).collect();
        Plan { subject, fields, columns, tags: Vec::new(), blockers, harmless: Vec::new() }
    }

    #[inline]
    pub(super) fn is_for<T>(&self) -> bool {
        self.subject == typeid::of::<T>()
    }

    fn has_tags_of(&self, row: &[u8], options: Options) -> bool {
        self.tags.iter().all(|(index, tag)| entries(row, options).nth(*index) == Some(tag))
    }

    /// Whether a survey of this row could see more.
    fn is_outdone_by(&self, row: &[u8], options: Options) -> bool {
        let is_null = |&index: &usize| entries(row, options).nth(index) == Some(&[header::NULL]);
        !self.blockers.iter().all(is_null)
    }
}

impl Columns {
    /// Reads `row` by a plan, which is made first if there is none.
    #[inline(never)]
    pub(super) fn read_planned<'de, T: Deserialize<'de>>(
        &mut self,
        row: &'de [u8],
        deserializer: &mut Deserializer<'de>,
        fields: &'static [&'static str],
    ) -> Result<T> {
        let options = deserializer.options;
        deserializer.rewind(row);
        let start = deserializer.offset();
        let bench =
            || Bench { entries: entries(row, options).collect(), subject: Trial::of::<T>, options };

        let fits = |plan: &Plan| plan.is_for::<T>() && plan.has_tags_of(row, options);
        let known = self.plans.iter().position(fits);
        let current = known.filter(|&at| !self.plans[at].is_outdone_by(row, options));
        let mut fresh = None;
        let plan = match current {
            Some(at) => &mut self.plans[at],
            None => {
                // Trials are for whole rows.
                deserializer.skip()?;
                deserializer.rewind(row);
                let earlier = known.map(|at| self.plans.swap_remove(at));
                let plan =
                    earlier.unwrap_or_else(|| Plan::new(typeid::of::<T>(), fields, &self.names));
                fresh.insert(plan.survey(bench(), &self.names)?)
            }
        };

        let (outcome, dropped) =
            swallowed::during(|| T::deserialize(NamedRow::planned(deserializer, &plan.columns)));
        let checked = match outcome {
            Ok(value) if plan.is_harmless(&dropped, row, options) => Ok(value),
            // Damage is reported by the caller.
            outcome if entries(row, options).count() < plan.columns.len() => return outcome,
            Ok(value) => plan.audit(&bench(), dropped).map(|()| value),
            Err(error) if error.column().is_some() => Err((error, None)),
            Err(error) => Err(plan.blame(&bench(), error)),
        };
        // A row that fails may have kept the survey from the fields of some columns.
        let is_complete = |plan: &Plan| plan.columns.iter().all(|it| it.role != Role::Unused);
        if let Some(plan) = fresh.filter(|plan| checked.is_ok() || is_complete(plan)) {
            self.plans.truncate(REMEMBERED - 1);
            self.plans.push(plan);
        }
        checked.map_err(|(error, index)| {
            let entry = index.and_then(|index| entries(row, options).nth(index).zip(Some(index)));
            let Some((entry, index)) = entry else { return error };
            let offset = start + (entry.as_ptr().addr() - row.as_ptr().addr()) as u64;
            error.at(offset).in_column(index, None)
        })
    }
}
