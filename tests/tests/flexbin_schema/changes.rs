//! The changes that people make. The manual's tables are made from these.

use std::fmt::Write;

use flexbin_serde::schema::Verdict;

use crate::version::{Version, version};
use crate::{ours, theirs};

pub(crate) struct Change {
    pub(crate) old: Version,
    pub(crate) new: Version,
}

/// Each row is a name, then the types and some values before the change, and the same after it.
macro_rules! changes {
    ($($name:literal: { $($old:tt)* } $before:tt => { $($new:tt)* } $after:tt;)*) => {
        vec![$(Change {
            old: { $($old)* version($name, $before) },
            new: { $($new)* version(concat!($name, " (after)"), $after) },
        }),*]
    };
}

fn with_our_derive() -> Vec<Change> {
    changes! {
        "Add an `Option` field":
            { ours!(struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: u8, #[flexbin(id = 0)] b: Option<u8> }); } [T { a: 1, b: None }, T { a: 1, b: Some(2) }];
        "Add an optional field":
            { ours!(struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: u8, #[flexbin(id = 2, optional, default = 5)] b: u8 }); } [T { a: 1, b: 2 }];
        "Add a required field":
            { ours!(struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: u8, #[flexbin(id = 2)] b: u8 }); } [T { a: 1, b: 2 }];
        "Reorder fields":
            { ours!(struct T { #[flexbin(id = 1)] a: u8, #[flexbin(id = 2)] b: u8 }); } [T { a: 1, b: 2 }] =>
            { ours!(struct T { #[flexbin(id = 2)] b: u8, #[flexbin(id = 1)] a: u8 }); } [T { a: 1, b: 2 }];
        "Rename a field":
            { ours!(struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1)] z: u8 }); } [T { z: 7 }];
        "Swap two ids":
            { ours!(struct T { #[flexbin(id = 1)] a: u8, #[flexbin(id = 2)] b: u8 }); } [T { a: 1, b: 2 }] =>
            { ours!(struct T { #[flexbin(id = 2)] a: u8, #[flexbin(id = 1)] b: u8 }); } [T { a: 1, b: 2 }];
        "Widen a number":
            { ours!(struct T { #[flexbin(id = 1, optional)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1, optional)] a: i64 }); } [T { a: 0 }, T { a: -1 }];
        "Required `u8` to `Option<u8>`":
            { ours!(struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: Option<u8> }); } [T { a: None }, T { a: Some(0) }, T { a: Some(3) }];
        "Optional `u8` to `Option<u8>`":
            { ours!(struct T { #[flexbin(id = 1, optional)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: Option<u8> }); } [T { a: None }, T { a: Some(0) }, T { a: Some(3) }];
        "Simplified `u8` to `Option<u8>`":
            { ours!(struct T { #[flexbin(id = 1, simplified)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: Option<u8> }); } [T { a: None }, T { a: Some(0) }, T { a: Some(3) }];
        "Required to simplified":
            { ours!(struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1, simplified)] a: u8 }); } [T { a: 0 }, T { a: 7 }];
        "Required to optional":
            { ours!(struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1, optional)] a: u8 }); } [T { a: 0 }, T { a: 7 }];
        "Optional to simplified, with a default of zero":
            { ours!(struct T { #[flexbin(id = 1, optional)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1, simplified)] a: u8 }); } [T { a: 0 }, T { a: 7 }];
        "Change a default":
            { ours!(struct T { #[flexbin(id = 1, optional)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1, optional, default = 7)] a: u8 }); } [T { a: 0 }, T { a: 7 }];
        "Give an `Option` a default other than `None`":
            { ours!(struct T { #[flexbin(id = 1)] a: Option<u8> }); } [T { a: None }, T { a: Some(0) }, T { a: Some(3) }] =>
            { ours!(struct T { #[flexbin(id = 1, optional, default = Some(3))] a: Option<u8> }); } [T { a: None }, T { a: Some(0) }, T { a: Some(3) }];
        "Add an `Option` field to an optional struct":
            { ours!(#[derive(Default)] struct Inner { #[flexbin(id = 1, optional)] a: u8 }); ours!(struct T { #[flexbin(id = 1, optional)] inner: Inner }); } [T { inner: Inner { a: 0 } }, T { inner: Inner { a: 1 } }] =>
            { ours!(#[derive(Default)] struct Inner { #[flexbin(id = 1, optional)] a: u8, #[flexbin(id = 2)] b: Option<u8> }); ours!(struct T { #[flexbin(id = 1, optional)] inner: Inner }); } [T { inner: Inner::default() }, T { inner: Inner { a: 1, b: Some(1) } }];
        "Add a required field to an optional struct":
            { ours!(#[derive(Default)] struct Inner { #[flexbin(id = 1, optional, default = 5)] a: u8 }); ours!(struct T { #[flexbin(id = 1, optional)] inner: Inner }); } [T { inner: Inner { a: 5 } }, T { inner: Inner { a: 0 } }] =>
            { ours!(#[derive(Default)] struct Inner { #[flexbin(id = 1, optional, default = 5)] a: u8, #[flexbin(id = 2)] b: u8 }); ours!(struct T { #[flexbin(id = 1, optional)] inner: Inner }); } [T { inner: Inner::default() }];
        "Add `described` to a field":
            { ours!(struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(struct T { #[flexbin(id = 1, described)] a: u8 }); } [T { a: 0 }, T { a: 7 }];
        "Add `utf8` to a field":
            { ours!(struct T { #[flexbin(id = 1)] a: String }); } [T { a: "я".into() }] =>
            { ours!(struct T { #[flexbin(id = 1, utf8)] a: String }); } [T { a: "я".into() }];
        "`Vec<u8>` to `Vec<u16>`":
            { ours!(struct T { #[flexbin(id = 1)] a: Vec<u8> }); } [T { a: vec![1, 255] }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: Vec<u16> }); } [T { a: vec![256] }];
        "`[u8; 2]` to `[f32; 2]`":
            { ours!(struct T { #[flexbin(id = 1)] a: [u8; 2] }); } [T { a: [1, 2] }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: [f32; 2] }); } [T { a: [0.5, 2.0] }];
        "Add a variant":
            { ours!(enum T { #[flexbin(id = 0)] X, #[flexbin(id = 1)] Y }); } [T::X, T::Y] =>
            { ours!(enum T { #[flexbin(id = 0)] X, #[flexbin(id = 1)] Y, #[flexbin(id = 2)] Z(u8) }); } [T::X, T::Z(1)];
        "Add a variant beside a catch-all":
            { ours!(enum T { #[flexbin(id = 0)] X, #[flexbin(id = 9, other)] Other }); } [T::X, T::Other] =>
            { ours!(enum T { #[flexbin(id = 0)] X, #[flexbin(id = 1)] Y(u8), #[flexbin(id = 9, other)] Other }); } [T::X, T::Y(1)];
        "Give a unit variant data":
            { ours!(enum T { #[flexbin(id = 0)] X, #[flexbin(id = 1)] Y }); } [T::X, T::Y] =>
            { ours!(enum T { #[flexbin(id = 0)] X, #[flexbin(id = 1)] Y(u32) }); } [T::X, T::Y(1)];
        "Append to a tuple struct of one field":
            { ours!(struct T(u8);); } [T(1)] =>
            { ours!(struct T(u8, u8);); } [T(1, 2)];
        "Widen a fixed field":
            { ours!(struct T { #[flexbin(fixed)] a: u8, #[flexbin(id = 1)] b: Option<u8> }); } [T { a: 1, b: Some(255) }] =>
            { ours!(struct T { #[flexbin(fixed)] a: u32, #[flexbin(id = 1)] b: Option<u8> }); } [T { a: 0xff01_0201, b: None }];
        "Add a struct with fixed fields and no `class`":
            { ours!(struct T { #[flexbin(id = 2)] b: Option<u8> }); } [T { b: Some(1) }] =>
            { ours!(struct Raw(#[flexbin(fixed)] [u8; 4]);); ours!(struct T { #[flexbin(id = 1)] raw: Option<Raw>, #[flexbin(id = 2)] b: Option<u8> }); } [T { raw: Some(Raw([255, 2, 2, 9])), b: None }];
        "Change a `class`":
            { ours!(#[flexbin(class = 1)] struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { ours!(#[flexbin(class = 2)] struct T { #[flexbin(id = 1)] a: u8 }); } [T { a: 0 }, T { a: 7 }];
    }
}

fn with_serdes_derive() -> Vec<Change> {
    changes! {
        "Append an `Option` field":
            { theirs!(struct T { a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { theirs!(struct T { a: u8, b: Option<u8> }); } [T { a: 1, b: Some(2) }];
        "Append a field with `default`":
            { theirs!(struct T { a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { theirs!(struct T { a: u8, #[serde(default)] b: u8 }); } [T { a: 1, b: 2 }];
        "Append an `Option` field that has `with`":
            { theirs!(struct T { a: u8 }); } [T { a: 0 }, T { a: 7 }] =>
            { theirs!(struct T { a: u8, #[serde(with = "serde_bytes")] b: Option<Vec<u8>> }); } [T { a: 1, b: None }];
        "Insert a field before another":
            { theirs!(struct T { a: Option<u8> }); } [T { a: Some(1) }] =>
            { theirs!(struct T { b: Option<u8>, a: Option<u8> }); } [T { a: Some(1), b: Some(2) }];
        "Reorder fields":
            { theirs!(struct T { a: u8, b: u8 }); } [T { a: 1, b: 2 }] =>
            { theirs!(struct T { b: u8, a: u8 }); } [T { a: 1, b: 2 }];
        "Append to a tuple struct, with `default`":
            { theirs!(struct T(u8, u8);); } [T(1, 2)] =>
            { theirs!(struct T(u8, u8, #[serde(default)] u8);); } [T(1, 2, 3)];
        "Append a variant":
            { theirs!(enum T { X }); } [T::X] =>
            { theirs!(enum T { X, Y }); } [T::X, T::Y];
        "Add a variant before `other`":
            { theirs!(enum T { X, #[serde(other)] Other }); } [T::X, T::Other] =>
            { theirs!(enum T { X, Y, #[serde(other)] Other }); } [T::Y, T::Other];
        "Move to FlexBin's derive with `by_position`":
            { theirs!(struct T { a: u8, b: u8 }); } [T { a: 1, b: 2 }] =>
            { ours!(#[flexbin(by_position)] struct T { a: u8, b: u8 }); } [T { a: 1, b: 2 }];
        "Move to FlexBin's derive with ids from 1":
            { theirs!(struct T { a: Option<u8>, b: Option<u8> }); } [T { a: Some(1), b: Some(2) }] =>
            { ours!(struct T { #[flexbin(id = 1)] a: Option<u8>, #[flexbin(id = 2)] b: Option<u8> }); } [T { a: Some(1), b: Some(2) }];
        "Move a unit struct, without `by_position`":
            { theirs!(struct T;); } [T] =>
            { ours!(struct T;); } [T];
        "Move an adjacently tagged enum, with ids":
            { theirs!(#[serde(tag = "t", content = "c")] enum T { X, Y }); } [T::X, T::Y] =>
            { ours!(#[serde(tag = "t", content = "c")] enum T { #[flexbin(id = 0)] X, #[flexbin(id = 1)] Y }); } [T::X, T::Y];
        "Append a variant to an adjacently tagged enum":
            { theirs!(#[serde(tag = "t", content = "c")] enum T { X, Y(u8) }); } [T::X, T::Y(1)] =>
            { theirs!(#[serde(tag = "t", content = "c")] enum T { X, Y(u8), Z { a: u8 } }); } [T::Y(1), T::Z { a: 1 }];
        "Change the data of such a variant":
            { theirs!(#[serde(tag = "t", content = "c")] enum T { X, Y(u8) }); } [T::Y(1)] =>
            { theirs!(#[serde(tag = "t", content = "c")] enum T { X, Y(String) }); } [T::Y("a".into())];
        "Change a field of an internally tagged enum":
            { theirs!(#[serde(tag = "t")] enum T { X { a: u8 } }); } [T::X { a: 1 }] =>
            { theirs!(#[serde(tag = "t")] enum T { X { a: String } }); } [T::X { a: "1".into() }];
    }
}

pub(crate) fn all() -> Vec<Change> {
    with_our_derive().into_iter().chain(with_serdes_derive()).collect()
}

fn table(heading: &str, changes: Vec<Change>) -> String {
    let mut text =
        format!("| {heading} | New code, old data | Old code, new data |\n|---|---|---|\n");
    for Change { old, new } in changes {
        let [forward, backward] =
            [(&new, &old), (&old, &new)].map(|(reader, writer)| {
                match reader.schema.reads(&writer.schema).verdict() {
                    verdict @ Verdict::MayMisread => format!("**{verdict}**"),
                    verdict => verdict.to_string(),
                }
            });
        writeln!(text, "| {} | {forward} | {backward} |", old.name).unwrap();
    }
    text
}

/// `MANUAL=overwrite` rewrites them.
#[test]
fn the_manual_has_these_tables() {
    const MARKERS: [&str; 2] = ["<!-- changes -->\n", "<!-- end of changes -->"];
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/schemas.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (start, end) =
        (page.find(MARKERS[0]).unwrap() + MARKERS[0].len(), page.find(MARKERS[1]).unwrap());
    let tables = [
        table("With FlexBin's derive", with_our_derive()),
        table("With serde's derive", with_serdes_derive()),
    ]
    .join("\n");
    match std::env::var("MANUAL").as_deref() {
        Ok("overwrite") => {
            std::fs::write(path, [&page[..start], &tables, &page[end..]].concat()).unwrap()
        }
        _ => assert_eq!(&page[start..end], tables),
    }
}

#[test]
fn a_change_whose_values_all_read_right_is_called_safe() {
    for Change { old, new } in all() {
        let report = new.schema.reads(&old.schema);
        if new.really_reads(&old) == Verdict::Safe {
            assert_eq!(report.verdict(), Verdict::Safe, "{}: {report}", old.name);
        }
    }
}
