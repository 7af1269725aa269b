//! The rows that `--skip-bad-rows` passes over.

use crate::error::{Error, Result, counted, note};

pub(super) struct BadRows {
    is_allowed: bool,
    count: u64,
    /// With its line, as a row that is read ahead fails before those above it are used.
    first: Option<(u64, Error)>,
}

impl BadRows {
    pub(super) fn new(is_allowed: bool) -> Self {
        BadRows { is_allowed, count: 0, first: None }
    }

    /// Counts the row, or returns its error if that is to end the command.
    pub(super) fn add(&mut self, line: u64, error: Error) -> Result<()> {
        if !(self.is_allowed && error.is_in_data()) {
            return Err(error);
        }
        self.count += 1;
        if self.first.as_ref().is_none_or(|first| line < first.0) {
            self.first = Some((line, error));
        }
        Ok(())
    }

    /// Input with no good row is not what the command took it for.
    pub(super) fn finish(&mut self, has_good_rows: bool) -> Result<()> {
        let Some((_, first)) = self.first.take() else { return Ok(()) };
        if !has_good_rows {
            return Err(first.advise("no row of the input is good"));
        }
        note(format_args!("passed over {}, the first on {first}", counted(self.count, "bad row")));
        Ok(())
    }
}
