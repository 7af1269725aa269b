//! Reads JSON and CSV as people save them.

pub(crate) mod cell;
mod csv;
pub(crate) mod fields;
pub(crate) mod json;
mod layout;
mod notation;
pub(crate) mod number;
mod records;
mod source;
pub(crate) mod time;

pub(crate) use notation::{Moment, Notation, Unit};
pub(crate) use records::{Records, SAMPLE_RECORDS, SAMPLE_SIZE};
pub(crate) use source::Text;
