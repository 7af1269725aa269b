//! Times of day and time points, with and without an offset.

use super::date::Date;
use super::text::{Parser, ShortText, text_form, two_digits};
use crate::{Error, Result};

pub(super) const NANOS_PER_SECOND: u64 = 1_000_000_000;
const SECONDS_PER_DAY: i64 = 86_400;
const NANOS_PER_DAY: u64 = SECONDS_PER_DAY as u64 * NANOS_PER_SECOND;

/// A time on the clock, to the nanosecond: SQL's `TIME`.
///
/// Its text is `13:48:38`, with a fraction of three, six or nine digits if it needs one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimeOfDay {
    nanos: u64,
}

impl TimeOfDay {
    /// The time that is `nanos` after midnight, which must be less than a day.
    #[inline]
    pub fn from_nanos(nanos: u64) -> Result<Self> {
        if nanos >= NANOS_PER_DAY {
            return Err(Error::out_of_range("nanoseconds of a day, below 86400000000000", nanos));
        }
        Ok(TimeOfDay { nanos })
    }

    /// The time with these fields. There are no leap seconds.
    #[inline]
    pub fn from_hms_nano(hour: u8, minute: u8, second: u8, nano: u32) -> Result<Self> {
        if hour > 23 || minute > 59 || second > 59 || u64::from(nano) >= NANOS_PER_SECOND {
            let found = format_args!("{hour:02}:{minute:02}:{second:02} and {nano} nanoseconds");
            return Err(Error::out_of_range("a time of day", found));
        }
        let seconds = u64::from(hour) * 3600 + u64::from(minute) * 60 + u64::from(second);
        Ok(TimeOfDay { nanos: seconds * NANOS_PER_SECOND + u64::from(nano) })
    }

    /// The number of nanoseconds since midnight.
    #[inline]
    pub const fn nanos(self) -> u64 {
        self.nanos
    }

    /// The hour, minute, second and nanosecond.
    #[inline]
    pub const fn hms_nano(self) -> (u8, u8, u8, u32) {
        let seconds = (self.nanos / NANOS_PER_SECOND) as u32;
        let nano = (self.nanos % NANOS_PER_SECOND) as u32;
        ((seconds / 3600) as u8, (seconds / 60 % 60) as u8, (seconds % 60) as u8, nano)
    }

    #[inline(always)]
    pub(crate) fn spell(&self, text: &mut ShortText) {
        let (seconds, nanos) = (self.nanos / NANOS_PER_SECOND, self.nanos % NANOS_PER_SECOND);
        spell_clock(seconds as u32, nanos as u32, text);
    }

    fn parse(parser: &mut Parser<'_>) -> Option<Self> {
        let hour = parser.two_digits()?;
        parser.expect(":")?;
        let minute = parser.two_digits()?;
        let (second, nano) =
            if parser.accept(":") { (parser.two_digits()?, parser.fraction()?) } else { (0, 0) };
        TimeOfDay::from_hms_nano(hour, minute, second, nano).ok()
    }
}

/// A date and a time on the clock, in no particular zone: SQL's `TIMESTAMP`.
///
/// Its text is `2024-02-29T13:48:38`, spelled as [`Date`] and [`TimeOfDay`] are.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimePoint {
    seconds: i64,
    /// Wider than it need be: fields of one size move through registers without stalls.
    nanos: u64,
}

impl TimePoint {
    /// The time that is `seconds` and `nanos` after 1970-01-01T00:00:00. The nanoseconds must
    /// be less than a second.
    #[inline]
    pub fn new(seconds: i64, nanos: u32) -> Result<Self> {
        Self::checked(seconds, nanos.into())
    }

    #[inline]
    pub(crate) fn checked(seconds: i64, nanos: u64) -> Result<Self> {
        if nanos >= NANOS_PER_SECOND {
            return Err(Error::out_of_range("nanoseconds of a second, below 1000000000", nanos));
        }
        Ok(TimePoint { seconds, nanos })
    }

    /// The given time on the given date, if its seconds fit `i64`.
    #[inline]
    pub fn from_date_time(date: Date, time: TimeOfDay) -> Result<Self> {
        let seconds = i128::from(date.days()) * i128::from(SECONDS_PER_DAY)
            + i128::from(time.nanos / NANOS_PER_SECOND);
        let seconds = seconds.try_into().map_err(|_| Error::does_not_fit(date, "a time point"))?;
        Ok(TimePoint { seconds, nanos: time.nanos % NANOS_PER_SECOND })
    }

    /// The number of whole seconds since 1970-01-01T00:00:00, rounded down.
    #[inline]
    pub const fn seconds(self) -> i64 {
        self.seconds
    }

    /// The number of nanoseconds after those seconds.
    #[inline]
    pub const fn nanos(self) -> u32 {
        self.nanos as u32
    }

    /// The date part.
    #[inline]
    pub const fn date(self) -> Date {
        Date::from_days(self.seconds.div_euclid(SECONDS_PER_DAY))
    }

    /// The time part.
    #[inline]
    pub const fn time(self) -> TimeOfDay {
        let seconds = self.seconds.rem_euclid(SECONDS_PER_DAY) as u64;
        TimeOfDay { nanos: seconds * NANOS_PER_SECOND + self.nanos }
    }

    #[inline(always)]
    pub(crate) fn spell(&self, text: &mut ShortText) {
        self.date().spell(text);
        text.push(b"T");
        spell_clock(self.seconds.rem_euclid(SECONDS_PER_DAY) as u32, self.nanos(), text);
    }

    fn parse(parser: &mut Parser<'_>) -> Option<Self> {
        let date = Date::parse(parser)?;
        parser.expect("T").or_else(|| parser.expect(" "))?;
        TimePoint::from_date_time(date, TimeOfDay::parse(parser)?).ok()
    }
}

macro_rules! with_offset {
    ($(#[$doc:meta])* $name:ident($local:ident)) => {
        $(#[$doc])*
        ///
        /// Two values are equal if both their wall-clock times and their offsets are.
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
        pub struct $name {
            local: $local,
            offset_minutes: i64,
        }

        impl $name {
            /// The wall-clock time `local` at `offset_minutes` east of UTC. The offset must be
            /// less than a day either way.
            #[inline]
            pub fn new(local: $local, offset_minutes: i32) -> Result<Self> {
                Self::checked(local, offset_minutes.into())
            }

            #[inline]
            pub(crate) fn checked(local: $local, minutes: i64) -> Result<Self> {
                if minutes.unsigned_abs() >= 24 * 60 {
                    return Err(Error::out_of_range("an offset within 1439 minutes", minutes));
                }
                Ok($name { local, offset_minutes: minutes })
            }

            /// The wall-clock time, which is what the format stores.
            #[inline]
            pub const fn local(self) -> $local {
                self.local
            }

            /// The number of minutes east of UTC.
            #[inline]
            pub const fn offset_minutes(self) -> i32 {
                self.offset_minutes as i32
            }

            #[inline(always)]
            pub(crate) fn spell(&self, text: &mut ShortText) {
                self.local.spell(text);
                spell_offset(self.offset_minutes, text);
            }

            fn parse(parser: &mut Parser<'_>) -> Option<Self> {
                Self::checked($local::parse(parser)?, parse_offset(parser)?).ok()
            }
        }
    };
}

with_offset! {
    /// A time on the clock and its offset from UTC: SQL's `TIME WITH TIME ZONE`.
    ///
    /// Its text is `12:00:00+09:00`, or `03:00:00Z` for an offset of zero.
    TimeOfDayWithOffset(TimeOfDay)
}

with_offset! {
    /// A date, a time on the clock and its offset from UTC: SQL's `TIMESTAMP WITH TIME ZONE`.
    ///
    /// Its text is `2024-02-29T12:00:00+09:00`, with `Z` for an offset of zero.
    TimePointWithOffset(TimePoint)
}

impl TimePointWithOffset {
    /// The same instant on a clock that shows UTC, if its seconds fit `i64`.
    #[inline]
    pub fn to_utc(self) -> Result<TimePoint> {
        match self.local.seconds.checked_sub(60 * self.offset_minutes) {
            Some(seconds) => Ok(TimePoint { seconds, ..self.local }),
            None => Err(Error::does_not_fit(self, "a time point in UTC")),
        }
    }
}

/// `12:34` for 754 of the smaller unit, as a little-endian word.
#[inline(always)]
fn sixties(count: u32) -> u64 {
    two_digits(count / 60) | u64::from(b':') << 16 | two_digits(count % 60) << 24
}

#[inline(always)]
fn spell_clock(seconds: u32, nanos: u32, text: &mut ShortText) {
    text.push_word(
        sixties(seconds / 60) | u64::from(b':') << 40 | two_digits(seconds % 60) << 48,
        8,
    );
    text.push_fraction(nanos);
}

#[inline(always)]
fn spell_offset(minutes: i64, text: &mut ShortText) {
    if minutes == 0 {
        return text.push(b"Z");
    }
    let sign = if minutes < 0 { b'-' } else { b'+' };
    text.push_word(u64::from(sign) | sixties(minutes.unsigned_abs() as u32) << 8, 6);
}

/// Takes `Z`, `+09`, `+0900` or `+09:00`.
fn parse_offset(parser: &mut Parser<'_>) -> Option<i64> {
    if parser.accept("Z") {
        return Some(0);
    }
    let (sign, hours) = (parser.sign()?, parser.two_digits()?);
    let minutes = if parser.accept(":") || !parser.is_empty() { parser.two_digits()? } else { 0 };
    (minutes < 60).then(|| sign * (i64::from(hours) * 60 + i64::from(minutes)))
}

text_form!(TimeOfDay, "a time of day such as 13:48:38.5");
text_form!(TimeOfDayWithOffset, "a time of day with an offset such as 12:00:00+09:00");
text_form!(TimePoint, "a time point such as 2024-02-29T13:48:38.5");
text_form!(TimePointWithOffset, "a time point with an offset such as 2024-02-29T12:00:00+09:00");
