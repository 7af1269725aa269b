//! The columns that `decode` prints, and how each format spells them.

use jiff::Timestamp;
use jiff::tz::TimeZone;
use marketstore_file::{ElementType, RecordType, Row, Schema, Value};

use super::decode::Source;
use super::{EPOCH, NANOSECONDS, names};
use crate::args::Decode;
use crate::datum::Datum;
use crate::error::{Result, bad, usage};
use crate::formats::zoned_text;
use crate::parquet::{Cell, Parquet, Type};
use crate::printer::Printer;
use crate::text::fields::position;

const SYMBOL: &str = "Symbol";
/// A stored column of that name, beside the one that tells buckets apart.
const STORED_SYMBOL: &str = "Symbol_2";

/// What a column of the output has in one row.
#[derive(Clone, Copy)]
enum Field<'a> {
    Absent,
    Symbol(&'a str),
    /// Seconds and nanoseconds, to be shown as one time.
    Time(i64, i32),
    Value(&'a Value),
}

pub(super) struct View {
    names: Vec<String>,
    /// The names are those of `--columns`, so others are left out on purpose.
    is_chosen: bool,
    has_symbols: bool,
    /// `Epoch` is a time that includes a tick's nanoseconds.
    has_times: bool,
    zone: TimeZone,
}

impl View {
    /// Settles the columns, and prints their header.
    pub(super) fn new(
        args: &Decode,
        sources: &[Source],
        has_symbols: bool,
        printer: &mut Printer,
    ) -> Result<Self> {
        let (chosen, is_parquet) = (args.shape.column_names(), printer.parquet.is_some());
        let mut view = View {
            names: Vec::new(),
            is_chosen: !chosen.is_empty(),
            has_symbols,
            has_times: is_parquet || args.iso_times,
            zone: args.common.zone(),
        };
        let mut schemas = Vec::new();
        for source in sources {
            match is_parquet || view.is_chosen {
                true => schemas.extend(source.schemas()?),
                false => schemas.push(source.schema().clone()),
            }
        }
        let mut known: Vec<String> = has_symbols.then(|| SYMBOL.into()).into_iter().collect();
        known.push(EPOCH.into());
        for schema in &schemas {
            let is_in_time = |name: &str| {
                view.has_times && !view.is_chosen && has_ticks(schema) && name == NANOSECONDS
            };
            for name in
                names(schema).iter().filter(|name| !is_in_time(name)).map(|name| view.shown(name))
            {
                if !known.iter().any(|other| other == name) {
                    known.push(name.into());
                }
            }
        }
        if view.is_chosen && !sources.is_empty() {
            let unknown =
                |name| usage!("--columns: there is no {name:?} among {}", known.join(", "));
            let found =
                chosen.iter().map(|name| position(&known, name).ok_or_else(|| unknown(name)));
            let mut places = found.collect::<Result<Vec<_>>>()?;
            if has_symbols && !places.contains(&0) {
                places.insert(0, 0);
            }
            if let Some(index) =
                (1..places.len()).find(|&index| places[..index].contains(&places[index]))
            {
                return Err(usage!("--columns has {:?} twice", known[places[index]]));
            }
            known = places.into_iter().map(|place| known[place].clone()).collect();
        }
        view.names = known;
        printer.header(&view.names)?;
        printer.parquet.as_mut().map_or(Ok(()), |parquet| view.start(&schemas, parquet))?;
        Ok(view)
    }

    fn shown<'a>(&self, stored: &'a str) -> &'a str {
        if self.has_symbols && stored == SYMBOL { STORED_SYMBOL } else { stored }
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|other| other == name)
    }

    /// The headers give the types, so the rows are read only once.
    fn start(&self, schemas: &[Schema], parquet: &mut Parquet) -> Result<()> {
        let has_nanos = schemas.iter().any(has_ticks);
        let mut types = vec![(EPOCH, Type::Timestamp { has_nanos })];
        types.extend(self.has_symbols.then_some((SYMBOL, Type::Text)));
        types.extend(has_nanos.then(|| (NANOSECONDS, Cell::from(0_i32).needs())));
        let stored =
            schemas.iter().flat_map(Schema::columns).filter(|column| column.name() != EPOCH);
        types.extend(
            stored.map(|column| (self.shown(column.name()), parquet_type(column.element_type()))),
        );
        for (name, needed) in types {
            self.place(name).map_or(Ok(()), |index| parquet.widen(index, needed))?;
        }
        parquet.start()
    }

    pub(super) fn print(&self, source: &Source, row: &Row, printer: &mut Printer) -> Result<()> {
        let symbol = match source {
            Source::Bucket(bucket) if self.has_symbols => {
                Some((SYMBOL, Field::Symbol(bucket.key().symbol())))
            }
            _ => None,
        };
        let is_in_time = self.has_times && has_ticks(source.schema());
        let (epoch, nanos) = (Value::I64(row.epoch()), row.nanoseconds().map(Value::I32));
        let time = match self.has_times {
            true => Field::Time(row.epoch(), row.nanoseconds().filter(|_| is_in_time).unwrap_or(0)),
            false => Field::Value(&epoch),
        };
        let nanos = nanos.as_ref().filter(|_| self.is_chosen || !is_in_time);
        let values = nanos.map(|nanos| (NANOSECONDS, nanos)).into_iter().chain(row.columns());
        let values = values.map(|(name, value)| (self.shown(name), Field::Value(value)));
        let fields = symbol.into_iter().chain([(EPOCH, time)]).chain(values);
        if printer.is_json() && !self.is_chosen {
            return printer
                .json(&Datum::map(fields.map(|(name, field)| (name, self.datum(field, false)))));
        }
        // An earlier year may have other columns, or the same in another order.
        let mut cells = vec![Field::Absent; self.names.len()];
        for (name, field) in fields {
            match self.place(name) {
                Some(index) => cells[index] = field,
                None if self.is_chosen => {}
                None => {
                    let error = bad!(
                        "the row at {} has a column {name:?} that the newest year lacks",
                        row.epoch()
                    );
                    return Err(error.advise("use JSON Lines, or list the columns with --columns"));
                }
            }
        }
        if let Some(parquet) = &mut printer.parquet {
            let outcome = parquet.row(cells.into_iter().map(cell));
            return outcome
                .map_err(|error| error.within(format_args!("the row at {}", row.epoch())));
        }
        let is_csv = printer.is_csv;
        let cells = cells.into_iter().map(|field| self.datum(field, is_csv));
        match is_csv {
            true => printer.row(&cells.collect::<Vec<_>>()),
            false => printer.json(&Datum::map(self.names.iter().map(String::as_str).zip(cells))),
        }
    }

    /// CSV spells values as MarketStore's own tools do.
    fn datum(&self, field: Field<'_>, is_csv: bool) -> Datum {
        let value = match field {
            Field::Absent => return Datum::Null,
            Field::Symbol(symbol) => return Datum::text(symbol),
            Field::Time(seconds, nanos) => {
                let text = |time| Datum::Bare(zoned_text(time, &self.zone));
                return Timestamp::new(seconds, nanos)
                    .map_or_else(|_| Datum::number(seconds), text);
            }
            Field::Value(value) => value,
        };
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
}

fn has_ticks(schema: &Schema) -> bool {
    schema.record_type() == RecordType::Variable
}

fn parquet_type(element_type: ElementType) -> Type {
    let int = |bits, is_signed| Type::Int { bits, is_signed, whole: 0 };
    match element_type {
        ElementType::Float32 => Type::Float,
        ElementType::Float64 => Type::Double,
        ElementType::Int16 => int(16, true),
        ElementType::Int32 => int(32, true),
        ElementType::Int64 | ElementType::Epoch => int(64, true),
        ElementType::Uint8 | ElementType::Byte => int(8, false),
        ElementType::Uint16 => int(16, false),
        ElementType::Uint32 => int(32, false),
        ElementType::Uint64 => int(64, false),
        ElementType::Bool => Type::Bool,
        ElementType::String16 => Type::Text,
        _ => Type::Null,
    }
}

fn cell(field: Field<'_>) -> Cell<'_> {
    match field {
        Field::Absent => Cell::Null,
        Field::Symbol(symbol) => symbol.into(),
        Field::Time(seconds, nanos) => {
            Cell::Timestamp(i128::from(seconds) * 1_000_000_000 + i128::from(nanos))
        }
        Field::Value(value) => match *value {
            Value::Null => Cell::Null,
            Value::Bool(value) => Cell::Bool(value),
            Value::I8(value) => value.into(),
            Value::I16(value) => value.into(),
            Value::I32(value) => value.into(),
            Value::I64(value) => value.into(),
            Value::U8(value) => value.into(),
            Value::U16(value) => value.into(),
            Value::U32(value) => value.into(),
            Value::U64(value) => value.into(),
            Value::F32(value) => value.into(),
            Value::F64(value) => value.into(),
            Value::Text(ref text) => text.as_str().into(),
            _ => unreachable!("{value:?} has no column type"),
        },
    }
}
