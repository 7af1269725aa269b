//! Which slot a time belongs to, and where that slot is in the file.

use std::ops::{Bound, Range, RangeBounds, RangeInclusive};
use std::time::Duration;

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;

use super::header::{Header, RESERVED_AT, TIMEFRAME_AT, TYPES_AT, YEARS};
use super::ticks::Clock;
use crate::error::{Result, error};

/// Nanoseconds since 1970.
pub(crate) type Nanos = i128;
/// The two ends of a time range.
pub(crate) type Span = (Bound<Nanos>, Bound<Nanos>);

pub(crate) const SECOND: Nanos = 1_000_000_000;
pub(crate) const DAY: i64 = 86_400;
pub(crate) const ALL_TIME: Span = (Bound::Unbounded, Bound::Unbounded);

/// The slots of one year file. Times are in seconds since 1970.
#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    /// The instants that belong to this year.
    pub(crate) year: Range<i64>,
    pub(crate) timeframe: i64,
    pub(crate) slot_len: usize,
    /// The indexes that may hold a row.
    pub(crate) indexes: Range<i64>,
    /// The slots that the file has.
    pub(crate) slots: i64,
    /// The slots that a new file is made with, and where their indexes end.
    pub(crate) plain_slots: i64,
    plain_end: i64,
    /// The seconds in a year of 365 or 366 days.
    plain_len: i64,
    utc_start: i64,
    /// In a version 2 daily file, the start of each day and of the next year. Otherwise empty.
    midnights: Vec<i64>,
}

impl Calendar {
    pub(crate) fn new(header: &Header, zone: &TimeZone) -> Result<Self> {
        if header.timeframe().subsec_nanos() != 0 {
            let timeframe = header.timeframe();
            let error = error!(Unsupported, "a timeframe of {timeframe:?} is not whole seconds");
            return Err(error.at(TIMEFRAME_AT as u64));
        }
        let timeframe = header.timeframe().as_secs() as i64;
        let zone = zone_of(header, zone);
        let first_day = january_1(header.year())?;
        let days = first_day.days_in_year();
        let slot_len = header.slot_len();
        let slots = i64::from(days) * DAY / timeframe;
        let mut midnights = Vec::new();
        let indexes = if timeframe == DAY && !header.is_legacy() {
            let mut day = first_day;
            for _ in 0..=days {
                midnights.push(midnight(day, zone)?);
                day = day.tomorrow().map_err(|cause| error!(OutOfRange, "{cause}"))?;
            }
            // January 1 has index 0, so its slot is the end of the header, if that is free.
            let is_free = TYPES_AT + header.schema().columns().len() + slot_len <= Header::LEN;
            i64::from(!is_free)..slots
        } else {
            // The server writes a last, partial interval past the end of the file that it made.
            let has_partial = i64::from(days) * DAY % timeframe != 0 && !header.is_variable();
            1..1 + slots + i64::from(has_partial)
        };
        let year = year_span(header.year(), zone)?;
        let utc_start = midnight(first_day, &TimeZone::UTC)?;
        Ok(Self {
            year,
            timeframe,
            slot_len,
            plain_end: indexes.end,
            indexes,
            slots,
            plain_slots: slots,
            plain_len: i64::from(days) * DAY,
            utc_start,
            midnights,
        })
    }

    /// The fewest and the most slots that the server can give a file of this year.
    pub(crate) fn slot_counts(&self) -> RangeInclusive<i64> {
        (self.plain_len - DAY) / self.timeframe..=(self.plain_len + DAY - 1) / self.timeframe + 1
    }

    /// Whether a short year has this many slots. Zones move by quarters of an hour.
    pub(crate) fn is_zone_sized(&self, slots: i64) -> bool {
        (0..=DAY).step_by(900).any(|lost| (self.plain_len - lost) / self.timeframe == slots)
    }

    /// Fits this to a file of `slots`. One of bars can grow to its plain length, but ticks have
    /// their blocks in the way.
    pub(crate) fn resize(&mut self, slots: i64, is_variable: bool) {
        let most = if self.is_even() { i64::MAX } else { self.plain_end };
        let least = if is_variable { 0 } else { self.plain_end };
        (self.slots, self.indexes.end) = (slots, (1 + slots).clamp(least, most));
    }

    /// The times of interval `index` that are within the year.
    pub(crate) fn interval(&self, index: i64) -> Range<i64> {
        self.time_of(index)..self.time_of(index + 1).min(self.year.end)
    }

    /// Whether each slot starts one timeframe after the last.
    pub(crate) fn is_even(&self) -> bool {
        self.midnights.is_empty()
    }

    /// The start of interval `index`, which may be the one after the last.
    #[inline]
    pub(crate) fn time_of(&self, index: i64) -> i64 {
        match self.midnights.get(index as usize) {
            Some(&midnight) => midnight,
            None => self.year.start + (index - 1) * self.timeframe,
        }
    }

    /// The interval that holds `time`. Outside the year it is not among the `indexes`.
    pub(crate) fn index_of(&self, time: i64) -> i64 {
        if self.is_even() {
            1 + (time - self.year.start).div_euclid(self.timeframe)
        } else {
            self.midnights.partition_point(|&midnight| midnight <= time) as i64 - 1
        }
    }

    /// The bytes of the slots from `index` on that start within the year. A zone that put its
    /// clocks forward for good leaves some over.
    pub(crate) fn room_from(&self, index: i64) -> usize {
        let end = self.indexes.end.min(self.index_of(self.year.end - 1) + 1);
        ((end - index).max(0) as usize).saturating_mul(self.slot_len)
    }

    /// The interval that holds `time`, or the nearest one just outside the `indexes`.
    pub(crate) fn nearest_index(&self, time: Nanos) -> i64 {
        let (first, end) = (self.time_of(self.indexes.start), self.time_of(self.indexes.end));
        self.index_of(time.div_euclid(SECOND).clamp((first - 1).into(), end.into()) as i64)
    }

    /// Goes through `slots` from `first_index`, swapping each key for its time, or with `TO_KEYS`
    /// each time for its key. Stops at the first that starts with anything else, and counts
    /// those before it.
    pub(crate) fn swap_heads<const TO_KEYS: bool>(
        &self,
        first_index: i64,
        slots: &mut [u8],
    ) -> usize {
        let (mut index, mut time) = (first_index, self.time_of(first_index));
        // This runs for every bar, so the even case has a loop of its own.
        let mut swap = |slot: &mut [u8], next_time: i64| {
            let (old, new) = if TO_KEYS { (time, index) } else { (index, time) };
            let head = slot.first_chunk_mut().filter(|head| **head == old.to_le_bytes())?;
            *head = new.to_le_bytes();
            (index, time) = (index + 1, next_time);
            Some(())
        };
        let (mut slots, timeframe) = (slots.chunks_exact_mut(self.slot_len), self.timeframe);
        if self.is_even() {
            let mut next_time = self.time_of(first_index);
            slots.try_for_each(|slot| {
                next_time += timeframe;
                swap(slot, next_time)
            });
        } else {
            // A day that its zone skipped starts with the next one, whose row it must not take.
            let ends = (first_index..).map(|day| (self.time_of(day), self.time_of(day + 1)));
            let ends = ends.take_while(|(start, end)| start < end);
            slots.zip(ends).try_for_each(|(slot, (_, end))| swap(slot, end));
        }
        (index - first_index) as usize
    }

    /// The position of a slot in the file.
    pub(crate) fn offset_of(&self, index: i64) -> u64 {
        (Header::LEN as i64 + (index - 1) * self.slot_len as i64) as u64
    }

    /// The slot that holds the byte at `offset`.
    pub(crate) fn index_at(&self, offset: u64) -> i64 {
        1 + (offset as i64 - Header::LEN as i64).div_euclid(self.slot_len as i64)
    }

    /// The end of the last slot, and so where blocks begin.
    pub(crate) fn slots_end(&self) -> u64 {
        self.offset_of(self.slots + 1)
    }

    /// Whether slot 0 lies wholly in the reserved bytes of the header.
    pub(crate) fn may_write_slot_0(&self) -> bool {
        RESERVED_AT + self.slot_len <= Header::LEN
    }

    pub(crate) fn clock(&self, index: i64) -> Clock {
        // The server counts ticks from here in every zone.
        let base = self.utc_start + (index - 1) * self.timeframe;
        Clock::new(self.timeframe, base, self.time_of(index)..self.time_of(index + 1))
    }
}

/// Version 1 knows only UTC.
pub(crate) fn zone_of<'a>(header: &Header, zone: &'a TimeZone) -> &'a TimeZone {
    static UTC: TimeZone = TimeZone::UTC;
    if header.is_legacy() { &UTC } else { zone }
}

pub(crate) fn year_of(time: i64, zone: &TimeZone) -> Result<i16> {
    Timestamp::from_second(time)
        .ok()
        .map(|instant| zone.to_datetime(instant).year())
        .filter(|year| YEARS.contains(year))
        .ok_or_else(|| error!(OutOfRange, "{time} seconds since 1970 is not in years {YEARS:?}"))
}

fn year_span(year: i16, zone: &TimeZone) -> Result<Range<i64>> {
    Ok(midnight(january_1(year)?, zone)?..midnight(january_1(year + 1)?, zone)?)
}

/// The instants that can belong to `year`. Only its header tells whether a file is of version 1,
/// and so in UTC.
pub(crate) fn widest_year_span(year: i16, zone: &TimeZone) -> Result<Range<i64>> {
    let (local, utc) = (year_span(year, zone)?, year_span(year, &TimeZone::UTC)?);
    Ok(local.start.min(utc.start)..local.end.max(utc.end))
}

/// Whether every instant of `seconds` is in `span`.
pub(crate) fn covers(span: Span, seconds: &Range<i64>) -> bool {
    span.contains(&(Nanos::from(seconds.start) * SECOND))
        && span.contains(&(Nanos::from(seconds.end) * SECOND - 1))
}

pub(crate) fn is_january_1(time: i64, zone: &TimeZone) -> bool {
    Timestamp::from_second(time).is_ok_and(|instant| zone.to_datetime(instant).day_of_year() == 1)
}

/// The slots of such a timeframe stop short of the end of the year, and its ticks are misscaled.
pub(crate) fn check_divides_a_day(timeframe: Duration) -> Result<()> {
    if Duration::from_secs(DAY as u64).as_nanos().is_multiple_of(timeframe.as_nanos()) {
        return Ok(());
    }
    Err(error!(Unsupported, "a timeframe of {timeframe:?} would lose rows: it must divide a day"))
}

fn january_1(year: i16) -> Result<Date> {
    Date::new(year, 1, 1).map_err(|cause| error!(OutOfRange, "{cause}"))
}

fn midnight(day: Date, zone: &TimeZone) -> Result<i64> {
    let instant = zone.to_timestamp(day.to_datetime(Time::midnight()));
    instant.map(Timestamp::as_second).map_err(|cause| error!(OutOfRange, "{cause}"))
}
