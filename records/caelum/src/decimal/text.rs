//! Decimals to and from text.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::str::FromStr;

use num_bigint::{BigInt, Sign};

use super::Decimal;
use crate::error::{Error, ErrorKind, Result};
use crate::integer::Integer;
use crate::options::Options;
use crate::wire::sink::StackBuffer;

/// The zeros that may stand between the point and the digits before an exponent takes over.
const PADDING: &str = "0000000000000000000000000000000000000000000000000000000000000000";

impl Decimal {
    /// Parses as `FromStr` does, with another limit.
    pub fn parse_with_options(text: &str, options: Options) -> Result<Self> {
        let mut scanner = Scanner { text, at: 0 };
        let negative = scanner.minus_sign();
        let whole = scanner.digits();
        let fraction = if scanner.eat(b".") { scanner.digits() } else { &[] };
        if whole.is_empty() && fraction.is_empty() {
            return Err(scanner.expected("a digit"));
        }
        let exponent_at = scanner.at;
        let exponent = if scanner.eat(b"eE") { scanner.exponent()? } else { 0 };
        if scanner.at < text.len() {
            return Err(scanner.expected("a digit or the end"));
        }
        let scale = (fraction.len() as i64).saturating_sub(exponent);
        let scale = i32::try_from(scale).map_err(|_| {
            Error::new(ErrorKind::OutOfRange, "the scale does not fit i32").at(exponent_at)
        })?;
        let digits = whole.iter().chain(fraction).map(|digit| digit - b'0');
        Ok(Self { unscaled: integer_of(negative, digits, options)?, scale })
    }
}

/// Reads an optional sign, digits with an optional point, and an optional exponent: `-1.50`,
/// `.5`, `12e3`, `1.2E+4`. The scale is the count of digits after the point, less the exponent.
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_with_options(text, Options::new())
    }
}

fn integer_of(
    negative: bool,
    digits: impl Iterator<Item = u8> + Clone,
    options: Options,
) -> Result<Integer> {
    let narrow =
        digits.clone().try_fold(0_u64, |sum, digit| sum.checked_mul(10)?.checked_add(digit.into()));
    if let Some(magnitude) = narrow.map(i128::from) {
        return Integer::from(if negative { -magnitude } else { magnitude }).within(options);
    }
    let significant = digits.skip_while(|&digit| digit == 0);
    options.check_power_of_ten(significant.clone().count() as u64 - 1)?;
    let sign = if negative { Sign::Minus } else { Sign::Plus };
    let big = BigInt::from_radix_be(sign, &significant.collect::<Vec<u8>>(), 10);
    Integer::from(big.expect("the scanner passes only decimal digits")).within(options)
}

struct Scanner<'a> {
    text: &'a str,
    /// Only ASCII is ever consumed, so this is always a character boundary.
    at: usize,
}

impl<'a> Scanner<'a> {
    fn eat(&mut self, any_of: &[u8]) -> bool {
        let found = self.text.as_bytes().get(self.at).is_some_and(|byte| any_of.contains(byte));
        self.at += usize::from(found);
        found
    }

    fn minus_sign(&mut self) -> bool {
        !self.eat(b"+") && self.eat(b"-")
    }

    fn digits(&mut self) -> &'a [u8] {
        let rest = &self.text.as_bytes()[self.at..];
        let count = rest.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(rest.len());
        self.at += count;
        &rest[..count]
    }

    /// Saturates, which leaves an overlong exponent as far outside `i32` as it needs to be.
    fn exponent(&mut self) -> Result<i64> {
        let negative = self.minus_sign();
        let digits = self.digits();
        if digits.is_empty() {
            return Err(self.expected("a digit of the exponent"));
        }
        let magnitude = digits
            .iter()
            .fold(0_i64, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()));
        Ok(if negative { -magnitude } else { magnitude })
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        let next = self.text[self.at..].chars().next();
        let found = next.map_or("the end".into(), |next| alloc::format!("{next:?}"));
        let message = alloc::format!("not a decimal: expected {what}, found {found}");
        Error::new(ErrorKind::Malformed, message).at(self.at)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let non_negative = self.unscaled.sign().is_ge();
        match &self.unscaled {
            Integer::Small(small) => {
                let (mut digits, mut text) = (StackBuffer::new(), StackBuffer::new());
                write!(digits, "{}", small.unsigned_abs())?;
                place_point(digits.as_str()?, self.scale, &mut text)?;
                f.pad_integral(non_negative, "", text.as_str()?)
            }
            Integer::Big(big) => {
                let mut text = String::new();
                place_point(&big.magnitude().to_string(), self.scale, &mut text)?;
                f.pad_integral(non_negative, "", &text)
            }
        }
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn place_point(digits: &str, scale: i32, out: &mut impl Write) -> fmt::Result {
    match usize::try_from(scale) {
        Ok(0) => out.write_str(digits),
        Ok(places) if places < digits.len() => {
            let (whole, fraction) = digits.split_at(digits.len() - places);
            write!(out, "{whole}.{fraction}")
        }
        Ok(places) if places - digits.len() <= PADDING.len() => {
            write!(out, "0.{}{digits}", &PADDING[..places - digits.len()])
        }
        // Spelling out the zeros of a negative scale would read back as scale zero.
        _ => write!(out, "{digits}e{}", -i64::from(scale)),
    }
}
