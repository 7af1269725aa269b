//! Schema files: reading and writing messages by one, and comparing two.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use flexbin_serde::schema::{Schema, Verdict};
use flexbin_serde::{ErrorKind, Value};

use super::{Fault, named, options, typed};
use crate::args::{Common, Encode, Limits};
use crate::datum::{Datum, Name};
use crate::dump::Dump;
use crate::error::{Error, Result, bad};
use crate::input::{Binary, OnFault, Window};
use crate::text::{Notation, json, number};

const MAX_SIZE: u64 = 16 << 20;

/// The schema of `--schema`, if that is given.
pub(super) fn of(args: &Common) -> Result<Option<Schema>> {
    args.schema.as_deref().map(load).transpose()
}

fn load(path: &Path) -> Result<Schema> {
    let read = || {
        let mut bytes = Vec::new();
        if File::open(path)?.take(MAX_SIZE).read_to_end(&mut bytes)? as u64 == MAX_SIZE {
            return Err(bad!("the file is too large to be a schema"));
        }
        let text = str::from_utf8(&bytes).map_err(|error| {
            let lines = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n');
            bad!("a schema is text in UTF-8").on_line(lines.count() as u64)
        })?;
        Ok(text.parse()?)
    };
    read().map_err(|error: Error| error.within(path.display()))
}

/// Prints the report of each direction, and fails unless `new` safely reads what `old` wrote.
pub(crate) fn check(old: &Path, new: &Path, dump: &mut Dump) -> Result<()> {
    let (stored, current) = (load(old)?, load(new)?);
    let (old, new, forward) = (old.display(), new.display(), current.reads(&stored));
    let text =
        format!("{new} reads {old}: {forward}\n{old} reads {new}: {}", stored.reads(&current));
    text.lines().try_for_each(|line| dump.line(line))?;
    match forward.verdict() {
        Verdict::Safe => Ok(()),
        _ => Err(bad!("{new} does not safely read what {old} wrote")),
    }
}

/// Passes each message to `each`.
pub(super) fn read(
    schema: &Schema,
    args: &Common,
    input: Binary,
    mut each: impl FnMut(Value) -> Result<()>,
) -> Result<()> {
    let decode = |bytes: &[u8]| schema.decode(bytes, options(args), |_| ()).map_err(Fault::from);
    let mut window = match input {
        Binary::Stream(input) => Window::new(input, args.limits.max_size),
        Binary::Hex(lines) => {
            return lines.for_each(OnFault::Stop, |_, bytes| {
                match decode(bytes).map_err(Fault::into_error)? {
                    (message, len) if len == bytes.len() => each(message),
                    (_, len) => Err(bad!("bytes follow the message, at byte {len}")),
                }
            });
        }
    };
    let mut next = || loop {
        let outcome = decode(window.bytes());
        if outcome.as_ref().is_err_and(Fault::is_cut) && window.grow_without_waiting()? {
            continue;
        }
        return match outcome {
            Ok((message, len)) => window.consume_message(len).map(|()| Some(message)),
            Err(_) if window.bytes().is_empty() => Ok(None),
            Err(fault) => Err(fault.after(window.offset()).into_error()),
        };
    };
    for index in 0_u64.. {
        match next().map_err(|error| error.within(format_args!("message {index}")))? {
            Some(message) => each(message)?,
            None => break,
        }
    }
    Ok(())
}

/// Whether a message can have a field called `name`. If not, the error is in no part of it.
pub(super) fn has_field(schema: &Schema, name: &str) -> bool {
    let outcome = schema.encode(&named::map([(name, Value::EnumSet(Vec::new()))]));
    !outcome.is_err_and(|error| error.path().is_empty())
}

/// The message for one record of JSON or CSV.
pub(super) fn encode(
    schema: &Schema,
    record: &Datum,
    notation: &Notation,
    args: &Encode,
    is_csv: bool,
) -> Result<Vec<u8>> {
    let bytes = match record {
        Datum::Map(row) if is_csv => encode_row(schema, row, notation, args.common.limits)?,
        _ if is_csv => return Err(bad!("the table has no header; give the names with --columns")),
        _ if args.shape.typed => schema.encode(&typed::parse(record, notation)?)?,
        _ => schema.encode(&named::parse(record, notation)?).map_err(|error| match record {
            Datum::List(_) if error.path().is_empty() && !args.array => {
                Error::from(error).advise("if the array holds the messages, pass --array")
            }
            _ => error.into(),
        })?,
    };
    // What is written must be readable under the same limits.
    schema.decode(&bytes, options(&args.common), |_| ())?;
    Ok(bytes)
}

/// Whether every message is a struct. In a table of anything else, an empty cell could mean two things.
pub(super) fn is_of_struct(schema: &Schema) -> bool {
    let null = Value::EnumSet(Vec::new());
    let outcome = schema.encode(&named::map([("\0", null.clone())]));
    outcome.is_err_and(|error| error.kind() == ErrorKind::UnknownField)
        && schema.encode(&null).is_err()
}

/// What a cell may mean: what it looks like, and what else to try. `None` is an absent field.
fn readings(cell: &Datum, notation: &Notation, limits: Limits) -> [Option<Value>; 2] {
    let Some(text) = cell.spelling() else { return [named::parse(cell, notation).ok(), None] };
    let other = match json::nested(text, limits) {
        Some(nested) => named::parse(&nested, notation).ok(),
        None if cell.is_bool() => cell.as_bool().ok().map(Value::from),
        None if number::is_not_finite(text) || number::is_quantity(text) => {
            named::parse_number(cell, notation).ok()
        }
        None => None,
    };
    let other = other.unwrap_or_else(|| text.into());
    if let Datum::Text(_) = cell { [text.into(), other] } else { [other, text.into()] }.map(Some)
}

/// Writes a row of CSV. A cell does not say what it is, so one that the schema refuses is read again.
fn encode_row(
    schema: &Schema,
    row: &[(Name, Datum)],
    notation: &Notation,
    limits: Limits,
) -> Result<Vec<u8>> {
    let mut cells: Vec<_> =
        row.iter().map(|(name, cell)| (&**name, readings(cell, notation, limits))).collect();
    // The schema would take a null for any id that it does not know.
    cells.retain(|(name, [_, other])| other.is_some() || name.parse::<u8>().is_err());
    let mut refusals: Vec<flexbin_serde::Error> = Vec::new();
    loop {
        let given = cells.iter().filter_map(|(name, [value, _])| Some((*name, value.clone()?)));
        let error = match schema.encode(&named::map(given)) {
            Ok(bytes) => return Ok(bytes),
            Err(error) => error,
        };
        let path = error.path();
        if let Some(index) = refusals.iter().position(|first| first.path() == path) {
            // What the cell looks like gives the better message, unless it is empty.
            let is_missing = error.kind() == ErrorKind::MissingField;
            return Err(if is_missing { error } else { refusals.swap_remove(index) }.into());
        }
        match cells.iter_mut().find(|cell| cell.0 == path) {
            Some((_, readings)) => readings.reverse(),
            None => return Err(error.into()),
        }
        refusals.push(error);
    }
}
