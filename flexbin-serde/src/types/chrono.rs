//! Checked conversions to and from chrono's types. A `NaiveDateTime` is taken to be in UTC.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeZone, Timelike, Utc};

use super::{Date, DateTime, Time, does_not_fit};
use crate::{Error, Result};

conversions! {
    |date: NaiveDate| -> Date {
        let year = date.year().try_into().map_err(|_| does_not_fit(date, "Date"))?;
        Date::from_ymd(year, date.month() as u8, date.day() as u8)
    }
    |date: Date| -> NaiveDate {
        let (year, month, day) = date.ymd();
        NaiveDate::from_ymd_opt(year as i32, month.into(), day.into())
            .ok_or_else(|| does_not_fit(date, "NaiveDate"))
    }
    |time: NaiveTime| -> Time {
        let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|part| part as u8);
        Time::from_hms_nano(hour, minute, second, time.nanosecond())
    }
    |time: Time| -> NaiveTime {
        let (hour, minute, second, nano) = time.hms_nano();
        NaiveTime::from_hms_nano_opt(hour.into(), minute.into(), second.into(), nano)
            .ok_or_else(|| does_not_fit(time, "NaiveTime"))
    }
    |time: NaiveDateTime| -> DateTime {
        DateTime::new(time.date().try_into()?, time.time().try_into()?)
    }
    |time: DateTime| -> NaiveDateTime {
        Ok(NaiveDateTime::new(time.date().try_into()?, time.time().try_into()?))
    }
    |time: DateTime| -> chrono::DateTime<Utc> {
        NaiveDateTime::try_from(time).map(|time| time.and_utc())
    }
}

impl<Zone: TimeZone> TryFrom<chrono::DateTime<Zone>> for DateTime {
    type Error = Error;

    fn try_from(time: chrono::DateTime<Zone>) -> Result<Self> {
        time.naive_utc().try_into()
    }
}
