//! Rust types to columns and back.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::num::NonZeroU32;

use marketstore_file::ErrorKind::*;
use marketstore_file::jiff::Timestamp;
use marketstore_file::{Column, ElementType as Type, Ohlc, Ohlcv, Quote, RecordType, Result};
use marketstore_file::{Row, Schema, Trade, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;
use workspace_tests::unhex;

use crate::support::{BARS, HEADER, Root, TICKS, Y2021, bar, peek, refused};

/// Three rows, since the first is read by name and the others can take a quicker way.
fn three_bars() -> Root {
    let root = Root::new();
    root.store.write(BARS, (0..3).map(|n| bar(Y2021 + 60 * n, n as i32))).unwrap();
    root
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Side {
    Buy,
    Sell,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Cents(i64);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Everything {
    a: i8,
    b: i16,
    epoch: i64,
    c: Option<i32>,
    d: Cents,
    e: u8,
    f: u16,
    g: NonZeroU32,
    h: u64,
    i: f32,
    j: f64,
    k: bool,
    l: String,
    m: char,
    n: Side,
}

#[test]
fn a_struct_gives_its_columns_and_their_bytes() {
    let row = |epoch| Everything {
        a: -1,
        b: -2,
        epoch,
        c: Some(-3),
        d: Cents(4),
        e: 5,
        f: 6,
        g: NonZeroU32::new(7).unwrap(),
        h: 8,
        i: 1.0,
        j: -2.0,
        k: true,
        l: "é📈".to_owned(),
        m: 'x',
        n: Side::Sell,
    };
    let schema = Schema::of::<Everything>().unwrap();
    assert_eq!(Schema::of_row(&row(0)).unwrap(), schema);
    assert_eq!(
        schema.to_string(),
        "fixed (a byte, b int16, c int32, d int64, e uint8, f uint16, g uint32, h uint64, \
         i float32, j float64, k bool, l string16, m string16, n string16)"
    );

    let (root, rows) = (Root::new(), [row(Y2021), row(Y2021 + 3600)]);
    root.store.create_bucket("X/1H/ALL", schema).unwrap().write(&rows).unwrap();
    let mut slot = unhex(
        "0200000000000000 ff feff fdffffff 0400000000000000 05 0600 07000000 0800000000000000
         0000803f 00000000000000c0 01",
    );
    for text in ["e9000000 c8f40100", "78", "53000000 65000000 6c000000 6c"] {
        slot.extend(unhex(text).into_iter().chain([0; 64]).take(64));
    }
    slot.extend([0; 5]);
    assert_eq!(peek(&root.file("X/1H/ALL", 2021), HEADER + 248, 248), slot);
    assert_eq!(root.read::<Everything>("X/1H/ALL").unwrap(), rows);
}

#[test]
fn the_ready_types_have_the_usual_columns() {
    fn columns<T: DeserializeOwned>() -> String {
        Schema::of::<T>().unwrap().to_string()
    }
    assert_eq!(columns::<Ohlc>(), "fixed (Open float64, High float64, Low float64, Close float64)");
    assert_eq!(
        columns::<Ohlcv>(),
        "fixed (Open float32, High float32, Low float32, Close float32, Volume int32)"
    );
    assert_eq!(columns::<Quote>(), "variable (Bid float32, Ask float32)");
    assert_eq!(columns::<Trade>(), "variable (Price float64, Size int32)");
    let json = json!({"Epoch": 0, "Open": 1.0, "High": 2.0, "Low": 0.5, "Close": 1.5, "Volume": 7});
    assert_eq!(serde_json::to_value(bar(0, 7)).unwrap(), json);
    let binary = unhex("00 0000803f 00000040 0000003f 0000c03f 0e");
    assert_eq!(postcard::to_stdvec(&bar(0, 7)).unwrap(), binary);
}

#[test]
fn columns_match_by_name_in_any_order_and_case() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Backwards {
        volume: u64,
        close: f64,
        low: f64,
        high: f64,
        open: f64,
        epoch: u32,
    }
    let backwards = |n: u32| Backwards {
        volume: n.into(),
        close: 1.5,
        low: 0.5,
        high: 2.0,
        open: 1.0,
        epoch: Y2021 as u32 + 60 * n,
    };
    let root = three_bars();
    assert_eq!(root.read::<Backwards>(BARS).unwrap(), [0, 1, 2].map(backwards));
    root.store.write(BARS, [3, 4].map(backwards)).unwrap();
    assert_eq!(root.read::<Ohlcv>(BARS).unwrap()[3..], [bar(Y2021 + 180, 3), bar(Y2021 + 240, 4)]);
}

#[test]
fn long_runs_read_alike_whatever_the_struct() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Part {
        volume: i32,
        low: f32,
        open: f32,
    }
    let mut rng = fastrand::Rng::with_seed(6);
    let mut any =
        |n: i64| Ohlcv { open: rng.f32(), low: -rng.f32(), ..bar(Y2021 + 60 * n, rng.i32(..)) };
    let bars: Vec<Ohlcv> = (0..3000).filter(|n| n % 700 != 5).map(&mut any).collect();
    let root = Root::new();
    root.store.write(BARS, &bars).unwrap();

    fn check<T: Debug + PartialEq + DeserializeOwned>(
        root: &Root,
        expected: impl Iterator<Item = T>,
    ) {
        let expected: Vec<T> = expected.collect();
        assert!(root.read::<T>(BARS).unwrap() == expected);
        assert!(root.bucket(BARS).read::<T>(..).unwrap().map(Result::unwrap).eq(expected));
    }
    fn widen<V: From<i32>>(bar: &Ohlcv) -> Ohlcv<f64, V> {
        let [open, high, low, close] = [bar.open, bar.high, bar.low, bar.close].map(f64::from);
        Ohlcv { epoch: bar.epoch, open, high, low, close, volume: bar.volume.into() }
    }
    check(&root, bars.iter().copied());
    check(&root, bars.iter().map(|&Ohlcv { volume, low, open, .. }| Part { volume, low, open }));
    check(&root, bars.iter().map(widen::<i64>));
    check(&root, bars.iter().map(widen::<f64>));
}

#[test]
fn a_value_that_its_field_refuses_is_an_error_in_any_row() {
    let root = Root::new();
    root.store.write(BARS, (0..20).map(|n| bar(Y2021 + 60 * n, i32::from(n != 10)))).unwrap();
    let rows = root.bucket(BARS).read::<Ohlcv<f32, std::num::NonZeroI32>>(..).unwrap();
    let offsets: Vec<u64> = rows.filter_map(|row| row.err()?.offset()).collect();
    assert_eq!(offsets, [HEADER + 10 * 32 + 24]);
}

#[test]
fn an_exact_name_wins_over_another_case() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Lower {
        px: u8,
    }
    let root = Root::new();
    root.store.write("X/1H/A", [Row::new(Y2021).with("PX", 1u8).with("px", 2u8)]).unwrap();
    assert_eq!(root.read::<Lower>("X/1H/A").unwrap(), [Lower { px: 2 }]);
    root.store.write("X/1H/B", [Row::new(Y2021).with("PX", 1u8).with("Px", 2u8)]).unwrap();
    refused(root.read::<Lower>("X/1H/B"), MissingField, "column px");
}

#[test]
fn serdes_attributes_hold_for_every_row() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Attributes {
        #[serde(alias = "Volume", alias = "Size")]
        shares: i32,
        #[serde(rename = "Close")]
        last: f32,
        #[serde(default)]
        dividend: f32,
        split: Option<f32>,
        #[serde(skip)]
        note: String,
    }
    let row =
        |shares| Attributes { shares, last: 1.5, dividend: 0.0, split: None, note: "".into() };
    let root = three_bars();
    assert_eq!(root.read::<Attributes>(BARS).unwrap(), [0, 1, 2].map(row));
    refused(Schema::of::<Attributes>(), Unsupported, "Schema::of_row");

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        prices: Ohlc<f32>,
        #[serde(flatten)]
        rest: BTreeMap<String, Value>,
    }
    let flat: Vec<Flat> = root.read(BARS).unwrap();
    assert_eq!(flat[2].rest, [("Volume".to_owned(), Value::I32(2))].into());
    refused(Schema::of::<Flat>(), Unsupported, "Schema::of_row");
    root.store.write("COPY/1Min/OHLCV", &flat).unwrap();
    assert_eq!(root.read::<Ohlcv>("COPY/1Min/OHLCV").unwrap(), root.read::<Ohlcv>(BARS).unwrap());

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {}
    let mut rows = root.bucket(BARS).read::<Strict>(..).unwrap();
    assert!(rows.all(|row| row.is_err_and(|error| error.column_name() == Some("Open"))));
}

#[test]
fn a_type_that_takes_only_maps_is_read_by_name() {
    struct Volume(i32);
    impl<'de> serde::de::Visitor<'de> for Volume {
        type Value = Self;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("a map")
        }

        fn visit_map<A: serde::de::MapAccess<'de>>(
            self,
            mut map: A,
        ) -> std::result::Result<Self, A::Error> {
            let mut volume = self.0;
            while let Some((name, value)) = map.next_entry::<String, f64>()? {
                volume = if name == "Volume" { value as i32 } else { volume };
            }
            Ok(Self(volume))
        }
    }
    impl<'de> Deserialize<'de> for Volume {
        fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
            from.deserialize_struct("Volume", &["Volume"], Volume(-1))
        }
    }
    let rows = three_bars().read::<Volume>(BARS).unwrap();
    assert!(rows.iter().map(|row| row.0).eq(0..3));
}

#[test]
fn a_row_must_give_each_column_once() {
    let root = three_bars();
    let good = || serde_json::to_value(bar(Y2021, 1)).unwrap();
    for missing in ["Epoch", "Low", "Volume"] {
        let mut row = good();
        row.as_object_mut().unwrap().remove(missing);
        let error = refused(root.store.write(BARS, [good(), row]), MissingField, "no such field");
        assert_eq!((error.row(), error.column_name()), (Some(1), Some(missing)));
    }
    for (extra, kind, words) in [
        ("Vwap", UnknownField, "no such column"),
        ("low", TypeMismatch, "twice"),
        ("Nanoseconds", UnknownField, "no such"),
    ] {
        let mut row = good();
        row[extra] = 1.into();
        refused(root.store.write(BARS, [good(), row]), kind, words);
    }
    refused(root.store.write(BARS, [(Y2021, 1.0)]), Unsupported, "a struct or a map");
    refused(root.read::<(i64, f32)>(BARS), Unsupported, "a struct or a map");
    refused(root.read::<Trade>(BARS), MissingField, "column Nanoseconds: the file has no such");

    #[derive(Serialize)]
    struct Sometimes {
        epoch: i64,
        #[serde(skip_serializing_if = "Option::is_none")]
        px: Option<f32>,
    }
    let rows = [Some(1.0), Some(2.0), None].map(|px| Sometimes { epoch: Y2021, px });
    refused(root.store.write("X/1H/A", rows), MissingField, "row 2, column px");
}

#[derive(Debug, Serialize, Deserialize)]
struct One<T> {
    epoch: i64,
    x: T,
}

/// Writes `value` to a column of `element_type` twice, and reads the second as an `Out`.
fn through<Out: DeserializeOwned>(element_type: Type, value: impl Serialize) -> Result<Out> {
    let root = Root::new();
    let schema = Schema::new(RecordType::Fixed, [Column::new("X", element_type)])?;
    let bucket = root.store.create_bucket("X/1H/A", schema)?;
    bucket.write([Y2021, Y2021 + 3600].map(|epoch| One { epoch, x: &value }))?;
    bucket.read::<One<Out>>(..)?.nth(1).unwrap().map(|row| row.x)
}

#[test]
fn values_convert_only_if_they_stay_the_same() {
    assert_eq!(through::<u8>(Type::Int64, 255u128).unwrap(), 255);
    assert_eq!(through::<i128>(Type::Uint64, u64::MAX).unwrap(), u64::MAX.into());
    assert_eq!(through::<i16>(Type::Float32, 300u64).unwrap(), 300);
    assert_eq!(through::<f32>(Type::Int16, -7.0f64).unwrap(), -7.0);
    assert_eq!(through::<f32>(Type::Float64, 0.1f32).unwrap(), 0.1);
    assert_eq!(through::<i64>(Type::Int32, i32::MIN).unwrap(), -(1 << 31));
    assert_eq!(through::<i64>(Type::Int16, -2).unwrap(), -2);
    assert_eq!(through::<i64>(Type::Uint32, u32::MAX).unwrap(), 0xffff_ffff);
    assert_eq!(through::<i8>(Type::Byte, -1i8).unwrap(), -1);
    assert_eq!(through::<i32>(Type::Byte, -1i8).unwrap(), 255);
    assert_eq!(through::<u8>(Type::Bool, 1).unwrap(), 1);
    assert!(through::<bool>(Type::Uint8, true).unwrap());
    assert!(through::<f64>(Type::Float32, f64::NAN).unwrap().is_nan());
    for bits in [0x8000_0000, 0x7fa0_0001, 0xff80_0000] {
        assert_eq!(through::<f32>(Type::Float32, f32::from_bits(bits)).unwrap().to_bits(), bits);
    }

    let written = |element_type, value: Value| through::<Value>(element_type, value);
    for (element_type, value, kind, words) in [
        (
            Type::Uint16,
            Value::I32(70_000),
            OutOfRange,
            "row 0, column x: 70000 does not fit uint16",
        ),
        (Type::Uint8, Value::I8(-1), OutOfRange, "-1"),
        (Type::Byte, Value::I32(-1), OutOfRange, "-1"),
        (Type::Float32, Value::F64(0.1), OutOfRange, "0.1 does not fit float32"),
        (Type::Float32, Value::F64(1e300), OutOfRange, "1e300"),
        (Type::Float32, Value::I32(16_777_217), OutOfRange, "16777217"),
        (Type::Float64, Value::I64(i64::MAX), OutOfRange, "float64"),
        (Type::Int32, Value::F64(1.5), OutOfRange, "1.5"),
        (Type::Int64, Value::F64(f64::NAN), OutOfRange, "NaN"),
        (Type::Bool, Value::U8(2), OutOfRange, "bool"),
        (Type::Int32, "1".into(), TypeMismatch, "expected int32"),
        (Type::Float64, Value::Null, TypeMismatch, "no value"),
        (Type::String16, Value::I32(1), TypeMismatch, "expected string16"),
        (Type::String16, "seventeen letters".into(), OutOfRange, "17 code points"),
        (Type::String16, "a\0".into(), OutOfRange, "NUL"),
    ] {
        refused(written(element_type, value), kind, words);
    }
    refused(through::<Value>(Type::Int32, [1, 2]), Unsupported, "not a tuple");

    let error =
        refused(through::<u8>(Type::Int32, 256), OutOfRange, "column X: 256 does not fit u8");
    assert_eq!(error.offset(), Some(HEADER + 16 + 8));
    refused(through::<f32>(Type::Float64, 0.1), OutOfRange, "0.1");
    refused(through::<String>(Type::Int32, 1), TypeMismatch, "expected a string");
    refused(through::<Side>(Type::String16, "Hold"), UnknownVariant, "Hold");
}

#[test]
fn the_epoch_can_be_an_instant_of_a_date_library() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Timed<T> {
        epoch: T,
        bid: f32,
    }
    fn check<T: Debug + PartialEq + Serialize + DeserializeOwned>(parse: fn(&str) -> T) {
        let root = Root::new();
        let schema = Schema::of::<Timed<T>>().unwrap().with_record_type(RecordType::Variable);
        // Each of these times is a whole number of ticks.
        let rows = ["1969-12-31T23:59:52.5Z", "2021-03-04T05:06:03.75Z", "2021-03-04T05:06:15Z"]
            .map(|time| Timed { epoch: parse(time), bid: 1.0 });
        root.store.create_bucket(TICKS, schema).unwrap().write(&rows).unwrap();
        assert_eq!(root.read::<Timed<T>>(TICKS).unwrap(), rows);
        assert_eq!(
            root.read::<Row>(TICKS).unwrap()[0],
            Row::tick(-8, 500_000_000).with("bid", 1f32)
        );

        let write = |epoch, nanos| {
            root.store.write(TICKS, [json!({"Epoch": epoch, "Nanoseconds": nanos, "bid": 1})])
        };
        refused(write("2021-03-04T05:06:07.5Z", 1), OutOfRange, "column Nanoseconds");
        refused(write("2021-03-04 05:06:07", 0), TypeMismatch, "with an offset");
    }
    check::<Timestamp>(|time| time.parse().unwrap());
    check::<chrono::DateTime<chrono::Utc>>(|time| time.parse().unwrap());
}

#[test]
fn a_dynamic_row_is_a_map_to_other_formats() {
    let mut row = Row::tick(5, 6).with("Z", 0.1f32).with("A", "text").with("B", true);
    row.set("Z", 0.3f32);
    assert_eq!((row.get("Z"), row.get("z")), (Some(&Value::F32(0.3)), None));
    assert_eq!(row.get("Z").unwrap().to_string(), "0.3");
    let text = r#"{"Epoch":5,"Nanoseconds":6,"Z":0.3,"A":"text","B":true}"#;
    assert_eq!(serde_json::to_string(&row).unwrap(), text);
    assert_eq!(serde_json::from_str::<Row>(text).unwrap(), row.with("Z", 0.3f64));
    assert!(serde_json::from_str::<Row>(r#"{"Z":1}"#).is_err());
    refused(Schema::of_row(&json!({"Z": 1})), MissingField, "column Epoch");
    refused(Schema::of_row(&json!({"Epoch": 1, "Z": null})), TypeMismatch, "column Z");
}
