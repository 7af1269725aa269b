//! Reads the blocks of a stream one after another.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;

use crate::wire::Scanner;
use crate::{Block, ErrorKind, Header, Options, PackedBlock, Result, Selection};

/// An iterator over the blocks of a stream. It buffers its input, and holds one block at a time,
/// or one batch of them when it works in parallel.
///
/// A damaged block is one `Err` item, and the iterator goes on with the block after it. An I/O
/// error ends it, except for `WouldBlock` and `TimedOut`, after which it takes up where it was.
pub struct Reader<R> {
    scanner: Scanner<R>,
    options: Options,
    selection: Option<Selection>,
    /// The rest of the last batch: each block as it was found, and unpacked.
    ahead: VecDeque<Result<(PackedBlock, Result<Block>)>>,
}

impl<R: Read> Reader<R> {
    /// A reader with the default limits.
    pub fn new(input: R) -> Self {
        Self::with_options(input, Options::new())
    }

    /// A reader with the limits of `options`.
    pub fn with_options(input: R, options: Options) -> Self {
        Self { scanner: Scanner::new(input), options, selection: None, ahead: VecDeque::new() }
    }

    /// Passes over the blocks that `selection` leaves out, without decompressing them. A bad
    /// header or a cut block is still an error, since it may have been one of those wanted.
    #[must_use]
    pub fn select(mut self, selection: Selection) -> Self {
        self.ahead
            .retain(|item| item.as_ref().map_or(true, |(b, _)| selection.matches(b.header())));
        Self { selection: Some(selection), ..self }
    }

    /// Iterates over the remaining blocks without decompressing them, to list their headers, copy
    /// them, or unpack only some.
    pub fn packed(&mut self) -> PackedBlocks<'_, R> {
        PackedBlocks { reader: self }
    }

    fn next_selected(&mut self) -> Option<Result<PackedBlock>> {
        loop {
            match (self.scanner.next_block(&self.options).transpose()?, &self.selection) {
                (Ok(block), Some(selection)) if !selection.matches(block.header()) => {}
                (found, _) => return Some(found),
            }
        }
    }

    /// Unpacks the next batch. It ends early once it holds as much as one block may, so that
    /// memory does not grow with the number of threads.
    fn read_batch(&mut self) {
        let mut batch = Vec::new();
        let (mut values, mut bytes) = (0usize, 0usize);
        while let Some(found) = self.next_selected() {
            let input_failed = found.as_ref().is_err_and(|error| error.kind() == ErrorKind::Io);
            if let Ok(block) = &found {
                bytes += block.as_bytes().len();
                if let Header::Data(header) = block.header() {
                    values = values.saturating_add(header.count() as usize);
                }
            }
            batch.push(found);
            let full = values >= self.options.max_values || bytes >= self.options.max_size;
            if input_failed || full || batch.len() >= self.options.batch_len() {
                break;
            }
        }
        let unpacked = self.options.map(&batch, |found| found.as_ref().ok().map(|b| b.unpack()));
        let mut unpacked = unpacked.into_iter().flatten();
        for found in batch {
            let paired = found.map(|block| (block, unpacked.next().expect("one for each block")));
            self.ahead.push_back(paired);
        }
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ahead.is_empty() {
            self.read_batch();
        }
        Some(self.ahead.pop_front()?.and_then(|(_, unpacked)| unpacked))
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("options", &self.options)
            .field("selection", &self.selection)
            .finish_non_exhaustive()
    }
}

/// The iterator that [`Reader::packed`] returns.
#[derive(Debug)]
pub struct PackedBlocks<'a, R> {
    reader: &'a mut Reader<R>,
}

impl<R: Read> Iterator for PackedBlocks<'_, R> {
    type Item = Result<PackedBlock>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.reader.ahead.pop_front() {
            Some(item) => Some(item.map(|(packed, _)| packed)),
            None => self.reader.next_selected(),
        }
    }
}
