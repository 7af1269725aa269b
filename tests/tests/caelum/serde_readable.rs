//! The forms for human-readable formats.

use caelum_records::{Decimal, Event, EventBatch, Item, Ohlcv};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{dec, try_bar, typical_bar};

#[track_caller]
fn both_ways<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: T, json: &str) {
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    assert_eq!(serde_json::from_str::<T>(json).unwrap(), value);
    assert_eq!(serde_json::from_reader::<_, T>(json.as_bytes()).unwrap(), value);
}

#[track_caller]
fn refused<T: DeserializeOwned + std::fmt::Debug>(json: &str, reason: &str) {
    let message = serde_json::from_str::<T>(json).unwrap_err().to_string();
    assert!(message.contains(reason), "{json}: {message}");
}

#[test]
fn json_is_pinned() {
    both_ways(dec("123.450"), r#""123.450""#);
    both_ways(
        typical_bar(),
        r#"{"open":"101.50","high":"101.75","low":"101.00","close":"101.25","volume":"1200"}"#,
    );
    both_ways(
        Item::new().with_value(dec("37.70")).with_volume(dec("114")).with_custom_data(&[9, 0xab]),
        r#"{"value":"37.70","volume":"114","custom_data":"09ab"}"#,
    );
    both_ways(Item::new(), r#"{"value":null,"volume":"0","custom_data":""}"#);
    both_ways(
        Item::new().without_value(4).with_volume(dec("0.0")),
        r#"{"value":null,"volume":"0.0","custom_data":"","value_scale":4}"#,
    );
    both_ways(
        EventBatch::from(vec![
            Event::new(1, "я\n".as_bytes()),
            Event::new(2, b""),
            Event::delete(-3),
            Event::new(4, &[0xff]),
        ]),
        r#"[{"id":1,"data":"я\n"},{"id":2,"data":""},{"id":-3,"data":null},{"id":4,"data":{"hex":"ff"}}]"#,
    );
}

#[test]
fn reading_aligns_prices_and_takes_integers_any_order_and_unknown_keys() {
    let json =
        r#"{"volume":1200,"t":[1],"close":"101.25","low":101,"high":"101.75","open":"101.5"}"#;
    assert_eq!(serde_json::from_str::<Ohlcv>(json).unwrap(), typical_bar());
    let json = r#"["101.5","101.75","101","101.25","1200"]"#;
    assert_eq!(serde_json::from_str::<Ohlcv>(json).unwrap(), typical_bar());
}

#[test]
fn each_field_of_an_item_is_optional() {
    let read = |json| serde_json::from_str::<Item<'_>>(json).unwrap();
    assert_eq!(read("{}"), Item::new());
    assert_eq!(read(r#"{"volume":null,"custom_data":null,"value_scale":null}"#), Item::new());
    assert_eq!(read(r#"{"value":-2,"value_scale":0}"#), Item::new().with_value(dec("-2")));
    assert_eq!(read(r#"{"custom_data":"aB"}"#), Item::new().with_custom_data(&[0xab]));
}

#[test]
fn reading_validates_as_constructing_does() {
    let numbers = ["1", "1e-2147483647", "1", "1", "1"];
    let reason = try_bar(numbers).unwrap_err().to_string();
    refused::<Ohlcv>(&serde_json::to_string(&numbers).unwrap(), &reason);
    refused::<Decimal>(&format!("\"{}\"", "7".repeat(1 << 20)), "Options::max_number_size");
    refused::<Decimal>(r#""1,5""#, "not a decimal");
}

#[test]
fn doubtful_input_is_refused() {
    refused::<Decimal>("1.5", "a decimal in a string");
    refused::<Ohlcv>(r#"{"open":1.5}"#, "a decimal in a string");
    refused::<Ohlcv>(r#"{"open":123456789012345678901234567890}"#, "a decimal in a string");
    refused::<Ohlcv>(r#"{"open":"1","high":"1","low":"1","close":"1"}"#, "missing field `volume`");
    refused::<Ohlcv>(r#"{"open":"1","open":"2"}"#, "duplicate field `open`");
    refused::<Ohlcv>("[1,2,3,4,5,6]", "trailing");
    refused::<Item<'_>>(r#"{"value":"1.0","value_scale":2}"#, "the value has scale 1");
    refused::<Item<'_>>(r#"{"custom_data":"abc"}"#, "even number");
    refused::<Item<'_>>(r#"{"custom_data":"aя"}"#, "found 'я', at byte 1");
    refused::<Event<'_>>(r#"{"id":1,"date":"x"}"#, "missing field `data`");
    refused::<Event<'_>>(r#"{"id":9223372036854775808,"data":null}"#, "expected i64");
    refused::<Event<'_>>(r#"{"id":1,"data":{"hex":"00","x":1}}"#, "only key");
    refused::<EventBatch<'_>>("{}", "a sequence of events");
}

#[test]
fn a_decimal_keeps_its_scale_in_csv() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Quote {
        bid: Decimal,
        ask: Decimal,
    }
    let mut reader = csv::Reader::from_reader(&b"bid,ask\n1.50,2\n"[..]);
    let quote: Quote = reader.deserialize().next().unwrap().unwrap();
    assert_eq!(quote, Quote { bid: dec("1.50"), ask: dec("2") });
}

#[test]
fn event_text_can_be_borrowed_from_json() {
    let json = r#"[{"id":1,"data":"abc"}]"#;
    let batch = EventBatch::deserialize_borrowed(&mut serde_json::Deserializer::from_str(json));
    assert!(std::ptr::eq(batch.unwrap()[0].data().unwrap(), &json.as_bytes()[17..20]));
}
