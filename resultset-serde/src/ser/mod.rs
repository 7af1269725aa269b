//! Rust values to entries.

mod compound;
mod named;
mod serializer;

use alloc::vec::Vec;

use serde::Serialize;

pub(crate) use named::{Layout, NamedRow};
pub use serializer::Serializer;

use crate::{Options, Result};

/// Writes `value` as one entry.
///
/// ```
/// assert_eq!(resultset_serde::to_bytes(&(7, "hi", None::<u8>))?, b"\x82\x07\x41hi\xe8");
/// # Ok::<(), resultset_serde::Error>(())
/// ```
pub fn to_bytes<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    to_bytes_with(value, Options::new())
}

/// Writes `value` as one entry, with other than the default options.
pub fn to_bytes_with<T: Serialize + ?Sized>(value: &T, options: Options) -> Result<Vec<u8>> {
    let mut out = Vec::with_capacity(128);
    value.serialize(&mut Serializer::with_options(&mut out, options))?;
    Ok(out)
}

/// Appends `value` to `out` as one entry. An error leaves `out` as it was.
pub fn append_to_vec<T: Serialize + ?Sized>(value: &T, out: &mut Vec<u8>) -> Result<()> {
    let start = out.len();
    value.serialize(&mut Serializer::new(out)).inspect_err(|_| out.truncate(start))
}

/// Writes `value` to `writer` as one entry. Nothing is written if it cannot be serialized.
#[cfg(feature = "std")]
pub fn to_writer<W, T>(mut writer: W, value: &T) -> Result<()>
where
    W: std::io::Write,
    T: Serialize + ?Sized,
{
    writer.write_all(&to_bytes(value)?).map_err(crate::Error::io)
}
