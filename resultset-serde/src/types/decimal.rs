//! Decimals of any size.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;
use core::str::FromStr;

use num_bigint::{BigInt, Sign};

use super::text::{Parser, ShortText};
use crate::{Error, ErrorKind, Result};

/// More zeros than this between the point and the digits are spelled as an exponent, so that
/// the length of the text follows the length of the entry.
const MAX_LEADING_ZEROS: usize = 64;

/// The longest text that is deserialized. It holds any decimal within the default `Options`.
const MAX_TEXT_LEN: usize = 158_000;

/// A coefficient of any size times a power of ten: SQL's `DECIMAL`.
///
/// It allocates only if the coefficient does not fit `i128`. It keeps its scale, so `1.50` is
/// not equal to `1.5`, and it does no arithmetic: convert it to a `rust_decimal::Decimal` or a
/// `BigDecimal` for that.
///
/// Its text is `-123.45`. With a positive exponent, or more than 64 zeros after the point, it
/// is the coefficient and the exponent, as in `5e3`.
///
/// ```
/// use resultset_serde::Decimal;
///
/// let price: Decimal = "-123.450".parse()?;
/// assert_eq!(price, Decimal::from_coefficient(-123_450, -3));
/// # Ok::<(), resultset_serde::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decimal {
    coefficient: Coefficient,
    exponent: i32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Coefficient {
    Small(i128),
    /// Never a value that `Small` can hold.
    Big(Box<BigInt>),
}

impl Decimal {
    /// The value `coefficient` × 10^`exponent`. Other crates' decimals take a scale, which is
    /// minus the exponent.
    #[inline]
    pub const fn from_coefficient(coefficient: i128, exponent: i32) -> Self {
        Decimal { coefficient: Coefficient::Small(coefficient), exponent }
    }

    /// The value `coefficient` × 10^`exponent`, for a coefficient of any size.
    pub fn from_big_coefficient(coefficient: BigInt, exponent: i32) -> Self {
        match i128::try_from(&coefficient) {
            Ok(small) => Decimal::from_coefficient(small, exponent),
            Err(_) => Decimal { coefficient: Coefficient::Big(Box::new(coefficient)), exponent },
        }
    }

    /// The coefficient, whatever its size.
    pub fn coefficient(&self) -> BigInt {
        match &self.coefficient {
            Coefficient::Small(small) => BigInt::from(*small),
            Coefficient::Big(big) => BigInt::clone(big),
        }
    }

    /// The coefficient, if it fits.
    #[inline]
    pub const fn coefficient_i128(&self) -> Option<i128> {
        match self.coefficient {
            Coefficient::Small(small) => Some(small),
            Coefficient::Big(_) => None,
        }
    }

    /// The power of ten, which is minus SQL's scale.
    #[inline]
    pub const fn exponent(&self) -> i32 {
        self.exponent
    }

    pub(crate) fn raw_coefficient(&self) -> &Coefficient {
        &self.coefficient
    }

    /// The same value with another exponent, if that is exact. A result too long for any
    /// fixed-size type may be `None` as well.
    fn rescaled(&self, exponent: i32) -> Option<Decimal> {
        let shift = self.exponent.abs_diff(exponent);
        if shift == 0 || self.coefficient == Coefficient::Small(0) {
            return Some(Decimal { exponent, ..self.clone() });
        }
        if let (Some(small), Some(power)) = (self.coefficient_i128(), 10i128.checked_pow(shift)) {
            if exponent > self.exponent {
                return (small % power == 0)
                    .then(|| Decimal::from_coefficient(small / power, exponent));
            } else if let Some(product) = small.checked_mul(power) {
                return Some(Decimal::from_coefficient(product, exponent));
            }
        }
        // Both tests come before the power, whose size the input controls.
        let coefficient = self.coefficient();
        let power = || BigInt::from(10).pow(shift);
        if exponent < self.exponent {
            return (shift < 39)
                .then(|| Decimal::from_big_coefficient(coefficient * power(), exponent));
        }
        let shift = u64::from(shift);
        if coefficient.trailing_zeros() < Some(shift) || coefficient.bits() > shift * 4 + 200 {
            return None;
        }
        let power = power();
        let quotient = &coefficient / &power;
        (&quotient * power == coefficient)
            .then(|| Decimal::from_big_coefficient(quotient, exponent))
    }

    /// The value as an integer, if it is one and fits.
    pub(crate) fn to_integer<T>(&self) -> Option<T>
    where
        T: TryFrom<i128> + TryFrom<BigInt>,
    {
        match self.rescaled(0)?.coefficient {
            Coefficient::Small(small) => small.try_into().ok(),
            Coefficient::Big(big) => (*big).try_into().ok(),
        }
    }

    /// The exact value as `rust_decimal` would hold it: a mantissa of 96 bits, and the scale
    /// from 0 to 28 that is nearest to this one.
    #[inline]
    pub(crate) fn to_96_bits(&self) -> Option<(i128, u32)> {
        self.as_96_bits().or_else(|| self.shrink_to_96_bits())
    }

    #[inline]
    pub(crate) fn fit_rust_decimal(&self) -> Result<(i128, u32)> {
        self.to_96_bits().ok_or_else(|| Error::does_not_fit(self.brief(), "rust_decimal::Decimal"))
    }

    #[inline]
    fn as_96_bits(&self) -> Option<(i128, u32)> {
        let mantissa = self.coefficient_i128()?;
        let fits = mantissa.unsigned_abs() >> 96 == 0 && (-28..=0).contains(&self.exponent);
        fits.then_some((mantissa, self.exponent.unsigned_abs()))
    }

    fn shrink_to_96_bits(&self) -> Option<(i128, u32)> {
        let nearest = self.exponent.clamp(-28, 0);
        // Done once, since it may divide by a long power of ten.
        let near = self.rescaled(nearest)?;
        (nearest..=0).find_map(|exponent| near.rescaled(exponent)?.as_96_bits())
    }

    /// Lends the text, without allocating if the coefficient fits `i128`.
    pub(crate) fn with_text<R>(&self, borrower: impl FnOnce(&str) -> R) -> R {
        match &self.coefficient {
            Coefficient::Small(small) => {
                let (mut digits, mut text) = (ShortText::new(), ShortText::new());
                digits.push_wide(small.unsigned_abs());
                self.lay_out(*small < 0, digits.as_bytes(), |part| text.push(part));
                borrower(text.as_str())
            }
            Coefficient::Big(big) => {
                let (digits, mut text) = (big.magnitude().to_string(), String::new());
                self.lay_out(big.sign() == Sign::Minus, digits.as_bytes(), |part| {
                    text.extend(part.iter().copied().map(char::from));
                });
                borrower(&text)
            }
        }
    }

    #[inline]
    fn lay_out(&self, negative: bool, digits: &[u8], mut push: impl FnMut(&[u8])) {
        if negative {
            push(b"-");
        }
        let scale = self.exponent.unsigned_abs() as usize;
        if self.exponent == 0 {
            push(digits);
        } else if self.exponent > 0 || scale > digits.len() + MAX_LEADING_ZEROS {
            let mut exponent = ShortText::new();
            exponent.push_signed(self.exponent.into());
            [digits, b"e", exponent.as_bytes()].into_iter().for_each(push);
        } else if scale < digits.len() {
            let (whole, fraction) = digits.split_at(digits.len() - scale);
            [whole, b".", fraction].into_iter().for_each(push);
        } else {
            let zeros = &[b'0'; MAX_LEADING_ZEROS][..scale - digits.len()];
            [b"0.", zeros, digits].into_iter().for_each(push);
        }
    }

    /// The text for a message, which must stay short.
    pub(crate) fn brief(&self) -> String {
        match &self.coefficient {
            Coefficient::Big(big) if big.bits() > 256 => {
                format!("({} bits)e{}", big.bits(), self.exponent)
            }
            _ => self.to_string(),
        }
    }

    /// Refuses text from the input that would take too long to parse.
    pub(crate) fn check_text_len(text: &str) -> Result<()> {
        if text.len() <= MAX_TEXT_LEN {
            return Ok(());
        }
        let expected = format_args!("a decimal of at most {MAX_TEXT_LEN} characters");
        Err(Error::expected(ErrorKind::LimitExceeded, expected, text.len()))
    }

    fn parse(parser: &mut Parser<'_>) -> Option<Self> {
        let sign = parser.sign().unwrap_or(1);
        let whole = parser.digits();
        let fraction = if parser.accept(".") { parser.digits() } else { "" };
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let power = if parser.accept("e") {
            i128::from(parser.sign().unwrap_or(1)) * i128::from(parser.number()?)
        } else {
            0
        };
        let exponent = i32::try_from(power - fraction.len() as i128).ok()?;
        let small = whole.bytes().chain(fraction.bytes()).try_fold(0i128, |sum, digit| {
            sum.checked_mul(10)?.checked_add(i128::from(sign) * i128::from(digit - b'0'))
        });
        Some(match small {
            Some(small) => Decimal::from_coefficient(small, exponent),
            None => Decimal::from_big_coefficient(
                parse_big(&[whole, fraction].concat())? * sign,
                exponent,
            ),
        })
    }
}

/// Parses in halves, since num-bigint's own parser takes quadratic time.
fn parse_big(digits: &str) -> Option<BigInt> {
    if digits.len() <= 4096 {
        return digits.parse().ok();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let low_len = u32::try_from(low.len()).ok()?;
    Some(((parse_big(high)? * BigInt::from(5).pow(low_len)) << low_len) + parse_big(low)?)
}

impl Default for Decimal {
    fn default() -> Self {
        Decimal::from_coefficient(0, 0)
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Decimal {
            #[inline]
            fn from(value: $integer) -> Self {
                Decimal::from_coefficient(value.into(), 0)
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 u8 u16 u32 u64);

impl From<u128> for Decimal {
    fn from(value: u128) -> Self {
        i128::try_from(value)
            .map_or_else(|_| Decimal::from_big_coefficient(value.into(), 0), Decimal::from)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Unlike `pad`, this does not cut digits off when a precision is given.
        self.with_text(|text| f.pad_integral(!text.starts_with('-'), "", text.trim_matches('-')))
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Parser::whole(text, Decimal::parse)
            .ok_or_else(|| Error::unparsable("a decimal such as -123.45", text))
    }
}
