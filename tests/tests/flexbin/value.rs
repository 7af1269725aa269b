//! The schemaless `Value`.

use flexbin_serde::{ErrorKind, Fields, Object, Options, PartKind, Value, to_bytes};
use workspace_tests::unhex;

use crate::{assert_bytes, assert_returns, ours, read, refusal};

const EVERY_CODE: &str = "0000 0101 0602 010000 0303 05 1204 0000803f 1305 000000000000f03f
    1406 0100000000000000 1507 01000000 1608 01000000 1709 0100000000000000 180a 0100000061
    190b 0161 1a0c 0100000007 1b0d 0107 1c0e 0100000000 1d0f 00 1e10 02 0162 0161 1f11 ff
    20ff 09000000 0700 0100 ff ff";

#[test]
fn every_code_is_kept_even_where_a_narrower_would_do() {
    let value: Value = read(EVERY_CODE);
    assert_eq!(value.get(2), Some(&Value::Unsigned { value: 1, width: 3 }));
    assert_eq!(value.get(3), Some(&Value::Signed { value: 5, width: 1 }));
    let object = Object { class: 7, fields: Fields::from_iter([(0, true.into())]) };
    assert_eq!(value.get(255), Some(&Value::Object(object.clone())));
    assert_returns(&vec![Some(value.clone()), Some(Value::EnumSet(vec![])), None]);
    assert_bytes(value, EVERY_CODE);
    assert_bytes(object, "09000000 0700 0100 ff");
}

#[test]
fn a_message_is_edited_with_its_unknown_fields_intact() {
    let mut message: Value = read("0601 010000 1f05 1a0000000000 ff ff");
    let fields = message.fields_mut().unwrap();
    *fields.get_mut(1).unwrap() = Value::Unsigned { value: 1 << 32, width: 3 };
    assert_eq!(fields.insert(3, (-1i64).into()), None);
    assert_eq!(
        to_bytes(&message).unwrap(),
        unhex("0a01 0000000001 0303ff 1f05 1a0000000000 ff ff")
    );
    assert_eq!(
        message.fields_mut().unwrap().remove(3),
        Some(Value::Signed { value: -1, width: 1 })
    );
}

#[test]
fn a_value_is_a_field_of_a_typed_message() {
    ours!(
        struct Envelope {
            #[flexbin(id = 1)]
            body: Value,
        }
    );
    assert_bytes(Envelope { body: Value::Unsigned { value: 1, width: 2 } }, "0401 0100 ff");
}

#[test]
fn a_value_is_no_larger_than_the_limits_page_says() {
    assert!(size_of::<Value>() <= 40);
}

#[test]
fn the_plain_view() {
    let json = concat!(
        r#"{"0":false,"1":true,"2":1,"3":5,"4":1.0,"5":1.0,"6":"0.0001","7":"1601-01-02","#,
        r#""8":"00:00:00.0000001","9":"1601-01-01T00:00:00.0000001Z","10":"a","11":"a","12":"07","#,
        r#""13":"07","14":[false],"15":[],"16":["b","a"],"17":{},"255":{"$class":7,"0":true}}"#
    );
    assert_eq!(serde_json::to_string(&read::<Value>(EVERY_CODE)).unwrap(), json);
    let parsed: Value = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&parsed).unwrap(), json);
    for bad in [r#"{"256":1}"#, r#"{"1":1,"01":2}"#, r#"{"$class":65536}"#] {
        assert!(serde_json::from_str::<Value>(bad).is_err(), "{bad}");
    }
}

#[test]
fn other_binary_formats_carry_a_value_exactly() {
    let value: Value = read(EVERY_CODE);
    assert_eq!(
        postcard::from_bytes::<Value>(&postcard::to_stdvec(&value).unwrap()).unwrap(),
        value
    );
    assert_eq!(postcard::to_stdvec(&Value::from(5u64)).unwrap(), [2, 2, 5]);
}

#[test]
fn a_foreign_message_transcodes_to_json() {
    let json: serde_json::Value = read("1507 01000000 2009 09000000 0700 0100 ff 1e0a 010161 ff");
    assert_eq!(
        json,
        serde_json::json!({ "7": "1601-01-02", "9": { "$class": 7, "0": true }, "10": ["a"] })
    );
}

#[test]
fn sizes_and_order_are_checked() {
    assert_eq!(refusal::<Object>("0a000000 0700 0100 ff ff").kind(), ErrorKind::Malformed);
    assert_eq!(refusal::<Value>("0002 0001 ff").offset(), Some(2));
}

#[test]
fn inspection_reports_every_part_before_a_fault() {
    let mut parts = Vec::new();
    let result = Value::inspect(&unhex("020107 1d0209 1fff 04"), Options::new(), |part| {
        let kind = match part.kind() {
            PartKind::Scalar(value) => serde_json::to_string(value).unwrap(),
            kind => format!("{kind:?}"),
        };
        parts.push(format!(
            "{:?} {} {:?} {} {kind}",
            part.offset()..part.offset() + part.bytes().len() as u64,
            part.depth(),
            part.id(),
            part.type_name()
        ));
    });
    assert_eq!(
        result.unwrap_err().to_string(),
        "#2[1]: the input ends inside the message, at byte 9"
    );
    let expected = [
        "0..0 0 None struct Struct",
        "0..3 1 Some(1) uint8 7",
        "3..6 1 Some(2) shortarray Array(9)",
        "6..7 2 None struct Struct",
        "7..8 2 None end marker End",
    ];
    assert_eq!(parts, expected);
    assert_eq!(Object::inspect(&unhex("07000000 0100 ff 99"), Options::new(), |_| ()).unwrap(), 7);
}
