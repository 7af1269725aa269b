//! Writes blocks as they are given, and gathers single samples into blocks.

use std::collections::HashMap;

use tctise::{Block, CustomBlock, DataBlock, Series, ValueType, Values, Writer};

use super::fields::{BLOCK, SERIES_LEN, given_names, is_block, rates, records, sample_names};
use super::sink::Sink;
use super::timing::{Covered, Names, Rates, tolerance};
use super::{COLUMNS, options, samples, seconds};
use crate::args::{self, Encode};
use crate::datum::Datum;
use crate::error::{Error, Result, bad, counted, note, usage};
use crate::output::Output;
use crate::text::fields::{Field, Picker};
use crate::text::{Notation, Record, TimeColumns, Unit};

/// From here on, a block for each sample is worth a note.
const MANY_RUNS: u64 = 100;

pub(crate) fn encode(args: &Encode, output: Output) -> Result<()> {
    let mut records = records(args, Some(&output))?;
    let (names, times) = sample_names(args, &records)?;
    let (mut samples, mut blocks, is_csv) =
        (Picker::new(&names), Picker::new(&BLOCK), records.is_csv());
    let rates = rates(args, &records, &mut samples, &times)?;
    // What `decode` prints is a file's own blocks, which may overlap.
    let is_decoded = records.table.names().iter().map(|name| &**name).eq(COLUMNS);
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
        is_csv,
        start: records.notation.flag("--start", args.start.as_deref())?.map(seconds),
        sample_type: samples::infer(first_values, &records.notation),
        times,
        unit: Unit::default(),
        rates,
        covered: (!is_decoded).then(Covered::default),
        next_line: Some(records.first_line()),
        runs: HashMap::new(),
        runs_begun: 0,
        singles: (0, 0),
        next_global_id: 0,
        next_channel_ids: HashMap::new(),
        writer: Writer::with_options(Sink::new(output, args.common.hex), options),
    };
    records.for_each(|record, notation| match &record.value {
        value if !is_csv && is_block(value) => {
            encoder.block(record, blocks.array(value)?, notation)
        }
        Datum::Map(_) => encoder.sample(record, &samples.pick(&record.value)?, notation),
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
            encoder.sample(record, &fields[..=SERIES_LEN], notation)
        }
    })?;
    encoder.finish()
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

    fn goes_on_at(&self, time: f64) -> bool {
        (time - self.next_time()).abs() <= tolerance(self.series.sampling())
    }
}

struct Encoder<'a> {
    args: &'a Encode,
    is_csv: bool,
    start: Option<f64>,
    sample_type: ValueType,
    times: TimeColumns,
    /// Of the starts of blocks.
    unit: Unit,
    rates: Rates,
    covered: Option<Covered>,
    /// Where the next sample without a time is due, until a blank line has been noted.
    next_line: Option<u64>,
    runs: HashMap<Names, Run>,
    runs_begun: u64,
    /// How many single samples there were, and how many of them began a run.
    singles: (u64, u64),
    /// For whole blocks that come without ids.
    next_global_id: u32,
    next_channel_ids: HashMap<Names, u32>,
    writer: Writer<Sink>,
}

impl Encoder<'_> {
    /// A flag outranks what the record says.
    fn series(
        &self,
        fields: &[Field<'_>],
        likely_type: impl FnOnce() -> ValueType,
    ) -> Result<Series> {
        let (args, names) = (self.args, given_names(self.args, fields)?);
        let sampling =
            args.rate.or(fields[3].optional(|value| Ok(args::sampling(value.as_str()?)?))?);
        let sampling = sampling.map_or_else(|| self.rates.get(&names), Ok)?;
        let [station, channel, network] = names;
        let value_type = args.value_type.or(parsed(fields[4])?).unwrap_or_else(likely_type);
        let compression = args.compression.or(parsed(fields[5])?).unwrap_or_default();
        let series = Series::new(&station, &channel, &network, sampling, value_type)?;
        Ok(series
            .with_compression(compression)
            .with_byte_order(parsed(fields[6])?.unwrap_or_default()))
    }

    /// Adds to the channel's run if the time is where it goes on, and otherwise begins another.
    fn sample(&mut self, record: &Record, fields: &[Field<'_>], notation: &Notation) -> Result<()> {
        let series = self.series(fields, || self.sample_type)?;
        let (mut values, names) = (Values::empty(series.value_type()), names(&series));
        fields[SERIES_LEN].required(|value| push(&mut values, value, notation))?;
        let instant = match &fields[SERIES_LEN + 1..] {
            [] => None,
            times => Some(self.times.instant(times, notation)?),
        };
        self.check_one_start(instant.map(seconds))?;
        let time = match instant {
            Some(instant) => Some(seconds(instant)),
            None => self.time_after_gap(record, &series, fields)?,
        };
        let run = self.runs.get_mut(&names);
        let run =
            run.filter(|run| run.series == series && time.is_none_or(|time| run.goes_on_at(time)));
        if let Some((covered, instant)) = self.covered.as_mut().zip(instant)
            && !covered.insert(&series, instant, run.is_some())
        {
            let error = bad!("the times of channel {} repeat at {instant}", names.join("/"));
            return Err(error.advise("give each sensor a channel or a file of its own"));
        }
        self.singles = (self.singles.0 + 1, self.singles.1 + u64::from(run.is_none()));
        if let Some(run) = run {
            run.count += 1;
            return Ok(self.writer.extend_series(&series, values)?);
        }
        let start = time.map_or_else(|| self.next_start(&names), Ok)?;
        self.writer.write_series(&series, start, values)?;
        self.begin_run(series, start, 1);
        Ok(())
    }

    /// A sample without a time has it from its place, so bad rows above it must leave a gap.
    fn time_after_gap(
        &mut self,
        record: &Record,
        series: &Series,
        fields: &[Field<'_>],
    ) -> Result<Option<f64>> {
        let is_one_line = !matches!(record.value, Datum::Map(_)) || self.is_csv;
        self.next_line = match self.next_line {
            Some(due)
                if is_one_line
                    && record.line > due + record.skipped
                    && (self.is_csv || self.singles.0 > 0) =>
            {
                note(format_args!(
                    "a line above line {} has no sample, and takes no time; \
                     for a missing sample, write `nan` there and pass --skip-bad-rows",
                    record.line
                ));
                None
            }
            due => due.map(|_| record.line + 1),
        };
        if record.skipped == 0 {
            return Ok(None);
        }
        if fields[..3].iter().any(|name| name.value.is_some()) {
            return Err(unknown_gap());
        }
        let gap = record.skipped as f64 * series.sampling().period_seconds();
        Ok(Some(self.next_start(&names(series))? + gap))
    }

    fn check_one_start(&self, time: Option<f64>) -> Result<()> {
        match time.and(self.start) {
            Some(_) => Err(usage!("the input has times of its own; leave out --start")),
            None => Ok(()),
        }
    }

    fn next_start(&self, names: &Names) -> Result<f64> {
        let start = self.runs.get(names).map(Run::next_time).or(self.start);
        start.ok_or_else(|| usage!("the input has no times; pass --start, or --time-column"))
    }

    fn block(
        &mut self,
        record: &Record,
        fields: [Field<'_>; 15],
        notation: &Notation,
    ) -> Result<()> {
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
        if time.is_none() && record.skipped > 0 {
            return Err(unknown_gap());
        }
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
        let (singles, runs) = self.singles;
        if runs > MANY_RUNS && 2 * runs > singles {
            let blocks = counted(runs, "block");
            note(format_args!(
                "most samples are off their rate, so they make {blocks}; check --rate"
            ));
        }
        let mut runs: Vec<Run> = self.runs.into_values().collect();
        runs.sort_by_key(|run| run.order);
        runs.iter().try_for_each(|run| run.cut(&mut self.writer))?;
        Ok(self.writer.finish().map(drop)?)
    }

    fn write(&mut self, block: Block) -> Result<()> {
        Ok(self.writer.write_block(&block)?)
    }
}

fn names(series: &Series) -> Names {
    [series.station(), series.channel(), series.network()].map(String::from)
}

fn unknown_gap() -> Error {
    usage!("without times, nothing says where the bad row above leaves a gap; correct it")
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
