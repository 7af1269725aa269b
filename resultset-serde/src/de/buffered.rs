//! Makes up for serde's buffer, which `flatten` and tagged enums read a named row through.
//!
//! The buffer takes a column before its field is known. It then refuses to make a `bool` or a
//! `String` of an int, and its errors do not say which column they are about. Reading the row
//! again, with some columns in disguise, answers both.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::type_name;

use serde::Deserialize;
use serde::de::{DeserializeSeed, IntoDeserializer};

use super::{Columns, Deserializer};
use crate::Result;
use crate::error::{Error, Refusal};
use crate::wire::{header, take_count, take_int};

/// How to present a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Disguise {
    IntAsBool,
    IntAsText,
    /// As a character that next to no field accepts, and that the error will quote.
    Decoy(char),
}

impl Disguise {
    pub(super) fn present<'de, T: DeserializeSeed<'de>>(
        self,
        column: &mut Deserializer<'de>,
        seed: T,
    ) -> Result<T::Value> {
        if let Disguise::Decoy(decoy) = self {
            return column.skip().and_then(|()| seed.deserialize(decoy.into_deserializer()));
        }
        match (self, take_int(&mut column.rest)) {
            (_, None) => seed.deserialize(column),
            (Disguise::IntAsText, Some(int)) => {
                seed.deserialize(int.to_string().into_deserializer())
            }
            (_, Some(int @ (0 | 1))) => seed.deserialize((int == 1).into_deserializer()),
            (_, Some(int)) => Err(Error::out_of_range("a boolean", format_args!("int {int}"))),
        }
    }
}

/// The disguises that a type has been found to need. Later rows use them at once.
#[derive(Debug, Default)]
pub(super) struct Disguises {
    /// One for each column, or none at all.
    by_column: Vec<Option<Disguise>>,
    type_name: &'static str,
}

impl Disguises {
    /// Forgets the disguises unless they are for `T`.
    #[inline]
    pub(super) fn keep_for<T>(&mut self) {
        if !self.by_column.is_empty() && self.type_name != type_name::<T>() {
            self.by_column.clear();
        }
    }

    #[inline]
    pub(super) fn of(&self, column: usize) -> Option<Disguise> {
        *self.by_column.get(column)?
    }
}

impl Columns {
    /// Reads `row`, which has failed with `first_error`, with the disguises that it needs.
    #[cold]
    pub(super) fn read_again<'de, T: Deserialize<'de>>(
        &mut self,
        row: &'de [u8],
        deserializer: &mut Deserializer<'de>,
        first_error: Error,
    ) -> Result<T> {
        if self.disguises.by_column.is_empty() && first_error.buffered_refusal().is_none() {
            return Err(first_error);
        }
        // Earlier rows may have been other variants of an enum, with other needs.
        let by_column = alloc::vec![None; self.names.len()];
        self.disguises = Disguises { by_column, type_name: type_name::<T>() };
        loop {
            let mut attempt = |columns: &mut Columns| {
                deserializer.rewind(row);
                columns.attempt::<T>(deserializer)
            };
            let error = match attempt(self) {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            let Some(refusal) = error.buffered_refusal() else { return Err(error) };
            let culprit = self.culprit(&error, |columns| attempt(columns).err());
            let Some(index) = culprit else { return Err(error) };
            let disguise = &mut self.disguises.by_column[index];
            *disguise = match (*disguise, refusal) {
                (None, Refusal::IntForBool) => Some(Disguise::IntAsBool),
                (None, Refusal::IntForText) => Some(Disguise::IntAsText),
                _ => {
                    return Err(error
                        .at(column_offset(row, index, deserializer))
                        .in_column(index, None));
                }
            };
        }
    }

    /// The column that `error` is about. A decoy changes the outcome in that column and in
    /// those that leave the buffer before it, so it is the last of these to leave.
    fn culprit(
        &mut self,
        error: &Error,
        mut attempt: impl FnMut(&mut Columns) -> Option<Error>,
    ) -> Option<usize> {
        let count = self.names.len();
        // The message with decoys in these columns, or `None` if one is not buffered at all.
        let mut outcome = |decoys: &[(usize, char)]| {
            let kept = self.disguises.by_column.clone();
            for &(index, decoy) in decoys {
                self.disguises.by_column[index] = Some(Disguise::Decoy(decoy));
            }
            let error = attempt(self);
            self.disguises.by_column = kept;
            match error {
                Some(error) if error.column().is_some() => None,
                error => Some(error.map_or_else(String::new, |error| error.message().into())),
            }
        };
        let mut last: Option<(usize, String)> = None;
        for index in 0..count {
            let alone = outcome(&[(index, '!')]).filter(|message| message != error.message());
            let Some(alone) = alone else { continue };
            let leaves_later = last.as_ref().is_none_or(|(other, its_message)| {
                outcome(&[(*other, '!'), (index, '?')]).as_ref() == Some(its_message)
            });
            if leaves_later {
                last = Some((index, alone));
            }
        }
        last.map(|(index, _)| index)
    }
}

/// The offset of a column of `row`. The deserializer stays where it is.
fn column_offset<'de>(
    mut row: &'de [u8],
    index: usize,
    deserializer: &mut Deserializer<'de>,
) -> u64 {
    let after = deserializer.rest;
    take_count(&mut row, header::ROW);
    deserializer.rewind(row);
    deserializer.abandon(index);
    let offset = deserializer.offset();
    deserializer.rewind(after);
    offset
}
