//! `#[serde(...)]` attributes in FlexBin, under both derives.

use std::collections::BTreeMap;

use flexbin_serde::{ErrorKind, to_bytes};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{assert_bytes, assert_returns, convert, ours, read, refusal, theirs};

pub(crate) mod as_text {
    use super::{Deserialize, Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(value: &u32, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<u32, D::Error> {
        String::deserialize(input)?.parse().map_err(serde::de::Error::custom)
    }
}

fn five() -> Option<u8> {
    Some(5)
}

#[test]
fn positions_survive_skips_aliases_and_renames() {
    theirs! {
        #[serde(rename_all = "UPPERCASE")]
        struct Gaps {
            #[serde(alias = "x", alias = "y", skip_serializing_if = "Option::is_none")] a: Option<u8>,
            #[serde(skip)] cache: u8,
            #[serde(rename = "list", default, skip_serializing_if = "Vec::is_empty")] b: Vec<u8>,
            #[serde(alias = "z", with = "as_text")] c: u32,
            #[serde(default = "five")] d: Option<u8>,
        }
        enum Aliased { #[serde(alias = "x")] A, B { #[serde(skip_serializing_if = "Option::is_none")] a: Option<u8>, b: u8 } }
    }
    assert_bytes(Gaps { a: None, cache: 0, b: vec![], c: 7, d: None }, "19020137 1e0300 ff");
    assert_returns(&Gaps { a: Some(1), cache: 0, b: vec![2], c: 3, d: Some(4) });
    assert_returns(&[Aliased::A, Aliased::B { a: None, b: 1 }]);
}

#[test]
fn the_derive_honours_field_attributes() {
    ours! {
        struct Fields {
            #[flexbin(id = 1)] #[serde(default, skip_serializing_if = "Self::is_odd")] a: u8,
            #[serde(skip, default = "five")] cache: Option<u8>,
            #[flexbin(id = 2, optional)] #[serde(with = "as_text")] b: u32,
            #[flexbin(fixed)] #[serde(with = "as_text")] c: u32,
            #[flexbin(id = 3)] #[serde(default = "five")] d: Option<u8>,
            #[flexbin(id = 4)] #[serde(with = "serde_bytes")] e: Option<Vec<u8>>,
            #[flexbin(id = 5, optional)] #[serde(flatten)] rest: BTreeMap<String, u8>,
        }
    }
    impl Fields {
        fn is_odd(n: &u8) -> bool {
            n % 2 == 1
        }
    }
    let least = Fields { a: 0, cache: Some(5), b: 0, c: 7, d: Some(5), e: None, rest: [].into() };
    assert_eq!(read::<Fields>("0100000037 ff"), least);
    assert_eq!(convert::<Fields>(&Fields { a: 3, ..least.clone() }).unwrap(), least);
    let most =
        Fields { a: 2, b: 8, d: None, e: Some(vec![1]), rest: [("k".into(), 1)].into(), ..least };
    assert_returns(&most);
    assert_bytes(most, "0100000037 020102 19020138 1e0300 1b040101 1f05 1dfe02 19016b 0201 ff ff");
}

#[test]
fn a_skipped_value_that_would_read_back_different_is_refused() {
    ours! {
        struct Lots {
            #[flexbin(id = 1, optional, default = 1)]
            #[serde(default, skip_serializing_if = "is_small")]
            lots: u8,
        }
    }
    fn is_small(n: &u8) -> bool {
        *n < 2
    }
    assert_bytes(Lots { lots: 1 }, "ff");
    assert_eq!(to_bytes(&Lots { lots: 0 }).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_container_default_fills_every_absent_field() {
    ours! {
        #[serde(default)]
        struct Config<T> {
            #[flexbin(id = 1)] port: u16,
            #[flexbin(id = 2, optional)] retries: T,
            #[flexbin(id = 3)] limit: Option<u8>,
        }
    }
    impl Default for Config<u8> {
        fn default() -> Self {
            Config { port: 80, retries: 3, limit: Some(1) }
        }
    }
    assert_eq!(read::<Config<u8>>("ff"), Config::default());
    assert_bytes(Config { limit: None, ..Config::default() }, "020150 1e0300 ff");
}

#[test]
fn one_sided_skips_and_skipped_variants_shift_nothing_with_ids() {
    ours! {
        struct OneSided {
            #[flexbin(id = 1)] #[serde(skip_serializing, default)] secret: u8,
            #[flexbin(id = 2)] #[serde(skip_deserializing)] derived: u8,
            #[flexbin(id = 3)] kept: u8,
        }
        enum Holes { #[serde(skip)] Local, #[flexbin(id = 1)] A, #[flexbin(id = 2)] B }
    }
    let back: OneSided = convert(&OneSided { secret: 7, derived: 8, kept: 9 }).unwrap();
    assert_eq!(back, OneSided { secret: 0, derived: 0, kept: 9 });
    assert_bytes(Holes::A, "0001 ff");
    assert_eq!(to_bytes(&Holes::Local).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn transparent_and_converted_types_are_their_inner_type() {
    theirs!(
        #[serde(transparent)]
        struct Theirs {
            n: u8,
        }
    );
    ours! {
        #[serde(transparent)]
        struct Ours { n: Option<u8>, #[serde(skip)] cache: u8 }
        struct Wire { #[flexbin(id = 9)] n: u8 }
        #[serde(into = "Wire", try_from = "Wire")]
        struct Even { half: u8 }
        enum Text { #[flexbin(id = 1)] #[serde(with = "as_text")] Number(u32) }
    }
    impl From<Even> for Wire {
        fn from(even: Even) -> Self {
            Wire { n: even.half * 2 }
        }
    }
    impl TryFrom<Wire> for Even {
        type Error = &'static str;
        fn try_from(Wire { n }: Wire) -> Result<Self, Self::Error> {
            if n % 2 == 0 { Ok(Even { half: n / 2 }) } else { Err("odd") }
        }
    }
    assert_bytes(Theirs { n: 1 }, "02ff01 ff");
    assert_bytes(Ours { n: Some(1), cache: 0 }, "02ff01 ff");
    assert_bytes(Even { half: 2 }, "020904 ff");
    assert_bytes(Text::Number(1), "19010131 ff");
    assert_eq!(refusal::<Even>("0109 ff").to_string(), "odd, at byte 0");
}

#[test]
fn unknown_fields_can_be_denied() {
    theirs!(
        #[serde(deny_unknown_fields)]
        struct Theirs {
            a: u8,
        }
    );
    ours!(
        #[serde(deny_unknown_fields)]
        struct Ours {
            #[flexbin(id = 2)]
            a: u8,
        }
    );
    assert_returns(&(Theirs { a: 1 }, Ours { a: 1 }));
    for (error, text) in [
        (refusal::<Theirs>("0100 0101 ff"), "unknown field with id 1, at byte 2"),
        (refusal::<Ours>("0101 0102 ff"), "unknown field with id 1, at byte 0"),
        (refusal::<Ours>("0102 0103 ff"), "unknown field with id 3, at byte 2"),
    ] {
        assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::UnknownField, text));
    }
}

#[test]
fn declared_bounds_replace_inferred_ones() {
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Opaque;
    fn as_unit<T, S: Serializer>(_: &T, serializer: S) -> Result<S::Ok, S::Error> {
        ().serialize(serializer)
    }
    fn from_unit<'de, T: Default, D: Deserializer<'de>>(input: D) -> Result<T, D::Error> {
        <()>::deserialize(input).map(|()| T::default())
    }
    ours! {
        struct Bounded<T, U> {
            #[flexbin(id = 1)]
            #[serde(serialize_with = "as_unit", deserialize_with = "from_unit", bound(deserialize = "T: Default"))]
            opaque: T,
            #[flexbin(id = 2)]
            #[serde(bound = "U: Serialize + serde::de::DeserializeOwned")]
            owned: U,
        }
    }
    assert_bytes(Bounded { opaque: Opaque, owned: true }, "1e0100 0102 ff");
}

/// `T::deserialize(input).ok()` is a common way to be lenient.
#[test]
fn a_swallowed_error_never_shifts_later_fields() {
    fn lenient<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        input: D,
    ) -> Result<Option<T>, D::Error> {
        Ok(T::deserialize(input).ok())
    }
    theirs! {
        #[serde(bound(deserialize = "T: Deserialize<'de>"))]
        struct Lenient<T> { #[serde(deserialize_with = "lenient")] value: Option<T>, next: u8 }
        enum One { A }
        enum Two { A, B(String) }
    }
    assert_eq!(
        convert::<Lenient<u8>>(&Lenient { value: Some(["a"]), next: 1 }).unwrap(),
        Lenient { value: None, next: 1 }
    );
    assert_eq!(convert::<Lenient<u8>>(&Lenient { value: Some(999), next: 1 }).unwrap().next, 1);
    assert_eq!(
        convert::<Lenient<One>>(&Lenient { value: Some(Two::B("b".into())), next: 1 })
            .unwrap()
            .next,
        1
    );
    // Here the reader stops inside the array, where the rest happens to look like field 1.
    assert_eq!(refusal::<Lenient<Vec<u8>>>("1d00 02 1900 020107 ff").kind(), ErrorKind::Custom);
}
