//! The time ranges that reads accept.

use std::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive};
use std::ops::{RangeTo, RangeToInclusive};

use jiff::Timestamp;

use crate::wire::calendar::{Nanos, SECOND};

/// `..`, or any range or pair of [`Bound`]s whose ends are both [`Timestamp`]s or both `i64`
/// seconds since 1970.
///
/// A bar is in the range if the start of its interval is. A tick counts as being at a bound if it
/// was written with that time, or comes back with it. This trait is sealed.
pub trait TimeRange: Bounds {}

pub(crate) mod sealed {
    use super::{Bound, Nanos};

    pub trait Bounds {
        fn bounds(&self) -> (Bound<Nanos>, Bound<Nanos>);
    }

    pub trait Instant {
        fn nanos(&self) -> Nanos;
    }
}
use sealed::{Bounds, Instant};

impl Instant for i64 {
    fn nanos(&self) -> Nanos {
        Nanos::from(*self) * SECOND
    }
}

impl Instant for Timestamp {
    fn nanos(&self) -> Nanos {
        self.as_nanosecond()
    }
}

impl TimeRange for RangeFull {}

impl Bounds for RangeFull {
    fn bounds(&self) -> (Bound<Nanos>, Bound<Nanos>) {
        (Bound::Unbounded, Bound::Unbounded)
    }
}

macro_rules! time_ranges {
    ($($range:ty),+) => {$(
        impl<T: Instant> TimeRange for $range {}

        impl<T: Instant> Bounds for $range {
            fn bounds(&self) -> (Bound<Nanos>, Bound<Nanos>) {
                (self.start_bound().map(T::nanos), self.end_bound().map(T::nanos))
            }
        }
    )+};
}

time_ranges!(
    Range<T>,
    RangeInclusive<T>,
    RangeFrom<T>,
    RangeTo<T>,
    RangeToInclusive<T>,
    (Bound<T>, Bound<T>)
);
