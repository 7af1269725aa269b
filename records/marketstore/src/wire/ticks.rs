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
    /// Nanoseconds a tick.
    unit: f64,
    /// Nanoseconds that the rounding errors of both conversions together stay well below.
    doubt: f64,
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
        Self {
            rate,
            unit: 1e9 / rate,
            doubt: (start.abs() + timeframe) as f64 * 1e9 * 16.0 * f64::EPSILON,
            start,
            interval,
            origin: origin as i64,
            remainder: origin.fract(),
        }
    }

    /// The ticks of a time in the interval, or `None` in the 25th hour of a day, whose ticks
    /// are those of the first.
    pub(crate) fn ticks_of(&self, time: Nanos) -> Option<u32> {
        let within = (time - self.interval.start) as i64;
        if within >= DAY * SECOND as i64 {
            return None;
        }
        // The last instant must not wrap round to the first.
        let steps = self.steps_at(within).clamp(0, u32::MAX.into()) as u32;
        Some((self.origin as u32).wrapping_add(steps))
    }

    /// The steps that the server counts for a time, in nanoseconds from the start of the interval.
    #[inline]
    fn steps_at(&self, within: i64) -> i64 {
        let whole = self.start + within / SECOND as i64;
        let seconds = whole as f64 + (within % SECOND as i64) as f64 / 1e9;
        (self.rate * seconds) as i64 - self.origin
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
    /// Many times have the same ticks, and this is the one with the most zeros at its end, or the
    /// earlier of two. So a round time returns as it was written, and any time that was read is
    /// written with the same ticks again.
    #[inline]
    pub(crate) fn nanos_within(&self, ticks: u32) -> i64 {
        let steps = i64::from(self.steps(ticks));
        // Beyond a day the rate is zero, and only the interval is known.
        if steps == 0 || self.rate == 0.0 {
            return 0;
        }
        let first = self.first_with(steps);
        let end = match steps == u32::MAX.into() {
            true => DAY * SECOND as i64,
            false => self.first_with(steps + 1),
        };
        let last = (end - 1).min(self.last_nanos());
        if first > last {
            // No time is written with these ticks.
            return ((self.nanos_at(steps) + 0.5) as i64).min(self.last_nanos());
        }
        // Two ticks of a day are shorter than 100 µs, so they hold at most one multiple of it.
        let multiple_of = |power| {
            Some((first as u64).next_multiple_of(power) as i64).filter(|&time| time <= last)
        };
        multiple_of(100_000)
            .or_else(|| multiple_of(10_000))
            .or_else(|| multiple_of(1000))
            .or_else(|| multiple_of(100))
            .or_else(|| multiple_of(10))
            .unwrap_or(first)
    }

    /// The first nanosecond that has `steps` or more.
    #[inline]
    fn first_with(&self, steps: i64) -> i64 {
        // The server cuts toward zero, so before its base a tick ends at its own time.
        let edge = self.nanos_at(steps - i64::from(self.origin + steps <= 0));
        let nearest = (edge + 0.5) as i64;
        // Rounding errors are far below half a nanosecond, so it is this one or the next.
        let gap = edge - nearest as f64;
        let is_next =
            if gap.abs() > self.doubt { gap > 0.0 } else { self.steps_at(nearest) < steps };
        nearest + i64::from(is_next)
    }

    #[inline]
    fn nanos_at(&self, steps: i64) -> f64 {
        (steps as f64 - self.remainder) * self.unit
    }

    /// The last nanosecond of the interval, counted from its start.
    pub(crate) fn last_nanos(&self) -> i64 {
        (self.interval.end - self.interval.start - 1) as i64
    }
}
