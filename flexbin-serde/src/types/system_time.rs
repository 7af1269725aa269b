//! Conversions between [`DateTime`] and `SystemTime`.

use std::time::{Duration, SystemTime};

use super::civil::NANOS_PER_TICK;
use super::{DateTime, does_not_fit};
use crate::{Error, Result};

const NANOS_PER_SECOND: u128 = 1_000_000_000;

fn unix_nanos(time: SystemTime) -> i128 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    }
}

impl DateTime {
    /// The last tick at or before `time`, as in `DateTime::floor(SystemTime::now())`.
    ///
    /// # Errors
    /// `time` is before 1601 or after the last tick.
    pub fn floor(time: SystemTime) -> Result<Self> {
        let nanos = unix_nanos(time);
        DateTime::from_unix_nanos(nanos - nanos.rem_euclid(NANOS_PER_TICK.into()))
    }
}

impl TryFrom<SystemTime> for DateTime {
    type Error = Error;

    fn try_from(time: SystemTime) -> Result<Self> {
        DateTime::from_unix_nanos(unix_nanos(time))
    }
}

impl TryFrom<DateTime> for SystemTime {
    type Error = Error;

    fn try_from(time: DateTime) -> Result<Self> {
        let nanos = time.unix_nanos().unsigned_abs();
        let span =
            Duration::new((nanos / NANOS_PER_SECOND) as u64, (nanos % NANOS_PER_SECOND) as u32);
        match time.unix_nanos() {
            ..0 => SystemTime::UNIX_EPOCH.checked_sub(span),
            0.. => SystemTime::UNIX_EPOCH.checked_add(span),
        }
        .ok_or_else(|| does_not_fit(time, "SystemTime"))
    }
}
