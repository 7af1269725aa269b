//! Prints what `decode` finds, as JSON Lines, CSV or Parquet.

use std::borrow::Cow;
use std::io::Write;

use serde::Serialize;

use crate::args::{Decode, OutputFormat};
use crate::datum::{Datum, NOT_FINITE};
use crate::error::{Result, note, steers_terminal, usage};
use crate::output::Output;
use crate::parquet::Parquet;
use crate::text::cell::{self, DELIMITERS, NULL};
use crate::text::{number, time};

pub(crate) struct Printer {
    pub(crate) output: Output,
    pub(crate) is_csv: bool,
    pub(crate) parquet: Option<Parquet>,
    is_raw: bool,
    has_header: bool,
    line: Vec<u8>,
}

impl Printer {
    /// Runs `work`, and ends the output even if that fails.
    pub(crate) fn with(
        args: &Decode,
        output: Output,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (is_csv, is_parquet) = (args.to == OutputFormat::Csv, args.to == OutputFormat::Parquet);
        if is_parquet && output.is_terminal() {
            return Err(usage!("Parquet is not for a terminal; pass -o FILE"));
        }
        note_extension(args);
        let (is_raw, has_header) = (args.shape.raw, !args.shape.no_header);
        let parquet = is_parquet.then(|| Parquet::new(output.clone()));
        let mut printer = Printer { output, is_csv, parquet, is_raw, has_header, line: Vec::new() };
        let outcome = work(&mut printer);
        outcome.and(printer.parquet.map_or(Ok(()), Parquet::finish))
    }

    pub(crate) fn is_json(&self) -> bool {
        !self.is_csv && self.parquet.is_none()
    }

    /// Whether the input is being read only for its types, and will be again.
    pub(crate) fn is_surveying(&self) -> bool {
        self.parquet.as_ref().is_some_and(|parquet| !parquet.is_started())
    }

    pub(crate) fn json(&mut self, value: &Datum) -> Result<()> {
        value.write_json(&mut self.line);
        self.end_line()
    }

    /// Prints a library's own JSON form.
    pub(crate) fn serde(&mut self, value: &impl Serialize) -> Result<()> {
        serde_json::to_writer(&mut self.line, value)?;
        self.end_line()
    }

    /// Prints the header, if the output has one.
    pub(crate) fn header(&mut self, names: &[impl AsRef<str>]) -> Result<()> {
        self.parquet.iter_mut().for_each(|parquet| parquet.header(names));
        if !(self.is_csv && self.has_header) {
            return Ok(());
        }
        self.row(&names.iter().map(|name| Datum::bare(name.as_ref())).collect::<Vec<_>>())
    }

    pub(crate) fn row(&mut self, cells: &[Datum]) -> Result<()> {
        // Readers pass over a blank row.
        if cells.iter().all(|cell| *cell == Datum::Null) {
            self.line.extend(NULL.as_bytes());
        }
        for (index, cell) in cells.iter().enumerate() {
            self.line.extend((index > 0).then_some(b','));
            match cell {
                Datum::Null => {}
                Datum::Bool(_) | Datum::Number(_) => cell.write_json(&mut self.line),
                Datum::Text(text) => self.cell(text, could_be_misread(text)),
                Datum::Bare(text) => self.cell(text, false),
                Datum::List(_) | Datum::Map(_) => self.cell(&cell.to_json(), false),
            }
        }
        self.end_line()
    }

    fn cell(&mut self, text: &str, always_quote: bool) {
        let text = if self.is_raw { Cow::Borrowed(text) } else { cell::guard(text) };
        // A spreadsheet may split on any delimiter, and would find a formula after it.
        let is_special = |byte| DELIMITERS.contains(&byte) || b"\"\r\n".contains(&byte);
        if always_quote || text.trim().len() < text.len() || text.bytes().any(is_special) {
            self.line.push(b'"');
            self.line.extend(text.replace('"', "\"\"").as_bytes());
            self.line.push(b'"');
        } else {
            self.line.extend(text.as_bytes());
        }
    }

    fn end_line(&mut self) -> Result<()> {
        if self.output.is_terminal() {
            self.line = escaped(&String::from_utf8_lossy(&self.line)).into_bytes();
        }
        self.line.push(b'\n');
        let written = self.output.write_all(&self.line);
        self.line.clear();
        Ok(written?)
    }
}

/// A file's name does not choose the format, which a user may well expect it to.
fn note_extension(args: &Decode) {
    let Some(path) = &args.shape.output else { return };
    let (named, flag) =
        match path.extension().map(|end| end.to_string_lossy().to_lowercase()).as_deref() {
            Some("csv" | "tsv") => (OutputFormat::Csv, "csv"),
            Some("parquet") => (OutputFormat::Parquet, "parquet"),
            Some("json" | "jsonl" | "ndjson") => (OutputFormat::Jsonl, "jsonl"),
            _ => return,
        };
    let actual = match args.to {
        to if to == named => return,
        OutputFormat::Jsonl => "JSON Lines",
        OutputFormat::Csv => "CSV",
        OutputFormat::Parquet => "Parquet",
    };
    note(format_args!(
        "{} is getting {actual}; for what its name says, pass --to {flag}",
        path.display()
    ));
}

/// Uses JSON's escapes, so that a line of JSON still has the same value.
fn escaped(line: &str) -> String {
    let mut safe = String::with_capacity(line.len());
    for c in line.chars() {
        match steers_terminal(c) && !matches!(c, '\t' | '\n') {
            true => safe += &format!("\\u{:04x}", u32::from(c)),
            false => safe.push(c),
        }
    }
    safe
}

/// Whether `encode` might take the text for something else if it had no quotes.
fn could_be_misread(text: &str) -> bool {
    let is = |word: &&str| text.eq_ignore_ascii_case(word);
    let has_digits = text.contains(char::is_numeric);
    ["", "true", "false", NULL].iter().chain(&NOT_FINITE).any(is)
        || number::is_not_finite(text)
        || ["[", "{", "```", "sep=", "\u{feff}"].iter().any(|start| text.starts_with(start))
        || has_digits && (number::is_number(text) || time::is_date(text) || time::is_clock(text))
}
