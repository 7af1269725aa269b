//! Finds out which field takes each column, and in what form, by putting decoys in its place.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Bench, Column, Disguise, Plan, Role};
use crate::de::trial::{Cell, Key, STAND_INS, Trial};
use crate::error::{Clue, Fault};
use crate::guesses::Target;
use crate::{Error, ErrorKind, Result, names, swallowed};

/// The name of no field, and the entry of no variant.
const NOBODY: Key<'_> = Key::Name("\0");
const NO_VARIANT: &[u8] = b"\x40\0";

struct Survey<'a, 'de> {
    bench: Bench<'de>,
    columns: Vec<Column>,
    names: &'a [String],
    /// The struct's fields, if it has told them.
    fields: &'static [&'static str],
    /// The columns that a field has, as against a map.
    claimed: Vec<usize>,
    /// The columns that a field has and whose null it refuses, for which no stand-in was found.
    blockers: Vec<usize>,
}

impl Plan {
    /// Adds what this row can show. An error is about the columns, whatever the row holds.
    pub(super) fn survey(mut self, bench: Bench<'_>, names: &[String]) -> Result<Self> {
        let (entries, fields) = (bench.entries.clone(), self.fields);
        let (claimed, blockers) = (Vec::new(), Vec::new());
        let mut survey = Survey { bench, columns: self.columns, names, fields, claimed, blockers };
        survey.run()?;

        let Survey { columns, blockers, .. } = survey;
        let is_tag = |index: &usize| columns[*index].disguise.target == Target::Tag;
        self.tags = (0..names.len()).filter(is_tag).map(|at| (at, entries[at].into())).collect();
        self.blockers.retain(|index| blockers.contains(index));
        self.harmless.clear();
        Ok(Plan { columns, ..self })
    }
}

impl<'de> Survey<'_, 'de> {
    fn run(&mut self) -> Result<()> {
        // Of the columns with one name, the first stands for all.
        let mut firsts = BTreeMap::new();
        let mut repeats = Vec::new();
        for (index, name) in self.names.iter().enumerate() {
            let first = *firsts.entry(name).or_insert(index);
            if first != index {
                self.columns[index].key = None;
                repeats.push((first, index));
            }
        }
        let mut whole = self.whole_row();
        let is_struct = whole.asked_for_identifiers || !self.fields.is_empty();
        // A plain map refuses a number before any column is read, and has nothing to find.
        if is_struct || !whole.took_all || self.with_numbered_key().took_all {
            // A struct is reached only once those before it are content.
            while self.examine_unused(&whole)? && !whole.faults.is_empty() {
                whole = self.whole_row();
            }
            whole = self.whole_row();
        }

        let numbered = self.with_numbered_key();
        let refusal =
            numbered.beyond(&whole).into_iter().find(|fault| fault.kind == ErrorKind::TypeMismatch);
        // A hand-written struct refuses the number too, and at once.
        let has_map = refusal.is_some() && (numbered.took_all || !is_struct);
        let has_fields = is_struct || !self.claimed.is_empty();
        for (first, repeat) in repeats {
            let fills_map = has_map && !self.names[first].is_empty();
            if !has_fields || fills_map || self.claimed.contains(&first) {
                let message = "an earlier column has the same name";
                return Err(Error::new(ErrorKind::TypeMismatch, message).in_column(repeat, None));
            }
            self.columns[first] = Column::unused(None);
        }

        let is_unused = |column: &Column| column.role == Role::Unused;
        let is_all_seen = swallowed::ARE_HEARD || !self.fields.is_empty();
        let uses_none = !has_map && !self.names.is_empty() && self.columns.iter().all(is_unused);
        if is_struct && is_all_seen && uses_none {
            let missing: Vec<_> = whole.missing_fields().collect();
            let fields = if self.fields.is_empty() { &missing } else { self.fields };
            return Err(names::none_match(fields, refusal.and_then(Fault::expected), self.names));
        }
        Ok(())
    }

    fn whole_row(&self) -> Trial {
        self.bench.trial(&[], &self.bench.cells(&self.columns, &[]))
    }

    /// The row after a key that a struct passes over, and that a map refuses.
    fn with_numbered_key(&self) -> Trial {
        let numbered = Cell::decoy(Key::Position(u64::MAX));
        self.bench.trial(&[numbered], &self.bench.cells(&self.columns, &[]))
    }

    /// The row with `first` at its start, in place of the column `index`.
    fn instead(&self, index: usize, first: &[Cell<'_, 'de>]) -> Trial {
        self.bench.trial(first, &self.bench.cells(&self.columns, &[index]))
    }

    /// Returns whether anything was learned.
    fn examine_unused(&mut self, whole: &Trial) -> Result<bool> {
        let mut learned = false;
        for index in 0..self.columns.len() {
            if self.columns[index].key.is_none() {
                continue;
            }
            if self.columns[index].role == Role::Unused {
                self.examine(index, whole)?;
                learned |= self.columns[index].role != Role::Unused;
            }
            learned |= self.stand_in_for_null(index);
        }
        Ok(learned)
    }

    fn examine(&mut self, index: usize, whole: &Trial) -> Result<()> {
        let name = &self.names[index];
        self.classify(index);
        if self.has_field(index, &[name]) {
            self.claimed.push(index);
            return Ok(());
        }
        let mut spellings = names::other_spellings(name, self.fields, whole.missing_fields());
        spellings.retain(|spelling| !self.names.contains(spelling));
        let mut spellings = &spellings.iter().collect::<Vec<_>>()[..];
        if spellings.is_empty() || !self.has_field(index, spellings) {
            return Ok(());
        }
        while spellings.len() > 1 {
            let (left, right) = spellings.split_at(spellings.len() / 2);
            let half = [left, right].into_iter().find(|half| self.has_field(index, half));
            let Some(half) = half else { return Ok(()) };
            spellings = half;
        }
        let key = Some(spellings[0].clone());
        if let Some(other) = self.columns.iter().position(|column| column.key == key) {
            let expected = format!("one column for the field `{}`", spellings[0]);
            let found = format_args!("`{}` and `{name}`", self.names[other]);
            let error = Error::expected(ErrorKind::MissingField, expected, found);
            return Err(error.in_column(index, None));
        }
        let unchanged = self.columns[index].clone();
        self.columns[index].key = key;
        self.classify(index);
        // The field may have its column already, by an alias.
        if self.whole_row().repeated_field() == self.instead(index, &[]).repeated_field() {
            self.claimed.push(index);
        } else {
            self.columns[index] = unchanged;
        }
        Ok(())
    }

    /// Whether a field has one of these names: they are not taken as a name of nobody's is.
    fn has_field(&self, index: usize, names: &[&String]) -> bool {
        let twice = |cell: Cell<'_, 'de>, keys: &[Key<'_>]| {
            let cells: Vec<_> = keys.iter().flat_map(|&key| [Cell { key, ..cell }; 2]).collect();
            self.instead(index, &cells)
        };
        let keys: Vec<_> = names.iter().map(|name| Key::Name(name)).collect();
        let nobody = alloc::vec![NOBODY; keys.len()];
        let differs = |cell| {
            let [named, nameless] = [&keys, &nobody].map(|keys| twice(cell, keys).faults);
            // Not the messages, which may quote the name.
            let gist = |fault: Fault| (fault.kind, fault.clue);
            !named.into_iter().map(gist).eq(nameless.into_iter().map(gist))
        };
        // A map may refuse the decoy just as the field does, but it takes a real value twice.
        let is_refused = self.columns[index].role != Role::Unused;
        differs(Cell::decoy(NOBODY)) || is_refused && differs(self.bench.cell(&self.columns, index))
    }

    /// Learns the role and the form of a column from how a decoy is taken.
    fn classify(&mut self, index: usize) {
        let key = self.bench.cell(&self.columns, index).key;
        let trial = self.instead(index, &[Cell::decoy(key); 2]);
        let caused = trial.beyond(&self.instead(index, &[]));
        let mut target = match caused[..] {
            [Fault { clue: Clue::Map(wording), .. }] => Target::by_wording(wording.as_bytes()),
            // An untagged enum or a field with a fallback, which is left to decide for itself.
            _ => Target::Other,
        };
        let is_returned = trial.returned().is_some_and(|last| caused.last() == Some(&last));
        let mut has_fallback = caused.len() > 1;
        let role = if caused.iter().all(|fault| fault.kind == ErrorKind::UnknownField) {
            Role::Unused
        } else if !trial.took_all {
            target = if target == Target::Tag { target } else { Target::Other };
            Role::Direct
        } else if is_returned {
            Role::Required
        } else if self.is_in_untagged_variant(index, key, &caused) {
            (target, has_fallback) = (Target::Other, true);
            Role::Required
        } else {
            Role::Optional
        };
        let mut variants = &[][..];
        if let Target::Enum | Target::Tag = target {
            for fault in self.instead(index, &[Cell::new(key, NO_VARIANT)]).beyond(&trial) {
                if let Clue::Variants(names) = fault.clue {
                    variants = names;
                }
            }
        }
        self.columns[index].role = role;
        self.columns[index].has_fallback = has_fallback;
        self.columns[index].disguise = Disguise { target, variants };
    }

    /// Whether what drops the errors `caused` is an untagged enum, which may try another variant.
    /// Its variants all stop at a key that is not a name, so they reach a decoy only before it.
    fn is_in_untagged_variant(&self, index: usize, key: Key<'_>, caused: &[&Fault]) -> bool {
        let reaches_decoy = |keys: [Key<'_>; 3]| {
            let trial = self.instead(index, &keys.map(Cell::decoy));
            let gave_up = trial.returned().is_some_and(|fault| fault.kind == ErrorKind::Custom);
            gave_up.then(|| caused.iter().any(|fault| trial.faults.contains(fault)))
        };
        reaches_decoy([Key::Bool, key, key]) == Some(false)
            && reaches_decoy([key, key, Key::Bool]) == Some(true)
    }

    /// Replaces a null that a field refuses, so that what comes after the field is reached.
    /// Returns whether it did.
    fn stand_in_for_null(&mut self, index: usize) -> bool {
        let is_buffered = matches!(self.columns[index].role, Role::Required | Role::Optional);
        if !is_buffered || !self.bench.is_null(index) || self.blockers.contains(&index) {
            return false;
        }
        let cell = self.bench.cell(&self.columns, index);
        let passes = |entry: &&'de [u8]| {
            self.instead(index, &[Cell { entry: Some(entry), ..cell }; 2])
                .repeated_field()
                .is_some()
        };
        match STAND_INS.into_iter().find(passes) {
            Some(entry) => self.bench.entries[index] = entry,
            None => self.blockers.push(index),
        }
        !self.bench.is_null(index)
    }
}
