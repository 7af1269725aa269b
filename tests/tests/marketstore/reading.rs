//! Ranges, first and last rows, and what they cost.

use std::collections::BTreeMap;
use std::ops::{Bound, RangeBounds};

use marketstore_file::jiff::Timestamp;
use marketstore_file::{ErrorKind, Ohlcv, Options, Quote, Result, Row, Rows, YearFile};

use crate::support::{BARS, HEADER, Root, TICKS, Y2021, bar, in_zone, poke, quote, refused};

fn volumes(rows: Result<Rows<Ohlcv>>) -> Vec<i32> {
    rows.unwrap().map(|row| row.unwrap().volume).collect()
}

#[test]
fn ranges_take_seconds_or_timestamps() {
    let root = Root::new();
    root.store.write(BARS, (-2..3).map(|n| bar(Y2021 + 60 * n, n as i32))).unwrap();
    let bucket = root.bucket(BARS);
    assert_eq!(volumes(bucket.read(Y2021 - 60..Y2021 + 60)), [-1, 0]);
    assert_eq!(volumes(bucket.read(Y2021 - 59..=Y2021 + 60)), [0, 1]);
    assert_eq!(volumes(bucket.read(..Y2021)), [-2, -1]);
    assert_eq!(volumes(bucket.read(..=Y2021)), [-2, -1, 0]);
    assert_eq!(volumes(bucket.read(Timestamp::new(Y2021, 1).unwrap()..)), [1, 2]);
    assert_eq!(volumes(bucket.read(i64::MIN..=i64::MAX)).len(), 5);
    assert_eq!(volumes(bucket.read(Timestamp::MIN..Timestamp::MAX)).len(), 5);
    assert!(
        volumes(bucket.read((Bound::Included(Y2021 + 120), Bound::Excluded(Y2021)))).is_empty()
    );
    assert!(volumes(bucket.last(.., 0)).is_empty());
    assert_eq!(volumes(bucket.last(.., usize::MAX)).len(), 5);

    let file = YearFile::open(root.file(BARS, 2021)).unwrap();
    assert_eq!((file.header().year(), volumes(file.read(..Y2021 + 120))), (2021, vec![0, 1]));
    refused(bucket.year_file(1999), ErrorKind::NotFound, "1999");
}

/// Clusters of times around the turn of two years, with long gaps between them.
fn clustered(rng: &mut fastrand::Rng, step: i64) -> i64 {
    let centre =
        [Y2021 - 366 * 86_400, Y2021 - 200 * 86_400, Y2021, Y2021 + 86_400][rng.usize(..4)];
    centre + step * rng.i64(-150..150)
}

/// Compares random reads with the same reads of `model`, a sorted list of times and labels.
fn compare_with(model: &[(i64, i32)], root: &Root, key: &str, step: i64, rng: &mut fastrand::Rng) {
    let bucket = root.bucket(key);
    let labels = |rows: Result<Rows<Row>>| -> Vec<i32> {
        let label = |row: Row| row.get("N").unwrap().to_string().parse().unwrap();
        rows.unwrap().map(|row| label(row.unwrap())).collect()
    };
    for _ in 0..25 {
        let mut bound = || {
            let near = model[rng.usize(..model.len())].0 + rng.i64(-1..=1);
            let time = if rng.bool() { near } else { clustered(rng, step) };
            [Bound::Included(time), Bound::Excluded(time), Bound::Unbounded][rng.usize(..3)]
        };
        let range = (bound(), bound());
        let within = model.iter().filter(|row| range.contains(&row.0));
        let expected: Vec<i32> = within.map(|row| row.1).collect();
        let count = [1, 2, 7, 100, 1000][rng.usize(..5)];
        let kept = count.min(expected.len());
        assert_eq!(labels(bucket.read(range)), expected, "{key} {range:?}");
        assert_eq!(labels(bucket.first(range, count)), expected[..kept], "{key} {range:?}");
        let last = &expected[expected.len() - kept..];
        assert_eq!(labels(bucket.last(range, count)), last, "{key} {range:?} {count}");
    }
}

#[test]
fn bars_agree_with_a_map() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (key, step, options) in [
        ("X/1Sec/A", 1, Options::new()),
        ("X/1Min/A", 60, in_zone("Asia/Kolkata")),
        ("X/1D/A", 86_400, Options::new()),
        ("X/1D/A", 86_400, in_zone("Asia/Tokyo").header_version(1)),
    ] {
        let (root, mut model) = (Root::with(options), BTreeMap::new());
        for batch in 0..3 {
            let rows: Vec<_> =
                (0..150).map(|n| (clustered(&mut rng, step), batch * 150 + n + 1)).collect();
            root.store
                .write(key, rows.iter().map(|&(time, n)| Row::new(time).with("N", n)))
                .unwrap();
            model.extend(rows);
        }
        compare_with(&Vec::from_iter(model), &root, key, step, &mut rng);
    }
}

#[test]
fn ticks_agree_with_a_sorted_list() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (key, options) in [
        ("X/1Min/A", Options::new()),
        ("X/4H/A", in_zone("America/New_York").compressed(false)),
        ("X/1D/A", in_zone("Asia/Tokyo")),
        ("X/1H/A", Options::new().header_version(0)),
    ] {
        let (root, mut model) = (Root::with(options), Vec::new());
        for batch in 0..3 {
            let rows: Vec<_> =
                (0..150).map(|n| (clustered(&mut rng, 7), batch * 150 + n)).collect();
            let ticks = rows.iter().map(|&(time, n)| Row::tick(time, 0).with("N", n));
            root.store.write(key, ticks).unwrap();
            model.extend(rows);
        }
        model.sort_by_key(|row| row.0);
        compare_with(&model, &root, key, 7, &mut rng);
    }
}

#[test]
fn streaming_holds_little_in_memory() {
    let root = Root::new();
    root.store.write(BARS, (0..100_000).map(|n| bar(Y2021 + 60 * n, 1))).unwrap();
    root.store.write(TICKS, (0..100_000).map(|n| quote(Y2021 + n, 0, 1.0))).unwrap();
    let (bars, ticks) = (root.bucket(BARS), root.bucket(TICKS));
    let used = allocation_counter::measure(|| {
        assert_eq!(bars.read::<Ohlcv>(..).unwrap().flatten().count(), 100_000);
        assert_eq!(bars.last::<Ohlcv>(.., 90_000).unwrap().flatten().count(), 90_000);
        assert_eq!(ticks.read::<Quote>(..).unwrap().flatten().count(), 100_000);
    });
    assert!(used.bytes_max < 1_500_000 && used.count_total < 4000, "{used:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_nearly_empty_year_of_seconds_costs_what_its_rows_cost() {
    use std::os::unix::fs::MetadataExt;

    let bytes_read = || -> u64 {
        let counters = std::fs::read_to_string("/proc/thread-self/io").unwrap();
        counters.split_whitespace().nth(1).unwrap().parse().unwrap()
    };
    let (root, key) = (Root::new(), "X/1Sec/OHLCV");
    root.store.write(key, (0..5).map(|n| bar(Y2021 + 1 + n * 5_000_000, n as i32))).unwrap();
    let metadata = std::fs::metadata(root.file(key, 2021)).unwrap();
    assert_eq!(metadata.len(), HEADER + 32 * 365 * 86_400);
    assert!(metadata.blocks() * 512 < 1 << 20);

    let (bucket, before) = (root.bucket(key), bytes_read());
    assert_eq!(volumes(bucket.read(..)), [0, 1, 2, 3, 4]);
    assert_eq!(volumes(bucket.first(Y2021 + 2.., 1)), [1]);
    assert_eq!(volumes(bucket.last(.., 2)), [3, 4]);
    assert_eq!(bucket.verify().unwrap()[0].rows(), 5);
    let read = bytes_read() - before;
    assert!(read < 1 << 20, "{read} bytes");
}

#[test]
fn appending_to_a_vector_leaves_it_alone_on_an_error() {
    let root = Root::new();
    root.store.write(BARS, (0..4).map(|n| bar(Y2021 + 60 * n, n as i32))).unwrap();
    let (bucket, mut rows) = (root.bucket(BARS), vec![bar(0, -1)]);
    let mut rest = bucket.first(.., 3).unwrap();
    rest.next();
    rest.append_to_vec(&mut rows).unwrap();
    assert!(rows.iter().map(|row| row.volume).eq([-1, 1, 2]));

    poke(&root.file(BARS, 2021), HEADER + 3 * 32, &[9]);
    refused(bucket.read(..).unwrap().append_to_vec(&mut rows), ErrorKind::Malformed, "key 9");
    assert_eq!(rows.len(), 3);
}

#[test]
fn years_may_order_their_columns_differently() {
    let (root, other) = (Root::new(), Root::new());
    let new = Row::new(Y2021).with("A", 1u8).with("B", 2u8);
    let old = Row::new(Y2021 - 3600).with("B", 4u8).with("A", 3u8);
    root.store.write("X/1H/G", [new]).unwrap();
    other.store.write("X/1H/G", [&old]).unwrap();
    std::fs::copy(other.file("X/1H/G", 2020), root.file("X/1H/G", 2020)).unwrap();

    #[derive(Debug, PartialEq, serde::Deserialize)]
    struct Pair {
        a: u8,
        b: u8,
    }
    assert_eq!(root.read::<Pair>("X/1H/G").unwrap(), [Pair { a: 3, b: 4 }, Pair { a: 1, b: 2 }]);
    refused(root.store.write("X/1H/G", [old]), ErrorKind::TypeMismatch, "2020.bin");
}

#[test]
fn folding_gives_the_rows_and_errors_that_next_does() {
    fn check<T: serde::de::DeserializeOwned + std::fmt::Debug>(root: &Root, count: usize) {
        let rows = || root.bucket(BARS).first::<T>(.., count).unwrap();
        let (mut stepped, mut folded) = (Vec::new(), Vec::new());
        for row in rows() {
            stepped.push(format!("{row:?}"));
        }
        rows().for_each(|row| folded.push(format!("{row:?}")));
        assert!(stepped.len() >= count.min(1900) && folded == stepped, "{count}");
    }

    let root = Root::new();
    let minutes = (0..2000).filter(|minute| minute % 700 != 13);
    root.store.write(BARS, minutes.map(|minute| bar(Y2021 + 60 * minute, minute as i32))).unwrap();
    poke(&root.file(BARS, 2021), HEADER + 32 * 500, &[7]);
    for count in [0, 1, 2, 300, usize::MAX] {
        check::<Ohlcv>(&root, count);
        check::<Ohlcv<f64, i64>>(&root, count);
        check::<Ohlcv<f32, u8>>(&root, count);
    }
}
