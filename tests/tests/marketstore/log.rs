//! The server's log: what is pending in it, and what that refuses.

use std::fs::{self, File};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use marketstore_file::ErrorKind::*;
use marketstore_file::{Options, Row, YearFile};
use md5::{Digest, Md5};
use workspace_tests::{mutations, prefixes};

use crate::field::{pairs, unpack};
use crate::support::*;

const KEY: &str = "A/1Min/OHLCV";
const FILE: &str = "A/1Min/OHLCV/2017.bin";
const STORED: i64 = 1_500_000_000;

fn close(epoch: i64, close: f64) -> [Row; 1] {
    [Row::new(epoch).with("Close", close)]
}

fn log_of(root: &Root) -> PathBuf {
    let names = tree(root.store.root());
    root.store.root().join(names.iter().find(|name| name.ends_with(".walfile")).unwrap())
}

fn pending_rows(root: &Root) -> u64 {
    root.store.pending_writes().unwrap().iter().map(|writes| writes.rows()).sum()
}

fn status(replay_state: u8) -> Vec<u8> {
    [&[2, 1, replay_state][..], &7_i64.to_le_bytes()].concat()
}

fn mark(id: i64, target: u8, state: u8) -> Vec<u8> {
    [&[1][..], &id.to_le_bytes(), &[target, state]].concat()
}

/// Each write is a path, a slot and a count of ticks, which is 0 for a bar.
fn group(id: i64, writes: &[(&str, i64, i32)]) -> Vec<u8> {
    let mut body = [id, writes.len() as i64].map(i64::to_le_bytes).concat();
    for &(path, index, ticks) in writes {
        let (data_len, row_len): (i32, i32) = if ticks == 0 { (8, 0) } else { (12 * ticks, 12) };
        body.push(u8::from(ticks > 0));
        body.extend((path.len() as i16).to_le_bytes().into_iter().chain(path.bytes()));
        body.extend([data_len, row_len].map(i32::to_le_bytes).concat());
        body.extend([0, index].map(i64::to_le_bytes).concat());
        body.extend(vec![1; data_len as usize]);
        body.extend(b"\x02\x05Epoch\x03\x05Close\x02");
    }
    sealed(&body)
}

fn sealed(body: &[u8]) -> Vec<u8> {
    let summed = [&(body.len() as i64).to_le_bytes(), body].concat();
    [&[0], &summed[..], &Md5::digest(&summed)].concat()
}

#[test]
fn a_pending_row_is_reported_wherever_one_looks() {
    let root = unpack("wal-pending", Options::new());
    let (bucket, path) = (root.bucket(KEY), root.file(KEY, 2017));
    let alone = YearFile::open(&path).unwrap();
    for pending in [
        root.store.pending_writes(),
        bucket.pending_writes(),
        bucket.year_file(2017).unwrap().pending_writes(),
        alone.pending_writes(),
    ] {
        let [writes] = &pending.unwrap()[..] else { panic!("one file has pending writes") };
        assert_eq!((writes.key(), writes.year()), (Some(bucket.key()), Some(2017)));
        assert_eq!((writes.log(), writes.path()), (&*log_of(&root), &*path));
        let words =
            "2017.bin: 1 row at 2017-07-14T02:41:00Z is pending in the server's log WALFile.";
        assert!(writes.to_string().contains(words), "{writes}");
    }
    assert_eq!(alone.verify().pending_rows(), 1);
}

#[test]
fn a_year_with_pending_writes_is_changed_only_on_request() {
    let root = unpack("wal-pending", Options::new());
    let state = || (tree(root.store.root()), fs::read(root.file(KEY, 2017)).unwrap());
    let before = state();
    let both_years = [close(Y2021, 5.0), close(STORED, 99.0)].concat();
    refused(root.store.write(KEY, both_years), PendingLog, "stop it cleanly");
    refused(root.bucket(KEY).remove(STORED..=STORED), PendingLog, "Options::ignore_log(true)");
    refused(root.store.remove_bucket(KEY), PendingLog, "2017.bin");
    assert!(state() == before);

    root.store.write(KEY, close(Y2021, 5.0)).unwrap();
    root.store.write("B/1Min/OHLCV", close(STORED, 5.0)).unwrap();
    assert_eq!(root.bucket(KEY).remove(at("2018-01-01T00:00Z")..).unwrap(), 1);
    root.reopen(Options::new().ignore_log(true)).write(KEY, close(STORED, 99.0)).unwrap();
    assert_eq!(pairs(&root, KEY), [(STORED, 99.0)]);
}

#[cfg(unix)]
#[test]
fn a_link_is_no_way_around_the_log() {
    let root = unpack("wal-pending", Options::new());
    std::os::unix::fs::symlink("A", root.store.root().join("ALIAS")).unwrap();
    refused(root.store.write("ALIAS/1Min/OHLCV", close(STORED, 99.0)), PendingLog, "1 row");
}

#[test]
fn a_clean_log_changes_nothing_and_is_left_alone() {
    let root = unpack("wal-clean", Options::new());
    let log = fs::read(log_of(&root)).unwrap();
    root.store.write(KEY, close(STORED, 99.0)).unwrap();
    assert_eq!(pairs(&root, KEY), [(STORED, 99.0)]);
    assert_eq!(fs::read(log_of(&root)).unwrap(), log);
}

#[test]
fn a_cut_log_has_pending_just_the_whole_groups_before_its_checkpoint() {
    let root = unpack("short-year", Options::new());
    let (path, log) = (log_of(&root), fs::read(log_of(&root)).unwrap());
    for prefix in prefixes(&log) {
        let expected = [0x86, 0x10d].iter().filter(|&&end| prefix.len() >= end).count() as u64;
        fs::write(&path, prefix).unwrap();
        assert_eq!(pending_rows(&root), expected, "{}", prefix.len());
        // A power cut can leave the rest as zeros.
        cut(&path, 70_000);
        assert_eq!(pending_rows(&root), expected, "{} and zeros", prefix.len());
    }
}

#[test]
fn a_group_is_pending_until_a_complete_checkpoint_or_a_replay() {
    let root = unpack("wal-clean", Options::new());
    let [first, second] = [(5, 3), (6, 4)].map(|(id, ticks)| group(id, &[(FILE, 1, ticks)]));
    let mut torn = first.clone();
    torn[60] ^= 1;
    for (messages, rows) in [
        ([status(1), first.clone(), mark(5, 0, 2), second.clone()], 7),
        ([status(2), first.clone(), mark(5, 0, 2), second.clone()], 0),
        ([status(3), first.clone(), second.clone(), mark(6, 1, 0)], 7),
        ([status(1), first.clone(), second.clone(), mark(5, 1, 2)], 4),
        ([status(1), second.clone(), first.clone(), mark(5, 1, 2)], 4),
        ([status(1), first.clone(), second.clone(), mark(9, 1, 2)], 0),
        ([status(1), mark(5, 1, 2), first.clone(), second.clone()], 4),
        ([status(1), torn, second.clone(), mark(6, 0, 2)], 4),
    ] {
        fs::write(log_of(&root), messages.concat()).unwrap();
        assert_eq!(pending_rows(&root), rows);
    }
}

#[test]
fn every_log_and_every_file_is_counted() {
    let root = unpack("wal-pending", in_zone("Asia/Tokyo"));
    let mut writes = vec![("B/1D/V/2021.bin", 3, 0), ("../../x/y.bin", i64::MIN, 0)];
    writes.extend((1..=3000).map(|index| ("B/1H/TICK/2021.bin", index, 2)));
    let log = [status(1), group(1, &writes), group(2, &[("B/1D/V/2021.bin", 0, 9000)])].concat();
    fs::write(root.store.root().join("WALFile.2.walfile"), log).unwrap();

    let pending = root.store.pending_writes().unwrap();
    let found = pending.iter().map(|writes| {
        let times = writes.times().map(|(first, last)| (first.as_second(), last.as_second()));
        (
            writes.path().strip_prefix(root.store.root()).unwrap().to_str().unwrap(),
            writes.rows(),
            times,
        )
    });
    let (midnight, stored) = (Y2021 - 9 * 3600, STORED + 60 - 9 * 3600);
    assert_eq!(
        found.collect::<Vec<_>>(),
        [
            (FILE, 1, Some((stored, stored))),
            ("x/y.bin", 1, None),
            ("B/1D/V/2021.bin", 9001, Some((midnight, midnight + 3 * 86_400))),
            ("B/1H/TICK/2021.bin", 6000, Some((midnight, midnight + 2999 * 3600))),
        ]
    );
    // The server would write to this file too, if it were there.
    refused(root.store.write("B/1D/V", close(Y2021, 1.0)), PendingLog, "9001 rows from");
}

#[test]
fn a_log_that_may_hide_writes_is_an_error_and_stops_only_changes() {
    let root = unpack("wal-clean", Options::new());
    let no_writes = sealed(&[1, i64::MAX].map(i64::to_le_bytes).concat());
    for (log, words) in [
        ([status(1), vec![9], group(1, &[(FILE, 1, 0)])], "may hide pending writes"),
        ([status(1), no_writes, Vec::new()], "not a list of writes"),
    ] {
        fs::write(log_of(&root), log.concat()).unwrap();
        refused(root.store.pending_writes(), Malformed, words);
        refused(root.store.write(KEY, close(STORED, 2.0)), PendingLog, "Options::ignore_log");
        assert!(root.bucket(KEY).verify().unwrap()[0].problems()[0].to_string().contains(words));
        assert_eq!(pairs(&root, KEY), [(STORED, 1.0)]);
    }
}

#[test]
fn damage_never_adds_a_row_to_a_log_or_takes_much_memory() {
    let root = unpack("wal-pending", Options::new());
    let (path, log) = (log_of(&root), fs::read(log_of(&root)).unwrap());
    let used = allocation_counter::measure(|| {
        for damaged in mutations(&log, 1000) {
            fs::write(&path, damaged).unwrap();
            match root.store.pending_writes() {
                Ok(pending) => {
                    assert!(pending.len() <= 1 && pending.iter().all(|it| it.rows() == 1))
                }
                Err(error) => assert!(error.kind() == Malformed && error.offset().is_some()),
            }
        }
    });
    assert!(used.bytes_max < 1 << 20, "{used:?}");
}

#[cfg(unix)]
#[test]
fn a_store_sees_a_new_log() {
    let root = unpack("wal-clean", Options::new());
    File::open(root.store.root()).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    assert_eq!(pending_rows(&root), 0);
    fs::write(root.store.root().join("WALFile.2.walfile"), group(1, &[(FILE, 1, 0)])).unwrap();
    assert_eq!(pending_rows(&root), 1);
}

#[test]
fn a_store_sees_its_log_change() {
    let root = unpack("wal-pending", Options::new());
    let path = log_of(&root);
    let backdate = |seconds| {
        let time = SystemTime::now() - Duration::from_secs(seconds);
        File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
    };
    backdate(60);
    assert_eq!([pending_rows(&root), pending_rows(&root)], [1, 1]);
    poke(&path, 2, &[2]);
    backdate(30);
    assert_eq!(pending_rows(&root), 0);
    fs::remove_file(&path).unwrap();
    root.store.write(KEY, close(STORED, 2.0)).unwrap();
}
