//! Turns the part of a file that lies in a time range into runs of records.

use std::ops::{Bound, Range, RangeBounds};

use super::block::{Blocks, Pointer, Pointers, ticks_in};
use super::calendar::{Nanos, SECOND, Span};
use super::file::OpenFile;
use super::header::KEY_LEN;
use super::slots::Slots;
use super::ticks::check_nanos;
use super::{array, put};
use crate::error::ErrorKind::Malformed;
use crate::error::Result;

/// Records in the caller's buffer, in the order of their times.
#[derive(Debug, Default)]
pub(crate) struct Records {
    pub(crate) bytes: Range<usize>,
    /// The position in the file of the first slot, or of the block.
    pub(crate) offset: u64,
    pub(crate) index: i64,
}

#[derive(Debug)]
pub(crate) enum Scan {
    Fixed(Slots),
    Variable { pointers: Pointers, blocks: Blocks, span: Span },
}

impl Scan {
    /// Covers the rows of the slots `indexes` that lie in `span`.
    pub(crate) fn new(file: &OpenFile, indexes: Range<i64>, span: Span) -> Result<Self> {
        let slots = Slots::new(file, indexes)?;
        if !file.header.is_variable() {
            return Ok(Self::Fixed(slots));
        }
        let span = tick_span(file, span);
        Ok(Self::Variable { pointers: Pointers::new(slots), blocks: Blocks::default(), span })
    }

    /// The next records, which may be none. `buffer` must come back unchanged.
    pub(crate) fn next(
        &mut self,
        file: &OpenFile,
        buffer: &mut Vec<u8>,
    ) -> Result<Option<Records>> {
        match self {
            Self::Fixed(slots) => Ok(slots.next(file, buffer)?.map(|run| Records {
                bytes: run.bytes,
                offset: file.calendar.offset_of(run.first_index),
                index: run.first_index,
            })),
            Self::Variable { pointers, blocks, span } => {
                let Some(mut pointer) = pointers.next(file)? else { return Ok(None) };
                let rows = blocks.read_settled(file, &mut pointer)?;
                expand(file, pointer, rows, *span, buffer)?;
                let Pointer { offset, index, .. } = pointer;
                Ok(Some(Records { bytes: 0..buffer.len(), offset, index }))
            }
        }
    }

    /// A guess at how many rows follow the last records.
    pub(crate) fn rows_ahead(&self) -> usize {
        match self {
            Self::Fixed(slots) => slots.before_hole(),
            Self::Variable { .. } => 0,
        }
    }
}

/// The slots that can hold a row in `span`.
pub(crate) fn indexes_in(file: &OpenFile, span: Span) -> Range<i64> {
    let calendar = &file.calendar;
    let first_after = |time| calendar.nearest_index(time) + 1;
    let start = match span.0 {
        Bound::Unbounded => i64::MIN,
        Bound::Included(time) | Bound::Excluded(time) if file.header.is_variable() => {
            calendar.nearest_index(time)
        }
        Bound::Included(time) => first_after(time - 1),
        Bound::Excluded(time) => first_after(time),
    };
    let end = match span.1 {
        Bound::Unbounded => i64::MAX,
        Bound::Included(time) => first_after(time),
        Bound::Excluded(time) => first_after(time - 1),
    };
    start.max(calendar.indexes.start)..end.min(calendar.indexes.end)
}

/// The times with which the ticks in `span` come back. A tick is at a bound if it was written
/// with that time, or comes back with it.
pub(crate) fn tick_span(file: &OpenFile, span: Span) -> Span {
    let before = |time: Nanos| time.min(as_stored(file, time));
    let after = |time: Nanos| time.max(as_stored(file, time));
    (
        match span.0 {
            Bound::Included(_) => span.0.map(before),
            _ => span.0.map(after),
        },
        match span.1 {
            Bound::Included(_) => span.1.map(after),
            _ => span.1.map(before),
        },
    )
}

/// The time at which a tick written at `time` comes back.
fn as_stored(file: &OpenFile, time: Nanos) -> Nanos {
    let index = file.calendar.nearest_index(time);
    if !file.calendar.indexes.contains(&index) || file.shape.has_nanos_column() {
        return time;
    }
    let clock = file.calendar.clock(index);
    clock.ticks_of(time).map_or(time, |ticks| clock.time_of(ticks))
}

/// Replaces `records` with those `rows` of a block that lie in `span`.
pub(crate) fn expand(
    file: &OpenFile,
    pointer: Pointer,
    rows: &[u8],
    span: Span,
    records: &mut Vec<u8>,
) -> Result<()> {
    let clock = file.calendar.clock(pointer.index);
    let start = file.calendar.time_of(pointer.index);
    let start_nanos = Nanos::from(start) * SECOND;
    let nanos_at = file.shape.nanos_at.unwrap_or_default();
    records.clear();
    let mut push = |row: &[u8], within: i64| {
        if span.contains(&(start_nanos + Nanos::from(within))) {
            let record_at = records.len();
            records.extend_from_slice(&(start + within / SECOND as i64).to_le_bytes());
            records.extend_from_slice(row);
            put(records, record_at + nanos_at, &((within % SECOND as i64) as i32).to_le_bytes());
        }
    };
    let rows = rows.chunks_exact(file.shape.tick_len());
    let has_nanos_column = file.shape.has_nanos_column();
    if !has_nanos_column && rows.clone().is_sorted_by_key(|row| clock.steps(ticks_in(row))) {
        rows.for_each(|row| push(row, clock.nanos_within(ticks_in(row))));
        return Ok(());
    }
    // Version 1 does not sort, and outside UTC the ticks can wrap within an interval.
    let mut timed: Vec<_> = rows.map(|row| (row, clock.nanos_within(ticks_in(row)))).collect();
    for (row, within) in timed.iter_mut().filter(|_| has_nanos_column) {
        let nanos = i32::from_le_bytes(array(row, nanos_at - KEY_LEN));
        check_nanos(nanos)
            .map_err(|e| file.fault_in(pointer.index, e.of_kind(Malformed), pointer.offset))?;
        // The column is exact, so the ticks have only to choose the second.
        let seconds = ((*within - i64::from(nanos)) as f64 / 1e9).round() as i64;
        let seconds = seconds.clamp(0, clock.last_nanos() / SECOND as i64);
        *within = seconds * SECOND as i64 + i64::from(nanos);
    }
    timed.sort_by_key(|&(_, within)| within);
    timed.into_iter().for_each(|(row, within)| push(row, within));
    Ok(())
}

/// Counts the rows in `span` that can be read from the slots `indexes`, until there are more
/// than `enough`.
pub(crate) fn count_rows(
    file: &OpenFile,
    indexes: Range<i64>,
    span: Span,
    enough: usize,
) -> Result<usize> {
    let (mut scan, mut buffer, mut rows) = (Scan::new(file, indexes, span)?, Vec::new(), 0);
    while rows <= enough
        && let Some(found) = scan.next(file, &mut buffer).transpose()
    {
        rows += found.map_or(0, |records| records.bytes.len() / file.shape.len);
    }
    Ok(rows)
}

/// Where the last rows of a file begin.
#[derive(Debug)]
pub(crate) struct Tail {
    pub(crate) index: i64,
    /// The rows of that slot that come before them.
    pub(crate) skip: usize,
    /// How many there are: fewer than wanted if the file has no more.
    pub(crate) rows: usize,
}

/// Finds the last `wanted` rows in `span`.
///
/// Holes can only be sought forwards. So this counts forwards through windows that step back
/// from the end, doubling until one holds too many rows and halving from then on.
pub(crate) fn find_tail(file: &OpenFile, span: Span, wanted: usize) -> Result<Tail> {
    let indexes = indexes_in(file, span);
    let mut tail = Tail { index: indexes.end, skip: 0, rows: 0 };
    let (mut floor, mut width, mut is_narrowing) = (indexes.start, 1, false);
    while tail.rows < wanted && tail.index > floor {
        let (start, missing) = ((tail.index - width).max(floor), wanted - tail.rows);
        // The read that follows reports any damage among the rows it returns.
        let rows = count_rows(file, start..tail.index, span, missing)?;
        if rows < missing || start + 1 == tail.index {
            let taken = rows.min(missing);
            tail = Tail { index: start, skip: rows - taken, rows: tail.rows + taken };
        } else {
            (floor, is_narrowing) = (start, true);
        }
        width = if is_narrowing { ((tail.index - floor) / 2).max(1) } else { width * 2 };
    }
    Ok(tail)
}
