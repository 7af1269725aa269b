//! The placeholders and parameters of a prepared statement, from the fields of a struct.

mod fields;
mod native;

use resultset_serde::{Decimal, Value};
use serde::Serialize;
use tsubakuro_rust_core::prelude::{
    AtomType, SqlParameter, SqlParameterOf, SqlPlaceholder, TgDate, TgDecimal, TgTimeOfDay,
    TgTimeOfDayWithTimeZone, TgTimePoint, TgTimePointWithTimeZone,
};

use self::native::Native;
use crate::{Error, Result};

/// A placeholder for each field of `example`, for `SqlClient::prepare`.
///
/// Only the fields' names and types matter. Serde does not show the type of a `None`, so every
/// `Option` in the example must be `Some`.
pub fn placeholders<T: Serialize + ?Sized>(example: &T) -> Result<Vec<SqlPlaceholder>> {
    fields::map(example, |name, native| match bind(name, native)?.0 {
        Some(atom) => Ok(SqlPlaceholder::of_atom_type(name, atom)),
        None => Err(Error::unsupported("a null has no type, so the example needs a value here")),
    })
}

/// A parameter for each field of `values`, for `SqlClient::prepared_query` and its like.
///
/// The values travel apart from the statement, and never enter its text.
///
/// A map with string keys serves as well as a struct. A field that `skip_serializing_if` leaves out
/// is an error.
///
/// | Field | SQL type |
/// |---|---|
/// | `bool` | `BOOLEAN` |
/// | `i8`, `i16`, `i32`, `u8`, `u16` | `INT` |
/// | `u32`, `i64`, `u64` | `BIGINT`; a `u64` beyond it is an error |
/// | `f32`, `f64` | `REAL`, `DOUBLE` |
/// | `i128`, `u128`, and the decimals of `rust_decimal`, `bigdecimal` and `resultset-serde` | `DECIMAL` |
/// | Strings, `char`, a unit variant, and other types that write text | `VARCHAR` |
/// | `Vec<u8>`, `&[u8]`, serde's bytes | `VARBINARY` |
/// | The dates and times of chrono, `time` and `resultset-serde` | `DATE`, `TIME` or `TIMESTAMP`, with a time zone if the type has an offset |
/// | `None` | Null |
///
/// These dates and decimals need no attribute, even inside an `Option`, a newtype or a reference.
/// Another crate's type is not recognised inside a `Box`, and jiff's types are not recognised at
/// all. Such a value is sent as the text that it writes, if it writes text. To send jiff's types
/// natively, use `with::jiff`, which needs the `jiff` feature of `resultset-serde`.
pub fn parameters<T: Serialize + ?Sized>(values: &T) -> Result<Vec<SqlParameter>> {
    fields::map(values, |name, native| Ok(bind(name, native)?.1))
}

/// The parameter for a value, with its type unless it is null.
fn bind(name: &str, native: Native) -> Result<(Option<AtomType>, SqlParameter)> {
    macro_rules! of {
        ($atom:ident, $value:expr) => {
            (Some(AtomType::$atom), SqlParameter::of(name, $value))
        };
    }
    let value = match native {
        Native::Bool(value) => return Ok(of!(Boolean, value)),
        Native::Int4(value) => return Ok(of!(Int4, value)),
        Native::Other(value) => value,
    };
    Ok(match value {
        Value::Null => (None, SqlParameter::null(name)),
        Value::Int(value) => of!(Int8, value),
        Value::Float4(value) => of!(Float4, value),
        Value::Float8(value) => of!(Float8, value),
        Value::Decimal(value) => of!(Decimal, decimal(&value)),
        Value::Character(text) => of!(Character, text),
        Value::Octet(bytes) => of!(Octet, bytes),
        Value::Date(date) => of!(Date, TgDate::new(date.days())),
        Value::TimeOfDay(time) => of!(TimeOfDay, TgTimeOfDay::new(time.nanos())),
        Value::TimeOfDayWithOffset(time) => {
            let time = TgTimeOfDayWithTimeZone::new(time.local().nanos(), time.offset_minutes());
            of!(TimeOfDayWithTimeZone, time)
        }
        Value::TimePoint(point) => of!(TimePoint, TgTimePoint::new(point.seconds(), point.nanos())),
        Value::TimePointWithOffset(point) => {
            let (local, minutes) = (point.local(), point.offset_minutes());
            let point = TgTimePointWithTimeZone::new(local.seconds(), local.nanos(), minutes);
            of!(TimePointWithTimeZone, point)
        }
        Value::Bit(_) => return Err(unsendable("a string of bits")),
        Value::Interval(_) => return Err(unsendable("an interval")),
        _ => return Err(unsendable("a reference")),
    })
}

fn decimal(value: &Decimal) -> TgDecimal {
    TgDecimal::new(value.coefficient().to_signed_bytes_be(), value.exponent())
}

fn unsendable(what: &str) -> Error {
    Error::unsupported(format_args!("the official client cannot send {what}"))
}
