//! Writes blocks as they are given, and gathers single samples into blocks.

use std::collections::HashMap;

use tctise::{Block, CustomBlock, DataBlock, Series, ValueType, Values, Writer};

use super::sink::Sink;
use super::{COLUMNS, options, samples, seconds};
use crate::args::{self, Encode};
use crate::datum::{Datum, Name};
use crate::error::{Error, Result, bad, usage};
use crate::output::Output;
use crate::text::fields::{Field, Picker, TIME_NAMES, instant, position, time_columns};
use crate::text::{Notation, Records, Unit};

/// The keys of a block. The first [`SERIES_LEN`] are those of a sample too.
const BLOCK: [&str; 15] = [
    "station",
    "channel",
    "network",
    "sampling",
    "type",
    "compression",
    "byte_order",
    "block",
    "global_id",
    "channel_id",
    "start",
    "values",
    "text",
    "id",
    "data",
];
const SERIES_LEN: usize = 7;

pub(crate) fn encode(args: &Encode, output: Output) -> Result<()> {
    let is_key = |name: &str| position(&COLUMNS, name).or(position(&TIME_NAMES, name)).is_some();
    let mut records = Records::open(args, Some(&output), is_key)?;
    records.look_ahead();
    let names = sample_names(args, &records)?;
    let first_values = records.sample().filter_map(|record| match record {
        Datum::Map(entries) => {
            entries.iter().find(|entry| entry.0 == names[SERIES_LEN]).map(|entry| &entry.1)
        }
        Datum::List(cells) => cells.first(),
        single => Some(single),
    });
    let options = options(&args.common).block_len(args.block_len as usize);
    let mut encoder = Encoder {
        args,
        start: records.notation.flag("--start", args.start.as_deref())?.map(seconds),
        sample_type: samples::infer(first_values, &records.notation),
        unit: Unit::default(),
        runs: HashMap::new(),
        runs_begun: 0,
        next_global_id: 0,
        next_channel_ids: HashMap::new(),
        writer: Writer::with_options(Sink::new(output, args.common.hex), options),
    };
    let (mut samples, mut blocks, is_csv) =
        (Picker::new(&names), Picker::new(&BLOCK), records.is_csv());
    records.for_each(|record, notation| match &record.value {
        value if !is_csv && is_block(value) => encoder.block(blocks.array(value)?, notation),
        Datum::Map(_) => encoder.sample(&samples.pick(&record.value)?, notation),
        value => {
            let value = match value {
                Datum::List(cells) if cells.len() == 1 => &cells[0],
                Datum::List(_) => return Err(value.is_not("one sample").advise(
                    "name the columns with --columns, or pass --delimiter ';' for decimal commas",
                )),
                single => single,
            };
            let mut fields = BLOCK.map(|name| Field { name, value: None });
            fields[SERIES_LEN] = Field { name: "value", value: Some(value) };
            encoder.sample(&fields[..=SERIES_LEN], notation)
        }
    })?;
    encoder.finish()
}

fn is_block(record: &Datum) -> bool {
    let is_key = |entry: &(Name, _)| position(&["block", "values"], &entry.0).is_some();
    record.as_map().is_ok_and(|entries| entries.iter().any(is_key))
}

/// The fields of a sample: those of its series, its value, and then its time if it has one.
fn sample_names(args: &Encode, records: &Records) -> Result<Vec<Name>> {
    let has_blocks = !records.is_csv() && records.sample().next().is_some_and(is_block);
    let found = records.names().filter(|_| !has_blocks).unwrap_or(vec!["value".into()]);
    let times = time_columns(&found, args.time_column.as_deref())?;
    let is_other =
        |name: &&Name| !times.contains(name) && position(&BLOCK[..SERIES_LEN], name).is_none();
    let others: Vec<Name> = found.iter().filter(is_other).cloned().collect();
    let wanted = args.value_column.as_deref().unwrap_or("value");
    let value = match (position(&others, wanted), &others[..]) {
        (Some(index), _) => &others[index],
        (None, [only]) if args.value_column.is_none() => only,
        _ => {
            return Err(bad!(
                "which of the columns {found:?} has the samples? Name it with --value-column"
            ));
        }
    };
    let series = BLOCK[..SERIES_LEN].iter().map(|&name| name.into());
    Ok(series.chain([value.clone()]).chain(times.iter().cloned()).collect())
}

/// The samples of one channel that follow each other without a gap.
struct Run {
    series: Series,
    start: f64,
    count: u64,
    /// Its place among all runs, by when they began.
    order: u64,
}

impl Run {
    fn next_time(&self) -> f64 {
        self.start + self.count as f64 * self.series.sampling().period_seconds()
    }

    /// Ends the writer's block of this channel, and has further samples go on from here.
    fn cut(&self, writer: &mut Writer<Sink>) -> Result<()> {
        Ok(writer.write_series(
            &self.series,
            self.next_time(),
            Values::empty(self.series.value_type()),
        )?)
    }

    /// Times are often rounded to milliseconds, and are to microseconds when `decode` prints them.
    fn goes_on_at(&self, time: f64) -> bool {
        let period = self.series.sampling().period_seconds();
        (time - self.next_time()).abs() <= (period / 10.0).clamp(1.5e-6, 0.001)
    }
}

struct Encoder<'a> {
    args: &'a Encode,
    start: Option<f64>,
    sample_type: ValueType,
    unit: Unit,
    runs: HashMap<[String; 3], Run>,
    runs_begun: u64,
    /// For whole blocks that come without ids.
    next_global_id: u32,
    next_channel_ids: HashMap<[String; 3], u32>,
    writer: Writer<Sink>,
}

impl Encoder<'_> {
    /// A flag outranks what the record says.
    fn series(
        &self,
        fields: &[Field<'_>],
        likely_type: impl FnOnce() -> ValueType,
    ) -> Result<Series> {
        let (args, shape) = (self.args, &self.args.shape);
        let name = |flag: &Option<String>, field: Field<'_>| match (flag, field.value) {
            (Some(name), _) => Ok(name.clone()),
            (None, Some(_)) => Ok(field.optional(Datum::as_str)?.unwrap_or_default().to_owned()),
            (None, None) => Err(usage!("the input names no {0}; pass --{0}", field.name)),
        };
        let station = name(&shape.station, fields[0])?;
        let (channel, network) =
            (name(&shape.channel, fields[1])?, name(&shape.network, fields[2])?);
        let sampling =
            args.rate.or(fields[3].optional(|value| Ok(args::sampling(value.as_str()?)?))?);
        let sampling =
            sampling.ok_or_else(|| usage!("the input gives no sampling; pass --rate"))?;
        let value_type = args.value_type.or(parsed(fields[4])?).unwrap_or_else(likely_type);
        let compression = args.compression.or(parsed(fields[5])?).unwrap_or_default();
        let series = Series::new(&station, &channel, &network, sampling, value_type)?;
        Ok(series
            .with_compression(compression)
            .with_byte_order(parsed(fields[6])?.unwrap_or_default()))
    }

    fn sample(&mut self, fields: &[Field<'_>], notation: &Notation) -> Result<()> {
        let series = self.series(fields, || self.sample_type)?;
        let mut values = Values::empty(series.value_type());
        fields[SERIES_LEN].required(|value| push(&mut values, value, notation))?;
        let time = match &fields[SERIES_LEN + 1..] {
            [] => None,
            times => Some(seconds(instant(times, notation, &self.unit)?)),
        };
        self.append(series, time, values)
    }

    /// Adds to the channel's run if `time` is where it goes on, and otherwise begins another.
    fn append(&mut self, series: Series, time: Option<f64>, values: Values) -> Result<()> {
        self.check_one_start(time)?;
        let (count, names) = (values.len() as u64, names(&series));
        match self.runs.get_mut(&names) {
            Some(run) if run.series == series && time.is_none_or(|time| run.goes_on_at(time)) => {
                run.count += count;
                Ok(self.writer.extend_series(&series, values)?)
            }
            _ => {
                let start = time.map_or_else(|| self.next_start(&names), Ok)?;
                self.writer.write_series(&series, start, values)?;
                self.begin_run(series, start, count);
                Ok(())
            }
        }
    }

    fn check_one_start(&self, time: Option<f64>) -> Result<()> {
        match time.and(self.start) {
            Some(_) => Err(usage!("the input has times of its own; leave out --start")),
            None => Ok(()),
        }
    }

    fn next_start(&self, names: &[String; 3]) -> Result<f64> {
        let start = self.runs.get(names).map(Run::next_time).or(self.start);
        start.ok_or_else(|| usage!("the input has no times; pass --start, or --time-column"))
    }

    fn block(&mut self, fields: [Field<'_>; 15], notation: &Notation) -> Result<()> {
        let [.., kind, global_id, channel_id, start, listed, text, id, data] = fields;
        match kind.optional(Datum::as_str)?.unwrap_or("data").trim().to_lowercase().as_str() {
            "data" => {}
            "text" => return self.write(Block::Text(text.required(Datum::as_str)?.into())),
            "custom" => {
                let custom =
                    CustomBlock::new(id.required(Datum::as_str)?, data.required(Datum::as_bytes)?)?;
                return self.write(Block::Custom(custom));
            }
            other => return Err(bad!("{other:?} is not a kind of block: data, text or custom")),
        }
        let likely_type =
            || samples::infer(listed.value.into_iter().flat_map(Datum::children), notation);
        let series = self.series(&fields, likely_type)?;
        let mut values = Values::empty(series.value_type());
        listed.required(|listed| listed.each(|value| push(&mut values, value, notation)))?;
        let time = start.optional(|value| match value {
            Datum::Number(_) if self.args.times.epoch_unit.is_none() => notation.float(value),
            _ => notation.instant(value, &self.unit).map(seconds),
        })?;
        self.check_one_start(time)?;
        let names = names(&series);
        let (start, count) =
            (time.map_or_else(|| self.next_start(&names), Ok)?, values.len() as u64);

        let next_channel_id = self.next_channel_ids.entry(names.clone()).or_default();
        let global_id =
            global_id.optional(|id| notation.integer(id))?.unwrap_or(self.next_global_id);
        let channel_id =
            channel_id.optional(|id| notation.integer(id))?.unwrap_or(*next_channel_id);
        (self.next_global_id, *next_channel_id) =
            (global_id.wrapping_add(1), channel_id.wrapping_add(1));

        self.runs.get(&names).map_or(Ok(()), |run| run.cut(&mut self.writer))?;
        let data = DataBlock::new(series.clone(), start, values)?;
        self.write(Block::Data(data.with_ids(global_id, channel_id)))?;
        self.begin_run(series, start, count);
        self.runs[&names].cut(&mut self.writer)
    }

    fn begin_run(&mut self, series: Series, start: f64, count: u64) {
        self.runs_begun += 1;
        self.runs.insert(names(&series), Run { series, start, count, order: self.runs_begun });
    }

    /// Writes the last blocks in the order of the input, where the writer would sort them by name.
    fn finish(mut self) -> Result<()> {
        let mut runs: Vec<Run> = self.runs.into_values().collect();
        runs.sort_by_key(|run| run.order);
        runs.iter().try_for_each(|run| run.cut(&mut self.writer))?;
        Ok(self.writer.finish().map(drop)?)
    }

    fn write(&mut self, block: Block) -> Result<()> {
        Ok(self.writer.write_block(&block)?)
    }
}

fn names(series: &Series) -> [String; 3] {
    [series.station(), series.channel(), series.network()].map(String::from)
}

fn parsed<T: std::str::FromStr<Err = tctise::Error>>(field: Field<'_>) -> Result<Option<T>> {
    field.optional(|value| Ok(value.as_str()?.parse()?))
}

fn push(values: &mut Values, value: &Datum, notation: &Notation) -> Result<()> {
    let advise = |error: Error| match notation.number(value) {
        Ok(_) => error.advise("choose another --type"),
        Err(_) => error,
    };
    samples::push(values, value, notation).map_err(advise)
}
