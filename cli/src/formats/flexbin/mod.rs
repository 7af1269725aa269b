//! FlexBin messages: by id, by the names that they carry, or by a schema.

mod described;
mod fault;
mod inspect;
mod named;
mod plain;
mod schema;
mod table;
mod typed;

use flexbin_serde::schema::Schema;
use flexbin_serde::{Fields, MessageReader, Object, Options, Part, Value};
use serde::de::DeserializeOwned;

use self::fault::Fault;
pub(super) use self::inspect::inspect;
pub(crate) use self::schema::check;
use self::table::Table;
use crate::args::{Common, Decode, Encode};
use crate::datum::{Datum, Name};
use crate::error::{Error, Result, bad};
use crate::input::{Binary, OnFault};
use crate::output::Output;
use crate::printer::Printer;
use crate::text::table::Column;
use crate::text::{Notation, Records};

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
    let (common, is_typed) = (&args.common, args.shape.typed);
    let mut table = Table::new(args.shape.column_names());
    let mut print = |message| match printer.is_csv {
        true => table.push(message, printer),
        false => printer.json(&message),
    };
    let view = |message: Value| match is_typed {
        true => Ok(typed::view::<false>(&message)),
        false => described::view(&message, common),
    };
    let outcome = match schema::of(common)? {
        Some(schema) => {
            let view = if is_typed { typed::view::<true> } else { named::view };
            schema::read(&schema, common, input, |message| print(view(&message)))
        }
        None if common.object => read(common, input, |object| view(Value::Object(object)), print),
        None => read(common, input, view, print),
    };
    let released = if printer.is_csv { table.release(printer) } else { Ok(()) };
    outcome.and(released)
}

/// Prints the view of each message. A fault that `view` finds counts from the message's start.
fn read<T: DeserializeOwned>(
    args: &Common,
    input: Binary,
    view: impl Fn(T) -> Result<Datum, Fault>,
    mut print: impl FnMut(Datum) -> Result<()>,
) -> Result<()> {
    let options = options(args);
    let mut messages = match input {
        Binary::Stream(input) => MessageReader::with_options(input, options),
        Binary::Hex(lines) => {
            return lines.for_each(OnFault::Stop, |_, bytes| {
                let message = options.from_bytes(bytes);
                let message = message.map_err(|error| explain(error.into(), args, true))?;
                print(view(message).map_err(Fault::into_error)?)
            });
        }
    };
    for index in 0_u64.. {
        let (start, Some(message)) = (messages.offset(), messages.next()) else { break };
        let located = |error: Error| error.within(format_args!("message {index}"));
        let message = message.map_err(|error| located(explain(error.into(), args, index == 0)))?;
        print(view(message).map_err(|fault| located(fault.after(start).into_error()))?)?;
    }
    Ok(())
}

/// Nothing in the bytes tells an object from a struct, or that a struct has fixed fields.
fn explain(error: Error, args: &Common, is_first: bool) -> Error {
    match args.object || args.schema.is_some() {
        false if is_first && !error.is_io() => {
            error.advise("if the top is an object, pass --object; fixed fields need --schema")
        }
        _ => error,
    }
}

pub(super) fn records(args: &Encode, output: Option<&Output>) -> Result<Records> {
    open(args, output, schema::of(&args.common)?.as_ref())
}

fn open(args: &Encode, output: Option<&Output>, schema: Option<&Schema>) -> Result<Records> {
    Records::open(args, output, |name| match schema {
        Some(schema) => schema::has_field(schema, name),
        None => id(name).is_ok(),
    })
}

pub(super) fn encode(args: &Encode, mut output: Output) -> Result<()> {
    let (common, schema) = (&args.common, schema::of(&args.common)?);
    let mut records = open(args, Some(&output), schema.as_ref())?;
    if schema.is_none() {
        records.table.columns.iter().for_each(Column::note_near_numbers);
    }
    let is_csv = records.is_csv();
    if is_csv && schema.as_ref().is_some_and(|schema| !schema::is_of_struct(schema)) {
        return Err(bad!("a row of CSV is a struct, and the schema is of another type; use JSON"));
    }
    records.for_each(|record, notation| {
        let bytes = match &schema {
            Some(schema) => schema::encode(schema, &record.value, notation, args, is_csv)?,
            None => encode_by_id(&record.value, notation, args, is_csv)?,
        };
        Ok(output.message(&bytes, common.hex)?)
    })
}

fn encode_by_id(
    record: &Datum,
    notation: &Notation,
    args: &Encode,
    is_csv: bool,
) -> Result<Vec<u8>> {
    let common = &args.common;
    let value = match args.shape.typed {
        true => typed::parse(record, notation)?,
        false => plain::Parser { notation, limits: common.limits, is_csv }.message(record)?,
    };
    match value {
        Value::Struct(_) if common.object => return Err(bad!("--object needs a {CLASS:?}")),
        Value::Struct(_) | Value::Object(_) => {}
        _ => return Err(record.is_not("a struct or an object")),
    }
    let bytes = flexbin_serde::to_bytes(&value)?;
    // What is written must be readable under the same limits.
    walk(&bytes, matches!(value, Value::Object(_)), common, |_| ())?;
    Ok(bytes)
}

/// The id that a key spells, or `None` for the class.
fn id(key: &str) -> Result<Option<u8>> {
    if key.eq_ignore_ascii_case(CLASS) {
        return Ok(None);
    }
    key.parse().map(Some).map_err(|_| {
        bad!("{key:?} is not a field id from 0 to 255, or {CLASS:?}; names need --schema")
    })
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
