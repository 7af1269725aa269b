//! Messages from an `io::Read`.
//!
//! Only the type being read can tell where a message ends, since fixed fields have no header.
//! So the parser pulls input as it runs out. Earlier input must stay put meanwhile, so each pull
//! makes a new chunk, and the chunks are joined when the parse is over.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell, RefCell};
use core::fmt;
use core::marker::PhantomData;
use std::io::{self, Read};

use serde::de::DeserializeOwned;

use crate::wire::{Feed, Reader};
use crate::{Error, Options, Result};

const READ_SIZE: usize = 32 << 10;
/// A parse starts over when it has used up its chunks. Their number grows with the message, so
/// time and memory stay linear even if the input comes a byte at a time.
const MIN_CHUNKS: usize = 64;
const BYTES_PER_CHUNK: usize = 32;

/// An iterator over the back-to-back messages of a file, a pipe or a socket.
///
/// It does its own buffering, holds one message at a time, and never waits for input beyond the
/// end of a message. It ends with `None` between two messages, and with an
/// [`UnexpectedEnd`](crate::ErrorKind::UnexpectedEnd) error inside one. After an I/O error of the kind
/// `WouldBlock` or `TimedOut` the next call tries the same message again; nothing follows any
/// other error.
///
/// ```
/// let mut file = Vec::new();
/// flexbin_serde::to_writer(&mut file, &1)?;
/// flexbin_serde::to_writer(&mut file, &2)?;
/// let numbers = flexbin_serde::MessageReader::<_, u32>::new(file.as_slice());
/// assert_eq!(numbers.collect::<Result<Vec<_>, _>>()?, [1, 2]);
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
pub struct MessageReader<R, T> {
    source: Source<R>,
    options: Options,
    buffer: Vec<u8>,
    /// Where the next message starts in `buffer`, and in the whole input.
    start: usize,
    offset: u64,
    chunks: Vec<OnceCell<Chunk>>,
    failed: bool,
    item: PhantomData<fn() -> T>,
}

struct Source<R> {
    reader: R,
    scratch: Box<[u8]>,
}

impl<R: Read> Source<R> {
    /// Appends what one read gives, and says whether that was anything.
    fn pull(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        loop {
            match self.reader.read(&mut self.scratch) {
                Ok(len) => {
                    out.extend_from_slice(&self.scratch[..len]);
                    return Ok(len > 0);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::io(error)),
            }
        }
    }
}

struct Chunk {
    bytes: Vec<u8>,
    /// The bytes before this are a copy of the unread end of the chunk before.
    fresh: usize,
}

impl<R: Read, T> MessageReader<R, T> {
    /// Reads from `reader` with default options.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, Options::new())
    }

    /// Reads from `reader` with `options`.
    pub fn with_options(reader: R, options: Options) -> Self {
        MessageReader {
            source: Source { reader, scratch: vec![0; READ_SIZE].into() },
            options,
            buffer: Vec::new(),
            start: 0,
            offset: 0,
            chunks: core::iter::repeat_with(OnceCell::new).take(MIN_CHUNKS).collect(),
            failed: false,
            item: PhantomData,
        }
    }

    /// The offset of the next message.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Returns the reader, and the bytes taken from it after the last message that was delivered.
    pub fn into_parts(mut self) -> (R, Vec<u8>) {
        (self.source.reader, self.buffer.split_off(self.start))
    }

    fn discard_delivered(&mut self) {
        self.buffer.drain(..self.start);
        self.start = 0;
    }
}

impl<R: Read, T: DeserializeOwned> MessageReader<R, T> {
    fn next_message(&mut self) -> Result<Option<T>> {
        if self.start == self.buffer.len() {
            self.discard_delivered();
            if !self.source.pull(&mut self.buffer).map_err(|error| error.at(self.offset))? {
                return Ok(None);
            }
        }
        loop {
            if let Some(value) = self.attempt()? {
                return Ok(Some(value));
            }
            let wanted = self.buffer.len() / BYTES_PER_CHUNK;
            self.chunks.resize_with(wanted.max(self.chunks.len()), OnceCell::new);
        }
    }

    /// Parses one message, or gives `None` if it has to start over.
    fn attempt(&mut self) -> Result<Option<T>> {
        let feed = Chunks {
            source: RefCell::new(&mut self.source),
            chunks: &self.chunks,
            used: Cell::new(0),
            start_over: Cell::new(false),
            failure: Cell::new(None),
            message_start: self.offset,
            options: self.options,
        };
        let input = &self.buffer[self.start..];
        let mut reader = Reader::limited(input, self.offset, &self.options).fed_by(&feed);
        let result = self.options.read::<T>(&mut reader, false);
        let len = reader.offset() - self.offset;
        drop(reader);
        let (used, start_over, failure) =
            (feed.used.get(), feed.start_over.get(), feed.failure.take());

        if used > 0 {
            self.discard_delivered();
        }
        for chunk in self.chunks[..used].iter_mut().filter_map(OnceCell::take) {
            self.buffer.extend_from_slice(&chunk.bytes[chunk.fresh..]);
        }
        if let Some(error) = failure {
            return Err(error);
        }
        if start_over {
            return Ok(None);
        }
        let value = result?;
        if len > self.options.max_size as u64 {
            return Err(self.options.too_large().at(self.offset));
        }
        self.start += len as usize;
        self.offset += len;
        Ok(Some(value))
    }
}

impl<R: Read, T: DeserializeOwned> Iterator for MessageReader<R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if self.failed {
            return None;
        }
        let result = self.next_message();
        self.failed = result.as_ref().is_err_and(|error| !error.is_passing());
        result.transpose()
    }
}

impl<R, T> fmt::Debug for MessageReader<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MessageReader").field("offset", &self.offset).finish_non_exhaustive()
    }
}

/// The feed of one attempt. It keeps its own record of why it stopped, because the errors that
/// it returns pass through other people's code.
struct Chunks<'a, R> {
    source: RefCell<&'a mut Source<R>>,
    chunks: &'a [OnceCell<Chunk>],
    used: Cell<usize>,
    start_over: Cell<bool>,
    failure: Cell<Option<Error>>,
    message_start: u64,
    options: Options,
}

impl<R: Read> Feed for Chunks<'_, R> {
    fn refill(&self, rest: &[u8], offset: u64, needed: usize) -> Option<&[u8]> {
        let size = (offset - self.message_start).saturating_add(needed as u64);
        if size > self.options.max_size as u64 {
            self.failure.set(Some(self.options.too_large().at(self.message_start)));
            return None;
        }
        let Some(cell) = self.chunks.get(self.used.get()) else {
            self.start_over();
            return None;
        };
        self.used.set(self.used.get() + 1);
        let mut bytes = rest.to_vec();
        let mut pulled = Ok(true);
        while bytes.len() < needed && matches!(pulled, Ok(true)) {
            pulled = self.source.borrow_mut().pull(&mut bytes);
        }
        let chunk = cell.get_or_init(|| Chunk { bytes, fresh: rest.len() });
        if let Err(error) = pulled {
            self.failure.set(Some(error.at(offset + chunk.bytes.len() as u64)));
            return None;
        }
        Some(&chunk.bytes)
    }

    fn start_over(&self) {
        self.start_over.set(true);
    }
}
