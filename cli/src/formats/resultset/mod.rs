//! Tsurugi result sets: a relation, or with `--hex` one entry a line.

mod cells;
mod columns;
mod inspect;
mod plain;
mod typed;

use resultset_serde::{Entry, Options, RowReader, RowWriter, Value};

use self::columns::Columns;
pub(super) use self::inspect::inspect;
use crate::args::{Common, Decode, Encode};
use crate::datum::{Datum, Name, numbered_column};
use crate::error::{Error, Result, bad, counted};
use crate::input::{Binary, OnFault};
use crate::output::Output;
use crate::printer::Printer;
use crate::text::Records;

/// The `--typed` form of the end mark, which is an entry but not a value.
const END: &str = "end_of_contents";

fn options(args: &Common) -> Options {
    let limits = args.limits;
    let options = Options::new().lob_size(args.lob_size).max_number_size(limits.max_number_size);
    options.max_depth(limits.max_depth).max_size(limits.max_size)
}

fn end_mark() -> Result<Vec<u8>> {
    let mut mark = Vec::new();
    Entry::EndOfContents.append_to_vec(&mut mark)?;
    Ok(mark)
}

pub(super) fn decode(args: &Decode, input: Binary, printer: &mut Printer) -> Result<()> {
    let (options, is_typed) = (options(&args.common), args.shape.typed);
    let mut rows = Rows { names: args.shape.column_names(), is_typed, printer };
    if !rows.names.is_empty() {
        rows.printer.header(&rows.names)?;
    }
    match input {
        Binary::Hex(lines) => {
            let end_mark = end_mark()?;
            lines.for_each(OnFault::Stop, |_, bytes| match bytes == end_mark {
                true if is_typed => rows.printer.json(&Datum::map([(END, Datum::Null)])),
                true => Ok(()),
                false => rows.print(options.from_bytes(bytes)?),
            })
        }
        Binary::Stream(input) => {
            let mut reader = RowReader::with_options(input, options);
            while let Some(row) = reader.read_row()? {
                let located = |error: Error| error.within(format_args!("row {}", reader.row() - 1));
                rows.print(Value::Row(row)).map_err(located)?;
            }
            Ok(reader.finish()?)
        }
    }
}

struct Rows<'a> {
    names: Vec<Name>,
    is_typed: bool,
    printer: &'a mut Printer,
}

impl Rows<'_> {
    fn print(&mut self, entry: Value) -> Result<()> {
        if self.is_typed {
            return self.printer.json(&typed::view(entry));
        }
        if self.printer.is_json() && self.names.is_empty() {
            return self.printer.json(&plain::view(entry));
        }
        let values = match entry {
            Value::Row(values) => values,
            single => vec![single],
        };
        if self.names.is_empty() {
            self.names = (0..values.len().max(1)).map(numbered_column).collect();
            self.printer.header(&self.names)?;
        }
        if values.len() != self.names.len() {
            let (found, wanted) = (counted(values.len(), "column"), self.names.len());
            let error = bad!("it has {found}, not {wanted}");
            return Err(error.advise("rows may differ only in JSON Lines without --columns"));
        }
        if let Some(parquet) = &mut self.printer.parquet {
            let named = |(value, name)| cells::cell(value).map_err(|error| error.within(name));
            return parquet
                .row(values.iter().zip(&self.names).map(named).collect::<Result<Vec<_>>>()?);
        }
        let cells: Vec<Datum> = values.into_iter().map(plain::view).collect();
        match self.printer.is_csv {
            true => self.printer.row(&cells),
            false => {
                self.printer.json(&Datum::Map(self.names.iter().cloned().zip(cells).collect()))
            }
        }
    }
}

pub(super) fn records(args: &Encode, output: Option<&Output>) -> Result<Records> {
    Records::open(args, output, |_| false)
}

pub(super) fn encode(args: &Encode, mut output: Output) -> Result<()> {
    let (options, is_hex) = (options(&args.common), args.common.hex);
    let types = columns::declared_types(args)?;
    let mut records = records(args, Some(&output))?;
    let mut columns = Columns::new(args, types, &mut records)?;
    let mut writer = RowWriter::with_options(output.clone(), options);
    records.for_each(|record, notation| {
        let value = &record.value;
        let entry = match args.shape.typed {
            true if is_hex && matches!(value.as_tagged(), Ok((END, _))) => {
                return Ok(output.message(&end_mark()?, true)?);
            }
            true => typed::parse(value, notation, args.common.limits)?,
            false => columns.entry(value, notation)?,
        };
        match entry {
            _ if is_hex => Ok(output.message(&options.to_bytes(&entry)?, true)?),
            Value::Row(row) => Ok(writer.serialize(&row)?),
            _ => Err(value.is_not("a row").advise("other entries need --hex")),
        }
    })?;
    if is_hex || args.no_end_mark {
        writer.into_inner()?
    } else {
        writer.finish()?
    };
    Ok(())
}
