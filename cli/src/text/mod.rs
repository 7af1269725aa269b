//! Reads JSON and CSV as people save them.

mod bad_rows;
pub(crate) mod cell;
mod csv;
pub(crate) mod fields;
pub(crate) mod json;
mod notation;
pub(crate) mod number;
mod records;
mod source;
pub(crate) mod table;
pub(crate) mod time;
mod time_columns;

pub(crate) use notation::{Moment, Notation, Unit};
pub(crate) use records::{Record, Records, SAMPLE_RECORDS, SAMPLE_SIZE};
pub(crate) use source::Text;
pub(crate) use time_columns::TimeColumns;
