//! Messages as rows of CSV.

use std::collections::HashSet;

use super::id;
use crate::datum::{Datum, Name};
use crate::error::{Result, bad};
use crate::printer::Printer;
use crate::text::{SAMPLE_RECORDS, SAMPLE_SIZE};

/// The column of a message that has names inside, but is itself no struct or map.
const LONE_VALUE: &str = "value";

/// The first messages wait until their keys have given the header.
pub(super) struct Table {
    columns: Vec<Name>,
    waiting: Option<Vec<Datum>>,
    waiting_size: usize,
}

impl Table {
    pub(super) fn new(columns: Vec<Name>) -> Self {
        Table { columns, waiting: Some(Vec::new()), waiting_size: 0 }
    }

    pub(super) fn push(&mut self, message: Datum, printer: &mut Printer) -> Result<()> {
        let message = match message {
            Datum::Map(_) => message,
            value => Datum::map([(LONE_VALUE, value)]),
        };
        let Some(waiting) = &mut self.waiting else { return self.print(&message, printer) };
        if waiting.is_empty() && is_by_id(&message) {
            let checked = self.columns.iter().try_for_each(|name| id(name).map(drop));
            if let Err(error) = checked {
                self.waiting = None;
                return Err(error.in_flag("--columns"));
            }
        }
        self.waiting_size += message.to_json().len();
        waiting.push(message);
        let is_enough = waiting.len() >= SAMPLE_RECORDS || self.waiting_size >= SAMPLE_SIZE;
        if is_enough || !self.columns.is_empty() { self.release(printer) } else { Ok(()) }
    }

    pub(super) fn release(&mut self, printer: &mut Printer) -> Result<()> {
        let Some(waiting) = self.waiting.take() else { return Ok(()) };
        if self.columns.is_empty() {
            self.columns = header(&waiting);
        }
        if !self.columns.is_empty() {
            printer.header(&self.columns)?;
        }
        waiting.iter().try_for_each(|message| self.print(message, printer))
    }

    fn print(&self, message: &Datum, printer: &mut Printer) -> Result<()> {
        let mut cells = vec![Datum::Null; self.columns.len()];
        for (key, value) in message.as_map()? {
            let index = self.columns.iter().position(|column| column == key);
            let what = if id(key).is_ok() { "id" } else { "name" };
            let missing = || bad!("field {key} has no column; list every {what} with --columns");
            cells[index.ok_or_else(missing)?] = value.clone();
        }
        printer.row(&cells)
    }
}

fn is_by_id(message: &Datum) -> bool {
    let entries = message.as_map().unwrap_or_default();
    !entries.is_empty() && entries.iter().all(|entry| id(&entry.0).is_ok())
}

/// Ids ascend, and names are in the order that they appear.
fn header(messages: &[Datum]) -> Vec<Name> {
    let keys = messages.iter().flat_map(|message| message.as_map().unwrap_or_default());
    let mut seen = HashSet::new();
    let mut keys: Vec<Name> = keys.map(|entry| entry.0.clone()).collect();
    keys.retain(|key| seen.insert(key.clone()));
    if keys.is_empty() && !messages.is_empty() {
        // Messages without fields still need a column to be rows in.
        return vec!["0".into()];
    }
    if keys.iter().all(|key| id(key).is_ok()) {
        keys.sort_by_key(|key| id(key).ok());
    }
    keys
}
