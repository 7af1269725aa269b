//! Every type of serde's data model, in every place, with both derives and in both forms.

use std::collections::{BTreeMap, HashMap};
use std::net::{IpAddr, SocketAddr};
use std::ops::Bound;
use std::time::{Duration, SystemTime};

use flexbin_serde::{Value, from_bytes, to_bytes, to_bytes_named};
use proptest::prelude::*;
use serde_bytes::ByteBuf;
use serde_json::json;
use workspace_tests::seeded;

use crate::{Subject, assert_returns, convert, ours, theirs};

theirs! {
    struct Plain<T> { before: u8, value: T, after: u8 }
    struct Unit;
    struct Newtype(i16);
    struct Pair(u8, String);
    #[derive(Eq, PartialOrd, Ord)]
    enum Kind { Unit, Newtype(u8), Tuple(u8, i8), Struct { a: u8 } }
}

ours! {
    struct WithIds<T> {
        #[flexbin(id = 255)] after: u8,
        #[flexbin(id = 9)] value: T,
        #[flexbin(id = 0)] before: u8,
    }
}

#[track_caller]
fn everywhere<T: Subject + Clone>(value: T) {
    assert_returns(&value);
    let placed = (
        Plain { before: 1, value: value.clone(), after: 2 },
        WithIds { before: 1, value: value.clone(), after: 2 },
        vec![Some(value.clone()), None],
        BTreeMap::from([(7, value.clone())]),
    );
    assert_returns(&placed);
    // Whatever is written is valid FlexBin, and needs no schema to be copied.
    for bytes in [to_bytes(&value), to_bytes(&placed), to_bytes_named(&placed)].map(Result::unwrap)
    {
        assert_eq!(to_bytes(&from_bytes::<Value>(&bytes).unwrap()).unwrap(), bytes);
    }
}

#[test]
fn primitives() {
    macro_rules! extremes {
        ($($type:ident)*) => {$(
            [$type::MIN, 0 as $type, 1 as $type, $type::MAX].into_iter().for_each(everywhere);
        )*};
    }
    extremes!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64);
    [false, true].into_iter().for_each(everywhere);
    ['\0', 'я', char::MAX].into_iter().for_each(everywhere);
    ["", "ascii", "смесь and 日本語 😀"].map(String::from).into_iter().for_each(everywhere);
    everywhere(ByteBuf::from([0, 255]));
}

#[test]
fn compounds() {
    everywhere(());
    everywhere(Unit);
    everywhere(Newtype(-1));
    everywhere(Pair(1, "a".into()));
    everywhere((1, [true; 3]));
    everywhere(vec![vec![1], vec![]]);
    everywhere(Plain { before: 0, value: (), after: 1 });
    let kinds = [Kind::Unit, Kind::Newtype(1), Kind::Tuple(1, -1), Kind::Struct { a: 0 }];
    kinds.clone().into_iter().for_each(everywhere);
    everywhere(BTreeMap::from(kinds.map(|kind| ((kind, Some(())), u128::MAX))));
    everywhere(HashMap::from([(vec![1], ()), (vec![], ())]));
}

#[test]
fn options_stay_distinct_at_any_depth() {
    let values = [None, Some(None), Some(Some(None)), Some(Some(Some(())))];
    values.into_iter().for_each(everywhere);
    ours! {
        struct Direct {
            #[flexbin(id = 1)] required: Option<Option<Option<()>>>,
            #[flexbin(id = 2, optional)] optional: Option<Option<u8>>,
            #[flexbin(id = 3, simplified)] simplified: Option<Option<u8>>,
        }
    }
    for required in values {
        for other in [None, Some(None), Some(Some(0))] {
            assert_returns(&Direct { required, optional: other, simplified: other });
        }
    }
}

#[test]
fn json_values_keep_their_kinds() {
    let values = [json!(0), json!(1), json!(1.0), json!(true), json!(null), json!([]), json!({})];
    values.clone().into_iter().for_each(everywhere);
    everywhere(json!({ "0": values, "big": u64::MAX, "small": i64::MIN, "real": 0.1, "": "1" }));
}

#[test]
fn types_of_other_crates() {
    let addresses: [IpAddr; 2] = ["10.0.0.1", "::1"].map(|text| text.parse().unwrap());
    everywhere((
        uuid::Uuid::from_u128(0x1234 << 70),
        addresses,
        SocketAddr::new(addresses[0], 80),
        chrono::DateTime::from_timestamp(1_700_000_000, 5).unwrap(),
        chrono::NaiveDate::from_ymd_opt(2024, 2, 29).unwrap(),
        jiff::Timestamp::constant(1_700_000_000, 5),
        "-123.450".parse::<rust_decimal::Decimal>().unwrap(),
    ));
}

/// Their visitors are written by hand, and know field names but not positions.
#[test]
fn types_of_the_standard_library() {
    let time = SystemTime::UNIX_EPOCH + Duration::new(5, 6);
    everywhere((Duration::new(1, 2), time, 1..5, Bound::Excluded(3), Err::<u8, _>(true)));
}

#[test]
fn a_struct_with_more_fields_than_ids_goes_by_name() {
    struct Wide(Vec<&'static str>);
    impl serde::Serialize for Wide {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            use serde::ser::SerializeStruct;
            let mut fields = serializer.serialize_struct("Wide", self.0.len())?;
            self.0.iter().try_for_each(|name| fields.serialize_field(name, &name.len()))?;
            fields.end()
        }
    }
    let names = [vec!["filler"; 300], vec!["before", "value", "after"]].concat();
    assert_eq!(
        convert::<Plain<u8>>(&Wide(names)).unwrap(),
        Plain { before: 6, value: 5, after: 5 }
    );
}

fn json_value() -> impl Strategy<Value = serde_json::Value> {
    let leaf = prop_oneof![
        Just(json!(null)),
        any::<bool>().prop_map(Into::into),
        (any::<i64>(), 0..64u32).prop_map(|(bits, shift)| (bits >> shift).into()),
        (0..3u8).prop_map(|whole| f64::from(whole).into()),
        any::<f64>().prop_map(Into::into),
        ".{0,20}".prop_map(Into::into),
    ];
    leaf.prop_recursive(4, 40, 5, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..5).prop_map(Into::into),
            prop::collection::vec((".{0,4}", inner), 0..5).prop_map(FromIterator::from_iter),
        ]
    })
}

ours! {
    struct Floats {
        #[flexbin(id = 1)] a: f64,
        #[flexbin(id = 2, optional)] b: f64,
        #[flexbin(id = 3, simplified)] c: f64,
        #[flexbin(fixed)] d: f64,
        #[flexbin(id = 4, optional)] e: f32,
        #[flexbin(id = 5, optional)] f: (f64, f32),
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_json_value_returns(value in json_value()) {
        everywhere(value);
    }

    #[test]
    fn floats_keep_every_bit(high in 0..=u16::MAX, low in prop_oneof![Just(0), any::<u64>()], nan: bool) {
        let exponent = if nan { 0x7ff << 52 } else { 0 };
        for bits in [u64::from(high) << 48 | low >> 16 | exponent, 1 << 63] {
            let (x, y) = (f64::from_bits(bits), f32::from_bits((bits >> 32) as u32));
            let back: Floats = convert(&Floats { a: x, b: x, c: x, d: x, e: y, f: (x, y) }).unwrap();
            prop_assert_eq!([back.a, back.b, back.c, back.d, back.f.0].map(f64::to_bits), [bits; 5]);
            prop_assert_eq!([back.e, back.f.1].map(f32::to_bits), [y.to_bits(); 2]);
        }
    }
}
