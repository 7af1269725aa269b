//! Reads numbers. Any numeric code will do if its value fits the target exactly.

use core::fmt::{self, Display};

use super::Reader;
use super::code::{self, Code};
use super::quick::Integer;
use crate::{Currency, Error, ErrorKind, Result};

/// A number of any code.
#[derive(Clone, Copy)]
pub(crate) enum Number {
    Unsigned(u128),
    Negative(i128),
    Float(f32),
    Double(f64),
    Currency(Currency),
}

/// The bits of a double's fraction that a float lacks.
const EXTRA_FRACTION_BITS: u32 = 29;

impl Number {
    pub(super) fn of(value: i128) -> Self {
        u128::try_from(value).map_or(Number::Negative(value), Number::Unsigned)
    }

    /// The same value as `Unsigned` or `Negative`, if it is whole.
    fn whole(self) -> Option<Number> {
        match self {
            Number::Unsigned(_) | Number::Negative(_) => Some(self),
            Number::Float(value) => Number::Double(value.into()).whole(),
            Number::Double(value) => {
                let whole = match value < 0.0 {
                    true => Number::of(value as i128),
                    false => Number::Unsigned(value as u128),
                };
                (whole.to_f64()? == value).then_some(whole)
            }
            Number::Currency(amount) => (amount.units() % Currency::SCALE == 0)
                .then(|| Number::of((amount.units() / Currency::SCALE).into())),
        }
    }

    fn to_u128(self) -> Option<u128> {
        if let Number::Unsigned(value) = self.whole()? { Some(value) } else { None }
    }

    fn to_i128(self) -> Option<i128> {
        match self.whole()? {
            Number::Negative(value) => Some(value),
            whole => whole.to_u128()?.try_into().ok(),
        }
    }

    fn to_f64(self) -> Option<f64> {
        let fits = |magnitude: u128| {
            magnitude.leading_zeros() + magnitude.trailing_zeros() + f64::MANTISSA_DIGITS >= 128
        };
        match self {
            Number::Unsigned(value) => fits(value).then_some(value as f64),
            Number::Negative(value) => fits(value.unsigned_abs()).then_some(value as f64),
            // A cast may change a NaN's bits.
            Number::Float(nan) if nan.is_nan() => {
                let bits = u64::from(nan.to_bits());
                let fraction = (bits & 0x007f_ffff) << EXTRA_FRACTION_BITS;
                Some(f64::from_bits(bits >> 31 << 63 | f64::INFINITY.to_bits() | fraction))
            }
            Number::Float(value) => Some(value.into()),
            Number::Double(value) => Some(value),
            // 10,000 is 625 times 16, and only the 16 divides exactly in binary.
            Number::Currency(amount) if amount.units() % 625 == 0 => {
                Some(Number::of((amount.units() / 625).into()).to_f64()? / 16.0)
            }
            Number::Currency(_) => None,
        }
    }

    fn to_f32(self) -> Option<f32> {
        let wide = self.to_f64()?;
        let narrow = if wide.is_nan() {
            let fraction = (wide.to_bits() >> EXTRA_FRACTION_BITS) as u32 & 0x007f_ffff;
            let sign = ((wide.to_bits() >> 63) as u32) << 31;
            f32::from_bits(sign | f32::INFINITY.to_bits() | fraction)
        } else {
            wide as f32
        };
        (Number::Float(narrow).to_f64()?.to_bits() == wide.to_bits()).then_some(narrow)
    }

    pub(crate) fn to_currency(self) -> Option<Currency> {
        let units = match self {
            Number::Currency(amount) => return Some(amount),
            Number::Float(_) | Number::Double(_) => {
                Number::Double(self.to_f64()? * 16.0).to_i128()?.checked_mul(625)?
            }
            _ => self.to_i128()?.checked_mul(Currency::SCALE.into())?,
        };
        units.try_into().ok().map(Currency::from_units)
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Unsigned(value) => value.fmt(f),
            Number::Negative(value) => value.fmt(f),
            Number::Float(value) => write!(f, "{value:?}"),
            Number::Double(value) => write!(f, "{value:?}"),
            Number::Currency(amount) => amount.fmt(f),
        }
    }
}

/// Defines a method that tries the quick reader's method of the same name first.
macro_rules! quickly_or_any_code {
    ($($method:ident $(<$T:ident>)? -> $type:ty, $name:expr, $convert:expr;)*) => {$(
        #[inline(always)]
        pub(crate) fn $method $(<$T: Integer>)? (&mut self, code: Code) -> Result<$type> {
            match self.quickly(#[inline(always)] |input| input.$method(code)) {
                Some(value) => Ok(value),
                None => self.number_as(code, $name, $convert),
            }
        }
    )*};
}

impl Reader<'_> {
    quickly_or_any_code! {
        integer<T> -> T, T::NAME, |number| T::try_from(number.to_i128()?).ok();
        float -> f32, "f32", Number::to_f32;
        double -> f64, "f64", Number::to_f64;
    }

    pub(crate) fn unsigned128(&mut self, code: Code) -> Result<u128> {
        self.number_as(code, "u128", Number::to_u128)
    }

    pub(crate) fn signed128(&mut self, code: Code) -> Result<i128> {
        self.number_as(code, "i128", Number::to_i128)
    }

    #[inline(always)]
    pub(crate) fn bool(&mut self, code: Code) -> Result<bool> {
        match code {
            code::ZERO | code::ONE => Ok(code == code::ONE),
            _ => self.number_as(code, "bool", |n| n.to_u128().filter(|&n| n < 2).map(|n| n == 1)),
        }
    }

    /// Reads a number of any code as the type called `target`.
    #[cold]
    #[inline(never)]
    pub(crate) fn number_as<T>(
        &mut self,
        code: Code,
        target: &'static str,
        convert: fn(Number) -> Option<T>,
    ) -> Result<T> {
        let code = self.unwrapped(code)?;
        let start = self.offset();
        let number = self.number(code, target)?;
        convert(number).ok_or_else(|| {
            let message = format_args!("{number} does not fit {target}");
            Error::new(ErrorKind::OutOfRange, message).at_data(start)
        })
    }

    /// Reads a number of any code.
    pub(crate) fn number(&mut self, code: Code, expected: &'static str) -> Result<Number> {
        Ok(match code {
            code::ZERO | code::ONE => Number::Unsigned(code.into()),
            code::UINT8..=code::INT64 => {
                let data = self.take(usize::from(code / 2))?;
                let negative = code & 1 == 1 && data[data.len() - 1] >= 0x80;
                let shift_in = |value, &byte| value << 8 | i128::from(byte);
                Number::of(data.iter().rev().fold(-i128::from(negative), shift_in))
            }
            code::FLOAT => Number::Float(f32::from_le_bytes(self.array()?)),
            code::DOUBLE => Number::Double(f64::from_le_bytes(self.array()?)),
            code::CURRENCY => {
                Number::Currency(Currency::from_units(i64::from_le_bytes(self.array()?)))
            }
            code::STRUCT => return self.wide()?.ok_or_else(|| self.mismatch(code, expected)),
            _ => return Err(self.mismatch(code, expected)),
        })
    }
}
