//! The iterator over rows, across year files.

use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::path::PathBuf;

use serde::de::DeserializeOwned;

use crate::Options;
use crate::error::Result;
use crate::mapping::decode::Decoder;
use crate::wire::calendar::Span;
use crate::wire::file::{Claim, OpenFile};
use crate::wire::scan::{Records, Scan, find_tail, indexes_in};

/// The most bytes that a vector is grown by on a guess.
const MAX_GUESS: usize = 64 << 20;

/// A year file that is yet to be opened.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) claim: Option<Claim>,
}

/// Rows in the order of their times, read as they are needed.
///
/// A damaged slot, block or file, or a row that does not fit `T`, gives one error in its place.
/// Iteration can go on past it to everything that is still readable.
///
/// # Speed
///
/// Prefer [`into_vec`](Self::into_vec) to `collect`, which takes several times as long. `for_each`,
/// `fold` and `sum` are quicker than a `for` loop.
///
/// The quickest `T` is a short struct of numbers that have their columns' types, or that are `f64`
/// and `i64` over narrower columns. Text, `bool`, `Option` and other conversions are slower. So is
/// a struct with an `alias`, or with a field that has no column.
pub struct Rows<T> {
    reader: Reader,
    row: PhantomData<fn() -> T>,
}

/// The part of [`Rows`] that does not depend on the type of row.
struct Reader {
    buffer: Vec<u8>,
    /// The records in `buffer` that are still to be returned.
    records: Records,
    /// Where in `buffer` the record of `records.offset` is.
    origin: usize,
    decoder: Decoder,
    current: Option<(OpenFile, Scan)>,
    sources: VecDeque<Source>,
    options: Options,
    span: Span,
    /// The slot at which the next file starts, if not at the start of `span`.
    start: Option<i64>,
    /// Rows to pass over, and then the most to put in `records`.
    skip: usize,
    limit: usize,
    /// Whether to look on for damage once `limit` is used up: it could hide later rows.
    to_the_end: bool,
}

impl<T: DeserializeOwned> Rows<T> {
    /// The first `limit` rows in `span`.
    pub(crate) fn first(sources: Vec<Source>, options: &Options, span: Span, limit: usize) -> Self {
        let reader = Reader {
            buffer: Vec::new(),
            records: Records::default(),
            origin: 0,
            decoder: Decoder::default(),
            current: None,
            sources: sources.into(),
            options: options.clone(),
            span,
            start: None,
            skip: 0,
            limit,
            to_the_end: false,
        };
        Self { reader, row: PhantomData }
    }

    /// The last `limit` rows in `span`.
    pub(crate) fn last(sources: Vec<Source>, options: &Options, span: Span, limit: usize) -> Self {
        let mut rows = Self::first(sources, options, span, limit);
        rows.reader.seek_tail();
        rows
    }

    /// All the remaining rows, or the first error. This is quicker than `collect`, which cannot
    /// size its vector when the items are `Result`s.
    pub fn into_vec(self) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        self.append_to_vec(&mut rows)?;
        if rows.len() < rows.capacity() / 2 {
            rows.shrink_to_fit();
        }
        Ok(rows)
    }

    /// Adds all the remaining rows to `rows`, which an error leaves as it was.
    pub fn append_to_vec(mut self, rows: &mut Vec<T>) -> Result<()> {
        let len = rows.len();
        self.reader.drain_into(rows).inspect_err(|_| rows.truncate(len))
    }
}

impl<T: DeserializeOwned> Iterator for Rows<T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        let reader = &mut self.reader;
        if reader.records.bytes.is_empty() {
            match reader.refill() {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
        let bytes = &reader.buffer[reader.records.bytes.start..];
        if let Some(direct) = reader.decoder.direct()
            && let Some(row) = direct.read(bytes)
        {
            reader.records.bytes.start += reader.decoder.record_len();
            return Some(Ok(row));
        }
        Some(reader.next_record())
    }

    /// Keeps its place in registers through each run of records, which `next` cannot.
    fn fold<B, F: FnMut(B, Result<T>) -> B>(mut self, mut folded: B, mut step: F) -> B {
        while let Some(row) = self.next() {
            folded = step(folded, row);
            let Reader { buffer, records, decoder, .. } = &mut self.reader;
            if let Some(direct) = decoder.direct() {
                let (unread, len) = (&mut records.bytes, decoder.record_len());
                let (bytes, count) = (&buffer[unread.start..], unread.len() / len);
                let read;
                (folded, read) = direct.fold(bytes, count, folded, |sum, row| step(sum, Ok(row)));
                unread.start += read * len;
            }
        }
        folded
    }
}

impl<T: DeserializeOwned> FusedIterator for Rows<T> {}

impl<T> fmt::Debug for Rows<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.reader.current.as_ref().map(|(file, _)| &file.disk.path);
        f.debug_struct("Rows").field("reading", &path).finish_non_exhaustive()
    }
}

impl Reader {
    fn drain_into<T: DeserializeOwned>(&mut self, rows: &mut Vec<T>) -> Result<()> {
        while !self.records.bytes.is_empty() || self.refill()? {
            let len = self.decoder.record_len();
            let ahead = self.current.as_ref().map_or(0, |(_, scan)| scan.rows_ahead());
            let guess = ahead.min(self.limit).min(MAX_GUESS / size_of::<T>().max(1));
            let in_buffer = self.records.bytes.len() / len;
            if rows.capacity() - rows.len() < in_buffer {
                rows.reserve(in_buffer + guess);
            }
            while !self.records.bytes.is_empty() {
                rows.push(self.next_record()?);
                if let Some(direct) = self.decoder.direct() {
                    let unread = &mut self.records.bytes;
                    let bytes = &self.buffer[unread.start..];
                    unread.start += len * direct.read_many(bytes, unread.len() / len, rows);
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn next_record<T: DeserializeOwned>(&mut self) -> Result<T> {
        let start = self.records.bytes.start;
        self.records.bytes.start += self.decoder.record_len();
        let row = self.decoder.read(&self.buffer[start..self.records.bytes.start]);
        row.map_err(|error| match &self.current {
            Some((file, _)) if file.header.is_variable() => {
                file.fault_in(self.records.index, error, self.records.offset)
            }
            Some((file, _)) => {
                let field = error.column_name().and_then(|name| file.shape.find(name));
                let at = field.map_or(0, |field| file.shape.fields[field].place.at());
                let offset = self.records.offset + (start - self.origin + at) as u64;
                file.fault_in(file.calendar.index_at(offset), error, offset)
            }
            None => error,
        })
    }

    /// Puts at least one record in `records`, unless there are no more.
    fn refill(&mut self) -> Result<bool> {
        while self.limit > 0 || self.to_the_end {
            let Some((file, scan)) = &mut self.current else {
                let Some(source) = self.sources.pop_front() else { break };
                self.open(&source)?;
                continue;
            };
            let Some(mut records) = scan.next(file, &mut self.buffer)? else {
                self.current = None;
                continue;
            };
            let len = file.shape.len;
            let found = records.bytes.len() / len;
            let skipped = found.min(std::mem::take(&mut self.skip));
            let kept = (found - skipped).min(self.limit);
            self.limit -= kept;
            self.origin = records.bytes.start;
            records.bytes = self.origin + skipped * len..self.origin + (skipped + kept) * len;
            self.records = records;
            if kept > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn open(&mut self, source: &Source) -> Result<()> {
        let start = self.start.take();
        let file = OpenFile::open(&source.path, source.claim, &self.options)?;
        let indexes = indexes_in(&file, self.span);
        let scan = Scan::new(&file, start.unwrap_or(indexes.start)..indexes.end, self.span)?;
        self.decoder = Decoder::new(file.shape.clone());
        // A cut file is an error, and what is left of it can still be read afterwards.
        let checked = if indexes.is_empty() { Ok(()) } else { file.check_len() };
        self.current = Some((file, scan));
        checked
    }

    /// Drops all that comes before the last `limit` rows.
    fn seek_tail(&mut self) {
        let mut missing = self.limit;
        self.to_the_end = true;
        for position in (0..self.sources.len()).rev() {
            let Source { path, claim } = &self.sources[position];
            let file = OpenFile::open(path, *claim, &self.options);
            // A file that fails here stays among the sources, and gives its error in its turn.
            let Ok(tail) = file.and_then(|file| find_tail(&file, self.span, missing)) else {
                continue;
            };
            missing -= tail.rows;
            if missing == 0 {
                self.sources.drain(..position);
                (self.start, self.skip) = (Some(tail.index), tail.skip);
                break;
            }
        }
    }
}
