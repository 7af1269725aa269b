//! The described form: a table of names ahead of the value, which refers to it by number.
//!
//! The message is the mark of the named form, the table in field 1, and the value in field 255. The
//! table is an array of enumsets, and of strings for names too long for those. Its names count from 0.
//!
//! In a struct, the field with id `n` has name `n - 1`. Ids end before the reserved ones, so a
//! struct that needs later names starts with field 0, the number of the name that id 1 stands for.
//! Field 0 alone is that name as text. A variant is its name alone, or a struct of one field.

mod fields;
mod list;
mod near;
mod places;
mod read;
mod table;
mod write;

pub(crate) use fields::OpenList;
pub(crate) use list::{Name, Names};
pub(crate) use read::{Described, allowance};
pub(crate) use table::Table;

/// The id of the table, in a message.
const TABLE: u8 = 1;
/// The id of the field that gives a struct's first name.
pub(crate) const BASE: u8 = 0;
/// How many names a struct can reach.
const LONGEST_LIST: usize = super::wrappers::FIRST_RESERVED as usize - 1;

/// The number of the name that id 1 stands for, in a struct with this list. Where it can be, it is
/// a multiple of 256, so that an id follows from the low byte of its name's number.
#[inline(always)]
fn base_of(list: &core::ops::Range<usize>) -> usize {
    let round = list.start & !0xff;
    if list.end - round > LONGEST_LIST { list.start } else { round }
}
