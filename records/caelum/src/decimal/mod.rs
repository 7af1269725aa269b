//! An exact decimal number.

#[cfg(feature = "rust_decimal")]
mod rust_decimal;
mod text;

use core::cmp::Ordering;

use num_bigint::BigInt;

use crate::error::{Error, ErrorKind, Result};
use crate::integer::Integer;
use crate::options::Options;

/// An integer of any size, divided by ten to the power of a scale.
///
/// The scale is part of the value, as it is part of a record: `1.5` and `1.50` are not `==`.
/// [`cmp_value`](Self::cmp_value) compares them as numbers. A decimal whose unscaled integer fits
/// `i64` holds no heap memory.
///
/// The scale, which Caelum calls "decimals", is any `i32`. Nothing rounds, and there is no
/// arithmetic.
///
/// Text is exact both ways. `Display` honours width, fill and sign, and ignores a precision.
///
/// | Unscaled | Scale | Text | Rule |
/// |---|---|---|---|
/// | 123450 | 3 | `123.450` | Trailing zeros stay |
/// | -5 | 4 | `-0.0005` | Up to 64 zeros follow the point |
/// | 5 | 2147483647 | `5e-2147483647` | More zeros than that take an exponent |
/// | 12 | -3 | `12e3` | So does a negative scale, because `12000` has scale 0 |
///
/// Parsing also takes `+1`, `.5`, `5.` and Java's `1.2E+4`, but no spaces or separators. `-0.0` is
/// `0.0`.
///
/// In human-readable formats a decimal is its text. On its own it asks the format for a string,
/// which keeps it exact in CSV. In binary formats it is bytes: the scale, and then the unscaled
/// integer. That scale is one signed byte from -127 to 127, or else `80` and four bytes.
///
/// ```
/// use caelum_records::Decimal;
///
/// let price: Decimal = "123.450".parse()?;
/// assert_eq!((price.unscaled_i64(), price.scale()), (Some(123_450), 3));
/// assert_eq!(price.to_string(), "123.450");
/// assert_eq!(Decimal::new(5, i32::MAX).to_string(), "5e-2147483647");
/// # Ok::<(), caelum_records::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decimal {
    pub(crate) unscaled: Integer,
    pub(crate) scale: i32,
}

impl Decimal {
    /// Zero, with a scale of zero.
    pub const ZERO: Self = Self::new(0, 0);

    /// The number `unscaled / 10^scale`.
    #[inline]
    pub const fn new(unscaled: i64, scale: i32) -> Self {
        Self { unscaled: Integer::Small(unscaled), scale }
    }

    /// The number `unscaled / 10^scale`. Fails if `unscaled` exceeds the default [`Options`].
    pub fn from_bigint(unscaled: BigInt, scale: i32) -> Result<Self> {
        Self::from_bigint_with_options(unscaled, scale, Options::new())
    }

    /// [`from_bigint`](Self::from_bigint) with another limit.
    pub fn from_bigint_with_options(
        unscaled: BigInt,
        scale: i32,
        options: Options,
    ) -> Result<Self> {
        Ok(Self { unscaled: Integer::from(unscaled).within(options)?, scale })
    }

    /// The digits of the number, without its point.
    pub fn unscaled(&self) -> BigInt {
        self.unscaled.to_big().into_owned()
    }

    /// The digits of the number, without its point, if they fit `i64`.
    #[inline]
    pub fn unscaled_i64(&self) -> Option<i64> {
        self.unscaled.to_i64()
    }

    /// How many digits follow the point. A negative scale stands for zeros before it.
    #[inline]
    pub fn scale(&self) -> i32 {
        self.scale
    }

    /// The same number at another scale. It never rounds: losing a digit other than zero is an
    /// error, and so is growing past the default [`Options`].
    pub fn rescale(&self, scale: i32) -> Result<Self> {
        self.rescale_with_options(scale, Options::new())
    }

    /// [`rescale`](Self::rescale) with another limit.
    pub fn rescale_with_options(&self, scale: i32, options: Options) -> Result<Self> {
        let zeros = scale.abs_diff(self.scale);
        if scale >= self.scale {
            return Ok(Self { unscaled: self.unscaled.append_zeros(zeros, options)?, scale });
        }
        match self.unscaled.drop_digits(zeros) {
            (unscaled, Ordering::Equal) => Ok(Self { unscaled: unscaled.within(options)?, scale }),
            _ => Err(Error::new(
                ErrorKind::OutOfRange,
                format_args!("going from scale {} to {scale} would lose digits", self.scale),
            )),
        }
    }

    /// Compares as numbers, whatever the scales: `1.5` equals `1.50`.
    pub fn cmp_value(&self, other: &Self) -> Ordering {
        if self.scale < other.scale {
            return other.cmp_value(self).reverse();
        }
        // Shrinking the finer number is cheap however far apart the scales are.
        let (whole, remainder_sign) = self.unscaled.drop_digits(self.scale.abs_diff(other.scale));
        whole.compare(&other.unscaled).then(remainder_sign)
    }
}

impl Default for Decimal {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Decimal {
            #[inline]
            fn from(value: $integer) -> Self {
                Self { unscaled: i128::from(value).into(), scale: 0 }
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 u8 u16 u32 u64);
