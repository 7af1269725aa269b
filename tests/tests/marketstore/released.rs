//! Data roots that version 0.1.0 wrote, which every later version must read, and write again.

use std::fs;

use marketstore_file::{Layout, Options, Row, Store};
use workspace_tests::vector_path;

use crate::support::{Root, Y2021, in_zone, tree};

fn settings() -> [(&'static str, Options); 4] {
    [
        ("default", Options::new()),
        ("new-york-raw", in_zone("America/New_York").compressed(false)),
        ("tokyo", in_zone("Asia/Tokyo")),
        ("design-version-1", Options::new().layout(Layout::Design).header_version(1)),
    ]
}

/// Each bucket's rows, oldest first, in two years. `midnight` begins 2021.
fn buckets(midnight: i64) -> [(&'static str, Vec<Row>); 4] {
    let bars = |step: i64| {
        let bar = |n: i64| {
            let row = Row::new(midnight + n * step).with("Open", 1.5 + n as f32);
            row.with("Close", 0.1 * n as f64).with("Volume", n as i32).with("Halted", n == 1)
        };
        [-2, -1, 0, 1, 2, 40].map(bar).to_vec()
    };
    let times = [(-1, 999), (0, 0), (1, 0), (1, 140), (59, 0), (7201, 5), (140_000, 250)];
    let tick = |(second, millis): (i64, i32)| {
        Row::tick(midnight + second, millis * 1_000_000)
            .with("Bid", second as f32)
            .with("N", millis)
    };
    let ticks = times.map(tick).to_vec();
    [
        ("A/1H/BAR", bars(3600)),
        ("A/1D/BAR", bars(86_400)),
        ("A/1H/TICK", ticks.clone()),
        ("A/1D/TICK", ticks),
    ]
}

fn midnight(name: &str) -> i64 {
    match name {
        "new-york-raw" => Y2021 + 5 * 3600,
        "tokyo" => Y2021 - 9 * 3600,
        _ => Y2021,
    }
}

fn released() -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    let archive = fs::File::open(vector_path("released/marketstore.tar.gz")).unwrap();
    tar::Archive::new(flate2::read::GzDecoder::new(archive)).unpack(&directory).unwrap();
    directory
}

#[test]
fn released_roots_are_read_whole() {
    let roots = released();
    for (name, options) in settings() {
        let store = Store::open_with_options(roots.path().join(name), options).unwrap();
        assert_eq!(store.keys().unwrap().len(), 4);
        for (key, rows) in buckets(midnight(name)) {
            let bucket = store.bucket(key).unwrap();
            let read = bucket.read::<Row>(..).unwrap().into_vec().unwrap();
            assert_eq!(read, rows, "{name} {key}");
            assert!(bucket.verify().unwrap().iter().all(|report| report.is_ok()), "{name} {key}");
        }
    }
}

#[test]
fn released_roots_are_written_again_byte_for_byte() {
    for (name, options) in settings() {
        let ours = Root::with(options);
        for (key, rows) in buckets(midnight(name)) {
            // The second batch goes between the rows of the first.
            ours.store.write(key, rows.iter().step_by(2)).unwrap();
            ours.store.write(key, rows.iter().skip(1).step_by(2)).unwrap();
        }
        let roots = released();
        let theirs = roots.path().join(name);
        assert_eq!(tree(ours.store.root()), tree(&theirs), "{name}");
        for file in tree(&theirs) {
            let ours = fs::read(ours.store.root().join(&file)).unwrap();
            assert!(ours == fs::read(theirs.join(&file)).unwrap(), "{name} {file}");
        }
    }
}
