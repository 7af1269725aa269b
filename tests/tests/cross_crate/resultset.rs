//! The result-set crate's own types, and its `Value`, as fields of FlexBin.

use resultset_serde::*;
use serde_bytes::ByteBuf;
use serde_json::Value as Json;
use workspace_tests::{unhex, vector_lines};

use crate::support::*;

/// In the compact form each is the bytes of its entry, and in the named form its text.
#[track_caller]
fn pin<T: Form + std::str::FromStr<Err = Error>>(text: &str, entry: &str) {
    let value: T = text.parse().unwrap();
    pin_json(&value, &format!("{text:?}"));
    pin_compact_bytes(&value, &unhex(entry));
    pin_named(&value, &strings(&[text]));
    pin_column(&value, entry);
    returns_from_flexbin(&value);
    returns_from_flattened_flexbin(&value);
    survives_damage(&value);
}

#[test]
fn the_own_types_are_pinned() {
    let reference = "0000000000000001 0000000000000002 0000000000000003";
    pin::<Decimal>("12.50", "ec 03 c413");
    pin::<Decimal>("7", "07");
    pin::<Bits>("10110", "e4 0d");
    pin::<Date>("1970-01-02", "f3 02");
    pin::<TimeOfDay>("00:00:01", "f4 8094ebdc03");
    pin::<TimeOfDayWithOffset>("00:00:00+09:00", "ee 00 b808");
    pin::<TimePoint>("1970-01-01T00:00:01", "f5 02 00");
    pin::<TimePointWithOffset>("1970-01-01T00:00:01-00:01", "ef 02 00 01");
    pin::<Interval>("P1Y2M3D", "f6 02 04 06 00");
    pin::<BlobRef>("blob:1:2:3", &format!("fb {reference}"));
    pin::<ClobRef>("clob:1:2:3", &format!("fa {reference}"));
}

#[test]
fn a_value_is_pinned() {
    let value = Value::Row(vec![7.into(), Date::from_days(1).into(), Value::Null]);
    pin_compact(&value, 0x1f, &unhex("1b00 05 8207f302e8 ff"));
}

fn values() -> impl Iterator<Item = Value> {
    let lines = vector_lines::<Json>("resultset.jsonl").into_iter();
    let canonical = lines.filter(|line| line["decode_only"] != true && line["hex"] != "fe");
    canonical.map(|line| from_bytes(&unhex(line["hex"].as_str().unwrap())).unwrap())
}

#[test]
fn every_vector_returns_exactly_from_a_compact_message() {
    for value in values() {
        let message = flexbin_serde::to_bytes(&(&value, Some(&value))).unwrap();
        let (bare, some): (Value, Option<Value>) = flexbin_serde::from_bytes(&message).unwrap();
        let entry = to_bytes(&value).unwrap();
        assert_eq!(
            (to_bytes(&bare).unwrap(), to_bytes(&some.unwrap()).unwrap()),
            (entry.clone(), entry)
        );
    }
}

/// The named form is human-readable, so it holds the same plain view as JSON does.
#[test]
fn a_named_message_holds_the_plain_view_of_a_value() {
    for value in values() {
        let read: Value =
            flexbin_serde::from_bytes_named(&flexbin_serde::to_bytes_named(&value).unwrap())
                .unwrap();
        assert_eq!(serde_json::to_value(&read).unwrap(), serde_json::to_value(&value).unwrap());
    }
}

#[test]
fn invalid_entries_and_text_are_refused() {
    let bytes = |hex: &str| ByteBuf::from(unhex(hex));
    refused_in_compact::<Date>(&bytes("f3"), "end");
    refused_in_compact::<Date>(&bytes("f3 02 00"), "more bytes, at byte 2 of the entry");
    refused_in_compact::<Date>(&bytes("f5 02 00"), "expected a date");
    refused_in_compact::<TimePoint>(&bytes("f5 00 8094ebdc03"), "nanoseconds");
    refused_in_compact::<Decimal>(&bytes("ed 00 00"), "coefficient");
    refused_in_compact::<Value>(&Ok::<_, ()>(bytes("f7")), "reserved");
    refused_in_compact::<Value>(&Ok::<_, ()>(ByteBuf::from([0x80; 1000])), "max_depth");

    refused_in_json_and_named::<Date>(&"2023-02-29", "2023-02-29");
    refused_in_json_and_named::<TimeOfDay>(&"24:00:00", "24:00:00");
    refused_in_json_and_named::<Decimal>(&"9".repeat(200_000), "at most 158000 characters");
    refused_in_json_and_named::<BlobRef>(&"clob:1:2:3", "clob:1:2:3");
}
