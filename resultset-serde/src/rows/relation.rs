//! What reading a relation involves, wherever its bytes come from.

use serde::Deserialize;

use crate::de::{Columns, SingleColumn, name_field};
use crate::wire::header::{self, Type};
use crate::wire::{Scanner, not_a_value, take_count};
use crate::{Deserializer, Error, ErrorKind, Options, Result};

#[derive(Debug)]
enum State {
    Open,
    Ended,
    /// The next row cannot be found. The error that says why may be still to report.
    Broken {
        kind: ErrorKind,
        unreported: Option<Error>,
    },
}

#[derive(Debug)]
pub(super) struct Relation {
    pub(super) options: Options,
    pub(super) columns: Option<Columns>,
    /// The index and the offset of the next row.
    pub(super) row: u64,
    pub(super) offset: u64,
    single: SingleColumn,
    state: State,
}

impl Relation {
    pub(super) fn new(options: Options) -> Self {
        let single = SingleColumn::default();
        Relation { options, columns: None, row: 0, offset: 0, single, state: State::Open }
    }

    #[inline]
    pub(super) fn is_open(&self) -> bool {
        matches!(self.state, State::Open)
    }

    /// Reads the next row from `input`, which must hold all of it that there is. The offset
    /// then tells how much was used.
    #[inline]
    pub(super) fn read<'de, T: Deserialize<'de>>(&mut self, input: &'de [u8]) -> Result<Option<T>> {
        if !self.is_open() || Type::peek(input) != Some(Type::Row) {
            return self.no_row(input).map(|()| None);
        }
        let mut deserializer = Deserializer::at(input, self.offset, self.options);
        let is_value = self.single.is_known_for::<T>() && self.has_one_column(input);
        let outcome = deserializer.one_entry(|row| match &mut self.columns {
            _ if is_value => SingleColumn::read(row),
            None => T::deserialize(row),
            Some(columns) => columns.read(row),
        });
        match outcome {
            Ok(value) if deserializer.is_intact() => {
                self.row += 1;
                self.offset = deserializer.offset();
                Ok(Some(value))
            }
            outcome => self.settle(input, deserializer, outcome.err(), is_value),
        }
    }

    fn has_one_column(&self, mut input: &[u8]) -> bool {
        take_count(&mut input, header::ROW) == Some(1)
            && self.columns.as_ref().is_none_or(|columns| columns.names.len() == 1)
    }

    /// Deals with a row that has given an error, or is damaged.
    #[cold]
    fn settle<'de, T: Deserialize<'de>>(
        &mut self,
        input: &'de [u8],
        mut deserializer: Deserializer<'de>,
        error: Option<Error>,
        was_read_as_value: bool,
    ) -> Result<Option<T>> {
        let mut outcome = match error {
            Some(error) if !was_read_as_value && self.has_one_column(input) => {
                self.single.read_instead(input, &mut deserializer, error).map(Some)
            }
            Some(error) => Err(error),
            None => Ok(None),
        };
        if self.columns.is_none() && !was_read_as_value {
            outcome = outcome.map_err(|error| name_field::<T>(input, self.options, error));
        }
        if !deserializer.is_intact() {
            return Err(self.break_inside(input, outcome.err()));
        }
        let outcome = outcome.map_err(|error| self.in_row(error));
        self.row += 1;
        self.offset = deserializer.offset();
        outcome
    }

    #[cold]
    fn no_row(&mut self, input: &[u8]) -> Result<()> {
        match (&mut self.state, input.first()) {
            (State::Ended, _) => {}
            (State::Broken { unreported, .. }, _) => return unreported.take().map_or(Ok(()), Err),
            (State::Open, None) => self.state = State::Ended,
            (State::Open, Some(&header::END_OF_CONTENTS)) => {
                self.state = State::Ended;
                self.offset += 1;
            }
            (State::Open, Some(&first)) => {
                return Err(self.break_off(match Type::of(first) {
                    Type::Reserved => not_a_value(first),
                    kind => Error::expected(ErrorKind::Malformed, "a row", kind.name()),
                }));
            }
        }
        Ok(())
    }

    /// Gives up on a row that has no end. If `first` lies before the damage, both are reported.
    #[cold]
    pub(super) fn break_inside(&mut self, input: &[u8], first: Option<Error>) -> Error {
        let mut scanner = Scanner::default();
        scanner.scan(input, self.options.max_depth, &self.options);
        let damage = self.break_off(scanner.explain(input, self.offset, &self.options));
        let Some(first) = first else { return damage };
        if first.offset() != damage.offset() {
            self.state = State::Broken { kind: damage.kind(), unreported: Some(damage) };
        }
        self.in_row(first)
    }

    /// Ends the relation with `error`.
    #[cold]
    pub(super) fn break_off(&mut self, error: Error) -> Error {
        self.state = State::Broken { kind: error.kind(), unreported: None };
        self.in_row(error)
    }

    #[cold]
    pub(super) fn in_row(&self, error: Error) -> Error {
        let names = self.columns.as_ref().map(|columns| &*columns.names);
        error.at(self.offset).in_row(self.row, names)
    }

    /// Checks that `input`, which follows what has been read, holds only end marks.
    pub(super) fn check_end(&mut self, input: &[u8]) -> Result<()> {
        if let State::Broken { kind, .. } = self.state {
            self.no_row(input)?;
            return Err(self.in_row(Error::new(kind, "the relation broke off at an earlier error")));
        }
        let marks = input.iter().take_while(|&&byte| byte == header::END_OF_CONTENTS).count();
        self.offset += marks as u64;
        if marks < input.len() {
            return Err(Error::trailing("last row read", self.offset));
        }
        Ok(())
    }
}
