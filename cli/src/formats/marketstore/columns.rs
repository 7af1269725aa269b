//! The columns that are written, and the types that their values need.

use std::borrow::Cow;

use marketstore_file::{Bucket, Column, ElementType, Value};

use super::{EPOCH, names};
use crate::args::Encode;
use crate::datum::{Datum, NOT_FINITE, Name};
use crate::error::{Result, bad, note, usage};
use crate::text::fields::{Field, TIME_NAMES, position, same_name, unalias};
use crate::text::table::{Kind, Table};
use crate::text::{Notation, number};

/// Names that a new bucket spells as MarketStore does. All hold numbers, and prices floats.
pub(super) const USUAL: [&str; 9] =
    ["Open", "High", "Low", "Close", "Bid", "Ask", "Price", "Volume", "Size"];
const PRICES: usize = 7;
const MAX_TEXT_LEN: usize = 16;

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

/// The columns to write: those of `--columns`, of the bucket or of the input, less the `times`.
pub(super) fn choose(
    args: &Encode,
    table: &Table,
    times: &[Name],
    types: &[Option<ElementType>],
    existing: Option<&Bucket>,
) -> Result<Vec<Values>> {
    let is_time = |name: &str| times.iter().any(|time| same_name(time, name));
    let stored = |name: &str| {
        let columns = existing?.schema().columns();
        let names: Vec<&str> = columns.iter().map(|column| column.name()).collect();
        position(&names, name).map(|index| &columns[index])
    };
    let mut names = match (args.shape.column_names(), existing) {
        (given, _) if !given.is_empty() => given,
        (_, Some(bucket)) if types.is_empty() => {
            names(bucket.schema()).into_iter().map(Name::from).collect()
        }
        _ => usual_spellings(&table.names(), existing.is_none()),
    };
    // `--types` may or may not give the time a type.
    if names.len() != types.len() {
        names.retain(|name| !is_time(name) && **name != *EPOCH);
    }
    if !types.is_empty() && names.len() != types.len() {
        return Err(usage!("--types needs one type for each of {}", names.join(", ")));
    }
    let columns = names.iter().enumerate().filter(|(_, name)| !is_time(name));
    let column =
        |(index, name): (usize, &Name)| match (types.get(index).copied().flatten(), stored(name)) {
            (declared, Some(stored)) => {
                Values::declared(stored.name(), declared.unwrap_or(stored.element_type()))
            }
            (Some(declared), None) => Values::declared(name, declared),
            (None, None) => Values::undeclared(name, table),
        };
    let optional = |values: Values| {
        let has_text = table.column(&values.name).is_some_and(|column| column.kind == Kind::Quoted);
        Values { is_optional: has_text && !values.is_numeric, ..values }
    };
    Ok(columns.map(column).map(optional).collect())
}

/// The input's names, in its order: the server writes by position, so another would swap values.
fn usual_spellings(found: &[Name], is_new: bool) -> Vec<Name> {
    let found: Vec<&str> =
        found.iter().map(|name| &**name).filter(|name| !name.is_empty()).collect();
    let usual = |name| {
        // `Vol` may be volatility, and is a good name as it is.
        let is_plain = |name: &str| name.chars().all(char::is_alphanumeric);
        let meant = unalias(name)
            .filter(|meant| is_new && !is_plain(name) && position(&found, meant).is_none());
        position(&USUAL, meant.unwrap_or(name)).map_or(name, |index| USUAL[index])
    };
    let changed = found.iter().filter(|&&name| usual(name) != name);
    let changes: Vec<String> =
        changed.map(|name| format!("{name:?} as {:?}", usual(name))).collect();
    if is_new && !changes.is_empty() {
        note(format_args!(
            "the bucket spells {}, and the server compares names exactly; \
             to keep the input's, pass --columns '{}'",
            changes.join(", "),
            found.join(",")
        ));
    }
    found.iter().map(|name| usual(name).into()).collect()
}

/// Numbers the names that a header repeats, as a bucket needs each once.
pub(super) fn distinct(header: &[Name]) -> Vec<Name> {
    let mut names: Vec<Name> = Vec::with_capacity(header.len());
    for name in header {
        let is_repeated =
            names.contains(name) && !name.is_empty() && position(&TIME_NAMES, name).is_none();
        let is_free = |other: &Name| !names.contains(other) && !header.contains(other);
        let numbered = (2..).map(|number| Name::from(format!("{name}_{number}")));
        match is_repeated.then(|| numbered.into_iter().find(is_free)).flatten() {
            Some(other) => {
                note(format_args!(
                    "column {} is another {name:?}, and is renamed {other:?}",
                    names.len() + 1
                ));
                names.push(other);
            }
            None => names.push(name.clone()),
        }
    }
    names
}

/// The values of one row. The columns' types are widened only if all are good.
pub(super) fn read_row(
    columns: &mut [Values],
    fields: &[Field<'_>],
    is_csv: bool,
    notation: &Notation,
) -> Result<Vec<Value>> {
    let mut values = Vec::with_capacity(columns.len());
    for (column, field) in columns.iter_mut().zip(fields) {
        // JSON often leaves out an empty text.
        let absent = (!is_csv && column.is_optional).then_some(&Datum::Null);
        let field = Field { value: field.value.or(absent), ..*field };
        values.push(field.required(|value| column.read(value, notation))?);
    }
    columns.iter_mut().for_each(|column| column.needed = column.proposed);
    Ok(values)
}

pub(super) struct Values {
    pub(super) name: Name,
    /// The type that the values so far need.
    needed: Option<ElementType>,
    /// The same, with the row that is being read.
    proposed: Option<ElementType>,
    declared: Option<ElementType>,
    is_numeric: bool,
    is_volume: bool,
    /// It holds text, and some of the first records have its key.
    is_optional: bool,
}

impl Values {
    pub(super) fn declared(name: &str, element_type: ElementType) -> Self {
        let is_volume = position(&USUAL[PRICES..], name).is_some();
        let (needed, proposed, declared) = (None, None, Some(element_type));
        let is_numeric = !matches!(element_type, ElementType::String16 | ElementType::Bool);
        Values {
            name: name.into(),
            needed,
            proposed,
            declared,
            is_numeric,
            is_volume,
            is_optional: false,
        }
    }

    /// A column whose type is that of its name or, in the end, of all its values.
    fn undeclared(name: &str, table: &Table) -> Self {
        let numbers = Values::declared(name, ElementType::Float64);
        match (position(&USUAL, name), table.column(name)) {
            (Some(..PRICES), _) => numbers,
            (Some(_), _) => Values { declared: None, ..numbers },
            (None, column) => {
                column.inspect(|column| column.note_near_numbers());
                let kind = column.map_or(Kind::Empty, |column| column.kind);
                let needed = (kind == Kind::Text).then_some(ElementType::String16);
                Values { declared: None, needed, is_numeric: kind.is_numeric(), ..numbers }
            }
        }
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.is_numeric
    }

    fn read(&mut self, value: &Datum, notation: &Notation) -> Result<Value> {
        use ElementType::{Bool, Float64, Int64, String16, Uint64};

        let value = &*match self.is_volume && self.is_numeric {
            true => notation.volume(value)?,
            false => Cow::Borrowed(value),
        };
        if let Some(element_type) = self.declared {
            return parse(value, element_type, notation);
        }
        let parsed = self.guess(value, notation)?;
        let own = match parsed {
            Value::Text(_) => String16,
            Value::Bool(_) => Bool,
            Value::F64(_) => Float64,
            Value::U64(_) => Uint64,
            _ => Int64,
        };
        self.proposed = Some(match (self.needed.unwrap_or(own), own) {
            (needed, own) if needed == own => own,
            (String16 | Bool, _) | (_, String16 | Bool) => {
                let error = bad!("{value} is of another kind than the rest of its column");
                let advice = "correct one of them, or give the column's type with --types";
                return Err(error.advise(advice));
            }
            (Float64, _) | (_, Float64) => Float64,
            _ => Uint64,
        });
        Ok(parsed)
    }

    fn guess(&self, value: &Datum, notation: &Notation) -> Result<Value> {
        let is_number = match value {
            Datum::Number(_) => true,
            Datum::Text(text) | Datum::Bare(text) if NOT_FINITE.contains(&&**text) => true,
            Datum::Bare(text) => number::is_quantity(text) || number::is_not_finite(text),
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
        Column::new(&*self.name, self.declared.or(self.needed).unwrap_or(ElementType::Int64))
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
            let signed = notation.integer(value).map(|byte: i8| Value::U8(byte.cast_unsigned()));
            signed.or_else(|_| notation.integer(value).map(Value::U8))?
        }
        ElementType::Bool => Value::Bool(value.as_bool()?),
        ElementType::String16 if *value == Datum::Null => "".into(),
        ElementType::String16 => match value.as_str()? {
            text if text.chars().count() <= MAX_TEXT_LEN => text.into(),
            _ => return Err(value.is_not(format_args!("text of up to {MAX_TEXT_LEN} characters"))),
        },
        _ if *value == Datum::Null => Value::Null,
        _ => Value::I64(notation.integer(value)?),
    })
}
