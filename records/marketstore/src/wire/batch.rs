//! Rows waiting to be written, each checked and given its slot before any file is touched.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;

use jiff::tz::TimeZone;

use super::block::too_large;
use super::calendar::{Calendar, Nanos, SECOND, year_of, zone_of};
use super::header::{Header, KEY_LEN};
use super::record::{Shape, TICKS_LEN};
use super::schema::EPOCH;
use super::ticks::check_nanos;
use super::{array, int64, is_zero, put};
use crate::Options;
use crate::error::{Result, error};

/// Records that are neighbours in the batch and in the file: fixed ones in consecutive slots,
/// or ticks of one interval.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub(crate) year: i16,
    pub(crate) index: i64,
    pub(crate) bytes: Range<usize>,
}

/// Records in the form that the file takes, with stretches sorted by year and index.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(crate) records: Vec<u8>,
    pub(crate) stretches: Vec<Stretch>,
}

impl Batch {
    /// Puts keys and ticks in place of the times of `records`.
    /// `slots_in` tells the size of the file that a year has already.
    pub(crate) fn new(
        mut records: Vec<u8>,
        header: &Header,
        options: &Options,
        slots_in: &dyn Fn(i16) -> Option<i64>,
    ) -> Result<Self> {
        let shape = Shape::new(header);
        let zone = zone_of(header, &options.time_zone);
        let mut years = Years { header, zone, slots_in, calendars: BTreeMap::new(), latest: 0 };
        let mut stretches: Vec<Stretch> = Vec::new();
        let mut at = 0;
        while at < records.len() {
            let rest = &mut records[at..];
            let placed = years.locate(int64(rest, 0)).and_then(|(year, calendar, index)| {
                let len = match shape.nanos_at {
                    None => key_bars(calendar, index, rest)?,
                    Some(nanos_at) => key_tick(calendar, index, &mut rest[..shape.len], nanos_at)?,
                };
                Ok(Stretch { year, index, bytes: at..at + len })
            });
            let next = placed.map_err(|error| error.in_row(at / shape.len))?;
            at = next.bytes.end;
            match stretches.last_mut() {
                Some(last) if continues(last, &next, &shape) => last.bytes.end = at,
                _ => stretches.push(next),
            }
        }
        let mut batch = Self { records, stretches };
        if header.is_variable() {
            batch.stretches.sort_by_key(|stretch| (stretch.year, stretch.index));
            batch.check_intervals(&shape, options.max_size)?;
        } else {
            batch.sort_bars(shape.len);
        }
        Ok(batch)
    }

    /// Refuses an interval that could not be read back.
    fn check_intervals(&self, shape: &Shape, max_size: usize) -> Result<()> {
        for interval in self.stretches.chunk_by(|a, b| (a.year, a.index) == (b.year, b.index)) {
            let rows: usize = interval.iter().map(|stretch| stretch.bytes.len() / shape.len).sum();
            let len = rows * shape.tick_len();
            if len > max_size {
                let first_row = interval[0].bytes.start / shape.len;
                return Err(too_large(len as u64, max_size).in_row(first_row));
            }
        }
        Ok(())
    }

    /// Orders the bars, keeping the last of each slot, so that neighbours go out in one write.
    fn sort_bars(&mut self, slot_len: usize) {
        let end = |stretch: &Stretch| stretch.index + (stretch.bytes.len() / slot_len) as i64;
        if self.stretches.is_sorted_by(|a, b| (a.year, end(a)) <= (b.year, b.index)) {
            return;
        }
        let mut bars = Vec::with_capacity(self.records.len() / slot_len);
        for Stretch { year, index, bytes } in self.stretches.drain(..) {
            // One number compares faster than two. No index reaches 2^32.
            let slots = (i64::from(year) << 32 | index)..;
            bars.extend(slots.zip(bytes.step_by(slot_len)));
        }
        bars.sort_unstable();
        let mut sorted = Vec::with_capacity(self.records.len());
        for rivals in bars.chunk_by(|a, b| a.0 == b.0) {
            let (slot, at) = rivals[rivals.len() - 1];
            let (year, index) = ((slot >> 32) as i16, slot & 0xffff_ffff);
            let bytes = sorted.len()..sorted.len() + slot_len;
            sorted.extend_from_slice(&self.records[at..at + slot_len]);
            match self.stretches.last_mut() {
                Some(last) if (last.year, end(last)) == (year, index) => last.bytes.end = bytes.end,
                _ => self.stretches.push(Stretch { year, index, bytes }),
            }
        }
        self.records = sorted;
    }
}

/// Whether `next` belongs in `last`.
fn continues(last: &Stretch, next: &Stretch, shape: &Shape) -> bool {
    let slots = if shape.nanos_at.is_some() { 0 } else { last.bytes.len() / shape.len };
    (last.year, last.index + slots as i64) == (next.year, next.index)
}

/// The calendars of the years that a batch touches.
struct Years<'a> {
    header: &'a Header,
    zone: &'a TimeZone,
    slots_in: &'a dyn Fn(i16) -> Option<i64>,
    calendars: BTreeMap<i16, Calendar>,
    latest: i16,
}

impl Years<'_> {
    fn locate(&mut self, time: i64) -> Result<(i16, &Calendar, i64)> {
        if !self.calendars.get(&self.latest).is_some_and(|known| known.year.contains(&time)) {
            self.latest = year_of(time, self.zone).map_err(|error| error.in_column(EPOCH))?;
        }
        let year = self.latest;
        let calendar = match self.calendars.entry(year) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let mut calendar = Calendar::new(&self.header.for_year(year)?, self.zone)?;
                let slots = (self.slots_in)(year).unwrap_or(calendar.plain_slots);
                calendar.resize(slots, self.header.is_variable());
                new.insert(calendar)
            }
        };
        let index = calendar.index_of(time);
        if index == 0 && !calendar.is_even() && !calendar.may_write_slot_0() {
            let len = calendar.slot_len;
            return Err(error!(
                Unsupported,
                "a daily January 1 row of {len} bytes would overwrite the header"
            ));
        }
        if !calendar.indexes.contains(&index) {
            // This zone or the host's changed its offset, and the year is longer than the file.
            let error = error!(OutOfRange, "year {year} has no slot for {time} in this time zone");
            return Err(error.in_column(EPOCH));
        }
        Ok((year, calendar, index))
    }
}

/// Keys the first bar, and those after it that each start the next interval. Returns their bytes.
fn key_bars(calendar: &Calendar, first_index: i64, records: &mut [u8]) -> Result<usize> {
    let slot_len = calendar.slot_len;
    if first_index == 0 && is_zero(&records[KEY_LEN..slot_len]) {
        return Err(error!(Unsupported, "a daily January 1 row of zeros would read as no row"));
    }
    put(records, 0, &first_index.to_le_bytes());
    let len = records.len().min(calendar.room_from(first_index));
    Ok((1 + calendar.swap_heads::<true>(first_index + 1, &mut records[slot_len..len])) * slot_len)
}

/// Ends a record with its ticks. Returns its bytes.
fn key_tick(calendar: &Calendar, index: i64, record: &mut [u8], nanos_at: usize) -> Result<usize> {
    let nanos = i32::from_le_bytes(array(record, nanos_at));
    check_nanos(nanos)?;
    let time = Nanos::from(int64(record, 0)) * SECOND + Nanos::from(nanos);
    let ticks = calendar.clock(index).ticks_of(time).ok_or_else(|| {
        error!(Unsupported, "a daily tick in the 25th hour of a day would come back in the first")
    })?;
    put(record, record.len() - TICKS_LEN, &ticks.to_le_bytes());
    Ok(record.len())
}
