//! Other crates' types in the compact form, and our derive under other crates' tools.

use flexbin_serde::{Deserializer, to_bytes};
use serde_test::{Configure, Token};

use crate::derive_structs::{Order, order};
use crate::{assert_bytes, assert_returns, ours, theirs};

#[test]
fn a_variant_key_may_be_an_enum() {
    let nets: [ipnet::IpNet; 2] = ["10.1.0.0/16", "fd00::/32"].map(|text| text.parse().unwrap());
    assert_returns(&nets);
}

#[test]
fn private_structs_keep_their_names() {
    let table: toml::Table =
        "born = 1979-05-27T07:32:00Z\n[inner]\nday = 1979-05-27".parse().unwrap();
    assert_returns(&table);
    theirs!(
        #[serde(rename = "$private")]
        struct Private {
            n: u8,
        }
    );
    assert_bytes(Private { n: 1 }, "1dfe 02 19016e 0201 ff");
}

ours! {
    struct Point { #[flexbin(id = 5)] x: u8, #[flexbin(id = 2)] kind: Kind }
    enum Kind { #[flexbin(id = 3)] Dot }
}

#[test]
fn other_formats_see_no_marker() {
    let tokens = [
        Token::Struct { name: "Point", len: 2 },
        Token::Str("x"),
        Token::U8(1),
        Token::Str("kind"),
        Token::UnitVariant { name: "Kind", variant: "Dot" },
        Token::StructEnd,
    ];
    serde_test::assert_tokens(&Point { x: 1, kind: Kind::Dot }.compact(), &tokens);
    serde_test::assert_tokens(&Point { x: 1, kind: Kind::Dot }, &tokens);

    let mut tracer = serde_reflection::Tracer::new(Default::default());
    tracer.trace_simple_type::<Point>().unwrap();
    tracer.trace_simple_type::<Kind>().unwrap();
    assert_eq!(Vec::from_iter(tracer.registry().unwrap().into_keys()), ["Kind", "Point"]);
}

#[test]
fn a_derived_value_is_not_reported_as_ignored() {
    theirs! {
        struct Old { orders: Vec<Order> }
        struct New { orders: Vec<Order>, added: u8 }
    }
    let (bytes, mut ignored) =
        (to_bytes(&New { orders: vec![order()], added: 1 }).unwrap(), vec![]);
    let old: Old = serde_ignored::deserialize(&mut Deserializer::new(&bytes), |path| {
        ignored.push(path.to_string());
    })
    .unwrap();
    assert_eq!((old.orders, ignored), (vec![order()], vec!["1".to_owned()]));
}
