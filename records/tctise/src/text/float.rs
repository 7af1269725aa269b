//! Differences of floats.
//!
//! Differences taken in binary do not add back up. So each value stands for its shortest decimal
//! text, differences and sums are exact in decimal, and only the total is rounded: to the very
//! value that it came from.

use std::ops::{Div, Mul};
use std::str::FromStr;

use super::decimal::{Short, print_positional};
use super::{Decimal, Sample, Word};
use crate::{Error, Result};

/// Ends a line that brings the total to -0.0. To any other reader it is an exponent of zero.
const NEGATIVE_ZERO_SUFFIX: &[u8] = b"e-0";

/// The powers of ten that `f64` holds exactly.
const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

const POWERS_OF_FIVE: [u64; 28] = {
    let mut powers = [0; 28];
    let mut index = 0;
    while index < powers.len() {
        powers[index] = 5u64.pow(index as u32);
        index += 1;
    }
    powers
};

trait Float:
    Copy + Into<f64> + FromStr + zmij::Float + Mul<Output = Self> + Div<Output = Self>
{
    const NAME: &str;
    /// The bits in the significand.
    const PRECISION: u32;
    /// The highest power of ten that the type holds exactly.
    const MAX_EXACT_POWER: u32;

    fn from_f64(value: f64) -> Self;

    fn from_u64(value: u64) -> Self;

    /// Rounds `coefficient` × 10^`exponent` correctly, where one operation on exact operands can.
    #[inline]
    fn from_small(coefficient: i64, exponent: i32) -> Option<Self> {
        let power = exponent.unsigned_abs();
        if coefficient.unsigned_abs() > 1 << Self::PRECISION || power > Self::MAX_EXACT_POWER {
            return None;
        }
        let coefficient = Self::from_f64(coefficient as f64);
        let power = Self::from_f64(EXACT_POWERS[power as usize]);
        Some(if exponent <= 0 { coefficient / power } else { coefficient * power })
    }

    /// Rounds a number other than zero correctly, if it has from 0 to 27 decimals.
    ///
    /// 10^n is 5^n × 2^n, and 5^27 fits 64 bits. Integer division gives at least 63 bits of the
    /// quotient, and setting the last of them for a remainder keeps it off any false tie.
    #[inline]
    fn from_short(Short { coefficient, exponent }: Short) -> Option<Self> {
        let divisor = *POWERS_OF_FIVE.get(usize::try_from(-exponent).ok()?)?;
        let dividend = coefficient.unsigned_abs();
        let (up, down) = (dividend.leading_zeros() - 1, divisor.leading_zeros());
        let (dividend, divisor) = (dividend << up, u128::from(divisor << down));
        let quotient = dividend / divisor;
        let rounded = Self::from_u64(quotient as u64 | u64::from(quotient * divisor != dividend));
        // A signed power of two, by which every result scales exactly.
        let biased_power = (1023 + exponent + down as i32 - up as i32) as u64;
        let scale = f64::from_bits(u64::from(coefficient < 0) << 63 | biased_power << 52);
        Some(Self::from_f64(rounded.into() * scale))
    }

    /// The coefficient of the shortest text, if that has at most `places` decimals and few digits.
    ///
    /// Below the bound, decimals with that many places lie further apart than floats do. So one
    /// that rounds to this value is the only one, and no shorter text can differ from it.
    #[inline]
    fn fixed_point(self, places: u32) -> Option<i64> {
        let scaled = self.into() * EXACT_POWERS.get(places as usize)?;
        let coefficient = (scaled + 0.5f64.copysign(scaled)) as i64;
        let is_unique = coefficient.unsigned_abs() < 1 << (Self::PRECISION - 2);
        let back = Self::from_small(coefficient, -(places as i32))?;
        (is_unique && back.into() == self.into()).then_some(coefficient)
    }
}

macro_rules! float_samples {
    ($($type:ty, exact to ten to the $max_exact_power:literal;)+) => {$(
        impl Float for $type {
            const NAME: &str = stringify!($type);
            const PRECISION: u32 = <$type>::MANTISSA_DIGITS;
            const MAX_EXACT_POWER: u32 = $max_exact_power;

            #[inline]
            fn from_f64(value: f64) -> Self {
                value as Self
            }

            #[inline]
            fn from_u64(value: u64) -> Self {
                value as Self
            }
        }

        impl Sample for $type {
            type Sum = Sum;

            /// Room for a digit at every place that a [`Decimal`] may have one.
            const MAX_LINE_LEN: usize = 1500;

            fn print_lines(values: &[Self], out: &mut Vec<u8>) {
                print_lines(values, out);
            }

            fn add_line(sum: &mut Sum, line: &[u8]) -> Result<Self> {
                sum.add_line(line)
            }

            #[inline]
            fn add_word(sum: &mut Sum, line: Word) -> Option<Self> {
                sum.add_word(line)
            }

            fn extra_digits(sum: &Sum) -> usize {
                sum.long_digits
            }
        }
    )+};
}

float_samples! {
    f32, exact to ten to the 10;
    f64, exact to ten to the 22;
}

fn print_lines<F: Float>(values: &[F], out: &mut Vec<u8>) {
    let mut previous = Decimal::default();
    // Measured values tend to keep their number of decimals, which makes it a good guess.
    let mut places = 1;
    for (index, &value) in values.iter().enumerate() {
        let current = match value.fixed_point(places) {
            Some(coefficient) => Decimal::new(coefficient, -(places as i32)),
            None => {
                let text = &mut zmij::Buffer::new();
                let shortest = Decimal::parse(text.format_finite(value).as_bytes())
                    .expect("the values of a block are finite");
                if let Decimal::Short(short) = shortest {
                    places = short.exponent.min(-1).unsigned_abs();
                }
                shortest
            }
        };
        let difference = current.add(&-previous);
        if value.into().to_bits() != (-0.0f64).to_bits() {
            difference.print(out);
        } else if index == 0 {
            out.extend_from_slice(b"-0.0");
        } else {
            difference.with_digits(|negative, digits, exponent| {
                print_positional(negative, digits, exponent, out);
            });
            out.extend_from_slice(NEGATIVE_ZERO_SUFFIX);
        }
        out.push(b'\n');
        previous = current;
    }
}

#[derive(Default)]
pub(super) struct Sum {
    total: Decimal,
    started: bool,
    /// The digits of all long totals so far. A two-byte line can cost a thousand of them.
    long_digits: usize,
    scratch: Vec<u8>,
}

impl Sum {
    #[inline]
    fn add_word<F: Float>(&mut self, line: Word) -> Option<F> {
        let (digits, places) = line.fixed_point()?;
        let Decimal::Short(total) = &mut self.total else { return None };
        // Seven digits times eleven powers of ten fit `i64`.
        let shift = usize::try_from(-total.exponent - places as i32).ok()?;
        let scale = POWERS_OF_FIVE[..=11].get(shift)?.cast_signed() << shift;
        let coefficient = i64::try_from(total.coefficient).ok()?.checked_add(digits * scale)?;
        // The first line may be -0.0.
        let value = F::from_small(coefficient, total.exponent).filter(|_| self.started)?;
        total.coefficient = coefficient.into();
        Some(value)
    }

    fn add_line<F: Float>(&mut self, line: &[u8]) -> Result<F> {
        let is_first = !std::mem::replace(&mut self.started, true);
        self.total = self.total.add(&Decimal::parse(line)?);
        if self.total.is_zero() {
            let negative = line.ends_with(NEGATIVE_ZERO_SUFFIX) || is_first && line[0] == b'-';
            self.total = Decimal::default();
            return Ok(F::from_f64(if negative { -0.0 } else { 0.0 }));
        }
        match &self.total {
            &Decimal::Short(short) => {
                // The zeros left by one precise value would keep all later ones from `add_word`.
                if line.len() < 8 && short.coefficient.unsigned_abs() > 1 << F::PRECISION {
                    self.total = self.total.trimmed();
                }
                if let Some(value) = F::from_short(short) {
                    return Ok(value);
                }
            }
            Decimal::Long(long) => {
                self.long_digits = self.long_digits.saturating_add(long.digits.len());
            }
        }
        self.round_through_text()
    }

    fn round_through_text<F: Float>(&mut self) -> Result<F> {
        let text = &mut self.scratch;
        text.clear();
        self.total.print(text);
        let value = str::from_utf8(text).ok().and_then(|text| text.parse::<F>().ok());
        value
            .filter(|&value| value.into().is_finite())
            .ok_or_else(|| Error::out_of_range(format_args!("the value does not fit {}", F::NAME)))
    }
}
