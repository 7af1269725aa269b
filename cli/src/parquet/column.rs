//! One column: its place in the schema, and its values in the row group that is being filled.

use parquet::basic::{LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::column::writer::ColumnWriter;
use parquet::data_type::{ByteArray, FixedLenByteArray};
use parquet::file::writer::SerializedColumnWriter;
use parquet::schema::types::Type as Schema;

use super::{Cell, Type};
use crate::error::{Error, Result, bad};
use crate::text::number;

pub(super) struct Column {
    name: String,
    held: Type,
    /// One for each row: 0 for a null, and 1 for a value.
    levels: Vec<i16>,
    values: Values,
}

/// The values that are not null, in the one vector that suits the column.
#[derive(Default)]
struct Values {
    bools: Vec<bool>,
    ints: Vec<i32>,
    longs: Vec<i64>,
    floats: Vec<f32>,
    doubles: Vec<f64>,
    arrays: Vec<ByteArray>,
    wide: Vec<FixedLenByteArray>,
}

impl Column {
    pub(super) fn new(name: &str) -> Self {
        Column {
            name: name.into(),
            held: Type::Null,
            levels: Vec::new(),
            values: Values::default(),
        }
    }

    pub(super) fn widen(&mut self, needed: Type) -> Result<()> {
        self.held = self.held.join(needed).ok_or_else(|| self.cannot_hold(needed))?;
        Ok(())
    }

    pub(super) fn survey(&mut self, cell: &Cell<'_>) -> Result<()> {
        self.widen(cell.needs())
    }

    fn cannot_hold(&self, what: impl std::fmt::Display) -> Error {
        bad!("a Parquet column of {} cannot hold {what}", self.held).within(&self.name)
    }

    pub(super) fn field(&self) -> Result<Schema> {
        let unit = |has_nanos| if has_nanos { TimeUnit::NANOS } else { TimeUnit::MICROS };
        let field = |physical, logical| {
            let field = Schema::primitive_type_builder(&self.name, physical);
            field.with_repetition(Repetition::OPTIONAL).with_logical_type(logical)
        };
        let field = match self.held {
            Type::Null => field(Physical::INT32, Some(LogicalType::Unknown)),
            Type::Bool => field(Physical::BOOLEAN, None),
            Type::Int { bits, is_signed, .. } => {
                let physical = if bits == 64 { Physical::INT64 } else { Physical::INT32 };
                field(physical, Some(LogicalType::integer(bits.cast_signed(), is_signed)))
            }
            Type::Float => field(Physical::FLOAT, None),
            Type::Double => field(Physical::DOUBLE, None),
            Type::Decimal { scale, .. } => {
                let (precision, scale) = (self.held.precision().cast_signed(), scale.cast_signed());
                let logical = Some(LogicalType::decimal(scale, precision));
                let field = match precision {
                    ..=18 => field(Physical::INT64, logical),
                    _ => field(Physical::FIXED_LEN_BYTE_ARRAY, logical).with_length(16),
                };
                field.with_precision(precision).with_scale(scale)
            }
            Type::Text => field(Physical::BYTE_ARRAY, Some(LogicalType::String)),
            Type::Json => field(Physical::BYTE_ARRAY, Some(LogicalType::Json)),
            Type::Bytes => field(Physical::BYTE_ARRAY, None),
            Type::Date => field(Physical::INT32, Some(LogicalType::Date)),
            Type::Time { has_nanos } => {
                field(Physical::INT64, Some(LogicalType::time(false, unit(has_nanos))))
            }
            Type::Timestamp { has_nanos } => {
                field(Physical::INT64, Some(LogicalType::timestamp(true, unit(has_nanos))))
            }
        };
        Ok(field.build()?)
    }

    /// Adds a value that the column holds exactly, and returns the memory that it takes.
    pub(super) fn push(&mut self, cell: &Cell<'_>) -> Result<usize> {
        let is_null = matches!(cell, Cell::Null);
        let size = if is_null { Some(0) } else { self.values.push(cell, self.held) };
        let size = size.ok_or_else(|| self.cannot_hold(cell))?;
        self.levels.push((!is_null).into());
        Ok(size + size_of::<i16>())
    }

    /// Keeps the first `rows`.
    pub(super) fn truncate(&mut self, rows: usize) {
        self.levels.truncate(rows);
        let len = self.levels.iter().filter(|&&level| level == 1).count();
        let Values { bools, ints, longs, floats, doubles, arrays, wide } = &mut self.values;
        bools.truncate(len);
        ints.truncate(len);
        longs.truncate(len);
        floats.truncate(len);
        doubles.truncate(len);
        arrays.truncate(len);
        wide.truncate(len);
    }

    pub(super) fn write(&mut self, chunk: &mut SerializedColumnWriter<'_>) -> Result<()> {
        let (values, levels) = (&self.values, Some(&self.levels[..]));
        match chunk.untyped() {
            ColumnWriter::BoolColumnWriter(out) => out.write_batch(&values.bools, levels, None),
            ColumnWriter::Int32ColumnWriter(out) => out.write_batch(&values.ints, levels, None),
            ColumnWriter::Int64ColumnWriter(out) => out.write_batch(&values.longs, levels, None),
            ColumnWriter::FloatColumnWriter(out) => out.write_batch(&values.floats, levels, None),
            ColumnWriter::DoubleColumnWriter(out) => out.write_batch(&values.doubles, levels, None),
            ColumnWriter::ByteArrayColumnWriter(out) => {
                out.write_batch(&values.arrays, levels, None)
            }
            ColumnWriter::FixedLenByteArrayColumnWriter(out) => {
                out.write_batch(&values.wide, levels, None)
            }
            ColumnWriter::Int96ColumnWriter(_) => unreachable!("no field has this type"),
        }?;
        // Columns take turns at being the largest, so none keeps its memory.
        (self.levels, self.values) = Default::default();
        Ok(())
    }
}

/// What the allocator and the sharing of a byte array cost, beyond its bytes.
const ARRAY_OVERHEAD: usize = 48;

fn push<T>(values: &mut Vec<T>, value: T) -> usize {
    values.push(value);
    size_of::<T>()
}

impl Values {
    /// The memory that the value takes, or `None` if a column of type `held` would change it.
    fn push(&mut self, cell: &Cell<'_>, held: Type) -> Option<usize> {
        Some(match (held, cell) {
            (Type::Bool, &Cell::Bool(value)) => push(&mut self.bools, value),
            (Type::Int { bits, is_signed, .. }, &Cell::Int { value, .. }) => {
                let least = if is_signed { -1 << (bits - 1) } else { 0 };
                (least..least + (1 << bits)).contains(&value).then_some(())?;
                // Parquet keeps an unsigned value as the signed one with its bits.
                match bits {
                    64 => push(&mut self.longs, value as i64),
                    _ => push(&mut self.ints, value as i32),
                }
            }
            (Type::Float, &Cell::Float(value)) => push(&mut self.floats, value),
            (Type::Double, _) => push(&mut self.doubles, double(cell)?),
            (Type::Decimal { scale, .. }, _) => {
                let (unscaled, own) = match *cell {
                    Cell::Int { value, .. } => (value, 0),
                    Cell::Decimal { unscaled, scale } => (unscaled, scale),
                    _ => return None,
                };
                let unscaled = unscaled.checked_mul(10_i128.pow(scale.checked_sub(own)?))?;
                (unscaled.unsigned_abs() < 10_u128.pow(held.precision())).then_some(())?;
                match held.precision() {
                    ..=18 => push(&mut self.longs, unscaled as i64),
                    _ => {
                        push(&mut self.wide, unscaled.to_be_bytes().to_vec().into())
                            + ARRAY_OVERHEAD
                    }
                }
            }
            (Type::Text, Cell::Text(text)) => self.push_bytes(text.as_bytes()),
            (Type::Json, Cell::Json(text)) => self.push_bytes(text.as_bytes()),
            (Type::Bytes, Cell::Bytes(bytes)) => self.push_bytes(bytes),
            (Type::Date, &Cell::Date(days)) => push(&mut self.ints, days.try_into().ok()?),
            (Type::Time { has_nanos }, &Cell::Time(nanos)) => {
                push(&mut self.longs, in_unit(nanos.into(), has_nanos)?)
            }
            (Type::Timestamp { has_nanos }, &Cell::Timestamp(nanos)) => {
                push(&mut self.longs, in_unit(nanos, has_nanos)?)
            }
            _ => return None,
        })
    }

    /// A symbol or a station is the same for many rows, which share its bytes.
    fn push_bytes(&mut self, bytes: &[u8]) -> usize {
        match self.arrays.last().filter(|last| last.data() == bytes).cloned() {
            Some(same) => push(&mut self.arrays, same),
            None => {
                push(&mut self.arrays, bytes.to_vec().into()) + 2 * bytes.len() + ARRAY_OVERHEAD
            }
        }
    }
}

/// A number as a double, if that prints as the same number.
fn double(cell: &Cell<'_>) -> Option<f64> {
    match *cell {
        Cell::Float(value) => Some(value.into()),
        Cell::Double(value) => Some(value),
        Cell::Int { value, .. } => Some(value as f64).filter(|&wide| wide as i128 == value),
        Cell::Decimal { unscaled, scale } => Some(format!("{unscaled}e-{scale}"))
            .filter(|text| number::survives_as_float(text))?
            .parse()
            .ok(),
        _ => None,
    }
}

fn in_unit(nanos: i128, has_nanos: bool) -> Option<i64> {
    let unit = if has_nanos { 1 } else { 1000 };
    (nanos % unit == 0).then(|| (nanos / unit).try_into().ok())?
}
