//! The plain view, which drops the type codes.

use flexbin_serde::Value;

use super::{parse_record, view_record};
use crate::args::Limits;
use crate::datum::Datum;
use crate::error::{Result, bad};
use crate::text::{Notation, json, number};

/// The library's own JSON, but for floats that are not finite, which would be null there.
pub(super) fn view(value: &Value) -> Datum {
    match value {
        Value::Bool(value) => Datum::Bool(*value),
        Value::Unsigned { value, .. } => Datum::number(value),
        Value::Signed { value, .. } => Datum::number(value),
        // Widened, because a writer packs a double into a float if that is exact.
        Value::Float(value) => Datum::float(f64::from(*value)),
        Value::Double(value) => Datum::float(*value),
        Value::Currency(value) => Datum::text(value),
        Value::Date(value) => Datum::bare(value),
        Value::Time(value) => Datum::bare(value),
        Value::DateTime(value) => Datum::bare(value),
        Value::String { text, .. } => Datum::text(text),
        Value::Bytes { bytes, .. } => Datum::hex(bytes),
        Value::Array { items, .. } => Datum::List(items.iter().map(view).collect()),
        Value::EnumSet(names) => Datum::List(names.iter().map(Datum::text).collect()),
        Value::Struct(fields) => view_record(None, fields, view),
        Value::Object(object) => view_record(Some(object.class), &object.fields, view),
        other => unreachable!("{other:?} has no type code"),
    }
}

pub(super) struct Parser<'a> {
    pub(super) notation: &'a Notation,
    pub(super) limits: Limits,
    pub(super) is_csv: bool,
}

impl Parser<'_> {
    pub(super) fn message(&self, record: &Datum) -> Result<Value> {
        let Datum::Map(entries) = record else {
            let error = record.is_not("an object keyed by field id");
            return Err(if self.is_csv {
                error.advise("give the ids with --columns")
            } else {
                error
            });
        };
        // An empty cell is a field that is absent.
        let entries = entries.iter().filter(|entry| !self.is_csv || entry.1 != Datum::Null);
        parse_record(entries, self.notation, |value| self.value(value))
    }

    fn value(&self, value: &Datum) -> Result<Value> {
        Ok(match value {
            Datum::Null => Value::EnumSet(Vec::new()),
            Datum::Bool(value) => Value::Bool(*value),
            Datum::Number(_) => self.number(value)?,
            Datum::Text(text) => text.as_str().into(),
            Datum::Bare(text) if number::is_not_finite(text) || number::is_quantity(text) => {
                self.number(value)?
            }
            Datum::Bare(_) if value.is_bool() => Value::Bool(value.as_bool()?),
            Datum::Bare(text) => match json::nested(text, self.limits) {
                Some(nested) => self.value(&nested)?,
                None => text.as_str().into(),
            },
            Datum::List(_) => value.each(|item| self.value(item))?.into(),
            Datum::Map(entries) => parse_record(entries, self.notation, |value| self.value(value))?,
        })
    }

    fn number(&self, value: &Datum) -> Result<Value> {
        if !self.notation.number(value).is_ok_and(|plain| number::is_integer(&plain)) {
            return self.notation.float::<f64>(value).map(Value::from);
        }
        let unsigned = self.notation.integer::<u64>(value).map(Value::from);
        let either = unsigned.or_else(|_| self.notation.integer::<i64>(value).map(Value::from));
        either.map_err(|_| bad!("{value} does not fit 64 bits; quote it, or add `.0` for a double"))
    }
}
