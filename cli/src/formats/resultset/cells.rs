//! Values as Parquet takes them.

use resultset_serde::{TimePoint, Value};

use super::plain;
use crate::error::Result;
use crate::parquet::Cell;

fn timestamp(point: TimePoint) -> Cell<'static> {
    Cell::Timestamp(i128::from(point.seconds()) * 1_000_000_000 + i128::from(point.nanos()))
}

/// What Parquet has no type for is spelled as in the plain view.
pub(super) fn cell(value: &Value) -> Result<Cell<'_>> {
    Ok(match value {
        Value::Null => Cell::Null,
        Value::Int(value) => (*value).into(),
        Value::Float4(value) => (*value).into(),
        Value::Float8(value) => (*value).into(),
        Value::Decimal(value) => Cell::decimal(value.coefficient_i128(), value.exponent().into())?,
        Value::Character(text) => text.as_str().into(),
        Value::Octet(bytes) => Cell::Bytes(bytes),
        Value::Date(date) => Cell::Date(date.days()),
        Value::TimeOfDay(time) => Cell::Time(time.nanos()),
        Value::TimePoint(point) => timestamp(*point),
        Value::TimePointWithOffset(point) => timestamp(point.to_utc()?),
        Value::Row(_) | Value::Array(_) => Cell::Json(plain::view(value.clone()).to_json()),
        _ => Cell::Text(plain::view(value.clone()).as_str()?.to_owned().into()),
    })
}
