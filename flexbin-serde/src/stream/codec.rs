//! Messages over an asynchronous stream, for `tokio_util::codec`.

use core::fmt;
use core::marker::PhantomData;
use std::io;

use bytes::{Buf, BufMut, BytesMut};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio_util::codec::{Decoder, Encoder};

use crate::wire::{Reader, Slot, code, long_len};
use crate::{Error, ErrorKind, Options, Result, message};

/// A peer may be anyone, so there is a budget unless the options name their own.
const DEFAULT_MEMORY: usize = 64 << 20;

/// A `tokio_util` codec that decodes messages as `T`, and encodes any value.
///
/// Only a message's type can tell where it ends, and a type cannot pause halfway. So each message
/// travels as the bytes of another, whose length comes first. A peer without tokio can send and
/// receive those as `bytes::Bytes`, with [`to_writer`](crate::to_writer) and
/// [`MessageReader`](crate::MessageReader).
///
/// [`Options::max_memory`] is 64 MiB unless it is set. An error is an `io::Error` with the
/// [`Error`] inside.
///
/// ```
/// use tokio_util::codec::{Decoder, Encoder};
///
/// let mut codec = flexbin_serde::Codec::<(u8, String)>::new();
/// let mut wire = bytes::BytesMut::new();
/// codec.encode((7, "hi"), &mut wire)?;
/// assert_eq!(codec.decode(&mut wire)?, Some((7, "hi".into())));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Codec<T> {
    options: Options,
    /// The offset of the next frame in the whole input.
    offset: u64,
    item: PhantomData<fn() -> T>,
}

impl<T> Codec<T> {
    /// A codec of the compact form.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// A codec with `options`.
    pub fn with_options(options: Options) -> Self {
        let options = options.max_memory(options.max_memory.unwrap_or(DEFAULT_MEMORY));
        Codec { options, offset: 0, item: PhantomData }
    }

    /// The lengths of the header of the frame that `input` starts with, and of its message.
    fn header(&self, input: &[u8]) -> Result<(usize, usize)> {
        let mut reader = Reader::new(input, self.offset, 0);
        let code = reader.unwrapped(code::TOP).map_err(|error| error.behind_header(0))?;
        let len = reader
            .len(code, code::BYTES, "a frame of bytes")
            .map_err(|error| error.behind_header(2))?;
        if len > self.options.max_size {
            return Err(self.options.too_large().at(self.offset));
        }
        Ok((input.len() - reader.rest().len(), len))
    }
}

impl<T: DeserializeOwned> Decoder for Codec<T> {
    type Item = T;
    type Error = io::Error;

    fn decode(&mut self, input: &mut BytesMut) -> io::Result<Option<T>> {
        let (header, len) = match self.header(input) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEnd => return Ok(None),
            header => header?,
        };
        let Some((&end, message)) = input[header..].get(..=len).and_then(<[u8]>::split_last) else {
            return Ok(None);
        };
        let start = self.offset + header as u64;
        let value =
            match end {
                code::END => {
                    self.options.read(&mut Reader::limited(message, start, &self.options), true)
                }
                _ => Err(Error::new(ErrorKind::Malformed, "expected an end marker")
                    .at(start + len as u64)),
            };
        input.advance(header + len + 1);
        self.offset = start + len as u64 + 1;
        Ok(Some(value?))
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> io::Result<Option<T>> {
        match self.decode(input)? {
            None if !input.is_empty() => {
                let error =
                    Error::new(ErrorKind::UnexpectedEnd, "the input ends inside the message");
                Err(error.at(self.offset + input.len() as u64).into())
            }
            value => Ok(value),
        }
    }
}

impl<T, V: Serialize> Encoder<V> for Codec<T> {
    type Error = io::Error;

    fn encode(&mut self, value: V, out: &mut BytesMut) -> io::Result<()> {
        message::with_scratch(|message| {
            self.options.append_to_vec(&value, message)?;
            let len = long_len(message.len())?;
            out.reserve(message.len() + 7);
            out.put_slice(&Slot::TOP.header(code::BYTES).0);
            out.put_slice(&len);
            out.put_slice(message);
            out.put_u8(code::END);
            Ok(())
        })
    }
}

impl<T> Default for Codec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Clone for Codec<T> {
    fn clone(&self) -> Self {
        Codec { ..*self }
    }
}

impl<T> fmt::Debug for Codec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Codec").field("offset", &self.offset).finish_non_exhaustive()
    }
}
