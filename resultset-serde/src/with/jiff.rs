//! `#[serde(with = "resultset_serde::with::jiff")]` for jiff's types.
//!
//! | Type | Entry |
//! |---|---|
//! | `civil::Date` | date |
//! | `civil::Time` | time of day |
//! | `civil::DateTime` | time point |
//! | `Timestamp` | time point with offset: any on reading, zero on writing |
//! | `Span` | interval with one sign; weeks become days, and hours and less nanoseconds |
//! | `SignedDuration` | interval of nanoseconds alone |

use jiff::{SignedDuration, Span, Timestamp, civil};

use crate::{Date, Error, Interval, Result, TimeOfDay, TimePoint, TimePointWithOffset};

super::with_module! {
    civil::Date => Date,
    civil::Time => TimeOfDay,
    civil::DateTime => TimePoint,
    Timestamp => TimePointWithOffset,
    Span => Interval,
    SignedDuration => Interval,
}

const IN_RANGE: &str = "jiff's range lies within the format's";

impl From<civil::Date> for Date {
    #[inline]
    fn from(date: civil::Date) -> Self {
        Date::from_ymd(date.year().into(), date.month() as u8, date.day() as u8).expect(IN_RANGE)
    }
}

impl TryFrom<Date> for civil::Date {
    type Error = Error;

    #[inline]
    fn try_from(date: Date) -> Result<Self> {
        let (year, month, day) = date.ymd();
        let year = i16::try_from(year).ok();
        year.and_then(|year| civil::Date::new(year, month as i8, day as i8).ok())
            .ok_or_else(|| Error::does_not_fit(date, "jiff::civil::Date"))
    }
}

impl From<civil::Time> for TimeOfDay {
    #[inline]
    fn from(time: civil::Time) -> Self {
        let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|n| n as u8);
        TimeOfDay::from_hms_nano(hour, minute, second, time.subsec_nanosecond() as u32)
            .expect(IN_RANGE)
    }
}

impl From<TimeOfDay> for civil::Time {
    #[inline]
    fn from(time: TimeOfDay) -> Self {
        let (hour, minute, second, nano) = time.hms_nano();
        civil::time(hour as i8, minute as i8, second as i8, nano as i32)
    }
}

impl From<civil::DateTime> for TimePoint {
    #[inline]
    fn from(point: civil::DateTime) -> Self {
        TimePoint::from_date_time(point.date().into(), point.time().into()).expect(IN_RANGE)
    }
}

impl TryFrom<TimePoint> for civil::DateTime {
    type Error = Error;

    #[inline]
    fn try_from(point: TimePoint) -> Result<Self> {
        Ok(civil::Date::try_from(point.date())?.to_datetime(point.time().into()))
    }
}

impl From<Timestamp> for TimePointWithOffset {
    #[inline]
    fn from(instant: Timestamp) -> Self {
        // Before 1970 jiff's nanoseconds count backwards, and the format's never do.
        let nanos = instant.subsec_nanosecond();
        let seconds = instant.as_second() - i64::from(nanos < 0);
        TimePoint::new(seconds, nanos.rem_euclid(1_000_000_000) as u32)
            .and_then(|utc| TimePointWithOffset::new(utc, 0))
            .expect(IN_RANGE)
    }
}

impl TryFrom<TimePointWithOffset> for Timestamp {
    type Error = Error;

    #[inline]
    fn try_from(point: TimePointWithOffset) -> Result<Self> {
        let utc = point.to_utc()?;
        Timestamp::new(utc.seconds(), utc.nanos() as i32)
            .map_err(|_| Error::does_not_fit(point, "jiff::Timestamp"))
    }
}

impl TryFrom<Span> for Interval {
    type Error = Error;

    fn try_from(span: Span) -> Result<Self> {
        let minutes = i128::from(span.get_hours()) * 60 + i128::from(span.get_minutes());
        let nanos = (minutes * 60 + i128::from(span.get_seconds())) * 1_000_000_000
            + i128::from(span.get_milliseconds()) * 1_000_000
            + i128::from(span.get_microseconds()) * 1_000
            + i128::from(span.get_nanoseconds());
        let nanos = nanos.try_into().map_err(|_| Error::does_not_fit(span, "an interval"))?;
        let days = span.get_weeks() * 7 + span.get_days();
        Ok(Interval::new(span.get_years().into(), span.get_months(), days, nanos))
    }
}

impl TryFrom<Interval> for Span {
    type Error = Error;

    fn try_from(interval: Interval) -> Result<Self> {
        let (seconds, nanos) = (interval.nanos() / 1_000_000_000, interval.nanos() % 1_000_000_000);
        let build = || {
            Span::new()
                .try_years(interval.years())?
                .try_months(interval.months())?
                .try_days(interval.days())?
                .try_hours(seconds / 3600)?
                .try_minutes(seconds / 60 % 60)?
                .try_seconds(seconds % 60)?
                .try_milliseconds(nanos / 1_000_000)?
                .try_microseconds(nanos / 1_000 % 1_000)?
                .try_nanoseconds(nanos % 1_000)
        };
        // A span has one sign, which one negative field would give to all.
        let span = build().ok().filter(|_| !interval.has_mixed_signs());
        span.ok_or_else(|| Error::does_not_fit(interval, "jiff::Span"))
    }
}

impl TryFrom<SignedDuration> for Interval {
    type Error = Error;

    fn try_from(duration: SignedDuration) -> Result<Self> {
        let nanos = duration.as_nanos().try_into();
        Ok(Interval::new(0, 0, 0, nanos.map_err(|_| Error::does_not_fit(duration, "an interval"))?))
    }
}

impl TryFrom<Interval> for SignedDuration {
    type Error = Error;

    fn try_from(interval: Interval) -> Result<Self> {
        interval.fixed_nanos("jiff::SignedDuration").map(SignedDuration::from_nanos)
    }
}
