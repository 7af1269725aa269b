//! Finds the blocks in a stream, and the next block after a damaged one.

use std::io::{self, Read};
use std::ops::Range;

use memchr::memmem::Finder;

use super::header::{COUNT_AT, DATA_MARK, Header, MARK_LEN, agrees_with_mark};
use super::packing::{PackedBlock, block_len};
use crate::error::Place;
use crate::{Error, Options, Result};

const READ_LEN: usize = 32 << 10;

/// Splits a stream into blocks. It keeps each block buffered until it is known to be whole, so it
/// can go back to a block that starts inside a cut one without seeking.
pub(crate) struct Scanner<R> {
    input: R,
    buffer: Vec<u8>,
    /// The part of `buffer` that has been read but not consumed.
    unread: Range<usize>,
    /// The place of the first unconsumed byte.
    place: Place,
    /// The last block was damaged, and the start of the next is still to be found.
    lost: bool,
    /// The input has failed for good, and counts as ended.
    failed: bool,
    /// That failure, held back until the blocks that arrived before it are delivered.
    failure: Option<io::Error>,
    /// Finds the six letters that the two marks share.
    finder: Finder<'static>,
}

impl<R> Scanner<R> {
    pub(crate) fn new(input: R) -> Self {
        Self {
            input,
            buffer: Vec::new(),
            unread: 0..0,
            place: Place::default(),
            lost: false,
            failed: false,
            failure: None,
            finder: Finder::new(&DATA_MARK[..6]),
        }
    }

    fn buffered(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    fn consume(&mut self, len: usize) {
        self.unread.start += len;
        self.place.offset += len as u64;
    }
}

impl<R: Read> Scanner<R> {
    pub(crate) fn next_block(&mut self, limits: &Options) -> Result<Option<PackedBlock>> {
        let found = self.frame(limits);
        let ran_dry = match &found {
            Ok(block) => block.is_none(),
            Err(error) => error.cut_at() == Some(self.unread.len() as u64),
        };
        if ran_dry && let Some(failure) = self.failure.take() {
            let error = Error::io(failure).in_block(self.place);
            self.consume(self.unread.len());
            return Err(error);
        }
        found.map_err(|error| {
            let error = error.in_block(self.place);
            // After a passing I/O error nothing is consumed, so the same block is tried again.
            if error.io_error().is_none() {
                self.consume(1);
                self.place.number += 1;
                self.lost = true;
            }
            error
        })
    }

    fn frame(&mut self, limits: &Options) -> Result<Option<PackedBlock>> {
        if self.lost {
            self.skip_to_mark()?;
        }
        if self.fill(MARK_LEN)? == 0 {
            return Ok(None);
        }
        let header_len = self.fill(Header::len_at(self.buffered()))?;
        let sized = Header::parse(&self.buffered()[..header_len])
            .and_then(|header| Ok((block_len(&header, limits)?, header)));
        let (len, header) = match sized {
            Ok(sized) => sized,
            Err(error) => return Err(self.blame_cut(error, header_len)?),
        };
        if let Some(cut) = self.find_cut(&header, len)? {
            return Err(Error::cut(cut));
        }
        let bytes = self.buffered()[..len].to_vec();
        let block = PackedBlock { place: self.place, header, bytes, limits: *limits };
        self.consume(len);
        self.place.number += 1;
        Ok(Some(block))
    }

    /// A header with the next block inside it is cut, whichever of its fields showed the damage.
    fn blame_cut(&mut self, error: Error, header_len: usize) -> Result<Error> {
        Ok(match self.find_mark(1..header_len)? {
            Some(at) if agrees_with_mark(&self.buffered()[..at]) => Error::cut(at),
            _ => error,
        })
    }

    /// Buffers a block that declares `len` bytes, or returns the length at which it breaks off.
    fn find_cut(&mut self, header: &Header, len: usize) -> Result<Option<usize>> {
        let inner_mark = match header {
            // Compressed digits do not spell a mark, though the names before them might.
            Header::Data(_) => self.find_mark(COUNT_AT..len)?,
            // An extension may hold anything, even blocks, so here a mark alone proves nothing.
            Header::Custom(_) => match self.find_mark(1..len)? {
                Some(_) if self.is_boundary(len)? => None,
                found => found,
            },
        };
        let available = self.buffered().len();
        Ok(inner_mark.or((available < len).then_some(available)))
    }

    /// Whether the input ends at `at`, or goes on there with a block.
    fn is_boundary(&mut self, at: usize) -> Result<bool> {
        let available = self.fill(at.saturating_add(MARK_LEN))?;
        Ok(available >= at && agrees_with_mark(&self.buffered()[at..]))
    }

    /// The first mark that starts in `range`. If there is none, all of `range` that the input has
    /// is buffered. It reads beyond `range` only to settle a mark that may straddle its end.
    fn find_mark(&mut self, range: Range<usize>) -> Result<Option<usize>> {
        let mut from = range.start;
        while from < range.end {
            if self.fill(from + 1)? <= from {
                break;
            }
            let end = range.end.min(self.buffered().len());
            match self.possible_mark(from..end) {
                Some(at) if self.is_mark(at)? => return Ok(Some(at)),
                Some(at) => from = at + 1,
                None => from = end,
            }
        }
        Ok(None)
    }

    fn skip_to_mark(&mut self) -> Result<()> {
        while self.fill(1)? > 0 {
            let available = self.buffered().len();
            let found = self.possible_mark(0..available);
            self.consume(found.unwrap_or(available));
            if found.is_some() {
                if self.is_mark(0)? {
                    self.lost = false;
                    break;
                }
                self.consume(1);
            }
        }
        Ok(())
    }

    /// The first place in a buffered `range` where a mark may start, for all that `range` shows.
    fn possible_mark(&self, range: Range<usize>) -> Option<usize> {
        let bytes = &self.buffered()[range.clone()];
        let mut tail = bytes.len().saturating_sub(self.finder.needle().len())..bytes.len();
        let at =
            self.finder.find(bytes).or_else(|| tail.find(|&at| agrees_with_mark(&bytes[at..])));
        at.map(|at| range.start + at)
    }

    fn is_mark(&mut self, at: usize) -> Result<bool> {
        let end = at + MARK_LEN;
        Ok(self.fill(end)? == end && agrees_with_mark(&self.buffered()[at..]))
    }

    /// Buffers `len` bytes, and returns how many of them the input has. The buffer grows with the
    /// bytes that arrive, not with `len`.
    fn fill(&mut self, len: usize) -> Result<usize> {
        while self.unread.len() < len && !self.failed {
            // Moving no more than was consumed keeps the total work linear.
            if self.unread.start >= self.unread.len() {
                self.buffer.copy_within(self.unread.clone(), 0);
                self.unread = 0..self.unread.len();
            }
            if self.buffer.len() < self.unread.end + READ_LEN {
                self.buffer.resize(self.unread.end + READ_LEN, 0);
            }
            match self.input.read(&mut self.buffer[self.unread.end..]) {
                Ok(0) => break,
                Ok(read) => self.unread.end += read,
                Err(error) => match error.kind() {
                    io::ErrorKind::Interrupted => {}
                    io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => {
                        return Err(Error::io(error));
                    }
                    _ => (self.failed, self.failure) = (true, Some(error)),
                },
            }
        }
        Ok(self.unread.len().min(len))
    }
}
