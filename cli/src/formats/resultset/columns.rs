//! Turns a record into a row, by the names and types of its columns.

use resultset_serde::Value;

use super::plain::{self, Parser, Type};
use crate::args::{Encode, Limits};
use crate::datum::{Datum, Name};
use crate::error::{Error, Result, bad, counted};
use crate::text::fields::{Field, Picker, position};
use crate::text::{Notation, Records, Unit, number};

/// The types of `--types` or `--columns`, where they give one.
pub(super) fn declared_types(args: &Encode) -> Result<Vec<Option<Type>>> {
    let types = args.column_types().into_iter().map(|name| name.map(Type::named).transpose());
    types.collect::<Result<_>>().map_err(|error| error.in_flag("the columns' types"))
}

pub(super) struct Columns {
    /// Empty if rows may have any number of columns.
    types: Vec<(Type, Unit)>,
    /// From `--columns`, or else from the first object.
    picker: Option<Picker>,
    limits: Limits,
    is_csv: bool,
}

impl Columns {
    pub(super) fn new(
        args: &Encode,
        mut types: Vec<Option<Type>>,
        records: &mut Records,
    ) -> Result<Self> {
        let (names, limits, is_csv) =
            (args.shape.column_names(), args.common.limits, records.is_csv());
        if !(is_csv || args.shape.typed) {
            // Without types no date or number is read from text, so a live stream need not wait.
            if !types.is_empty() {
                records.look_ahead();
            }
            check_not_a_table(args, &types, records)?;
        }
        if is_csv && types.is_empty() {
            types = records.sample().take(1).flat_map(Datum::children).map(|_| None).collect();
        }
        let settle = |(index, declared): (usize, Option<Type>)| {
            let place = match (names.get(index), records.header()) {
                (Some(name), Some(header)) => position(header, name),
                _ => Some(index),
            };
            let cells = records.sample().filter_map(|record| record.children().nth(place?));
            let found = || if is_csv { infer(cells, limits) } else { Type::Any };
            (declared.unwrap_or_else(found), Unit::default())
        };
        let types = types.into_iter().enumerate().map(settle).collect();
        Ok(Columns {
            types,
            picker: (!names.is_empty()).then(|| Picker::new(&names)),
            limits,
            is_csv,
        })
    }

    pub(super) fn entry(&mut self, record: &Datum, notation: &Notation) -> Result<Value> {
        let fields: Vec<Field> = match record {
            Datum::Map(entries) if self.is_csv && self.picker.is_none() => {
                entries.iter().map(|(name, value)| Field { name, value: Some(value) }).collect()
            }
            Datum::Map(entries) => {
                let keys = || entries.iter().map(|entry| entry.0.clone()).collect::<Vec<Name>>();
                let picker = || Picker::new(&keys()).refusing_others(true);
                self.picker.get_or_insert_with(picker).pick(record)?
            }
            Datum::List(values) => {
                values.iter().map(|value| Field { name: "", value: Some(value) }).collect()
            }
            single => vec![Field { name: "", value: Some(single) }],
        };
        if !self.types.is_empty() && fields.len() != self.types.len() {
            let (found, wanted) = (counted(fields.len(), "column"), self.types.len());
            return Err(bad!("the row has {found}, but --types or --columns gives {wanted}"));
        }
        let mut row = Vec::with_capacity(fields.len());
        for (index, field) in fields.into_iter().enumerate() {
            let untyped = (Type::Any, Unit::default());
            let (wanted, unit) = self.types.get(index).unwrap_or(&untyped);
            let parse = |value| Parser { notation, unit, limits: self.limits }.parse(value, wanted);
            let numbered = |error: Error| error.within(format_args!("column {}", index + 1));
            row.push(match field {
                Field { name: "", value: Some(value) } => parse(value).map_err(numbered)?,
                // JSON often leaves out a null.
                Field { value: None, .. } if !self.is_csv => Value::Null,
                _ => field.required(parse)?,
            });
        }
        Ok(if matches!(record, Datum::List(_) | Datum::Map(_)) {
            Value::Row(row)
        } else {
            row.remove(0)
        })
    }
}

/// A column is text if most of its first cells are, or if one is a code such as `007`.
fn infer<'a>(cells: impl Iterator<Item = &'a Datum>, limits: Limits) -> Type {
    let (mut values, mut texts) = (0, 0);
    for cell in cells {
        match cell {
            Datum::Bare(text) if plain::is_value(text, limits) => values += 1,
            Datum::Bare(text) if number::is_number(text) => return Type::Character,
            Datum::Bare(_) => texts += 1,
            _ => {}
        }
    }
    match values {
        _ if texts > values => Type::Character,
        0 => Type::Any,
        _ => Type::NotText,
    }
}

/// A file whose only value is an array of arrays is far likelier a whole table than one row.
fn check_not_a_table(args: &Encode, types: &[Option<Type>], records: &mut Records) -> Result<()> {
    records.look_ahead_by(1);
    let is_list = |item: &Datum| matches!(item, Datum::List(_));
    let is_table = |first: &Datum| {
        is_list(first) && first.children().count() > 1 && first.children().all(is_list)
    };
    let is_declared = matches!(types.first(), Some(Some(Type::Array(_) | Type::Row | Type::Any)));
    if args.array || args.from.is_some() || is_declared || !records.sample().take(1).any(is_table) {
        return Ok(());
    }
    records.look_ahead_by(2);
    if records.sample().count() > 1 {
        return Ok(());
    }
    let error = bad!("the input is one JSON array, which could be all the rows or a single row");
    Err(error.advise("pass --array for the first, or --from jsonl for the second").on_line(1))
}
