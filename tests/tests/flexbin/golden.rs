//! The bytes of each serde type. Stored data depends on them: a failure here is a break.

use std::collections::BTreeMap;

use flexbin_serde::{from_bytes_named, to_bytes, to_bytes_named};
use serde::Serializer;
use serde::ser::SerializeMap;
use serde_bytes::ByteBuf;
use workspace_tests::unhex;

use crate::{Subject, assert_bytes, theirs};

theirs! {
    struct Unit;
    struct Newtype(u8);
    struct Pair(u8, bool);
    struct Point { x: i32, y: Option<u8> }
    enum Shape { Dot, Circle(u8), Line(u8, u8), Box { w: u8 } }
    #[serde(tag = "t")]
    enum Tagged { A { n: u8 }, B { shape: Shape } }
    #[serde(tag = "t", content = "c")]
    enum Adjacent { A { n: u8 } }
    struct Flattened { a: u8, #[serde(flatten)] rest: Point }
}

#[test]
fn numbers_keep_their_kind() {
    assert_bytes(false, "00ff ff");
    assert_bytes(true, "01ff ff");
    assert_bytes(0u64, "02ff 00 ff");
    assert_bytes(1i8, "02ff 01 ff");
    assert_bytes(-1i64, "03ff ff ff");
    assert_bytes(1.0f32, "12ff 0000803f ff");
    assert_bytes(1.0f64, "12ff 0000803f ff");
    assert_bytes(0.1f64, "13ff 9a9999999999b93f ff");
}

#[test]
fn each_integer_width_starts_where_the_last_ends() {
    for width in 1..=8usize {
        let hex = |code: usize, bits: u64, width: usize| {
            format!("{code:02x}ff {} ff", hex::encode(&bits.to_le_bytes()[..width]))
        };
        let (max, min) = (u64::MAX >> (64 - 8 * width), i64::MIN >> (64 - 8 * width));
        assert_bytes(max, &hex(2 * width, max, width));
        assert_bytes(min, &hex(2 * width + 1, min as u64, width));
        if width < 8 {
            assert_bytes(max as i64 + 1, &hex(2 * width + 2, max + 1, width + 1));
            assert_bytes(min - 1, &hex(2 * width + 3, (min - 1) as u64, width + 1));
        }
    }
}

#[test]
fn integers_of_128_bits() {
    assert_bytes(5u128, "02ff 05 ff");
    assert_bytes(i128::from(u64::MAX), "10ff ffffffffffffffff ff");
    assert_bytes(1u128 << 64, "1fff 1bfc10 00000000000000000100000000000000 ff ff");
    assert_bytes(1i128 << 64, "1fff 1bfc10 00000000000000000100000000000000 ff ff");
    assert_bytes(i128::MIN, "1fff 1bfb10 00000000000000000000000000000080 ff ff");
}

#[test]
fn text_and_bytes_take_the_short_form_up_to_255_encoded_bytes() {
    assert_bytes('я', "19ff 01 cf ff");
    assert_bytes(String::from("hi"), "19ff 02 6869 ff");
    assert_bytes("a".repeat(255), &format!("19ff ff {} ff", "61".repeat(255)));
    assert_bytes("a".repeat(256), &format!("18ff 00010000 {} ff", "61".repeat(256)));
    assert_bytes("я".repeat(255), &format!("19ff ff {} ff", "cf".repeat(255)));
    assert_bytes("ѿ".repeat(86), &format!("18ff 02010000 {} ff", "ff7f04".repeat(86)));
    assert_bytes(ByteBuf::from([1, 2]), "1bff 02 0102 ff");
    assert_bytes(ByteBuf::from([7; 256]), &format!("1aff 00010000 {} ff", "07".repeat(256)));
}

#[test]
fn nulls_and_options() {
    assert_bytes((), "1eff 00 ff");
    assert_bytes(Unit, "1eff 00 ff");
    assert_bytes(None::<u8>, "1eff 00 ff");
    assert_bytes(Some(5u8), "02ff 05 ff");
    assert_bytes(Some(()), "1eff 01 00 ff");
    assert_bytes(Some(None::<u8>), "1eff 01 00 ff");
    assert_bytes(Some(Some(None::<u8>)), "1eff 02 0000 ff");
    assert_bytes(Some(Point { x: 1, y: None }), "1fff 020001 1e0100 ff ff");
}

#[test]
fn sequences_structs_and_maps() {
    assert_bytes(Newtype(5), "02ff 05 ff");
    assert_bytes(vec![1u8, 2], "1dff 02 0201 0202 ff");
    assert_bytes(vec![true; 256], &format!("1cff 00010000 {} ff", "01".repeat(256)));
    assert_bytes((1u8, true), "1dff 02 0201 01 ff");
    assert_bytes(Pair(1, true), "1dff 02 0201 01 ff");
    assert_bytes(Point { x: -2, y: Some(3) }, "0300fe 020103 ff");
    assert_bytes(BTreeMap::from([(1u8, true)]), "1dfe 02 0201 01 ff");
    assert_bytes(vec![BTreeMap::<u8, u8>::new()], "1dff 01 1f 1dfe00 ff ff");
}

#[test]
fn variants() {
    assert_bytes(Shape::Dot, "0000 ff");
    assert_bytes(Shape::Circle(7), "0201 07 ff");
    assert_bytes(Shape::Line(1, 2), "1d02 02 0201 0202 ff");
    assert_bytes(Shape::Box { w: 9 }, "1f03 020009 ff ff");
    assert_bytes(vec![Shape::Dot], "1dff 01 1f 0000 ff ff");
    assert_bytes(Adjacent::A { n: 1 }, "1f00 0000 ff 1f01 020001 ff ff");
}

#[test]
fn a_variant_index_from_250_up() {
    struct Far(u32);
    impl serde::Serialize for Far {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_newtype_variant("", self.0, "", &true)
        }
    }
    assert_eq!(to_bytes(&Far(249)).unwrap(), unhex("01f9 ff"));
    assert_eq!(to_bytes(&Far(300)).unwrap(), unhex("1dfa 02 042c01 01 ff"));
}

#[test]
fn what_serde_reads_by_name_is_written_by_name() {
    assert_bytes(Tagged::A { n: 1 }, "1dfe 04 190174 190141 19016e 0201 ff");
    assert_bytes(
        Tagged::B { shape: Shape::Dot },
        "1dfd 04 190174 190142 19057368617065 1903446f74 ff",
    );
    assert_bytes(
        Flattened { a: 1, rest: Point { x: 2, y: None } },
        "1dfe 06 190161 0201 190178 0202 190179 1e00 ff",
    );
}

#[test]
fn an_unknown_length_changes_nothing() {
    struct Unsized(u16, bool);
    impl serde::Serialize for Unsized {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            if !self.1 {
                return serializer.collect_seq((0..self.0).filter(|_| true));
            }
            let mut map = serializer.serialize_map(None)?;
            (0..self.0).try_for_each(|key| map.serialize_entry(&key, &key))?;
            map.end()
        }
    }
    for len in [0, 1, 127, 128, 255, 256, 1000] {
        let map: BTreeMap<u16, u16> = (0..len).map(|key| (key, key)).collect();
        assert_eq!(to_bytes(&Unsized(len, true)).unwrap(), to_bytes(&map).unwrap());
        assert_eq!(
            to_bytes(&Unsized(len, false)).unwrap(),
            to_bytes(&Vec::from_iter(0..len)).unwrap()
        );
    }
}

#[test]
fn the_named_form() {
    #[track_caller]
    fn check<T: Subject>(value: T, hex: &str) {
        let bytes = unhex(&format!("1e00 01 06006e616d6564 {hex} ff"));
        assert_eq!(hex::encode(to_bytes_named(&value).unwrap()), hex::encode(&bytes));
        assert_eq!(from_bytes_named::<T>(&bytes).unwrap(), value);
    }
    check(5u8, "02ff 05");
    check(Point { x: 1, y: None }, "1fff 1dfe 04 190178 0201 190179 1e00 ff");
    check(Shape::Dot, "19ff 03446f74");
    check(Shape::Circle(7), "1fff 1dfe 02 1906436972636c65 0207 ff");
    check(Shape::Line(1, 2), "1fff 1dfe 02 19044c696e65 1d02 0201 0202 ff");
    check(Shape::Box { w: 9 }, "1fff 1dfe 02 1903426f78 1f 1dfe 02 190177 0209 ff ff");
}
