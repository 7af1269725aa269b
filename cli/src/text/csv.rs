//! Splits text into rows of cells.
//!
//! The csv crate does not tell whether a cell had quotes, which is what parts an empty string from
//! a null, and it reads an unclosed quote as a cell that swallows the rest of the file.

use super::cell::{self, NULL, Separator};
use super::source::{Text, is_line_end};
use super::table::Layout;
use crate::datum::{Datum, Name};
use crate::error::{Result, bad, counted};

pub(super) struct Cell {
    pub(super) text: String,
    pub(super) is_quoted: bool,
}

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) cells: Vec<Cell>,
}

impl Row {
    /// Reads the next row that is not blank.
    pub(super) fn read(text: &mut Text, separator: Separator) -> Result<Option<Row>> {
        while text.peek()?.is_some() {
            text.mark();
            let mut row = Row { line: text.line(), cells: vec![read_cell(text, separator)?] };
            while eat_separator(text, separator)? {
                row.cells.push(read_cell(text, separator)?);
            }
            text.end_line()?;
            text.unmark();
            let is_fence =
                matches!(&row.cells[..], [only] if !only.is_quoted && only.text.starts_with("```"));
            if !is_fence && row.cells.iter().any(|cell| cell.is_quoted || !cell.text.is_empty()) {
                return Ok(Some(row));
            }
            text.begin_record();
        }
        Ok(None)
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.text.trim())
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn used_len(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1)
    }
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// Says whether another cell follows.
fn eat_separator(text: &mut Text, separator: Separator) -> Result<bool> {
    match separator {
        Separator::Byte(byte) => text.eat(byte),
        _ => {
            text.take_until(|byte| !is_blank(byte))?;
            Ok(text.peek()?.is_some_and(|byte| !is_line_end(byte)))
        }
    }
}

fn read_cell(text: &mut Text, separator: Separator) -> Result<Cell> {
    let ends = |byte| separator.is(byte) || is_line_end(byte);
    text.take_until(|byte| separator == Separator::Byte(byte) || !is_blank(byte))?;
    let line = text.line();
    if !text.eat(b'"')? {
        return Ok(Cell { text: text.take_until(ends)?.trim().into(), is_quoted: false });
    }
    let mut content = String::new();
    loop {
        content += &text.take_until(|byte| byte == b'"')?;
        if !text.eat(b'"')? {
            return Err(bad!("a quote opens here and is never closed").on_line(line));
        }
        if !text.eat(b'"')? {
            break;
        }
        content.push('"');
    }
    match text.take_until(ends)?.trim() {
        "" => Ok(Cell { text: content, is_quoted: true }),
        stray => {
            let error = bad!("{} follows a closing quote", Datum::text(stray)).on_line(line);
            Err(error.advise("double each quote inside a cell, or pass --delimiter"))
        }
    }
}

/// Reads rows as objects keyed by column, or as arrays if the columns have no names.
pub(super) struct Csv {
    pub(super) text: Text,
    /// From the names, or else from the first row.
    width: Option<usize>,
    is_raw: bool,
}

impl Csv {
    pub(super) fn new(text: Text, layout: &Layout, is_raw: bool) -> Self {
        Csv { text, width: layout.width, is_raw }
    }

    pub(super) fn record(&mut self, layout: &Layout) -> Result<Option<(u64, Datum)>> {
        let Layout { separator, ref names, quotes_all, .. } = *layout;
        let row = loop {
            match Row::read(&mut self.text, separator)? {
                Some(row) if quotes_all && row.used_len() == 0 => {}
                Some(row) => break row,
                None => return Ok(None),
            }
        };
        let width = *self.width.get_or_insert(row.cells.len());
        if row.cells.len() < width || row.used_len() > width {
            let cells = counted(row.cells.len(), "cell");
            let error = bad!("the row has {cells}, but the table has {}", counted(width, "column"));
            let advice = "put quotes around a cell that holds the separator, \
                          or check --delimiter and --skip-lines";
            return Err(error.on_line(row.line).advise(advice));
        }
        let values = row.cells.into_iter().take(width).map(|cell| self.datum(cell, layout));
        let value = match names {
            Some(names) => Datum::Map(names.iter().map(Name::clone).zip(values).collect()),
            None => Datum::List(values.collect()),
        };
        Ok(Some((row.line, value)))
    }

    fn datum(&self, Cell { mut text, is_quoted }: Cell, layout: &Layout) -> Datum {
        // Quotes mark text only where the writer could have left them out.
        let forces_quotes = |byte| layout.separator.is(byte) || byte == b'"';
        let is_text = is_quoted && !layout.quotes_all && !text.bytes().any(forces_quotes);
        if !self.is_raw {
            cell::unguard(&mut text);
        }
        match text.as_str() {
            _ if is_text => Datum::Text(text),
            "" | NULL => Datum::Null,
            _ => Datum::Bare(text),
        }
    }
}
