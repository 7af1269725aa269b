//! Dates and times, counted from the start of 1601 in the Gregorian calendar.

use super::does_not_fit;
use crate::Result;

pub(super) const NANOS_PER_TICK: u32 = 100;
pub(super) const TICKS_PER_SECOND: u64 = 10_000_000;
pub(super) const TICKS_PER_DAY: u64 = 86_400 * TICKS_PER_SECOND;
const FIRST_YEAR: u32 = 1601;

/// A day from 1601-01-01 on: FlexBin's `date`. In JSON it is a string such as `"2024-02-29"`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(u32);

/// A time of day in ticks of 100 ns: FlexBin's `time`. In JSON it is a string such as
/// `"13:05:00.25"`.
///
/// The `time` code ends at 00:07:09, so a later time is written as a `uint40` of ticks.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

/// An instant in ticks of 100 ns from 1601-01-01 in UTC, like a Windows `FILETIME`: FlexBin's
/// `datetime`. In JSON it is a string such as `"2024-02-29T13:05:00.25Z"`.
///
/// It converts to and from `SystemTime`, and chrono's and jiff's types, with `TryFrom`. A value
/// that lies between two ticks is refused; `DateTime::floor` rounds one down.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime(u64);

fn month_lengths(year: u32) -> [u32; 12] {
    let leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    [31, 28 + u32::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

/// The days in the first `years` years. 1601 starts a 400-year cycle of leap years.
fn days_in_years(years: u32) -> u64 {
    let years = u64::from(years);
    years * 365 + years / 4 - years / 100 + years / 400
}

impl Date {
    /// The date `days` days after 1601-01-01.
    pub const fn from_days(days: u32) -> Self {
        Date(days)
    }

    /// The number of days since 1601-01-01.
    pub const fn days(self) -> u32 {
        self.0
    }

    /// The date with this year, month and day.
    ///
    /// # Errors
    /// There is no such day, or it is before 1601.
    pub fn from_ymd(year: u32, month: u8, day: u8) -> Result<Self> {
        let days = || {
            let (lengths, day) = (month_lengths(year), u32::from(day));
            let (length, earlier) = lengths.get(..month.into())?.split_last()?;
            let day_of_year =
                earlier.iter().sum::<u32>() + (day <= *length).then_some(day.checked_sub(1)?)?;
            u32::try_from(days_in_years(year.checked_sub(FIRST_YEAR)?) + u64::from(day_of_year))
                .ok()
        };
        days()
            .map(Date)
            .ok_or_else(|| does_not_fit(format_args!("{year}-{month:02}-{day:02}"), "Date"))
    }

    /// The year, the month and the day.
    pub fn ymd(self) -> (u32, u8, u8) {
        let days = u64::from(self.0);
        // A guess from the mean length of a year is at most one too low.
        let mut years = (days * 400 / days_in_years(400)) as u32;
        years += u32::from(days_in_years(years + 1) <= days);
        let (year, mut month, mut day) =
            (FIRST_YEAR + years, 1, (days - days_in_years(years)) as u32);
        for length in month_lengths(year) {
            if day < length {
                break;
            }
            (month, day) = (month + 1, day - length);
        }
        (year, month, day as u8 + 1)
    }
}

impl Time {
    /// The time `ticks` times 100 ns after midnight.
    ///
    /// # Errors
    /// That is a day or more.
    pub fn from_ticks(ticks: u64) -> Result<Self> {
        match ticks {
            ..TICKS_PER_DAY => Ok(Time(ticks)),
            _ => Err(does_not_fit(format_args!("{ticks} ticks"), "Time")),
        }
    }

    /// The number of 100 ns ticks since midnight.
    pub const fn ticks(self) -> u64 {
        self.0
    }

    /// The time with this hour, minute, second and nanosecond.
    ///
    /// # Errors
    /// A part is out of range, or `nano` is not a multiple of 100.
    pub fn from_hms_nano(hour: u8, minute: u8, second: u8, nano: u32) -> Result<Self> {
        match (hour, minute, second, nano, nano % NANOS_PER_TICK) {
            (..24, ..60, ..60, ..1_000_000_000, 0) => {
                let seconds = u64::from(hour) * 3600 + u64::from(minute) * 60 + u64::from(second);
                Ok(Time(seconds * TICKS_PER_SECOND + u64::from(nano / NANOS_PER_TICK)))
            }
            _ => Err(does_not_fit(
                format_args!("{hour:02}:{minute:02}:{second:02}.{nano:09}"),
                "Time, which counts 100 ns ticks within a day",
            )),
        }
    }

    /// The hour, the minute, the second and the nanosecond.
    pub const fn hms_nano(self) -> (u8, u8, u8, u32) {
        let (seconds, ticks) =
            ((self.0 / TICKS_PER_SECOND) as u32, (self.0 % TICKS_PER_SECOND) as u32);
        let [hour, minute, second] = [seconds / 3600, seconds / 60 % 60, seconds % 60];
        (hour as u8, minute as u8, second as u8, ticks * NANOS_PER_TICK)
    }
}

impl DateTime {
    /// The instant `ticks` times 100 ns after the start of 1601 in UTC.
    pub const fn from_ticks(ticks: u64) -> Self {
        DateTime(ticks)
    }

    /// The number of 100 ns ticks since the start of 1601 in UTC.
    pub const fn ticks(self) -> u64 {
        self.0
    }

    /// The instant at `time` on `date` in UTC.
    ///
    /// # Errors
    /// It is after the last tick, in the year 60056.
    pub fn new(date: Date, time: Time) -> Result<Self> {
        let ticks =
            u64::from(date.0).checked_mul(TICKS_PER_DAY).and_then(|t| t.checked_add(time.0));
        ticks.map(DateTime).ok_or_else(|| does_not_fit(date, "DateTime"))
    }

    /// The date in UTC.
    pub const fn date(self) -> Date {
        Date((self.0 / TICKS_PER_DAY) as u32)
    }

    /// The time of day in UTC.
    pub const fn time(self) -> Time {
        Time(self.0 % TICKS_PER_DAY)
    }
}

#[cfg(any(feature = "std", feature = "jiff"))]
impl DateTime {
    const UNIX_EPOCH_NANOS: i128 = 11_644_473_600 * 1_000_000_000;

    pub(super) fn from_unix_nanos(nanos: i128) -> Result<Self> {
        let (since_1601, tick) = (nanos + Self::UNIX_EPOCH_NANOS, i128::from(NANOS_PER_TICK));
        let ticks = u64::try_from(since_1601 / tick).ok().filter(|_| since_1601 % tick == 0);
        ticks.map(DateTime).ok_or_else(|| {
            does_not_fit(
                format_args!("{nanos} ns from 1970"),
                "DateTime, which counts 100 ns ticks from 1601",
            )
        })
    }

    pub(super) fn unix_nanos(self) -> i128 {
        i128::from(self.0) * i128::from(NANOS_PER_TICK) - Self::UNIX_EPOCH_NANOS
    }
}
