//! Finds the separator and the header of a table, from its first lines.

use std::collections::BTreeMap;

use super::cell::{self, DELIMITERS, NULL};
use super::csv::Row;
use super::fields::same_name;
use super::source::Text;
use super::{number, time};
use crate::args::Encode;
use crate::datum::{NOT_FINITE, Name};
use crate::error::{Result, bad, counted, note};

const SAMPLE_SIZE: usize = 128 << 10;
const SAMPLE_ROWS: usize = 200;
/// How far down a header is looked for.
const MAX_TITLE_ROWS: usize = 30;

pub(super) struct Layout {
    pub(super) delimiter: u8,
    pub(super) names: Option<Vec<Name>>,
    /// Every cell has quotes, so they say nothing about its type.
    pub(super) quotes_all: bool,
}

impl Layout {
    /// Leaves `text` at the first row of data. `is_key` knows the names that the format looks for.
    pub(super) fn detect(
        text: &mut Text,
        args: &Encode,
        is_key: &dyn Fn(&str) -> bool,
    ) -> Result<Self> {
        let declared = declared_delimiter(text)?;
        let (sample, is_whole) = text.ahead(SAMPLE_SIZE)?;
        let split = |delimiter| Split::of(sample, is_whole, delimiter);
        let split = args.delimiter.or(declared).map_or_else(|| best_split(split), split);

        let given = args.shape.column_names();
        let is_known = |name: &str| {
            given.is_empty() && is_key(name) || given.iter().any(|other| same_name(name, other))
        };
        let unnamed = args.shape.columns.iter().filter(|column| column.name.is_empty()).count();
        let start = match args.skip_lines.is_some() || args.shape.no_header {
            true => 0,
            false => {
                split.known_header(&is_known, unnamed).unwrap_or_else(|| split.first_full_row())
            }
        };
        let (title, table) = split.rows.split_at(start);
        let first_line = text.line();
        let is_header = |row: &Row| is_known_header(row, &is_known) || !row.texts().any(is_value);
        let has_header = !args.shape.no_header && table.first().is_none_or(is_header);
        let may_be_data =
            |row: &&Row| starts_with_value(row) || !has_header && row.cells.len() >= split.width;
        if let Some(row) = title.iter().find(may_be_data) {
            let error =
                bad!("this row is not as full as those below it, and could be a title or data");
            let advice = "pass --skip-lines for a title, or --no-header or --delimiter for data";
            return Err(error.on_line(first_line + row.line - 1).advise(advice));
        }
        if let Some(first) = table.first().filter(|_| start > 0) {
            let line = first_line + first.line - 1;
            note(format_args!("the table starts on line {line}; what is above it is left out"));
            while text.line() < line && text.read_line()?.is_some() {}
        }

        let quotes_all = !table.is_empty()
            && table
                .iter()
                .all(|row| row.cells[..row.used_len()].iter().all(|cell| cell.is_quoted));
        let mut layout = Layout { delimiter: split.delimiter, names: None, quotes_all };
        if has_header {
            let is_generated = |name: &str| name == "column1" || is_known(name);
            if let [first, rest @ ..] = table
                && !first.texts().any(is_generated)
                && !rest.iter().flat_map(Row::texts).any(is_value)
            {
                note(format_args!(
                    "line {} is taken for the header; if it is data, pass --no-header",
                    first_line + first.line - 1
                ));
            }
            let header = Row::read(text, split.delimiter)?;
            let used = table.iter().filter(|row| row.cells.len() == table[0].cells.len());
            let used = used.map(Row::used_len).max().unwrap_or(0);
            layout.names = header.map(|header| names(header, used, args.shape.raw));
        }

        // An empty name in `--columns` stands for the column in its place.
        let places = layout.names.iter_mut().flatten().zip(&args.shape.columns).zip(&given);
        let has_known = table.first().is_some_and(|header| header.texts().any(is_known));
        for ((name, column), numbered) in places {
            if has_known && column.name.is_empty() && !is_known(name) {
                *name = numbered.clone();
            }
        }
        layout.rename(given)?;
        Ok(layout)
    }

    /// Takes the names of `--columns` in order, unless the header has them to pick by.
    fn rename(&mut self, given: Vec<Name>) -> Result<()> {
        let mut names = self.names.iter().flatten();
        if given.is_empty() || names.any(|name| given.iter().any(|other| same_name(name, other))) {
            return Ok(());
        }
        if let Some(header) = self.names.as_ref().filter(|header| header.len() != given.len()) {
            let (has, names) = (counted(header.len(), "column"), given.len());
            return Err(bad!("the table has {has}, but --columns names {names}"));
        }
        self.names = Some(given);
        Ok(())
    }
}

fn names(mut header: Row, used: usize, is_raw: bool) -> Vec<Name> {
    header.cells.truncate(used.max(header.used_len()));
    if !is_raw {
        header.cells.iter_mut().for_each(|cell| cell::unguard(&mut cell.text));
    }
    header.texts().map(Name::from).collect()
}

/// Takes the line `sep=;`, with which a file tells Excel its separator.
fn declared_delimiter(text: &mut Text) -> Result<Option<u8>> {
    let first = text.ahead(16)?.0.split(['\r', '\n']).next().unwrap_or_default();
    let &[b's', b'e', b'p', b'=', delimiter] = first.trim_matches('"').as_bytes() else {
        return Ok(None);
    };
    text.read_line()?;
    Ok(Some(delimiter))
}

/// The sample as one separator splits it.
struct Split {
    delimiter: u8,
    rows: Vec<Row>,
    /// The commonest number of cells above one, and how many rows have it.
    width: usize,
    count: usize,
}

fn best_split(split: impl Fn(u8) -> Split) -> Split {
    let tables = DELIMITERS.into_iter().rev().map(&split).filter(Split::is_table);
    // One column is split by a separator that it does not have, so that decimal commas survive.
    tables
        .max_by_key(|split| (!split.has_stray_quotes(), split.count))
        .unwrap_or_else(|| split(0x1f))
}

impl Split {
    fn of(sample: &str, is_whole: bool, delimiter: u8) -> Self {
        let mut text = Text::of(sample);
        // A fault is reported when the reader gets there.
        let rows = std::iter::from_fn(|| Row::read(&mut text, delimiter).ok().flatten());
        let mut rows: Vec<Row> = rows.take(SAMPLE_ROWS).collect();
        if !is_whole && rows.len() > 1 {
            rows.pop();
        }
        let mut counts = BTreeMap::new();
        for row in rows.iter().filter(|row| row.cells.len() > 1) {
            *counts.entry(row.cells.len()).or_insert(0) += 1;
        }
        let (width, count) = counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or((1, 0));
        Split { delimiter, rows, width, count }
    }

    /// The wrong separator cuts through quoted cells.
    fn has_stray_quotes(&self) -> bool {
        let mut cells = self.rows.iter().flat_map(|row| &row.cells);
        cells.any(|cell| !cell.is_quoted && cell.text.contains('"'))
    }

    fn is_table(&self) -> bool {
        let Some(first) = self.rows.iter().position(|row| row.cells.len() > 1) else {
            return false;
        };
        let wide = self.rows[first..].iter().filter(|row| row.cells.len() > 1).count();
        let is_one_number =
            |row: &Row| number::is_number(&row.texts().collect::<Vec<_>>().join(","));
        let is_column_of_numbers = self.delimiter == b','
            && self.rows.iter().any(|row| row.cells.len() == 1)
            && self.rows[first..].iter().all(is_one_number);
        first <= MAX_TITLE_ROWS
            && (first == 0 || wide > 1)
            && 2 * wide >= self.rows.len() - first
            && !is_column_of_numbers
    }

    /// The row above the data that has the most known names.
    fn known_header(&self, is_known: &dyn Fn(&str) -> bool, unnamed: usize) -> Option<usize> {
        let rows = self.rows.iter().take(MAX_TITLE_ROWS + 1).enumerate();
        let mut best = None;
        for (index, row) in rows {
            let known = row.texts().filter(|name| is_known(name)).count();
            let is_wide =
                row.cells.len() + 1 >= self.width && 2 * (filled(row) + unnamed) >= row.cells.len();
            let is_below_names = self.rows[..index]
                .last()
                .is_some_and(|above| filled(above) >= self.width && above.line + 1 == row.line);
            if is_wide
                && !(is_below_names && starts_with_value(row))
                && is_known_header(row, is_known)
                && best.is_none_or(|(_, most)| known > most)
            {
                best = Some((index, known));
            }
            if starts_with_value(row) || best.is_some() && row.texts().any(is_value) {
                break;
            }
        }
        best.map(|(index, _)| index)
    }

    /// The first row that is not a title. A spreadsheet pads a title with empty cells.
    fn first_full_row(&self) -> usize {
        if self.width == 1 {
            // In one column, only a blank line sets a title apart from the name above the numbers.
            let header =
                self.rows.iter().position(starts_with_value).unwrap_or(0).saturating_sub(1);
            let is_apart =
                |title: &Row| !title.cells[0].is_quoted && title.line + 1 < self.rows[header].line;
            return if header <= MAX_TITLE_ROWS && self.rows[..header].last().is_some_and(is_apart) {
                header
            } else {
                0
            };
        }
        let rows = self.rows.iter().filter(|row| row.cells.len() == self.width);
        let used = rows.map(Row::used_len).max().unwrap_or(0);
        let is_full = |row: &Row| {
            let unnamed_index = usize::from(used > 2 && row.cells[0].text.is_empty());
            row.cells.len() >= used
                && (starts_with_value(row)
                    || filled(row) + unnamed_index >= used
                    || filled(row) > 2
                        && (row.texts().any(is_value) || 3 * filled(row) >= 2 * used))
        };
        self.rows.iter().take(MAX_TITLE_ROWS + 1).position(is_full).unwrap_or(0)
    }
}

fn filled(row: &Row) -> usize {
    row.texts().filter(|text| !text.is_empty()).count()
}

fn is_known_header(row: &Row, is_known: &dyn Fn(&str) -> bool) -> bool {
    // FlexBin's names are numbers, and a row of data may have some of those.
    let all_known = || row.texts().all(|text| text.is_empty() || is_known(text));
    row.texts().any(is_known) && (!row.texts().any(is_value) || all_known())
}

fn starts_with_value(row: &Row) -> bool {
    row.texts().next().is_some_and(is_value)
}

/// Whether a cell is clearly data, and not a column's name.
pub(super) fn is_value(text: &str) -> bool {
    text == NULL || NOT_FINITE.contains(&text) || number::is_number(text) || time::is_date(text)
}
