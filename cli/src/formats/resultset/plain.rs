//! The plain view of a value, and the way back to an entry of a given type.

use std::str::FromStr;

use jiff::civil::Time;
use jiff::tz::Offset;
use resultset_serde::{
    Date, Decimal, TimeOfDay, TimeOfDayWithOffset, TimePoint, TimePointWithOffset, Value,
};

use crate::args::Limits;
use crate::datum::Datum;
use crate::error::{Result, bad};
use crate::text::cell::is_null_word;
use crate::text::time::{self, Written};
use crate::text::{Moment, Notation, Unit, json, number};

pub(super) fn view(value: Value) -> Datum {
    match value {
        Value::Null => Datum::Null,
        Value::Int(value) => Datum::number(value),
        Value::Float4(value) => Datum::float(value),
        Value::Float8(value) => Datum::float(value),
        Value::Decimal(value) => Datum::bare(value),
        Value::Character(text) => Datum::Text(text),
        Value::Octet(bytes) => Datum::hex(&bytes),
        Value::Bit(bits) => Datum::text(bits),
        Value::Date(value) => Datum::bare(value),
        Value::TimeOfDay(value) => Datum::bare(value),
        Value::TimeOfDayWithOffset(value) => Datum::bare(value),
        Value::TimePoint(value) => Datum::bare(value),
        Value::TimePointWithOffset(value) => Datum::bare(value),
        Value::Interval(value) => Datum::bare(value),
        Value::Blob(value) => Datum::bare(value),
        Value::Clob(value) => Datum::bare(value),
        Value::Row(values) | Value::Array(values) => {
            Datum::List(values.into_iter().map(view).collect())
        }
        other => unreachable!("{other:?} has no header"),
    }
}

/// The type of a column.
#[derive(Clone, PartialEq)]
pub(super) enum Type {
    /// Whatever each value looks like.
    Any,
    /// The same, in a column of CSV that has shown itself not to be text.
    NotText,
    Bool,
    Int,
    Float4,
    Float8,
    Decimal,
    Character,
    Octet,
    Bit,
    Date,
    TimeOfDay,
    TimeOfDayWithOffset,
    TimePoint,
    TimePointWithOffset,
    Interval,
    Blob,
    Clob,
    Row,
    Array(Box<Type>),
}

/// The format's name for each type, then those of SQL and Rust.
const NAMES: [(Type, &[&str]); 18] = [
    (Type::Int, &["int", "integer", "bigint", "i64"]),
    (Type::Bool, &["bool", "boolean"]),
    (Type::Float4, &["float4", "real", "f32"]),
    (Type::Float8, &["float8", "double", "f64"]),
    (Type::Decimal, &["decimal", "numeric"]),
    (Type::Character, &["character", "char", "varchar", "text", "string"]),
    (Type::Octet, &["octet", "binary", "varbinary", "bytes"]),
    (Type::Bit, &["bit"]),
    (Type::Date, &["date"]),
    (Type::TimeOfDay, &["time_of_day", "time"]),
    (Type::TimeOfDayWithOffset, &["time_of_day_with_offset", "timetz"]),
    (Type::TimePoint, &["time_point", "timestamp"]),
    (Type::TimePointWithOffset, &["time_point_with_offset", "timestamptz"]),
    (Type::Interval, &["datetime_interval", "interval"]),
    (Type::Blob, &["blob"]),
    (Type::Clob, &["clob"]),
    (Type::Row, &["row"]),
    (Type::Any, &["any"]),
];

impl Type {
    pub(super) fn named(name: &str) -> Result<Type> {
        if let Some(element) = name.strip_suffix("[]") {
            return Ok(Type::Array(Box::new(Type::named(element)?)));
        }
        let lower = name.to_ascii_lowercase();
        let found = NAMES.into_iter().find(|(_, names)| names.contains(&&*lower));
        found.map(|(found, _)| found).ok_or_else(|| {
            let names = NAMES.map(|(_, names)| names[0]).join(", ");
            bad!("{name:?} is not one of the types {names}, or one of them and `[]`")
        })
    }
}

/// Whether a cell without a declared type spells something other than text.
fn is_value(text: &str, limits: Limits) -> bool {
    number::is_quantity(text)
        || number::is_not_finite(text)
        || time::is_date(text)
        || time::is_clock(text)
        || matches!(json::nested(text, limits), Some(Datum::List(_)))
}

/// Reads the values of one column.
pub(super) struct Parser<'a> {
    pub(super) notation: &'a Notation,
    pub(super) unit: &'a Unit,
    pub(super) limits: Limits,
}

impl Parser<'_> {
    pub(super) fn parse(&self, value: &Datum, wanted: &Type) -> Result<Value> {
        let notation = self.notation;
        let is_textual =
            matches!(wanted, Type::Any | Type::NotText | Type::Character | Type::Octet | Type::Bit);
        let is_null = match value {
            Datum::Bare(text) if is_null_word(text) => !is_textual || *wanted == Type::NotText,
            _ => *value == Datum::Null || !is_textual && value.spelling() == Some(""),
        };
        if is_null {
            return Ok(Value::Null);
        }
        Ok(match wanted {
            Type::Any | Type::NotText => self.any(value, wanted)?,
            Type::Bool => value.as_bool()?.into(),
            Type::Int => match notation.integer::<i64>(value) {
                Ok(int) => int.into(),
                Err(error) => value.as_bool().map_err(|_| error)?.into(),
            },
            Type::Float4 => notation.float::<f32>(value)?.into(),
            Type::Float8 => notation.float::<f64>(value)?.into(),
            Type::Decimal => decimal(&notation.number(value)?, self.limits)?.into(),
            Type::Character => value.as_str()?.into(),
            Type::Octet => value.as_bytes()?.into(),
            Type::Bit => Value::Bit(value.as_str()?.parse()?),
            Type::Date => own_or(value, || self.date(value))?.into(),
            Type::TimePoint => own_or(value, || self.local_point(value))?.into(),
            Type::TimePointWithOffset => own_or(value, || self.point_with_offset(value))?.into(),
            Type::TimeOfDay | Type::TimeOfDayWithOffset => match clock(value)? {
                Value::TimeOfDay(_) if *wanted != Type::TimeOfDay => {
                    return Err(value.is_not("a time with an offset"));
                }
                Value::TimeOfDayWithOffset(_) if *wanted == Type::TimeOfDay => {
                    return Err(value.is_not("a time without an offset"));
                }
                time => time,
            },
            Type::Interval => Value::Interval(value.as_str()?.parse()?),
            Type::Blob => Value::Blob(value.as_str()?.parse()?),
            Type::Clob => Value::Clob(value.as_str()?.parse()?),
            Type::Row => Value::Row(self.elements(value, &Type::Any)?),
            Type::Array(element) => Value::Array(self.elements(value, element)?),
        })
    }

    fn elements(&self, value: &Datum, element: &Type) -> Result<Vec<Value>> {
        let nested = value.spelling().and_then(|cell| json::nested(cell, self.limits));
        nested.as_ref().unwrap_or(value).each(|item| self.parse(item, element))
    }

    fn any(&self, value: &Datum, wanted: &Type) -> Result<Value> {
        let looks_like = match value {
            Datum::Null | Datum::Bool(_) => Type::Bool,
            // The writer turns a whole decimal into an int if it fits.
            Datum::Number(digits) if number::is_integer(digits) => Type::Decimal,
            Datum::Number(digits) if needs_decimal(digits) => Type::Decimal,
            Datum::Number(_) => Type::Float8,
            Datum::Text(_) => Type::Character,
            Datum::List(_) => Type::Array(Box::new(Type::Any)),
            Datum::Map(_) => return Err(value.is_not("a value or an array")),
            Datum::Bare(text) if !is_value(text, self.limits) => match wanted {
                Type::NotText => {
                    let error = bad!("{value} is text, and most of its column is not");
                    return Err(error.advise("correct it, or give the column's type with --types"));
                }
                _ => Type::Character,
            },
            // A decimal has no negative zero.
            Datum::Bare(text) if number::is_not_finite(text) || text == "-0.0" => Type::Float8,
            Datum::Bare(text) if number::is_quantity(text) => Type::Decimal,
            Datum::Bare(text) if text.starts_with('[') => Type::Array(Box::new(Type::Any)),
            Datum::Bare(text) if time::is_clock(text) => return clock(value),
            Datum::Bare(_) => match self.written(value)? {
                Written { time: None, .. } => Type::Date,
                Written { offset: None, .. } => Type::TimePoint,
                _ => Type::TimePointWithOffset,
            },
        };
        self.parse(value, &looks_like)
    }

    /// An epoch number is taken to the clock of `--timezone`.
    fn written(&self, value: &Datum) -> Result<Written> {
        Ok(match self.notation.moment(value, self.unit)? {
            Moment::Written(written) => written,
            Moment::Instant(instant) => Written { offset: None, ..self.notation.local(instant) },
        })
    }

    fn date(&self, value: &Datum) -> Result<Date> {
        let point = point(self.written(value)?)?;
        if point.time().nanos() == 0 {
            Ok(point.date())
        } else {
            Err(value.is_not("a date without a time"))
        }
    }

    fn local_point(&self, value: &Datum) -> Result<TimePoint> {
        match self.written(value)? {
            written if written.offset.is_none() => point(written),
            _ => Err(bad!("{value} has an offset, which needs the type time_point_with_offset")),
        }
    }

    fn point_with_offset(&self, value: &Datum) -> Result<TimePointWithOffset> {
        let written = match self.notation.moment(value, self.unit)? {
            Moment::Written(written) => written,
            Moment::Instant(instant) => self.notation.local(instant),
        };
        Ok(TimePointWithOffset::new(point(written)?, minutes(self.notation.offset(written)?)?)?)
    }
}

/// Whether a float would not give the digits of a JSON number back. A decimal has no negative zero.
fn needs_decimal(digits: &str) -> bool {
    let is_negative_zero = digits.starts_with('-') && number::is_zero(digits);
    !is_negative_zero && (number::has_scale(digits) || !number::survives_as_float(digits))
}

/// Parsing takes more than linear time, so digits that the writer would refuse are refused first.
pub(super) fn decimal(text: &str, limits: Limits) -> Result<Decimal> {
    let (digits, limit) = (text.trim_start_matches(['-', '0', '.']).len(), limits.max_number_size);
    if digits > limit.saturating_mul(3).saturating_add(16) {
        return Err(bad!(
            "a number of {digits} digits is larger than --max-number-size, {limit} bytes"
        ));
    }
    Ok(text.parse()?)
}

/// The library's own spelling comes first, as it reaches years that no other does.
fn own_or<T: FromStr>(value: &Datum, other: impl FnOnce() -> Result<T>) -> Result<T> {
    value.spelling().and_then(|text| text.parse().ok()).map_or_else(other, Ok)
}

fn clock(value: &Datum) -> Result<Value> {
    let clock = value.spelling().and_then(time::read_clock);
    Ok(match clock.ok_or_else(|| value.is_not("a time of day such as 09:30:00"))? {
        (time, None) => time_of_day(time)?.into(),
        (time, Some(offset)) => {
            TimeOfDayWithOffset::new(time_of_day(time)?, minutes(offset)?)?.into()
        }
    })
}

fn time_of_day(time: Time) -> Result<TimeOfDay> {
    Ok(TimeOfDay::from_nanos(time.duration_since(Time::midnight()).as_nanos().try_into()?)?)
}

fn point(written: Written) -> Result<TimePoint> {
    let civil = written.civil();
    let date = Date::from_ymd(civil.year().into(), civil.month() as u8, civil.day() as u8)?;
    Ok(TimePoint::from_date_time(date, time_of_day(civil.time())?)?)
}

fn minutes(offset: Offset) -> Result<i32> {
    match offset.seconds() % 60 {
        0 => Ok(offset.seconds() / 60),
        _ => Err(bad!("the offset {offset} is not a whole number of minutes")),
    }
}
