//! The everyday calls for one entry, with default [`Options`].

use alloc::vec::Vec;

#[cfg(feature = "std")]
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Options, Result};

/// Writes `value` as one entry.
///
/// ```
/// assert_eq!(resultset_serde::to_bytes(&(7, "hi", None::<u8>))?, b"\x82\x07\x41hi\xe8");
/// # Ok::<(), resultset_serde::Error>(())
/// ```
#[doc(alias = "to_vec")]
pub fn to_bytes<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    Options::new().to_bytes(value)
}

/// Reads one entry, which must be the whole of `bytes`. Strings and bytes can borrow from it.
///
/// ```
/// let row: (u8, &str, Option<u8>) = resultset_serde::from_bytes(b"\x82\x07\x41hi\xe8")?;
/// assert_eq!(row, (7, "hi", None));
/// # Ok::<(), resultset_serde::Error>(())
/// ```
#[doc(alias = "from_slice")]
pub fn from_bytes<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    Options::new().from_bytes(bytes)
}

/// Appends `value` to `out` as one entry. An error leaves `out` as it was.
pub fn append_to_vec<T: Serialize + ?Sized>(value: &T, out: &mut Vec<u8>) -> Result<()> {
    Options::new().append_to_vec(value, out)
}

/// Reads the first entry of `bytes`, and returns the unread tail with it.
pub fn take_from_bytes<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<(T, &'de [u8])> {
    Options::new().take_from_bytes(bytes)
}

/// Writes `value` to `writer` as one entry. Nothing is written if it cannot be serialized.
#[cfg(feature = "std")]
pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    Options::new().to_writer(writer, value)
}

/// Reads one entry, which must be all that `reader` holds.
///
/// For a relation, use a [`RowReader`](crate::RowReader).
#[cfg(feature = "std")]
pub fn from_reader<R: std::io::Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    Options::new().from_reader(reader)
}
