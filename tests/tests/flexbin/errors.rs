//! What errors say.

use std::collections::BTreeMap;

use flexbin_serde::{Error, ErrorKind, flexstring, from_bytes_named, to_bytes, to_bytes_named};

use crate::derive_structs::Order;
use crate::{convert, ours, refusal, theirs};

ours! {
    pub(crate) struct Book<T> { #[flexbin(id = 1)] pub(crate) orders: Vec<T> }
    pub(crate) struct Wide { #[flexbin(id = 2)] pub(crate) price: u32 }
    pub(crate) struct Narrow { #[flexbin(id = 2)] price: u16 }
    pub(crate) struct NarrowBook { #[flexbin(id = 1)] orders: Vec<Narrow> }
}

theirs! {
    struct Plain<T> { zone: u8, price: T }
}

pub(crate) fn wide_book() -> Book<Wide> {
    Book { orders: [0, 1, 2, 70000].map(|price| Wide { price }).into() }
}

#[track_caller]
fn assert_error(error: Error, kind: ErrorKind, text: &str) {
    assert_eq!((error.kind(), error.to_string().as_str()), (kind, text));
}

#[test]
fn an_error_is_one_pointer_and_can_cross_threads() {
    let error: Box<dyn std::error::Error + Send + Sync> = refusal::<u8>("").into();
    assert_eq!(error.to_string(), "the input ends inside the message, at byte 0");
    assert_eq!(size_of::<flexbin_serde::Result<()>>(), size_of::<usize>());
}

#[test]
fn the_path_and_offset_lead_to_the_field() {
    let direct = convert::<NarrowBook>(&wide_book()).unwrap_err();
    assert_eq!((direct.path().as_str(), direct.offset()), ("orders[3].price", Some(17)));
    for error in [direct, convert::<Book<Narrow>>(&wide_book()).unwrap_err()] {
        let text = "orders[3].price (id 2): 70000 does not fit u16, at byte 17";
        assert_error(error, ErrorKind::OutOfRange, text);
    }
}

#[test]
fn paths_through_serdes_derive_maps_and_variants() {
    type Nested<T> = BTreeMap<String, Result<Plain<T>, ()>>;
    let value: Nested<i8> = [("key".into(), Ok(Plain { zone: 1, price: -1 }))].into();
    let error = convert::<Nested<u8>>(&value).unwrap_err();
    assert_error(
        error,
        ErrorKind::OutOfRange,
        "key.Ok.price (id 1): -1 does not fit u8, at byte 14",
    );
    let error = from_bytes_named::<Nested<u8>>(&to_bytes_named(&value).unwrap()).unwrap_err();
    assert_eq!(error.path(), "key.Ok.price");
}

#[test]
fn a_name_that_aliases_may_have_shifted_is_marked() {
    theirs!(
        struct Aliased {
            #[serde(alias = "b")]
            a: u8,
            c: u8,
        }
    );
    let text = "b? (id 1): expected u8, found shortstring, at byte 2";
    assert_error(refusal::<Aliased>("0100 190100 ff"), ErrorKind::TypeMismatch, text);
}

#[test]
fn missing_fields() {
    let text = "price (id 2): a required field is missing, at byte 2";
    assert_error(refusal::<Narrow>("0001 0003 ff"), ErrorKind::MissingField, text);
    assert_error(
        refusal::<Plain<u8>>("0000 ff"),
        ErrorKind::MissingField,
        "missing field `price`, at byte 0",
    );
}

#[test]
fn malformed_input() {
    let malformed = |error, text| assert_error(error, ErrorKind::Malformed, text);
    malformed(
        refusal::<Narrow>("2102 ff"),
        "price (id 2): 33 is not a value's type code, at byte 0",
    );
    malformed(
        refusal::<Narrow>("0002 1d0301ff ff"),
        "#3[0]: 255 is not a value's type code, at byte 5",
    );
    malformed(refusal::<Narrow>("0002 0002 ff"), "field 2 is repeated or out of order, at byte 2");
    malformed(
        refusal::<Plain<u8>>("0001 0000 ff"),
        "field 0 is repeated or out of order, at byte 2",
    );
    malformed(
        refusal::<BTreeMap<u8, u8>>("1dfe01 00 ff"),
        "a map has a key without a value, at byte 0",
    );
    malformed(refusal::<u8>("00ff 00"), "expected an end marker, at byte 2");
    malformed(
        refusal::<String>("19ff03 61ff00 ff"),
        "an escape in a string is cut short, at byte 4",
    );
    malformed(
        flexstring::decode(b"a\xff\x00\xd8b").unwrap_err(),
        "a string holds a lone surrogate, at byte 1",
    );
    assert_error(
        refusal::<Narrow>("0002 ff 0000"),
        ErrorKind::TrailingBytes,
        "2 bytes follow the message, at byte 3",
    );
}

#[test]
fn an_objects_size_and_class_are_verified() {
    let fields = "09000000 1901024142 ff";
    for (header, tail, kind, text) in [
        (
            "10000000 0800",
            "",
            ErrorKind::TypeMismatch,
            "expected an object of class 7, found class 8",
        ),
        (
            "06000000 0700",
            "",
            ErrorKind::Malformed,
            "an object's size is 6, but even an empty one takes 7 bytes",
        ),
        (
            "0f000000 0700",
            "",
            ErrorKind::Malformed,
            "an object's size is 15, but no end marker is there",
        ),
        (
            "11000000 0700",
            "ff",
            ErrorKind::Malformed,
            "an object's size is 17, but its fields end sooner",
        ),
    ] {
        assert_error(
            refusal::<Order>(&format!("{header} {fields} {tail}")),
            kind,
            &format!("{text}, at byte 0"),
        );
    }
    let text = "an object's size is 14, but its fields run on, at byte 0";
    assert_error(refusal::<Order>("0e000000 0700 09000000 190109 ff"), ErrorKind::Malformed, text);
    assert_eq!(
        refusal::<Order>(&format!("11000000 0700 {fields}")).kind(),
        ErrorKind::UnexpectedEnd
    );
}

#[test]
fn a_writing_error_has_a_path() {
    let before_1970 = std::time::UNIX_EPOCH - std::time::Duration::from_secs(1);
    let error =
        to_bytes(&Book { orders: vec![Plain { zone: 0, price: before_1970 }] }).unwrap_err();
    assert_eq!((error.path().as_str(), error.offset()), ("orders[0].price", None));
}
