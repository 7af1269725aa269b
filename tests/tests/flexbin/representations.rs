//! Tagged and untagged enums and `flatten`, which serde reads through a buffer.

use std::collections::BTreeMap;
use std::net::SocketAddr;

use flexbin_serde::{ErrorKind, from_bytes, from_bytes_named, to_bytes, to_bytes_named};
use uuid::Uuid;
use workspace_tests::unhex;

use crate::{Subject, assert_bytes, assert_returns, assert_returns_named, convert, ours, theirs};

ours! {
    /// Taking these ids for positions would swap the two.
    struct Swapped { #[flexbin(id = 1)] a: u8, #[flexbin(id = 0)] b: u8 }
}

theirs! {
    enum External { Unit, Newtype(u8), Tuple(u8, u8), Struct { a: u8 } }

    /// Everything that goes wrong in serde's buffer if the form is not made for it.
    struct Awkward {
        #[serde(default, skip_serializing_if = "Option::is_none")] gap: Option<u8>,
        address: SocketAddr,
        id: Uuid,
        nested: Option<Option<()>>,
        kinds: Vec<External>,
        swapped: Swapped,
        keys: BTreeMap<u8, f32>,
    }

    #[serde(tag = "type")]
    enum Internal { Unit, Struct { text: String, awkward: Awkward }, Newtype(Awkward), Ids(Swapped), Map(BTreeMap<String, External>) }

    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Unit,
        Newtype(Awkward),
        Tuple(u8, Uuid),
        Struct { #[serde(default, skip_serializing_if = "Option::is_none")] gap: Option<u8>, awkward: Option<Awkward> },
        Empty {},
    }

    #[serde(untagged)]
    enum Untagged { X { x: u8 }, Y { y: u8 }, Awkward(Awkward), Ids(Swapped), Kind(External), Number(u8), Address(SocketAddr) }

    #[serde(untagged)]
    enum Scalar { Null, Flag(bool), Int(i64), Big(u64), Real(f64), Text(String), List(Vec<Scalar>), Map(BTreeMap<String, Scalar>) }

    struct Flat<T> { before: Swapped, #[serde(flatten)] inner: T, after: Uuid }

    #[serde(tag = "type")]
    struct TaggedStruct { first: String, second: String }
}

fn awkward() -> Awkward {
    Awkward {
        gap: None,
        address: "10.0.0.1:80".parse().unwrap(),
        id: Uuid::from_u128(7),
        nested: Some(None),
        kinds: vec![
            External::Unit,
            External::Newtype(1),
            External::Tuple(0, 1),
            External::Struct { a: 1 },
        ],
        swapped: Swapped { a: 1, b: 2 },
        keys: [(1, 1.0), (2, 0.1)].into(),
    }
}

fn flat<T>(inner: T) -> Flat<T> {
    Flat { before: Swapped { a: 3, b: 4 }, inner, after: Uuid::from_u128(8) }
}

fn alone_nested_and_flattened<T: Subject + Clone>(value: T) {
    assert_returns(&value);
    assert_returns(&(Some(value.clone()), Uuid::from_u128(9), Swapped { a: 5, b: 6 }));
    assert_returns(&flat(value));
}

#[test]
fn internally_tagged_enums() {
    let map = [("k".into(), External::Unit)].into();
    assert_returns(&Internal::Map(map));
    [
        Internal::Unit,
        Internal::Struct { text: "a".into(), awkward: awkward() },
        Internal::Newtype(awkward()),
        Internal::Ids(Swapped { a: 1, b: 2 }),
    ]
    .into_iter()
    .for_each(alone_nested_and_flattened);
    alone_nested_and_flattened(TaggedStruct { first: "1".into(), second: "2".into() });
}

#[test]
fn adjacently_tagged_enums() {
    [
        Adjacent::Unit,
        Adjacent::Newtype(awkward()),
        Adjacent::Tuple(1, Uuid::from_u128(1)),
        Adjacent::Struct { gap: None, awkward: Some(awkward()) },
        Adjacent::Empty {},
    ]
    .into_iter()
    .for_each(alone_nested_and_flattened);
}

#[test]
fn flattened_structs_maps_and_enums() {
    alone_nested_and_flattened(awkward());
    alone_nested_and_flattened(Swapped { a: 1, b: 2 });
    assert_returns(&flat(External::Struct { a: 1 }));
    assert_returns(&flat(BTreeMap::from([(String::from("k"), awkward())])));
    assert_returns(&flat(Untagged::Y { y: 1 }));
}

#[test]
fn untagged_enums_of_scalars() {
    let scalars = vec![
        Scalar::Null,
        Scalar::Flag(true),
        Scalar::Int(1),
        Scalar::Big(u64::MAX),
        Scalar::Real(1.0),
        Scalar::Text("1".into()),
        Scalar::List(vec![]),
        Scalar::Map([].into()),
    ];
    scalars.iter().for_each(assert_returns);
    assert_returns(&Scalar::List(scalars));
}

#[test]
fn untagged_enums_of_structs_need_names_and_say_so() {
    let address = Untagged::Address("10.0.0.1:80".parse().unwrap());
    let (ids, kind) = (Untagged::Ids(Swapped { a: 1, b: 2 }), Untagged::Kind(External::Unit));
    for value in [Untagged::Y { y: 1 }, Untagged::Awkward(awkward()), ids, kind, address] {
        assert_returns_named(&value);
        let errors = [convert::<Untagged>(&value).err(), convert::<Vec<Untagged>>(&[&value]).err()];
        for error in errors.map(Option::unwrap) {
            assert!(error.to_string().contains("`to_bytes_named`"), "{error}");
        }
    }
    assert_returns(&Untagged::Number(0));
}

#[test]
fn a_struct_read_from_a_map_into_an_untagged_enum_still_needs_names() {
    let value: Untagged = from_bytes(&unhex("1dfe02 190179 0201 ff")).unwrap();
    assert_eq!(value, Untagged::Y { y: 1 });
    let error = convert::<Untagged>(&value).unwrap_err();
    assert!(error.to_string().contains("`to_bytes_named`"), "{error}");
    assert_returns_named(&value);
}

#[test]
fn our_derive_makes_every_representation_work_in_the_compact_form() {
    ours! {
        #[serde(untagged)]
        enum ByName { X { x: u8 }, Y { y: u8 }, Awkward(Awkward), Number(u8) }
        #[serde(untagged)]
        enum ById { #[flexbin(id = 1)] X(Swapped), #[flexbin(id = 2)] Y(Swapped) }
        #[serde(tag = "type")]
        enum TaggedById { #[flexbin(id = 1)] X { #[flexbin(id = 4)] x: u8 } }
    }
    [ByName::Y { y: 1 }, ByName::Awkward(awkward())]
        .into_iter()
        .for_each(alone_nested_and_flattened);
    assert_bytes(ByName::Number(1), "02ff01 ff");
    assert_bytes(ByName::Y { y: 1 }, "1dfe02 190179 0201 ff");
    assert_bytes(ById::Y(Swapped { a: 0, b: 1 }), "1f02 0100 0001 ff ff");
    assert_bytes(TaggedById::X { x: 1 }, "1f01 0104 ff ff");
}

#[test]
fn the_wrong_reading_function_names_the_right_one() {
    fn check<T: Subject>(value: T) {
        let error = from_bytes::<T>(&to_bytes_named(&value).unwrap()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongForm);
        assert!(error.to_string().contains("`from_bytes_named`"), "{error}");
        let error = from_bytes_named::<T>(&to_bytes(&value).unwrap()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongForm);
        assert!(error.to_string().contains("`from_bytes`"), "{error}");
    }
    check(());
    check(1u8);
    check(Some(String::new()));
    check(vec![1]);
    check(External::Unit);
    check(awkward());
    check(serde_json::json!({}));
    check(crate::derive_structs::order());
}

#[test]
fn a_compact_message_is_never_mistaken_for_a_named_one() {
    ours!(
        struct Raw(#[flexbin(fixed)] [u8; 10]);
    );
    assert_returns(&Raw(*b"\x1e\x00\x01\x06\0namee"));
    assert_eq!(
        to_bytes(&Raw(*b"\x1e\x00\x01\x06\0named")).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}
