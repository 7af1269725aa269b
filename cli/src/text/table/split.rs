//! Finds the separator, by splitting the first lines with each.

use std::collections::BTreeMap;

use crate::args::Encode;
use crate::error::{Result, bad};
use crate::text::cell::{DELIMITERS, Separator, is_value};
use crate::text::csv::Row;
use crate::text::{Text, number, time};

pub(super) const SAMPLE_SIZE: usize = 128 << 10;
const SAMPLE_ROWS: usize = 200;
/// How far down a header is looked for.
pub(super) const MAX_TITLE_ROWS: usize = 30;

/// The sample as one separator splits it.
pub(super) struct Split {
    pub(super) separator: Separator,
    pub(super) rows: Vec<Row>,
    /// The commonest number of cells above one, and how many rows have it.
    pub(super) width: usize,
    pub(super) count: usize,
}

impl Split {
    pub(super) fn of(sample: &str, is_whole: bool, separator: Separator) -> Self {
        let mut text = Text::of(sample);
        // A fault is reported when the reader gets there.
        let rows = std::iter::from_fn(|| Row::read(&mut text, separator).ok().flatten());
        let mut rows: Vec<Row> = rows.take(SAMPLE_ROWS).collect();
        if !is_whole && rows.len() > 1 {
            rows.pop();
        }
        let mut counts = BTreeMap::new();
        for row in rows.iter().filter(|row| row.cells.len() > 1) {
            *counts.entry(row.cells.len()).or_insert(0) += 1;
        }
        let (width, count) = counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or((1, 0));
        Split { separator, rows, width, count }
    }

    pub(super) fn best(
        sample: &str,
        is_whole: bool,
        args: &Encode,
        is_key: &dyn Fn(&str) -> bool,
    ) -> Result<Self> {
        let split = |separator| Split::of(sample, is_whole, separator);
        let tables = DELIMITERS.into_iter().rev().map(Separator::Byte).map(split);
        let marked = tables
            .filter(Split::is_table)
            .max_by_key(|split| (!split.has_stray_quotes(), split.count));
        // Blanks are inside so many cells that they count only if no row of values has a mark.
        let (blanks, whole) = (split(Separator::Blanks), split(Separator::None));
        let is_only_in_title = |first: usize| {
            let mut rows = marked.iter().flat_map(|split| &split.rows);
            rows.all(|row| row.cells.len() == 1 || row.line < blanks.rows[first].line)
        };
        match blanks.first_values().filter(|&first| is_only_in_title(first)) {
            Some(first) if blanks.has_columns(first, &whole, args, is_key)? => Ok(blanks),
            _ => Ok(marked.unwrap_or(whole)),
        }
    }

    /// The wrong separator cuts through quoted cells.
    pub(super) fn has_stray_quotes(&self) -> bool {
        let mut cells = self.rows.iter().flat_map(|row| &row.cells);
        cells.any(|cell| !cell.is_quoted && cell.text.contains('"'))
    }

    /// Whether the separator may have cut a number at its decimal comma or its groups.
    pub(super) fn is_one_number(&self, row: &Row) -> bool {
        self.separator == Separator::Byte(b',')
            && number::is_number(&row.texts().collect::<Vec<_>>().join(","))
    }

    fn is_table(&self) -> bool {
        let Some(first) = self.rows.iter().position(|row| row.cells.len() > 1) else {
            return false;
        };
        let wide = self.rows[first..].iter().filter(|row| row.cells.len() > 1).count();
        let is_column_of_numbers = self.rows.iter().any(|row| row.cells.len() == 1)
            && self.rows[first..].iter().all(|row| self.is_one_number(row));
        first <= MAX_TITLE_ROWS
            && (first == 0 || wide > 1)
            && 2 * wide >= self.rows.len() - first
            && !is_column_of_numbers
    }

    /// Where the rows begin that are numbers and times, if most from there on are.
    pub(super) fn first_values(&self) -> Option<usize> {
        let is_values = |row: &Row| {
            let values = row.texts().filter(|text| is_value(text) || time::is_clock(text)).count();
            // Names may stand beside a date, but `3 x 4` is one cell.
            let needed =
                if row.texts().any(time::is_date) { self.width.div_ceil(2) } else { self.width };
            row.cells.len() == self.width && values >= needed.max(2)
        };
        let first = self.rows.iter().take(MAX_TITLE_ROWS + 1).position(is_values)?;
        let rows = &self.rows[first..];
        (3 * rows.iter().filter(|row| is_values(row)).count() >= 2 * rows.len()).then_some(first)
    }

    /// Whether the blanks from row `first` on part columns, or are inside the cells of `whole`.
    fn has_columns(
        &self,
        first: usize,
        whole: &Split,
        args: &Encode,
        is_key: &dyn Fn(&str) -> bool,
    ) -> Result<bool> {
        let line = self.rows[first].line;
        let lines = || whole.rows.iter().filter(|row| row.line >= line).flat_map(Row::texts);
        if lines().any(|text| time::is_date(text) || time::is_clock(text)) {
            return Ok(false);
        }
        let above = self.rows[..first].last().filter(|above| above.line + 1 == line);
        let is_known = |name: &str| is_key(name) || args.value_column.as_deref() == Some(name);
        let has_keys = above.is_some_and(|row| row.texts().any(is_known));
        let names = match above {
            _ if !args.shape.columns.is_empty() => Some(args.shape.columns.len()),
            // Samples often have a title of one word, where other tables have a column's name.
            Some(row) if has_keys || row.cells.len() < self.width && !args.takes_samples() => {
                Some(row.cells.len())
            }
            _ => None,
        };
        let is_plain = |text: &str| text.split(' ').all(number::is_plain);
        match names {
            Some(1) => Ok(false),
            Some(names) if names == self.width => Ok(true),
            Some(names) if names < self.width && args.shape.columns.is_empty() => Ok(false),
            _ if !lines().all(number::is_number) => Ok(true),
            // Numbers of several lengths, or with a decimal comma, are grouped.
            _ if self
                .rows
                .iter()
                .any(|row| row.cells.len() != self.width && row.starts_with_value())
                || !lines().all(is_plain)
                || args.decimal_mark.is_some() =>
            {
                Ok(false)
            }
            _ => {
                let text = lines().next().unwrap_or_default();
                let error = bad!("{text:?} could be one number or {} columns", self.width);
                let advice = "pass --delimiter blanks for columns, or --delimiter ';' for one";
                Err(error.advise(advice))
            }
        }
    }
}
