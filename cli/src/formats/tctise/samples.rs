//! Samples whose type is known only when the command runs.

use tctise::{ValueType, Values};

use crate::datum::Datum;
use crate::error::{Result, bad};
use crate::text::{Notation, number};

/// Evaluates `$body` with the vector inside a [`Values`].
macro_rules! with_vec {
    ($values:expr, $vec:ident => $body:expr) => {
        with_vec!($values, $vec => $body, $body)
    };
    ($values:expr, $vec:ident => $integers:expr, $floats:expr) => {
        with_vec!(@ $values, $vec, I8 U8 I16 U16 I32 U32 I64 U64 => $integers, F32 F64 => $floats)
    };
    (@ $values:expr, $vec:ident, $($($variant:ident)+ => $body:expr),+) => {
        match $values {
            $($(tctise::Values::$variant($vec) => $body,)+)+
            _ => unreachable!("the format has ten types of values"),
        }
    };
}
pub(super) use with_vec;

pub(super) fn push(values: &mut Values, value: &Datum, notation: &Notation) -> Result<()> {
    if value.spelling().is_some_and(number::is_not_finite) {
        return Err(bad!("{value} is not finite, which the format cannot hold"));
    }
    with_vec!(values, vec => vec.push(notation.integer(value)?), {
        // A float would take other words for infinity too.
        notation.number(value)?;
        vec.push(notation.float(value)?);
    });
    Ok(())
}

/// The first of `i32`, `i64`, `u64` and `f64` that fits the numbers among `values`.
pub(super) fn infer<'a>(values: impl Iterator<Item = &'a Datum>, notation: &Notation) -> ValueType {
    let (mut least, mut most) = (0, 0);
    for plain in values.filter_map(|value| notation.number(value).ok()) {
        match number::scaled(&plain, 0).filter(|_| number::is_integer(&plain)) {
            Some(whole) => (least, most) = (whole.min(least), whole.max(most)),
            None => return ValueType::F64,
        }
    }
    match () {
        _ if i32::try_from(least).and(i32::try_from(most)).is_ok() => ValueType::I32,
        _ if least < 0 || i64::try_from(most).is_ok() => ValueType::I64,
        _ => ValueType::U64,
    }
}
