//! `#[serde(with = "resultset_serde::with::rust_decimal")]` for `rust_decimal::Decimal`.
//!
//! The scale is kept where it fits. Otherwise trailing zeros go, but never another digit: a
//! decimal with more digits than `rust_decimal` holds is an error. An int is read too.

use num_bigint::{BigInt, BigUint};

use crate::{Decimal, Error, Result};

super::with_module! {
    rust_decimal::Decimal => Decimal,
}

impl From<rust_decimal::Decimal> for Decimal {
    #[inline]
    fn from(value: rust_decimal::Decimal) -> Self {
        Decimal::from_coefficient(value.mantissa(), -(value.scale() as i32))
    }
}

impl TryFrom<Decimal> for rust_decimal::Decimal {
    type Error = Error;

    #[inline(always)]
    fn try_from(value: Decimal) -> Result<Self> {
        let (mantissa, scale) = value.fit_rust_decimal()?;
        let [low, middle, high] =
            [0, 32, 64].map(|shift| (mantissa.unsigned_abs() >> shift) as u32);
        Ok(Self::from_parts(low, middle, high, mantissa < 0, scale))
    }
}

/// The nearest decimal that `rust_decimal` holds, or `value` itself if it is too large.
pub(super) fn round(value: Decimal) -> Decimal {
    if value.exponent() >= 0 || value.to_96_bits().is_some() {
        return value;
    }
    let (sign, magnitude) = value.coefficient().into_parts();
    let scale = value.exponent().unsigned_abs();
    // Ten to the power of this is larger than twice the magnitude, which then rounds to zero.
    let all_digits = u32::try_from(magnitude.bits() / 3 + 2).unwrap_or(u32::MAX);
    // One division by a long power, which keeps a digit to round on.
    let kept = scale.min(29);
    let digits = magnitude / BigUint::from(10u8).pow((scale - kept).min(all_digits));
    let rounded = (0..kept).rev().find_map(|places| {
        let mantissa = (&digits / 10u128.pow(kept - 1 - places) + 5u8) / 10u8;
        (mantissa.bits() <= 96).then(|| (BigInt::from_biguint(sign, mantissa), places))
    });
    rounded.map_or(value, |(mantissa, places)| {
        Decimal::from_big_coefficient(mantissa, -(places as i32))
    })
}
