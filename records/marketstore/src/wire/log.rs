//! The server's write-ahead log, read for what the server would replay at its next start.
//!
//! A log is a row of messages: its status, groups of writes, and marks. A crash may cut it at
//! any byte. Only a group that is whole and has the right checksum is ever replayed.

use std::collections::BTreeMap;
use std::ops::Range;

use md5::{Digest, Md5};

use super::disk::Disk;
use super::{array, int64};
use crate::error::{ErrorKind, Result, error};

const GROUP: u8 = 0;
const MARK: u8 = 1;
const STATUS: u8 = 2;
/// A mark and a status are both this long, with their first byte.
const NOTE_LEN: usize = 11;
const REPLAYED: u8 = 2;
const CHECKPOINT_COMPLETE: [u8; 2] = [1, 2];
/// A body begins with its id and its count of writes.
const MIN_BODY_LEN: u64 = 16;
const DIGEST_LEN: usize = 16;
/// No less than the longest path.
const WINDOW_LEN: usize = 64 << 10;

/// The pending writes to one year file.
#[derive(Debug)]
pub(crate) struct Tally {
    pub(crate) rows: u64,
    /// The lowest and the highest slot.
    pub(crate) indexes: (i64, i64),
}

/// What is pending, by the path of the year file within the root.
pub(crate) fn read_pending(disk: &Disk) -> Result<BTreeMap<String, Tally>> {
    let mut log = Log { disk, len: disk.len()?, start: 0, window: Vec::new() };
    let mut tallies = BTreeMap::new();
    for body in log.pending_bodies()? {
        if log.has_right_checksum(&body)? && log.tally(body.clone(), &mut tallies)?.is_none() {
            let error = error!(Malformed, "a group of the log is not a list of writes");
            return Err(error.in_file(&disk.path).at(body.start));
        }
    }
    Ok(tallies)
}

struct Log<'a> {
    disk: &'a Disk,
    len: u64,
    /// Where in the file `window` was read.
    start: u64,
    window: Vec<u8>,
}

impl Log<'_> {
    /// The `len` bytes at `at`, unless the log ends before them.
    fn get(&mut self, at: u64, len: usize) -> Result<Option<&[u8]>> {
        let end = at.saturating_add(len as u64);
        if end > self.len {
            return Ok(None);
        }
        if at < self.start || end > self.start + self.window.len() as u64 {
            self.start = at;
            self.window.resize((self.len - at).min(WINDOW_LEN as u64) as usize, 0);
            match self.disk.read_at(at, &mut self.window) {
                // A running server empties its log after a checkpoint.
                Err(error) if error.kind() == ErrorKind::UnexpectedEnd => {
                    self.len = 0;
                    return Ok(None);
                }
                read => read?,
            }
        }
        Ok(Some(&self.window[(at - self.start) as usize..][..len]))
    }

    /// Where the groups are that no checkpoint covers.
    fn pending_bodies(&mut self) -> Result<Vec<Range<u64>>> {
        let mut groups: Vec<(i64, Range<u64>)> = Vec::new();
        let (mut at, mut checkpoint) = (0, None);
        while let Some(note) = self.get(at, NOTE_LEN)? {
            match note[0] {
                STATUS if note[2] == REPLAYED => return Ok(Vec::new()),
                STATUS => at += NOTE_LEN as u64,
                MARK => {
                    if note[9..] == CHECKPOINT_COMPLETE {
                        checkpoint = checkpoint.max(Some(int64(note, 1)));
                        // Ids rise, so a long log is not held in memory.
                        while groups.pop_if(|(id, _)| Some(*id) <= checkpoint).is_some() {}
                    }
                    at += NOTE_LEN as u64;
                }
                GROUP if int64(note, 1) >= MIN_BODY_LEN as i64 => {
                    let body = at + 9..at + 9 + int64(note, 1) as u64;
                    let Some(id) = self.get(body.start, 8)?.map(|id| int64(id, 0)) else { break };
                    at = body.end.saturating_add(DIGEST_LEN as u64);
                    groups.extend((at <= self.len).then_some((id, body)));
                }
                _ => {
                    self.check_no_write_follows(at)?;
                    break;
                }
            }
        }
        groups.retain(|(id, _)| Some(*id) > checkpoint);
        Ok(groups.into_iter().map(|(_, body)| body).collect())
    }

    /// A power cut can leave zeros or scraps after the last message. They matter only if they
    /// could hide a write, and every write names a `.bin` file.
    fn check_no_write_follows(&mut self, damage: u64) -> Result<()> {
        const SUFFIX: &[u8] = b".bin";
        for at in (damage..self.len).step_by(WINDOW_LEN - SUFFIX.len()) {
            let len = self.len.saturating_sub(at).min(WINDOW_LEN as u64) as usize;
            let bytes = self.get(at, len)?.unwrap_or_default();
            if bytes.windows(SUFFIX.len()).any(|part| part == SUFFIX) {
                let error = error!(Malformed, "the log is damaged, and may hide pending writes");
                return Err(error.in_file(&self.disk.path).at(damage));
            }
        }
        Ok(())
    }

    /// The checksum is of the body and the length before it.
    fn has_right_checksum(&mut self, body: &Range<u64>) -> Result<bool> {
        let mut digest = Md5::new();
        for at in (body.start - 8..body.end).step_by(WINDOW_LEN) {
            let len = (body.end - at).min(WINDOW_LEN as u64) as usize;
            digest.update(self.get(at, len)?.unwrap_or_default());
        }
        Ok(self.get(body.end, DIGEST_LEN)? == Some(&digest.finalize()[..]))
    }

    /// Adds the writes of a group. Returns `None` if they do not fit its body.
    fn tally(
        &mut self,
        mut body: Range<u64>,
        tallies: &mut BTreeMap<String, Tally>,
    ) -> Result<Option<()>> {
        macro_rules! take {
            ($len:expr) => {{
                let (at, len): (u64, usize) = (body.start, $len);
                body.start += len as u64;
                match self.get(at, len)? {
                    Some(bytes) if body.start <= body.end => bytes,
                    // The log was emptied meanwhile, so nothing is wrong with it.
                    None if body.start <= body.end => return Ok(Some(())),
                    _ => return Ok(None),
                }
            }};
        }
        for _ in 0..int64(take!(16), 8) {
            let path_len = u16::from_le_bytes(array(take!(3), 1));
            let path = String::from_utf8_lossy(take!(path_len.into())).into_owned();
            let numbers = take!(24);
            let [data_len, row_len] = [0, 4].map(|at| u32::from_le_bytes(array(numbers, at)));
            let index = int64(numbers, 16);
            body.start += u64::from(data_len);
            for _ in 0..take!(1)[0] {
                let name_len = take!(1)[0];
                take!(usize::from(name_len) + 1);
            }
            let tally = tallies.entry(path).or_insert(Tally { rows: 0, indexes: (index, index) });
            // A bar has no row length.
            tally.rows += u64::from(data_len.checked_div(row_len).unwrap_or(1));
            tally.indexes = (tally.indexes.0.min(index), tally.indexes.1.max(index));
        }
        Ok(Some(()))
    }
}
