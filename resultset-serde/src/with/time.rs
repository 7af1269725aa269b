//! `#[serde(with = "resultset_serde::with::time")]` for the `time` crate's types.
//!
//! | Type | Entry |
//! |---|---|
//! | `Date` | date |
//! | `Time` | time of day |
//! | `PrimitiveDateTime` | time point |
//! | `OffsetDateTime` | time point with offset |
//! | `UtcDateTime` | time point with offset: any on reading, zero on writing |
//! | `(Time, UtcOffset)` | time of day with offset |
//! | `Duration` | interval of nanoseconds alone |
//!
//! An offset that is not a whole number of minutes, or is a day or more, is an error.
//! `(Time, UtcOffset)` needs the attribute for reading too.

use time::{Duration, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime, UtcOffset};

use crate::{
    Date, Error, Interval, Result, TimeOfDay, TimeOfDayWithOffset, TimePoint, TimePointWithOffset,
};

super::with_module! {
    time::Date => Date,
    Time => TimeOfDay,
    PrimitiveDateTime => TimePoint,
    OffsetDateTime => TimePointWithOffset,
    UtcDateTime => TimePointWithOffset,
    (Time, UtcOffset) => TimeOfDayWithOffset,
    Duration => Interval,
}

/// The Julian day of 1970-01-01.
const EPOCH_JULIAN_DAY: i64 = 2_440_588;
const IN_RANGE: &str = "both have the same range, or the format a wider one";

impl From<time::Date> for Date {
    #[inline]
    fn from(date: time::Date) -> Self {
        Date::from_days(i64::from(date.to_julian_day()) - EPOCH_JULIAN_DAY)
    }
}

impl TryFrom<Date> for time::Date {
    type Error = Error;

    #[inline]
    fn try_from(date: Date) -> Result<Self> {
        let day = i32::try_from(date.days().saturating_add(EPOCH_JULIAN_DAY)).ok();
        day.and_then(|day| time::Date::from_julian_day(day).ok())
            .ok_or_else(|| Error::does_not_fit(date, "time::Date"))
    }
}

impl From<Time> for TimeOfDay {
    #[inline]
    fn from(time: Time) -> Self {
        let (hour, minute, second, nano) = time.as_hms_nano();
        TimeOfDay::from_hms_nano(hour, minute, second, nano).expect(IN_RANGE)
    }
}

impl From<TimeOfDay> for Time {
    #[inline]
    fn from(time: TimeOfDay) -> Self {
        let (hour, minute, second, nano) = time.hms_nano();
        Time::from_hms_nano(hour, minute, second, nano).expect(IN_RANGE)
    }
}

impl From<PrimitiveDateTime> for TimePoint {
    #[inline]
    fn from(point: PrimitiveDateTime) -> Self {
        TimePoint::from_date_time(point.date().into(), point.time().into()).expect(IN_RANGE)
    }
}

impl TryFrom<TimePoint> for PrimitiveDateTime {
    type Error = Error;

    #[inline]
    fn try_from(point: TimePoint) -> Result<Self> {
        Ok(PrimitiveDateTime::new(point.date().try_into()?, point.time().into()))
    }
}

fn whole_minutes(offset: UtcOffset) -> Result<i32> {
    match offset.seconds_past_minute() {
        0 => Ok(offset.whole_minutes().into()),
        _ => Err(Error::does_not_fit(format_args!("the offset {offset}"), "whole minutes")),
    }
}

fn offset_of(minutes: i32) -> UtcOffset {
    UtcOffset::from_whole_seconds(minutes * 60).expect("an offset is less than a day")
}

impl TryFrom<OffsetDateTime> for TimePointWithOffset {
    type Error = Error;

    #[inline]
    fn try_from(point: OffsetDateTime) -> Result<Self> {
        let local = PrimitiveDateTime::new(point.date(), point.time());
        TimePointWithOffset::new(local.into(), whole_minutes(point.offset())?)
    }
}

impl TryFrom<TimePointWithOffset> for OffsetDateTime {
    type Error = Error;

    #[inline]
    fn try_from(point: TimePointWithOffset) -> Result<Self> {
        let local = PrimitiveDateTime::try_from(point.local())?;
        Ok(local.assume_offset(offset_of(point.offset_minutes())))
    }
}

impl From<UtcDateTime> for TimePointWithOffset {
    #[inline]
    fn from(point: UtcDateTime) -> Self {
        let utc = PrimitiveDateTime::new(point.date(), point.time());
        TimePointWithOffset::new(utc.into(), 0).expect(IN_RANGE)
    }
}

impl TryFrom<TimePointWithOffset> for UtcDateTime {
    type Error = Error;

    #[inline]
    fn try_from(point: TimePointWithOffset) -> Result<Self> {
        PrimitiveDateTime::try_from(point.to_utc()?).map(PrimitiveDateTime::as_utc)
    }
}

impl TryFrom<(Time, UtcOffset)> for TimeOfDayWithOffset {
    type Error = Error;

    fn try_from((time, offset): (Time, UtcOffset)) -> Result<Self> {
        TimeOfDayWithOffset::new(time.into(), whole_minutes(offset)?)
    }
}

impl From<TimeOfDayWithOffset> for (Time, UtcOffset) {
    fn from(time: TimeOfDayWithOffset) -> Self {
        (time.local().into(), offset_of(time.offset_minutes()))
    }
}

impl TryFrom<Duration> for Interval {
    type Error = Error;

    fn try_from(duration: Duration) -> Result<Self> {
        let nanos = duration.whole_nanoseconds().try_into();
        Ok(Interval::new(0, 0, 0, nanos.map_err(|_| Error::does_not_fit(duration, "an interval"))?))
    }
}

impl TryFrom<Interval> for Duration {
    type Error = Error;

    fn try_from(interval: Interval) -> Result<Self> {
        interval.fixed_nanos("time::Duration").map(Duration::nanoseconds)
    }
}
