//! The records of `encode`'s input, whether it is JSON or CSV.

use std::collections::VecDeque;

use super::csv::Csv;
use super::fields::is_total;
use super::json::Json;
use super::{Notation, Text};
use crate::args::{Encode, Format, TextFormat};
use crate::datum::{Datum, Name};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::output::Output;

/// How far ahead conventions, types and columns are looked for: in records, and in bytes of text.
pub(crate) const SAMPLE_RECORDS: usize = 1000;
pub(crate) const SAMPLE_SIZE: usize = 1 << 20;

pub(crate) struct Record {
    pub(crate) line: u64,
    pub(crate) value: Datum,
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
    /// Whether a value in a JSON array can only be a record, so that the array is not one.
    is_record: fn(&Datum) -> bool,
    /// What is left of such an array.
    unpacked: VecDeque<Record>,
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

        let mut notation = Notation::new(args.times, common.zone());
        notation.decimal_mark = args.decimal_mark;
        let source = if args.text_format() == TextFormat::Csv {
            let csv = Csv::open(text, args, &is_key)?;
            notation.delimiter = Some(csv.layout.delimiter);
            Source::Csv(csv)
        } else {
            let records_are_arrays = common.format == Format::CaelumEvents
                || common.format == Format::Resultset && !args.shape.typed;
            Source::Json(Json::new(text, common.limits, args.array || !records_are_arrays))
        };
        let is_record = match common.format {
            Format::CaelumEvents => |item: &Datum| matches!(item, Datum::List(_)),
            Format::Resultset if !args.shape.typed => |item: &Datum| matches!(item, Datum::Map(_)),
            _ => |_: &Datum| false,
        };
        let (ahead, unpacked) = Default::default();
        let mut records =
            Records { source, ahead, ahead_size: 0, fault: None, is_record, unpacked, notation };
        if records.is_csv() {
            records.look_ahead();
        }
        // Any line of text would pass for a table of no rows.
        let is_strange = |header: &&[Name]| {
            common.format != Format::Resultset && !header.iter().any(|name| is_key(name))
        };
        if let Some(header) = records.header().filter(is_strange)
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

    /// The names in the header of a CSV.
    pub(crate) fn header(&self) -> Option<&[Name]> {
        if let Source::Csv(csv) = &self.source { csv.layout.names.as_deref() } else { None }
    }

    /// The names of the header, or else the keys of the first record, after `look_ahead`.
    pub(crate) fn names(&self) -> Option<Vec<Name>> {
        self.header().map(<[Name]>::to_vec).or_else(|| {
            Some(self.sample().next()?.as_map().ok()?.iter().map(|entry| entry.0.clone()).collect())
        })
    }

    /// Reads the first records, and learns from them how numbers and dates are written.
    pub(crate) fn look_ahead(&mut self) {
        self.look_ahead_by(SAMPLE_RECORDS);
    }

    pub(crate) fn look_ahead_by(&mut self, count: usize) {
        let is_full =
            |records: &Self| records.ahead.len() >= 2 && records.ahead_size >= SAMPLE_SIZE;
        while self.fault.is_none() && self.ahead.len() < count && !is_full(self) {
            match self.read() {
                Ok(Some((record, len))) => {
                    self.notation.learn(&record.value);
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

    /// The next record and the length of its text.
    fn read(&mut self) -> Result<Option<(Record, usize)>> {
        if let Some(record) = self.unpacked.pop_front() {
            return Ok(Some((record, 0)));
        }
        let (record, text) = match &mut self.source {
            Source::Json(json) => (json.record()?, &mut json.text),
            Source::Csv(csv) => (csv.record()?, &mut csv.text),
        };
        let len = text.begin_record();
        match record {
            Some((line, Datum::List(items)))
                if !items.is_empty() && items.iter().all(self.is_record) =>
            {
                self.unpacked.extend(items.into_iter().map(|value| Record { line, value }));
                Ok(self.unpacked.pop_front().map(|record| (record, len)))
            }
            record => Ok(record.map(|(line, value)| (Record { line, value }, len))),
        }
    }

    pub(crate) fn next(&mut self) -> Result<Option<Record>> {
        match self.ahead.pop_front() {
            Some(record) => Ok(Some(record)),
            None => match self.fault.take() {
                Some(error) => Err(error),
                None => Ok(self.read()?.map(|(record, _)| record)),
            },
        }
    }

    /// Passes each record to `each`, and puts its line in any error.
    pub(crate) fn for_each(
        &mut self,
        mut each: impl FnMut(&Record, &Notation) -> Result<()>,
    ) -> Result<()> {
        let mut is_first = true;
        while let Some(record) = self.next()? {
            let is_under_header = std::mem::take(&mut is_first) && self.header().is_some();
            each(&record, &self.notation)
                .map_err(|error| explain(error, &record, is_under_header).on_line(record.line))?;
        }
        Ok(())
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
