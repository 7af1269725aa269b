//! Settings, and every way to write and read with them.

use alloc::vec::Vec;
use core::borrow::BorrowMut;

#[cfg(any(feature = "std", feature = "bytes"))]
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::framing::{DESCRIBED, Framing};
use crate::message::{self, Form};
use crate::wire::Reader;
use crate::{Error, ErrorKind, Result};

/// The form of messages, and the limits on reading them.
///
/// Each function at the crate's root is the method of the same name with default options.
///
/// ```
/// use flexbin_serde::Options;
///
/// let options = Options::new().described(true).max_depth(512);
/// let bytes = options.to_bytes(&[1, 2, 3])?;
/// assert_eq!(options.from_bytes::<Vec<u8>>(&bytes)?, [1, 2, 3]);
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    named: bool,
    described: bool,
    pub(crate) max_depth: usize,
    pub(crate) max_size: usize,
    pub(crate) max_memory: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// Calls a method of the [`Framing`] that the options choose.
macro_rules! in_form {
    ($options:ident.$method:ident $arguments:tt) => {
        match $options.described {
            true => DESCRIBED.$method $arguments,
            false => Framing::<false> { named: $options.named }.$method $arguments,
        }
    };
}

impl Options {
    /// The compact form, 128 levels of nesting, and 256 MiB for a message from a reader.
    pub const fn new() -> Self {
        Options {
            named: false,
            described: false,
            max_depth: 128,
            max_size: 256 << 20,
            max_memory: None,
        }
    }

    /// Chooses the described form, as [`to_bytes_described`](crate::to_bytes_described) writes it.
    /// It outranks [`named`](Self::named), and reads that form too.
    pub const fn described(self, described: bool) -> Self {
        Options { described, ..self }
    }

    #[inline(always)]
    pub(crate) fn form(&self) -> Form {
        Form::of(self.described, self.named)
    }

    /// Chooses the named form, as [`to_bytes_named`](crate::to_bytes_named) writes it.
    pub const fn named(self, named: bool) -> Self {
        Options { named, ..self }
    }

    /// Sets how many levels of structs, sequences, maps and variants are read or skipped.
    /// Each level takes stack, so a far higher limit needs a larger stack.
    pub const fn max_depth(self, levels: usize) -> Self {
        Options { max_depth: levels, ..self }
    }

    /// Sets the size in bytes of the largest message that is taken from an `io::Read`.
    pub const fn max_size(self, bytes: usize) -> Self {
        Options { max_size: bytes, ..self }
    }

    /// Sets how many bytes the value of one message may allocate. There is no limit by default,
    /// except in the `Codec`.
    ///
    /// A small message can stand for a large value: an empty struct is two bytes, whatever its
    /// size in Rust. This counts the elements of sequences and maps, text, bytes and boxes. It
    /// does not see a collection's spare capacity, or what a default value allocates.
    pub const fn max_memory(self, bytes: usize) -> Self {
        Options { max_memory: Some(bytes), ..self }
    }

    /// See [`to_bytes`](crate::to_bytes).
    #[inline]
    pub fn to_bytes<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        in_form!(self.to_bytes(value))
    }

    /// See [`append_to_vec`](crate::append_to_vec).
    #[inline]
    pub fn append_to_vec<T: Serialize + ?Sized>(&self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        in_form!(self.append(value, out))
    }

    /// See [`to_slice`](crate::to_slice).
    pub fn to_slice<'a, T: Serialize + ?Sized>(
        &self,
        value: &T,
        buffer: &'a mut [u8],
    ) -> Result<&'a mut [u8]> {
        message::with_scratch(|scratch| {
            self.append_to_vec(value, scratch)?;
            let (len, room) = (scratch.len(), buffer.len());
            let target = buffer
                .get_mut(..len)
                .ok_or_else(|| no_room(ErrorKind::BufferTooSmall, len, room))?;
            target.copy_from_slice(scratch);
            Ok(target)
        })
    }

    /// See [`encoded_len`](crate::encoded_len).
    pub fn encoded_len<T: Serialize + ?Sized>(&self, value: &T) -> Result<usize> {
        message::with_scratch(|scratch| self.append_to_vec(value, scratch).map(|()| scratch.len()))
    }

    /// See [`from_bytes`](crate::from_bytes).
    #[inline]
    pub fn from_bytes<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<T> {
        self.read(Reader::limited(bytes, 0, self), true)
    }

    /// See [`take_from_bytes`](crate::take_from_bytes).
    #[inline]
    pub fn take_from_bytes<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
    ) -> Result<(T, &'de [u8])> {
        in_form!(self.take(bytes, self))
    }

    #[inline(always)]
    pub(crate) fn read<'de, T: Deserialize<'de>>(
        &self,
        reader: impl BorrowMut<Reader<'de>>,
        whole: bool,
    ) -> Result<T> {
        in_form!(self.read(reader, whole))
    }

    /// See [`to_writer`](crate::to_writer).
    #[cfg(feature = "std")]
    pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(
        &self,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        writer.write_all(&self.to_bytes(value)?).map_err(Error::io)
    }

    /// See [`from_reader`](crate::from_reader).
    #[cfg(feature = "std")]
    pub fn from_reader<R: std::io::Read, T: DeserializeOwned>(&self, reader: R) -> Result<T> {
        self.from_bytes(&self.input_of(reader)?)
    }

    #[cfg(feature = "std")]
    pub(crate) fn input_of(&self, reader: impl std::io::Read) -> Result<Vec<u8>> {
        use std::io::Read;

        let mut bytes = Vec::new();
        let one_too_many = (self.max_size as u64).saturating_add(1);
        let outcome = reader.take(one_too_many).read_to_end(&mut bytes);
        outcome.map_err(|error| Error::io(error).at(bytes.len() as u64))?;
        if bytes.len() > self.max_size {
            return Err(self.too_large().at(0));
        }
        Ok(bytes)
    }

    #[cfg(feature = "std")]
    pub(crate) fn too_large(&self) -> Error {
        let limit = self.max_size;
        let message = format_args!("the message is larger than `Options::max_size`, {limit} bytes");
        Error::new(ErrorKind::LimitExceeded, message)
    }

    /// See [`to_buf`](crate::to_buf).
    #[cfg(feature = "bytes")]
    pub fn to_buf<B: bytes::BufMut, T: Serialize + ?Sized>(
        &self,
        mut buf: B,
        value: &T,
    ) -> Result<()> {
        message::with_scratch(|scratch| {
            self.append_to_vec(value, scratch)?;
            if scratch.len() > buf.remaining_mut() {
                return Err(no_room(ErrorKind::Io, scratch.len(), buf.remaining_mut()));
            }
            buf.put_slice(scratch);
            Ok(())
        })
    }

    /// See [`from_buf`](crate::from_buf).
    #[cfg(feature = "bytes")]
    pub fn from_buf<B: bytes::Buf, T: DeserializeOwned>(&self, mut buf: B) -> Result<T> {
        let len = buf.remaining();
        if buf.chunk().len() < len {
            return self.from_bytes(&buf.copy_to_bytes(len));
        }
        let value = self.from_bytes(buf.chunk());
        buf.advance(len);
        value
    }
}

#[cold]
fn no_room(kind: ErrorKind, len: usize, room: usize) -> Error {
    Error::new(kind, format_args!("the message takes {len} bytes, and the buffer has {room}"))
}
