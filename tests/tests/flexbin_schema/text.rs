//! The text of a schema. Stored files depend on it.

use std::collections::BTreeMap;

use flexbin_serde::schema::Schema;
use flexbin_serde::{Date, EnumSet, Options, to_bytes};
use workspace_tests::mutations;

use crate::{ours, theirs};

ours! {
    #[flexbin(class = 7, reserved(9, 4))]
    pub(crate) struct Order {
        #[flexbin(id = 2, optional, default = 1)] lots: u32,
        #[flexbin(id = 1, utf8)] symbol: String,
        #[flexbin(fixed)] day: Date,
        #[flexbin(id = 3)] parent: Option<Box<Order>>,
        #[flexbin(id = 5)] kind: Kind,
        #[flexbin(id = 6, simplified)] tags: EnumSet,
        #[flexbin(id = 7)] notes: BTreeMap<String, Note>,
    }
    enum Kind { #[flexbin(id = 1)] Limit { #[flexbin(id = 1)] price: [f64; 2] }, #[flexbin(other)] Unknown }
}

theirs!(
    struct Note {
        #[serde(rename = "the text", alias = "body")]
        text: String,
        #[serde(default)]
        likes: u8,
    }
);

const ORDER: &str = "\
flexbin-schema 1
message Order

enum Kind
  - Unknown other
  1 Limit: Kind.Limit

struct Kind.Limit
  1 price: array<f64,2>

struct Note by-position
  0 body|the%20text: text
  1 likes: u8 omitted absent=unseen

struct Order class=7 reserved=4,9
  - day: date fixed
  1 symbol: utf8
  2 lots: u32 optional absent=0201
  3 parent: option<Order> omitted absent=1e00
  5 kind: Kind
  6 tags: enumset<text> simplified omitted absent=1e00
  7 notes: map<text,Note> unpacked
";

fn order() -> Order {
    let (kind, notes) = (
        Kind::Limit { price: [1.0, 0.1] },
        [("a".into(), Note { text: "я".into(), likes: 1 })].into(),
    );
    Order {
        lots: 1,
        symbol: "я".into(),
        day: Date::from_days(3),
        parent: None,
        kind,
        tags: ["x".into()].into(),
        notes,
    }
}

#[test]
fn version_1() {
    assert_eq!(Schema::of::<Order>().to_string(), ORDER);
    let edited = format!("\u{feff}# Orders\r\n{}", ORDER.replace('\n', " \r\n"));
    assert_eq!(edited.parse::<Schema>().unwrap(), Schema::of::<Order>());
}

#[test]
fn a_schema_writes_the_bytes_that_its_type_does() {
    let (schema, bytes) = (
        ORDER.parse::<Schema>().unwrap(),
        to_bytes(&Order { parent: Some(order().into()), lots: 0, ..order() }).unwrap(),
    );
    let (value, _) = schema.decode(&bytes, Options::new(), |_| ()).unwrap();
    assert_eq!(hex::encode(schema.encode(&value).unwrap()), hex::encode(bytes));
}

#[test]
fn bad_text_gets_its_line() {
    for (right, wrong, error) in [
        ("schema 1", "schema 2", "line 1: this release reads version 1 of the schema text, not 2"),
        ("message Order", "message Trade", "line 2: there is no type `Trade`"),
        ("enum Kind", "union Kind", "line 4: `union` is not a kind of type"),
        (
            "struct Note",
            "struct Kind",
            "line 11: expected a kind and a name that no other type has",
        ),
        ("class=7", "class=70000", "line 15: `70000` is not a number that fits here"),
        ("2 lots", "1 lots", "line 18: this id is used twice"),
        ("absent=0201", "absent=020", "line 18: `020` is not hex"),
        ("map<text,Note>", "map<text>", "line 22: there is no type `map` of 1 parts"),
    ] {
        assert_eq!(ORDER.replace(right, wrong).parse::<Schema>().unwrap_err().to_string(), error);
    }
    assert_eq!(
        "".parse::<Schema>().unwrap_err().to_string(),
        "line 1: expected `flexbin-schema 1`"
    );
}

#[test]
fn damaged_text_is_refused_or_can_be_used() {
    let (schema, bytes, mut parsed) = (Schema::of::<Order>(), to_bytes(&order()).unwrap(), 0);
    for text in mutations(ORDER.as_bytes(), 5000).filter_map(|bytes| String::from_utf8(bytes).ok())
    {
        let Ok(other) = text.parse::<Schema>() else { continue };
        assert_eq!(other.to_string().parse::<Schema>().unwrap(), other, "{text}");
        drop((schema.reads(&other), other.reads(&schema)));
        drop(
            other
                .decode(&bytes, Options::new(), |_| ())
                .and_then(|(value, _)| other.encode(&value)),
        );
        parsed += 1;
    }
    assert!(parsed > 200, "{parsed}");
}

#[test]
fn a_long_chain_of_types_takes_no_stack() {
    let link =
        |index: usize| format!("struct T{index}\n  1 next: option<T{}>\n", (index + 1) % 20_000);
    let text: String = ["flexbin-schema 1\nmessage T0\n".into()]
        .into_iter()
        .chain((0..20_000).map(link))
        .collect();
    let schema: Schema = text.parse().unwrap();
    assert!(schema.reads(&schema).findings().is_empty());
    assert_eq!(schema.to_string().lines().count(), 60_002);
}
