//! The everyday calls, with default [`Options`].

use alloc::vec::Vec;

#[cfg(any(feature = "std", feature = "bytes"))]
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::framing::{COMPACT, DESCRIBED, NAMED};
use crate::{Options, Result};

/// Writes `value` as a message in the compact form, where fields go by id.
///
/// # Errors
/// The value's `Serialize` impl fails, or a field's mode cannot carry its value.
#[inline]
#[doc(alias = "to_vec")]
pub fn to_bytes<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    COMPACT.to_bytes(value)
}

/// Reads the one compact message that fills `bytes`. ASCII text and bytes can be borrowed.
///
/// # Errors
/// The message is cut, malformed, nested too deeply or followed by more bytes, or it does not
/// match `T`.
#[inline]
#[doc(alias = "from_slice")]
pub fn from_bytes<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    COMPACT.read_all(bytes)
}

/// Writes `value` as a message in the described form, where fields and variants go by name, and
/// each name is stored once. Use it for existing serde code and for other people's types.
///
/// # Errors
/// The value's `Serialize` impl fails.
#[inline]
pub fn to_bytes_described<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    DESCRIBED.to_bytes(value)
}

/// Reads the one message that [`to_bytes_described`] or [`to_bytes_named`] wrote into `bytes`.
///
/// # Errors
/// As for [`from_bytes`].
#[inline]
pub fn from_bytes_described<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    DESCRIBED.read_all(bytes)
}

/// Writes `value` as a message in the named form, which repeats each name wherever it is used.
/// [`to_bytes_described`] carries the same values in fewer bytes.
///
/// # Errors
/// The value's `Serialize` impl fails.
#[inline]
pub fn to_bytes_named<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    NAMED.to_bytes(value)
}

/// Reads the one message that [`to_bytes_named`] wrote into `bytes`.
///
/// # Errors
/// As for [`from_bytes`].
#[inline]
pub fn from_bytes_named<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    NAMED.read_all(bytes)
}

/// Appends a message to `out`, allocating nothing if `out` has room.
///
/// # Errors
/// As for [`to_bytes`]. `out` is then as it was.
#[inline]
pub fn append_to_vec<T: Serialize + ?Sized>(value: &T, out: &mut Vec<u8>) -> Result<()> {
    COMPACT.append(value, out)
}

/// Writes a message to the start of `buffer`, and returns that part of it.
///
/// The message is put together elsewhere and then copied. With `std`, each thread keeps up to
/// 1 MiB of room for that, so repeated calls do not allocate.
///
/// # Errors
/// As for [`to_bytes`]; or [`BufferTooSmall`](crate::ErrorKind::BufferTooSmall). `buffer` is then
/// as it was.
pub fn to_slice<'a, T: Serialize + ?Sized>(
    value: &T,
    buffer: &'a mut [u8],
) -> Result<&'a mut [u8]> {
    Options::new().to_slice(value, buffer)
}

/// The length of the message that [`to_bytes`] would give. It costs as much as writing it.
///
/// # Errors
/// As for [`to_bytes`].
pub fn encoded_len<T: Serialize + ?Sized>(value: &T) -> Result<usize> {
    Options::new().encoded_len(value)
}

/// Reads the message at the start of `bytes`, and returns the unread tail with it.
///
/// # Errors
/// As for [`from_bytes`]. The kind [`UnexpectedEnd`](crate::ErrorKind::UnexpectedEnd) tells
/// framing code to wait for more input.
#[inline]
pub fn take_from_bytes<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<(T, &'de [u8])> {
    COMPACT.take(bytes, &Options::new())
}

/// Writes a message to `writer`, whole, once it has been encoded. It does not flush.
///
/// # Errors
/// As for [`to_bytes`], in which case nothing is written; or `writer` fails.
#[cfg(feature = "std")]
pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(mut writer: W, value: &T) -> Result<()> {
    writer.write_all(&to_bytes(value)?).map_err(crate::Error::io)
}

/// Reads `reader` to its end, as one message. For several messages, or a socket that stays
/// open, use [`MessageReader`](crate::MessageReader).
///
/// # Errors
/// As for [`from_bytes`]; or `reader` fails, or gives more than [`Options::max_size`].
#[cfg(feature = "std")]
pub fn from_reader<R: std::io::Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    from_bytes(&Options::new().input_of(reader)?)
}

/// Appends a message to `buf`.
///
/// # Errors
/// As for [`to_bytes`]; or `buf` lacks room. `buf` is then as it was.
#[cfg(feature = "bytes")]
pub fn to_buf<B: bytes::BufMut, T: Serialize + ?Sized>(buf: B, value: &T) -> Result<()> {
    Options::new().to_buf(buf, value)
}

/// Consumes all of `buf`, as one message. It need not be contiguous.
///
/// # Errors
/// As for [`from_bytes`].
#[cfg(feature = "bytes")]
pub fn from_buf<B: bytes::Buf, T: DeserializeOwned>(buf: B) -> Result<T> {
    Options::new().from_buf(buf)
}
