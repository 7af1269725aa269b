//! What errors say, and which rows survive them.

use resultset_serde::ErrorKind::*;
use resultset_serde::{Decimal, Options, RowReader, TimePoint, Value};
use serde::Deserialize;
use serde::de::IgnoredAny;
use workspace_tests::unhex;

use crate::support::{all_ways, from_chunks, refusal, row_error};

#[derive(Debug, PartialEq, Deserialize)]
struct Item {
    id: u16,
    name: String,
}

/// The error for a row between two good ones, which must both be delivered.
#[track_caller]
fn between_good_rows(hex: &str) -> String {
    let input = unhex(&format!("81 01 4061 {hex} 81 03 4063"));
    let [before, fault, after] = all_ways::<Item>(&input, &[]).try_into().unwrap();
    assert_eq!((before.unwrap().id, after.unwrap().id), (1, 3));
    fault.unwrap_err()
}

#[test]
fn a_row_that_does_not_fit_is_located_and_passed() {
    let cases = [
        ("82 02 4062 05", "row 1: expected 2 columns, found 3, at byte 4"),
        ("80 02", "row 1: expected struct Item with 2 elements, found only 1, at byte 4"),
        ("81 e8 4062", "row 1, column 0 (id): expected u16, found null, at byte 5"),
        ("81 e9e0c508 4062", "row 1, column 0 (id): expected u16, found int 70000, at byte 5"),
        ("81 4062 4062", "row 1, column 0 (id): expected u16, found character \"b\", at byte 5"),
        (
            "81 02 a1 0102",
            "row 1, column 1 (name): expected a string, found array of 2 elements, at byte 6",
        ),
        (
            "81 02 41 62ff",
            "row 1, column 1 (name): expected valid UTF-8, found 0xff at index 1 of the text, \
             at byte 6",
        ),
        (
            "81 02 f5 00 8094ebdc03",
            "row 1, column 1 (name): expected nanoseconds of a second, below 1000000000, \
             found 1000000000, at byte 6",
        ),
    ];
    for (hex, expected) in cases {
        assert_eq!(between_good_rows(hex), expected);
    }
}

#[test]
fn the_getters_give_the_position() {
    let input = unhex("81 01 02 81 03 e8");
    let mut rows =
        RowReader::from_slice(&input).with_columns(["a", "b"]).into_deserialize::<(u8, u8)>();
    let error = rows.nth(1).unwrap().unwrap_err();
    assert_eq!((error.kind(), error.row(), error.offset()), (TypeMismatch, Some(1), Some(5)));
    assert_eq!((error.column(), error.column_name()), (Some(1), Some("b")));
}

#[test]
fn the_path_leads_into_nested_values() {
    assert_eq!(
        row_error::<(u8, Vec<Item>)>(&unhex("81 01 a1 81 01 4061 81 02 e8"), &["n", "items"]),
        "row 0, column 1 (items)[1].name: expected a string, found null, at byte 9"
    );
    assert_eq!(
        row_error::<(chrono::NaiveDate,)>(&unhex("80 f5 00 00"), &[]),
        "row 0, column 0: expected a formatted date string, \
         found time_point 1970-01-01T00:00:00, at byte 1"
    );
    assert_eq!(
        row_error::<(Decimal,)>(&unhex("80 e8"), &[]),
        "row 0, column 0: expected a decimal, found null, at byte 1"
    );
}

#[test]
fn input_cut_inside_a_row_ends_the_relation() {
    let cases = [
        ("81 02", "expected an entry, found the end of the input"),
        ("81 02 42 61", "expected the rest of the character entry, found the end of the input"),
    ];
    for (hex, what) in cases {
        let (input, names) = (unhex(&format!("81 01 4061 {hex}")), ["id", "name"]);
        let expected = format!("row 1, column 1 (name): {what}, at byte 6");
        let first = Item { id: 1, name: "a".into() };
        assert_eq!(all_ways(&input, &names), [Ok(first), Err(expected.clone())]);
        let end = from_chunks::<Item>(&input, 1, &names, Options::new()).1;
        assert_eq!(end.unwrap_err().to_string(), expected);
    }
}

#[test]
fn damage_after_another_fault_is_reported_too() {
    let input = unhex("81 e8 f7 81 03 4063");
    let expected = [
        "row 0, column 0 (id): expected u16, found null, at byte 1",
        "row 0, column 1: expected a value, found the reserved header 0xf7, at byte 2",
    ];
    assert_eq!(all_ways::<Item>(&input, &[]), expected.map(|text| Err(text.into())));
    let mut reader = RowReader::from_slice(&input);
    assert_eq!(reader.deserialize::<Item>().count(), 2);
    assert_eq!(reader.finish().unwrap_err().kind(), Malformed);
}

#[test]
fn a_reserved_header_or_a_stray_end_mark_is_malformed() {
    for header in ["f7", "fc", "fd", "ff", "fe"] {
        let hex = format!("81 00 {header}");
        let errors =
            [refusal::<Value>(&hex), refusal::<IgnoredAny>(&hex), refusal::<(u8, Decimal)>(&hex)];
        for error in errors {
            assert_eq!(
                (error.kind(), error.offset(), error.column()),
                (Malformed, Some(2), Some(1))
            );
        }
    }
    assert_eq!(
        row_error::<Value>(&[0x07, 0x80, 0x01], &[]),
        "row 0: expected a row, found int, at byte 0"
    );
    assert!(row_error::<Value>(&[0xff], &[]).contains("reserved header 0xff"));
}

#[test]
fn fields_out_of_range_are_refused() {
    let cases = [
        "f4 8080bc8ac9d213",
        "f4 ffffffffffffffffff",
        "ee 8080bc8ac9d213 00",
        "ee 00 c016",
        "f5 00 8094ebdc03",
        "f5 00 8080808010",
        "ef 00 8094ebdc03 00",
        "ef 00 00 ffffffffffffffffff",
        "ec 8080808010 02",
        "ed 8180808010 01 01",
        "f6 8080808010 00 00 00",
        "f6 00 8080808010 00 00",
        "f6 00 00 8180808010 00",
    ];
    for hex in cases {
        assert_eq!(refusal::<Value>(hex).kind(), OutOfRange, "{hex}");
        assert_eq!(refusal::<String>(hex).kind(), OutOfRange, "{hex}");
    }
    assert_eq!(refusal::<TimePoint>("f5 00 8094ebdc03").kind(), OutOfRange);
    assert_eq!(refusal::<Decimal>("ed 00 00").kind(), Malformed);
}

#[test]
fn trailing_bytes_are_pointed_at() {
    let error = refusal::<u8>("01 02");
    assert_eq!(error.to_string(), "expected nothing after the entry, found more bytes, at byte 1");
}
