//! Finds the header of a table, and where its rows begin.

use super::split::{MAX_TITLE_ROWS, SAMPLE_SIZE, Split};
use crate::args::{Encode, Format};
use crate::datum::Name;
use crate::error::{Result, bad, counted, note};
use crate::text::cell::{self, Separator, is_missing, is_value};
use crate::text::csv::Row;
use crate::text::fields::{TIME_NAMES, position, same_name};
use crate::text::{Text, number};

pub(crate) struct Layout {
    pub(crate) separator: Separator,
    pub(crate) names: Option<Vec<Name>>,
    /// The cells of a row, where the names tell. Those beyond the names are left out.
    pub(crate) width: Option<usize>,
    /// Every cell has quotes, so they say nothing about its type.
    pub(crate) quotes_all: bool,
    /// The line of the header, or else of the first row.
    start: u64,
    header_rows: usize,
}

impl Layout {
    /// Leaves `text` at the first row of data. `is_key` knows the names that the format looks for.
    pub(crate) fn detect(
        text: &mut Text,
        args: &Encode,
        is_key: &dyn Fn(&str) -> bool,
    ) -> Result<Self> {
        let declared = declared_separator(text)?;
        let lines_above = text.line() - 1;
        let (sample, is_whole) = text.ahead(SAMPLE_SIZE)?;
        let mut split = match args.delimiter.or(declared) {
            Some(separator) => Split::of(sample, is_whole, separator),
            None => Split::best(sample, is_whole, args, is_key)?,
        };
        split.rows.iter_mut().for_each(|row| row.line += lines_above);
        let finder = Finder { split: &split, args, given: args.shape.column_names(), is_key };
        let (start, header_rows) = finder.place()?;
        finder.note_doubts(start, header_rows);

        let table = &split.rows[start..];
        let start_line = table.first().map_or(text.line(), |row| row.line);
        if start > 0 {
            note(format_args!(
                "the table starts on line {start_line}; what is above it is left out"
            ));
            while text.line() < start_line && text.read_line()?.is_some() {}
        }
        let read = (0..header_rows).filter_map(|_| Row::read(text, split.separator).transpose());
        let header = read.collect::<Result<Vec<_>>>()?;
        let is_quoted = |row: &Row| row.cells[..row.used_len()].iter().all(|cell| cell.is_quoted);
        let names = finder.rename(names(header, table, args.shape.raw))?;
        let spare = finder.spare_columns(table, header_rows);
        Ok(Layout {
            separator: split.separator,
            width: names.as_ref().map(|names| names.len() + spare),
            names,
            quotes_all: !table.is_empty() && table.iter().all(is_quoted),
            start: start_line,
            header_rows,
        })
    }

    pub(super) fn describe(&self) -> [(&'static str, String); 2] {
        let header = match self.header_rows {
            0 => format!("none; the rows start on line {}", self.start),
            1 => format!("line {}", self.start),
            rows => format!("{rows} rows from line {}", self.start),
        };
        [("separator", self.separator.to_string()), ("header", header)]
    }
}

/// Takes the line `sep=;`, with which a file tells Excel its separator.
fn declared_separator(text: &mut Text) -> Result<Option<Separator>> {
    let first = text.ahead(16)?.0.split(['\r', '\n']).next().unwrap_or_default();
    let &[b's', b'e', b'p', b'=', delimiter] = first.trim_matches('"').as_bytes() else {
        return Ok(None);
    };
    text.read_line()?;
    Ok(Some(Separator::Byte(delimiter)))
}

/// The names in the rows of a header. Of several rows, those that tell the columns apart count.
fn names(mut header: Vec<Row>, table: &[Row], is_raw: bool) -> Option<Vec<Name>> {
    let mut last = header.pop()?;
    if let Some(first) = header.first() {
        let differs = |row: &&Row| {
            row.texts().skip(2).any(|name| !name.is_empty() && Some(name) != row.texts().nth(1))
        };
        let mut levels: Vec<&Row> = header.iter().filter(differs).collect();
        if levels.is_empty() {
            levels.push(first);
        }
        for (index, cell) in last.cells.iter_mut().enumerate().skip(1) {
            let parts = levels.iter().filter_map(|row| row.texts().nth(index));
            let parts = parts.filter(|part| !part.is_empty());
            cell.text = parts.collect::<Vec<_>>().join("_");
        }
    }
    let used = table.iter().filter(|row| row.cells.len() == table[0].cells.len());
    last.cells.truncate(used.map(Row::used_len).max().unwrap_or(0).max(last.used_len()));
    if !is_raw {
        last.cells.iter_mut().for_each(|cell| cell::unguard(&mut cell.text));
    }
    Some(last.texts().map(Name::from).collect())
}

struct Finder<'a> {
    split: &'a Split,
    args: &'a Encode,
    /// The names of `--columns`.
    given: Vec<Name>,
    is_key: &'a dyn Fn(&str) -> bool,
}

impl Finder<'_> {
    fn is_known(&self, name: &str) -> bool {
        self.given.is_empty() && (self.is_key)(name)
            || self.given.iter().any(|other| same_name(name, other))
    }

    /// The row where the table starts, and how many rows of header it has.
    fn place(&self) -> Result<(usize, usize)> {
        let (args, split) = (self.args, self.split);
        if args.shape.no_header {
            return Ok((0, 0));
        }
        let is_placed = args.skip_lines.is_some();
        let stacked = self.stacked_header().filter(|&(start, _)| start == 0 || !is_placed);
        let start = match stacked {
            Some((start, _)) => start,
            None if is_placed => 0,
            None => self.known_header().unwrap_or_else(|| self.first_full_row()),
        };
        let has_header = args.header
            || split.rows.get(start).is_none_or(|row| self.is_known_header(row) || !row.is_data());
        let header_rows = stacked.map_or(has_header.into(), |(_, rows)| rows);
        // A title has blanks of its own, so between blanks a wide row is no sign of data.
        let is_as_wide = |row: &Row| match split.separator {
            Separator::Blanks => row.cells.len() == split.width && row.is_data(),
            _ => row.cells.len() >= split.width,
        };
        let may_be_data =
            |row: &&Row| row.starts_with_value() || header_rows == 0 && is_as_wide(row);
        if let Some(row) = split.rows[..start].iter().find(may_be_data) {
            let error =
                bad!("this row is not as full as those below it, and could be a title or data");
            let advice = "pass --skip-lines for a title, or --no-header or --delimiter for data";
            return Err(error.on_line(row.line).advise(advice));
        }
        Ok((start, header_rows))
    }

    /// Tells of a choice that the table gives little evidence for.
    fn note_doubts(&self, start: usize, header_rows: usize) {
        let (args, split) = (self.args, self.split);
        if split.separator == Separator::Blanks && args.delimiter.is_none() {
            note("blanks are taken to separate the columns; if they do not, pass --delimiter ';'");
        }
        let [first, rest @ ..] = &split.rows[start..] else { return };
        if args.header || args.shape.no_header {
            return;
        }
        let line = first.line;
        if header_rows == 0 {
            let is_year = |text: &str| matches!(text.parse(), Ok(1900..2100));
            let could_name = first.texts().all(is_year) || !first.texts().all(is_value);
            if could_name && args.common.format == Format::Resultset && !rest.is_empty() {
                note(format_args!(
                    "line {line} is taken for data; if it is the header, pass --header"
                ));
            }
        } else if !first.texts().any(|name| name == "column1" || self.is_known(name))
            // Samples without times all move if the first is lost.
            && (!rest.iter().any(Row::is_data) || split.width == 1 && args.takes_samples())
        {
            note(format_args!(
                "line {line} is taken for the header; if it is data, pass --no-header"
            ));
        }
    }

    /// Takes the names of `--columns` in order, unless the header has them to pick by.
    fn rename(&self, header: Option<Vec<Name>>) -> Result<Option<Vec<Name>>> {
        let given = &self.given;
        match header {
            header if given.is_empty() => Ok(header),
            Some(mut names) if names.iter().any(|name| self.is_known(name)) => {
                // An empty name in `--columns` stands for the column in its place.
                let places = names.iter_mut().zip(&self.args.shape.columns).zip(given);
                for ((name, column), numbered) in places {
                    if column.name.is_empty() && !self.is_known(name) {
                        *name = numbered.clone();
                    }
                }
                Ok(Some(names))
            }
            Some(names) if names.len() != given.len() => {
                let has = counted(names.len(), "column");
                Err(bad!("the table has {has}, but --columns names {}", given.len()))
            }
            _ => Ok(Some(given.clone())),
        }
    }

    /// How many columns of a table without a header lie beyond those that `--columns` names.
    fn spare_columns(&self, table: &[Row], header_rows: usize) -> usize {
        let (split, named) = (self.split, self.given.len());
        let has_spare = header_rows == 0
            && (1..split.width).contains(&named)
            && table.iter().any(|row| row.cells.len() == split.width && row.used_len() > named)
            // A cell that holds the separator makes some rows longer, not all.
            && table.iter().all(|row| row.cells.len() != named)
            && !(named == 1 && table.iter().all(|row| split.is_one_number(row)));
        if !has_spare {
            return 0;
        }
        let width = split.width;
        note(format_args!("--columns names {named} of {width} columns; the others are left out"));
        width - named
    }

    /// The header that pandas writes for columns in levels: a row for each level, and then one with
    /// only the name of the times.
    fn stacked_header(&self) -> Option<(usize, usize)> {
        let rows = &self.split.rows;
        let below = rows.iter().take(MAX_TITLE_ROWS + 1).position(Row::starts_with_value)?;
        let (last, above) = rows[..below].split_last()?;
        let width = rows[below].used_len();
        let is_level = |row: &&Row| {
            row.used_len() >= width.max(2)
                && row.texts().take(row.used_len()).skip(1).all(|name| !name.is_empty())
        };
        let levels = above.iter().rev().take_while(is_level).count();
        let is_stacked = levels > 0
            && last.cells.len() > 1
            && last.used_len() == 1
            && position(&TIME_NAMES, &last.cells[0].text).is_some();
        is_stacked.then(|| (above.len() - levels, levels + 1))
    }

    /// The row above the data that has the most known names.
    fn known_header(&self) -> Option<usize> {
        let Split { rows, width, separator, .. } = self.split;
        let unnamed =
            self.args.shape.columns.iter().filter(|column| column.name.is_empty()).count();
        let mut best = None;
        for (index, row) in rows.iter().take(MAX_TITLE_ROWS + 1).enumerate() {
            let known = row.texts().filter(|name| self.is_known(name)).count();
            let is_wide = row.cells.len() + 1 >= *width
                && 2 * (row.filled() + unnamed) >= row.cells.len()
                && (*separator != Separator::Blanks || row.cells.len() == *width);
            let is_below_names = rows[..index]
                .last()
                .is_some_and(|above| above.filled() >= *width && above.line + 1 == row.line);
            if is_wide
                && !(is_below_names && row.starts_with_value())
                && self.is_known_header(row)
                && best.is_none_or(|(_, most)| known > most)
            {
                best = Some((index, known));
            }
            if row.starts_with_value() || best.is_some() && row.is_data() {
                break;
            }
        }
        best.map(|(index, _)| index)
    }

    fn is_known_header(&self, row: &Row) -> bool {
        // FlexBin's names are numbers, and a row of data may have some of those.
        let all_known = || row.texts().all(|text| text.is_empty() || self.is_known(text));
        row.texts().any(|name| self.is_known(name)) && (!row.is_data() || all_known())
    }

    /// The first row that is not a title. A spreadsheet pads a title with empty cells.
    fn first_full_row(&self) -> usize {
        let Split { rows, width, separator, .. } = self.split;
        if *width == 1 {
            // In one column, only a blank line or a `#` sets a title apart from the column's name.
            let header =
                rows.iter().position(Row::starts_with_value).unwrap_or(0).saturating_sub(1);
            let is_apart = |title: &Row| {
                !title.cells[0].is_quoted
                    && (title.line + 1 < rows[header].line || title.cells[0].text.starts_with("# "))
            };
            let has_title = header <= MAX_TITLE_ROWS && rows[..header].last().is_some_and(is_apart);
            return if has_title { header } else { 0 };
        }
        if let Some(first) = self.split.first_values().filter(|_| *separator == Separator::Blanks) {
            let is_header = |row: &Row| row.cells.len() == *width && row.cells[0].text != "#";
            return first - usize::from(rows[..first].last().is_some_and(is_header));
        }
        let full = rows.iter().filter(|row| row.cells.len() == *width);
        let used = full.map(Row::used_len).max().unwrap_or(0);
        let is_full = |row: &Row| {
            let unnamed_index = usize::from(used > 2 && row.cells[0].text.is_empty());
            row.cells.len() >= used
                && (row.starts_with_value()
                    || row.filled() + unnamed_index >= used
                    || row.filled() > 2 && (row.is_data() || 3 * row.filled() >= 2 * used))
        };
        rows.iter().take(MAX_TITLE_ROWS + 1).position(is_full).unwrap_or(0)
    }
}

impl Row {
    fn filled(&self) -> usize {
        self.texts().filter(|text| !text.is_empty()).count()
    }

    pub(super) fn starts_with_value(&self) -> bool {
        self.texts().next().is_some_and(is_value)
    }

    /// Whether the row cannot be names. `NA` may be one, but not if there is no other.
    fn is_data(&self) -> bool {
        let is_no_name = |text| is_missing(text) || number::is_not_finite(text);
        self.texts().any(is_value) || self.filled() > 0 && self.texts().all(is_no_name)
    }
}
