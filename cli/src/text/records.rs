//! The records of `encode`'s input, whether it is JSON or CSV.

use std::collections::VecDeque;

use super::bad_rows::BadRows;
use super::csv::Csv;
use super::fields::is_total;
use super::json::Json;
use super::table::{self, Layout, Table};
use super::{Notation, Text};
use crate::args::{Encode, Format, TextFormat};
use crate::datum::{Datum, Name};
use crate::error::{Error, Result, usage};
use crate::input::Input;
use crate::output::Output;

/// How far ahead conventions, types and columns are looked for: in records, and in bytes of text.
pub(crate) const SAMPLE_RECORDS: usize = 1000;
pub(crate) const SAMPLE_SIZE: usize = 1 << 20;

pub(crate) struct Record {
    pub(crate) line: u64,
    pub(crate) value: Datum,
    /// How many bad rows were passed over since the last good one.
    pub(crate) skipped: u64,
}

enum Source {
    Json(Json),
    Csv(Csv),
}

pub(crate) struct Records {
    source: Source,
    ahead: VecDeque<Record>,
    ahead_size: usize,
    /// What stopped the look ahead. It is reported after the records before it.
    fault: Option<Error>,
    bad_rows: BadRows,
    /// The line after the header, and then that of the record read last.
    line: u64,
    first_line: u64,
    /// For JSON it is known only after [`look_ahead`](Self::look_ahead), which a live stream shuns.
    pub(crate) table: Table,
    pub(crate) notation: Notation,
}

impl Records {
    /// `is_key` knows the names that the format looks for, which helps to find a header.
    pub(crate) fn open(
        args: &Encode,
        output: Option<&Output>,
        is_key: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let common = &args.common;
        let input = Input::open(args.input_path(), output)?;
        let mut text = Text::open(input, args.encoding, common.limits.max_size)?;
        while text.line() <= args.skip_lines.unwrap_or(0) && text.read_line()?.is_some() {}

        let is_csv = match args.text_format() {
            Some(format) => format == TextFormat::Csv,
            None => table::is_table(&mut text, args, &is_key)?,
        };
        if !is_csv && args.has_csv_flags() {
            return Err(usage!("the input may be JSON, so a flag for tables needs --from csv"));
        }
        let layout = is_csv.then(|| Layout::detect(&mut text, args, &is_key)).transpose()?;
        let table = Table::new(layout, args);
        let mut notation = Notation::new(args.times, common.zone());
        notation.conventions = table.conventions.clone();

        text.keep_marks(args.skip_bad_rows);
        let line = text.line();
        let source = match &table.layout {
            Some(layout) => Source::Csv(Csv::new(text, layout, args.shape.raw)),
            None => Source::Json(Json::new(text, common.limits.max_depth, holds_records(args))),
        };
        let mut records = Records {
            source,
            ahead: VecDeque::new(),
            ahead_size: 0,
            fault: None,
            bad_rows: BadRows::new(args.skip_bad_rows),
            line,
            first_line: line,
            table,
            notation,
        };
        if is_csv {
            records.look_ahead();
        }
        // Any line of text would pass for a table of no rows.
        let is_strange = |header: &&[Name]| {
            common.format != Format::Resultset && !header.iter().any(|name| is_key(name))
        };
        if let Some(header) = records.table.header().filter(is_strange)
            && records.ahead.is_empty()
            && records.fault.is_none()
        {
            return Err(
                Datum::bare(header.join(",")).is_not("a header that this format knows, or rows")
            );
        }
        Ok(records)
    }

    pub(crate) fn is_csv(&self) -> bool {
        matches!(self.source, Source::Csv(_))
    }

    /// The line where the records begin, blank or not.
    pub(crate) fn first_line(&self) -> u64 {
        self.first_line
    }

    /// The names of the header, or else the keys of the first records, after `look_ahead`.
    pub(crate) fn names(&self) -> Option<Vec<Name>> {
        let has_names = self.table.header().is_some() || self.sample().next()?.as_map().is_ok();
        has_names.then(|| self.table.names())
    }

    /// Gives the columns of a CSV other names.
    pub(crate) fn rename(&mut self, names: Vec<Name>) {
        let Some(layout) = &mut self.table.layout else { return };
        for Record { value, .. } in &mut self.ahead {
            let cells = value.children_mut().map(|cell| std::mem::replace(cell, Datum::Null));
            *value = Datum::Map(names.iter().cloned().zip(cells).collect());
        }
        self.table
            .columns
            .iter_mut()
            .zip(&names)
            .for_each(|(column, name)| column.name = name.clone());
        layout.names = Some(names);
    }

    /// Reads the first records, and settles the table by them.
    pub(crate) fn look_ahead(&mut self) {
        if self.table.columns.is_empty() {
            self.read_ahead(SAMPLE_RECORDS);
            self.table.survey(self.ahead.iter().map(|record| &record.value));
            self.notation.conventions = self.table.conventions.clone();
        }
    }

    /// Puts up to `count` records into the [`sample`](Self::sample).
    pub(crate) fn read_ahead(&mut self, count: usize) {
        let is_full =
            |records: &Self| records.ahead.len() >= 2 && records.ahead_size >= SAMPLE_SIZE;
        while self.fault.is_none() && self.ahead.len() < count && !is_full(self) {
            match self.read() {
                Ok(Some((record, len))) => {
                    self.ahead.push_back(record);
                    self.ahead_size += len;
                }
                Ok(None) => break,
                Err(error) => self.fault = Some(error),
            }
        }
    }

    /// The records that were read ahead and not yet taken.
    pub(crate) fn sample(&self) -> impl Iterator<Item = &Datum> + Clone {
        self.ahead.iter().map(|record| &record.value)
    }

    /// Fails with what stopped the look ahead, if anything did.
    pub(crate) fn check_sample(&mut self) -> Result<()> {
        self.fault.take().map_or(Ok(()), Err)
    }

    /// The next record and the length of its text.
    fn read(&mut self) -> Result<Option<(Record, usize)>> {
        for skipped in 0.. {
            let (outcome, text) = match (&mut self.source, &self.table.layout) {
                (Source::Csv(csv), Some(layout)) => (csv.record(layout), &mut csv.text),
                (Source::Json(json), _) => (json.record(), &mut json.text),
                (Source::Csv(_), None) => unreachable!("a CSV has a layout"),
            };
            let len = text.begin_record();
            match outcome {
                Ok(None) => break,
                Ok(Some((line, value))) => {
                    self.line = line;
                    return Ok(Some((Record { line, value, skipped }, len)));
                }
                Err(error) if self.source.is_in_array() => return Err(error),
                Err(error) => {
                    self.bad_rows.add(self.line, error)?;
                    self.source.pass_over_fault()?;
                }
            }
        }
        Ok(None)
    }

    pub(crate) fn next(&mut self) -> Result<Option<Record>> {
        let mut record = self.ahead.pop_front();
        if record.is_none() {
            self.check_sample()?;
            record = self.read()?.map(|(record, _)| record);
        }
        record.iter_mut().for_each(|record| self.table.settle(&mut record.value));
        Ok(record)
    }

    /// Passes each record to `each`, and puts its line in any error.
    pub(crate) fn for_each(
        &mut self,
        mut each: impl FnMut(&Record, &Notation) -> Result<()>,
    ) -> Result<()> {
        let (mut is_first, mut has_good_rows, mut skipped) = (true, false, 0);
        while let Some(mut record) = self.next()? {
            let is_under_header = std::mem::take(&mut is_first) && self.table.header().is_some();
            record.skipped += std::mem::take(&mut skipped);
            match each(&record, &self.notation) {
                Ok(()) => has_good_rows = true,
                Err(error) => {
                    let error = explain(error, &record, is_under_header).on_line(record.line);
                    self.bad_rows.add(record.line - 1, error)?;
                    skipped = record.skipped + 1;
                }
            }
        }
        self.bad_rows.finish(has_good_rows)
    }
}

impl Source {
    /// There, nothing says where the record after a broken one begins.
    fn is_in_array(&self) -> bool {
        matches!(self, Source::Json(json) if json.is_in_array)
    }

    fn pass_over_fault(&mut self) -> Result<()> {
        match self {
            Source::Json(json) => json.pass_over_fault(),
            Source::Csv(csv) => csv.text.take_marked_line().map(drop),
        }
    }
}

/// Whether a JSON array that goes on with a given byte is a list of records, and not one itself.
fn holds_records(args: &Encode) -> fn(u8) -> bool {
    match args.common.format {
        Format::CaelumEvents if !args.array => |byte| byte == b'[',
        Format::Resultset if !args.array && !args.shape.typed => |byte| byte == b'{',
        // A schema may be that of a list.
        Format::Flexbin if !args.array && args.common.schema.is_some() => |_| false,
        _ => |_| true,
    }
}

/// Says so if a refused row looks like one that spreadsheets put around the data.
fn explain(error: Error, record: &Record, is_under_header: bool) -> Error {
    let mut cells = record.value.children().filter_map(Datum::spelling).peekable();
    if cells.peek().is_some_and(|first| is_total(first)) {
        error.advise("if this is a row of totals, remove it")
    } else if is_under_header
        && record.value.children().count() > 1
        && !cells.any(|text| text.contains(|c: char| c.is_ascii_digit()))
    {
        error.advise("if this is a row of units, remove it")
    } else {
        error
    }
}
