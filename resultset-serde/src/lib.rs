#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod de;
mod error;
mod options;
mod rows;
mod ser;
mod types;
mod value;
mod wire;
#[cfg(any(feature = "bigdecimal", feature = "chrono", feature = "jiff", feature = "rust_decimal"))]
pub mod with;

#[cfg(all(doctest, feature = "chrono", feature = "rust_decimal", feature = "std"))]
#[doc = include_str!("../../docs/resultset.md")]
struct Manual;

pub use num_bigint::BigInt;

pub use de::{Deserializer, from_bytes, from_bytes_with, take_from_bytes};
#[cfg(feature = "std")]
pub use de::{from_reader, from_reader_with};
pub use error::{Error, ErrorKind, Result};
pub use options::{LobSize, Options};
#[cfg(feature = "std")]
pub use rows::IoSource;
pub use rows::{RowDecoder, RowReader, RowWriter, Rows, Sink, SliceSource};
#[cfg(feature = "std")]
pub use ser::to_writer;
pub use ser::{Serializer, append_to_vec, to_bytes, to_bytes_with};
pub use types::{
    Bits, BlobRef, ClobRef, Date, Decimal, Interval, TimeOfDay, TimeOfDayWithOffset, TimePoint,
    TimePointWithOffset,
};
pub use value::Value;
pub use wire::{Entry, EntryReader};
