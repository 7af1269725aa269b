//! The values of one column, and the type that they need.

use marketstore_file::{Column, ElementType, Value};

use crate::datum::{Datum, NOT_FINITE, Name};
use crate::error::{Result, bad};
use crate::text::fields::position;
use crate::text::{Notation, number};

/// Names that a new bucket spells as MarketStore does. All hold numbers, and prices floats.
pub(super) const USUAL: [&str; 9] =
    ["Open", "High", "Low", "Close", "Bid", "Ask", "Price", "Volume", "Size"];
const PRICES: usize = 7;

pub(super) fn element_type(name: &str) -> Result<ElementType> {
    let name = name.to_ascii_lowercase();
    let spelled_out = match name.split_at_checked(1) {
        Some(("f", bits @ ("32" | "64"))) => format!("float{bits}"),
        Some(("i", bits @ ("16" | "32" | "64"))) => format!("int{bits}"),
        Some(("u", bits @ ("8" | "16" | "32" | "64"))) => format!("uint{bits}"),
        _ => name,
    };
    Ok(spelled_out.parse()?)
}

pub(super) struct Values {
    pub(super) name: Name,
    pub(super) values: Vec<Value>,
    declared: Option<ElementType>,
    is_numeric: bool,
}

impl Values {
    pub(super) fn declared(name: &str, element_type: ElementType) -> Self {
        Values {
            name: name.into(),
            values: Vec::new(),
            declared: Some(element_type),
            is_numeric: false,
        }
    }

    /// A column whose type is that of its name or, in the end, of all its values.
    pub(super) fn undeclared(name: &str) -> Self {
        let usual = position(&USUAL, name);
        let declared = usual.is_some_and(|index| index < PRICES).then_some(ElementType::Float64);
        Values { name: name.into(), values: Vec::new(), declared, is_numeric: usual.is_some() }
    }

    pub(super) fn push(&mut self, value: &Datum, notation: &Notation) -> Result<()> {
        let parsed = match self.declared {
            Some(element_type) => parse(value, element_type, notation)?,
            None => self.guess(value, notation)?,
        };
        let kind =
            |value: &Value| (matches!(value, Value::Text(_)), matches!(value, Value::Bool(_)));
        if self.values.first().is_some_and(|first| kind(first) != kind(&parsed)) {
            let error = bad!("{value} is of another kind than the column's first value");
            return Err(error.advise("correct one of them, or give the column's type with --types"));
        }
        self.values.push(parsed);
        Ok(())
    }

    fn guess(&self, value: &Datum, notation: &Notation) -> Result<Value> {
        let is_number = match value {
            Datum::Number(_) => true,
            Datum::Text(text) | Datum::Bare(text) if NOT_FINITE.contains(&&**text) => true,
            Datum::Bare(text) => number::is_quantity(text),
            _ => false,
        };
        if !(is_number || self.is_numeric) {
            let is_bool = value.is_bool();
            return parse(
                value,
                if is_bool { ElementType::Bool } else { ElementType::String16 },
                notation,
            );
        }
        match notation.number(value) {
            Ok(plain) if number::is_integer(&plain) => {
                let signed = notation.integer(value).map(Value::I64);
                signed.or_else(|_| notation.integer(value).map(Value::U64))
            }
            _ => notation.float(value).map(Value::F64),
        }
    }

    pub(super) fn column(&self) -> Column {
        let any = |is: fn(&Value) -> bool| self.values.iter().any(is);
        let found = || match self.values.first() {
            Some(Value::Text(_)) => ElementType::String16,
            Some(Value::Bool(_)) => ElementType::Bool,
            _ if any(|value| matches!(value, Value::F64(_))) => ElementType::Float64,
            _ if any(|value| matches!(value, Value::U64(_))) => ElementType::Uint64,
            _ => ElementType::Int64,
        };
        Column::new(&*self.name, self.declared.unwrap_or_else(found))
    }
}

fn parse(value: &Datum, element_type: ElementType, notation: &Notation) -> Result<Value> {
    Ok(match element_type {
        ElementType::Float32 => Value::F32(notation.float(value)?),
        ElementType::Float64 => Value::F64(notation.float(value)?),
        ElementType::Int16 => Value::I16(notation.integer(value)?),
        ElementType::Int32 => Value::I32(notation.integer(value)?),
        ElementType::Int64 => Value::I64(notation.integer(value)?),
        ElementType::Uint8 => Value::U8(notation.integer(value)?),
        ElementType::Uint16 => Value::U16(notation.integer(value)?),
        ElementType::Uint32 => Value::U32(notation.integer(value)?),
        ElementType::Uint64 => Value::U64(notation.integer(value)?),
        ElementType::Byte => {
            let signed = notation.integer(value).map(Value::I8);
            signed.or_else(|_| notation.integer(value).map(Value::U8))?
        }
        ElementType::Bool => Value::Bool(value.as_bool()?),
        ElementType::String16 if *value == Datum::Null => "".into(),
        ElementType::String16 => value.as_str()?.into(),
        _ if *value == Datum::Null => Value::Null,
        _ => Value::I64(notation.integer(value)?),
    })
}
