//! MarketStore data roots, and year files on their own.

mod batch;
mod columns;
mod encode;
mod inspect;
mod intervals;
mod spool;

use std::path::Path;

use marketstore_file::{Key, Options, RecordType, Row, Schema, Store, Value, YearFile};

pub(super) use self::encode::{encode, records};
pub(super) use self::inspect::inspect;
use crate::args::{Common, Decode};
use crate::datum::Datum;
use crate::error::{Faults, Result, bad, usage};
use crate::printer::Printer;
use crate::progress::Progress;

const EPOCH: &str = "Epoch";
const NANOSECONDS: &str = "Nanoseconds";

fn options(args: &Common) -> Options {
    let options = Options::new().time_zone(args.zone()).compressed(!args.uncompressed);
    options.follow_links(args.follow_links).max_size(args.limits.max_size)
}

fn root(path: Option<&Path>) -> Result<&Path> {
    path.filter(|&path| path != Path::new("-"))
        .ok_or_else(|| usage!("marketstore needs the path of a data root"))
}

fn key<'a>(args: &'a Common, store: Option<&Store>) -> Result<&'a Key> {
    args.key.as_ref().ok_or_else(|| {
        let known = store.and_then(|store| store.keys().ok()?.first().map(Key::to_string));
        usage!(
            "name the bucket with --key, such as {}",
            known.as_deref().unwrap_or("AAPL/1Min/OHLCV")
        )
    })
}

pub(super) fn decode(args: &Decode, printer: &mut Printer) -> Result<()> {
    let (common, range) = (&args.common, super::time_range(args)?);
    let path = root(common.path.as_deref())?;
    let (names, rows) = if path.is_file() {
        let file = YearFile::open_with_options(path, options(common))?;
        (names(file.header().schema()), file.read::<Row>(range)?)
    } else {
        let store = Store::open_with_options(path, options(common))?;
        let bucket = store.bucket(key(common, Some(&store))?)?;
        (names(bucket.schema()), bucket.read::<Row>(range)?)
    };
    printer.header(&names)?;
    let (mut faults, mut progress) =
        (Faults::default(), Progress::rows(printer.output.is_terminal()));
    for row in rows {
        match row {
            Ok(row) => print(&row, &names, printer)?,
            Err(error) => faults.add(error.into()),
        }
        progress.advance(1);
    }
    faults.finish()
}

/// The columns of a row as it is printed.
fn names(schema: &Schema) -> Vec<String> {
    let mut names = vec![EPOCH];
    if schema.record_type() == RecordType::Variable {
        names.push(NANOSECONDS);
    }
    let stored = schema.columns().iter().map(|column| column.name());
    let stored: Vec<&str> = stored.filter(|name| !names.contains(name)).collect();
    names.into_iter().chain(stored).map(String::from).collect()
}

fn print(row: &Row, names: &[String], printer: &mut Printer) -> Result<()> {
    let nanoseconds = row.nanoseconds().map(|nanos| (NANOSECONDS, Datum::number(nanos)));
    let values = row.columns().map(|(name, value)| (name, view(value, printer.is_csv)));
    let fields = [(EPOCH, Datum::number(row.epoch()))].into_iter().chain(nanoseconds).chain(values);
    if !printer.is_csv {
        return printer.json(&Datum::map(fields));
    }
    // An earlier year may have other columns, or the same in another order.
    let mut cells = vec![Datum::Null; names.len()];
    for (name, value) in fields {
        let index = names.iter().position(|column| column == name);
        let lost = || {
            bad!(
                "the row at {} has a column {name:?} that the newest year lacks; use JSON Lines",
                row.epoch()
            )
        };
        cells[index.ok_or_else(lost)?] = value;
    }
    printer.row(&cells)
}

/// CSV spells values as MarketStore's own tools do.
fn view(value: &Value, is_csv: bool) -> Datum {
    match *value {
        Value::Null => Datum::Null,
        Value::Bool(value) if is_csv => Datum::number(u8::from(value)),
        Value::Bool(value) => Datum::Bool(value),
        Value::Text(ref text) if is_csv && text.is_empty() => Datum::Null,
        Value::Text(ref text) => Datum::text(text),
        Value::F32(value) if !is_csv || !value.is_finite() => Datum::float(value),
        Value::F64(value) if !is_csv || !value.is_finite() => Datum::float(value),
        _ => Datum::number(value),
    }
}
