//! `#[serde(with = "resultset_serde::with::chrono")]` for chrono's types.
//!
//! | Type | Entry |
//! |---|---|
//! | `NaiveDate` | date |
//! | `NaiveTime` | time of day |
//! | `NaiveDateTime` | time point |
//! | `DateTime<FixedOffset>` | time point with offset |
//! | `DateTime<Utc>` | time point with offset: any on reading, zero on writing |
//! | `TimeDelta` | interval of nanoseconds alone |
//!
//! A leap second, or an offset that is not a whole number of minutes, is an error. `TimeDelta`
//! needs the attribute for reading too.
//!
//! ```
//! #[derive(serde::Serialize)]
//! struct Visit {
//!     #[serde(with = "resultset_serde::with::chrono")]
//!     day: Option<chrono::NaiveDate>,
//! }
//!
//! let visit = Visit { day: chrono::NaiveDate::from_ymd_opt(1970, 1, 2) };
//! assert_eq!(resultset_serde::to_bytes(&visit)?, [0x80, 0xf3, 0x02]);
//! # Ok::<(), resultset_serde::Error>(())
//! ```

use chrono::{
    DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeDelta,
    TimeZone, Timelike, Utc,
};

use crate::{Date, Error, Interval, Result, TimeOfDay, TimePoint, TimePointWithOffset};

super::with_module! {
    NaiveDate => Date,
    NaiveTime => TimeOfDay,
    NaiveDateTime => TimePoint,
    DateTime<FixedOffset> => TimePointWithOffset,
    DateTime<Utc> => TimePointWithOffset,
    TimeDelta => Interval,
}

/// The number of 1970-01-01 when 0001-01-01 is day one.
const EPOCH_FROM_CE: i64 = 719_163;

impl From<NaiveDate> for Date {
    #[inline]
    fn from(date: NaiveDate) -> Self {
        Date::from_days(i64::from(date.num_days_from_ce()) - EPOCH_FROM_CE)
    }
}

impl TryFrom<Date> for NaiveDate {
    type Error = Error;

    #[inline]
    fn try_from(date: Date) -> Result<Self> {
        let days = i32::try_from(date.days().saturating_add(EPOCH_FROM_CE)).ok();
        days.and_then(NaiveDate::from_num_days_from_ce_opt)
            .ok_or_else(|| Error::does_not_fit(date, "chrono::NaiveDate"))
    }
}

impl TryFrom<NaiveTime> for TimeOfDay {
    type Error = Error;

    #[inline]
    fn try_from(time: NaiveTime) -> Result<Self> {
        if time.nanosecond() >= 1_000_000_000 {
            return Err(Error::does_not_fit(
                format_args!("the leap second {time}"),
                "a time of day",
            ));
        }
        let seconds = u64::from(time.num_seconds_from_midnight());
        TimeOfDay::from_nanos(seconds * 1_000_000_000 + u64::from(time.nanosecond()))
    }
}

impl From<TimeOfDay> for NaiveTime {
    #[inline]
    fn from(time: TimeOfDay) -> Self {
        let (seconds, nano) = (time.nanos() / 1_000_000_000, time.nanos() % 1_000_000_000);
        NaiveTime::from_num_seconds_from_midnight_opt(seconds as u32, nano as u32)
            .expect("a time of day is less than a day")
    }
}

impl TryFrom<NaiveDateTime> for TimePoint {
    type Error = Error;

    #[inline]
    fn try_from(point: NaiveDateTime) -> Result<Self> {
        shifted(point, 0)
    }
}

/// The time `seconds` after `point`, which may lie outside chrono's range.
#[inline]
fn shifted(point: NaiveDateTime, seconds: i32) -> Result<TimePoint> {
    TimePoint::new(point.and_utc().timestamp() + i64::from(seconds), point.nanosecond())
        .map_err(|_| Error::does_not_fit(format_args!("the leap second {point}"), "a time point"))
}

impl TryFrom<TimePoint> for NaiveDateTime {
    type Error = Error;

    #[inline]
    fn try_from(point: TimePoint) -> Result<Self> {
        DateTime::from_timestamp(point.seconds(), point.nanos())
            .map(|utc| utc.naive_utc())
            .ok_or_else(|| Error::does_not_fit(point, "chrono::NaiveDateTime"))
    }
}

impl<Zone: TimeZone> TryFrom<DateTime<Zone>> for TimePointWithOffset {
    type Error = Error;

    #[inline]
    fn try_from(point: DateTime<Zone>) -> Result<Self> {
        let offset = point.offset().fix();
        let seconds = offset.local_minus_utc();
        if seconds % 60 != 0 {
            return Err(Error::does_not_fit(format_args!("the offset {offset}"), "whole minutes"));
        }
        TimePointWithOffset::new(shifted(point.naive_utc(), seconds)?, seconds / 60)
    }
}

impl TryFrom<TimePointWithOffset> for DateTime<Utc> {
    type Error = Error;

    #[inline(always)]
    fn try_from(point: TimePointWithOffset) -> Result<Self> {
        let utc = point.to_utc()?;
        DateTime::from_timestamp(utc.seconds(), utc.nanos())
            .ok_or_else(|| Error::does_not_fit(point, "chrono::DateTime"))
    }
}

impl TryFrom<TimePointWithOffset> for DateTime<FixedOffset> {
    type Error = Error;

    #[inline(always)]
    fn try_from(point: TimePointWithOffset) -> Result<Self> {
        let offset = FixedOffset::east_opt(point.offset_minutes() * 60);
        let offset = offset.expect("an offset is less than a day");
        Ok(DateTime::<Utc>::try_from(point)?.with_timezone(&offset))
    }
}

impl TryFrom<TimeDelta> for Interval {
    type Error = Error;

    fn try_from(delta: TimeDelta) -> Result<Self> {
        let nanos = delta.num_nanoseconds();
        Ok(Interval::new(0, 0, 0, nanos.ok_or_else(|| Error::does_not_fit(delta, "an interval"))?))
    }
}

impl TryFrom<Interval> for TimeDelta {
    type Error = Error;

    fn try_from(interval: Interval) -> Result<Self> {
        interval.fixed_nanos("chrono::TimeDelta").map(TimeDelta::nanoseconds)
    }
}
