//! The deserializer's place in the input, and how it keeps that place through an error.

use serde::de::Expected;

use crate::error::Clue;
use crate::wire::header::{self, Counted};
use crate::wire::{Scan, Scanner, not_a_value, take_count, take_entry};
use crate::{Entry, Error, ErrorKind, Options, Result};

/// `Option` and newtypes take no bytes, so a type that recurses through them alone would never
/// reach the depth limit. No other type puts this many around one entry.
const MAX_LAYERS: usize = 255;

/// Reads entries from a slice.
///
/// An error steps over the entry at fault, so a `deserialize_with` function that falls back on
/// a default leaves the entries after it readable.
#[derive(Debug)]
pub struct Deserializer<'de> {
    pub(super) rest: &'de [u8],
    /// The offset just past the input.
    end_offset: u64,
    depth_left: usize,
    pub(super) options: Options,
    /// The unread length when an `Option` or a newtype was last unwrapped, and how many were.
    layers: (usize, usize),
    /// Why an entry could not be stepped over. The input after it is given up.
    breakage: Option<Error>,
}

impl<'de> Deserializer<'de> {
    /// A deserializer at the start of `input`.
    #[inline]
    pub fn new(input: &'de [u8]) -> Self {
        Self::with_options(input, Options::new())
    }

    /// A deserializer at the start of `input`, with other than the default options.
    #[inline]
    pub fn with_options(input: &'de [u8], options: Options) -> Self {
        Self::at(input, 0, options)
    }

    /// A deserializer for the part of a stream that starts at `offset`.
    #[inline]
    pub(crate) fn at(input: &'de [u8], offset: u64, options: Options) -> Self {
        let end_offset = offset + input.len() as u64;
        let depth_left = options.max_depth;
        Deserializer {
            rest: input,
            end_offset,
            depth_left,
            options,
            layers: (0, 0),
            breakage: None,
        }
    }

    /// The offset of the next entry.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.end_offset - self.rest.len() as u64
    }

    /// The bytes not yet read.
    #[inline]
    pub fn rest(&self) -> &'de [u8] {
        self.rest
    }

    /// Checks that the whole input has been read.
    pub fn end(&mut self) -> Result<()> {
        self.check_intact()?;
        if self.rest.is_empty() { Ok(()) } else { Err(Error::trailing("entry", self.offset())) }
    }

    /// Reports damage whose error a `Deserialize` implementation may have swallowed.
    #[inline]
    pub(crate) fn check_intact(&mut self) -> Result<()> {
        self.breakage.take().map_or(Ok(()), Err)
    }

    #[inline]
    pub(crate) fn is_intact(&self) -> bool {
        self.breakage.is_none()
    }

    /// Runs `read` on the next entry. An error gets the entry's offset and steps over it.
    #[inline(always)]
    pub(super) fn located<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let unread = self.rest.len();
        read(self).map_err(|error| self.recover(unread, error))
    }

    /// As `located`, for code from outside, which may not touch the entry at all.
    #[inline(always)]
    pub(crate) fn one_entry<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let unread = self.rest.len();
        match read(self) {
            Ok(value) if self.rest.len() != unread => Ok(value),
            Ok(value) => self.located(Self::skip).map(|()| value),
            Err(error) => Err(self.recover(unread, error)),
        }
    }

    #[cold]
    fn recover(&mut self, unread: usize, error: Error) -> Error {
        if self.rest.len() == unread {
            self.abandon(1);
        }
        error.at(self.end_offset - unread as u64)
    }

    /// Steps over `count` entries that an error has left unread.
    #[cold]
    pub(super) fn abandon(&mut self, count: usize) {
        if let Err(error) = (0..count).try_for_each(|_| self.skip()) {
            self.breakage.get_or_insert(error);
            self.rest = &[];
        }
    }

    pub(super) fn skip(&mut self) -> Result<()> {
        let mut scanner = Scanner::default();
        let Scan::Complete(len) = scanner.scan(self.rest, self.depth_left, &self.options) else {
            return Err(scanner.explain(self.rest, self.offset(), &self.options));
        };
        self.rest = &self.rest[len..];
        Ok(())
    }

    /// The next entry and the input after its own bytes, without moving.
    pub(super) fn peek(&self) -> Result<(Entry<'de>, &'de [u8])> {
        let mut rest = self.rest;
        match take_entry(&mut rest, &self.options)? {
            Entry::EndOfContents => Err(not_a_value(header::END_OF_CONTENTS)),
            entry => Ok((entry, rest)),
        }
    }

    pub(super) fn take_entry(&mut self) -> Result<Entry<'de>> {
        let (entry, rest) = self.peek()?;
        self.rest = rest;
        Ok(entry)
    }

    /// The error for a next entry that is damaged, or else not what was `expected`.
    #[cold]
    pub(super) fn mismatch(&self, expected: &dyn Expected) -> Error {
        match self.peek() {
            Ok((entry, _)) => {
                let clue = if let Entry::Row(_) = entry { Clue::Row } else { Clue::None };
                Error::expected(ErrorKind::TypeMismatch, expected, entry).with_clue(clue)
            }
            Err(error) => error,
        }
    }

    /// Counts an `Option` or a newtype around the next entry.
    #[inline(always)]
    pub(super) fn unwrap_layer(&mut self) -> Result<()> {
        let (unread, count) = self.layers;
        self.layers = (self.rest.len(), if unread == self.rest.len() { count + 1 } else { 1 });
        if self.layers.1 > MAX_LAYERS {
            return Err(Error::new(ErrorKind::Unsupported, "the type wraps itself without end"));
        }
        Ok(())
    }

    /// Goes to another place in the same input, to read it afresh.
    pub(super) fn rewind(&mut self, rest: &'de [u8]) {
        (self.rest, self.layers) = (rest, (0, 0));
    }

    /// Goes down into the next entry if it is of this kind, and returns its length.
    #[inline(always)]
    pub(super) fn enter(&mut self, kind: Counted) -> Result<Option<usize>> {
        let mut rest = self.rest;
        let Some(len) = take_count(&mut rest, kind) else { return Ok(None) };
        if self.depth_left == 0 {
            return Err(Error::too_deep(self.options.max_depth));
        }
        self.depth_left -= 1;
        self.rest = rest;
        Ok(Some(len))
    }

    #[inline(always)]
    pub(super) fn leave(&mut self) {
        self.depth_left += 1;
    }
}
