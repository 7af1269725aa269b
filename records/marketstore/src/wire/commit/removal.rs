//! Plans the writes that take a range of time out of one file.

use std::ops::Range;

use super::{Appendix, Commit, Step};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::block::{Blocks, Pointer, Pointers, check_last_block};
use crate::wire::calendar::{Span, covers};
use crate::wire::file::OpenFile;
use crate::wire::scan::{expand, indexes_in, tick_span};
use crate::wire::slots::Slots;

static ZEROS: [u8; 1 << 20] = [0; 1 << 20];

impl Commit<'static> {
    /// Plans to remove the rows in `span`, and counts those of them that can be read.
    pub(crate) fn to_remove(file: OpenFile, span: Span) -> Result<(Self, u64)> {
        file.check_len()?;
        let slots = Slots::new(&file, indexes_in(&file, span))?.strict();
        let mut removal = Removal { file: &file, span, emptied: Vec::new(), rows: 0 };
        let mut steps = match file.header.is_variable() {
            true => removal.plan_ticks(Pointers::new(slots))?,
            false => removal.plan_bars(slots)?,
        };
        // A write ends where a slot does, so that stopping between two tears none.
        let most = (ZEROS.len() / file.calendar.slot_len) as i64;
        for indexes in &removal.emptied {
            steps.extend(indexes.clone().step_by(most as usize).map(|index| Step::Write {
                offset: file.calendar.offset_of(index),
                bytes:
                    ZEROS[..most.min(indexes.end - index) as usize * file.calendar.slot_len].into(),
            }));
        }
        let rows = removal.rows;
        let mut commit = Self { file, draft: None, steps };
        commit.grow_first();
        Ok((commit, rows))
    }
}

struct Removal<'a> {
    file: &'a OpenFile,
    span: Span,
    /// Only slots that hold something are here, so that holes stay holes.
    emptied: Vec<Range<i64>>,
    rows: u64,
}

impl Removal<'_> {
    fn empty(&mut self, indexes: Range<i64>) {
        match self.emptied.last_mut() {
            Some(last) if last.end == indexes.start => last.end = indexes.end,
            _ => self.emptied.push(indexes),
        }
    }

    fn is_wholly_removed(&self, index: i64) -> bool {
        !self.file.header.is_variable() || covers(self.span, &self.file.calendar.interval(index))
    }

    /// Empties the slot that a walk has stumbled on.
    fn empty_damaged(&mut self, error: Error) -> Result<()> {
        let offset = error.offset().filter(|_| error.kind() == ErrorKind::Malformed);
        match offset.map(|offset| self.file.calendar.index_at(offset)) {
            Some(index) if self.is_wholly_removed(index) => self.empty(index..index + 1),
            _ => return Err(in_part(error)),
        }
        Ok(())
    }

    fn plan_bars(&mut self, mut slots: Slots) -> Result<Vec<Step<'static>>> {
        let mut buffer = Vec::new();
        while let Some(run) = slots.next(self.file, &mut buffer).transpose() {
            match run {
                Ok(run) => {
                    let count = run.bytes.len() / self.file.calendar.slot_len;
                    self.empty(run.first_index..run.first_index + count as i64);
                    self.rows += count as u64;
                }
                Err(error) => self.empty_damaged(error)?,
            }
        }
        Ok(Vec::new())
    }

    /// An interval at either end of the span gets a new block of the rows that stay.
    fn plan_ticks(&mut self, mut pointers: Pointers) -> Result<Vec<Step<'static>>> {
        let (file, tick_len) = (self.file, self.file.shape.tick_len());
        let (mut blocks, mut appendix) = (Blocks::default(), Appendix::new(file)?);
        while let Some(pointer) = pointers.next(file).transpose() {
            let pointer = match pointer {
                Ok(pointer) => pointer,
                Err(error) => {
                    self.empty_damaged(error)?;
                    continue;
                }
            };
            let (rows, kept) = match blocks.read(file, pointer) {
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                rows if self.is_wholly_removed(pointer.index) => {
                    (rows.unwrap_or_default(), Vec::new())
                }
                rows => {
                    let rows = rows.map_err(in_part)?;
                    (rows, self.rows_that_stay(pointer, rows).map_err(in_part)?)
                }
            };
            self.rows += ((rows.len() - kept.len()) / tick_len) as u64;
            if kept.is_empty() {
                self.empty(pointer.index..pointer.index + 1);
            } else if kept.len() < rows.len() {
                check_last_block(file)?;
                appendix.add(file, pointer.index, &kept, None)?;
            }
        }
        Ok(appendix.into_steps(true))
    }

    fn rows_that_stay(&self, pointer: Pointer, rows: &[u8]) -> Result<Vec<u8>> {
        let span = tick_span(self.file, self.span);
        let (mut kept, mut in_span) = (Vec::new(), Vec::new());
        for row in rows.chunks(self.file.shape.tick_len()) {
            expand(self.file, pointer, row, span, &mut in_span)?;
            if in_span.is_empty() {
                kept.extend_from_slice(row);
            }
        }
        Ok(kept)
    }
}

/// The rows of a damaged interval cannot be told apart.
fn in_part(error: Error) -> Error {
    match error.interval() {
        Some(Range { start, end }) => {
            error.with_advice(format_args!("only all of {start}..{end} can be removed"))
        }
        None => error,
    }
}
