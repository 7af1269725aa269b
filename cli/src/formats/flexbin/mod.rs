//! FlexBin messages without a schema.

mod inspect;
mod plain;
mod typed;

use std::collections::BTreeSet;
use std::io::Read;

use flexbin_serde::{Fields, MessageReader, Object, Options, Part, Value};
use serde::de::DeserializeOwned;

pub(super) use self::inspect::inspect;
use crate::args::{Common, Decode, Encode};
use crate::datum::{Datum, Name};
use crate::error::{Error, Result, bad};
use crate::input::{Binary, OnFault};
use crate::output::Output;
use crate::printer::Printer;
use crate::text::table::Column;
use crate::text::{Notation, Records, SAMPLE_RECORDS, SAMPLE_SIZE};

const CLASS: &str = "$class";

fn options(args: &Common) -> Options {
    Options::new().max_depth(args.limits.max_depth).max_size(args.limits.max_size)
}

/// Reports the parts of the message that `bytes` start with, and returns its length.
fn walk(
    bytes: &[u8],
    is_object: bool,
    args: &Common,
    report: impl FnMut(Part<'_>),
) -> flexbin_serde::Result<usize> {
    let inspect = if is_object { Object::inspect } else { Value::inspect };
    inspect(bytes, options(args), report)
}

pub(super) fn decode(args: &Decode, input: Binary, printer: &mut Printer) -> Result<()> {
    let view = if args.shape.typed { typed::view } else { plain::view };
    let columns = args.shape.column_names();
    columns
        .iter()
        .try_for_each(|name| id(name).map(drop))
        .map_err(|error| error.in_flag("--columns"))?;
    let mut table = Table { columns, waiting: Some(Vec::new()), waiting_size: 0 };
    let mut print = |value| match printer.is_csv {
        true => table.push(view(&value), printer),
        false => printer.json(&view(&value)),
    };
    let outcome = match args.common.object {
        true => read(&args.common, input, |object| print(Value::Object(object))),
        false => read(&args.common, input, print),
    };
    let released = if printer.is_csv { table.release(printer) } else { Ok(()) };
    outcome.and(released)
}

fn read<T: DeserializeOwned>(
    args: &Common,
    input: Binary,
    mut each: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let options = options(args);
    match input {
        Binary::Hex(lines) => lines.for_each(OnFault::Stop, |_, bytes| {
            each(options.from_bytes(bytes).map_err(|error| explain(error.into(), args, true))?)
        }),
        Binary::Stream(input) => read_stream(args, input, each),
    }
}

fn read_stream<T: DeserializeOwned>(
    args: &Common,
    input: impl Read,
    mut each: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    for (index, message) in MessageReader::with_options(input, options(args)).enumerate() {
        let located = |error: Error| error.within(format_args!("message {index}"));
        each(message.map_err(|error| located(explain(error.into(), args, index == 0)))?)?;
    }
    Ok(())
}

/// Nothing in the bytes tells an object from a struct, or that a struct has fixed fields.
fn explain(error: Error, args: &Common, is_first: bool) -> Error {
    match args.object {
        false if is_first && !error.is_io() => error
            .advise("if the top is an object, pass --object; fixed fields need their Rust type"),
        _ => error,
    }
}

/// Rows of CSV. The first messages wait until their ids have given the header.
struct Table {
    columns: Vec<Name>,
    waiting: Option<Vec<Datum>>,
    waiting_size: usize,
}

impl Table {
    fn push(&mut self, message: Datum, printer: &mut Printer) -> Result<()> {
        let Some(waiting) = &mut self.waiting else { return self.print(&message, printer) };
        self.waiting_size += message.to_json().len();
        waiting.push(message);
        let is_enough = waiting.len() >= SAMPLE_RECORDS || self.waiting_size >= SAMPLE_SIZE;
        if is_enough || !self.columns.is_empty() { self.release(printer) } else { Ok(()) }
    }

    fn release(&mut self, printer: &mut Printer) -> Result<()> {
        let Some(waiting) = self.waiting.take() else { return Ok(()) };
        if self.columns.is_empty() {
            let keys = waiting.iter().flat_map(|message| message.as_map().unwrap_or_default());
            let mut ids: BTreeSet<_> = keys.map(|(key, _)| key.parse::<u8>().ok()).collect();
            if ids.is_empty() && !waiting.is_empty() {
                // Messages without fields still need a column to be rows in.
                ids.insert(Some(0));
            }
            let name = |id: Option<u8>| id.map_or(CLASS.into(), |id| id.to_string().into());
            self.columns = ids.into_iter().map(name).collect();
        }
        if !self.columns.is_empty() {
            printer.header(&self.columns)?;
        }
        waiting.iter().try_for_each(|message| self.print(message, printer))
    }

    fn print(&self, message: &Datum, printer: &mut Printer) -> Result<()> {
        let mut cells = vec![Datum::Null; self.columns.len()];
        for (key, value) in message.as_map()? {
            let index = self.columns.iter().position(|column| column == key);
            let missing = || bad!("field {key} has no column; list every id with --columns");
            cells[index.ok_or_else(missing)?] = value.clone();
        }
        printer.row(&cells)
    }
}

pub(super) fn records(args: &Encode, output: Option<&Output>) -> Result<Records> {
    Records::open(args, output, |name| id(name).is_ok())
}

pub(super) fn encode(args: &Encode, mut output: Output) -> Result<()> {
    let mut records = records(args, Some(&output))?;
    records.table.columns.iter().for_each(Column::note_near_numbers);
    let (is_csv, common) = (records.is_csv(), &args.common);
    let mut bytes = Vec::new();
    records.for_each(|record, notation| {
        let value = match args.shape.typed {
            true => typed::parse(&record.value, notation)?,
            false => {
                plain::Parser { notation, limits: common.limits, is_csv }.message(&record.value)?
            }
        };
        match value {
            Value::Struct(_) if common.object => return Err(bad!("--object needs a {CLASS:?}")),
            Value::Struct(_) | Value::Object(_) => {}
            _ => return Err(record.value.is_not("a struct or an object")),
        }
        bytes.clear();
        flexbin_serde::append_to_vec(&value, &mut bytes)?;
        // What is written must be readable under the same limits.
        walk(&bytes, matches!(value, Value::Object(_)), common, |_| ())?;
        Ok(output.message(&bytes, common.hex)?)
    })
}

/// The id that a key spells, or `None` for the class.
fn id(key: &str) -> Result<Option<u8>> {
    if key.eq_ignore_ascii_case(CLASS) {
        return Ok(None);
    }
    key.parse().map(Some).map_err(|_| bad!("{key:?} is not a field id from 0 to 255, or {CLASS:?}"))
}

/// An object keyed by id, with the class first if there is one.
fn view_record(class: Option<u16>, fields: &Fields, view: fn(&Value) -> Datum) -> Datum {
    let class = class.map(|class| (CLASS.into(), Datum::number(class)));
    let fields = fields.iter().map(|(id, value)| (id.to_string().into(), view(value)));
    Datum::Map(class.into_iter().chain(fields).collect())
}

/// The reverse of [`view_record`].
fn parse_record<'a>(
    entries: impl IntoIterator<Item = &'a (Name, Datum)>,
    notation: &Notation,
    parse: impl Fn(&Datum) -> Result<Value>,
) -> Result<Value> {
    let (mut class, mut fields) = (None, Fields::new());
    for (key, value) in entries {
        let located = |error: Error| error.within(format_args!("field {key}"));
        let is_repeated = match id(key)? {
            Some(id) => fields.insert(id, parse(value).map_err(located)?).is_some(),
            None => class.replace(notation.integer(value).map_err(located)?).is_some(),
        };
        if is_repeated {
            return Err(bad!("field {key} is given twice"));
        }
    }
    Ok(match class {
        Some(class) => Value::Object(Object { class, fields }),
        None => Value::Struct(fields),
    })
}
