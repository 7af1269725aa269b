//! A reused buffer and a borrowing type need no allocation.

use std::borrow::Cow;

use flexbin_serde::{Date, Deserialize, Serialize, append_to_vec, from_bytes, to_bytes};
use workspace_tests::foo;

use crate::derive_structs::order;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[flexbin(class = 1)]
struct Direct<'a> {
    #[flexbin(fixed)]
    at: Date,
    #[flexbin(id = 1, optional)]
    name: &'a str,
    #[flexbin(id = 2)]
    #[serde(borrow)]
    text: Cow<'a, str>,
    #[flexbin(id = 3)]
    data: Option<&'a [u8]>,
    #[flexbin(id = 4, optional)]
    nested: foo::optional::Foo,
    #[flexbin(id = 5)]
    plain: Plain<'a>,
}

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Plain<'a> {
    name: &'a str,
    result: Result<[f32; 2], u128>,
}

fn direct(text: &str) -> Direct<'_> {
    let plain = Plain { name: "plain", result: Err(u128::MAX) };
    let (at, nested) = (Date::from_days(1), Default::default());
    Direct { at, name: "name", text: text.into(), data: Some(&[1]), nested, plain }
}

#[test]
fn writing_into_a_reused_buffer() {
    let (long, mut out) = ("Привет, 世界! ".repeat(40), Vec::new());
    let value = (direct(&long), order(), chrono::DateTime::UNIX_EPOCH);
    append_to_vec(&value, &mut out).unwrap();
    out.clear();
    assert_eq!(
        allocation_counter::measure(|| append_to_vec(&value, &mut out).unwrap()).count_total,
        0
    );
}

#[test]
fn reading_a_borrowing_type_and_skipping() {
    #[derive(Deserialize)]
    #[flexbin(class = 1)]
    struct Older(#[flexbin(fixed)] Date);

    let value = direct("ascii");
    let bytes = to_bytes(&value).unwrap();
    let used = allocation_counter::measure(|| {
        assert_eq!(from_bytes::<Direct<'_>>(&bytes).unwrap(), value);
        assert_eq!(from_bytes::<Older>(&bytes).unwrap().0, value.at);
    });
    assert_eq!(used.count_total, 0);
}
