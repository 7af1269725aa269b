//! Result sets: one entry as a `Value` and as typed data, and a relation from every kind of input.
#![no_main]

mod trickle;

use std::collections::BTreeMap;
use std::fmt::Debug;

use resultset_serde::{
    Bits, BlobRef, ClobRef, Date, Decimal, EntryReader, Interval, LobSize, Options, Result,
    RowDecoder, RowReader, RowWriter, TimeOfDay, TimeOfDayWithOffset, TimePoint,
    TimePointWithOffset, Value,
};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use trickle::Trickle;

const COLUMNS: [&str; 3] = ["note", "id", "shape"];

/// The row of `tests/vectors/orders.resultset`.
type Order = (u64, String, Decimal, Option<i32>, bool, Date, Option<TimePointWithOffset>, f64);

#[derive(Debug, Serialize, Deserialize)]
struct Named {
    id: i128,
    shape: Option<Shape>,
    #[serde(default)]
    note: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Flattened {
    id: bool,
    #[serde(flatten)]
    others: BTreeMap<String, Value>,
}

/// A left join, whose names differ from the columns' in letter case.
#[derive(Debug, Serialize, Deserialize)]
struct Joined {
    #[serde(rename = "NOTE")]
    note: Option<f64>,
    #[serde(flatten)]
    pair: Option<Pair>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Pair {
    id: bool,
    #[serde(rename = "Shape")]
    shape: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
enum Shape {
    U,
    N(Box<Shape>),
    T(char, f32),
    S { bytes: Vec<u8>, pairs: BTreeMap<u16, u128> },
}

trait Row: Serialize + DeserializeOwned + Debug {}

impl<T: Serialize + DeserializeOwned + Debug> Row for T {}

/// Other crates' types are made without their text, by a cast. Each must be what its text gives.
fn check_shortcuts(bytes: &[u8]) {
    fn check<T: Row + std::str::FromStr>(bytes: &[u8]) {
        let Ok((value, _)) = resultset_serde::take_from_bytes::<T>(bytes) else { return };
        if let Ok((
            Value::Date(_)
            | Value::TimeOfDay(_)
            | Value::TimePoint(_)
            | Value::TimePointWithOffset(_),
            _,
        )) = resultset_serde::take_from_bytes(bytes)
            && let Ok((spelled, _)) = resultset_serde::take_from_bytes::<String>(bytes)
            && let Ok(parsed) = spelled.parse::<T>()
        {
            assert_eq!(text(&value), text(&parsed));
        }
    }
    check::<chrono::NaiveDate>(bytes);
    check::<chrono::NaiveTime>(bytes);
    check::<chrono::NaiveDateTime>(bytes);
    check::<chrono::DateTime<chrono::FixedOffset>>(bytes);
    check::<jiff::civil::Date>(bytes);
    check::<jiff::civil::Time>(bytes);
    check::<jiff::civil::DateTime>(bytes);
    check::<jiff::Timestamp>(bytes);
    check::<rust_decimal::Decimal>(bytes);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Settings come from the length, so that the vectors are seeds as they stand.
    let options = match bytes.len() % 5 {
        0 => Options::new().max_depth(3).max_number_size(20).lob_size(LobSize::Bytes16),
        _ => Options::new(),
    };
    check_value(bytes, options);
    macro_rules! check_entries {
        ($($type:ty),*) => { $(check_entry::<$type>(bytes, options);)* };
    }
    check_entries!(String, i128, u128, f32, f64, Shape, Vec<bool>, Decimal, Bits, Date, Interval);
    check_entries!(
        TimeOfDay,
        TimeOfDayWithOffset,
        TimePoint,
        TimePointWithOffset,
        BlobRef,
        ClobRef
    );

    check_relation::<Vec<Value>>(bytes, options, None);
    check_relation::<Order>(bytes, options, None);
    check_relation::<Named>(bytes, options, None);
    check_relation::<Named>(bytes, options, Some(COLUMNS));
    check_relation::<Flattened>(bytes, options, Some(COLUMNS));
    check_relation::<Joined>(bytes, options, Some(COLUMNS));
    check_join(bytes, options);
    check_shortcuts(bytes);
    check_single_column(bytes, options);
});

/// Values are compared as their debug text, under which a NaN equals itself.
fn text(value: &impl Debug) -> String {
    format!("{value:?}")
}

fn check_value(bytes: &[u8], options: Options) {
    let Ok((value, rest)) = options.take_from_bytes::<Value>(bytes) else { return };
    assert_eq!(options.take_from_bytes::<IgnoredAny>(bytes).unwrap().1, rest);

    let written = options.to_bytes(&value).unwrap();
    let again: Value = options.from_bytes(&written).unwrap();
    assert_eq!(options.to_bytes(&again).unwrap(), written);
    assert!(same(&value, &again), "{value:?} came back as {again:?}");

    let mut by_entry = Vec::new();
    let mut entries = EntryReader::with_options(&bytes[..bytes.len() - rest.len()], options);
    while let Some(entry) = entries.read_entry().unwrap() {
        entry.append_to_vec_with_options(&mut by_entry, options).unwrap();
    }
    assert_eq!(by_entry, written);
}

/// Equality, but for the decimals whose shortest form is an int.
fn same(read: &Value, again: &Value) -> bool {
    match (read, again) {
        (Value::Decimal(decimal), Value::Int(int)) => *decimal == Decimal::from(*int),
        (Value::Row(read), Value::Row(again)) | (Value::Array(read), Value::Array(again)) => {
            read.len() == again.len() && read.iter().zip(again).all(|(a, b)| same(a, b))
        }
        _ => text(read) == text(again),
    }
}

fn check_entry<T: Row>(bytes: &[u8], options: Options) {
    let Ok((value, _)) = options.take_from_bytes::<T>(bytes) else { return };
    // Text can spell a decimal or a reference that tight settings refuse to write.
    let written = resultset_serde::to_bytes(&value).unwrap();
    assert_eq!(text(&resultset_serde::from_bytes::<T>(&written).unwrap()), text(&value));
}

fn check_relation<T: Row>(bytes: &[u8], options: Options, columns: Option<[&str; 3]>) {
    macro_rules! named {
        ($reader:expr) => {
            match columns {
                Some(names) => $reader.with_columns(names),
                None => $reader,
            }
        };
    }
    let mut reader = named!(RowReader::from_slice_with_options(bytes, options));
    let rows: Vec<Result<T>> = reader.deserialize().collect();
    let expected = story(&rows, reader.finish());

    // A stream refuses a length that a slice finds cut, so the limit is taken out of the way.
    let options = options.max_size(usize::MAX);
    let step = usize::from(bytes.last().unwrap_or(&0) % 7) + 1;
    let mut reader = named!(RowReader::with_options(Trickle(bytes, step), options));
    let streamed: Vec<Result<T>> = reader.deserialize().collect();
    let streamed = story(&streamed, reader.finish());

    let mut decoder = named!(RowDecoder::with_options(options));
    let mut fed: Vec<Result<T>> = Vec::new();
    for chunk in bytes.chunks(step) {
        decoder.feed(chunk.to_vec());
        fed.extend(decoder.deserialize());
    }
    let fed = story(&fed, decoder.finish());
    assert_eq!(streamed, expected);
    assert_eq!(fed, expected);

    for row in rows.iter().flatten() {
        let mut writer = named!(RowWriter::new(Vec::new()));
        writer.serialize(row).unwrap();
        let written = writer.finish().unwrap();
        let again: T = named!(RowReader::from_slice(&written)).read_row().unwrap().unwrap();
        let mut writer = named!(RowWriter::new(Vec::new()));
        writer.serialize(&again).unwrap();
        assert_eq!(writer.finish().unwrap(), written);
    }
}

/// A join reads as its columns do one by one, and is `None` only if they are null.
fn check_join(bytes: &[u8], options: Options) {
    let reader = || RowReader::from_slice_with_options(bytes, options).with_columns(COLUMNS);
    let plain = reader().into_deserialize::<(Option<f64>, Option<bool>, Option<String>)>();
    for (joined, plain) in reader().into_deserialize::<Joined>().zip(plain) {
        let joined = joined.ok().map(|row| (row.note, row.pair.map(|pair| (pair.id, pair.shape))));
        let expected = plain.ok().and_then(|row| match row {
            (note, Some(id), shape) => Some((note, Some((id, shape)))),
            (note, None, None) => Some((note, None)),
            (_, None, Some(_)) => None,
        });
        assert_eq!(text(&joined), text(&expected));
    }
}

fn check_single_column(bytes: &[u8], options: Options) {
    let reader = || RowReader::from_slice_with_options(bytes, options);
    let rows = reader().into_deserialize::<Vec<Value>>();
    for (value, row) in reader().into_deserialize::<Option<f32>>().zip(rows) {
        let expected = match row.as_deref() {
            Ok([only]) => options.from_bytes::<Option<f32>>(&options.to_bytes(only).unwrap()).ok(),
            _ => None,
        };
        assert_eq!(text(&value.ok()), text(&expected));
    }
}

/// What every reader must agree on: the rows delivered, and whether the input was sound.
fn story<T: Debug>(rows: &[Result<T>], end: Result<()>) -> (Vec<String>, bool) {
    (rows.iter().flatten().map(text).collect(), end.is_ok() && rows.iter().all(Result::is_ok))
}
