//! Prints what `decode` finds, as JSON Lines or CSV.

use std::borrow::Cow;
use std::io::Write;

use serde::Serialize;

use crate::args::{Decode, TextFormat};
use crate::datum::{Datum, NOT_FINITE};
use crate::error::Result;
use crate::output::Output;
use crate::text::cell::{self, DELIMITERS, NULL};
use crate::text::{number, time};

pub(crate) struct Printer {
    pub(crate) output: Output,
    pub(crate) is_csv: bool,
    is_raw: bool,
    has_header: bool,
    line: Vec<u8>,
}

impl Printer {
    pub(crate) fn new(args: &Decode, output: Output) -> Self {
        let (is_raw, has_header) = (args.shape.raw, !args.shape.no_header);
        Printer { output, is_csv: args.to == TextFormat::Csv, is_raw, has_header, line: Vec::new() }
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
        self.line.push(b'\n');
        let written = self.output.write_all(&self.line);
        self.line.clear();
        Ok(written?)
    }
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
