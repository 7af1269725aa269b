//! Turns a record into a row, by the names and types of its columns.

use resultset_serde::Value;

use super::plain::{Parser, Type};
use crate::args::{Encode, Limits};
use crate::datum::{Datum, Name};
use crate::error::{Error, Result, bad, counted, note};
use crate::text::fields::{Field, Picker};
use crate::text::table::{Column, Kind};
use crate::text::{Notation, Records, Unit};

/// The types of `--types` or `--columns`, where they give one.
pub(super) fn declared_types(args: &Encode) -> Result<Vec<Option<Type>>> {
    let types = args.column_types().into_iter().map(|name| name.map(Type::named).transpose());
    types.collect::<Result<_>>().map_err(|error| error.in_flag("the columns' types"))
}

pub(super) struct Columns {
    /// Empty if rows may have any number of columns.
    types: Vec<(Type, Unit)>,
    /// From `--columns`, or else from the first objects.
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
        let mut picker = (!names.is_empty()).then(|| Picker::new(&names));
        if !(is_csv || args.shape.typed) {
            check_not_a_table(args, &types, records)?;
            let needs_keys =
                names.is_empty() && records.sample().take(1).any(|first| first.as_map().is_ok());
            // Without types no date or number is read from text, so a live stream need not wait.
            if needs_keys || !types.is_empty() {
                records.look_ahead();
            }
            if needs_keys {
                picker = Some(Picker::new(&keys(records)).refusing_others(true));
            }
        }
        let table = &records.table;
        if is_csv && types.is_empty() {
            types = vec![None; table.columns.len()];
        }
        let settle = |(index, declared): (usize, Option<Type>)| {
            let column =
                names.get(index).map_or(table.columns.get(index), |name| table.column(name));
            let found = || column.filter(|_| is_csv).map_or(Type::Any, found_type);
            (declared.unwrap_or_else(found), Unit::default())
        };
        let types = types.into_iter().enumerate().map(settle).collect();
        Ok(Columns { types, picker, limits, is_csv })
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

/// The keys of the first objects. JSON often leaves out a null, so the first may lack some.
fn keys(records: &Records) -> Vec<Name> {
    let mut keys = records.table.names();
    let first = records.sample().next().map_or(0, |first| first.children().count());
    // Arrays among the objects add columns that have no names.
    let mut index = 0..;
    keys.retain(|key| index.next() < Some(first) || !key.is_empty());
    if let Some(key) = keys.get(first) {
        note(format_args!("the first record has no key {key:?}; its column follows the others"));
    }
    keys
}

fn found_type(column: &Column) -> Type {
    column.note_near_numbers();
    match column.kind {
        Kind::Empty | Kind::Quoted => Type::Any,
        Kind::Text | Kind::Bool => Type::Character,
        _ => Type::NotText,
    }
}

/// A file whose only value is an array of arrays is far likelier a whole table than one row.
fn check_not_a_table(args: &Encode, types: &[Option<Type>], records: &mut Records) -> Result<()> {
    records.read_ahead(1);
    let is_list = |item: &Datum| matches!(item, Datum::List(_));
    let is_table = |first: &Datum| {
        is_list(first) && first.children().count() > 1 && first.children().all(is_list)
    };
    let is_declared = matches!(types.first(), Some(Some(Type::Array(_) | Type::Row | Type::Any)));
    if args.array || args.from.is_some() || is_declared || !records.sample().take(1).any(is_table) {
        return Ok(());
    }
    records.read_ahead(2);
    if records.sample().count() > 1 {
        return Ok(());
    }
    let error = bad!("the input is one JSON array, which could be all the rows or a single row");
    Err(error.advise("pass --array for the first, or --from jsonl for the second").on_line(1))
}
