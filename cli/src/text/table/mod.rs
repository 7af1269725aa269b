//! Every decision about a table, made once from its first records.
//!
//! A guess that changes a value needs evidence. Without it, text stays text or the command asks.

mod columns;
mod conventions;
mod layout;
mod sniff;
mod split;

use std::fmt::{self, Display};

pub(crate) use self::columns::{Column, Kind};
pub(super) use self::conventions::{Conventions, Evidence};
pub(super) use self::layout::Layout;
pub(super) use self::sniff::is_table;
use super::fields::position;
use crate::args::Encode;
use crate::datum::{Datum, Name};
use crate::error::printable;

pub(crate) struct Table {
    /// `None` for JSON.
    pub(super) layout: Option<Layout>,
    pub(super) conventions: Conventions,
    /// For JSON objects, the keys of the first records in the order that they appear.
    pub(crate) columns: Vec<Column>,
}

impl Table {
    pub(super) fn new(layout: Option<Layout>, args: &Encode) -> Self {
        let conventions = Conventions::new(layout.as_ref().map(|layout| layout.separator), args);
        Table { layout, conventions, columns: Vec::new() }
    }

    /// Settles the conventions and the columns by the first records.
    pub(super) fn survey<'a>(&mut self, sample: impl Iterator<Item = &'a Datum>) {
        let cells = columns::gather(sample, self.layout.as_ref());
        self.conventions.learn(&cells);
        let is_csv = self.layout.is_some();
        let column = |cells| Column::of(cells, &self.conventions, is_csv);
        self.columns = cells.iter().map(column).collect();
        self.conventions.learn_groups(&cells, &self.columns);
    }

    /// The names in the header of a CSV.
    pub(crate) fn header(&self) -> Option<&[Name]> {
        self.layout.as_ref()?.names.as_deref()
    }

    pub(crate) fn names(&self) -> Vec<Name> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    pub(crate) fn column(&self, name: &str) -> Option<&Column> {
        position(&self.names(), name).map(|index| &self.columns[index])
    }

    /// Makes text of the cells of a CSV that only a column of numbers would make numbers.
    pub(super) fn settle(&self, record: &mut Datum) {
        if self.layout.is_some() {
            record.children_mut().zip(&self.columns).for_each(|(cell, column)| column.settle(cell));
        }
    }
}

/// What `--explain` prints.
impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![("format", if self.layout.is_some() { "CSV" } else { "JSON" }.into())];
        lines.extend(self.layout.iter().flat_map(Layout::describe));
        lines.extend(self.conventions.describe());
        lines.iter().try_for_each(|(label, text)| writeln!(f, "{label:14}{text}"))?;
        for (number, column) in (1..).zip(&self.columns) {
            let line = format!("column {number:<7}{:9}{}", column.kind.name(), column.name);
            writeln!(f, "{}", printable(line.trim_end()))?;
        }
        Ok(())
    }
}
