//! Plans the writes that put a batch into one file, and carries them out.
//!
//! Planning only reads, and finds every reason to refuse. The steps are ordered so that
//! stopping after any of them leaves each interval with either its old rows or all of its new.

mod removal;

use std::borrow::Cow;
use std::path::Path;

use super::batch::Stretch;
use super::block::{
    Blocks, Pointer, Pointers, check_compression, check_last_block, ticks_in, too_large,
};
use super::disk::{Disk, Draft};
use super::file::OpenFile;
use super::header::{Header, KEY_LEN};
use super::slots::Slots;
use crate::Options;
use crate::error::{Result, error};

#[derive(Debug)]
enum Step<'a> {
    Write {
        offset: u64,
        bytes: Cow<'a, [u8]>,
    },
    /// What came before must be on the disk before anything after it can be.
    Barrier,
    Grow {
        len: u64,
    },
}

/// A planned change to one file, which stays locked until this is applied or dropped.
#[derive(Debug)]
pub(crate) struct Commit<'a> {
    file: OpenFile,
    draft: Option<Draft>,
    steps: Vec<Step<'a>>,
}

impl<'a> Commit<'a> {
    /// Prepares to change `file`, which must hold the same rows as `header` describes.
    pub(crate) fn to_existing(file: OpenFile, header: &Header) -> Result<Self> {
        let (found, wanted) = (file.header.schema(), header.schema());
        if file.header.is_legacy() != header.is_legacy()
            || found.record_type() != wanted.record_type()
            || found.columns() != wanted.columns()
        {
            let error = error!(
                TypeMismatch,
                "the file is version {} {found}, but the bucket is version {} {wanted}",
                file.header.version(),
                header.version()
            );
            return Err(error.in_file(&file.disk.path));
        }
        file.check_len()?;
        if file.header.is_variable() {
            check_compression(&file)?;
            check_last_block(&file)?;
        }
        Ok(Self { file, draft: None, steps: Vec::new() })
    }

    /// Prepares a sparse file for the whole year, under a hidden name in the directory of `path`.
    pub(crate) fn to_new(path: &Path, header: Header, options: &Options) -> Result<Self> {
        let (draft, disk) = Draft::new(path)?;
        let file = OpenFile::new(disk, header, options, true)?;
        file.disk.write_at(0, &file.header.to_bytes())?;
        file.disk.set_len(file.calendar.slots_end())?;
        Ok(Self { file, draft: Some(draft), steps: Vec::new() })
    }

    /// Plans to write `stretches` of `records`.
    pub(crate) fn plan(mut self, records: &'a [u8], stretches: &[Stretch]) -> Result<Self> {
        if self.file.header.is_variable() {
            self.plan_ticks(records, stretches)?;
        } else {
            self.steps.extend(stretches.iter().map(|stretch| Step::Write {
                offset: self.file.calendar.offset_of(stretch.index),
                bytes: records[stretch.bytes.clone()].into(),
            }));
            self.grow_first();
        }
        Ok(self)
    }

    /// A short file of bars is known by its length or its last bar. So before a step changes
    /// either, it gets the plain length.
    fn grow_first(&mut self) {
        let calendar = &self.file.calendar;
        let reaches_the_end = |step: &Step<'_>| matches!(step, Step::Write { offset, bytes } if offset + bytes.len() as u64 >= calendar.slots_end());
        if calendar.slots < calendar.plain_slots
            && !self.file.header.is_variable()
            && self.steps.iter().any(reaches_the_end)
        {
            let len = calendar.offset_of(calendar.plain_slots + 1);
            self.steps.splice(..0, [Step::Grow { len }, Step::Barrier]);
        }
    }

    fn plan_ticks(&mut self, records: &[u8], stretches: &[Stretch]) -> Result<()> {
        let file = &self.file;
        let (mut blocks, mut appendix) = (Blocks::default(), Appendix::new(file)?);
        let mut block = Vec::new();
        for interval in stretches.chunk_by(|a, b| a.index == b.index) {
            let index = interval[0].index;
            if !file.calendar.indexes.contains(&index) {
                let error = error!(OutOfRange, "the file was replaced by one without slot {index}");
                return Err(error.in_file(&file.disk.path));
            }
            let old = match self.draft {
                Some(_) => None,
                None => Pointers::new(Slots::new(file, index..index + 1)?).next(file)?,
            };
            let old_rows = old.map_or(Ok(&[][..]), |pointer| blocks.read(file, pointer))?;
            merge(file, old_rows, records, interval, &mut block)?;
            appendix.add(file, index, &block, old.map(|old| (old, old_rows)))?;
        }
        // A new file has no rows to lose, and no name yet.
        self.steps = appendix.into_steps(self.draft.is_none());
        Ok(())
    }

    /// Carries out the plan. Returns `false`, with nothing changed, if the file was to be new
    /// and another writer has made it since.
    pub(crate) fn apply(self, sync: bool) -> Result<bool> {
        for step in &self.steps {
            step.apply(&self.file.disk)?;
        }
        if sync {
            self.file.disk.sync()?;
        }
        self.draft.map_or(Ok(true), |draft| draft.publish(sync))
    }
}

impl Step<'_> {
    fn apply(&self, disk: &Disk) -> Result<()> {
        match self {
            Self::Write { offset, bytes } => disk.write_at(*offset, bytes),
            Self::Barrier => disk.sync(),
            Self::Grow { len } => disk.set_len(*len),
        }
    }
}

/// New blocks go after the end of the file, and only then do the slots turn to them.
struct Appendix {
    file_len: u64,
    blocks: Vec<u8>,
    /// Runs of neighbouring slots, each with its offset.
    slots: Vec<(u64, Vec<u8>)>,
    encoder: snap::raw::Encoder,
}

impl Appendix {
    fn new(file: &OpenFile) -> Result<Self> {
        let (blocks, slots, encoder) = (Vec::new(), Vec::new(), snap::raw::Encoder::new());
        Ok(Self { file_len: file.disk.len()?, blocks, slots, encoder })
    }

    fn end(&self) -> u64 {
        self.file_len + self.blocks.len() as u64
    }

    /// Gives slot `index` a block of `rows`, in place of the `old` block and its rows.
    fn add(
        &mut self,
        file: &OpenFile,
        index: i64,
        rows: &[u8],
        old: Option<(Pointer, &[u8])>,
    ) -> Result<()> {
        let mut offset = self.end();
        if file.compressed {
            let stored = self
                .encoder
                .compress_vec(rows)
                .map_err(|cause| error!(OutOfRange, "{cause}").in_file(&file.disk.path))?;
            self.blocks.extend_from_slice(&stored);
        } else if let Some((old, old_rows)) = old
            && old.offset + old.len == offset
            && let Some(added) = rows.strip_prefix(old_rows)
        {
            // A raw block that ends the file can grow where it is, with no byte changed.
            offset = old.offset;
            self.blocks.extend_from_slice(added);
        } else {
            self.blocks.extend_from_slice(rows);
        }

        let pointer = Pointer { index, offset, len: self.end() - offset };
        let slot_at = file.calendar.offset_of(index);
        match self.slots.last_mut() {
            Some((at, bytes)) if *at + bytes.len() as u64 == slot_at => {
                bytes.extend(pointer.to_bytes());
            }
            _ => self.slots.push((slot_at, pointer.to_bytes().collect())),
        }
        Ok(())
    }

    fn into_steps(self, with_barrier: bool) -> Vec<Step<'static>> {
        let write = |(offset, bytes): (u64, Vec<u8>)| Step::Write { offset, bytes: bytes.into() };
        let mut steps = vec![write((self.file_len, self.blocks))];
        steps.extend(with_barrier.then_some(Step::Barrier));
        steps.extend(self.slots.into_iter().map(write));
        steps
    }
}

/// Replaces `block` with the old rows of an interval and its new ones, stably sorted by ticks.
fn merge(
    file: &OpenFile,
    old_rows: &[u8],
    records: &[u8],
    interval: &[Stretch],
    block: &mut Vec<u8>,
) -> Result<()> {
    let new_records =
        interval.iter().flat_map(|stretch| records[stretch.bytes.clone()].chunks(file.shape.len));
    let mut rows: Vec<&[u8]> = old_rows.chunks(file.shape.tick_len()).collect();
    rows.extend(new_records.map(|record| &record[KEY_LEN..]));
    let len = rows.len() * file.shape.tick_len();
    if len > file.max_size {
        return Err(too_large(len as u64, file.max_size).in_file(&file.disk.path));
    }
    rows.sort_by_key(|row| ticks_in(row));
    block.clear();
    rows.into_iter().for_each(|row| block.extend_from_slice(row));
    Ok(())
}

#[cfg(test)]
mod tests;
