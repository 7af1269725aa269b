//! The serde forms, in other formats and inside serde's own buffering.

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tctise::{Block, ByteOrder, CustomBlock, DataBlock, Sampling, Series, ValueType, Values};
use workspace_tests::unhex;

use crate::support::*;

trait Form: Serialize + DeserializeOwned + Debug + Clone {}
impl<T: Serialize + DeserializeOwned + Debug + Clone> Form for T {}

/// Compares by `Debug`, which tells the two zeros apart.
#[track_caller]
fn assert_same<T: Debug>(found: T, expected: &T) {
    assert_eq!(format!("{found:?}"), format!("{expected:?}"));
}

fn returns_from_self_describing_formats<T: Form>(value: &T) {
    assert_same(serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap(), value);
    assert_same(serde_json::from_value(serde_json::to_value(value).unwrap()).unwrap(), value);
    assert_same(rmp_serde::from_slice(&rmp_serde::to_vec_named(value).unwrap()).unwrap(), value);
    let mut cbor = Vec::new();
    ciborium::into_writer(value, &mut cbor).unwrap();
    assert_same(ciborium::from_reader(&cbor[..]).unwrap(), value);
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Field<T> {
    field: T,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Flattened<T> {
    before: u8,
    #[serde(flatten)]
    inner: T,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged<T> {
    Flag(bool),
    Inner(T),
}

fn returns_from_everywhere<T: Form>(value: T) {
    let pair = (value.clone(), Some(value.clone()));
    assert_same(postcard::from_bytes(&postcard::to_stdvec(&pair).unwrap()).unwrap(), &pair);
    assert_same(rmp_serde::from_slice(&rmp_serde::to_vec(&pair).unwrap()).unwrap(), &pair);
    let config = bincode::config::standard();
    let bytes = bincode::serde::encode_to_vec(&pair, config).unwrap();
    assert_same(bincode::serde::decode_from_slice(&bytes, config).unwrap().0, &pair);

    returns_from_self_describing_formats(&value);
    returns_from_self_describing_formats(&Untagged::Inner(value.clone()));
    returns_from_self_describing_formats(&Flattened { before: 1, inner: Field { field: value } });
}

fn awkward_values() -> [Values; 5] {
    [
        [0u8, 255].into(),
        [i64::MIN, i64::MAX].into(),
        [u64::MAX].into(),
        [0.1f32, -0.0, 7.038531e-26, f32::MAX, 3.0].into(),
        [0.1 + 0.2, -0.0, 5e-324, 3.0].into(),
    ]
}

fn custom() -> CustomBlock {
    CustomBlock::new("gps", [0, 0xff]).unwrap()
}

#[test]
fn every_type_returns_from_every_format() {
    for values in awkward_values() {
        returns_from_everywhere(data(values.clone()).with_ids(7, 3));
        returns_from_everywhere(values);
    }
    let series = series("Z", ValueType::ULong).with_byte_order(ByteOrder::Little);
    returns_from_everywhere(Block::from(DataBlock::new(series.clone(), -1.5, [1u32]).unwrap()));
    returns_from_everywhere(Block::Text("Сбой".repeat(1000)));
    returns_from_everywhere(Block::from(custom()));
    returns_from_everywhere(custom());
    returns_from_everywhere(Sampling::new(-78125, -4).unwrap());
    returns_from_everywhere((series.value_type(), series.compression(), series.byte_order()));
    returns_from_everywhere(series);
}

#[test]
fn blocks_and_series_can_themselves_be_flattened() {
    let data = awkward_values().map(|values| data(values).into());
    for inner in data.into_iter().chain([Block::Text("a".into()), custom().into()]) {
        returns_from_self_describing_formats(&Flattened { before: 1, inner });
    }
    returns_from_self_describing_formats(&Flattened {
        before: 1,
        inner: series("Z", ValueType::I8),
    });
}

#[test]
fn the_readable_forms_are_pinned() {
    fn json(value: impl Serialize) -> String {
        serde_json::to_string(&value).unwrap()
    }
    let series = r#""station":"KLY","channel":"SHZ","network":"SN5","sampling":"100 Hz","type":"f32","compression":"gzip","byte_order":"big""#;
    let rest = r#""global_id":7,"channel_id":3,"start":1446681600.25,"values":[0.1,2.0]"#;
    let block = data([0.1f32, 2.0]).with_ids(7, 3);
    assert_eq!(json(&block), format!(r#"{{"block":"data",{series},{rest}}}"#));
    assert_eq!(json(block.series()), format!("{{{series}}}"));
    assert_eq!(json(block.values()), r#"{"f32":[0.1,2.0]}"#);
    assert_eq!(json(Block::Text("hi".into())), r#"{"block":"text","text":"hi"}"#);
    assert_eq!(json(custom()), r#"{"block":"custom","id":"gps","data":"00ff"}"#);
}

#[test]
fn the_binary_forms_are_pinned() {
    let native = vector("spec-example");
    assert_eq!(postcard::to_stdvec(&blocks(&native)[0]).unwrap(), [&[122], &native[..]].concat());
    let series = postcard::to_stdvec(&series("SHZ", ValueType::I32)).unwrap();
    assert_eq!(series, unhex("034b4c59 0353485a 03534e35 0202 69 67 3e"));
    for (position, letter) in "bBhHiIqQfd".chars().enumerate() {
        let values = Values::empty(letter.to_string().parse().unwrap());
        assert_eq!(postcard::to_stdvec(&values).unwrap(), [position as u8, 0]);
    }
}

#[test]
fn keys_come_in_any_order_and_some_have_defaults() {
    let text = r#"{"values":[1,2.5],"start":10,"type":"f","sampling":[100,0],"network":"SN5",
        "channel":"SHZ","station":"KLY","comment":null,"block":"data"}"#;
    let series = series("SHZ", ValueType::F32).with_compression(Default::default());
    let expected = DataBlock::new(series, 10.0, [1f32, 2.5]).unwrap();
    assert_eq!(serde_json::from_str::<DataBlock>(text).unwrap(), expected);
}

#[test]
fn deserializing_validates_as_constructing_does() {
    let cases = [
        (json!({"station": "TOO LONG"}), "longer than 7"),
        (json!({"network": "é"}), "not ASCII"),
        (json!({"sampling": "0 Hz"}), "not a positive number"),
        (json!({"sampling": [0, 1]}), "zero"),
        (json!({"type": "i128"}), "unknown value type"),
        (json!({"compression": 0}), "unknown compression method"),
        (json!({"values": [1, 128]}), "values[1]: 128 does not fit i8"),
        (json!({"values": [1.5]}), "1.5 does not fit i8"),
        (json!({"values": [1e39], "type": "f32"}), "1e39 does not fit f32"),
        (json!({"block": "other"}), "unknown variant"),
        (json!({"block": "text"}), "missing field `text`"),
        (json!({"block": "custom", "id": "a", "data": "0"}), "hex digits"),
        (json!({"block": "custom", "id": "é", "data": ""}), "not ASCII"),
    ];
    for (changes, message) in cases {
        let mut form = serde_json::to_value(data([1i8])).unwrap();
        form.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        let error = serde_json::from_value::<Block>(form).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
    let text: Value = json!({"block": "text", "text": ""});
    assert_eq!(DataBlock::deserialize(text).unwrap_err().to_string(), "not a data block");

    let mut bytes = rmp_serde::to_vec(&data([1])).unwrap();
    bytes[2 + 12] ^= 1;
    assert!(rmp_serde::from_slice::<Block>(&bytes).unwrap_err().to_string().contains("hash id"));
    let long_network = ("", "", "ABCDEF", (1, 2), b'i', b'b', b'>');
    let error = rmp_serde::from_slice::<Series>(&rmp_serde::to_vec(&long_network).unwrap());
    assert!(error.unwrap_err().to_string().contains("longer than 5"));
}

#[test]
fn a_block_that_could_not_be_deserialized_is_not_serialized() {
    let error = rmp_serde::to_vec(&data(vec![0u8; 10_000_001])).unwrap_err();
    assert!(error.to_string().contains("`Options::max_values`, 10000000"), "{error}");
}
