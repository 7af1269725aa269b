//! `#[serde(with = "resultset_serde::with::rust_decimal")]` for `rust_decimal::Decimal`.
//!
//! The scale is kept where it fits. Otherwise trailing zeros go, but never another digit.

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
