//! Pairs of versions of a type, each reading what the other wrote.

use flexbin_serde::{ErrorKind, from_bytes_named, to_bytes_named};
use proptest::prelude::*;
use workspace_tests::seeded;

use crate::{convert, ours, theirs};

theirs! {
    struct Old { count: u16, kind: OldKind, pair: OldPair }
    struct New { count: u64, kind: NewKind, pair: NewPair, note: Option<String>, #[serde(default)] tags: Vec<NewKind> }
    struct OldPair(u8, u8);
    struct NewPair(u8, u8, #[serde(default)] String);
    enum OldKind { A(u8), #[serde(other)] Other }
    enum NewKind { A(u8), Other, Unit, Tuple(u8, String), Struct { inner: Option<Box<NewKind>> } }
}

ours! {
    #[flexbin(class = 1)]
    struct V1 {
        #[flexbin(id = 1)] kept: i16,
        #[flexbin(id = 2, optional)] removed: Vec<String>,
        #[flexbin(id = 4)] required: u32,
        #[flexbin(id = 5, optional)] optional: String,
        #[flexbin(id = 6, simplified)] simplified: f32,
        #[flexbin(id = 8)] kind: Kind1,
    }
    #[flexbin(class = 1)]
    struct V2 {
        #[flexbin(id = 9)] appended: Option<Box<V1>>,
        #[flexbin(id = 8)] kind: Kind2,
        #[flexbin(id = 6, optional)] was_simplified: f64,
        #[flexbin(id = 5, simplified)] was_optional: String,
        #[flexbin(id = 4, simplified)] was_required: u32,
        #[flexbin(id = 3, optional, default = 7)] inserted: u8,
        #[flexbin(id = 1)] widened: Option<i64>,
    }
    enum Kind1 { #[flexbin(id = 5)] A(u8), #[flexbin(id = 0)] #[serde(other)] Other }
    enum Kind2 { #[flexbin(id = 2)] Data(NewKind), #[flexbin(id = 3)] Unit, #[flexbin(id = 5)] A(u16) }
}

fn new_kind() -> impl Strategy<Value = NewKind> {
    prop_oneof![
        any::<u8>().prop_map(NewKind::A),
        Just(NewKind::Unit),
        (any::<u8>(), ".{0,5}").prop_map(|(n, text)| NewKind::Tuple(n, text)),
        Just(NewKind::Struct { inner: Some(NewKind::Unit.into()) }),
    ]
}

/// Zero and one take paths of their own, so they must come up often.
fn number<T: Arbitrary + From<u8> + Clone + 'static>() -> impl Strategy<Value = T> {
    prop_oneof![(0..2u8).prop_map(T::from), any::<T>()]
}

prop_compose! {
    fn v1()(
        kept in number(), removed in prop::collection::vec(".{0,3}", 0..3), required in number(),
        optional in ".{0,2}", simplified in number(), kind in number(),
    ) -> V1 {
        V1 { kept, removed, required, optional, simplified, kind: Kind1::A(kind) }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn by_position_the_new_reads_the_old(count in number(), a in number()) {
        let old = Old { count, kind: OldKind::A(a), pair: OldPair(a, 1) };
        let pair = NewPair(a, 1, String::new());
        let new = New { count: count.into(), kind: NewKind::A(a), pair, note: None, tags: vec![] };
        prop_assert_eq!(&convert::<New>(&old)?, &new);
        prop_assert_eq!(from_bytes_named::<New>(&to_bytes_named(&old)?)?, new);
    }

    #[test]
    fn by_position_the_old_reads_the_new(
        count in number::<u16>(), kind in new_kind(), note: Option<String>,
        tags in prop::collection::vec(new_kind(), 0..3),
    ) {
        let known = if let NewKind::A(a) = kind { OldKind::A(a) } else { OldKind::Other };
        let old = Old { count, kind: known, pair: OldPair(1, 2) };
        let new = New { count: count.into(), kind, pair: NewPair(1, 2, "x".into()), note, tags };
        prop_assert_eq!(&convert::<Old>(&new)?, &old);
        prop_assert_eq!(from_bytes_named::<Old>(&to_bytes_named(&new)?)?, old);
        let too_wide = New { count: u64::from(count) + 65536, ..new };
        prop_assert_eq!(convert::<Old>(&too_wide).unwrap_err().kind(), ErrorKind::OutOfRange);
    }

    #[test]
    fn by_id_each_reads_the_other(old in v1(), appended in v1(), inserted: u8, data in new_kind()) {
        let Kind1::A(a) = old.kind else { unreachable!() };
        let new = V2 {
            appended: None,
            kind: Kind2::A(a.into()),
            was_simplified: old.simplified.into(),
            was_optional: old.optional.clone(),
            was_required: old.required,
            inserted: 7,
            widened: Some(old.kept.into()),
        };
        prop_assert_eq!(&convert::<V2>(&old)?, &new);
        for kind in [Kind2::Unit, Kind2::Data(data)] {
            let newer = V2 { appended: Some(appended.clone().into()), inserted, kind, ..new.clone() };
            prop_assert_eq!(convert::<V1>(&newer)?, V1 { removed: vec![], kind: Kind1::Other, ..old.clone() });
        }
    }

    #[test]
    fn a_number_converts_only_if_it_is_exact(bits: i64, shift in 0..64u32) {
        let n = bits >> shift;
        prop_assert_eq!(convert::<i16>(&n).ok(), i16::try_from(n).ok());
        prop_assert_eq!(convert::<u32>(&n).ok(), u32::try_from(n).ok());
        prop_assert_eq!(convert::<f32>(&n).ok(), Some(n as f32).filter(|&x| x as i128 == n.into()));
        prop_assert_eq!(convert::<f64>(&n).ok(), Some(n as f64).filter(|&x| x as i128 == n.into()));
        let x = f64::from(n as i32) / 2.0;
        prop_assert_eq!(convert::<i64>(&x).ok(), (x.fract() == 0.0).then_some(x as i64));
        prop_assert_eq!(convert::<f32>(&x).ok(), Some(x as f32).filter(|&y| f64::from(y) == x));
    }
}

#[test]
fn numbers_at_the_edges_do_not_convert() {
    assert!(convert::<u64>(&18_446_744_073_709_551_616f64).is_err());
    assert!(convert::<u128>(&f32::INFINITY).is_err());
    assert!(convert::<i64>(&u64::MAX).is_err());
    assert!(convert::<u8>(&f64::NAN).is_err());
    assert!(convert::<f32>(&1e300).is_err());
    assert!(convert::<f64>(&u128::MAX).is_err());
    assert!(convert::<bool>(&2).is_err());
    assert!(convert::<bool>(&1).unwrap());
}

#[test]
fn an_unknown_adjacently_tagged_variant_with_data_lands_in_other() {
    theirs! {
        #[serde(tag = "t", content = "c")]
        enum Before { A, #[serde(other)] Other }
        #[serde(tag = "t", content = "c")]
        enum After { A, Other, B { n: u8 } }
    }
    assert_eq!(
        convert::<[Before; 2]>(&[After::B { n: 1 }, After::A]).unwrap(),
        [Before::Other, Before::A]
    );
}

#[test]
fn the_elements_of_a_byte_field_can_be_widened() {
    ours! {
        struct Narrow { #[flexbin(id = 1)] levels: Vec<u8> }
        struct Wide { #[flexbin(id = 1)] levels: Vec<u16> }
    }
    let (narrow, wide) = (Narrow { levels: vec![0, 255] }, Wide { levels: vec![0, 255] });
    assert_eq!(convert::<Wide>(&narrow).unwrap(), wide);
    assert_eq!(convert::<Narrow>(&wide).unwrap(), narrow);
}

#[test]
fn a_longer_tuple_or_array_is_not_cut_short() {
    assert_eq!(
        convert::<(u8, u8)>(&[1, 2, 3]).unwrap_err().to_string(),
        "expected 2 elements, found 3, at byte 0"
    );
    assert!(convert::<[u8; 3]>(&[1, 2]).is_err());
}
