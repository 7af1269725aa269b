//! Reading while the server writes over the last block of a tick file, as it does without a lock.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use marketstore_file::ErrorKind::Malformed;
use marketstore_file::Quote;

use crate::support::*;

const KEY: &str = "X/1H/TICK";
const SLOT_2: u64 = HEADER + 24;

/// A root with one tick in each of two hours.
fn two_hours() -> Root {
    let root = Root::new();
    root.store.write(KEY, [quote(Y2021, 0, 0.0), quote(Y2021 + 3600, 0, 0.0)]).unwrap();
    root
}

/// The bids 0, 1, 2 and so on, at the start of their interval.
fn block(rows: usize) -> Vec<u8> {
    let row = |n| [n as f32, 2.0, 0.0].map(f32::to_le_bytes).concat();
    snap::raw::Encoder::new().compress_vec(&(0..rows).flat_map(row).collect::<Vec<_>>()).unwrap()
}

/// Gives the second hour so many rows, with a `pause` in the block and one before the slot.
fn rewrite(path: &Path, rows: usize, mut pause: impl FnMut()) {
    let (offset, block) = (peek_u64(path, SLOT_2 + 8), block(rows));
    let (first, second) = block.split_at(block.len() / 2);
    poke(path, offset, first);
    pause();
    poke(path, offset + first.len() as u64, second);
    pause();
    poke(path, SLOT_2 + 16, &(block.len() as u64).to_le_bytes());
}

#[test]
fn a_block_that_changed_after_its_slot_was_read_is_read_again() {
    let root = two_hours();
    let mut rows = root.bucket(KEY).read::<Quote>(..).unwrap();
    rows.next().unwrap().unwrap();
    rewrite(&root.file(KEY, 2021), 3, || {});
    assert_eq!(rows.map(|row| row.unwrap().bid).collect::<Vec<_>>(), [0.0, 1.0, 2.0]);
}

#[test]
fn reads_and_checks_beside_a_busy_server_find_no_damage() {
    let (root, is_done) = (two_hours(), AtomicBool::new(false));
    let (bucket, path) = (root.bucket(KEY), root.file(KEY, 2021));
    thread::scope(|scope| {
        scope.spawn(|| {
            for rows in 2..60 {
                rewrite(&path, rows, || thread::sleep(Duration::from_millis(1)));
                thread::sleep(Duration::from_millis(2));
            }
            is_done.store(true, Ordering::Relaxed);
        });
        while !is_done.load(Ordering::Relaxed) {
            let ticks = bucket.read::<Quote>(Y2021 + 3600..).unwrap().into_vec().unwrap();
            assert!(
                !ticks.is_empty() && ticks.iter().zip(0..).all(|(tick, n)| tick.bid == n as f32)
            );
            let reports = bucket.verify().unwrap();
            assert!(reports[0].is_ok(), "{reports:?}");
        }
    });
}

#[test]
fn a_block_that_stays_half_written_is_damage() {
    let root = two_hours();
    let path = root.file(KEY, 2021);
    poke(&path, peek_u64(&path, SLOT_2 + 8), &block(9));
    let error = refused(root.read::<Quote>(KEY), Malformed, "not snappy");
    assert_eq!(error.interval().unwrap().start.as_second(), Y2021 + 3600);
}
