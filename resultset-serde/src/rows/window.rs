//! The part of a stream that is buffered, which grows to hold one row and no further.

use alloc::vec::Vec;
use core::fmt;

use serde::Deserialize;

use super::relation::Relation;
use crate::wire::header::Type;
use crate::wire::{Scan, Scanner};
use crate::{Error, Result};

const INITIAL_SIZE: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Window {
    buffer: Vec<u8>,
    /// The unread bytes are `buffer[start..end]`.
    start: usize,
    end: usize,
    /// How far the next row is known to go, so that no byte is scanned twice.
    scanner: Scanner,
}

impl Window {
    #[inline]
    pub(super) fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Whether more input is needed to read the next row, or to find it damaged or absent.
    pub(super) fn wants_more(&mut self, relation: &mut Relation) -> Result<bool> {
        let unread = &self.buffer[self.start..self.end];
        if !relation.is_open() || Type::peek(unread) != Some(Type::Row) {
            return Ok(relation.is_open() && unread.is_empty());
        }
        let options = &relation.options;
        // Cut to the limit, so that the outcome does not depend on how the input arrives.
        let allowed = &unread[..unread.len().min(options.max_size)];
        match self.scanner.scan(allowed, options.max_depth, options) {
            Scan::Complete(_) | Scan::Broken => Ok(false),
            Scan::Incomplete(len) if len <= options.max_size => Ok(true),
            Scan::Incomplete(_) => {
                let error = Error::too_large("row", options.max_size);
                Err(relation.break_off(self.scanner.locate(error, relation.offset)))
            }
        }
    }

    /// Room for more input, after `wants_more` has asked for it. It is never empty.
    pub(super) fn spare(&mut self, max_size: usize) -> &mut [u8] {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end == self.buffer.len() {
            let size = self.end.saturating_mul(2).min(max_size).max(INITIAL_SIZE);
            self.buffer.reserve_exact(size - self.end);
            self.buffer.resize(size, 0);
        }
        &mut self.buffer[self.end..]
    }

    /// Takes in the first `len` bytes of the spare room.
    pub(super) fn filled(&mut self, len: usize) {
        self.end += len;
    }

    #[inline]
    pub(super) fn read<'de, T: Deserialize<'de>>(
        &'de mut self,
        relation: &mut Relation,
    ) -> Result<Option<T>> {
        let offset = relation.offset;
        let outcome = relation.read(&self.buffer[self.start..self.end]);
        self.start += (relation.offset - offset) as usize;
        outcome
    }

    /// Checks that only end marks are unread, and drops them.
    pub(super) fn check_end(&mut self, relation: &mut Relation) -> Result<()> {
        let offset = relation.offset;
        let outcome = relation.check_end(self.unread());
        self.start += (relation.offset - offset) as usize;
        outcome
    }
}

impl fmt::Debug for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Window").field("unread", &self.unread().len()).finish_non_exhaustive()
    }
}
