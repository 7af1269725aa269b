//! How many slots a file really has.
//!
//! The server sizes a file by the length of the year in the zone of its host, which is recorded
//! nowhere. Where that zone changed its offset, the file is up to a day shorter or longer than a
//! plain one, and the blocks of a tick file begin that much earlier or later.

use std::ops::Range;

use super::block::Pointers;
use super::file::OpenFile;
use super::header::{KEY_LEN, POINTER_LEN};
use super::slots::Slots;
use super::{int64, is_zero};
use crate::error::Result;

const SLOTS_A_READ: i64 = 512;
const WITNESSES: usize = 1000;

/// Fits the calendar to the file. One that no zone explains is left to be found cut or too long.
pub(super) fn measure(file: &mut OpenFile) -> Result<()> {
    if file.header.is_legacy() {
        return Ok(());
    }
    let slots = if file.header.is_variable() { tick_slots(file)? } else { bar_slots(file)? };
    file.calendar.resize(slots.unwrap_or(file.calendar.plain_slots), file.header.is_variable());
    Ok(())
}

fn bar_slots(file: &OpenFile) -> Result<Option<i64>> {
    let (calendar, len) = (&file.calendar, file.disk.len()?);
    let slots = calendar.index_at(len) - 1;
    if !calendar.slot_counts().contains(&slots) {
        return Ok(None);
    }
    if slots >= calendar.plain_slots {
        // A plain year may have a last, partial interval, which is no extra slot.
        return Ok((slots >= calendar.indexes.end).then_some(slots));
    }
    // The server writes a bar past the end of a short file, which then ends with that bar.
    let mut last_key = [0; KEY_LEN];
    file.read_slots(calendar.offset_of(slots), &mut last_key)?;
    let is_explained = calendar.is_zone_sized(slots) || int64(&last_key, 0) == slots;
    Ok((is_explained && len == calendar.offset_of(slots + 1)).then_some(slots))
}

fn tick_slots(file: &mut OpenFile) -> Result<Option<i64>> {
    let (plain, counts) = (file.calendar.plain_slots, file.calendar.slot_counts());
    let plain_end = file.calendar.offset_of(plain + 1);
    let mut stretch = Stretch::from(file, counts.start() + 1..counts.end() + 1)?;
    if stretch.last < plain {
        let first_block = first_block(file, &stretch)?;
        if first_block < plain_end
            || first_block > plain_end && dead_blocks_follow(file, stretch.last, first_block)?
        {
            return Ok(Some(stretch.slots_before(file, first_block)));
        }
        // What ended the stretch was a damaged slot.
        stretch = Stretch::from(file, plain + 1..counts.end() + 1)?;
    }
    if stretch.last == plain && file.compressed {
        return Ok(None);
    }
    // Raw rows can begin with zeros, which look like empty slots.
    file.calendar.resize(stretch.last, true);
    Ok(Some(stretch.slots_before(file, first_block(file, &stretch)?)))
}

/// Whether a file has only `slots`, though no slot points to the bytes that follow them. Then only
/// their look tells blocks from damaged slots.
fn dead_blocks_follow(file: &OpenFile, slots: i64, first_live_block: u64) -> Result<bool> {
    let (calendar, tick_len) = (&file.calendar, file.shape.tick_len());
    let start = calendar.offset_of(slots + 1);
    let mut head = vec![0; file.disk.len()?.saturating_sub(start).min(KEY_LEN as u64) as usize];
    file.read_slots(start, &mut head)?;
    let rows_len = match file.compressed {
        true => snap::raw::decompress_len(&head).ok().map(|len| len as u64),
        false => Some(first_live_block.min(file.disk.len()?).saturating_sub(start)),
    };
    Ok(calendar.is_zone_sized(slots)
        && rows_len.is_some_and(|len| len.is_multiple_of(tick_len as u64))
        && find(file, slots + 1..calendar.plain_slots + 1, |look| look != Look::Other)?.is_none())
}

/// The whole slots at the start of a range that look like slots, and not like part of a block.
struct Stretch {
    last: i64,
    /// The last of them that is certain to be one.
    last_certain: i64,
}

impl Stretch {
    fn from(file: &OpenFile, indexes: Range<i64>) -> Result<Self> {
        let end = indexes.end.min(file.calendar.index_at(file.disk.len()?)).max(indexes.start);
        let data = file.disk.data_from(file.calendar.offset_of(indexes.start));
        let start = data.map_or(end, |data| file.calendar.index_at(data.start));
        let (mut index, mut last_certain) = (start, indexes.start - 1);
        let other = find(file, start..end, |look| {
            if look == Look::Keyed {
                last_certain = index;
            }
            index += 1;
            look == Look::Other
        })?;
        Ok(Self { last: other.unwrap_or(end) - 1, last_certain })
    }

    fn slots_before(&self, file: &OpenFile, block: u64) -> i64 {
        file.calendar.index_at(block.min(file.calendar.offset_of(self.last + 1))) - 1
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Empty,
    Keyed,
    /// Either its key is right, or it points to a place where a block could be.
    Damaged,
    Other,
}

/// The first of `indexes` whose look is wanted. The file may end inside the last that it has.
fn find(
    file: &OpenFile,
    indexes: Range<i64>,
    mut is_wanted: impl FnMut(Look) -> bool,
) -> Result<Option<i64>> {
    let (calendar, file_len) = (&file.calendar, file.disk.len()?);
    let blocks = calendar.offset_of(calendar.slot_counts().start() + 1)..file_len;
    let last_in_year = calendar.index_of(calendar.year.end - 1).max(calendar.plain_slots);
    let mut bytes = Vec::new();
    for first in indexes.clone().step_by(SLOTS_A_READ as usize) {
        let end = calendar.offset_of(indexes.end.min(first + SLOTS_A_READ)).min(file_len);
        bytes.resize(end.saturating_sub(calendar.offset_of(first)) as usize, 0);
        file.read_slots(calendar.offset_of(first), &mut bytes)?;
        for (slot, index) in bytes.chunks(POINTER_LEN).zip(first..) {
            let has_key = index.to_le_bytes().starts_with(&slot[..slot.len().min(KEY_LEN)]);
            let points = slot.len() == POINTER_LEN && {
                let (offset, len) = (int64(slot, 8) as u64, int64(slot, 16) as u64);
                blocks.contains(&offset) && (1..=file_len - offset).contains(&len)
            };
            // After a plain year come raw rows, which can pass either test by chance.
            let look = if is_zero(slot) {
                Look::Empty
            } else if has_key && (points || index <= calendar.plain_slots) {
                Look::Keyed
            } else if (has_key || points) && index <= last_in_year {
                Look::Damaged
            } else {
                Look::Other
            };
            if is_wanted(look) {
                return Ok(Some(index));
            }
        }
    }
    Ok(None)
}

/// The lowest offset that a slot up to the end of `stretch` points to, among those that could be
/// right. With no such slot, the highest there is.
fn first_block(file: &OpenFile, stretch: &Stretch) -> Result<u64> {
    let calendar = &file.calendar;
    let indexes = calendar.indexes.start..calendar.indexes.end.min(stretch.last + 1);
    let mut pointers = Pointers::new(Slots::new(file, indexes)?);
    let mut lowest = u64::MAX;
    // Every sound raw file comes this way, and must be quick to open.
    let most = if stretch.last == calendar.plain_slots { WITNESSES } else { usize::MAX };
    for pointer in std::iter::from_fn(|| pointers.next(file).transpose()).take(most).flatten() {
        if pointer.offset >= calendar.offset_of(stretch.last_certain + 1) {
            lowest = lowest.min(pointer.offset);
        }
        if lowest == calendar.offset_of(stretch.last + 1) {
            break;
        }
    }
    Ok(lowest)
}
