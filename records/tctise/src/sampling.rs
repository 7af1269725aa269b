//! The sampling rate, and the times of samples that follow from it.

use std::fmt;
use std::ops::{Bound, Range, RangeBounds};
use std::str::FromStr;
use std::time::Duration;

use crate::text::Decimal;
use crate::{Error, Result};

/// How often a sample is taken: an exact decimal frequency in hertz, or period in milliseconds.
///
/// The mantissa is never a multiple of ten. A frequency and the matching period are stored
/// differently, so `100 Hz` does not equal `10 ms`.
///
/// It parses from a number and one of the units `Hz`, `kHz`, `MHz`, `ns`, `us`, `µs`, `ms` and
/// `s`, and displays in `Hz` or `ms`.
///
/// A mantissa that needs more than 32 bits is refused, not rounded.
///
/// Human-readable serde formats get the text, such as `"100 Hz"` or `"7.8125 ms"`. Binary formats
/// get the tuple of mantissa and power.
///
/// ```
/// let sampling: tctise::Sampling = "44.1 kHz".parse()?;
/// assert_eq!((sampling.mantissa(), sampling.power()), (441, 2));
/// assert_eq!(sampling.to_string(), "44100 Hz");
/// # Ok::<(), tctise::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampling {
    mantissa: i32,
    power: i8,
}

/// The sign that a unit gives the mantissa, and what it adds to the power.
#[derive(Clone, Copy)]
struct Unit(i128, i32);

const HERTZ: Unit = Unit(1, 0);
const NANOSECONDS: Unit = Unit(-1, -6);
/// A unit comes before any that is its suffix.
const UNITS: [(&str, Unit); 8] = [
    ("MHz", Unit(1, 6)),
    ("kHz", Unit(1, 3)),
    ("Hz", HERTZ),
    ("ns", NANOSECONDS),
    ("us", Unit(-1, -3)),
    ("µs", Unit(-1, -3)),
    ("ms", Unit(-1, 0)),
    ("s", Unit(-1, 3)),
];

impl Sampling {
    /// `mantissa` × 10^`power`, as in a header: hertz if positive, milliseconds if negative.
    /// Factors of ten move from the mantissa to the power. Zero is refused.
    pub fn new(mantissa: i32, power: i8) -> Result<Self> {
        Self::normalised(mantissa.into(), power.into()).ok_or_else(|| {
            Error::out_of_range(format_args!("sampling {mantissa}e{power} is zero or too large"))
        })
    }

    /// A frequency, taken as its shortest decimal text. One with too many digits, such as
    /// `1.0 / 3.0`, is refused, not rounded: give its period instead.
    pub fn from_hertz(hertz: f64) -> Result<Self> {
        Self::from_text(&format!("{hertz:?}"), "Hz", HERTZ)
    }

    /// A period. One with too many digits is refused, not rounded.
    pub fn from_period(period: Duration) -> Result<Self> {
        Self::from_text(&period.as_nanos().to_string(), "ns", NANOSECONDS)
    }

    /// The mantissa: positive for a frequency, negative for a period.
    pub fn mantissa(self) -> i32 {
        self.mantissa
    }

    /// The power of ten.
    pub fn power(self) -> i8 {
        self.power
    }

    /// Samples per second, whichever way the sampling is stored.
    pub fn hertz(self) -> f64 {
        let (samples, seconds) = self.samples_per_seconds();
        samples / seconds
    }

    /// Seconds from one sample to the next, whichever way the sampling is stored.
    pub fn period_seconds(self) -> f64 {
        self.time_of(0.0, 1)
    }

    fn from_text(number: &str, unit_name: &str, Unit(sign, shift): Unit) -> Result<Self> {
        let sampling = match Decimal::parse(number.as_bytes()) {
            Ok(Decimal::Short(short)) if short.coefficient > 0 => {
                Self::normalised(sign * short.coefficient, short.exponent + shift)
            }
            _ => None,
        };
        sampling.ok_or_else(|| {
            Error::out_of_range(format_args!(
                "sampling {number} {unit_name} is not a positive number \
                 with a 32-bit mantissa and an 8-bit power of ten"
            ))
        })
    }

    fn normalised(mut mantissa: i128, mut power: i32) -> Option<Self> {
        if mantissa == 0 {
            return None;
        }
        while mantissa % 10 == 0 {
            mantissa /= 10;
            power += 1;
        }
        Some(Self { mantissa: mantissa.try_into().ok()?, power: power.try_into().ok()? })
    }

    /// The rate as a ratio of two whole numbers, both exact for any sampling in practical use.
    fn samples_per_seconds(self) -> (f64, f64) {
        let is_period = self.mantissa < 0;
        let power = i32::from(self.power) - if is_period { 3 } else { 0 };
        // Not `powi`, whose rounding differs between platforms.
        let ten_to = |power: i32| (0..power).fold(1.0, |product, _| product * 10.0);
        let (above, below) = (f64::from(self.mantissa).abs() * ten_to(power), ten_to(-power));
        if is_period { (below, above) } else { (above, below) }
    }

    /// The time of sample `index` of a run that begins at `start`. It does not drift, as adding up
    /// rounded periods would.
    pub(crate) fn time_of(self, start: f64, index: u64) -> f64 {
        let (samples, seconds) = self.samples_per_seconds();
        start + index as f64 * seconds / samples
    }

    /// Which of `len` samples from `start` on have their time in `range`.
    pub(crate) fn indices_in(
        self,
        start: f64,
        len: usize,
        range: &impl RangeBounds<f64>,
    ) -> Range<usize> {
        let first_where = |holds: &dyn Fn(f64) -> bool| {
            let (mut low, mut high) = (0, len);
            while low < high {
                let middle = low + (high - low) / 2;
                if holds(self.time_of(start, middle as u64)) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            low
        };
        let first = first_where(&|time| (range.start_bound(), Bound::Unbounded).contains(&time));
        let end = first_where(&|time| !(Bound::Unbounded, range.end_bound()).contains(&time));
        first..end.max(first)
    }

    /// How many samples are less than `duration` after the first. It saturates.
    pub(crate) fn samples_in(self, duration: Duration) -> usize {
        let ten_to = |power: i32| 10u128.saturating_pow(power.max(0).unsigned_abs());
        let (nanos, mantissa) = (duration.as_nanos(), u128::from(self.mantissa.unsigned_abs()));
        let (above, below, power) = if self.mantissa > 0 {
            (nanos * mantissa, 1, i32::from(self.power) - 9)
        } else {
            (nanos, mantissa, -i32::from(self.power) - 6)
        };
        let count =
            above.saturating_mul(ten_to(power)).div_ceil(below.saturating_mul(ten_to(-power)));
        count.try_into().unwrap_or(usize::MAX)
    }
}

impl fmt::Display for Sampling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut number = Vec::new();
        Decimal::new(self.mantissa.unsigned_abs().into(), self.power.into()).print(&mut number);
        let number = number.strip_suffix(b".0").unwrap_or(&number).escape_ascii();
        f.pad(&format!("{number} {}", if self.mantissa > 0 { "Hz" } else { "ms" }))
    }
}

impl FromStr for Sampling {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        for (name, unit) in UNITS {
            if let Some(number) = text.trim().strip_suffix(name) {
                return Self::from_text(number.trim_end(), name, unit);
            }
        }
        let units = UNITS.map(|(name, _)| name).join(", ");
        Err(Error::malformed(format_args!("sampling {text:?} needs one of the units {units}")))
    }
}
