//! Data roots that a running server left behind, and what it can query.

use std::fs::File;

use marketstore_file::{Key, Layout, Ohlcv, Options, Row, Schema, Store, Unqueryable, Value};
use serde::Deserialize;
use workspace_tests::{vector_bytes, vector_path};

use crate::support::{Root, Y2021, at, in_zone};

#[derive(Deserialize)]
struct Case {
    case: String,
    key: Key,
    timezone: String,
    rows: Vec<(i64, f64)>,
    #[serde(default)]
    only_in_log: Vec<(i64, f64)>,
}

pub(crate) fn unpack(case: &str, options: Options) -> Root {
    let directory = tempfile::tempdir().unwrap();
    let archive = File::open(vector_path(&format!("marketstore/field/{case}.tar.gz"))).unwrap();
    tar::Archive::new(flate2::read::GzDecoder::new(archive)).unpack(&directory).unwrap();
    let store = Store::open_with_options(&directory, options.sync(false)).unwrap();
    Root { directory, store }
}

/// Each row's time and its one value.
pub(crate) fn pairs(root: &Root, key: &str) -> Vec<(i64, f64)> {
    let pair = |row: &Row| match row.columns().next() {
        Some((_, &Value::F64(value))) => (row.epoch(), value),
        other => panic!("{other:?}"),
    };
    root.read::<Row>(key).unwrap().iter().map(pair).collect()
}

#[test]
fn every_root_is_listed_read_and_sound() {
    let cases: Vec<Case> =
        serde_json::from_slice(&vector_bytes("marketstore/field/cases.json")).unwrap();
    assert_eq!(cases.len(), 8);
    for Case { case, key, timezone, rows, only_in_log } in cases {
        let root = unpack(&case, in_zone(&timezone));
        let listing = root.store.list();
        assert!(listing.keys().contains(&key) && listing.problems().is_empty(), "{listing:?}");
        assert_eq!(root.store.keys().unwrap(), listing.keys());
        assert!(root.store.timeframes(key.symbol()).unwrap().contains(&key.timeframe()));
        assert_eq!(pairs(&root, key.as_ref()), rows, "{case}");

        let bucket = root.bucket(key.as_ref());
        let [report] = &bucket.verify().unwrap()[..] else { panic!("{case} has one year") };
        assert!(report.is_ok() && report.rows() == 1, "{report:?}");
        assert_eq!(report.pending_rows(), only_in_log.len() as u64);
        let pending = root.store.pending_writes().unwrap();
        let times = pending.iter().map(|writes| writes.times().unwrap().0.as_second());
        assert!(times.eq(only_in_log.iter().map(|row| row.0)), "{pending:?}");
    }
}

#[test]
fn odd_buckets_take_rows_in_a_new_year() {
    for (case, key) in [("odd-timeframe", "Z/1Day/OHLCV"), ("odd-category", "Z/1Min/OHLCV")] {
        let root = unpack(case, Options::new());
        root.store.write(key, [Row::new(Y2021 + 86_400).with("Close", 7.0)]).unwrap();
        assert_eq!(pairs(&root, key)[1..], [(Y2021 + 86_400, 7.0)]);
        assert!(root.file(key, 2021).is_file());
    }
}

#[test]
fn a_bucket_tells_what_the_server_cannot_query() {
    let bucket = |options, timeframe| {
        let key = format!("X/{timeframe}/A");
        Root::with(options).store.create_bucket(key, Schema::of::<Ohlcv>().unwrap()).unwrap()
    };
    for timeframe in ["1Sec", "30Sec", "1Min", "15Min", "2H"] {
        assert_eq!(bucket(Options::new(), timeframe).unqueryable_at(Y2021), None);
    }
    for timeframe in ["4H", "1Day", "60Sec", "1T", "1S", "10Min", "24H"] {
        assert_eq!(bucket(Options::new(), timeframe).unqueryable(), Some(Unqueryable::Timeframe));
    }
    let old = bucket(Options::new().header_version(1), "1D");
    assert_eq!(old.unqueryable_at(Y2021), Some(Unqueryable::HeaderVersion));
    let design = bucket(Options::new().layout(Layout::Design), "1Min");
    assert_eq!(design.unqueryable(), Some(Unqueryable::Layout));

    let days = bucket(in_zone("America/New_York"), "1D");
    let times = [
        "2020-12-31T23:59-05",
        "2021-01-01T00:00-05",
        "2021-01-01T23:59-05",
        "2021-01-02T00:00-05",
    ];
    let lost = Some(Unqueryable::January1);
    assert_eq!(times.map(|time| days.unqueryable_at(at(time))), [None, lost, lost, None]);
    assert_eq!((days.unqueryable(), days.unqueryable_at(i64::MAX)), (None, None));
}
