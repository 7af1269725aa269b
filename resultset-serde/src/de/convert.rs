//! Reads an entry into a type that is not its own, where that loses nothing.
//!
//! Types from chrono, jiff and the decimal crates deserialize from text, so that is what they
//! get. Some of their parsers round, or drop the part that they have no field for, and serde
//! cannot tell the format so. [`Target`] recognises them.

use alloc::format;
use core::{array, iter};

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer as _, Expected, Visitor};

use super::Deserializer;
use crate::guesses::{Parts, Target, short_name};
use crate::types::{ShortDecimal, ShortText};
use crate::wire::header::{self, Type};
use crate::wire::{Atom, take_int};
use crate::with::shortcut;
use crate::{
    Date, Decimal, Entry, Error, ErrorKind, Result, TimeOfDay, TimePoint, TimePointWithOffset,
};

type Numbers = SeqDeserializer<iter::Take<array::IntoIter<i64, 9>>, Error>;

impl<'de> Deserializer<'de> {
    /// Visits the next entry as text, when it is not simply a character entry.
    #[inline]
    pub(super) fn visit_as_text<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let target = Target::of(&visitor);
        if target == Target::RustDecimal {
            return self.visit_rust_decimal(visitor);
        }
        let mut text = ShortText::new();
        let Some(rest) = self.spell_time(target, &mut text) else {
            return self.visit_any_as_text(target, visitor);
        };
        let outcome = visitor.visit_str(text.as_str());
        let value = outcome.map_err(|cause| self.refused::<V::Value>(target, cause))?;
        self.rest = rest;
        Ok(value)
    }

    /// Spells the next entry if it is a sound time for `target`, and returns what follows it.
    /// This is how most dates are read, so it goes round [`Entry`].
    #[inline(always)]
    fn spell_time(&self, target: Target, text: &mut ShortText) -> Option<&'de [u8]> {
        let Target::TimeText(kind) = target else { return None };
        let mut rest = self.rest;
        match (kind, *rest.first()?) {
            (Type::Date, header::DATE) => Date::take(&mut rest).ok()?.spell(text),
            (Type::TimeOfDay, header::TIME_OF_DAY) => TimeOfDay::take(&mut rest).ok()?.spell(text),
            (Type::TimePoint, header::TIME_POINT) => TimePoint::take(&mut rest).ok()?.spell(text),
            (Type::TimePointWithOffset, header::TIME_POINT_WITH_OFFSET) => {
                TimePointWithOffset::take(&mut rest).ok()?.spell(text);
            }
            _ => return None,
        }
        Some(rest)
    }

    #[inline(never)]
    fn visit_any_as_text<V: Visitor<'de>>(
        &mut self,
        target: Target,
        visitor: V,
    ) -> Result<V::Value> {
        let (entry, rest) = self.peek()?;
        if target.is_denied(entry.kind()) {
            return Err(self.mismatch(&visitor));
        }
        let outcome = match &entry {
            Entry::Octet(bytes) => {
                self.rest = rest;
                return visitor.visit_borrowed_bytes(bytes);
            }
            Entry::Decimal(decimal) => visit_digits(decimal, target, visitor),
            _ => entry.with_text(|text| match text {
                Some(text) => Ok(visitor.visit_str(text)),
                None => Err(self.mismatch(&visitor)),
            })?,
        };
        let value = outcome.map_err(|cause| self.refused::<V::Value>(target, cause))?;
        self.rest = rest;
        Ok(value)
    }

    /// The error for the next entry, whose text a `T` has refused.
    #[cold]
    fn refused<T>(&self, target: Target, cause: Error) -> Error {
        let Ok((entry, _)) = self.peek() else { return cause };
        let kind = match target {
            Target::TimeText(_) | Target::TimeParts(_) => ErrorKind::OutOfRange,
            _ => cause.kind(),
        };
        let (name, cause) = (short_name::<T>(), cause.message());
        Error::new(kind, format_args!("{entry} does not fit `{name}`: {cause}"))
    }

    /// Visits the next entry for `rust_decimal`, whose parser rounds what does not fit.
    #[inline]
    pub(super) fn visit_rust_decimal<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        if let Some(value) = shortcut::take_for::<V>(&mut self.rest) {
            return Ok(value);
        }
        let (mut rest, mut text) = (self.rest, ShortDecimal::new());
        if let Some((coefficient, scale)) = take_short_decimal(&mut rest) {
            self.rest = rest;
            return visitor.visit_str(text.spell(coefficient, scale));
        }
        self.take_rust_decimal(&visitor)?.with_text(|text| visitor.visit_str(text))
    }

    /// Takes a number as `rust_decimal` holds it, if it can.
    #[inline(never)]
    pub(super) fn take_rust_decimal(&mut self, expected: &dyn Expected) -> Result<Decimal> {
        let (entry, rest) = self.peek()?;
        let decimal = match entry {
            Entry::Decimal(decimal) => decimal,
            Entry::Int(value) => value.into(),
            Entry::Character(text) => {
                Decimal::check_text_len(text)?;
                text.parse().map_err(|_| self.mismatch(expected))?
            }
            Entry::Float4(value) if value.is_finite() => format!("{value}").parse()?,
            Entry::Float8(value) if value.is_finite() => format!("{value}").parse()?,
            _ => return Err(self.mismatch(expected)),
        };
        self.rest = rest;
        let (mantissa, scale) = decimal.fit_rust_decimal()?;
        Ok(Decimal::from_coefficient(mantissa, -(scale as i32)))
    }

    /// Visits a time as the numbers that a type of the `time` crate is made of.
    #[inline(never)]
    pub(super) fn visit_parts<V: Visitor<'de>>(
        &mut self,
        parts: Parts,
        visitor: V,
    ) -> Result<V::Value> {
        let start = self.rest;
        let outcome = self.take_parts(parts, &visitor)?.deserialize_any(visitor);
        outcome.map_err(|cause| {
            self.rest = start;
            self.refused::<V::Value>(Target::TimeParts(parts), cause)
        })
    }

    pub(super) fn take_parts(&mut self, parts: Parts, expected: &dyn Expected) -> Result<Numbers> {
        let (entry, rest) = self.peek()?;
        let (numbers, len) = parts.of(&entry).ok_or_else(|| self.mismatch(expected))?;
        self.rest = rest;
        Ok(SeqDeserializer::new(numbers.into_iter().take(len)))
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

    /// Takes an int, a decimal or a float of the other width, if `narrow` holds it exactly.
    #[cold]
    pub(super) fn take_as_float<F: Into<f64> + Copy>(
        &mut self,
        narrow: fn(f64) -> F,
        expected: &dyn Expected,
    ) -> Result<F> {
        let (entry, rest) = self.peek()?;
        let wide = match &entry {
            Entry::Float4(value) => Some((*value).into()),
            Entry::Float8(value) => Some(*value),
            &Entry::Int(value) => Some(value as f64).filter(|&wide| wide as i128 == value.into()),
            Entry::Decimal(decimal) => decimal.to_exact_f64(),
            _ => return Err(self.mismatch(expected)),
        };
        self.rest = rest;
        let exact = wide.filter(|&wide| wide.is_nan() || narrow(wide).into() == wide);
        exact.map(narrow).ok_or_else(|| match entry {
            Entry::Decimal(_) => {
                let found = format_args!("{entry}, which needs `with::rounded`");
                Error::expected(ErrorKind::TypeMismatch, expected, found)
            }
            _ => Error::out_of_range(expected, entry),
        })
    }
}

/// Takes an int or a decimal that `rust_decimal` holds as it is, as a coefficient and a scale.
#[inline(always)]
fn take_short_decimal(input: &mut &[u8]) -> Option<(i64, usize)> {
    if input.first() != Some(&header::DECIMAL_COMPACT) {
        return take_int(input).map(|int| (int, 0));
    }
    let decimal = Decimal::take(input).ok()?;
    let scale =
        usize::try_from(-i64::from(decimal.exponent())).ok().filter(|&scale| scale <= 28)?;
    Some((decimal.coefficient_i128()? as i64, scale))
}

/// Visits a decimal for a visitor that takes any type.
pub(super) fn visit_decimal<'de, V: Visitor<'de>>(
    decimal: &Decimal,
    target: Target,
    visitor: V,
) -> Result<V::Value> {
    if let (Some(whole), 0) = (decimal.coefficient_i128(), decimal.exponent()) {
        if let Ok(whole) = u64::try_from(whole) {
            return visitor.visit_u64(whole);
        } else if let Ok(whole) = i64::try_from(whole) {
            return visitor.visit_i64(whole);
        }
    }
    visit_digits(decimal, target, visitor)
}

fn visit_digits<'de, V: Visitor<'de>>(
    decimal: &Decimal,
    target: Target,
    visitor: V,
) -> Result<V::Value> {
    // `rust_decimal` rounds plain digits that do not fit, but refuses them as a coefficient and
    // an exponent.
    if target.may_round() && decimal.exponent() < 0 && decimal.to_96_bits().is_none() {
        return visitor.visit_string(format!("{}e{}", decimal.coefficient(), decimal.exponent()));
    }
    decimal.with_text(|text| visitor.visit_str(text))
}

/// The variant that `name` means, which a `CHAR` column has padded with blanks.
#[inline]
pub(super) fn unpadded<'a>(name: &'a str, variants: &[&'static str]) -> &'a str {
    if !name.ends_with(' ') || variants.contains(&name) {
        return name;
    }
    let bare = name.trim_end_matches(' ');
    // A variant's own name may end in blanks.
    let padded = variants.iter().filter(|variant| variant.len() >= bare.len());
    padded.filter(|variant| name.starts_with(**variant)).max().map_or(bare, |variant| variant)
}
