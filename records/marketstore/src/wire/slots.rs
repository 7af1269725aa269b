//! Walks the filled slots of a file, jumping over holes and checking keys.

use std::ops::Range;

use super::file::OpenFile;
use super::header::KEY_LEN;
use super::{int64, is_zero};
use crate::error::{Result, error};

/// Reads start small, for callers who want a few rows, and grow until calls cost nothing.
const FIRST_READ: usize = 4 << 10;
const LARGEST_READ: usize = 1 << 20;
const CACHE_LINE: usize = 64;
/// A run is about this long at most, so that it is still in the nearest cache when decoded.
const RUN_LEN: usize = 8 << 10;

/// Neighbouring filled slots in the caller's buffer, each with its time in place of its key.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) first_index: i64,
    pub(crate) bytes: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Slots {
    /// The slots that have not been looked at.
    indexes: Range<i64>,
    /// The part of the buffer that holds the first of them.
    buffered: Range<usize>,
    /// The first slot after the stretch of data being read.
    data_end: i64,
    read_len: usize,
    /// Whether an empty slot that is not all zeros is an error.
    strict: bool,
}

impl Slots {
    /// Covers those of `indexes` that the file is long enough to hold.
    pub(crate) fn new(file: &OpenFile, indexes: Range<i64>) -> Result<Self> {
        let indexes = indexes.start..indexes.end.min(file.calendar.index_at(file.disk.len()?));
        let data_end = indexes.start;
        Ok(Self { indexes, buffered: 0..0, data_end, read_len: FIRST_READ, strict: false })
    }

    pub(crate) fn strict(self) -> Self {
        Self { strict: true, ..self }
    }

    /// How many more slots follow before the next hole.
    pub(crate) fn before_hole(&self) -> usize {
        (self.data_end - self.indexes.start).max(0) as usize
    }

    /// The next run. `buffer` must come back unchanged. After an error the walk goes on with
    /// the next slot, or ends if the file cannot be read.
    pub(crate) fn next(&mut self, file: &OpenFile, buffer: &mut Vec<u8>) -> Result<Option<Run>> {
        let slot_len = file.calendar.slot_len;
        loop {
            if self.buffered.is_empty() && !self.read(file, buffer)? {
                return Ok(None);
            }
            let (index, start) = (self.indexes.start, self.buffered.start);
            let slots = &mut buffer[start..self.buffered.end.min(start + slot_len + RUN_LEN)];
            let filled = stamp(file, index, slots);
            if filled > 0 {
                self.advance(filled, slot_len);
                return Ok(Some(Run { first_index: index, bytes: start..self.buffered.start }));
            }
            let is_empty = |slot: &&[u8]| match self.strict {
                true => is_zero(slot),
                false => int64(slot, 0) == 0,
            };
            let empty = slots.chunks_exact(slot_len).take_while(is_empty).count();
            self.advance(empty.max(1), slot_len);
            if empty == 0 {
                let error = match int64(slots, 0) {
                    0 => error!(Malformed, "slot {index} has values but no key"),
                    key if key == index => {
                        error!(Malformed, "slot {index} has no time in this time zone")
                    }
                    key => error!(Malformed, "slot {index} has the key {key}"),
                };
                return Err(file.fault_in(index, error, file.calendar.offset_of(index)));
            }
        }
    }

    fn advance(&mut self, slots: usize, slot_len: usize) {
        self.indexes.start += slots as i64;
        self.buffered.start += slots * slot_len;
    }

    fn read(&mut self, file: &OpenFile, buffer: &mut Vec<u8>) -> Result<bool> {
        let calendar = &file.calendar;
        if self.indexes.start >= self.data_end && !self.indexes.is_empty() {
            let Some(data) = file.disk.data_from(calendar.offset_of(self.indexes.start)) else {
                return Ok(false);
            };
            let end = data.end.min(calendar.offset_of(self.indexes.end));
            self.indexes.start = calendar.index_at(data.start);
            self.data_end = calendar.index_at(end - 1) + 1;
        }
        if self.indexes.is_empty() {
            return Ok(false);
        }
        let count = (self.read_len / calendar.slot_len).min(self.before_hole()).max(1);
        let len = count * calendar.slot_len;
        self.read_len = (self.read_len * 4).min(LARGEST_READ);
        if buffer.len() < len + CACHE_LINE {
            *buffer = vec![0; len + CACHE_LINE];
        }
        // The kernel copies about twice as fast when both sides are aligned alike.
        let offset = calendar.offset_of(self.indexes.start);
        let start = (offset as usize).wrapping_sub(buffer.as_ptr().addr()) % CACHE_LINE;
        file.read_slots(offset, &mut buffer[start..start + len])
            .inspect_err(|_| self.indexes.start = self.indexes.end)?;
        self.buffered = start..start + len;
        Ok(true)
    }
}

/// Swaps keys for times in the leading slots that are rightly filled, and counts those.
fn stamp(file: &OpenFile, first_index: i64, slots: &mut [u8]) -> usize {
    let calendar = &file.calendar;
    // January 1 of a daily file has the key of an empty slot, so only its values show it.
    if first_index == 0 && is_zero(&slots[KEY_LEN..calendar.slot_len]) {
        return 0;
    }
    let len = slots.len().min(calendar.room_from(first_index));
    calendar.swap_heads::<false>(first_index, &mut slots[..len])
}
