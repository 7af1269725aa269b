//! The 32 bits that give a tick's time within its interval.
//!
//! The server counts `ticks` from a base in UTC and lets them wrap, so in another zone an
//! interval need not start at zero. Counting `steps` from the ticks of the interval's own start
//! undoes that. The floating-point operations are the server's, so that the bits agree.

use std::ops::Range;

use super::calendar::{DAY, Nanos, SECOND};
use super::schema::NANOSECONDS;
use crate::error::{Result, error};

const TICKS_PER_INTERVAL: f64 = 4_294_967_296.0;

pub(crate) fn check_nanos(nanos: i32) -> Result<()> {
    if (0..SECOND).contains(&nanos.into()) {
        return Ok(());
    }
    Err(error!(OutOfRange, "{nanos} is not within a second").in_column(NANOSECONDS))
}

/// Converts between times and ticks for one interval.
#[derive(Debug)]
pub(crate) struct Clock {
    /// Ticks a second.
    rate: f64,
    /// Seconds from the base to the start of the interval.
    start: i64,
    interval: Range<Nanos>,
    /// The ticks of the start of the interval, before they wrap.
    origin: i64,
    /// The part of a tick that `origin` dropped.
    remainder: f64,
}

impl Clock {
    pub(crate) fn new(timeframe: i64, base: i64, interval: Range<i64>) -> Self {
        let rate = (DAY / timeframe) as f64 * (TICKS_PER_INTERVAL / DAY as f64);
        let start = interval.start - base;
        let origin = rate * start as f64;
        let interval = Nanos::from(interval.start) * SECOND..Nanos::from(interval.end) * SECOND;
        Self { rate, start, interval, origin: origin as i64, remainder: origin.fract() }
    }

    /// The ticks of a time in the interval, or `None` in the 25th hour of a day, whose ticks
    /// are those of the first.
    pub(crate) fn ticks_of(&self, time: Nanos) -> Option<u32> {
        let within = (time - self.interval.start) as i64;
        if within >= DAY * SECOND as i64 {
            return None;
        }
        let whole = self.start + within / SECOND as i64;
        let seconds = whole as f64 + (within % SECOND as i64) as f64 / 1e9;
        // The last instant must not wrap round to the first.
        let steps = ((self.rate * seconds) as i64 - self.origin).clamp(0, u32::MAX.into()) as u32;
        Some((self.origin as u32).wrapping_add(steps))
    }

    /// A number that orders ticks by time.
    pub(crate) fn steps(&self, ticks: u32) -> u32 {
        ticks.wrapping_sub(self.origin as u32)
    }

    pub(crate) fn time_of(&self, ticks: u32) -> Nanos {
        self.interval.start + Nanos::from(self.nanos_within(ticks))
    }

    /// The time of `ticks`, in nanoseconds from the start of the interval.
    ///
    /// This rounds to the nearest where writing cuts, so the time may belong to the tick before.
    /// Mending either would make it differ from the server's.
    #[inline]
    pub(crate) fn nanos_within(&self, ticks: u32) -> i64 {
        let steps = self.steps(ticks);
        // Beyond a day the rate is zero, and only the interval is known.
        if steps == 0 || self.rate == 0.0 {
            return 0;
        }
        let seconds = (f64::from(steps) - self.remainder) / self.rate;
        let whole = seconds as i64;
        let nanos = (1e9 * (seconds - whole as f64) + 0.5) as i64;
        (whole * SECOND as i64 + nanos).min(self.last_nanos())
    }

    /// The last nanosecond of the interval, counted from its start.
    pub(crate) fn last_nanos(&self) -> i64 {
        (self.interval.end - self.interval.start - 1) as i64
    }
}
