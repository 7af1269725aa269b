//! Stops an append or a removal at each of its steps, which only the plan's own module can do.

use std::fs;
use std::ops::Range;
use std::path::Path;

use super::{Commit, Step};
use crate::mapping::encode::encode;
use crate::range::sealed::Bounds;
use crate::wire::batch::Batch;
use crate::wire::disk::Disk;
use crate::wire::file::OpenFile;
use crate::wire::record::Shape;
use crate::{Header, Options, Quote, Schema, Store, YearFile};

const KEY: &str = "X/1H/TICK";
const JUNE_2021: i64 = 1_622_505_600;

fn quote(hour: i64, second: i64) -> Quote {
    Quote { epoch: JUNE_2021 + hour * 3600 + second, nanoseconds: 0, bid: second as f32, ask: 1.0 }
}

/// The bids of each of the first few hours, from a file that must be sound.
fn bids_by_hour(path: &Path, options: &Options) -> Vec<Vec<f32>> {
    let file = YearFile::open_with_options(path, options.clone()).unwrap();
    assert!(file.verify().is_ok(), "{:?}", file.verify());
    let bids = |hour: i64| {
        let rows = file.read::<Quote>(quote(hour, 0).epoch..quote(hour + 1, 0).epoch).unwrap();
        rows.map(|row| row.unwrap().bid).collect()
    };
    (0..8).map(bids).collect()
}

enum Change<'a> {
    Add(&'a [Quote]),
    /// The seconds from the start of hour 0, and the rows in them.
    Remove(Range<i64>, usize),
}
use Change::{Add, Remove};

/// Checks every state that a crash or a power cut can leave during `change`.
fn stop_everywhere(compressed: bool, change: Change<'_>) {
    let (added, seconds, removed) = match change {
        Add(added) => (added, 0..0, 0),
        Remove(seconds, rows) => {
            (&[][..], JUNE_2021 + seconds.start..JUNE_2021 + seconds.end, rows)
        }
    };
    let root = tempfile::tempdir().unwrap();
    let options = Options::new().compressed(compressed).sync(false);
    let store = Store::create_with_options(&root, options.clone()).unwrap();
    // The block of hour 5 ends the file, which is where the server would write over it.
    store.write(KEY, [quote(1, 10), quote(1, 30), quote(5, 10), quote(5, 30)]).unwrap();
    let year = store.bucket(KEY).unwrap().year_file(2021).unwrap();
    let (path, header) = (year.path(), year.header());
    let (original, before) = (fs::read(path).unwrap(), bids_by_hour(path, &options));

    let records = encode(&Shape::new(header), added.iter()).unwrap();
    let batch = Batch::new(records, header, &options, &|_| None).unwrap();
    let file = OpenFile::open_exclusive(path, (2021, "1H".parse().unwrap()), &options).unwrap();
    let steps = if removed > 0 {
        Commit::to_remove(file, seconds.bounds()).unwrap().0.steps
    } else {
        let commit = Commit::to_existing(file, header).unwrap();
        commit.plan(&batch.records, &batch.stretches).unwrap().steps
    };
    let state_after = |done: &mut dyn Iterator<Item = &Step<'_>>| {
        fs::write(path, &original).unwrap();
        let disk = Disk::open_exclusive(path).unwrap();
        for step in done.filter(|step| !matches!(step, Step::Barrier)) {
            step.apply(&disk).unwrap();
        }
        drop(disk);
        bids_by_hour(path, &options)
    };

    let after = state_after(&mut steps.iter());
    assert_eq!(after.concat().len(), before.concat().len() + added.len() - removed);
    let check = |state: Vec<Vec<f32>>| {
        for (hour, bids) in state.iter().enumerate() {
            assert!(*bids == before[hour] || *bids == after[hour], "hour {hour} has {bids:?}");
        }
    };
    // A power cut keeps all before a barrier and any of the writes after it. That includes
    // every point at which a process can stop.
    let mut settled = 0;
    for group in steps.split(|step| matches!(step, Step::Barrier)) {
        for kept in 0..1 << group.len() {
            let some = group.iter().enumerate().filter(|(at, _)| kept >> at & 1 == 1);
            check(state_after(&mut steps[..settled].iter().chain(some.map(|(_, step)| step))));
        }
        settled += group.len() + 1;
    }
    // A full disk stops the blocks at any byte, and the same change can then be made again.
    let Step::Write { offset, bytes } = &steps[0] else { panic!("the blocks come first") };
    assert_eq!(*offset, original.len() as u64);
    for len in 0..bytes.len() {
        let part = Step::Write { offset: *offset, bytes: bytes[..len].into() };
        assert_eq!(state_after(&mut [&part].into_iter()), before);
    }
    store.write(KEY, added).unwrap();
    store.bucket(KEY).unwrap().remove(seconds).unwrap();
    assert_eq!(bids_by_hour(path, &options), after);
}

#[test]
fn an_append_stopped_at_any_step_loses_no_row() {
    for compressed in [true, false] {
        stop_everywhere(compressed, Add(&[quote(5, 40)]));
        stop_everywhere(compressed, Add(&[quote(5, 20)]));
        stop_everywhere(compressed, Add(&[quote(5, 5), quote(1, 20), quote(3, 1), quote(2, 1)]));
    }
}

#[test]
fn a_removal_stopped_at_any_step_loses_no_other_row() {
    for compressed in [true, false] {
        stop_everywhere(compressed, Remove(3620..5 * 3600 + 20, 2));
        stop_everywhere(compressed, Remove(0..5 * 3600 + 20, 3));
        stop_everywhere(compressed, Remove(0..6 * 3600, 4));
    }
}

#[test]
fn a_new_file_has_no_name_until_it_is_whole() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("2021.bin");
    let options = Options::new().sync(false);
    let hour = std::time::Duration::from_secs(3600);
    let header = Header::new(2, 2021, hour, Schema::of::<Quote>().unwrap()).unwrap();
    let records = encode(&Shape::new(&header), [quote(1, 10)].iter()).unwrap();
    let batch = Batch::new(records, &header, &options, &|_| None).unwrap();
    let plan = || {
        let commit = Commit::to_new(&path, header.clone(), &options).unwrap();
        commit.plan(&batch.records, &batch.stretches).unwrap()
    };

    let stopped = plan();
    for step in &stopped.steps {
        step.apply(&stopped.file.disk).unwrap();
        assert!(!path.exists());
    }
    drop(stopped);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 0);

    let (winner, loser) = (plan(), plan());
    assert!(winner.apply(false).unwrap());
    assert!(!loser.apply(false).unwrap());
    assert_eq!(bids_by_hour(&path, &options).concat(), [10.0]);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}
