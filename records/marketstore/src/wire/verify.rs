//! Checks every slot and block of a file.

use std::ops::Range;

use jiff::Timestamp;

use super::block::{Blocks, Pointers, ticks_in};
use super::calendar::ALL_TIME;
use super::cell::Cell;
use super::file::OpenFile;
use super::header::KEY_LEN;
use super::scan::expand;
use super::schema::ElementType;
use super::slots::Slots;
use super::{array, int64, is_zero};
use crate::PendingWrites;
use crate::error::{Error, Result, error};

const MAX_PROBLEMS: usize = 1000;

/// What a check of one year file found.
#[derive(Debug)]
#[must_use = "damage is listed in the report, not returned as an error"]
pub struct Report {
    year: i16,
    slots: u64,
    filled_slots: u64,
    rows: u64,
    dead_bytes: u64,
    extra_slots: i64,
    pending_rows: u64,
    times: Option<(Timestamp, Timestamp)>,
    problems: Vec<Error>,
    problem_count: u64,
}

impl Report {
    /// Whether nothing is wrong.
    pub fn is_ok(&self) -> bool {
        self.problems.is_empty()
    }

    /// The year that the file covers.
    pub fn year(&self) -> i16 {
        self.year
    }

    /// The intervals in the year.
    pub fn slots(&self) -> u64 {
        self.slots
    }

    /// The slots that hold their own key.
    pub fn filled_slots(&self) -> u64 {
        self.filled_slots
    }

    /// The rows found.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The bytes of blocks that no slot points to. Appends leave them behind; they are no fault.
    pub fn dead_bytes(&self) -> u64 {
        self.dead_bytes
    }

    /// How many slots the file has beyond those of 365 or 366 days, or lacks if this is negative.
    /// The server makes such a file where a zone changed its offset during the year.
    ///
    /// Such a file is not damaged, which has these consequences:
    ///
    /// - A file of bars that was cut within its last day looks the same, and is accepted, if the
    ///   cut is at a quarter of an hour or right after a bar.
    /// - In a short file of uncompressed ticks, dead blocks can look like damaged slots. Removing
    ///   those intervals loses nothing.
    /// - For a row beyond its last slot, a short file of bars grows to 365 or 366 days, the size of
    ///   a new file. Any other row beyond the last slot is refused.
    pub fn extra_slots(&self) -> i64 {
        self.extra_slots
    }

    /// The rows that are [pending](PendingWrites) for the file in the server's logs. The file
    /// may lack them, but that is no fault of it.
    pub fn pending_rows(&self) -> u64 {
        self.pending_rows
    }

    /// The times of the first and the last row.
    pub fn times(&self) -> Option<(Timestamp, Timestamp)> {
        self.times
    }

    /// The first thousand faults, each with its byte offset.
    pub fn problems(&self) -> &[Error] {
        &self.problems
    }

    /// How many faults there are in all.
    pub fn problem_count(&self) -> u64 {
        self.problem_count
    }

    /// Checks a file, or reports why it could not be opened.
    pub(crate) fn new(year: i16, file: Result<OpenFile>) -> Self {
        let mut report = Self {
            year,
            slots: 0,
            filled_slots: 0,
            rows: 0,
            dead_bytes: 0,
            extra_slots: 0,
            pending_rows: 0,
            times: None,
            problems: Vec::new(),
            problem_count: 0,
        };
        let outcome = file.and_then(|file| report.check(&file));
        report.note(outcome);
        report
    }

    /// Gives each year its pending rows. A log that could not be read is the last one's problem.
    pub(crate) fn note_pending(reports: &mut [Self], pending: Result<Vec<PendingWrites>>) {
        let pending = reports.last_mut().and_then(|last| last.note(pending)).unwrap_or_default();
        for report in reports {
            let of_year = pending.iter().filter(|writes| writes.year() == Some(report.year));
            report.pending_rows = of_year.map(PendingWrites::rows).sum();
        }
    }

    fn note<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|problem| self.add(problem)).ok()
    }

    fn add(&mut self, problem: Error) {
        self.problem_count += 1;
        if self.problems.len() < MAX_PROBLEMS {
            self.problems.push(problem);
        }
    }

    fn check(&mut self, file: &OpenFile) -> Result<()> {
        let calendar = &file.calendar;
        self.slots = (calendar.indexes.end - calendar.indexes.start) as u64;
        self.extra_slots = calendar.slots - calendar.plain_slots;
        self.note(file.check_len());
        let slots = Slots::new(file, calendar.indexes.clone())?.strict();
        if file.header.is_variable() {
            self.check_blocks(file, Pointers::new(slots))?;
        } else {
            self.check_bars(file, slots)?;
        }
        // A daily file has one slot more than it has days after January 1.
        let spare = calendar.offset_of(calendar.indexes.end)..calendar.slots_end();
        if !spare.is_empty() && spare.end <= file.disk.len()? {
            let mut slot = vec![0; (spare.end - spare.start) as usize];
            file.read_slots(spare.start, &mut slot)?;
            if !is_zero(&slot) {
                let error = error!(Malformed, "the slot after December 31 is not empty");
                self.add(file.fault(error, spare.start));
            }
        }
        Ok(())
    }

    fn check_bars(&mut self, file: &OpenFile, mut slots: Slots) -> Result<()> {
        let calendar = &file.calendar;
        let padding_at = KEY_LEN + file.header.width();
        let mut buffer = Vec::new();
        while let Some(run) = slots.next(file, &mut buffer).transpose() {
            let Some(run) = self.note(run) else { continue };
            for (record, index) in buffer[run.bytes].chunks(file.shape.len).zip(run.first_index..) {
                let offset = calendar.offset_of(index);
                self.filled_slots += 1;
                self.check_record(file, index, record, |at| offset + at as u64);
                if !is_zero(&record[padding_at..]) {
                    let error = error!(Malformed, "the padding of slot {index} is not zero");
                    self.add(file.fault_in(index, error, offset + padding_at as u64));
                }
            }
        }
        let (len, full) = (file.disk.len()?, calendar.offset_of(calendar.indexes.end));
        let end = if len >= full { full.max(calendar.slots_end()) } else { calendar.slots_end() };
        if len > end {
            let error = error!(TrailingBytes, "{} bytes follow the last slot", len - end);
            self.add(file.fault(error, end));
        }
        Ok(())
    }

    fn check_blocks(&mut self, file: &OpenFile, mut pointers: Pointers) -> Result<()> {
        let (mut blocks, mut records) = (Blocks::default(), Vec::new());
        let mut live: Vec<Range<u64>> = Vec::new();
        while let Some(pointer) = pointers.next(file).transpose() {
            let Some(mut pointer) = self.note(pointer) else { continue };
            self.filled_slots += 1;
            let Some(rows) = self.note(blocks.read_settled(file, &mut pointer)) else { continue };
            let is_sorted = rows.chunks(file.shape.tick_len()).is_sorted_by_key(ticks_in);
            if !is_sorted && !file.header.is_legacy() {
                let error = error!(Malformed, "the rows of slot {} are not sorted", pointer.index);
                self.add(file.fault_in(pointer.index, error, pointer.offset));
            }
            self.note(expand(file, pointer, rows, ALL_TIME, &mut records));
            for record in records.chunks(file.shape.len) {
                self.check_record(file, pointer.index, record, |_| pointer.offset);
            }
            match live.last_mut() {
                Some(last) if last.end == pointer.offset => last.end += pointer.len,
                _ => live.push(pointer.offset..pointer.offset + pointer.len),
            }
        }
        live.sort_by_key(|block| block.start);
        let mut end = file.calendar.slots_end();
        for block in live {
            if block.start < end {
                let error = error!(Malformed, "two slots point to the same bytes");
                self.add(file.fault(error, block.start));
            }
            self.dead_bytes += block.start.saturating_sub(end);
            end = end.max(block.end);
        }
        self.dead_bytes += file.disk.len()?.saturating_sub(end);
        Ok(())
    }

    fn check_record(
        &mut self,
        file: &OpenFile,
        index: i64,
        record: &[u8],
        offset: impl Fn(usize) -> u64,
    ) {
        self.rows += 1;
        let nanos = file.shape.nanos_at.map_or(0, |at| i32::from_le_bytes(array(record, at)));
        if let Ok(time) = Timestamp::new(int64(record, 0), nanos) {
            self.times.get_or_insert((time, time)).1 = time;
        }
        for field in &file.shape.fields {
            let place = field.place;
            // Every pattern of bits is a value of the other types.
            if matches!(place.stored, ElementType::Bool | ElementType::String16)
                && let Err(error) = Cell::load(place.stored, record, place.at())
            {
                self.add(file.fault_in(index, error.in_column(&field.name), offset(place.at())));
            }
        }
    }
}
