//! Checked conversions to and from jiff's types. A civil date and time is taken to be in UTC.

use jiff::{Timestamp, civil};

use super::{Date, DateTime, Time, does_not_fit};
use crate::{Error, Result};

conversions! {
    |date: civil::Date| -> Date {
        let year = date.year().try_into().map_err(|_| does_not_fit(date, "Date"))?;
        Date::from_ymd(year, date.month() as u8, date.day() as u8)
    }
    |date: Date| -> civil::Date {
        let (year, month, day) = date.ymd();
        let converted = year.try_into().ok().and_then(|year| civil::Date::new(year, month as i8, day as i8).ok());
        converted.ok_or_else(|| does_not_fit(date, "jiff's Date"))
    }
    |time: civil::Time| -> Time {
        let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|part| part as u8);
        Time::from_hms_nano(hour, minute, second, time.subsec_nanosecond() as u32)
    }
    |time: Time| -> civil::Time {
        let (hour, minute, second, nano) = time.hms_nano();
        civil::Time::new(hour as i8, minute as i8, second as i8, nano as i32)
            .map_err(|_| does_not_fit(time, "jiff's Time"))
    }
    |time: civil::DateTime| -> DateTime {
        DateTime::new(time.date().try_into()?, time.time().try_into()?)
    }
    |time: DateTime| -> civil::DateTime {
        Ok(civil::DateTime::from_parts(time.date().try_into()?, time.time().try_into()?))
    }
    |time: Timestamp| -> DateTime {
        DateTime::from_unix_nanos(time.as_nanosecond())
    }
    |time: DateTime| -> Timestamp {
        Timestamp::from_nanosecond(time.unix_nanos()).map_err(|_| does_not_fit(time, "jiff's Timestamp"))
    }
}
