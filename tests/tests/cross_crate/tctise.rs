//! TCTiSe's types as fields of FlexBin and as columns.

use serde_bytes::ByteBuf;
use serde_json::{Value as Json, json};
use tctise::{Block, CustomBlock, DataBlock, Reader, Sampling, Series, ValueType, Values};
use workspace_tests::{unhex, vector_bytes};

use crate::support::*;

const SERIES_JSON: &str = r#""station":"KLY","channel":"SHZ","network":"SN5","sampling":"100 Hz","type":"i32","compression":"bzip2","byte_order":"big""#;
#[rustfmt::skip]
const SERIES_NAMED: [&str; 14] = [
    "station", "KLY", "channel", "SHZ", "network", "SN5", "sampling", "100 Hz", "type", "i32",
    "compression", "bzip2", "byte_order", "big",
];

fn sampling() -> Sampling {
    "100 Hz".parse().unwrap()
}

fn series() -> Series {
    Series::new("KLY", "SHZ", "SN5", sampling(), ValueType::I32).unwrap()
}

fn data() -> DataBlock {
    DataBlock::new(series(), 1.5, [256, 259]).unwrap().with_ids(7, 3)
}

fn custom() -> CustomBlock {
    CustomBlock::new("gps", [0, 0xff]).unwrap()
}

fn awkward_values() -> [Values; 6] {
    [
        [0u8, 1, 255].into(),
        [i64::MIN, 0, i64::MAX].into(),
        [u64::MAX, 1].into(),
        [0.1f32, -0.0, 1.0, 7.038531e-26, f32::MAX].into(),
        [0.1 + 0.2, -0.0, 1.0, 0.5, 5e-324].into(),
        Values::empty(ValueType::I16),
    ]
}

/// The start of every kind of block in the vectors, and blocks of awkward values.
fn blocks() -> Vec<Block> {
    let file = vector_bytes("tctise/mixed.tctise");
    let awkward = awkward_values().map(|values| {
        let series = Series::new("", "Z", "", sampling(), values.value_type()).unwrap();
        DataBlock::new(series, -0.25, values).unwrap().into()
    });
    Reader::new(&file[..]).map(Result::unwrap).chain(awkward).chain([custom().into()]).collect()
}

#[test]
fn a_sampling_is_pinned() {
    pin_json(&sampling(), r#""100 Hz""#);
    pin_compact(&sampling(), 0x1d, &unhex("02 0201 0202"));
    pin_named(&sampling(), &strings(&["100 Hz"]));
    pin_column(&sampling(), "45 '100 Hz'");
}

#[test]
fn a_series_is_pinned() {
    pin_json(&series(), &format!("{{{SERIES_JSON}}}"));
    pin_named(&series(), &entries(7, &strings(&SERIES_NAMED)));
    pin_column(&series(), "86 42'KLY' 42'SHZ' 42'SN5' 45'100 Hz' 42'i32' 44'bzip2' 42'big'");
    let fields = "190003'KLY' 190103'SHZ' 190203'SN5' 1d03 02 0201 0202 0204'i' 0205'b' 0206'>' ff";
    pin_compact(&series(), 0x1f, &spelled(fields));
}

#[test]
fn values_are_pinned() {
    let values = Values::from([256, -3]);
    pin_json(&values, r#"{"i32":[256,-3]}"#);
    pin_named(&values, &entries(1, "1903'i32' 1d02 040001 03fd"));
    pin_column(&values, "81 42'i32' a1 e98004 cd");
    pin_compact(&values, 0x1f, &unhex("1d04 02 040001 03fd ff"));
}

#[test]
fn blocks_are_pinned_in_json_and_flexbin() {
    let rest = r#""global_id":7,"channel_id":3,"start":1.5,"values":[256,259]"#;
    let json = format!(r#"{{"block":"data",{SERIES_JSON},{rest}}}"#);
    pin_json(&data(), &json);
    pin_json(&Block::from(data()), &json);
    pin_json(&custom(), r#"{"block":"custom","id":"gps","data":"00ff"}"#);
    pin_json(&Block::Text("hi".into()), r#"{"block":"text","text":"hi"}"#);

    let native = vector_bytes("tctise/spec-example.tctise");
    pin_compact_bytes(&Block::from_bytes(&native).unwrap(), &native);
    pin_compact_bytes(&DataBlock::from_bytes(&native).unwrap(), &native);
    pin_compact_bytes(&custom(), &custom().to_bytes().unwrap());

    let rest = "1909'global_id' 0207 190a'channel_id' 0203 1905'start' 120000c03f \
        1906'values' 1d02 040001 040301";
    pin_named(
        &data(),
        &entries(12, &(strings(&["block", "data"]) + &strings(&SERIES_NAMED) + rest)),
    );
    pin_named(&custom(), &entries(3, &strings(&["block", "custom", "id", "gps", "data", "00ff"])));
    pin_named(&Block::Text("hi".into()), &entries(2, &strings(&["block", "text", "text", "hi"])));
}

#[test]
fn blocks_return_from_flexbin() {
    for block in blocks() {
        returns_from_flexbin(&block);
        returns_from_flattened_flexbin(&block);
    }
    returns_from_flexbin(&data());
    returns_from_flexbin(&custom());
}

#[test]
fn the_parts_of_a_block_return_from_a_field_and_from_a_column() {
    fn returns<T: Form>(value: &T) {
        returns_from_flexbin(value);
        returns_from_flattened_flexbin(value);
        returns_from_columns(value);
        survives_damage(value);
    }
    returns(&series());
    returns(&Sampling::new(-78125, -4).unwrap());
    awkward_values().iter().for_each(returns);
}

#[test]
fn blocks_return_from_columns() {
    pin_column(&custom(), "a2 81 44'block' 45'custom' 81 41'id' 42'gps' 81 43'data' 43'00ff'");
    pin_column(&Block::Text("hi".into()), "a1 81 44'block' 43'text' 81 43'text' 41'hi'");
    blocks().iter().for_each(returns_from_columns);
    returns_from_columns(&data());
    survives_damage(&Block::from(data()));
    for (impostor, reason) in invalid_blocks() {
        refused_in_column::<Block>(&impostor, reason);
    }
    refused_in_column::<DataBlock>(&custom(), "not a data block");
}

#[test]
fn a_column_may_hold_the_native_bytes_of_a_block() {
    let row = resultset_serde::to_bytes(&(ByteBuf::from(data().to_bytes().unwrap()),)).unwrap();
    assert_eq!(resultset_serde::from_bytes::<(DataBlock,)>(&row).unwrap().0, data());
    refused_in_column::<Block>(&wrong_hash(), "hash id");
}

fn wrong_hash() -> ByteBuf {
    let mut bytes = data().to_bytes().unwrap();
    bytes[12] ^= 1;
    bytes.into()
}

fn invalid_blocks() -> [(Json, &'static str); 4] {
    let changed = |key: &str, value: Json| {
        let mut block = serde_json::to_value(data()).unwrap();
        block[key] = value;
        block
    };
    [
        (changed("station", json!("TOO LONG")), "longer than 7"),
        (changed("values", json!([1, 1u64 << 31])), "does not fit i32"),
        (changed("sampling", json!("0 Hz")), "not a positive number"),
        (json!({"block": "custom", "id": "é", "data": ""}), "not ASCII"),
    ]
}

#[test]
fn invalid_input_is_refused_in_a_compact_message() {
    refused_in_compact::<Block>(&wrong_hash(), "hash id");
    refused_in_compact::<DataBlock>(&custom(), "data block");
    refused_in_compact::<CustomBlock>(&data(), "custom block");
    refused_in_compact::<Sampling>(&(0, 1), "zero");
    refused_in_compact::<Values>(&Ok::<_, ()>([128]), "128");

    #[derive(serde::Serialize)]
    struct Names {
        station: &'static str,
        channel: &'static str,
        network: &'static str,
        sampling: (i32, i8),
        value_type: u8,
    }
    let names =
        Names { station: "", channel: "", network: "ABCDEF", sampling: (1, 2), value_type: b'i' };
    refused_in_compact::<Series>(&names, "longer than 5");
}

#[test]
fn invalid_input_is_refused_in_json_in_a_named_message_and_in_a_column() {
    for (impostor, reason) in invalid_blocks() {
        refused_in_json_and_named::<Block>(&impostor, reason);
    }
    refused_in_json_and_named::<CustomBlock>(&data(), "custom block");

    refused_in_json_and_named::<Sampling>(&"0 Hz", "not a positive number");
    refused_in_column::<Sampling>(&"0 Hz", "not a positive number");

    let series =
        json!({"station": "é", "channel": "", "network": "", "sampling": "1 Hz", "type": "i8"});
    refused_in_json_and_named::<Series>(&series, "not ASCII");
    refused_in_column::<Series>(&("é", "", "", "1 Hz", "i8"), "not ASCII");

    #[derive(serde::Serialize)]
    enum Wide {
        #[serde(rename = "i8")]
        I8(Vec<i32>),
    }
    refused_in_json_and_named::<Values>(&Wide::I8(vec![128]), "128");
    refused_in_column::<Values>(&Wide::I8(vec![128]), "128");
}
