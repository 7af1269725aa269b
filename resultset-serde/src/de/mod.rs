//! Entries to Rust values.

mod access;
mod buffered;
mod convert;
mod cursor;
mod mapping;
mod marked;
mod named;

use serde::Deserialize;

pub use cursor::Deserializer;
pub(crate) use named::Columns;

use crate::{Options, Result};

/// Reads one entry, which must be the whole of `input`. Strings and bytes can borrow from it.
///
/// ```
/// let row: (u8, &str, Option<u8>) = resultset_serde::from_bytes(b"\x82\x07\x41hi\xe8")?;
/// assert_eq!(row, (7, "hi", None));
/// # Ok::<(), resultset_serde::Error>(())
/// ```
pub fn from_bytes<'de, T: Deserialize<'de>>(input: &'de [u8]) -> Result<T> {
    from_bytes_with(input, Options::new())
}

/// Reads one entry, which must be the whole of `input`, with other than the default options.
pub fn from_bytes_with<'de, T: Deserialize<'de>>(input: &'de [u8], options: Options) -> Result<T> {
    let mut deserializer = Deserializer::with_options(input, options);
    let value = deserializer.one_entry(|entry| T::deserialize(entry))?;
    deserializer.end().map(|()| value)
}

/// Reads the first entry of `input`, and returns it with the bytes after it.
pub fn take_from_bytes<'de, T: Deserialize<'de>>(input: &'de [u8]) -> Result<(T, &'de [u8])> {
    let mut deserializer = Deserializer::new(input);
    let value = deserializer.one_entry(|entry| T::deserialize(entry))?;
    deserializer.check_intact().map(|()| (value, deserializer.remainder()))
}

/// Reads one entry, which must be all that `reader` holds.
///
/// For a relation, use a [`RowReader`](crate::RowReader).
#[cfg(feature = "std")]
pub fn from_reader<R: std::io::Read, T: serde::de::DeserializeOwned>(reader: R) -> Result<T> {
    from_reader_with(reader, Options::new())
}

/// Reads one entry, which must be all that `reader` holds, with other than the default options.
#[cfg(feature = "std")]
pub fn from_reader_with<R, T>(reader: R, options: Options) -> Result<T>
where
    R: std::io::Read,
    T: serde::de::DeserializeOwned,
{
    use std::io::Read;

    use crate::Error;

    let mut input = alloc::vec::Vec::new();
    let outcome = reader.take((options.max_size as u64).saturating_add(1)).read_to_end(&mut input);
    outcome.map_err(|source| Error::io(source).at(input.len() as u64))?;
    if input.len() > options.max_size {
        return Err(Error::too_large(options.max_size).at(0));
    }
    from_bytes_with(&input, options)
}
