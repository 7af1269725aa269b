// The first definition of a link holds, so rustdoc takes this one and not the README's.
//! [manual]: manual
//!
#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod de;
mod error;
mod functions;
mod guesses;
mod names;
mod options;
mod rows;
mod ser;
mod swallowed;
mod types;
mod value;
mod wire;
pub mod with;

#[cfg(all(doc, not(doctest)))]
#[doc = "[limits]: crate::manual::limits#result-sets"]
#[doc = ""]
#[doc = include_str!("../docs/resultset.md")]
pub mod manual {
    #[doc = include_str!("../docs/limits.md")]
    pub mod limits {}
}

pub use num_bigint::BigInt;

pub use de::Deserializer;
pub use error::{Error, ErrorKind, Result};
pub use functions::{append_to_vec, from_bytes, take_from_bytes, to_bytes};
#[cfg(feature = "std")]
pub use functions::{from_reader, to_writer};
pub use options::{LobSize, Options};
#[cfg(feature = "std")]
pub use rows::IoSource;
pub use rows::{RowDecoder, RowReader, RowWriter, Rows, Sink, SliceSource};
pub use ser::Serializer;
pub use types::{
    Bits, BlobRef, ClobRef, Date, Decimal, Interval, TimeOfDay, TimeOfDayWithOffset, TimePoint,
    TimePointWithOffset,
};
pub use value::Value;
pub use wire::{Entry, EntryReader};
