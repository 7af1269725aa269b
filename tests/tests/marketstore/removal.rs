//! Removing a range of time, a damaged interval or a bucket.

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::{fs, thread};

use marketstore_file::ErrorKind::*;
use marketstore_file::jiff::Timestamp;
use marketstore_file::{Layout, Ohlcv, Options, Quote, Row};

use crate::support::*;

const HOURS: &str = "X/1H/A";

#[track_caller]
fn assert_sound(root: &Root, key: &str) {
    let reports = root.bucket(key).verify().unwrap();
    assert!(reports.iter().all(|report| report.is_ok()), "{reports:?}");
}

#[test]
fn a_removal_takes_just_the_rows_that_a_read_gives() {
    let mut rng = fastrand::Rng::with_seed(8);
    for (key, step, options) in [
        ("X/1H/BAR", 3600, Options::new()),
        ("X/1D/BAR", 86_400, in_zone("Asia/Tokyo")),
        ("X/1H/TICK", 700, in_zone("America/New_York")),
        ("X/1D/TICK", 9000, Options::new().compressed(false)),
        ("X/1H/TICK", 700, Options::new().header_version(1).layout(Layout::Design)),
    ] {
        for _ in 0..12 {
            let root = Root::with(options.clone());
            let times: Vec<Timestamp> = (-40..40)
                .map(|n| {
                    Timestamp::new(Y2021 + n * step, rng.i32(0..2) * rng.i32(0..999_999_999))
                        .unwrap()
                })
                .collect();
            let row = |(time, n): (&Timestamp, i32)| match key.ends_with("TICK") {
                true => Row::tick(time.as_second(), time.subsec_nanosecond()).with("N", n),
                false => Row::new(time.as_second()).with("N", n),
            };
            root.store.write(key, times.iter().zip(1..).map(row)).unwrap();
            let [start, end] = [(); 2].map(|()| times[rng.usize(..times.len())]);
            let [start, end] = [start.min(end), start.max(end)].map(|time| {
                [Included(time), Included(time), Excluded(time), Excluded(time), Unbounded]
                    [rng.usize(..5)]
            });

            let (bucket, mut left) = (root.bucket(key), root.read::<Row>(key).unwrap());
            let doomed = bucket.read::<Row>((start, end)).unwrap().into_vec().unwrap();
            left.retain(|row| !doomed.contains(row));
            assert_eq!(bucket.remove((start, end)).unwrap(), doomed.len() as u64);
            assert_eq!(root.read::<Row>(key).unwrap(), left, "{key} {start:?} {end:?}");
            assert_eq!(bucket.remove((start, end)).unwrap(), 0);
            assert_sound(&root, key);
        }
    }
}

#[test]
fn a_removed_bar_leaves_the_bytes_of_one_never_written() {
    let (root, plain) = (Root::new(), Root::new());
    let bars: Vec<Ohlcv> = (0..40_000).map(|n| bar(Y2021 + 60 * n, 1)).collect();
    root.store.write(BARS, &bars).unwrap();
    plain.store.write(BARS, [bars[0], bars[39_999]]).unwrap();
    assert_eq!(root.bucket(BARS).remove(Y2021 + 1..bars[39_999].epoch).unwrap(), 39_998);
    assert!(fs::read(root.file(BARS, 2021)).unwrap() == fs::read(plain.file(BARS, 2021)).unwrap());
}

#[cfg(target_os = "linux")]
#[test]
fn holes_stay_holes() {
    use std::os::unix::fs::MetadataExt;

    let (root, key) = (Root::new(), "X/1Sec/A");
    root.store.write(key, [bar(Y2021, 1), bar(Y2021 + 9_000_000, 1)]).unwrap();
    let blocks = || fs::metadata(root.file(key, 2021)).unwrap().blocks();
    let before = blocks();
    assert_eq!(root.bucket(key).remove(..).unwrap(), 2);
    assert!(blocks() <= before + 64);
}

#[test]
fn whole_years_lose_their_files_but_the_bucket_stays() {
    let root = Root::with(in_zone("Asia/Tokyo"));
    let times =
        ["2018-06-01T00:00Z", "2019-06-01T00:00Z", "2020-06-01T00:00Z", "2021-06-01T00:00Z"];
    root.store.write(HOURS, times.map(|time| bar(at(time), 1))).unwrap();
    cut(&root.file(HOURS, 2018), 100);
    let bucket = root.bucket(HOURS);
    refused(bucket.remove(at("2018-03-01T00:00Z")..), UnexpectedEnd, "2018.bin");
    assert_eq!(bucket.remove(..at("2020-01-01T00:00+09")).unwrap(), 1);
    assert_eq!(bucket.years().unwrap(), [2020, 2021]);
    assert_eq!(bucket.remove(..).unwrap(), 2);
    assert_eq!(bucket.years().unwrap(), [2021]);
    assert_eq!(
        (root.bucket(HOURS).schema(), root.read::<Ohlcv>(HOURS).unwrap()),
        (bucket.schema(), vec![])
    );
}

#[test]
fn a_damaged_interval_of_ticks_is_removed_whole_and_then_takes_rows_again() {
    let ticks: Vec<Quote> = (0..6).map(|n| quote(Y2021 + 1800 * n, 0, n as f32)).collect();
    for (field, value) in [(0, 5), (8, u64::MAX), (8, HEADER), (16, 13)] {
        for compressed in [true, false] {
            let root = Root::with(Options::new().compressed(compressed));
            root.store.write(HOURS, &ticks).unwrap();
            let (bucket, path) = (root.bucket(HOURS), root.file(HOURS, 2021));
            poke(&path, HEADER + 24 + field, &value.to_le_bytes());
            let interval = root.read::<Quote>(HOURS).unwrap_err().interval().unwrap();
            assert_eq!(
                bucket.verify().unwrap()[0].problems()[0].interval(),
                Some(interval.clone())
            );

            let before = fs::read(&path).unwrap();
            let error = bucket.remove(..Y2021 + 3601).unwrap_err().to_string();
            assert!(error.contains("all of 2021-01-01T01:00:00Z..2021-01-01T02:00:00Z"), "{error}");
            assert!(fs::read(&path).unwrap() == before);

            assert_eq!(bucket.remove(interval).unwrap(), 0);
            assert_sound(&root, HOURS);
            bucket.write(&ticks[2..4]).unwrap();
            assert_eq!(root.read::<Quote>(HOURS).unwrap(), ticks);
        }
    }
}

#[test]
fn removing_what_verify_reports_mends_bars_and_cut_blocks() {
    let root = Root::new();
    root.store.write(HOURS, (0..5).map(|n| Row::new(Y2021 + 3600 * n).with("Flag", true))).unwrap();
    // A wrong key, no key, a bool of 2, and padding.
    for (offset, byte) in [(0, 9), (16, 0), (32 + 8, 2), (48 + 15, 1)] {
        poke(&root.file(HOURS, 2021), HEADER + offset, &[byte]);
    }
    root.store.write(TICKS, (0..4).map(|n| quote(Y2021 + 60 * n, 0, 1.0))).unwrap();
    cut(&root.file(TICKS, 2021), HEADER + 24 * 525_600 + 20);
    for key in [HOURS, TICKS] {
        let bucket = root.bucket(key);
        for problem in bucket.verify().unwrap()[0].problems() {
            bucket.remove(problem.interval().unwrap()).unwrap();
        }
        assert_sound(&root, key);
        let rows = root.read::<Row>(key).unwrap();
        assert_eq!(rows.len(), 1);
        bucket.write(rows).unwrap();
    }
}

#[test]
fn a_removed_bucket_leaves_nothing_and_takes_nothing_else() {
    for layout in [Layout::Server, Layout::Design] {
        let root = Root::with(Options::new().layout(layout));
        root.store.write("A/1D/KEPT", [bar(Y2021, 1)]).unwrap();
        let before = tree(root.store.root());
        for key in ["A/1D/V", "A/1H/KEPT", "B/1D/KEPT"] {
            root.store.write(key, [bar(0, 1), bar(Y2021, 1)]).unwrap();
            cut(root.bucket(key).year_file(2021).unwrap().path(), 9);
            root.store.remove_bucket(key).unwrap();
            assert_eq!(tree(root.store.root()), before);
            refused(root.store.remove_bucket(key), NotFound, "there is no bucket");
        }
        root.store.write("A/1D/V", [quote(Y2021, 0, 1.0)]).unwrap();
        refused(root.store.remove_bucket("../1D/V"), InvalidName, "dots");
    }
}

#[test]
fn a_stranger_in_a_removed_bucket_stays() {
    let root = Root::new();
    root.store.write(HOURS, [bar(Y2021, 1)]).unwrap();
    let notes = root.store.root().join(HOURS).join("notes.txt");
    fs::write(&notes, "mine").unwrap();
    root.store.remove_bucket(HOURS).unwrap();
    assert!(notes.is_file() && root.store.keys().unwrap().is_empty());
}

#[cfg(unix)]
#[test]
fn buckets_of_one_symbol_come_and_go_at_once() {
    let root = Root::new();
    thread::scope(|scope| {
        for key in ["X/1D/A", "X/1D/B", "X/1H/A"] {
            let root = &root;
            scope.spawn(move || {
                for n in 1..60 {
                    root.store.write(key, [bar(Y2021, n)]).unwrap();
                    assert_eq!(root.read::<Ohlcv>(key).unwrap(), [bar(Y2021, n)]);
                    root.store.remove_bucket(key).unwrap();
                }
            });
        }
    });
    assert_eq!(tree(root.store.root()), ["category_name"]);
}
