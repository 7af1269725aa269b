//! `#[serde(with = "resultset_serde::with::bigdecimal")]` for `BigDecimal`.
//!
//! The digits and the scale are kept. A scale beyond `i32` is an error. An int is read too.

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::BigInt as Digits;

use crate::{BigInt, Decimal, Error, Result};

super::with_module! {
    BigDecimal => Decimal,
}

// The two crates may use different versions of num-bigint, so large values cross as bytes.

impl TryFrom<BigDecimal> for Decimal {
    type Error = Error;

    fn try_from(value: BigDecimal) -> Result<Self> {
        let (digits, scale) = value.into_bigint_and_exponent();
        let exponent = i32::try_from(-i128::from(scale))
            .map_err(|_| Error::does_not_fit(format_args!("a scale of {scale}"), "a decimal"))?;
        Ok(match i128::try_from(&digits) {
            Ok(small) => Decimal::from_coefficient(small, exponent),
            Err(_) => {
                let coefficient = BigInt::from_signed_bytes_le(&digits.to_signed_bytes_le());
                Decimal::from_big_coefficient(coefficient, exponent)
            }
        })
    }
}

impl From<Decimal> for BigDecimal {
    fn from(value: Decimal) -> Self {
        let digits = match value.coefficient_i128() {
            Some(small) => Digits::from(small),
            None => Digits::from_signed_bytes_le(&value.coefficient().to_signed_bytes_le()),
        };
        BigDecimal::new(digits, -i64::from(value.exponent()))
    }
}
