//! The header's bytes and serde forms.

use std::time::Duration;

use marketstore_file::ErrorKind::{self, *};
use marketstore_file::{Column, ElementType, Header, Quote, RecordType, Row, Schema, Value};
use serde_json::json;
use workspace_tests::unhex;

use crate::support::{HEADER, Root, Y2021, peek, poke, refused};

const MINUTE: Duration = Duration::from_secs(60);

fn fixed(columns: &[(&str, ElementType)]) -> marketstore_file::Result<Schema> {
    Schema::new(RecordType::Fixed, columns.iter().map(|(name, of)| Column::new(*name, *of)))
}

fn sample(version: u8) -> Header {
    let schema = fixed(&[("Px", ElementType::Float64), ("N", ElementType::Int16)]).unwrap();
    Header::new(version, 2020, MINUTE, schema.with_description("é").unwrap()).unwrap()
}

#[test]
fn each_version_has_its_bytes() {
    for (version, timeframe) in
        [(0, "a005000000000000"), (1, "a005000000000000"), (2, "005847f80d000000")]
    {
        let mut bytes = vec![0; 37_024];
        bytes[0] = version;
        for (at, hex) in [
            (8, "c3a9"),
            (264, "e407"),
            (272, timeframe),
            (288, "02"),
            (296, "18"),
            (312, "5078"),
            (344, "4e"),
            (33_080, "0209"),
        ] {
            bytes[at..at + hex.len() / 2].copy_from_slice(&unhex(hex));
        }
        assert!(sample(version).to_bytes() == bytes);
        assert_eq!(Header::from_bytes(&bytes).unwrap(), sample(version));

        bytes.push(7);
        assert_eq!(Header::take_from_bytes(&bytes).unwrap(), (sample(version), &[7][..]));
        refused(Header::from_bytes(&bytes), TrailingBytes, "at byte 37024");
    }
}

#[test]
fn the_serde_forms_are_pinned_and_checked() {
    let mut text = json!({
        "version": 2, "year": 2020, "timeframe_nanos": 60_000_000_000u64,
        "schema": {"description": "é", "record_type": "fixed", "columns": [
            {"name": "Px", "element_type": "float64"}, {"name": "N", "element_type": "int16"},
        ]},
    });
    assert_eq!(serde_json::to_value(sample(2)).unwrap(), text);
    assert_eq!(serde_json::from_value::<Header>(text.clone()).unwrap(), sample(2));

    let binary = unhex(
        "02 c81f 80b09dc2df01 02c3a9 056669786564 02 025078 07666c6f61743634 014e 05696e743136",
    );
    assert_eq!(postcard::to_stdvec(&sample(2)).unwrap(), binary);
    assert_eq!(postcard::from_bytes::<Header>(&binary).unwrap(), sample(2));

    text["schema"]["columns"][1]["name"] = "Px".into();
    let error = serde_json::from_value::<Header>(text).unwrap_err();
    assert!(error.to_string().contains("two columns"), "{error}");
}

#[test]
fn each_damaged_field_is_named_with_its_offset() {
    let faults: [(u8, usize, &str, ErrorKind, &str); 15] = [
        (2, 0, "03", Unsupported, "version 3"),
        (2, 8, "ff", Malformed, "UTF-8"),
        (2, 264, "0000", Malformed, "year"),
        (2, 264, "e40701", Malformed, "year"),
        (2, 272, "0000000000", Malformed, "timeframe"),
        (1, 272, "0700", Malformed, "timeframe"),
        (2, 280, "02", Malformed, "record type"),
        (2, 288, "0104", Malformed, "column count"),
        (2, 288, "ffffffffffffffff", Malformed, "column count"),
        (2, 296, "20", Malformed, "slot length is 32"),
        (2, 312, "00", Malformed, "empty name"),
        (2, 344, "5078", Malformed, "two columns"),
        (2, 344, "c0", Malformed, "UTF-8"),
        (2, 33_081, "0f", Malformed, "column N: 15 is not a type code"),
        (1, 33_081, "0e", Malformed, "14 is not a type code of version 1"),
    ];
    for (version, at, hex, kind, words) in faults {
        let mut bytes = sample(version).to_bytes();
        bytes[at..at + hex.len() / 2].copy_from_slice(&unhex(hex));
        assert_eq!(refused(Header::from_bytes(&bytes), kind, words).offset(), Some(at as u64));
    }
}

#[test]
fn every_prefix_of_a_header_is_cut_short() {
    for prefix in workspace_tests::prefixes(&sample(2).to_bytes()) {
        let error = Header::from_bytes(prefix).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (UnexpectedEnd, Some(prefix.len() as u64)));
    }
}

#[test]
fn names_and_counts_stop_at_the_formats_limits() {
    let longest = "é".repeat(16);
    let header = Header::new(2, 2020, MINUTE, fixed(&[(&longest, ElementType::Bool)]).unwrap());
    let parsed = Header::from_bytes(&header.unwrap().to_bytes()).unwrap();
    assert_eq!(parsed.schema().columns()[0].name(), longest);
    refused(fixed(&[(&format!("{longest}x"), ElementType::Bool)]), OutOfRange, "32 bytes");
    refused(fixed(&[("a\0", ElementType::Bool)]), InvalidName, "NUL");
    refused(fixed(&[("Epoch", ElementType::Int64)]), InvalidName, "time of a row");
    refused(fixed(&[]).unwrap().with_description(&"x".repeat(257)), OutOfRange, "256");

    let many = |count| {
        let column = |n| Column::new(format!("C{n}"), ElementType::Uint8);
        Schema::new(RecordType::Fixed, (0..count).map(column))
    };
    let header = Header::new(2, 2020, MINUTE, many(1024).unwrap()).unwrap();
    assert_eq!(Header::from_bytes(&header.to_bytes()).unwrap(), header);
    refused(many(1025), OutOfRange, "1024");
}

#[test]
fn a_name_that_the_server_cut_inside_a_character_is_read_up_to_it() {
    let mut bytes = sample(2).to_bytes();
    bytes[312..344].copy_from_slice(&"株".repeat(11).as_bytes()[..32]);
    let header = Header::from_bytes(&bytes).unwrap();
    assert_eq!(header.schema().columns()[0].name(), "株".repeat(10));
}

#[test]
fn a_header_holds_only_what_its_version_can_express() {
    let text = fixed(&[("T", ElementType::String16)]).unwrap();
    refused(Header::new(1, 2020, MINUTE, text.clone()), Unsupported, "string16");
    refused(Header::new(3, 2020, MINUTE, text.clone()), Unsupported, "version 3");
    refused(Header::new(2, 0, MINUTE, text.clone()), OutOfRange, "year 0");
    refused(Header::new(2, 2020, Duration::ZERO, text.clone()), OutOfRange, "timeframe");
    refused(Header::new(1, 2020, 7 * MINUTE, text), OutOfRange, "timeframe");
}

#[test]
fn slots_are_padded_to_eight_bytes_and_pointers_take_24() {
    for (count, slot_len) in [(0, 8), (1, 16), (8, 16), (9, 24)] {
        let columns = (0..count).map(|n| Column::new(format!("C{n}"), ElementType::Byte));
        let schema = Schema::new(RecordType::Fixed, columns).unwrap();
        assert_eq!(Header::new(2, 2020, MINUTE, schema).unwrap().slot_len(), slot_len);
    }
    assert_eq!(
        Header::new(2, 2020, MINUTE, Schema::of::<Quote>().unwrap()).unwrap().slot_len(),
        24
    );
}

#[test]
fn epoch_columns_hold_eight_bytes_in_version_1() {
    let root = Root::with(marketstore_file::Options::new().header_version(1));
    let schema = fixed(&[("Expiry", ElementType::Epoch)]).unwrap();
    let rows = [Row::new(Y2021).with("Expiry", -2i64)];
    root.store.create_bucket("X/1D/E", schema).unwrap().write(&rows).unwrap();
    assert_eq!(
        peek(&root.file("X/1D/E", 2021), HEADER, 16),
        unhex("0100000000000000 feffffffffffffff")
    );
    assert_eq!(root.read::<Row>("X/1D/E").unwrap(), rows);
}

#[test]
fn types_that_hold_nothing_are_read_but_not_created() {
    for (code, empty) in [(4, ElementType::Epoch), (7, ElementType::None), (8, ElementType::String)]
    {
        let root = Root::new();
        let schema = fixed(&[("A", empty)]).unwrap();
        refused(root.store.create_bucket("X/1H/G", schema), Unsupported, "holds nothing");

        root.store.write("X/1H/G", [Row::new(Y2021).with("A", 5u8).with("B", 0u8)]).unwrap();
        poke(&root.file("X/1H/G", 2021), 33_081, &[code]);
        let rows = [Row::new(Y2021).with("A", 5u8).with("B", Value::Null)];
        root.store.write("X/1H/G", &rows).unwrap();
        assert_eq!(root.read::<Row>("X/1H/G").unwrap(), rows);
        assert_eq!(root.bucket("X/1H/G").schema().columns()[1].element_type(), empty);
    }
}
