//! Values on their way to Parquet, and the narrowest type of column that holds several.

use std::borrow::Cow;
use std::fmt::{self, Display};

use crate::datum::Datum;
use crate::error::{Result, bad};

/// The most digits of a decimal that the usual readers take.
const MAX_DIGITS: u32 = 38;

#[derive(Clone)]
pub(crate) enum Cell<'a> {
    Null,
    Bool(bool),
    Int {
        value: i128,
        bits: u8,
        is_signed: bool,
    },
    Float(f32),
    Double(f64),
    /// Made by [`Cell::decimal`].
    Decimal {
        unscaled: i128,
        scale: u32,
    },
    Text(Cow<'a, str>),
    Json(String),
    Bytes(&'a [u8]),
    /// Days since 1970.
    Date(i64),
    /// Nanoseconds since midnight.
    Time(u64),
    /// Nanoseconds since 1970.
    Timestamp(i128),
}

macro_rules! from_integers {
    ($($type:ty)+) => {$(
        impl From<$type> for Cell<'_> {
            fn from(value: $type) -> Self {
                Cell::Int { value: value.into(), bits: <$type>::BITS as u8, is_signed: <$type>::MIN != 0 }
            }
        }
    )+};
}
from_integers!(i8 i16 i32 i64 u8 u16 u32 u64);

impl From<f32> for Cell<'_> {
    fn from(value: f32) -> Self {
        Cell::Float(value)
    }
}

impl From<f64> for Cell<'_> {
    fn from(value: f64) -> Self {
        Cell::Double(value)
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Cell::Text(text.into())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Type {
    Null,
    Bool,
    /// `whole` is the digits of the largest value, which matter if decimals follow.
    Int {
        bits: u8,
        is_signed: bool,
        whole: u32,
    },
    Float,
    Double,
    /// The digits before and after the point.
    Decimal {
        whole: u32,
        scale: u32,
    },
    Text,
    Json,
    Bytes,
    Date,
    /// Nanoseconds are used only where needed, as fewer readers take them than microseconds.
    Time {
        has_nanos: bool,
    },
    Timestamp {
        has_nanos: bool,
    },
}

fn digits(value: i128) -> u32 {
    value.unsigned_abs().checked_ilog10().map_or(0, |log| log + 1)
}

impl Cell<'_> {
    /// `coefficient` times ten to the `exponent`. `None` is a coefficient beyond `i128`.
    pub(crate) fn decimal(coefficient: Option<i128>, exponent: i64) -> Result<Self> {
        let fitted = || {
            let factor = 10_i128.checked_pow(u32::try_from(exponent.max(0)).ok()?)?;
            let (unscaled, scale) =
                (coefficient?.checked_mul(factor)?, u32::try_from(-exponent.min(0)).ok()?);
            (digits(unscaled).max(scale) <= MAX_DIGITS).then_some(Cell::Decimal { unscaled, scale })
        };
        fitted().ok_or_else(|| {
            bad!("the decimal has more than the {MAX_DIGITS} digits that Parquet holds")
        })
    }

    /// The narrowest type that holds it.
    pub(crate) fn needs(&self) -> Type {
        match *self {
            Cell::Null => Type::Null,
            Cell::Bool(_) => Type::Bool,
            Cell::Int { value, bits, is_signed } => {
                Type::Int { bits, is_signed, whole: digits(value) }
            }
            Cell::Float(_) => Type::Float,
            Cell::Double(_) => Type::Double,
            Cell::Decimal { unscaled, scale } => {
                Type::Decimal { whole: digits(unscaled).saturating_sub(scale), scale }
            }
            Cell::Text(_) => Type::Text,
            Cell::Json(_) => Type::Json,
            Cell::Bytes(_) => Type::Bytes,
            Cell::Date(_) => Type::Date,
            Cell::Time(nanos) => Type::Time { has_nanos: nanos % 1000 != 0 },
            Cell::Timestamp(nanos) => Type::Timestamp { has_nanos: nanos % 1000 != 0 },
        }
    }
}

impl Type {
    /// The type for the values of both. Some may still not fit, such as a large integer among floats.
    pub(super) fn join(self, other: Type) -> Option<Type> {
        use Type::{Decimal, Double, Float, Int, Null, Time, Timestamp};

        Some(match (self, other) {
            (Null, only) | (only, Null) => only,
            _ if self == other => self,
            (Int { bits, is_signed, whole }, Int { bits: more, is_signed: also, whole: wide }) => {
                // An unsigned type needs a signed one of twice its width.
                let width =
                    |bits: u8, own: bool| if own == (is_signed || also) { bits } else { 2 * bits };
                let bits = width(bits, is_signed).max(width(more, also)).min(64);
                Int { bits, is_signed: is_signed || also, whole: whole.max(wide) }
            }
            (Int { whole, .. }, Decimal { .. }) => Decimal { whole, scale: 0 }.join(other)?,
            (Decimal { .. }, Int { .. }) => other.join(self)?,
            (Decimal { whole, scale }, Decimal { whole: wide, scale: fine }) => {
                let (whole, scale) = (whole.max(wide), scale.max(fine));
                (whole + scale <= MAX_DIGITS).then_some(Decimal { whole, scale })?
            }
            (
                Int { .. } | Decimal { .. } | Float | Double,
                Int { .. } | Decimal { .. } | Float | Double,
            ) => Double,
            (Time { .. }, Time { .. }) => Time { has_nanos: true },
            (Timestamp { .. }, Timestamp { .. }) => Timestamp { has_nanos: true },
            _ => return None,
        })
    }

    /// Of a decimal: the digits of an `i64`, or else the most. So files of one series agree.
    pub(super) fn precision(self) -> u32 {
        match self {
            Type::Decimal { whole, scale } if whole + scale > 18 => MAX_DIGITS,
            _ => 18,
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = |has_nanos| if has_nanos { "ns" } else { "µs" };
        match *self {
            Type::Int { bits, is_signed, .. } => {
                write!(f, "{}int{bits}", if is_signed { "" } else { "u" })
            }
            Type::Decimal { scale, .. } => write!(f, "decimal({},{scale})", self.precision()),
            Type::Time { has_nanos } => write!(f, "time in {}", unit(has_nanos)),
            Type::Timestamp { has_nanos } => write!(f, "timestamp in {}", unit(has_nanos)),
            Type::Null => f.write_str("null"),
            Type::Bool => f.write_str("bool"),
            Type::Float => f.write_str("float"),
            Type::Double => f.write_str("double"),
            Type::Text => f.write_str("text"),
            Type::Json => f.write_str("JSON"),
            Type::Bytes => f.write_str("bytes"),
            Type::Date => f.write_str("date"),
        }
    }
}

/// Enough of the value to know it by in a message.
impl Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Int { value, .. } => value.fmt(f),
            Cell::Decimal { unscaled, scale } => {
                resultset_serde::Decimal::from_coefficient(*unscaled, -scale.cast_signed()).fmt(f)
            }
            Cell::Text(text) => Datum::text(text).fmt(f),
            Cell::Date(days) => write!(f, "day {days} from 1970"),
            Cell::Timestamp(nanos) => write!(f, "second {} from 1970", nanos / 1_000_000_000),
            other => write!(f, "a value of {}", other.needs()),
        }
    }
}
