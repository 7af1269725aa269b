//! Conversions to and from `rust_decimal`.

use super::Decimal;
use crate::error::{Error, ErrorKind, Result};
use crate::integer::Integer;
use crate::options::Options;

const MAX_SCALE: i32 = 28;

/// With the `rust_decimal` feature. Keeps the digits and the scale; a negative zero becomes zero.
impl From<rust_decimal::Decimal> for Decimal {
    fn from(value: rust_decimal::Decimal) -> Self {
        Self { unscaled: value.mantissa().into(), scale: value.scale() as i32 }
    }
}

/// With the `rust_decimal` feature. Keeps the number exactly or fails. The scale is kept too where
/// `rust_decimal` can hold it; otherwise it becomes the nearest one that holds the number, so
/// `12e3` gives `12000`.
impl TryFrom<&Decimal> for rust_decimal::Decimal {
    type Error = Error;

    fn try_from(value: &Decimal) -> Result<Self> {
        exactly(value).ok_or_else(|| {
            let message = "the number does not fit rust_decimal's 96 bits and 28 places exactly";
            Error::new(ErrorKind::OutOfRange, message)
        })
    }
}

/// As for a reference.
impl TryFrom<Decimal> for rust_decimal::Decimal {
    type Error = Error;

    fn try_from(value: Decimal) -> Result<Self> {
        Self::try_from(&value)
    }
}

fn exactly(value: &Decimal) -> Option<rust_decimal::Decimal> {
    // 96 bits and 28 trailing zeros take 24 bytes; nothing longer can be trimmed to fit.
    let options = Options::new().max_number_size(24);
    let mut value = value.rescale_with_options(value.scale.clamp(0, MAX_SCALE), options).ok()?;
    loop {
        let mantissa = match &value.unscaled {
            Integer::Small(small) => Some(i128::from(*small)),
            Integer::Big(big) => i128::try_from(&**big).ok(),
        };
        let scale = u32::try_from(value.scale).ok()?;
        match mantissa.map(|digits| rust_decimal::Decimal::try_from_i128_with_scale(digits, scale))
        {
            Some(Ok(converted)) => return Some(converted),
            _ => value = value.rescale_with_options(value.scale - 1, options).ok()?,
        }
    }
}
