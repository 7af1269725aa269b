//! Records written by Caelum's Java packers.

use caelum_records::{Decimal, Event, EventBatch, Item, ItemView, Ohlcv, OhlcvView};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use workspace_tests::{unhex, vector_lines};

use crate::numbers_of;

pub(crate) struct Vector<T> {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    pub(crate) value: T,
    pub(crate) canonical: bool,
}

fn load<Raw: DeserializeOwned, T>(file: &str, build: impl Fn(Raw) -> T) -> Vec<Vector<T>> {
    #[derive(Deserialize)]
    struct Line<Raw> {
        name: String,
        hex: String,
        value: Raw,
        #[serde(default)]
        decode_only: bool,
        java_reads: Option<String>,
    }
    let vector = |line: Line<Raw>| Vector {
        name: line.name,
        bytes: unhex(&line.hex),
        value: build(line.value),
        canonical: !line.decode_only && line.java_reads.is_none(),
    };
    vector_lines(file).into_iter().map(vector).collect()
}

fn scale(raw: &Value, key: &str) -> i32 {
    i32::deserialize(&raw[key]).unwrap()
}

fn decimal(raw: &Value, key: &str, scale_key: &str) -> Decimal {
    Decimal::from_bigint(raw[key].as_str().unwrap().parse().unwrap(), scale(raw, scale_key))
        .unwrap()
}

pub(crate) fn bars() -> Vec<Vector<Ohlcv>> {
    bars_in("caelum-ohlcv.jsonl")
}

pub(crate) fn bars_in(file: &str) -> Vec<Vector<Ohlcv>> {
    load(file, |raw: Value| {
        let [open, high, low, close] =
            ["open", "high", "low", "close"].map(|key| decimal(&raw, key, "decimals"));
        Ohlcv::new(open, high, low, close, decimal(&raw, "volume", "volume_decimals")).unwrap()
    })
}

pub(crate) fn items() -> Vec<Vector<Item<'static>>> {
    items_in("caelum-item.jsonl")
}

pub(crate) fn items_in(file: &str) -> Vec<Vector<Item<'static>>> {
    load(file, |raw: Value| {
        let item = Item::new()
            .with_volume(decimal(&raw, "volume", "volume_decimals"))
            .with_custom_data(unhex(raw["custom_data"].as_str().unwrap()));
        match raw["value"] {
            Value::Null => item.without_value(scale(&raw, "decimals")),
            _ => item.with_value(decimal(&raw, "value", "decimals")),
        }
    })
}

pub(crate) fn batches() -> Vec<Vector<EventBatch<'static>>> {
    let event = |raw: Value| {
        let id = raw["id"].as_i64().unwrap();
        raw["data"].as_str().map_or(Event::delete(id), |text| Event::new(id, Vec::from(text)))
    };
    load("caelum-events.jsonl", |raw: Vec<Value>| raw.into_iter().map(event).collect())
}

/// Reads every vector, and writes the canonical ones both into a new vector and after a prefix.
macro_rules! check_both_ways {
    ($record:ident, $vectors:expr) => {
        for Vector { name, bytes, value, canonical } in $vectors {
            assert_eq!($record::from_bytes(&bytes).expect(&name), value, "{name}");
            let packed = value.to_bytes().unwrap();
            assert_eq!(packed == bytes, canonical, "{name}: wrote {}", hex::encode(&packed));
            assert_eq!($record::from_bytes(&packed).expect(&name), value, "{name}");
            for capacity in [1, 1000] {
                let mut out = Vec::with_capacity(capacity);
                out.push(0xaa);
                value.append_to_vec(&mut out).unwrap();
                assert_eq!(out, [&[0xaa], &packed[..]].concat(), "{name}");
            }
        }
    };
}

#[test]
fn ohlcv_vectors_hold() {
    check_both_ways!(Ohlcv, bars());
}

#[test]
fn item_vectors_hold() {
    check_both_ways!(Item, items());
}

#[test]
fn event_vectors_hold() {
    check_both_ways!(EventBatch, batches());
}

#[test]
fn views_read_each_field_of_the_vectors() {
    for Vector { name, bytes, value, .. } in bars() {
        let view = OhlcvView::new(&bytes).unwrap();
        let fields = [view.open(), view.high(), view.low(), view.close(), view.volume()];
        assert_eq!((fields, &view.to_ohlcv()), (numbers_of(&value), &value), "{name}");
    }
    for Vector { name, bytes, value, .. } in items() {
        let view = ItemView::new(&bytes).unwrap();
        assert_eq!(
            (view.value(), view.value_scale(), view.volume(), view.custom_data()),
            (value.value(), value.value_scale(), value.volume(), value.custom_data()),
            "{name}"
        );
    }
}

#[test]
fn events_can_be_taken_one_by_one() {
    for Vector { name, bytes, value, .. } in batches() {
        let mut rest = &bytes[..];
        for expected in &value {
            let (event, tail) = Event::take_from_bytes(rest).unwrap();
            assert_eq!(&event, expected, "{name}");
            rest = tail;
        }
        assert!(rest.is_empty(), "{name}");
    }
}
