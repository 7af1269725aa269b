//! Traces an error that arose in the buffer to its column.

use alloc::vec::Vec;

use super::{Bench, Plan, REMEMBERED, Role};
use crate::de::trial::{Cell, Key, entries};
use crate::error::Fault;
use crate::wire::header;
use crate::{Error, ErrorKind, Options};

/// An error, and the column that it is about.
type Blame = (Error, Option<usize>);

impl Plan {
    fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&index| self.columns[index].role == role)
    }

    /// The error with which the column's field refuses its value, if it does.
    fn refusal(&self, bench: &Bench<'_>, index: usize) -> Option<Fault> {
        let (cell, rest) = (bench.cell(&self.columns, index), bench.cells(&self.columns, &[index]));
        let decoy = Cell::decoy(cell.key);
        let real = bench.trial(&[cell], &rest);
        // A decoy is noticed in the value's place, and not after it.
        if real != bench.trial(&[cell, decoy], &rest) {
            return None;
        }
        let last = real.beyond(&bench.trial(&[decoy], &rest)).pop();
        match self.columns[index].role {
            Role::Required => last.and(real.returned()).cloned(),
            _ => last.cloned(),
        }
    }

    /// Finds the column of an error that was returned.
    pub(super) fn blame(&self, bench: &Bench<'_>, error: Error) -> Blame {
        let is_about = |&index: &usize| {
            self.refusal(bench, index).is_some_and(|fault| fault.message == error.message())
        };
        let index = self.with_role(Role::Required).find(is_about);
        (error, index)
    }

    /// Whether the errors `dropped` from this row are known to lose nothing.
    pub(super) fn is_harmless(&self, dropped: &[Fault], row: &[u8], options: Options) -> bool {
        let are_null = |indexes: &[usize]| {
            let mut entries = entries(row, options).enumerate();
            indexes.iter().all(|&index| entries.any(|entry| entry == (index, &[header::NULL])))
        };
        dropped.is_empty()
            || self.with_role(Role::Optional).next().is_none()
            || self.harmless.iter().any(|(faults, lost)| faults == dropped && are_null(lost))
    }

    /// Checks that the structs which an error has turned into `None` held nothing but nulls.
    pub(super) fn audit(&mut self, bench: &Bench<'_>, dropped: Vec<Fault>) -> Result<(), Blame> {
        // A struct that lacks a field is made to stop there, as it does at a bad value.
        let mut row = bench.cells(&self.columns, &[]);
        let whole = bench.trial(&row, &[]);
        row.extend(whole.missing_fields().map(|field| Cell::decoy(Key::Name(field))));
        let stopped = bench.trial(&row, &[]);
        let decoy = |index| Cell::decoy(bench.cell(&self.columns, index).key);
        let is_lost = |&index: &usize| bench.trial(&row, &[decoy(index)]) == stopped;
        let lost: Vec<_> = self.with_role(Role::Optional).filter(is_lost).collect();

        let Some(&victim) = lost.iter().find(|&&index| !bench.is_null(index)) else {
            self.harmless.truncate(REMEMBERED - 1);
            self.harmless.push((dropped, lost));
            return Ok(());
        };
        // Whether the victim is in the struct that stops at `first`.
        let stops_victim = |first, left_out: &[usize]| {
            let rest = bench.cells(&self.columns, left_out);
            let real = bench.cell(&self.columns, victim);
            bench.trial(&[first, decoy(victim)], &rest) == bench.trial(&[first, real], &rest)
        };
        for &index in &lost {
            if let Some(fault) = self.refusal(bench, index)
                && (index == victim
                    || stops_victim(bench.cell(&self.columns, index), &[index, victim]))
            {
                return Err((fault.into_error(), Some(index)));
            }
        }
        let mut missing = whole.missing_fields();
        match missing.find(|field| stops_victim(Cell::decoy(Key::Name(field)), &[victim])) {
            Some(field) => Err((serde::de::Error::missing_field(field), None)),
            None => {
                let message = "the value would be lost in an `Option` that reads as `None`";
                Err((Error::new(ErrorKind::TypeMismatch, message), Some(victim)))
            }
        }
    }
}
