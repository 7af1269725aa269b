//! Caelum's records as fields of FlexBin and as columns.

use caelum_records::{Decimal, Event, EventBatch, Item, Ohlcv};
use resultset_serde::{RowReader, RowWriter};
use serde_bytes::{ByteBuf, Bytes};
use serde_json::{Value as Json, json};
use workspace_tests::{unhex, vector_lines};

use crate::support::*;

fn dec(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn bar() -> Ohlcv {
    Ohlcv::from_unscaled([10150, 10175, 10100, 10125], 2, 1200, 0)
}

fn item() -> Item<'static> {
    Item::new().with_value(dec("37.70")).with_volume(dec("114")).with_custom_data(b"\x09\xab")
}

fn batch() -> EventBatch<'static> {
    vec![Event::new(7, b"open"), Event::delete(3), Event::new(-1, b"\xff")].into()
}

#[track_caller]
fn returns_from_everywhere<T: Form>(value: &T) {
    returns_from_flexbin(value);
    returns_from_flattened_flexbin(value);
    returns_from_columns(value);
}

#[test]
fn a_decimal_is_pinned() {
    let decimal = dec("123.450");
    pin_json(&decimal, r#""123.450""#);
    pin_compact_bytes(&decimal, &unhex("03 01e23a"));
    pin_named(&decimal, &strings(&["123.450"]));
    pin_column(&decimal, "46 '123.450'");
}

#[test]
fn a_bar_is_pinned() {
    let json =
        r#"{"open":"101.50","high":"101.75","low":"101.00","close":"101.25","volume":"1200"}"#;
    pin_json(&bar(), json);
    pin_compact_bytes(&bar(), &unhex("08 2111 27a6 e7 32 19 04b0"));
    pin_named(
        &bar(),
        &entries(
            5,
            &strings(&[
                "open", "101.50", "high", "101.75", "low", "101.00", "close", "101.25", "volume",
                "1200",
            ]),
        ),
    );
    pin_column(&bar(), "84 45'101.50' 45'101.75' 45'101.00' 45'101.25' 43'1200'");
}

#[test]
fn an_item_is_pinned() {
    pin_json(&item(), r#"{"value":"37.70","volume":"114","custom_data":"09ab"}"#);
    pin_compact_bytes(&item(), &unhex("08 31 0eba 72 09ab"));
    pin_named(
        &item(),
        &entries(3, &strings(&["value", "37.70", "volume", "114", "custom_data", "09ab"])),
    );
    pin_column(&item(), "82 44'37.70' 42'114' 43'09ab'");
    pin_column(&Item::new().without_value(4), "83 e8 40'0' f000 04");
}

#[test]
fn events_are_pinned() {
    let event = Event::new(7, b"open");
    pin_json(&event, r#"{"id":7,"data":"open"}"#);
    pin_compact_bytes(&event, &spelled("00 07 04'open'"));
    let named = |id: &str, data: &str| entries(2, &format!("1902'id' {id} 1904'data' {data}"));
    let open = named("0207", "1904'open'");
    pin_named(&event, &open);
    pin_column(&event, "81 07 43'open'");

    let json = r#"[{"id":7,"data":"open"},{"id":3,"data":null},{"id":-1,"data":{"hex":"ff"}}]"#;
    pin_json(&batch(), json);
    pin_compact_bytes(&batch(), &spelled("00 07 04'open' 01 03 00 ff 01ff"));
    let deleted = named("0203", "1e00");
    let binary = named("03ff", &entries(1, &strings(&["hex", "ff"])));
    pin_named(&batch(), &format!("1d03 {open} {deleted} {binary}"));
    pin_column(&batch(), "a2 81 07 43'open' 81 03 e8 81 cf a0 81 42'hex' 41'ff'");
}

#[test]
fn every_vector_returns_from_a_field_and_from_a_column() {
    let records = |name: &str| {
        let lines = vector_lines::<Json>(&format!("caelum-{name}.jsonl"));
        lines.into_iter().map(|line| unhex(line["hex"].as_str().unwrap()))
    };
    for record in records("ohlcv") {
        let bar = Ohlcv::from_bytes(&record).unwrap();
        returns_from_everywhere(&bar);
        returns_from_everywhere(&bar.close());
    }
    for record in records("item") {
        returns_from_everywhere(&Item::from_bytes(&record).unwrap().into_owned());
    }
    for record in records("events").filter(|record| record.len() < 4096) {
        let batch = EventBatch::from_bytes(&record).unwrap().into_owned();
        returns_from_everywhere(&batch);
        batch.first().into_iter().for_each(returns_from_everywhere);
    }
    returns_from_everywhere(&batch());
}

#[test]
fn data_is_borrowed_from_a_message_and_from_a_row() {
    #[derive(flexbin_serde::Serialize, flexbin_serde::Deserialize)]
    struct Message<'a> {
        #[flexbin(id = 1)]
        #[serde(borrow, deserialize_with = "Event::deserialize_borrowed")]
        event: Event<'a>,
    }
    let message = Message { event: Event::new(7, b"open") };
    let lies_in = |read: Message<'_>, bytes: &[u8]| {
        assert_eq!(read.event, message.event);
        assert!(bytes.as_ptr_range().contains(&read.event.data().unwrap().as_ptr()));
    };
    let bytes = flexbin_serde::to_bytes(&message).unwrap();
    lies_in(flexbin_serde::from_bytes(&bytes).unwrap(), &bytes);
    let bytes = resultset_serde::to_bytes(&message).unwrap();
    lies_in(resultset_serde::from_bytes(&bytes).unwrap(), &bytes);
}

#[test]
fn a_record_can_be_the_whole_row_of_a_query() {
    let sql = |text: &str| text.parse::<resultset_serde::Decimal>().unwrap();
    let row = (1200, sql("101.25"), sql("101"), sql("101.75"), sql("101.5"), "AAPL");
    let bytes = resultset_serde::to_bytes(&row).unwrap();
    let names = ["volume", "close", "low", "high", "open", "symbol"];
    assert_eq!(RowReader::from_slice(&bytes).with_columns(names).read_row().unwrap(), Some(bar()));

    let bytes = resultset_serde::to_bytes(&(sql("37.70"), 114, Bytes::new(b"\x09\xab"))).unwrap();
    assert_eq!(resultset_serde::from_bytes::<Item>(&bytes).unwrap(), item());
    let bytes = resultset_serde::to_bytes(&(-1, Bytes::new(b"\xff"))).unwrap();
    assert_eq!(resultset_serde::from_bytes::<Event>(&bytes).unwrap(), batch()[2]);

    let names = ["custom_data", "value", "volume"];
    let mut writer = RowWriter::new(Vec::new()).with_columns(names);
    writer.serialize(&item()).unwrap();
    let bytes = writer.finish().unwrap();
    assert_eq!(RowReader::from_slice(&bytes).with_columns(names).read_row().unwrap(), Some(item()));
}

#[test]
fn a_native_decimal_column_keeps_its_digits_and_scale() {
    for text in
        ["1.50", "-7", "12e3", "5e-2147483647", &"9".repeat(19), &"9".repeat(30), &"9".repeat(60)]
    {
        let native: resultset_serde::Decimal = text.parse().unwrap();
        let bytes = resultset_serde::to_bytes(&(&native, (&native,))).unwrap();
        let (alone, item): (Decimal, Item) = resultset_serde::from_bytes(&bytes).unwrap();
        assert_eq!((alone, item.value()), (dec(text), Some(dec(text))));
    }
    refused_in_column::<Decimal>(&1.5, "float8");
    refused_in_column::<Item>(&(1.5,), "floating point");
}

#[test]
fn a_damaged_record_is_refused_in_a_compact_message() {
    let bytes = |hex: &str| ByteBuf::from(unhex(hex));
    refused_in_compact::<Decimal>(&bytes("02"), "the scale and digits");
    refused_in_compact::<Decimal>(&ByteBuf::from(vec![1; 70_000]), "max_number_size");
    refused_in_compact::<Ohlcv>(&bytes("08 2111 27"), "1 left, at byte 3 of the record, at byte 0");
    refused_in_compact::<Item>(&bytes("08 31 0e"), "value: needs 2 bytes");
    refused_in_compact::<Event>(&bytes("0103 0104"), "follow");
    refused_in_compact::<EventBatch>(&bytes("0103 1104"), "reserved");
}

#[test]
fn invalid_text_is_refused_in_json_in_a_named_message_and_in_a_column() {
    fn refused<T: Form>(impostor: Json, reason: &str) {
        refused_in_json_and_named::<T>(&impostor, reason);
        refused_in_column::<T>(&impostor, reason);
    }
    refused::<Decimal>(json!("1.2.3"), "'.'");
    refused::<Decimal>(json!("9".repeat(200_000)), "max_number_size");
    refused::<Ohlcv>(json!(["1e2000000000", "1", "1", "1", "1"]), "max_number_size");
    refused::<Ohlcv>(json!(["1", "1", "1", "1"]), "volume");
    refused::<Item>(json!(["1", "1", "abc"]), "hex");
    refused::<Item>(json!(["1.5", "1", "", 2]), "the value has scale 1");
    refused::<Event>(json!([7]), "data");
    refused::<EventBatch>(json!([[7, {"text": "ff"}]]), "whose only key");
    refused::<EventBatch>(json!([[7, {"hex": "ff", "more": "00"}]]), "whose only key");
    refused_in_json_and_named::<Ohlcv>(&json!({"open": "1"}), "missing field `high`");
    refused_in_column::<Ohlcv>(&["1"; 6], "found 6");
}

#[test]
fn damage_ends_in_a_record_or_an_error() {
    survives_damage(&dec("123.450"));
    survives_damage(&bar());
    survives_damage(&item());
    survives_damage(&batch());
}
