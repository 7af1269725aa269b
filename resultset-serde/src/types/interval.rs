//! Intervals.

use super::text::{Parser, ShortText, text_form};
use super::time::NANOS_PER_SECOND;

/// Years, months, days and nanoseconds, each with its own sign and none carried into another.
///
/// Its text is an ISO 8601 duration: `P1Y2M3DT4H5M6.500S`, `-P1D` if no field is positive, and
/// `P-1Y14M` if the signs differ.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    years: i32,
    months: i32,
    days: i32,
    nanos: i64,
}

impl Interval {
    /// The interval with these fields.
    pub const fn new(years: i32, months: i32, days: i32, nanos: i64) -> Self {
        Interval { years, months, days, nanos }
    }

    /// The years.
    pub const fn years(self) -> i32 {
        self.years
    }

    /// The months.
    pub const fn months(self) -> i32 {
        self.months
    }

    /// The days.
    pub const fn days(self) -> i32 {
        self.days
    }

    /// The nanoseconds, which may come to more than a day.
    pub const fn nanos(self) -> i64 {
        self.nanos
    }

    /// The length for `target`, which has no calendar to measure days, months and years by.
    pub(crate) fn fixed_nanos(self, target: &str) -> crate::Result<i64> {
        match self {
            Interval { years: 0, months: 0, days: 0, nanos } => Ok(nanos),
            _ => Err(crate::Error::does_not_fit(self, target)),
        }
    }

    /// Whether some field is positive and another negative.
    pub(crate) fn has_mixed_signs(self) -> bool {
        self.has_sign(1) && self.has_sign(-1)
    }

    fn has_sign(self, sign: i32) -> bool {
        [self.years, self.months, self.days, self.nanos.signum() as i32]
            .iter()
            .any(|field| field.signum() == sign)
    }

    pub(crate) fn spell(&self, text: &mut ShortText) {
        if *self == Interval::default() {
            return text.push(b"PT0S");
        }
        text.push(if self.has_sign(1) { b"P" } else { b"-P" });
        let signs_each = self.has_mixed_signs();
        let field = |text: &mut ShortText, signed: i64, whole: u64, nanos: u32, unit: u8| {
            if whole != 0 || nanos != 0 {
                if signs_each && signed < 0 {
                    text.push(b"-");
                }
                text.push_padded(whole, 1);
                text.push_fraction(nanos);
                text.push(&[unit]);
            }
        };
        for (value, unit) in [(self.years, b'Y'), (self.months, b'M'), (self.days, b'D')] {
            field(text, value.into(), value.unsigned_abs().into(), 0, unit);
        }
        if self.nanos != 0 {
            let seconds = self.nanos.unsigned_abs() / NANOS_PER_SECOND;
            let fraction = (self.nanos.unsigned_abs() % NANOS_PER_SECOND) as u32;
            text.push(b"T");
            field(text, self.nanos, seconds / 3600, 0, b'H');
            field(text, self.nanos, seconds / 60 % 60, 0, b'M');
            field(text, self.nanos, seconds % 60, fraction, b'S');
        }
    }

    fn parse(parser: &mut Parser<'_>) -> Option<Self> {
        const UNITS: [&str; 7] = ["Y", "M", "W", "D", "H", "M", "S"];
        const HOURS: usize = 4;
        const SECONDS: usize = 6;

        let overall_sign = parser.sign().unwrap_or(1);
        parser.expect("P")?;
        let mut fields = [0i128; UNITS.len()];
        // The units that may still come.
        let mut open = 0..HOURS;
        loop {
            if open.end == HOURS && parser.accept("T") {
                open = HOURS..UNITS.len();
            }
            let sign = i128::from(overall_sign * parser.sign().unwrap_or(1));
            let (whole, fraction) = (i128::from(parser.number()?), parser.fraction()?);
            let unit = open.find(|&unit| parser.accept(UNITS[unit]))?;
            fields[unit] = match (unit, fraction) {
                (SECONDS, _) => sign * (whole * 1_000_000_000 + i128::from(fraction)),
                (_, 0) => sign * whole,
                _ => return None,
            };
            if parser.is_empty() {
                break;
            }
        }
        let [years, months, weeks, days, hours, minutes, nanos] = fields;
        Some(Interval {
            years: years.try_into().ok()?,
            months: months.try_into().ok()?,
            days: (weeks * 7 + days).try_into().ok()?,
            nanos: ((hours * 60 + minutes) * 60_000_000_000 + nanos).try_into().ok()?,
        })
    }
}

text_form!(Interval, "an interval such as P1Y2M3DT4H5M6.5S");
