//! `by_position` takes over from serde's derive, and `reserved` keeps ids out of use.

use std::collections::BTreeMap;

use flexbin_serde::{from_bytes, to_bytes};

use crate::{assert_bytes, ours, theirs};

/// Declares the types under each derive, and checks that each reads what the other wrote.
macro_rules! both {
    ($($item:item => [$($value:expr),*])*) => {
        mod before {
            use super::*;
            theirs! { $($item)* }
            pub(super) fn values() -> Vec<Case> { vec![$($(case($value),)*)*] }
        }
        mod after {
            use super::*;
            ours! { $(#[flexbin(by_position)] $item)* }
            pub(super) fn values() -> Vec<Case> { vec![$($(case($value),)*)*] }
        }
    };
}

/// The bytes of a value, and what checks that some bytes read as it.
type Case = (Vec<u8>, Box<dyn Fn(&[u8])>);

fn case<T: crate::Subject + 'static>(value: T) -> Case {
    (
        to_bytes(&value).unwrap(),
        Box::new(move |bytes| assert_eq!(from_bytes::<T>(bytes).unwrap(), value)),
    )
}

both! {
    struct Quote { bid: u8, #[serde(skip)] cache: u8, #[serde(alias = "offer")] ask: Option<u8>, side: Side, data: Vec<u8> }
        => [Quote { bid: 1, cache: 0, ask: None, side: Side::Sell, data: vec![1, 2] }]
    enum Side { Buy, Sell, Limit(u8), Range(u8, u8), Stop { at: u8, by: i8 } }
        => [Side::Buy, Side::Limit(0), Side::Range(1, 2), vec![Side::Stop { at: 1, by: -1 }]]
    struct Unit; => [Unit, Some(Unit)]
    struct Empty(); => [Empty()]
    struct Pair(u8, Side); => [Pair(1, Side::Sell)]
    struct Growing(u8, #[serde(default)] u8); => [Growing(1, 2)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent { Start, Stop, Data(Quote) } => [Adjacent::Stop]
    #[serde(tag = "type")]
    enum Internal { A { side: Side }, B } => [Internal::A { side: Side::Sell }, Internal::B]
    #[serde(untagged)]
    enum Untagged { Number(u8), Text(String) } => [Untagged::Number(1)]
    #[serde(tag = "type")]
    struct Tagged { n: Option<u8> } => [Tagged { n: Some(1) }]
    struct Flat { #[serde(default)] n: u8, #[serde(flatten)] rest: BTreeMap<String, u8> }
        => [Flat { n: 1, rest: [("k".into(), 2)].into() }]
}

#[test]
fn each_derive_reads_what_the_other_stored() {
    for ((old_bytes, old_reads), (new_bytes, new_reads)) in
        before::values().into_iter().zip(after::values())
    {
        new_reads(&old_bytes);
        new_reads(&new_bytes);
        old_reads(&new_bytes);
    }
}

#[test]
fn ids_go_on_from_an_explicit_one() {
    ours! {
        #[flexbin(by_position, reserved(1, 2))]
        struct Order { a: bool, #[flexbin(id = 3)] b: bool, #[flexbin(optional)] c: bool }
        #[flexbin(by_position)]
        enum Holes { A, #[serde(skip)] #[allow(dead_code)] Local, B, #[flexbin(id = 9)] C, D }
    }
    assert_bytes(Order { a: true, b: true, c: true }, "0100 0103 0104 ff");
    assert_bytes([Holes::B, Holes::D], "1dff 02 1f0002ff 1f000aff ff");
}
