//! The server's log, for the MarketStore target. Random bytes never have the right checksum, so
//! the input chooses messages, and may then damage or cut them.

use std::fs;
use std::path::PathBuf;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use marketstore_file::{ErrorKind, Row, Store};
use md5::{Digest, Md5};

const PATHS: [&str; 5] =
    ["LOG/1D/G/1970.bin", "/LOG/1D/G/1970.bin", "B/1Sec/G/9998.bin", "B/9Y/G/1.bin", "../x.bin"];

/// A file that is deleted with this value.
struct Scratch(PathBuf);

impl Drop for Scratch {
    fn drop(&mut self) {
        fs::remove_file(&self.0).unwrap();
    }
}

pub fn run(input: &mut Unstructured<'_>, store: &Store) -> Result<()> {
    // Each group's id, where it ends, and its rows; and each checkpoint's id and end.
    let (mut log, mut groups, mut checkpoints) = (Vec::new(), Vec::new(), Vec::new());
    let (mut is_sound, lost_bytes) = (true, input.int_in_range(0..=255)?);
    let is_replayed = input.ratio(1, 16)?;
    log.extend([2, 1, 1 + u8::from(is_replayed), 0, 0, 0, 0, 0, 0, 0, 0]);
    while !input.is_empty() {
        let id = i64::from(input.arbitrary::<i8>()?);
        match input.int_in_range(0..=15)? {
            0..8 => {
                let (body, rows) = body(input, id)?;
                log.extend(sealed(&body));
                groups.push((id, log.len(), rows));
            }
            kind @ 8..13 => {
                let state = [[0, 2], [1, 0], [1, 2]][(kind - 8).min(2)];
                log.extend([&[1][..], &id.to_le_bytes(), &state].concat());
                checkpoints.extend((state == [1, 2]).then_some((id, log.len())));
            }
            kind => {
                is_sound = false;
                let bytes: &[u8] = input.arbitrary()?;
                match kind {
                    13 => log.extend(sealed(bytes)),
                    14 => log.extend(bytes),
                    _ => *log.get_mut(bytes.len()).unwrap_or(&mut 0) ^= id as u8,
                }
            }
        }
    }
    log.truncate(log.len().saturating_sub(lost_bytes));
    let file = Scratch(store.root().join("WALFile.1.walfile"));
    fs::write(&file.0, &log).unwrap();

    let pending = store.pending_writes();
    if is_sound {
        let checkpoint = checkpoints.iter().filter(|(_, end)| *end <= log.len()).max();
        groups.retain(|&(id, end, _)| {
            !is_replayed && end <= log.len() && checkpoint.is_none_or(|(last, _)| id > *last)
        });
        let rows: u64 = pending.as_ref().unwrap().iter().map(|writes| writes.rows()).sum();
        assert_eq!(rows, groups.iter().map(|(.., rows)| rows).sum::<u64>());
    }
    let is_at_risk = pending.map_or(true, |pending| {
        assert!(pending.iter().all(|writes| writes.path().starts_with(store.root())));
        pending.iter().any(|writes| writes.to_string().contains("/LOG/1D/G/1970.bin: "))
    });
    let refusal = store.write("LOG/1D/G", [Row::new(86_400)]).err().map(|error| error.kind());
    assert!(refusal == Some(ErrorKind::PendingLog) || refusal.is_none() && !is_at_risk);
    Ok(())
}

/// The body of a group, and the rows that it holds.
fn body(input: &mut Unstructured<'_>, id: i64) -> Result<(Vec<u8>, u64)> {
    let count = input.int_in_range(0..=3)?;
    let (mut body, mut rows) = ([id, count].map(i64::to_le_bytes).concat(), 0);
    for _ in 0..count {
        let (path, ticks) = (input.choose(&PATHS)?, *input.choose(&[0, 0, 1, 5, 6000])?);
        let lens: [u32; 2] = if ticks == 0 { [8, 0] } else { [12 * ticks, 12] };
        body.push(u8::from(ticks > 0));
        body.extend((path.len() as u16).to_le_bytes().into_iter().chain(path.bytes()));
        body.extend(lens.map(u32::to_le_bytes).concat());
        body.extend([0, input.arbitrary()?].map(i64::to_le_bytes).concat());
        body.resize(body.len() + lens[0] as usize, 0);
        body.extend(b"\x01\x05Epoch\x03");
        rows += u64::from(ticks.max(1));
    }
    Ok((body, rows))
}

fn sealed(body: &[u8]) -> Vec<u8> {
    let summed = [&(body.len() as u64).to_le_bytes(), body].concat();
    [&[0], &summed[..], &Md5::digest(&summed)].concat()
}
