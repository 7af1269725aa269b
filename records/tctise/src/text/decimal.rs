//! Exact decimal numbers: parsing, adding and printing.

use std::borrow::Cow;
use std::ops::Neg;

use super::long_decimal::Long;
use super::{bad_line, print_sign, split_sign, word};
use crate::{Error, Result};

/// The most digits in a [`Short`]. The sum of two such coefficients still fits `i128`.
const SHORT_DIGITS: usize = 37;

/// The powers of ten at which a number may have a digit. They span the exact expansion of any
/// `f64` and any difference of two, and they bound the work of one addition.
const LOWEST_PLACE: i64 = -1100;
const HIGHEST_PLACE: i64 = 309;

pub(super) const POWERS_OF_TEN: [i128; SHORT_DIGITS + 1] = {
    let mut powers = [1; SHORT_DIGITS + 1];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// A decimal number of any length. Only one of more than 37 digits allocates.
#[derive(Clone)]
pub(crate) enum Decimal {
    Short(Short),
    Long(Long),
}

/// `coefficient` × 10^`exponent`. The coefficient may end in zeros.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Short {
    pub(crate) coefficient: i128,
    pub(crate) exponent: i32,
}

impl Short {
    #[inline(always)]
    fn checked_add(self, other: Self) -> Option<Self> {
        let exponent = self.exponent.min(other.exponent);
        let coefficient = self.scaled_to(exponent)? + other.scaled_to(exponent)?;
        Some(Self { coefficient, exponent }).filter(|sum| sum.is_short())
    }

    /// Whether the coefficient has no more digits than it may.
    #[inline(always)]
    pub(super) fn is_short(self) -> bool {
        let most = POWERS_OF_TEN[SHORT_DIGITS] - 1;
        (-most..=most).contains(&self.coefficient)
    }

    /// The coefficient for a lower `exponent`, if it is still short.
    #[inline]
    fn scaled_to(self, exponent: i32) -> Option<i128> {
        let shift = self.exponent.abs_diff(exponent) as usize;
        let limit = POWERS_OF_TEN[SHORT_DIGITS.checked_sub(shift)?];
        (self.coefficient.abs() < limit).then(|| self.coefficient * POWERS_OF_TEN[shift])
    }

    #[inline]
    fn digits(self, buffer: &mut itoa::Buffer) -> &[u8] {
        let magnitude = self.coefficient.unsigned_abs();
        match u64::try_from(magnitude) {
            Ok(narrow) => buffer.format(narrow).as_bytes(),
            Err(_) => buffer.format(magnitude).as_bytes(),
        }
    }
}

impl Default for Decimal {
    fn default() -> Self {
        Self::new(0, 0)
    }
}

impl Neg for Decimal {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        match self {
            Self::Short(short) => Self::Short(Short { coefficient: -short.coefficient, ..short }),
            Self::Long(long) => Self::Long(Long { negative: !long.negative, ..long }),
        }
    }
}

impl Decimal {
    #[inline]
    pub(crate) fn new(coefficient: i64, exponent: i32) -> Self {
        Self::Short(Short { coefficient: coefficient.into(), exponent })
    }

    /// Reads a number as C or Python print it: `-1.5`, `+3`, `.5`, `2.`, `1e-07`, `1E+22`.
    #[inline(always)]
    pub(crate) fn parse(text: &[u8]) -> Result<Self> {
        let (negative, unsigned) = split_sign(text);
        let mut coefficient = 0;
        let (whole, rest) = take_digits(unsigned, &mut coefficient);
        let (fraction, rest) = match rest {
            [b'.', rest @ ..] => take_digits(rest, &mut coefficient),
            _ => (&[][..], rest),
        };
        let len = whole.len() + fraction.len();
        let Some(exponent) = parse_exponent(rest).filter(|_| len > 0) else {
            return Err(bad_line(text, "a finite decimal number"));
        };
        let exponent = exponent - fraction.len() as i64;
        // Leading zeros take no room in the coefficient, as in 0.0012345678901234567.
        let zeros = if len > 19 {
            whole.iter().chain(fraction).take_while(|&&d| d == b'0').count()
        } else {
            0
        };
        if len - zeros <= 19 && has_places_in_range(exponent, len) {
            let coefficient = i128::from(coefficient) * if negative { -1 } else { 1 };
            return Ok(Self::Short(Short { coefficient, exponent: exponent as i32 }));
        }
        Self::parse_long(negative, whole, fraction, exponent)
    }

    #[cold]
    fn parse_long(negative: bool, whole: &[u8], fraction: &[u8], exponent: i64) -> Result<Self> {
        let digits = [whole, fraction].concat();
        let (significant, trailing_zeros) = trim_zeros(&digits);
        let exponent = if significant.is_empty() { 0 } else { exponent + trailing_zeros as i64 };
        if !has_places_in_range(exponent, significant.len()) {
            return Err(Error::out_of_range(format_args!(
                "the number has digits outside 1e{LOWEST_PLACE} to 1e{HIGHEST_PLACE}"
            )));
        }
        Ok(Self::from_digits(negative, significant, exponent as i32))
    }

    /// ASCII `digits` × 10^`exponent`, in the shortest form.
    pub(super) fn from_digits(negative: bool, digits: &[u8], exponent: i32) -> Self {
        let (digits, trailing_zeros) = trim_zeros(digits);
        let exponent = if digits.is_empty() { 0 } else { exponent + trailing_zeros as i32 };
        if digits.len() > SHORT_DIGITS {
            return Self::Long(Long { negative, digits: digits.to_vec(), exponent });
        }
        let magnitude = digits.iter().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        Self::Short(Short { coefficient: if negative { -magnitude } else { magnitude }, exponent })
    }

    /// The same number with no zeros at the end of its coefficient.
    pub(super) fn trimmed(&self) -> Self {
        self.with_digits(Self::from_digits)
    }

    #[inline]
    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Short(Short { coefficient: 0, .. }))
    }

    #[inline(always)]
    pub(super) fn add(&self, other: &Self) -> Self {
        if let (Self::Short(left), Self::Short(right)) = (self, other)
            && let Some(sum) = left.checked_add(*right)
        {
            return Self::Short(sum);
        }
        self.add_long(other)
    }

    #[cold]
    fn add_long(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.to_long().add(&other.to_long()),
        }
    }

    fn to_long(&self) -> Cow<'_, Long> {
        match self {
            Self::Long(long) => Cow::Borrowed(long),
            Self::Short(_) => self.with_digits(|negative, digits, exponent| {
                Cow::Owned(Long { negative, digits: digits.to_vec(), exponent })
            }),
        }
    }

    /// Calls `using` with the sign, the ASCII digits without trailing zeros, and the exponent.
    #[inline]
    pub(super) fn with_digits<T>(&self, using: impl FnOnce(bool, &[u8], i32) -> T) -> T {
        let mut buffer = itoa::Buffer::new();
        match self {
            Self::Long(long) => using(long.negative, &long.digits, long.exponent),
            Self::Short(Short { coefficient: 0, .. }) => using(false, b"0", 0),
            Self::Short(short) => {
                let (digits, zeros) = trim_zeros(short.digits(&mut buffer));
                using(short.coefficient < 0, digits, short.exponent + zeros as i32)
            }
        }
    }

    /// Prints `0.00125` or `125.0`, but `1.25e-7` and `1.25e16` where that would take many zeros.
    #[inline(always)]
    pub(crate) fn print(&self, out: &mut Vec<u8>) {
        if let &Self::Short(Short { coefficient, exponent: exponent @ -5..=-1 }) = self
            && coefficient.unsigned_abs() < word::PRINT_LIMIT.into()
        {
            let magnitude = coefficient.unsigned_abs() as u64;
            return word::print(coefficient < 0, magnitude, exponent.unsigned_abs(), out);
        }
        self.with_digits(|negative, digits, exponent| {
            let place = exponent + digits.len() as i32 - 1;
            if (-5..16).contains(&place) {
                return print_positional(negative, digits, exponent, out);
            }
            print_sign(negative, out);
            out.push(digits[0]);
            if digits.len() > 1 {
                out.push(b'.');
                out.extend_from_slice(&digits[1..]);
            }
            out.push(b'e');
            out.extend_from_slice(itoa::Buffer::new().format(place).as_bytes());
        });
    }
}

/// Prints without an exponent, and with at least one digit on each side of the point.
#[inline]
pub(super) fn print_positional(negative: bool, digits: &[u8], exponent: i32, out: &mut Vec<u8>) {
    let zeros = |out: &mut Vec<u8>, count: usize| out.resize(out.len() + count, b'0');
    print_sign(negative, out);
    let shift = exponent.unsigned_abs() as usize;
    if exponent >= 0 {
        out.extend_from_slice(digits);
        zeros(out, shift);
        out.extend_from_slice(b".0");
    } else if shift < digits.len() {
        let (whole, fraction) = digits.split_at(digits.len() - shift);
        out.extend_from_slice(whole);
        out.push(b'.');
        out.extend_from_slice(fraction);
    } else {
        out.extend_from_slice(b"0.");
        zeros(out, shift - digits.len());
        out.extend_from_slice(digits);
    }
}

fn has_places_in_range(exponent: i64, len: usize) -> bool {
    exponent >= LOWEST_PLACE && exponent + len as i64 - 1 <= HIGHEST_PLACE
}

/// Splits off the leading digits and appends them to `number`, which wraps after 19 of them.
#[inline]
fn take_digits<'a>(text: &'a [u8], number: &mut u64) -> (&'a [u8], &'a [u8]) {
    let mut len = 0;
    while let Some(eight) = word::eight_digits(&text[len..]) {
        *number = number.wrapping_mul(100_000_000).wrapping_add(eight);
        len += 8;
    }
    while let Some(digit @ b'0'..=b'9') = text.get(len) {
        *number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        len += 1;
    }
    text.split_at(len)
}

/// Reads all that follows the digits of a number. A huge exponent saturates.
#[inline]
fn parse_exponent(text: &[u8]) -> Option<i64> {
    let (negative, digits) = match text {
        [] => return Some(0),
        [b'e' | b'E', rest @ ..] => split_sign(rest),
        _ => return None,
    };
    let magnitude = digits.iter().try_fold(0, |sum: i64, digit| {
        digit.is_ascii_digit().then(|| (sum * 10 + i64::from(digit - b'0')).min(i32::MAX.into()))
    })?;
    (!digits.is_empty()).then_some(if negative { -magnitude } else { magnitude })
}

/// Drops the zeros at both ends, and counts those at the far end.
#[inline]
fn trim_zeros(digits: &[u8]) -> (&[u8], usize) {
    let end = digits.iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1);
    let start = digits[..end].iter().position(|&digit| digit != b'0').unwrap_or(end);
    (&digits[start..end], digits.len() - end)
}
