//! The exact form: each value is an object whose one key is its type.

use resultset_serde::{
    BlobRef, ClobRef, Date, Decimal, Interval, TimeOfDay, TimeOfDayWithOffset, TimePoint,
    TimePointWithOffset, Value,
};

use super::plain;
use crate::args::Limits;
use crate::datum::Datum;
use crate::error::{Result, bad};
use crate::text::Notation;
use crate::text::fields::exactly;

const DECIMAL: [&str; 2] = ["coefficient", "exponent"];
const CLOCK: [&str; 2] = ["nanos", "offset_minutes"];
const POINT: [&str; 2] = ["seconds", "nanos"];
const POINT_WITH_OFFSET: [&str; 3] = ["seconds", "nanos", "offset_minutes"];
const INTERVAL: [&str; 4] = ["years", "months", "days", "nanos"];
const REFERENCE: [&str; 3] = ["provider", "object_id", "reference_tag"];

fn numbers<const N: usize>(names: [&str; N], values: [impl Into<i128>; N]) -> Datum {
    Datum::map(names.into_iter().zip(values.map(|value| Datum::number(value.into()))))
}

pub(super) fn view(value: Value) -> Datum {
    let list = |values: Vec<Value>| Datum::List(values.into_iter().map(view).collect());
    let tagged = match value {
        Value::Null => return Datum::Null,
        Value::Int(value) => ("int", Datum::number(value)),
        Value::Float4(value) => ("float4", Datum::hex(&value.to_be_bytes())),
        Value::Float8(value) => ("float8", Datum::hex(&value.to_be_bytes())),
        Value::Decimal(value) => {
            let parts = [Datum::text(value.coefficient()), Datum::number(value.exponent())];
            ("decimal", Datum::map(DECIMAL.into_iter().zip(parts)))
        }
        Value::Character(text) => ("character", Datum::Text(text)),
        Value::Octet(bytes) => ("octet", Datum::hex(&bytes)),
        Value::Bit(bits) => ("bit", Datum::text(bits)),
        Value::Date(date) => ("date", Datum::number(date.days())),
        Value::TimeOfDay(time) => ("time_of_day", Datum::number(time.nanos())),
        Value::TimeOfDayWithOffset(time) => {
            let parts = [i128::from(time.local().nanos()), time.offset_minutes().into()];
            ("time_of_day_with_offset", numbers(CLOCK, parts))
        }
        Value::TimePoint(point) => {
            ("time_point", numbers(POINT, [point.seconds(), point.nanos().into()]))
        }
        Value::TimePointWithOffset(point) => {
            let local = point.local();
            let parts = [local.seconds(), local.nanos().into(), point.offset_minutes().into()];
            ("time_point_with_offset", numbers(POINT_WITH_OFFSET, parts))
        }
        Value::Interval(span) => {
            let parts =
                [span.years().into(), span.months().into(), span.days().into(), span.nanos()];
            ("datetime_interval", numbers(INTERVAL, parts))
        }
        Value::Blob(lob) => {
            ("blob", numbers(REFERENCE, [lob.provider(), lob.object_id(), lob.reference_tag()]))
        }
        Value::Clob(lob) => {
            ("clob", numbers(REFERENCE, [lob.provider(), lob.object_id(), lob.reference_tag()]))
        }
        Value::Row(values) => ("row", list(values)),
        Value::Array(values) => ("array", list(values)),
        other => unreachable!("{other:?} has no header"),
    };
    Datum::map([tagged])
}

pub(super) fn parse(value: &Datum, notation: &Notation, limits: Limits) -> Result<Value> {
    if *value == Datum::Null {
        return Ok(Value::Null);
    }
    let (tag, body) = value.as_tagged()?;
    macro_rules! int {
        ($field:expr) => {
            $field.required(|value| notation.integer(value))?
        };
    }
    Ok(match tag {
        "int" => Value::Int(notation.integer(body)?),
        "float4" => f32::from_be_bytes(bits(body)?).into(),
        "float8" => f64::from_be_bytes(bits(body)?).into(),
        "decimal" => {
            let [coefficient, exponent] = exactly(body, DECIMAL)?;
            let coefficient =
                coefficient.required(|value| match plain::decimal(value.as_str()?, limits)? {
                    whole if whole.exponent() == 0 => Ok(whole.coefficient()),
                    _ => Err(value.is_not("an integer")),
                })?;
            Decimal::from_big_coefficient(coefficient, int!(exponent)).into()
        }
        "character" => body.as_str()?.into(),
        "octet" => body.as_bytes()?.into(),
        "bit" => Value::Bit(body.as_str()?.parse()?),
        "date" => Date::from_days(notation.integer(body)?).into(),
        "time_of_day" => TimeOfDay::from_nanos(notation.integer(body)?)?.into(),
        "time_of_day_with_offset" => {
            let [nanos, offset] = exactly(body, CLOCK)?;
            TimeOfDayWithOffset::new(TimeOfDay::from_nanos(int!(nanos))?, int!(offset))?.into()
        }
        "time_point" => {
            let [seconds, nanos] = exactly(body, POINT)?;
            TimePoint::new(int!(seconds), int!(nanos))?.into()
        }
        "time_point_with_offset" => {
            let [seconds, nanos, offset] = exactly(body, POINT_WITH_OFFSET)?;
            TimePointWithOffset::new(TimePoint::new(int!(seconds), int!(nanos))?, int!(offset))?
                .into()
        }
        "datetime_interval" => {
            let [years, months, days, nanos] = exactly(body, INTERVAL)?;
            Interval::new(int!(years), int!(months), int!(days), int!(nanos)).into()
        }
        "blob" | "clob" => {
            let [provider, id, reference_tag] = exactly(body, REFERENCE)?;
            let (provider, id) = (int!(provider), int!(id));
            let reference_tag =
                reference_tag.optional(|value| notation.integer(value))?.unwrap_or(0);
            match tag {
                "blob" => BlobRef::new(provider, id, reference_tag).into(),
                _ => ClobRef::new(provider, id, reference_tag).into(),
            }
        }
        "row" => Value::Row(body.each(|item| parse(item, notation, limits))?),
        "array" => Value::Array(body.each(|item| parse(item, notation, limits))?),
        _ => return Err(bad!("{tag:?} is not a type of result sets")),
    })
}

fn bits<const N: usize>(body: &Datum) -> Result<[u8; N]> {
    let bytes = body.as_bytes().ok().filter(|_| matches!(body, Datum::Text(_)));
    let bits = bytes.and_then(|bytes| bytes.try_into().ok());
    bits.ok_or_else(|| body.is_not(format_args!("the float's bits as {} hex digits", 2 * N)))
}
