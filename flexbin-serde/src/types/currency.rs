//! Money with four decimal places.

use alloc::format;
use core::fmt;
use core::str::FromStr;

use super::{bad_text, digits, does_not_fit, split_fraction};
use crate::{Error, Result};

/// An amount of money with four decimal places: FlexBin's `currency`.
///
/// In JSON it is a string with all four places. Text with more is refused, not rounded.
///
/// ```
/// let price: flexbin_serde::Currency = "12.5".parse()?;
/// assert_eq!(price.units(), 125_000);
/// assert_eq!(price.to_string(), "12.5000");
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Currency(i64);

impl Currency {
    pub(crate) const SCALE: i64 = 10_000;

    /// The amount of `units` ten-thousandths.
    pub const fn from_units(units: i64) -> Self {
        Currency(units)
    }

    /// The amount in ten-thousandths.
    pub const fn units(self) -> i64 {
        self.0
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction) = ((self.0 / Self::SCALE).abs(), (self.0 % Self::SCALE).abs());
        if f.width().is_some() || f.sign_plus() {
            return f.pad_integral(self.0 >= 0, "", &format!("{whole}.{fraction:04}"));
        }
        write!(f, "{}{whole}.{fraction:04}", if self.0 < 0 { "-" } else { "" })
    }
}

impl FromStr for Currency {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (sign, magnitude) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (whole, fraction) = split_fraction(magnitude, 4)
            .and_then(|(whole, fraction)| Some((digits(whole)?, fraction)))
            .ok_or_else(|| bad_text(text, "-12.3456"))?;
        let units = sign * (i128::from(whole) * i128::from(Self::SCALE) + i128::from(fraction));
        units.try_into().map(Currency).map_err(|_| does_not_fit(text, "Currency"))
    }
}
