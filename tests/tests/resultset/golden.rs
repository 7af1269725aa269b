//! Relations as version 0.1.0 wrote them. Every later version writes and reads the same.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::net::IpAddr;
use std::str::FromStr;

use bigdecimal::BigDecimal;
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use jiff::{SignedDuration, Timestamp, civil};
use resultset_serde::{
    Bits, BlobRef, ClobRef, Date, Decimal, Interval, RowWriter, TimeOfDay, TimeOfDayWithOffset,
    TimePoint, TimePointWithOffset, Value, with,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use workspace_tests::unhex;

use crate::declare::rows;
use crate::support::all_ways;

/// Checks that `rows` are written as `hex` and read back, under these column names or none.
#[track_caller]
fn stored<T, const N: usize>(names: &[&str], rows: [T; N], hex: &str)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let writer = RowWriter::new(Vec::new());
    let mut writer = if names.is_empty() { writer } else { writer.with_columns(names) };
    rows.iter().for_each(|row| writer.serialize(row).unwrap());
    assert_eq!(hex::encode(writer.finish().unwrap()), hex::encode(unhex(hex)));
    assert_eq!(all_ways::<T>(&unhex(hex), names), rows.map(Ok));
}

#[track_caller]
fn parse<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

rows! {
    struct Customer { name: String, age: u8 }
    struct Id(u32);
    enum Status { Open, #[serde(rename = "shut  ")] Shut, Held(u8), Moved(u8, u8), Lost { at: u8 } }
}

fn ann() -> Customer {
    Customer { name: "Ann".into(), age: 30 }
}

#[test]
fn numbers_text_and_bytes() {
    let low = (i8::MIN, i16::MIN, i32::MIN, i64::MIN, i128::MIN, f32::MIN, f64::MIN, false);
    let hex = "87e9ff01e9ffff03e9ffffffff0fe9ffffffffffffffffffed0010800000000000000000000000000000
        00eaff7fffffebffefffffffffffff00870001cfe98001e921ea3dcccccdeb3fb999999999999a01fe";
    stored(&[], [low, (0, 1, -1, 64, -17, 0.1, 0.1, true)], hex);
    let hex = "84e9fe03e9feff07e9feffffff1fed000900ffffffffffffffffed001100ffffffffffffffffffffffff
        ffffffff8400013fe9800100fe";
    stored(&[], [(u8::MAX, u16::MAX, u32::MAX, u64::MAX, u128::MAX), (0, 1, 63, 64, 0)], hex);
    let row = ('é', String::from("東京  "), String::new(), ByteBuf::from([0, 255]), vec![1u8], ());
    stored(&[], [row], "8541c3a947e69db1e4baac2020f000d100ffa001e8fe");
    let hex = "81423a3a316330303030303030302d303030302d303030302d303030302d303030303030303030303031
        fe";
    stored(&[], [(parse::<IpAddr>("::1"), uuid::Uuid::from_u128(1))], hex);
}

#[test]
fn containers_and_variants() {
    let row = (Id(7), Some(ann()), None::<Customer>, [1u8, 2], BTreeSet::from([3]), Box::new(4));
    stored(&[], [row], "85078142416e6e1ee8810102a00304fe");
    let hex = "81a081018142416e6e1ea1a101e8f900fe";
    stored(&[], [(BTreeMap::from([(1u8, ann())]), vec![vec![Some(1), None], vec![]])], hex);
    use Status::*;
    let hex = "84434f70656e45736875742020814348656c640181444d6f76656481020381434c6f73748004fe";
    stored(&[], [(Open, Shut, Held(1), Moved(2, 3), Lost { at: 4 })], hex);
    stored(&[], [Held(1), Lost { at: 4 }], "814348656c640181434c6f73748004fe");
}

#[test]
fn rows_of_one_column() {
    rows! { struct Only { value: Option<u8> } }
    for names in [&[][..], &["value"]] {
        stored(names, [Some((None,)), Some((Some(1u8),))], "80 e8 80 01 fe");
        stored(
            names,
            [Some(Only { value: None }), Some(Only { value: Some(1) })],
            "80 e8 80 01 fe",
        );
        stored(names, [vec![None], vec![Some(1u8)]], "80 e8 80 01 fe");
        stored(names, [Value::Row(vec![Value::Null])], "80 e8 fe");
        stored(names, [vec![vec![1u8]]], "80 a0 01 fe");
    }
}

#[test]
fn the_crates_own_types() {
    let times = (
        parse::<Date>("2024-02-29"),
        parse::<TimeOfDay>("13:48:38.5"),
        parse::<TimeOfDayWithOffset>("13:48:38-03:30"),
        parse::<TimePoint>("1969-12-31T23:59:59.25"),
        parse::<TimePointWithOffset>("2024-02-29T13:48:38+09:00"),
        parse::<Interval>("P1Y2M3DT4H"),
    );
    let hex = "85f38cb502f48082a0ecffa60bee80b8eafdfda60ba303f50180e59a77efecac84de0c00b808f6020406
        808094ae98c606fe";
    stored(&[], [times], hex);
    let numbers = ["7", "12.50", "-1234567890123456789012345678.9012345678"].map(parse::<Decimal>);
    let hex = "818207ec03c413ed1310f6b64f090ffdccec3bb66faf21c70cb2e40dfe";
    stored(&[], [(numbers, parse::<Bits>("10110"))], hex);
    let hex = "81fb000000000000000100000000000000020000000000000003fa000000000000000400000000000000
        050000000000000006fe";
    stored(&[], [(BlobRef::new(1, 2, 3), ClobRef::new(4, 5, 6))], hex);
}

#[test]
fn other_crates_types_with_and_without_attributes() {
    rows! {
        struct Chrono(
            #[serde(with = "with::chrono")] NaiveDate,
            #[serde(with = "with::chrono")] NaiveTime,
            #[serde(with = "with::chrono")] Option<NaiveDateTime>,
            #[serde(with = "with::chrono")] DateTime<FixedOffset>,
            #[serde(with = "with::chrono")] Vec<DateTime<Utc>>,
            #[serde(with = "with::chrono")] TimeDelta,
        );
        struct Jiff(
            #[serde(with = "with::jiff")] civil::Date,
            #[serde(with = "with::jiff")] civil::Time,
            #[serde(with = "with::jiff")] civil::DateTime,
            #[serde(with = "with::jiff")] Timestamp,
            #[serde(with = "with::jiff")] SignedDuration,
        );
        struct Numbers(
            #[serde(with = "with::rust_decimal")] rust_decimal::Decimal,
            #[serde(with = "with::bigdecimal")] BigDecimal,
        );
    }
    let (day, time) = ("2024-02-29", "13:48:38.5");
    let (point, instant) = ("2024-02-29T13:48:38", "2024-02-29T13:48:38+09:00");
    let (instants, delta) = (vec![parse(instant)], TimeDelta::seconds(90));
    let row = Chrono(parse(day), parse(time), Some(parse(point)), parse(instant), instants, delta);
    let hex = "85f38cb502f48082a0ecffa60bf5ecac84de0c00efecac84de0c00b808a0efccb280de0c0000f6000000
        8090d8c69e05fe";
    stored(&[], [row.clone()], hex);
    let hex = "8449323032342d30322d32394b31333a34383a33382e35303052323032342d30322d32395431333a3438
        3a333858323032342d30322d32395431333a34383a33382b30393a3030a053323032342d30322d323954
        30343a34383a33385afe";
    stored(&[], [(row.0, row.1, row.2, row.3, row.4)], hex);
    let row = Jiff(parse(day), parse(time), parse(point), parse(instant), parse("PT90S"));
    let hex = "84f38cb502f48082a0ecffa60bf5ecac84de0c00efccb280de0c0000f60000008090d8c69e05fe";
    stored(&[], [row.clone()], hex);
    let hex = "8449323032342d30322d32394931333a34383a33382e3552323032342d30322d32395431333a34383a33
        3853323032342d30322d32395430343a34383a33385a465054314d333053fe";
    stored(&[], [(row.0, row.1, row.2, row.3, row.4)], hex);
    let row = Numbers(parse("12.50"), parse("-0.001"));
    stored(&[], [row.clone()], "81ec03c413ec0501fe");
    stored(&[], [(row.0, row.1)], "814431322e3530452d302e303031fe");
}

#[test]
fn named_columns() {
    rows! {
        struct Cased { id: u8, #[serde(rename = "ID")] other: u8, #[serde(alias = "n")] name: char }
    }
    stored(&["age", "name"], [ann()], "811e42416e6efe");
    stored(&["ID", "name", "id"], [Cased { id: 1, other: 2, name: 'a' }], "8202406101fe");
    let map = BTreeMap::from([(String::new(), Value::Int(1)), ("b".into(), Value::Null)]);
    stored(&["b", ""], [map], "81e801fe");
}

#[test]
fn flattened_rows() {
    rows! {
        struct Flat<T> { id: u8, #[serde(flatten)] rest: T }
        struct Mixed { paid: bool, ratio: f32, status: Status, price: Decimal, day: NaiveDate }
        struct Sparse { note: Option<String> }
    }
    let (price, day) = (parse("12.50"), parse("2024-02-29"));
    let rest = Mixed { paid: true, ratio: 0.1, status: Status::Shut, price, day };
    let hex = "8549323032342d30322d32390101ec03c413ea3dcccccd45736875742020fe";
    stored(&["day", "id", "paid", "price", "ratio", "status"], [Flat { id: 1, rest }], hex);
    stored(&["id", "name", "age"], [Flat { id: 1, rest: Some(ann()) }], "820142416e6e1efe");
    stored(&["id"], [Flat { id: 1, rest: None::<Customer> }], "8001fe");
    stored(&["id", "note"], [Flat { id: 1, rest: Some(Sparse { note: None }) }], "8101e8fe");
    let rest = BTreeMap::from([("ID".to_owned(), 2), (String::new(), 3)]);
    stored(&["id", "ID", ""], [Flat { id: 1, rest }], "82010203fe");
    let hex = "81a2814169640181436e616d6542416e6e81426167651ea08141696402fe";
    stored(&[], [(Flat { id: 1, rest: Some(ann()) }, Flat { id: 2, rest: None::<Customer> })], hex);
}

#[test]
fn tagged_and_untagged_rows() {
    rows! {
        #[serde(tag = "kind")]
        enum Tagged { Switch { value: bool }, Count { value: u8 }, Label { value: String } }
        #[serde(tag = "kind", content = "value")]
        enum Adjacent { Count(u8), Label(String) }
        #[serde(untagged)]
        enum Scalar { Flag(bool), Small(u8), Large(i64), Text(String) }
        #[serde(untagged)]
        enum Shape { Small { x: u8, y: u8 }, Large { x: i64, y: i64 } }
        struct Flat<T> { id: u8, #[serde(flatten)] rest: T }
        struct Held { value: Scalar }
    }
    use Tagged::*;
    let rows = [Switch { value: true }, Count { value: 1 }, Label { value: "1".into() }];
    let hex = "810145537769746368810144436f756e74814031444c6162656cfe";
    stored(&["value", "kind"], rows.clone(), hex);
    let hex = "82014553776974636801820144436f756e74018201444c6162656c4031fe";
    stored(&["id", "kind", "value"], rows.map(|rest| Flat { id: 1, rest }), hex);
    let hex = "810144436f756e74814061444c6162656cfe";
    stored(&["value", "kind"], [Adjacent::Count(1), Adjacent::Label("a".into())], hex);
    let values = [Scalar::Small(1), Scalar::Large(300), Scalar::Text("a".into())];
    let hex = "8101018101e9d80481014061fe";
    stored(&["id", "value"], values.map(|value| Flat { id: 1, rest: Some(Held { value }) }), hex);
    let shapes = [Shape::Large { x: 1, y: 300 }, Shape::Small { x: 1, y: 2 }];
    stored(&["x", "y"], shapes.clone(), "8101e9d804810102fe");
    stored(&["x", "id", "y"], shapes.map(|rest| Flat { id: 1, rest }), "820101e9d80482010102fe");
}
