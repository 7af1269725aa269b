//! Input that is not the type asked for, and would pass for one with nothing in it.

use std::collections::BTreeMap;
use std::fmt;

use flexbin_serde::{Deserializer, ErrorKind, from_bytes_named, to_bytes, to_bytes_named};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use crate::{Subject, assert_returns, convert, ours, theirs};

theirs!(
    struct Theirs {
        x: Option<u8>,
        y: Option<u8>,
    }
);
ours!(
    struct Ours {
        #[flexbin(id = 1)]
        x: Option<u8>,
        #[flexbin(id = 2)]
        y: Option<u8>,
    }
);

fn only_itself<P: Subject>(point: P) {
    let outcomes = [
        convert::<P>(&5),
        convert::<P>(&"hello"),
        convert::<P>(&vec![&point]),
        convert::<P>(&None::<P>),
        convert::<P>(&BTreeMap::from([("a", 1)])),
        convert::<P>(&BTreeMap::from([(1, 1)])),
        convert::<[P; 1]>(&[BTreeMap::from([("a", 1)])]).map(|[point]| point),
        convert::<[P; 1]>(&[u128::MAX]).map(|[point]| point),
    ];
    assert_eq!(outcomes.map(|outcome| outcome.unwrap_err().kind()), [ErrorKind::TypeMismatch; 8]);
    assert_eq!(convert::<P>(&Some(&point)).unwrap(), point);
    assert_eq!(convert::<P>(&BTreeMap::from([("x", 1), ("y", 2), ("z", 3)])).unwrap(), point);
}

#[test]
fn a_lone_value_or_a_map_is_no_struct_of_absent_fields() {
    only_itself(Theirs { x: Some(1), y: Some(2) });
    only_itself(Ours { x: Some(1), y: Some(2) });
}

#[test]
fn what_only_looks_like_that_still_reads() {
    theirs! {
        #[serde(tag = "type")]
        struct Tagged { #[serde(skip_serializing_if = "Option::is_none")] x: Option<u8> }
    }
    ours! {
        struct High { #[flexbin(id = 254)] list: Vec<u16>, #[flexbin(id = 255)] last: Option<u8> }
        struct Last { #[flexbin(id = 255)] last: u8 }
    }
    assert_returns(&(Tagged { x: None }, High { list: vec![1, 2], last: None }));
    assert_returns(&Last { last: 5 });
    let empty = Ours { x: None, y: None };
    assert_eq!(convert::<[Ours; 1]>(&[Last { last: 5 }]).unwrap()[0], empty);
    let unknown = to_bytes_named(&BTreeMap::from([("a", 1)])).unwrap();
    assert_eq!(from_bytes_named::<Ours>(&unknown).unwrap(), empty);
}

#[test]
fn an_object_is_not_read_as_a_struct() {
    ours! {
        #[flexbin(class = 7)]
        struct Object { #[flexbin(id = 1)] s: Option<String> }
        struct Struct { #[flexbin(id = 1)] s: Option<String> }
    }
    for len in 0..600 {
        let s = Some("x".repeat(len));
        if let Ok(read) = convert::<Struct>(&Object { s: s.clone() }) {
            assert_eq!(read.s, s);
        }
    }
}

/// Such a variant is, byte for byte, a unit variant that a later version gave data.
#[test]
fn a_struct_of_one_field_cannot_be_told_from_a_variant() {
    theirs! {
        struct One { n: u32 }
        enum Later { Off(u32) }
    }
    assert_eq!(to_bytes(&One { n: 5 }).unwrap(), to_bytes(&Later::Off(5)).unwrap());
}

#[derive(Debug, PartialEq, Serialize)]
struct Span<const BY_KEY: bool> {
    start: u8,
    end: u8,
}

struct ByKey;

impl<'de> Visitor<'de> for ByKey {
    type Value = [u8; 2];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("struct Span")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<[u8; 2], A::Error> {
        #[derive(Deserialize)]
        #[serde(field_identifier, rename_all = "lowercase")]
        enum Field {
            End,
            Start,
        }
        let mut span = [0; 2];
        while let Some((field, value)) = entries.next_entry()? {
            span[usize::from(matches!(field, Field::End))] = value;
        }
        Ok(span)
    }
}

struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = [u8; 2];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("struct Span")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, fields: A) -> Result<[u8; 2], A::Error> {
        Deserialize::deserialize(serde::de::value::SeqAccessDeserializer::new(fields))
    }
}

impl<'de, const BY_KEY: bool> Deserialize<'de> for Span<BY_KEY> {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let [start, end] = match BY_KEY {
            true => input.deserialize_struct("Span", &["start", "end"], ByKey)?,
            false => input.deserialize_struct("Span", &["start", "end"], InOrder)?,
        };
        Ok(Span { start, end })
    }
}

#[test]
fn a_field_identifier_of_another_order_goes_by_name() {
    let span = Span::<true> { start: 10, end: 20 };
    assert_returns(&span);
    let bytes = to_bytes(&span).unwrap();
    let tracked = serde_path_to_error::deserialize(&mut Deserializer::new(&bytes));
    assert_eq!(span, tracked.unwrap());
}

#[test]
fn a_struct_visitor_that_takes_no_map_is_refused() {
    let error = convert::<Span<false>>(&Span::<false> { start: 10, end: 20 }).unwrap_err();
    assert_eq!(error.to_string(), "expected struct Span, found map, at byte 0");
}
