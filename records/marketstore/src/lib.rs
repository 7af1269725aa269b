// The first definition of a link holds, so rustdoc takes this one and not the README's.
//! [manual]: manual
//!
#![doc = include_str!("../README.md")]

mod bucket;
mod catalog;
mod error;
mod key;
mod listing;
mod mapping;
mod options;
mod pending;
mod query;
mod range;
mod ready;
mod removal;
mod row;
mod rows;
mod serde_forms;
mod store;
mod wire;
mod year_file;

#[cfg(all(doc, not(doctest)))]
#[doc = "[limits]: crate::manual::limits#marketstore"]
#[doc = ""]
#[doc = include_str!("../docs/marketstore.md")]
pub mod manual {
    #[doc = include_str!("../docs/limits.md")]
    pub mod limits {}
}

pub use bucket::Bucket;
pub use error::{Error, ErrorKind, Result};
/// The version of jiff whose `Timestamp` and `TimeZone` this crate takes.
pub use jiff;
pub use key::{Key, Timeframe};
pub use listing::Listing;
pub use options::{Layout, Options};
pub use pending::PendingWrites;
pub use query::Unqueryable;
pub use range::TimeRange;
pub use ready::{Ohlc, Ohlcv, Quote, Trade};
pub use row::{Row, Value};
pub use rows::Rows;
pub use store::Store;
pub use wire::header::Header;
pub use wire::schema::{Column, ElementType, RecordType, Schema};
pub use wire::verify::Report;
pub use year_file::YearFile;
