//! Data roots that MarketStore itself wrote.

use std::fs::{self, File};

use marketstore_file::{Column, ElementType, Header, Ohlc, Ohlcv, Options, Quote, RecordType};
use marketstore_file::{Row, Schema, Store, Trade, Value};
use serde::Deserialize;
use tempfile::TempDir;
use workspace_tests::{vector_bytes, vector_path};

use crate::support::{Root, in_zone, peek, tree};

#[derive(Deserialize)]
pub(crate) struct Case {
    case: String,
    pub(crate) key: String,
    timezone: String,
    compressed: bool,
    variable: bool,
    columns: Vec<(String, ElementType)>,
}

pub(crate) fn cases() -> Vec<Case> {
    let mut all = Vec::new();
    for folder in ["marketstore", "marketstore/extra"] {
        let listed = vector_bytes(&format!("{folder}/cases.json"));
        let cases: Vec<Case> = serde_json::from_slice(&listed).unwrap();
        all.extend(
            cases.into_iter().map(|it| Case { case: format!("{folder}/{}", it.case), ..it }),
        );
    }
    assert_eq!(all.len(), 12);
    all
}

fn case(name: &str) -> Case {
    cases().into_iter().find(|case| case.case.ends_with(name)).unwrap()
}

impl Case {
    fn options(&self) -> Options {
        let version = if self.case.contains("legacy") { 0 } else { 2 };
        in_zone(&self.timezone).compressed(self.compressed).header_version(version)
    }

    pub(crate) fn unpack(&self) -> (TempDir, Store) {
        let directory = tempfile::tempdir().unwrap();
        let archive = File::open(vector_path(&format!("{}.tar.gz", self.case))).unwrap();
        tar::Archive::new(flate2::read::GzDecoder::new(archive)).unpack(&directory).unwrap();
        let store = Store::open_with_options(&directory, self.options().sync(false)).unwrap();
        (directory, store)
    }

    fn schema(&self) -> Schema {
        let record_type = if self.variable { RecordType::Variable } else { RecordType::Fixed };
        Schema::new(record_type, self.columns.iter().map(|(name, of)| Column::new(name, *of)))
            .unwrap()
    }

    /// The rows of the `input` or `expected` file, or of `expected` if there is no `input`.
    fn rows(&self, which: &str) -> Vec<Row> {
        let path = |which| vector_path(&format!("{}.{which}.csv", self.case));
        let path = if path(which).exists() { path(which) } else { path("expected") };
        let parse = |record: csv::StringRecord| {
            let epoch = record[0].parse().unwrap();
            let mut row = match self.variable {
                true => Row::tick(epoch, record[1].parse().unwrap()),
                false => Row::new(epoch),
            };
            let texts = record.iter().skip(1 + usize::from(self.variable));
            for ((name, element_type), text) in self.columns.iter().zip(texts) {
                row.set(name, value(*element_type, text));
            }
            row
        };
        csv::Reader::from_path(path).unwrap().records().map(|it| parse(it.unwrap())).collect()
    }

    fn read(&self, store: &Store) -> Vec<Row> {
        store.bucket(&self.key).unwrap().read(..).unwrap().into_vec().unwrap()
    }

    /// A root of our own with the same rows.
    fn rebuild(&self) -> Root {
        let root = Root::with(self.options());
        let bucket = root.store.create_bucket(&self.key, self.schema()).unwrap();
        bucket.write(self.rows("input")).unwrap();
        root
    }
}

fn value(element_type: ElementType, text: &str) -> Value {
    match element_type {
        ElementType::Float32 => Value::F32(text.parse().unwrap()),
        ElementType::Float64 => Value::F64(text.parse().unwrap()),
        ElementType::Int16 => Value::I16(text.parse().unwrap()),
        ElementType::Int32 => Value::I32(text.parse().unwrap()),
        ElementType::Int64 => Value::I64(text.parse().unwrap()),
        ElementType::Byte | ElementType::Uint8 => Value::U8(text.parse().unwrap()),
        ElementType::Uint16 => Value::U16(text.parse().unwrap()),
        ElementType::Uint32 => Value::U32(text.parse().unwrap()),
        ElementType::Uint64 => Value::U64(text.parse().unwrap()),
        ElementType::Bool => Value::Bool(text == "1"),
        _ => text.into(),
    }
}

fn time(row: &Row) -> i64 {
    row.epoch() * 1_000_000_000 + i64::from(row.nanoseconds().unwrap_or(0))
}

#[test]
fn every_root_reads_as_written() {
    for case in cases() {
        let (_directory, store) = case.unpack();
        let (read, mut written) = (case.read(&store), case.rows("input"));
        written.sort_by_key(time);
        assert_eq!(read.len(), written.len(), "{}", case.case);
        let unit = if case.variable { 14 } else { 0 };
        for (read, written) in read.iter().zip(&written) {
            assert!(time(written).abs_diff(time(read)) <= unit, "{read:?} {written:?}");
            assert!(read.columns().eq(written.columns()), "{read:?} {written:?}");
        }
    }
}

#[test]
fn every_root_is_listed_and_sound() {
    for case in cases() {
        let (_directory, store) = case.unpack();
        assert_eq!(store.keys().unwrap(), [case.key.parse().unwrap()]);
        let bucket = store.bucket(&case.key).unwrap();
        assert_eq!(bucket.schema().columns(), case.schema().columns());
        let reports = bucket.verify().unwrap();
        assert!(reports.iter().all(|report| report.is_ok()), "{reports:?}");
        let rows: u64 = reports.iter().map(|report| report.rows()).sum();
        assert_eq!(rows, case.rows("input").len() as u64);
        for year in bucket.years().unwrap() {
            let file = bucket.year_file(year).unwrap();
            // The rest is reserved, and may hold January 1.
            let used = Header::LEN - 2920;
            assert!(file.header().to_bytes()[..used] == peek(file.path(), 0, used));
        }
    }
}

#[test]
fn tick_times_are_within_a_unit_of_the_servers_except_where_it_is_a_second_late() {
    for (name, late) in [("ticks-snappy", 0), ("ticks-raw", 0), ("ticks-whole-seconds", 1)] {
        let case = case(name);
        let (_directory, store) = case.unpack();
        let (ours, theirs) = (case.read(&store), case.rows("expected"));
        let gaps: Vec<i64> = ours.iter().zip(&theirs).map(|(a, b)| time(b) - time(a)).collect();
        assert!(
            gaps.iter()
                .all(|gap| [0, late * 1_000_000_000].iter().any(|at| gap.abs_diff(*at) <= 14)),
            "{gaps:?}"
        );
        assert_eq!(gaps.iter().any(|&gap| gap > 14), late == 1);
    }
}

#[test]
fn fixed_record_roots_are_rebuilt_byte_for_byte() {
    for case in cases().iter().filter(|case| !case.variable) {
        let (theirs, _) = case.unpack();
        let ours = case.rebuild();
        assert_eq!(tree(ours.store.root()), tree(theirs.path()), "{}", case.case);
        for name in tree(theirs.path()) {
            let bytes = |root: &TempDir| fs::read(root.path().join(&name)).unwrap();
            assert!(bytes(&ours.directory) == bytes(&theirs), "{} {name}", case.case);
        }
    }
}

#[test]
fn tick_roots_are_rebuilt_with_the_same_ticks() {
    for case in cases().iter().filter(|case| case.variable) {
        let (_directory, theirs) = case.unpack();
        assert_eq!(case.read(&case.rebuild().store), case.read(&theirs), "{}", case.case);
    }
}

#[test]
fn the_servers_roots_take_more_rows() {
    for case in cases() {
        let (_directory, store) = case.unpack();
        let (bucket, before) = (store.bucket(&case.key).unwrap(), case.read(&store));
        bucket.write(case.rows("input")).unwrap();
        let copies = 1 + usize::from(case.variable);
        let mut expected: Vec<Row> =
            before.iter().cycle().take(copies * before.len()).cloned().collect();
        expected.sort_by_key(time);
        assert_eq!(case.read(&store), expected, "{}", case.case);
    }
}

#[test]
fn the_ready_types_read_the_servers_buckets() {
    fn second<T: serde::de::DeserializeOwned>(name: &str) -> T {
        let case = case(name);
        let (_directory, store) = case.unpack();
        store.bucket(&case.key).unwrap().read(..).unwrap().nth(1).unwrap().unwrap()
    }
    let (epoch, volume) = (1_554_241_440, 1_918_997);
    let bar = Ohlcv { epoch, open: 308.69, high: 309.01, low: 308.61, close: 308.79, volume };
    assert_eq!(second::<Ohlcv>("ohlcv-1min"), bar);
    assert_eq!(second::<Ohlcv<f64, f64>>("ohlcv-1min").close, f64::from(bar.close));
    assert_eq!(second::<Ohlc>("ohlc-f64-1h").close, 339_614.736_914_711);
    let quote =
        Quote { epoch: 1_577_836_700, nanoseconds: 951_000_000, bid: 1.10004, ask: 1.10016 };
    assert_eq!(second::<Quote>("ticks-snappy"), quote);
    let trade = Trade { epoch: 1_577_836_696, nanoseconds: 10_414_170, price: 182.5, size: 200 };
    assert_eq!(second::<Trade>("ticks-raw"), trade);
}
