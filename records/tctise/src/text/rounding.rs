//! Short decimals to the nearest float and back, without going through text.

use std::ops::{Div, Mul};
use std::str::FromStr;

use super::decimal::Short;

/// The powers of ten that `f64` holds exactly.
const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

pub(super) const POWERS_OF_FIVE: [u64; 28] = {
    let mut powers = [0; 28];
    let mut index = 0;
    while index < powers.len() {
        powers[index] = 5u64.pow(index as u32);
        index += 1;
    }
    powers
};

/// For each power of five, the first 64 bits of its reciprocal, and the bits that it takes itself.
const RECIPROCALS: [(u64, u32); 28] = {
    let mut reciprocals = [(0, 0); 28];
    let mut index = 0;
    while index < reciprocals.len() {
        let bits = POWERS_OF_FIVE[index].next_power_of_two().ilog2();
        reciprocals[index] =
            (((1u128 << (63 + bits)) / POWERS_OF_FIVE[index] as u128) as u64, bits);
        index += 1;
    }
    reciprocals
};

pub(super) trait Float:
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
    /// A product of the first 64 bits of each factor is a little too low. Where that little
    /// cannot change the rounding, which is nearly always, no division is needed.
    #[inline(always)]
    fn from_short(short: Short) -> Option<Self> {
        let Short { coefficient, exponent } = short;
        let (reciprocal, bits) = *RECIPROCALS.get(usize::try_from(-exponent).ok()?)?;
        let up = coefficient.unsigned_abs().leading_zeros();
        let first_bits = coefficient.unsigned_abs() << up >> 64;
        let low = ((first_bits * u128::from(reciprocal)) >> 66) as u64;
        let rounded = Self::from_u64(low);
        if rounded.into() != Self::from_u64(low + 2).into() {
            return Self::by_division(short);
        }
        Some(rounded.scaled(coefficient < 0, 67 + exponent - (up + bits) as i32))
    }

    /// Multiplies by a signed power of two, which is exact.
    #[inline(always)]
    fn scaled(self, negative: bool, power: i32) -> Self {
        let scale = f64::from_bits(u64::from(negative) << 63 | ((1023 + power) as u64) << 52);
        Self::from_f64(self.into() * scale)
    }

    /// Does the same for any such number.
    ///
    /// 10^n is 5^n × 2^n, and 5^27 fits 64 bits. Integer division gives at least 63 bits of the
    /// quotient, and setting the last of them for a remainder keeps it off any false tie.
    #[cold]
    fn by_division(Short { coefficient, exponent }: Short) -> Option<Self> {
        let divisor = *POWERS_OF_FIVE.get(usize::try_from(-exponent).ok()?)?;
        let dividend = coefficient.unsigned_abs();
        let (up, down) = (dividend.leading_zeros() - 1, divisor.leading_zeros());
        let (dividend, divisor) = (dividend << up, u128::from(divisor << down));
        let quotient = dividend / divisor;
        let rounded = Self::from_u64(quotient as u64 | u64::from(quotient * divisor != dividend));
        Some(rounded.scaled(coefficient < 0, exponent + down as i32 - up as i32))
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

macro_rules! floats {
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
    )+};
}

floats! {
    f32, exact to ten to the 10;
    f64, exact to ten to the 22;
}
