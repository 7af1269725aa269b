//! Names the field at fault in a struct whose list of fields has aliases in it.

use alloc::vec::Vec;

use serde::Deserialize;

use super::trial::{Cell, Key, STAND_INS, Subject, Trial, entries};
use crate::{Error, Options};

/// Adds the field's name to an error from reading `row` by position, if it lacks one.
#[cold]
pub(crate) fn name_field<'de, T: Deserialize<'de>>(
    row: &'de [u8],
    options: Options,
    error: Error,
) -> Error {
    let column = error.column().filter(|_| error.column_name().is_none());
    match column.and_then(|index| field_at(index, row, options, Trial::of::<T>)) {
        Some(field) => error.in_field(field),
        None => error,
    }
}

fn field_at<'de>(
    index: usize,
    row: &'de [u8],
    options: Options,
    subject: Subject<'de>,
) -> Option<&'static str> {
    let key = Key::Position(index as u64);
    let twice = |entry| subject(&[Cell::new(key, entry); 2], options).repeated_field();
    STAND_INS.into_iter().find_map(twice).or_else(|| {
        // The first that is missing after the good columns, unless this one has a default.
        let cell = |(at, entry)| Cell::new(Key::Position(at), entry);
        let good: Vec<_> = (0..).zip(entries(row, options)).take(index).map(cell).collect();
        let field = subject(&good, options).missing_fields().next()?;
        let [by_name, by_position] =
            [Key::Name(field), key].map(|key| subject(&[Cell::decoy(key)], options).faults);
        (by_name == by_position).then_some(field)
    })
}
