//! Types that do not describe themselves.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::num::NonZeroU8;
use std::time::Duration;

use flexbin_serde::schema::{Schema, Verdict};
use serde::Deserialize;

use crate::{ours, theirs};

fn verdict<'de, Old: Deserialize<'de>, New: Deserialize<'de>>() -> Verdict {
    Schema::of::<New>().reads(&Schema::of::<Old>()).verdict()
}

#[test]
fn checked_values_generics_and_recursion_are_no_obstacle() {
    theirs! {
        struct Tree<T> {
            id: uuid::Uuid,
            at: chrono::DateTime<chrono::Utc>,
            parts: (NonZeroU8, SocketAddr, Duration, T),
            children: HashMap<chrono::NaiveDate, Tree<T>>,
            inner: Option<Box<Inner<T>>>,
        }
    }
    ours!(
        struct Inner<T> {
            #[flexbin(id = 4)]
            back: Vec<Tree<T>>,
            #[flexbin(id = 5, optional)]
            count: u8,
        }
    );
    let text = Schema::of::<Tree<u8>>().to_string();
    assert!(
        ["opaque", "untried", "hand-written"].iter().all(|word| !text.contains(word)),
        "{text}"
    );
    assert!(
        text.contains("  3 children: map<NaiveDate,Tree>\n")
            && text.contains("  4 back: list<Tree>"),
        "{text}"
    );
    assert_eq!(
        [verdict::<Tree<u8>, Tree<u16>>(), verdict::<Tree<u16>, Tree<u8>>()],
        [Verdict::Safe, Verdict::MayFail]
    );
    let report = Schema::of::<Tree<u8>>().reads(&Schema::of::<Tree<u16>>()).to_string();
    let finding = "Tree.parts.3: u16 is read as u8, so a value that does not fit exactly is an error; keep the type, or give the new one a new id";
    assert_eq!(report, format!("may fail\n  may fail: {finding}"));
}

#[test]
fn a_type_that_checks_its_values_may_refuse_old_ones() {
    #[derive(Deserialize)]
    #[serde(try_from = "u8")]
    struct Percent;
    impl TryFrom<u8> for Percent {
        type Error = &'static str;

        fn try_from(value: u8) -> Result<Self, Self::Error> {
            if value <= 100 { Ok(Percent) } else { Err("too large") }
        }
    }
    let narrowed = [
        verdict::<u8, NonZeroU8>(),
        verdict::<Vec<u8>, Vec<Percent>>(),
        verdict::<Option<String>, Option<chrono::NaiveDate>>(),
        verdict::<chrono::NaiveTime, chrono::NaiveDate>(),
        verdict::<serde_bytes::ByteBuf, uuid::Uuid>(),
    ];
    assert_eq!(narrowed, [Verdict::MayFail; 5]);
    let widened = [
        verdict::<NonZeroU8, u8>(),
        verdict::<NonZeroU8, std::num::NonZeroU64>(),
        verdict::<chrono::NaiveDate, String>(),
    ];
    assert_eq!(widened, [Verdict::Safe; 3]);
}

#[test]
fn a_generic_default_is_known_for_plain_types() {
    ours!(
        struct Holder<T> {
            #[flexbin(id = 1, optional)]
            value: T,
        }
    );
    assert_eq!(verdict::<Holder<u8>, Holder<u64>>(), Verdict::Safe);
    assert_eq!(verdict::<Holder<u8>, Holder<Option<u8>>>(), Verdict::MayMisread);
}

#[test]
fn a_default_that_changes_by_itself_is_caught() {
    use std::sync::atomic::{AtomicU8, Ordering};

    static TODAY: AtomicU8 = AtomicU8::new(1);
    ours!(
        struct Dated {
            #[flexbin(id = 1, optional, default = TODAY.load(Ordering::Relaxed))]
            day: u8,
        }
    );
    let stored = Schema::of::<Dated>();
    TODAY.store(2, Ordering::Relaxed);
    assert_eq!(Schema::of::<Dated>().reads(&stored).verdict(), Verdict::MayMisread);
}

#[test]
fn what_cannot_be_seen_into_is_named_and_shows_a_change() {
    theirs! {
        #[serde(tag = "type")]
        enum Event<T> { Start, Move { by: u8, to: T } }
        #[serde(untagged)]
        enum Either<T> { Text(String), Other(T) }
        struct Flat<T> { n: T, #[serde(flatten)] rest: HashMap<String, u8> }
    }
    let signs = "opaque Event\n  ? Move.by: u8\n  ? Move.to: a boolean\n  ? takes internally tagged enum\n  ? type: one of Start, Move\n";
    assert!(
        Schema::of::<Event<bool>>().to_string().ends_with(signs),
        "{}",
        Schema::of::<Event<bool>>()
    );
    let changed = [
        verdict::<Event<u8>, Event<i8>>(),
        verdict::<Either<u8>, Either<i8>>(),
        verdict::<Flat<u8>, Flat<i8>>(),
    ];
    assert_eq!(changed, [Verdict::Unknown; 3]);
    let report =
        Schema::of::<Vec<serde_json::Value>>().reads(&Schema::of::<Vec<serde_json::Value>>());
    assert!(
        report.to_string().starts_with("safe\n  note: message[]: this cannot be seen into"),
        "{report}"
    );
}

#[derive(Clone, serde::Serialize)]
struct Manual {
    name: String,
}

impl<'de> Deserialize<'de> for Manual {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Fields;
        impl<'de> serde::de::Visitor<'de> for Fields {
            type Value = Manual;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("Manual")
            }

            fn visit_map<A: serde::de::MapAccess<'de>>(
                self,
                mut entries: A,
            ) -> Result<Manual, A::Error> {
                Ok(Manual {
                    name: entries
                        .next_entry::<String, _>()?
                        .map(|entry| entry.1)
                        .unwrap_or_default(),
                })
            }
        }
        input.deserialize_struct("Manual", &["name"], Fields)
    }
}

#[test]
fn a_hand_written_struct_by_position_gets_advice() {
    ours! {
        struct Before { #[flexbin(id = 1)] request: Manual }
        struct After { #[flexbin(id = 1, described)] request: Manual }
    }
    let advice = |schema: Schema| schema.reads(&schema).to_string();
    assert!(advice(Schema::of::<Before>()).contains("Before.request: this has hand-written impls"));
    assert_eq!(advice(Schema::of::<After>()), "safe");
}

#[test]
fn by_name_fields_move_freely_and_keep_their_names() {
    theirs! {
        struct Old { a: u8, b: Option<u8> }
        struct Moved { c: Option<u8>, b: Option<u8>, #[serde(alias = "a")] z: u16 }
        struct Renamed { z: u8, b: Option<u8> }
    }
    let old = Schema::of_described::<Old>();
    assert_eq!(Schema::of_described::<Moved>().reads(&old).verdict(), Verdict::Safe);
    assert_eq!(Schema::of_described::<Renamed>().reads(&old).verdict(), Verdict::MayFail);
    assert_eq!(Schema::of::<Old>().reads(&old).verdict(), Verdict::MayFail);
}
