//! Dates, and the calendar arithmetic behind them.

use super::text::{Parser, ShortText, text_form, two_digits};
use crate::{Error, Result};

/// The calendar repeats every 400 years, which have this many days.
const DAYS_PER_ERA: i64 = 146_097;
/// Days from 0000-03-01 to 1970-01-01. Years that start in March have their leap day last.
const DAYS_TO_EPOCH: i64 = 719_468;

/// A day of the proleptic Gregorian calendar: SQL's `DATE`.
///
/// Its text is `2024-02-29`. A year outside 0 to 9999 has a sign and at least six digits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    days: i64,
}

impl Date {
    /// The date that is `days` after 1970-01-01.
    #[inline]
    pub const fn from_days(days: i64) -> Self {
        Date { days }
    }

    /// The date with this year, month (from 1) and day (from 1), if the calendar has one.
    pub fn from_ymd(year: i64, month: u8, day: u8) -> Result<Self> {
        let invalid = || Error::out_of_range("a date", format_args!("{year}-{month:02}-{day:02}"));
        let days_in_month = match month {
            1 | 3 | 5 | 7 | 8 | 10 | 12 => 31,
            4 | 6 | 9 | 11 => 30,
            2 => 28 + u8::from(is_leap(year)),
            _ => 0,
        };
        if !(1..=days_in_month).contains(&day) {
            return Err(invalid());
        }
        let march_year = year.checked_sub(i64::from(month <= 2)).ok_or_else(invalid)?;
        let (era, year_of_era) = (march_year.div_euclid(400), march_year.rem_euclid(400));
        let day_of_year = (153 * ((i64::from(month) + 9) % 12) + 2) / 5 + i64::from(day) - 1;
        let day_of_era = year_of_era * 365 + year_of_era / 4 - year_of_era / 100 + day_of_year;
        let days =
            i128::from(era) * i128::from(DAYS_PER_ERA) + i128::from(day_of_era - DAYS_TO_EPOCH);
        i64::try_from(days).map(Date::from_days).map_err(|_| invalid())
    }

    /// The number of days since 1970-01-01.
    #[inline]
    pub const fn days(self) -> i64 {
        self.days
    }

    /// The year, month (from 1) and day (from 1).
    #[inline]
    pub const fn ymd(self) -> (i64, u8, u8) {
        // Whole eras come off before the shift, which could overflow otherwise.
        let shifted = (self.days.rem_euclid(DAYS_PER_ERA) + DAYS_TO_EPOCH) as u32;
        let era = self.days.div_euclid(DAYS_PER_ERA) + (shifted / DAYS_PER_ERA as u32) as i64;
        let (year_of_era, month, day) = ymd_since_march(shifted % DAYS_PER_ERA as u32);
        (era * 400 + year_of_era as i64, month as u8, day as u8)
    }

    /// The year, and the day of the year from 1.
    pub(crate) fn year_and_day(self) -> [i64; 2] {
        const DAYS_BEFORE: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
        let (year, month, day) = self.ymd();
        let leap_day = i64::from(month > 2 && is_leap(year));
        [year, DAYS_BEFORE[usize::from(month) - 1] + leap_day + i64::from(day)]
    }

    #[inline(always)]
    pub(crate) fn spell(&self, text: &mut ShortText) {
        // From 0000-03-01 to 9999-12-31, which is nearly always, 32 bits are enough.
        let (year, month, day) = match self.days.wrapping_add(DAYS_TO_EPOCH) {
            days @ 0..3_652_365 => ymd_since_march(days as u32),
            _ => return self.spell_far(text),
        };
        let year = two_digits(year / 100) | two_digits(year % 100) << 16;
        text.push_word(year | two_digits(month) << 40 | u64::from_le_bytes(*b"\0\0\0\0-\0\0-"), 8);
        text.push_word(two_digits(day), 2);
    }

    #[cold]
    fn spell_far(&self, text: &mut ShortText) {
        let (year, month, day) = self.ymd();
        if (0..=9999).contains(&year) {
            text.push_fixed(year as u64, 4);
        } else {
            text.push(if year < 0 { b"-" } else { b"+" });
            text.push_padded(year.unsigned_abs(), 6);
        }
        for field in [month, day] {
            text.push(b"-");
            text.push_fixed(field.into(), 2);
        }
    }

    pub(super) fn parse(parser: &mut Parser<'_>) -> Option<Self> {
        let sign = parser.sign().unwrap_or(1);
        let year: i64 = Some(parser.digits()).filter(|digits| digits.len() >= 4)?.parse().ok()?;
        let mut field = || parser.expect("-").and_then(|()| parser.two_digits());
        Date::from_ymd(sign * year, field()?, field()?).ok()
    }
}

/// The year, month and day that are `days` after 0000-03-01.
#[inline(always)]
const fn ymd_since_march(days: u32) -> (u32, u32, u32) {
    // Counted in quarters of a day, centuries are all of one length, and so are years.
    let quarters = 4 * days + 3;
    let (century, quarters) =
        (quarters / DAYS_PER_ERA as u32, (quarters % DAYS_PER_ERA as u32) | 3);
    let (year, day_of_year) = (100 * century + quarters / 1461, quarters % 1461 / 4);
    // Five months from March on have 153 days.
    let (month, day) = ((5 * day_of_year + 461) / 153, (5 * day_of_year + 461) % 153 / 5 + 1);
    if month > 12 { (year + 1, month - 12, day) } else { (year, month, day) }
}

fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

text_form!(Date, "a date such as 2024-02-29");
