//! The blocks that hold the rows of variable intervals.

use std::ops::Range;
use std::thread;
use std::time::Duration;

use super::file::OpenFile;
use super::header::{KEY_LEN, POINTER_LEN};
use super::record::TICKS_LEN;
use super::slots::Slots;
use super::{array, int64};
use crate::error::{Error, ErrorKind, Result, error};

/// Snappy's densest element turns three bytes into 64.
const MAX_EXPANSION: usize = 22;
/// How many blocks are consulted to tell whether a file is compressed.
const WITNESSES: usize = 16;
/// A file that changed this recently may be open in a running server.
const FRESH: Duration = Duration::from_secs(5);
/// How long, and how often, to wait for that server to finish a block.
const PAUSE: Duration = Duration::from_millis(1);
const MAX_PAUSES: u32 = 250;

/// The contents of a variable slot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pointer {
    pub(crate) index: i64,
    pub(crate) offset: u64,
    pub(crate) len: u64,
}

impl Pointer {
    pub(crate) fn to_bytes(self) -> impl Iterator<Item = u8> {
        [self.index as u64, self.offset, self.len].into_iter().flat_map(u64::to_le_bytes)
    }

    /// Checks that the block lies between the last slot and the end of the file.
    fn check_within(self, file: &OpenFile, file_len: u64) -> Result<()> {
        let Self { index, offset, len } = self;
        let error = if offset.saturating_add(len) > file_len {
            error!(
                UnexpectedEnd,
                "slot {index} points to {len} bytes at {offset}, past the end at {file_len}"
            )
        } else if offset < file.calendar.slots_end() || len == 0 {
            error!(Malformed, "slot {index} points to no block: {len} bytes at {offset}")
        } else {
            return Ok(());
        };
        Err(file.fault_in(index, error, file.calendar.offset_of(index) + KEY_LEN as u64))
    }
}

/// Walks the pointers of a file.
#[derive(Debug)]
pub(crate) struct Pointers {
    slots: Slots,
    buffer: Vec<u8>,
    unread: Range<usize>,
    index: i64,
}

impl Pointers {
    pub(crate) fn new(slots: Slots) -> Self {
        Self { slots, buffer: Vec::new(), unread: 0..0, index: 0 }
    }

    pub(crate) fn next(&mut self, file: &OpenFile) -> Result<Option<Pointer>> {
        if self.unread.is_empty() {
            let Some(run) = self.slots.next(file, &mut self.buffer)? else { return Ok(None) };
            (self.index, self.unread) = (run.first_index, run.bytes);
        }
        let slot = &self.buffer[self.unread.start..];
        let (offset, len) = (int64(slot, 8) as u64, int64(slot, 16) as u64);
        let pointer = Pointer { index: self.index, offset, len };
        self.index += 1;
        self.unread.start += POINTER_LEN;
        Ok(Some(pointer))
    }
}

/// Reads blocks into buffers that it reuses.
#[derive(Debug, Default)]
pub(crate) struct Blocks {
    stored: Vec<u8>,
    inflated: Vec<u8>,
    /// The length of the file when last asked. It only grows.
    file_len: u64,
    /// Whether the file has shown a block that is not snappy.
    has_raw_block: bool,
    /// Whether waiting for a block has been in vain, so that more damage costs no more time.
    has_waited: bool,
}

impl Blocks {
    /// The rows of a block: for each, its columns and then its ticks.
    pub(crate) fn read(&mut self, file: &OpenFile, pointer: Pointer) -> Result<&[u8]> {
        self.load(file, pointer).map(|()| self.rows(file))
    }

    /// [`read`](Self::read) beside a running server, which writes over the last block of a file
    /// and only then changes its slot. A fault stands only if it is still there once the slot
    /// and the block are read again. `pointer` becomes the one that was used.
    pub(crate) fn read_settled(&mut self, file: &OpenFile, pointer: &mut Pointer) -> Result<&[u8]> {
        let mut pauses = 0;
        while let Err(error) = self.load(file, *pointer) {
            if pauses > 0 {
                if pauses > MAX_PAUSES || !self.may_be_half_written(file, &error)? {
                    self.has_waited |= pauses > MAX_PAUSES;
                    return Err(error);
                }
                thread::sleep(PAUSE);
            }
            pauses += 1;
            let mut slot = Pointers::new(Slots::new(file, pointer.index..pointer.index + 1)?);
            match slot.next(file)? {
                Some(current) => *pointer = current,
                // Its rows were removed meanwhile, unless the file was cut.
                None => return file.check_len().map(|()| &[][..]),
            }
        }
        Ok(self.rows(file))
    }

    /// Half of a block still begins with the length of the old rows or of the new.
    fn may_be_half_written(&self, file: &OpenFile, error: &Error) -> Result<bool> {
        Ok(file.compressed
            && !(file.is_exclusive || self.has_waited)
            && matches!(error.kind(), ErrorKind::Malformed | ErrorKind::WrongCompression)
            && snap::raw::decompress_len(&self.stored)
                .is_ok_and(|len| len % file.shape.tick_len() == 0)
            && file.disk.age()? < FRESH)
    }

    fn rows(&self, file: &OpenFile) -> &[u8] {
        if file.compressed { &self.inflated } else { &self.stored }
    }

    fn load(&mut self, file: &OpenFile, pointer: Pointer) -> Result<()> {
        self.fetch(file, pointer)?;
        let fault = |error| Err(file.fault_in(pointer.index, error, pointer.offset));
        let (len, tick_len) = (self.stored.len(), file.shape.tick_len());
        let is_whole_rows = len % tick_len == 0;
        if file.compressed {
            return match self.inflate(file) {
                Ok(true) => Ok(()),
                Ok(false) if is_whole_rows && !has_other_block(file, pointer, true)? => {
                    fault(wrong_compression("not compressed, or damaged", false))
                }
                Ok(false) => fault(error!(Malformed, "the block is not snappy-compressed rows")),
                Err(error) => fault(error),
            };
        }
        // A compressed block can be a whole number of rows long, and a few raw rows can happen
        // to be valid snappy. The other blocks of the file tell which this is.
        if !file.header.is_legacy() && !self.has_raw_block {
            let is_snappy = self.inflate(file).unwrap_or(false);
            if is_snappy && !(is_whole_rows && has_other_block(file, pointer, false)?) {
                return fault(wrong_compression("compressed", true));
            }
            self.has_raw_block = is_whole_rows;
        }
        if !is_whole_rows {
            return fault(error!(Malformed, "a block of {len} bytes is not rows of {tick_len}"));
        }
        if len > file.max_size {
            return fault(too_large(len as u64, file.max_size));
        }
        Ok(())
    }

    fn fetch(&mut self, file: &OpenFile, pointer: Pointer) -> Result<()> {
        let Pointer { offset, len, .. } = pointer;
        if offset.saturating_add(len) > self.file_len {
            self.file_len = file.disk.len()?;
        }
        pointer.check_within(file, self.file_len)?;
        // Snappy can make rows a sixth longer.
        if len > file.max_size.saturating_add(file.max_size / 6 + 32) as u64 {
            return Err(file.fault(too_large(len, file.max_size), offset));
        }
        self.stored.resize(len as usize, 0);
        if file.is_exclusive || cfg!(unix) {
            // Our writers never change a block that a slot points to, so it needs no lock.
            file.disk.read_at(offset, &mut self.stored)
        } else {
            // Here a writer's lock would make the read fail.
            file.read_slots(offset, &mut self.stored)
        }
    }

    /// Whether the stored bytes are snappy-compressed rows, which are then in `inflated`.
    fn inflate(&mut self, file: &OpenFile) -> Result<bool> {
        let Ok(len) = snap::raw::decompress_len(&self.stored) else { return Ok(false) };
        if len == 0 || len % file.shape.tick_len() != 0 || len / MAX_EXPANSION > self.stored.len() {
            return Ok(false);
        }
        if len > file.max_size {
            return Err(too_large(len as u64, file.max_size));
        }
        self.inflated.resize(len, 0);
        Ok(snap::raw::Decoder::new().decompress(&self.stored, &mut self.inflated).is_ok())
    }
}

/// The first few pointers of a file. Damaged slots are left for a read or a check to report.
fn witnesses(file: &OpenFile) -> Result<impl Iterator<Item = Pointer>> {
    let mut pointers = Pointers::new(Slots::new(file, file.calendar.indexes.clone())?);
    Ok(std::iter::from_fn(move || pointers.next(file).transpose()).take(WITNESSES).flatten())
}

/// Whether some block but `this` is snappy, or is not, as asked.
fn has_other_block(file: &OpenFile, this: Pointer, is_snappy: bool) -> Result<bool> {
    let mut blocks = Blocks::default();
    Ok(witnesses(file)?.any(|other| {
        other.index != this.index
            && blocks.fetch(file, other).is_ok()
            && blocks.inflate(file).is_ok_and(|found| found == is_snappy)
    }))
}

/// Refuses a file whose blocks are stored the other way, since a mixed one could not be read.
/// Returns whether it had a block to judge by.
pub(crate) fn check_compression(file: &OpenFile) -> Result<bool> {
    let mut blocks = Blocks::default();
    for pointer in witnesses(file)? {
        match blocks.read(file, pointer) {
            Ok(_) => return Ok(true),
            Err(error) if error.kind() == ErrorKind::WrongCompression => return Err(error),
            Err(_) => {}
        }
    }
    Ok(false)
}

/// Refuses a file that has lost the block of its latest interval, which is what a cut takes
/// first. New blocks would land where that slot still points.
pub(crate) fn check_last_block(file: &OpenFile) -> Result<()> {
    let (mut unknown, mut last) = (file.calendar.indexes.clone(), None);
    while !unknown.is_empty() {
        let middle = unknown.start.midpoint(unknown.end - 1);
        let mut pointers = Pointers::new(Slots::new(file, middle..unknown.end)?);
        match std::iter::from_fn(|| pointers.next(file).transpose()).flatten().next() {
            Some(pointer) => (unknown.start, last) = (pointer.index + 1, Some(pointer)),
            None => unknown.end = middle,
        }
    }
    last.map_or(Ok(()), |pointer| pointer.check_within(file, file.disk.len()?))
}

/// The ticks at the end of a row of a block.
pub(crate) fn ticks_in(row: &[u8]) -> u32 {
    u32::from_le_bytes(array(row, row.len() - TICKS_LEN))
}

pub(crate) fn too_large(len: u64, max_size: usize) -> Error {
    error!(
        LimitExceeded,
        "an interval of {len} bytes is larger than `Options::max_size`, {max_size} bytes"
    )
}

fn wrong_compression(found: &str, setting: bool) -> Error {
    error!(WrongCompression, "the block is {found}; try `Options::compressed({setting})`")
}
