//! TCTiSe files: a block a line in JSON, and a sample a row in CSV.

mod encode;
mod inspect;
mod samples;
mod sink;
mod timing;

use std::io::Read;
use std::ops::Bound;

use jiff::Timestamp;
use tctise::{Block, DataBlock, Options, Reader, Selection};

pub(super) use self::encode::{encode, records};
pub(super) use self::inspect::inspect;
use self::samples::with_vec;
use crate::args::{Common, Decode};
use crate::datum::Datum;
use crate::error::{Faults, Result, counted, note};
use crate::input::{Binary, OnFault};
use crate::printer::Printer;

const COLUMNS: [&str; 7] = ["station", "channel", "network", "sampling", "type", "time", "value"];

fn options(args: &Common) -> Options {
    Options::new().max_size(args.limits.max_size).max_values(args.limits.max_values)
}

/// Seconds since 1970, as the format has them. Going through text rounds only once.
fn seconds(instant: Timestamp) -> f64 {
    format!("{}e-9", instant.as_nanosecond()).parse().expect("it is a number")
}

/// A time to the microsecond, which is about what an `f64` resolves. One far away stays a number.
fn time_text(seconds: f64) -> String {
    let micros = (seconds.fract() * 1e6).round() as i64;
    let micros = (seconds.trunc() as i64).saturating_mul(1_000_000).saturating_add(micros);
    Timestamp::from_microsecond(micros)
        .map_or_else(|_| format!("{seconds:e}"), |time| time.to_string())
}

pub(super) fn decode(args: &Decode, input: Binary, printer: &mut Printer) -> Result<()> {
    let (start, end) = super::time_range(args)?;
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
    let selection = selection.extensions(!has_names && args.start.is_none() && args.end.is_none());

    printer.header(&COLUMNS)?;
    let mut left_out = 0_u64;
    let mut read = |input: &mut dyn Read| {
        let mut faults = Faults::default();
        for block in Reader::with_options(input, options(&args.common)).select(selection.clone()) {
            match block {
                Ok(Block::Data(data)) => print(data, range, printer)?,
                Ok(_) if printer.is_csv => left_out += 1,
                Ok(other) => printer.serde(&other)?,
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
    if left_out > 0 {
        note(format_args!(
            "CSV has only samples, and leaves out {}",
            counted(left_out, "CUST block")
        ));
    }
    outcome
}

fn print(data: DataBlock, range: (Bound<f64>, Bound<f64>), printer: &mut Printer) -> Result<()> {
    let (indices, series) = (data.indices_in(range), data.series());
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
            row[5] = Datum::Bare(time_text(data.time_of(index)));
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
