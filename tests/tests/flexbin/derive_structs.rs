//! The bytes of structs with FlexBin's derives.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::marker::PhantomData;

use flexbin_serde::{Deserialize, ErrorKind, Serialize, from_bytes, to_bytes};
use workspace_tests::unhex;

use crate::{assert_bytes, assert_returns, convert, ours, read, refusal, theirs};

ours! {
    #[flexbin(class = 7)]
    pub(crate) struct Order {
        #[flexbin(id = 4)] note: Option<String>,
        #[flexbin(id = 3, simplified)] price: f64,
        #[flexbin(id = 2, optional, default = 1)] lots: u32,
        #[flexbin(id = 1)] symbol: String,
        #[flexbin(fixed)] seq: u32,
    }
}

pub(crate) fn order() -> Order {
    Order { seq: 9, symbol: "AB".into(), lots: 1, price: 1.0, note: None }
}

#[test]
fn fixed_fields_come_first_and_the_rest_by_id() {
    assert_bytes(order(), "1a000000 0700 09000000 1901024142 1303000000000000f03f ff");
    assert_bytes(
        vec![Order { lots: 0, note: Some("".into()), ..order() }],
        "1dff01 20 1f000000 0700 09000000 1901024142 0002 1303000000000000f03f 190400 ff ff",
    );
}

#[test]
fn absent_fields_read_by_their_mode() {
    assert_eq!(
        read::<Order>("10000000 0700 09000000 1901024142 ff"),
        Order { price: 0.0, ..order() }
    );
}

#[test]
fn numbers_are_packed_through_aliases_options_boxes_and_newtypes() {
    type Count = u64;
    type Maybe = Option<i16>;
    ours! {
        struct Meters(f64);
        struct Packed(
            #[flexbin(id = 1)] Count,
            #[flexbin(id = 2)] Maybe,
            #[flexbin(id = 3)] Maybe,
            #[flexbin(id = 4)] Box<usize>,
            #[flexbin(id = 5)] Meters,
            #[flexbin(id = 6)] i128,
            #[flexbin(id = 7)] Vec<u16>,
        );
    }
    let packed = Packed(1, Some(0), None, Box::new(1), Meters(1.0), 0, vec![0, 1]);
    assert_bytes(packed, "0101 0002 0104 0105 0006 1d07 02 0200 0201 ff");
}

#[test]
fn a_container_sets_the_mode_of_its_fields() {
    ours! {
        #[flexbin(optional)]
        struct Settings {
            #[flexbin(id = 1, default = "none")] name: String,
            #[flexbin(id = 2)] level: u8,
            #[flexbin(id = 3, required)] always: u8,
            #[flexbin(id = 4, default = Some(5))] limit: Option<u8>,
        }
        #[flexbin(simplified)]
        struct Long { #[flexbin(id = 1)] text: String, #[flexbin(id = 2)] list: Vec<i8> }
    }
    assert_bytes(Settings { name: "none".into(), level: 0, always: 0, limit: Some(5) }, "0003 ff");
    assert_bytes(
        Settings { name: "".into(), level: 1, always: 0, limit: None },
        "190100 0102 0003 1e0400 ff",
    );
    assert_bytes(Long { text: "я".into(), list: vec![1] }, "1801 01000000cf 1c02 010000000201 ff");
    assert_eq!(read::<Long>("ff"), Long { text: String::new(), list: vec![] });
}

#[test]
fn a_default_is_compared_by_its_bytes() {
    ours! {
        #[flexbin(optional)]
        struct Exact {
            #[flexbin(id = 1, default = f32::NAN)] nan: f32,
            #[flexbin(id = 2)] zero: f64,
            #[flexbin(id = 3)] decimal: rust_decimal::Decimal,
            #[flexbin(id = 4)] map: BTreeMap<u8, u8>,
        }
    }
    let mut exact = read::<Exact>("ff");
    assert_eq!(to_bytes(&exact).unwrap(), [0xff]);
    (exact.zero, exact.decimal) = (-0.0, "0.0".parse().unwrap());
    assert_eq!(to_bytes(&exact).unwrap(), unhex("1202 00000080 1903 03302e30 ff"));
}

#[test]
fn an_optional_struct_without_written_fields_is_left_out() {
    ours! {
        #[derive(Default)]
        struct Inner { #[flexbin(id = 1, optional, default = 5)] n: u8 }
        #[derive(Default)]
        #[flexbin(class = 2)]
        struct Object { #[flexbin(id = 1)] n: Option<u8> }
        #[derive(Default)]
        struct Required { #[flexbin(id = 1)] n: u8 }
        #[flexbin(optional)]
        struct Outer {
            #[flexbin(id = 1)] inner: Inner,
            #[flexbin(id = 2, default = Inner { n: 6 })] with_default: Inner,
            #[flexbin(id = 3)] object: Box<Object>,
            #[flexbin(id = 4)] required: Required,
        }
    }
    // The field defaults decide what an absent struct holds, not its `Default` impl.
    let absent = read::<Outer>("ff");
    assert_eq!((absent.inner.n, absent.with_default.n, absent.required.n), (5, 6, 0));
    let outer = Outer { with_default: Inner { n: 5 }, ..absent.clone() };
    assert_eq!(read::<Outer>("1f02 ff 1f04 0001 ff ff"), outer);
    // Behind an `Arc` an absent `inner` would be its `Default`, which is another value.
    assert_bytes(outer, "1f01 ff 1f02 ff 1f04 0001 ff ff");
    assert_returns(&Outer { inner: Inner::default(), ..absent });
}

#[test]
fn byte_fields_are_bytes() {
    type Blob = Vec<u8>;
    ours! {
        struct Bytes(
            #[flexbin(id = 1)] Blob,
            #[flexbin(id = 2)] [u8; 2],
            #[flexbin(id = 3)] bytes::Bytes,
            #[flexbin(id = 4)] Option<Box<[u8]>>,
            #[flexbin(id = 5)] Vec<Vec<u8>>,
            #[flexbin(id = 6)] [u8; 64],
        );
    }
    let bytes = Bytes(vec![1], [2, 3], vec![4].into(), Some([5].into()), vec![vec![6]], [7; 64]);
    assert_returns(&bytes);
    let hex = "1b010101 1b02020203 1b030104 1b040105 1d05011b0106 1b0640";
    assert_bytes(bytes, &format!("{hex} {} ff", "07".repeat(64)));
    let error = refusal::<Bytes>("1b0100 1b0203020304 ff");
    assert_eq!(error.to_string(), "1 (id 2): expected 2 elements, found 3, at byte 3");
}

#[test]
fn fixed_fields_of_every_kind() {
    theirs! {
        enum Side { Buy, Sell }
        struct Foreign { side: Side, pair: (i8, f32), text: String, list: Vec<u8>, order: Ids }
    }
    ours! {
        struct Ids { #[flexbin(id = 2)] b: Vec<u8>, #[flexbin(id = 1, optional)] a: u16 }
        enum Tone { #[flexbin(id = 9)] Low }
        #[flexbin(fixed)]
        struct Raw {
            flag: bool,
            size: usize,
            tag: [u8; 2],
            corners: [[i16; 1]; 2],
            text: String,
            list: Vec<u16>,
            tone: Tone,
            ids: Ids,
            foreign: Foreign,
        }
    }
    let ids = Ids { b: vec![8], a: 0 };
    let foreign = Foreign {
        side: Side::Sell,
        pair: (-1, 1.0),
        text: "a".into(),
        list: vec![2],
        order: ids.clone(),
    };
    let (text, list) = ("я".into(), vec![3]);
    assert_bytes(
        Raw {
            flag: true,
            size: 2,
            tag: [4, 5],
            corners: [[6], [7]],
            text,
            list,
            tone: Tone::Low,
            ids,
            foreign,
        },
        "01 0200000000000000 0405 06000700 01000000cf 010000000203 09 0100000008 0000
         01 ff0000803f 0100000061 010000000202 0100000008 0000 ff",
    );
    assert_eq!(refusal::<Raw>("02").to_string(), "flag: 2 does not fit bool, at byte 0");
}

#[test]
fn a_fixed_field_refuses_what_it_cannot_hold() {
    ours!(
        struct Fixed<T>(#[flexbin(fixed)] T);
    );
    theirs!(
        struct Skips {
            #[serde(skip_serializing_if = "Vec::is_empty")]
            list: Vec<u8>,
        }
    );
    let errors = [
        to_bytes(&Fixed(Some(1))),
        to_bytes(&Fixed(BTreeMap::from([(1, 1)]))),
        to_bytes(&Fixed(Ok::<u8, u8>(1))),
        to_bytes(&Fixed(Skips { list: vec![] })),
        to_bytes(&Fixed(order())),
    ];
    assert_eq!(errors.map(|result| result.unwrap_err().kind()), [ErrorKind::Unsupported; 5]);
}

#[test]
fn unnamed_fields_need_no_ids() {
    ours! {
        struct Unit;
        struct Blob(Vec<u8>);
        struct Pair(u8, #[serde(skip)] u8, Blob);
    }
    assert_bytes(Unit, "ff");
    assert_bytes(Blob(vec![1]), "1bff 0101 ff");
    assert_bytes(Pair(1, 0, Blob(vec![])), "1dff 02 0201 1b00 ff");
}

#[test]
fn generic_and_recursive_types() {
    trait Model {
        type Key;
    }
    #[derive(Clone, Debug, PartialEq)]
    struct Unserializable;
    impl Model for Unserializable {
        type Key = u8;
    }
    ours! {
        struct Tree<T, M: Model = Unserializable, const N: usize = 1>
        where
            T: Clone,
            M::Key: Clone + std::fmt::Debug + PartialEq,
        {
            #[flexbin(id = 1, optional)] value: T,
            #[flexbin(id = 2, optional)] #[serde(bound = "")] children: Vec<Self>,
            #[flexbin(id = 3)] #[serde(bound = "")] next: Option<Box<Tree<T, M, N>>>,
            #[flexbin(id = 4)] key: M::Key,
            #[flexbin(fixed)] tag: [u8; N],
            #[flexbin(id = 5, optional)] model: PhantomData<M>,
        }
    }
    let leaf: Tree<u8> =
        Tree { value: 0, children: vec![], next: None, key: 1, tag: [9], model: PhantomData };
    let tree =
        Tree { value: 1, children: vec![leaf.clone()], next: Some(leaf.clone().into()), ..leaf };
    assert_bytes(tree, "09 020101 1d0201 1f09020401ff 1f03 09020401ff 020401 ff");
}

#[test]
fn a_packed_struct() {
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    #[repr(C, packed)]
    struct Packed(#[flexbin(fixed)] u8, #[flexbin(id = 1)] u32);
    assert_bytes(Packed(1, 2), "01 020102 ff");
    assert_returns(&Packed(1, 2));
}

#[test]
fn text_and_bytes_are_borrowed_where_they_can_be() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct View<'a> {
        #[flexbin(id = 1)]
        name: &'a str,
        #[flexbin(id = 2)]
        data: &'a [u8],
        #[flexbin(id = 3)]
        #[serde(borrow)]
        texts: (Text<'a>, Text<'a>),
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

    let view = View { name: "a", data: &[255], texts: (Text("b".into()), Text("я".into())) };
    let bytes = to_bytes(&view).unwrap();
    let back: View<'_> = from_bytes(&bytes).unwrap();
    assert_eq!(back, view);
    assert!(matches!(back.texts, (Text(Cow::Borrowed(_)), Text(Cow::Owned(_)))));

    let russian = to_bytes(&View { name: "я", ..view }).unwrap();
    let alone = to_bytes("я").unwrap();
    for error in
        [from_bytes::<View<'_>>(&russian).unwrap_err(), from_bytes::<&str>(&alone).unwrap_err()]
    {
        assert!(error.to_string().contains("use `Cow<str>` or `String`"), "{error}");
    }
}

#[test]
fn ids_that_are_positions_read_what_serdes_derive_wrote_and_the_reverse() {
    theirs! {
        enum OldKind { A, B(u8) }
        struct Old { n: u8, data: Vec<u8>, key: [u8; 2], note: Option<u8>, kinds: (OldKind, OldKind), kind: OldKind }
    }
    ours! {
        enum Kind { #[flexbin(id = 0)] A, #[flexbin(id = 1)] B(u8) }
        struct New {
            #[flexbin(id = 0)] n: u8,
            #[flexbin(id = 1)] data: Vec<u8>,
            #[flexbin(id = 2)] key: [u8; 2],
            #[flexbin(id = 3)] note: Option<u8>,
            #[flexbin(id = 4)] kinds: (Kind, Kind),
            #[flexbin(id = 5)] kind: Kind,
        }
    }
    let (data, key) = (vec![1, 2], [3, 4]);
    let old = Old {
        n: 1,
        data: data.clone(),
        key,
        note: None,
        kinds: (OldKind::A, OldKind::B(1)),
        kind: OldKind::A,
    };
    let new = New { n: 1, data, key, note: None, kinds: (Kind::A, Kind::B(1)), kind: Kind::A };
    assert_eq!(convert::<New>(&old).unwrap(), new);
    assert_eq!(convert::<Old>(&new).unwrap(), old);
}

/// Numbers that follow one another share a reservation, unless one of them only looks like a number.
#[test]
fn runs_of_numbers_between_text() {
    type Count = u64;
    type Label = String;
    ours! {
        struct Mixed<T> {
            #[flexbin(id = 1)] a: Count,
            #[flexbin(id = 2, optional)] b: (i64, f64),
            #[flexbin(id = 3)] text: String,
            #[flexbin(id = 4)] c: Option<u8>,
            #[flexbin(id = 5)] label: Label,
            #[flexbin(id = 6)] list: Vec<bool>,
            #[flexbin(id = 7)] d: bool,
            #[flexbin(id = 8)] any: T,
        }
    }
    let (text, label) = ("x".into(), "y".into());
    assert_bytes(
        Mixed {
            a: u64::MAX,
            b: (i64::MIN, 0.1),
            text,
            c: None,
            label,
            list: vec![],
            d: true,
            any: 1u8,
        },
        "1001ffffffffffffffff 1d0202 110000000000000080 139a9999999999b93f 19030178 19050179 1d0600 0107 020801 ff",
    );
}

/// Fixed fields share one reservation with the numbers after them, whatever else the struct holds.
#[test]
fn fixed_fields_beside_text_and_records() {
    ours! {
        #[derive(Default)]
        struct Inner { #[flexbin(id = 1)] a: u8, #[flexbin(id = 2, optional)] b: Leaf }
        #[derive(Default)]
        struct Leaf { #[flexbin(id = 1, optional)] c: u8 }
        struct WithText {
            #[flexbin(fixed)] x: u8, #[flexbin(fixed)] y: u16, #[flexbin(id = 1)] n: u8, #[flexbin(id = 2)] text: String,
        }
        struct WithRecord {
            #[flexbin(fixed)] x: u8, #[flexbin(fixed)] inner: Inner, #[flexbin(id = 1, optional)] leaf: Leaf,
        }
    }
    assert_bytes(WithText { x: 1, y: 2, n: 3, text: "a".into() }, "01 0200 020103 19020161 ff");
    let inner = Inner { a: 2, b: Leaf { c: 3 } };
    assert_bytes(WithRecord { x: 1, inner, leaf: Leaf { c: 4 } }, "01 02 03 1f01 020104 ff ff");
}
