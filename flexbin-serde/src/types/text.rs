//! Dates and times as ISO 8601 text.

use alloc::string::ToString;
use core::fmt::{self, Debug, Display};
use core::str::FromStr;

use super::civil::{NANOS_PER_TICK, TICKS_PER_SECOND};
use super::{Currency, Date, DateTime, Time, bad_text, digits, does_not_fit, split_fraction};
use crate::{Error, Result};

const TICK_PLACES: usize = 7;

macro_rules! debug_as_display {
    ($($type:ty)*) => {$(
        impl Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Display::fmt(self, f)
            }
        }
    )*};
}
debug_as_display!(Currency Date Time DateTime);

/// Prints `value` within the width that `f` asks for.
fn pad(value: &dyn Display, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.pad(&value.to_string())
}

impl Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_some() {
            return pad(self, f);
        }
        let (year, month, day) = self.ymd();
        let sign = if year > 9999 { "+" } else { "" };
        write!(f, "{sign}{year}-{month:02}-{day:02}")
    }
}

impl Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_some() {
            return pad(self, f);
        }
        let (hour, minute, second, nano) = self.hms_nano();
        write!(f, "{hour:02}:{minute:02}:{second:02}")?;
        if nano == 0 {
            return Ok(());
        }
        let (mut fraction, mut places) = (nano, 9);
        while fraction % 10 == 0 {
            (fraction, places) = (fraction / 10, places - 1);
        }
        write!(f, ".{fraction:0places$}")
    }
}

impl Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_some() {
            return pad(self, f);
        }
        write!(f, "{}T{}Z", self.date(), self.time())
    }
}

/// Exactly `N` numbers with `separator` between them. All but the first have two digits.
fn numbers<const N: usize>(text: &str, separator: char) -> Option<[u32; N]> {
    let mut parts = text.split(separator);
    let mut numbers = [0; N];
    for (index, number) in numbers.iter_mut().enumerate() {
        let part = parts.next().filter(|part| index == 0 || part.len() == 2)?;
        *number = digits(part)?.try_into().ok()?;
    }
    parts.next().is_none().then_some(numbers)
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let [year, month, day] = numbers(text.strip_prefix('+').unwrap_or(text), '-')
            .ok_or_else(|| bad_text(text, "2024-02-29"))?;
        Date::from_ymd(year, month as u8, day as u8)
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let ([hour, minute, second], ticks) = split_fraction(text, TICK_PLACES)
            .and_then(|(whole, ticks)| Some((numbers(whole, ':')?, ticks as u32)))
            .ok_or_else(|| bad_text(text, "13:05:00.1234567"))?;
        let hour = hour.try_into().map_err(|_| does_not_fit(text, "Time"))?;
        Time::from_hms_nano(hour, minute as u8, second as u8, ticks * NANOS_PER_TICK)
    }
}

/// Splits `Z` or `+03:00` off the end of `text`, as minutes east of UTC.
fn split_offset(text: &str) -> Option<(&str, i64)> {
    if let Some(time) = text.strip_suffix(['Z', 'z']) {
        return Some((time, 0));
    }
    let (time, offset) = text.split_at(text.rfind(['+', '-'])?);
    let [hours @ ..24, minutes @ ..60] = numbers(&offset[1..], ':')? else {
        return None;
    };
    Some((time, i64::from(hours * 60 + minutes) * if offset.starts_with('-') { -1 } else { 1 }))
}

impl FromStr for DateTime {
    type Err = Error;

    /// Takes any offset from UTC, as RFC 3339 spells it.
    fn from_str(text: &str) -> Result<Self> {
        let (date, (time, minutes_east)) = text
            .split_once(['T', 't', ' '])
            .and_then(|(date, rest)| Some((date, split_offset(rest)?)))
            .ok_or_else(|| bad_text(text, "2024-02-29T13:05:00Z"))?;
        let local = DateTime::new(date.parse()?, time.parse()?)?;
        let ticks = local.ticks().checked_add_signed(-minutes_east * 60 * TICKS_PER_SECOND as i64);
        ticks.map(DateTime::from_ticks).ok_or_else(|| does_not_fit(text, "DateTime"))
    }
}
