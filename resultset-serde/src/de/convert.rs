//! Reads an entry into a type that is not its own, where that loses nothing.
//!
//! Types from chrono, jiff and the decimal crates deserialize from text, so that is what they
//! get. Some of their parsers round, or drop the part that they have no field for, and serde
//! cannot tell the format so. They are therefore known here by their type names.

use alloc::format;
use core::any::type_name;

use serde::de::{Expected, Visitor};

use super::Deserializer;
use crate::types::is_serde_buffer;
use crate::wire::header::Type;
use crate::{Decimal, Entry, Error, ErrorKind, Result};

/// Whether `T` is `rust_decimal::Decimal`. Like the test below, this folds to a constant.
#[inline(always)]
pub(super) fn is_rust_decimal<T>() -> bool {
    let name = type_name::<T>();
    name.starts_with("rust_decimal::") && name.ends_with("::Decimal")
}

/// The one native entry that holds a `T`, if that is a time type of chrono or jiff.
#[inline(always)]
fn native_type_of<T>() -> Option<Type> {
    let name = type_name::<T>();
    if !name.starts_with("chrono::") && !name.starts_with("jiff::") {
        None
    } else if name.ends_with("Date") {
        Some(Type::Date)
    } else if name.ends_with("::NaiveTime") || name.ends_with("::Time") {
        Some(Type::TimeOfDay)
    } else if name.ends_with("::NaiveDateTime") || name.ends_with("::DateTime") {
        Some(Type::TimePoint)
    } else if name.ends_with("::FixedOffset>") || name.ends_with("::Timestamp") {
        Some(Type::TimePointWithOffset)
    } else if name.ends_with("::Span") || name.ends_with("::SignedDuration") {
        Some(Type::Interval)
    } else {
        None
    }
}

impl<'de> Deserializer<'de> {
    /// Visits the next entry as text, when it is not simply a character entry.
    pub(super) fn visit_as_text<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (entry, rest) = self.peek()?;
        let native = native_type_of::<V::Value>();
        if native.is_some_and(|native| native != entry.kind()) {
            return Err(self.mismatch(&visitor));
        }
        if let Entry::Octet(bytes) = entry {
            self.rest = rest;
            return visitor.visit_borrowed_bytes(bytes);
        }
        entry.with_text(|text| {
            let Some(text) = text else { return Err(self.mismatch(&visitor)) };
            self.rest = rest;
            visitor.visit_str(text).map_err(|cause: Error| {
                let kind = if native.is_some() { ErrorKind::OutOfRange } else { cause.kind() };
                refused(kind, &entry, type_name::<V::Value>(), &cause)
            })
        })
    }

    /// Visits the next entry for `rust_decimal`, whose parser rounds what does not fit.
    pub(super) fn visit_rust_decimal<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (entry, rest) = self.peek()?;
        let decimal = match entry {
            Entry::Decimal(decimal) => decimal,
            Entry::Int(value) => value.into(),
            Entry::Character(text) => {
                Decimal::check_text_len(text)?;
                text.parse().map_err(|_| self.mismatch(&visitor))?
            }
            Entry::Float4(value) if value.is_finite() => format!("{value}").parse()?,
            Entry::Float8(value) if value.is_finite() => format!("{value}").parse()?,
            _ => return Err(self.mismatch(&visitor)),
        };
        self.rest = rest;
        let (mantissa, scale) = decimal.fit_rust_decimal()?;
        Decimal::from_coefficient(mantissa, -(scale as i32))
            .with_text(|text| visitor.visit_str(text))
    }

    /// Takes a decimal that is a whole number and fits `T`.
    #[cold]
    pub(super) fn take_whole_decimal<T>(&mut self, expected: &dyn Expected) -> Result<T>
    where
        T: TryFrom<i128> + TryFrom<num_bigint::BigInt>,
    {
        let (Entry::Decimal(decimal), rest) = self.peek()? else {
            return Err(self.mismatch(expected));
        };
        self.rest = rest;
        decimal.to_integer().ok_or_else(|| Error::out_of_range(expected, Entry::Decimal(decimal)))
    }

    /// Takes an int or a float of the other width, if `narrow` holds its value exactly.
    #[cold]
    pub(super) fn take_as_float<F: Into<f64> + Copy>(
        &mut self,
        narrow: fn(f64) -> F,
        expected: &dyn Expected,
    ) -> Result<F> {
        let (entry, rest) = self.peek()?;
        let wide = match entry {
            Entry::Float4(value) => Some(value.into()),
            Entry::Float8(value) => Some(value),
            Entry::Int(value) => Some(value as f64).filter(|&wide| wide as i128 == value.into()),
            _ => return Err(self.mismatch(expected)),
        };
        self.rest = rest;
        wide.filter(|&wide| wide.is_nan() || narrow(wide).into() == wide)
            .map(narrow)
            .ok_or_else(|| Error::out_of_range(expected, entry))
    }
}

/// Visits a decimal for a visitor that takes any type.
pub(super) fn visit_decimal<'de, V: Visitor<'de>>(
    decimal: &Decimal,
    visitor: V,
) -> Result<V::Value> {
    if let (Some(whole), 0) = (decimal.coefficient_i128(), decimal.exponent()) {
        if let Ok(whole) = u64::try_from(whole) {
            return visitor.visit_u64(whole);
        } else if let Ok(whole) = i64::try_from(whole) {
            return visitor.visit_i64(whole);
        }
    }
    // What serde's buffer will feed is unknown. It may be `rust_decimal`, which rounds plain
    // digits that do not fit, but refuses them as a coefficient and an exponent.
    if is_serde_buffer::<V::Value>() && decimal.exponent() < 0 && decimal.to_96_bits().is_none() {
        return visitor.visit_string(format!("{}e{}", decimal.coefficient(), decimal.exponent()));
    }
    decimal.with_text(|text| visitor.visit_str(text))
}

#[cold]
fn refused(kind: ErrorKind, entry: &Entry<'_>, target: &str, cause: &Error) -> Error {
    let path = target.split('<').next().unwrap_or(target);
    let target = path.rsplit("::").next().unwrap_or(path);
    Error::new(kind, format_args!("{entry} does not fit `{target}`: {}", cause.message()))
}
