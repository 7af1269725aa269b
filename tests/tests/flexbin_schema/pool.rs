//! Many types in every kind of place. Each is read as every other.

use std::collections::{BTreeMap, BTreeSet};

use flexbin_serde::schema::{Schema, Verdict};
use flexbin_serde::{Currency, Options};

use crate::version::{Version, of_form, version};
use crate::{changes, ours, theirs};

ours! {
    #[derive(Default)]
    struct Point { #[flexbin(id = 1)] x: u8, #[flexbin(id = 2, optional)] y: u8 }
    #[derive(Default)]
    struct Swapped { #[flexbin(id = 2, optional)] x: u8, #[flexbin(id = 1, optional, default = 4)] y: u8 }
    #[derive(Default)]
    #[flexbin(class = 1)]
    struct Object { #[flexbin(fixed)] x: u8, #[flexbin(id = 2, optional)] y: u8 }
    #[derive(Default)]
    enum Side { #[default] #[flexbin(id = 0)] Buy, #[flexbin(id = 1)] Sell }
    #[derive(Default)]
    enum Order { #[default] #[flexbin(id = 0)] Buy, #[flexbin(id = 1)] Sell(u8), #[flexbin(id = 5, other)] Other }
    #[derive(Default)]
    struct Pair(u8, u8);
}

theirs! {
    #[derive(Default)]
    struct Foreign { x: Option<u8>, y: Option<u8> }
    #[derive(Default)]
    enum Flipped { #[default] Sell, Buy }
    struct Plain<T> { before: u8, value: T, #[serde(default)] after: u8 }
}

/// The versions that hold a `$type`: as a message of either form, under serde's derive, and in each mode.
macro_rules! places {
    ($($type:ty $(| $fixed:ident)?: $values:expr;)*) => {{
        let mut versions = Vec::new();
        $({
            let (name, values): (_, Vec<$type>) = (stringify!($type), $values.into());
            let plain = || values.iter().map(|value| Plain { before: 1, value: value.clone(), after: 9 });
            versions.push(version(name, values.clone()));
            versions.push(version(&format!("{name} by position"), plain()));
            versions.push(of_form(&format!("{name} by name"), plain(), true));
            places!(@modes versions values name $type, (id = 1) (id = 1, optional) (id = 1, described) $(($fixed))?);
        })*
        versions
    }};
    (@modes $versions:ident $values:ident $name:ident $type:ty, $($mode:tt)*) => {$({
        ours!(struct Holder { #[flexbin $mode] value: $type, #[flexbin(id = 2, simplified)] after: u8 });
        let held = $values.iter().map(|value| Holder { value: value.clone(), after: 9 });
        $versions.push(version(&format!("{} {}", $name, stringify!($mode)), held));
    })*};
}

pub(crate) fn versions() -> Vec<Version> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut versions = places! {
        bool | fixed: [false, true];
        u8 | fixed: [0, 1, 255];
        u32 | fixed: [0, 1, rng.u32(..), u32::MAX];
        i64 | fixed: [0, -1, rng.i64(..), i64::MIN];
        f64 | fixed: [0.0, 1.0, 0.5, rng.f64()];
        Currency: [0, 10_000, -1].map(Currency::from_units);
        String | fixed: ["", "1", "Buy", "я"].map(String::from);
        Option<u8>: [None, Some(0), Some(7)];
        Vec<u8> | fixed: [vec![], vec![1, 1], vec![1, 2, 3]];
        Vec<u16> | fixed: [vec![], vec![2, 1], vec![300]];
        BTreeSet<u8>: [[].into(), [1, 2].into()];
        [u8; 2] | fixed: [[0, 0], [1, 2]];
        (f32, f32) | fixed: [(0.0, 0.0), (0.5, 2.0)];
        Pair: [Pair(0, 0), Pair(1, 2)];
        BTreeMap<String, u8>: [[].into(), [("x".into(), 1), ("z".into(), 2)].into()];
        Point | fixed: [Point::default(), Point { x: 1, y: 2 }];
        Swapped | fixed: [Swapped::default(), Swapped { x: 0, y: 4 }, Swapped { x: 1, y: 2 }];
        Object: [Object::default(), Object { x: 1, y: 2 }];
        Foreign: [Foreign::default(), Foreign { x: Some(1), y: Some(2) }];
        Side | fixed: [Side::Buy, Side::Sell];
        Order: [Order::Buy, Order::Sell(0), Order::Sell(7), Order::Other];
        Flipped | fixed: [Flipped::Buy, Flipped::Sell];
    };
    versions.extend(changes::all().into_iter().flat_map(|change| [change.old, change.new]));
    versions
}

#[test]
fn no_verdict_is_better_than_what_really_happens() {
    let (versions, mut verdicts, mut failures) = (versions(), BTreeMap::new(), Vec::new());
    for old in &versions {
        let stored: Schema = old.schema.to_string().parse().unwrap();
        for new in &versions {
            let (report, real) = (new.schema.reads(&stored), new.really_reads(old));
            *verdicts.entry(report.verdict()).or_insert(0) += 1;
            if report.verdict() < real && report.verdict() != Verdict::Unknown {
                failures.push(format!("{} read as {}: {real}, but {report}", old.name, new.name));
            }
        }
    }
    assert!(failures.is_empty(), "{} of {verdicts:?}\n{}", failures.len(), failures.join("\n"));
    assert!(verdicts[&Verdict::Safe] > 500 && verdicts[&Verdict::MayFail] > 5_000, "{verdicts:?}");
}

#[test]
fn every_type_safely_reads_itself_and_its_text_returns() {
    for Version { name, schema, .. } in versions() {
        let stored: Schema = schema.to_string().parse().unwrap();
        assert_eq!(stored, schema, "{name}");
        assert_eq!(
            schema.reads(&stored).verdict(),
            Verdict::Safe,
            "{name}: {}",
            schema.reads(&stored)
        );
    }
}

#[test]
fn a_schema_decodes_and_encodes_what_its_type_wrote() {
    for Version { name, schema, stored, .. } in versions() {
        for (bytes, _) in stored {
            let (mut parts, context) = (Vec::new(), format!("{name} {}", hex::encode(&bytes)));
            let (value, len) = schema
                .decode(&bytes, Options::new(), |part| parts.extend_from_slice(part.bytes()))
                .expect(&context);
            assert_eq!((len, &parts), (bytes.len(), &bytes), "{context}");
            let again = schema.encode(&value).expect(&context);
            let again = schema.decode(&again, Options::new(), |_| ()).expect(&context).0;
            // In an opaque part, either of a map's two ids will do.
            let [again, value] = [again, value].map(|v| format!("{v:?}").replace("(253,", "(254,"));
            assert_eq!(again, value, "{context}");
        }
    }
}
