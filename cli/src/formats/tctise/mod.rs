//! TCTiSe files: a block a line in JSON, and a sample a row in CSV.

mod encode;
mod fields;
mod inspect;
mod samples;
mod sink;
mod timing;

use std::io::Read;
use std::ops::{Bound, Range};

use jiff::Timestamp;
use jiff::tz::TimeZone;
use tctise::{Block, DataBlock, Options, Reader, Selection};

pub(super) use self::encode::encode;
pub(super) use self::fields::records;
pub(super) use self::inspect::inspect;
use self::samples::with_vec;
use super::zoned_text;
use crate::args::{Common, Decode};
use crate::datum::Datum;
use crate::error::{Faults, Result, counted, note};
use crate::input::{Binary, OnFault};
use crate::parquet::{Cell, Parquet, Type};
use crate::printer::Printer;

const COLUMNS: [&str; 7] = ["station", "channel", "network", "sampling", "type", "time", "value"];

/// In seconds. Samples that are closer need nanoseconds to keep their spacing.
const FINE_PERIOD: f64 = 1e-5;

fn options(args: &Common) -> Options {
    Options::new().max_size(args.limits.max_size).max_values(args.limits.max_values)
}

/// Seconds since 1970, as the format has them. Going through text rounds only once.
fn seconds(instant: Timestamp) -> f64 {
    format!("{}e-9", instant.as_nanosecond()).parse().expect("it is a number")
}

/// Microseconds since 1970, which is about what an `f64` resolves.
fn micros(seconds: f64) -> i128 {
    (seconds.trunc() as i128)
        .saturating_mul(1_000_000)
        .saturating_add((seconds.fract() * 1e6).round() as i128)
}

/// A time that is far away stays a number.
fn time_text(seconds: f64, zone: &TimeZone) -> String {
    let time = i64::try_from(micros(seconds))
        .ok()
        .and_then(|micros| Timestamp::from_microsecond(micros).ok());
    time.map_or_else(|| format!("{seconds:e}"), |time| zoned_text(time, zone))
}

pub(super) fn decode(args: &Decode, input: Binary, printer: &mut Printer) -> Result<()> {
    let (start, end) = args.range.bounds(&args.common)?;
    let range = (start.map(seconds), end.map(seconds));
    let (mut selection, shape) = (Selection::new(), &args.shape);
    if range != (Bound::Unbounded, Bound::Unbounded) {
        selection = selection.time(range);
    }
    selection = shape.station.iter().fold(selection, Selection::station);
    selection = shape.channel.iter().fold(selection, Selection::channel);
    selection = shape.network.iter().fold(selection, Selection::network);

    // A message has neither a time nor a channel to be selected by.
    let has_names =
        [&shape.station, &shape.channel, &shape.network].iter().any(|name| name.is_some());
    let is_selection = has_names || args.range.is_given();
    let selection = selection.extensions(!is_selection);

    printer.header(&COLUMNS)?;
    if let Some(parquet) = &mut printer.parquet {
        (0..5).try_for_each(|index| parquet.widen(index, Type::Text))?;
        parquet.widen(5, Type::Timestamp { has_nanos: false })?;
    }
    let (zone, mut left_out, mut has_samples) = (args.common.zone(), 0_u64, false);
    let mut read = |input: &mut dyn Read| {
        let mut faults = Faults::default();
        for block in Reader::with_options(input, options(&args.common)).select(selection.clone()) {
            match block {
                Ok(Block::Data(data)) => {
                    let indices = data.indices_in(range);
                    has_samples |= !indices.is_empty();
                    match &mut printer.parquet {
                        Some(parquet) => write_parquet(&data, indices, parquet)?,
                        None => print(data, indices, &zone, printer)?,
                    }
                }
                Ok(other) if printer.is_json() => printer.serde(&other)?,
                Ok(_) => left_out += 1,
                Err(error) if error.io_error().is_some() => return Err(error.into()),
                Err(error) => faults.add(error.into()),
            }
        }
        faults.finish()
    };
    let outcome = match input {
        Binary::Hex(lines) => lines.for_each(OnFault::Stop, |_, mut bytes| read(&mut bytes)),
        Binary::Stream(mut input) => read(&mut input),
    };
    if printer.is_surveying() {
        return outcome;
    }
    if left_out > 0 {
        let blocks = counted(left_out, "CUST block");
        note(format_args!("a table has only samples, and leaves out {blocks}"));
    }
    if is_selection && !has_samples && outcome.is_ok() {
        note("no sample matches the selection; `inspect` shows the names and the times");
    }
    outcome
}

fn write_parquet(data: &DataBlock, indices: Range<usize>, parquet: &mut Parquet) -> Result<()> {
    let series = data.series();
    let (sampling, value_type) = (series.sampling().to_string(), series.value_type().to_string());
    let texts = [series.station(), series.channel(), series.network(), &sampling, &value_type];
    let period = series.sampling().period_seconds();
    for index in indices {
        let nanos = match period < FINE_PERIOD {
            true => micros(data.start())
                .saturating_mul(1000)
                .saturating_add((index as f64 * period * 1e9).round() as i128),
            false => micros(data.time_of(index)).saturating_mul(1000),
        };
        let value = with_vec!(data.values(), values => values[index].into());
        parquet.row(texts.map(Cell::from).into_iter().chain([Cell::Timestamp(nanos), value]))?;
    }
    Ok(())
}

fn print(
    data: DataBlock,
    indices: Range<usize>,
    zone: &TimeZone,
    printer: &mut Printer,
) -> Result<()> {
    let series = data.series();
    if indices.len() == data.values().len() && !printer.is_csv {
        return printer.serde(&data);
    }
    if printer.is_csv {
        let [station, channel, network] =
            [series.station(), series.channel(), series.network()].map(Datum::bare);
        let (sampling, value_type) =
            (Datum::bare(series.sampling()), Datum::bare(series.value_type()));
        let mut row = [station, channel, network, sampling, value_type, Datum::Null, Datum::Null];
        for index in indices {
            row[5] = Datum::Bare(time_text(data.time_of(index), zone));
            row[6] = Datum::Number(
                with_vec!(data.values(), values => serde_json::to_string(&values[index])?),
            );
            printer.row(&row)?;
        }
    } else if !indices.is_empty() {
        let start = data.time_of(indices.start);
        let values: tctise::Values = with_vec!(data.values(), values => values[indices].into());
        let part = DataBlock::new(series.clone(), start, values)?;
        printer.serde(&part.with_ids(data.global_id(), data.channel_id()))?;
    }
    Ok(())
}
