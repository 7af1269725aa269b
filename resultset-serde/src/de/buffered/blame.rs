//! Traces an error that arose in the buffer to its column.

use alloc::vec::Vec;

use super::{Bench, Plan, REMEMBERED, Role};
use crate::de::trial::{Cell, Key, entries};
use crate::error::Fault;
use crate::wire::header;
use crate::{Error, ErrorKind, Options};

/// An error, and the column that it is about.
type Blame = (Error, Option<usize>);

/// What becomes of a column's value.
#[derive(PartialEq)]
enum Reception {
    Refused(Fault),
    /// It is accepted, and nothing after it is looked at: it is the variant of an enum.
    TakenAlone,
    Unremarkable,
}

impl Plan {
    fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&index| self.columns[index].role == role)
    }

    fn reception(&self, bench: &Bench<'_>, index: usize) -> Reception {
        let (cell, rest) = (bench.cell(&self.columns, index), bench.cells(&self.columns, &[index]));
        let decoy = Cell::decoy(cell.key);
        let (real, replaced) = (bench.trial(&[cell], &rest), bench.trial(&[decoy], &rest));
        // A decoy is noticed in the place of a refused value, and not after it.
        if real == replaced || real != bench.trial(&[cell, decoy], &rest) {
            return Reception::Unremarkable;
        }
        let last = real.beyond(&replaced).pop();
        let fault = match self.columns[index].role {
            Role::Required => last.and(real.returned()),
            _ => last,
        };
        fault.cloned().map_or(Reception::TakenAlone, Reception::Refused)
    }

    /// Finds the column of an error that was returned.
    pub(super) fn blame(&self, bench: &Bench<'_>, error: Error) -> Blame {
        let is_about = |&index: &usize| {
            let reception = self.reception(bench, index);
            matches!(reception, Reception::Refused(fault) if fault.message == error.message())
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
        let mut lost = Vec::new();
        for index in self.with_role(Role::Optional) {
            // A struct that is not lost goes on to a decoy at the end of the row.
            let trial = bench.trial(&row, &[decoy(index)]);
            let is_check = |fault: &&Fault| fault.kind == ErrorKind::Custom && !trial.failed;
            if let Some(check) = stopped.beyond(&trial).into_iter().find(is_check) {
                // It gets that far, and is then refused as a whole.
                if !bench.is_null(index) {
                    return Err((check.clone().into_error(), None));
                }
                lost.push(index);
            } else if trial == stopped && self.reception(bench, index) != Reception::TakenAlone {
                lost.push(index);
            }
        }

        let Some(&victim) = lost.iter().find(|&&index| !bench.is_null(index)) else {
            // With a fallback, the same errors could come from elsewhere in another row.
            if !self.columns.iter().any(|column| column.has_fallback) {
                self.harmless.truncate(REMEMBERED - 1);
                self.harmless.push((dropped, lost));
            }
            return Ok(());
        };
        // Whether the victim is in the struct that stops at `first`.
        let stops_victim = |first, left_out: &[usize]| {
            let rest = bench.cells(&self.columns, left_out);
            let real = bench.cell(&self.columns, victim);
            bench.trial(&[first, decoy(victim)], &rest) == bench.trial(&[first, real], &rest)
        };
        for &index in &lost {
            if let Reception::Refused(fault) = self.reception(bench, index)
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
