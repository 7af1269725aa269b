//! Types of every kind go through `--schema` and come back as the bytes that they wrote.

use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, Ipv4Addr};
use std::num::NonZeroU16;
use std::time::Duration;

use flexbin_serde::schema::Schema;
use flexbin_serde::{Currency, Date, DateTime, EnumSet, Fields, Options, Time, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::schema::{Folder, ours, theirs};

ours! {
    #[derive(Default)]
    struct Point { #[flexbin(id = 2)] x: i8, #[flexbin(id = 1, optional)] y: u8 }
    #[derive(Default)]
    struct Lax { #[flexbin(id = 1, optional, default = 4)] x: u8, #[flexbin(id = 2)] y: Option<bool> }
    #[derive(Default)]
    #[flexbin(class = 1)]
    struct Circle { #[flexbin(fixed)] x: u16, #[flexbin(id = 2, optional)] y: f32 }
    #[derive(Default)]
    enum Side { #[default] #[flexbin(id = 0)] Buy, #[flexbin(id = 1)] Sell, #[flexbin(id = 252)] Far }
    #[derive(Default)]
    enum Event {
        #[default] #[flexbin(id = 0)] Idle,
        #[flexbin(id = 1)] Count(u8),
        #[flexbin(id = 2)] Pair(u8, String),
        #[flexbin(id = 3)] Moved { #[flexbin(fixed)] by: i16, #[flexbin(id = 1)] to: Point },
        #[flexbin(id = 4)] Sided(Side),
        #[flexbin(id = 5)] Painted(Colour),
        #[flexbin(id = 251)] Far(u8),
    }
    #[derive(Default)]
    enum Shape {
        #[default] #[flexbin(class = 3)] Empty,
        #[flexbin(class = 1)] Circle(Circle),
        #[flexbin(class = 2)] Square { #[flexbin(id = 1)] side: u32 },
    }
    #[derive(Default)]
    struct Pair(u8, f64);
    #[derive(Default)]
    struct Lots(u32);
    #[flexbin(by_position)]
    struct Moved { count: u8, side: Turn, note: Option<String> }
    #[flexbin(by_position)]
    enum Turn { Left, Right(u8) }
    struct Keeper { #[flexbin(id = 2)] known: u8, #[flexbin(unknown)] rest: Fields }
    #[derive(Default)]
    struct Nothing;
    #[derive(Default)]
    struct Tree { #[flexbin(id = 1)] left: Option<Box<Tree>>, #[flexbin(id = 2, optional)] rest: Vec<Tree> }
    #[derive(Default)]
    struct Generic<T> { #[flexbin(id = 1)] value: T, #[flexbin(id = 2)] all: Vec<T> }
    #[derive(Default)]
    struct Texts {
        #[flexbin(id = 1, utf8)] name: String,
        #[flexbin(id = 2, utf8)] nick: Option<String>,
        #[flexbin(id = 3)] #[serde(default, skip_serializing_if = "Vec::is_empty")] tags: Vec<String>,
        #[flexbin(id = 4)] #[serde(default)] rank: u8,
        #[flexbin(id = 5, optional, default = Some(3))] level: Option<u8>,
    }
}

theirs! {
    #[derive(Default)]
    #[serde(rename_all = "camelCase")]
    struct Foreign {
        zip_code: Option<u8>,
        #[serde(default, skip_serializing_if = "Option::is_none")] area: Option<String>,
        #[serde(default)] last: bool,
    }
    #[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
    enum Colour { #[default] Red, Green }
    #[derive(Default)]
    enum Command { #[default] Stop, Wait(u8), Go(i8, i8), Paint { with: Colour, at: Point } }
    #[derive(Default)]
    struct Meters(f64);
    struct Plain<T> { before: u8, value: T, after: bool }
    #[serde(tag = "type")]
    enum Tagged { Ping, Move { by: i8 }, Paint { with: Colour, near: Foreign } }
    #[serde(tag = "t", content = "c")]
    enum Adjacent { Ping, Wait(u8), Move { by: i8 } }
    #[serde(untagged)]
    enum Untagged { Number(f64), Text(String), List(Vec<u8>) }
    struct Flat { host: IpAddr, #[serde(flatten)] rest: BTreeMap<String, u8> }
}

/// The ways in which a message goes out and in again that do not give its bytes.
fn faults<T: Serialize + DeserializeOwned>(
    values: &[T],
    described: bool,
    place: &str,
) -> Vec<String> {
    let options = Options::new().described(described);
    let schema = if described { Schema::of_described::<T>() } else { Schema::of::<T>() };
    let line = |value| hex::encode(options.to_bytes(value).unwrap()) + "\n";
    let (folder, lines) = (Folder::with(&schema), values.iter().map(line).collect::<String>());
    let mut faults = Vec::new();
    let ways = [("", ""), ("--typed", "--typed"), ("--to csv", "--from csv")];
    let is_row = ["Plain<", "Holder"].iter().any(|name| type_name::<T>().contains(name));
    for (to, from) in &ways[..if is_row { 3 } else { 2 }] {
        let text = folder.run(&format!("decode --hex {to}"), &lines);
        let again = folder.run(&format!("encode --hex {from}"), &text.stdout);
        if again.stdout != lines.as_bytes() {
            let [shown, written] = [text.stdout, again.stdout].map(String::from_utf8);
            let (shown, written, said) =
                (shown.unwrap(), written.unwrap(), text.stderr + &again.stderr);
            faults.push(format!("{place} {to}\n{schema}{lines}{shown}{written}{said}"));
            break;
        }
    }
    faults
}

/// Checks the values of each type as a message, under serde's derive, and in the modes given.
macro_rules! check {
    ($($type:ty $(| $mode:ident)*: $values:expr;)*) => {{
        let mut all = Vec::new();
        $({
            let (name, values): (_, Vec<$type>) = (stringify!($type), $values.into());
            let plain = values.iter().map(|value| Plain { before: 1, value: value.clone(), after: true });
            let plain: Vec<_> = plain.collect();
            all.extend(faults(&values, false, name));
            all.extend(faults(&plain, false, name));
            check!(@modes all values plain name $type, required $($mode)*);
        })*
        assert!(all.is_empty(), "{} faults\n{}", all.len(), all.join("\n=====\n"));
    }};
    (@modes $all:ident $values:ident $plain:ident $name:ident $type:ty, $($mode:ident)*) => {$(
        check!(@mode $all $values $plain $name $type, $mode);
    )*};
    (@mode $all:ident $values:ident $plain:ident $name:ident $type:ty, named) => {
        $all.extend(faults(&$plain, true, $name));
        check!(@held $all $values $name $type, (id = 1, described));
    };
    (@mode $all:ident $values:ident $plain:ident $name:ident $type:ty, fixed) => {
        check!(@held $all $values $name $type, (fixed));
    };
    (@mode $all:ident $values:ident $plain:ident $name:ident $type:ty, $mode:ident) => {
        check!(@held $all $values $name $type, (id = 1, $mode));
    };
    (@held $all:ident $values:ident $name:ident $type:ty, $mode:tt) => {{
        ours!(struct Holder { #[flexbin $mode] value: $type, #[flexbin(id = 2)] after: u8 });
        let held = $values.iter().map(|value| Holder { value: value.clone(), after: 9 });
        $all.extend(faults(&held.collect::<Vec<_>>(), false, $name));
    }};
}

#[test]
fn numbers() {
    check! {
        bool | simplified | fixed: [false, true];
        i64 | optional | simplified | fixed: [0, 1, -1, i64::MIN];
        u128 | simplified | fixed | named: [0, 1, u128::MAX];
        i128 | fixed: [-1, i128::MIN, i128::MAX];
        f32 | simplified | fixed: [0.0, 1.0, 0.1, f32::MAX, 1e-45, f32::NAN, f32::NEG_INFINITY];
        f64 | optional | simplified | fixed: [0.0, -0.0, 1.0, 0.1, 1e23, 5e-324, f64::MAX, f64::NAN];
        Currency | optional | simplified | fixed: [0, 10_000, -1, i64::MAX].map(Currency::from_units);
        Lots | optional | simplified | fixed: [Lots(0), Lots(1), Lots(70_000)];
        Meters | optional: [Meters(0.0), Meters(1.0)];
        NonZeroU16: [NonZeroU16::MIN];
    }
}

#[test]
fn text_bytes_and_times() {
    check! {
        String | optional | simplified | fixed: ["", "1.50", "true", "null", "[1,2]", "=я😀"].map(String::from);
        char | fixed: ['7', '😀'];
        Vec<u8> | optional | simplified | fixed | named: [vec![], vec![0x12, 0x34], vec![7; 300]];
        [u8; 2] | simplified | fixed: [[0, 0], [1, 255]];
        Date | fixed | named: [Date::from_days(0), "2024-02-29".parse().unwrap()];
        Time | simplified | fixed: ["00:00:01", "23:59:59.1234567"].map(|text| text.parse().unwrap());
        DateTime | fixed: ["2024-02-29T12:00:00.5Z".parse::<DateTime>().unwrap()];
        Duration | fixed | named: [Duration::new(1, 5)];
        IpAddr | named: [IpAddr::V4(Ipv4Addr::LOCALHOST)];
        Texts: [Texts::default(), Texts { name: "я".into(), nick: Some("n".into()), tags: vec!["t".into()], rank: 1, level: Some(3) }];
    }
}

#[test]
fn options_and_collections() {
    check! {
        Option<u8> | optional | simplified | named: [None, Some(0), Some(7)];
        Option<Option<()>> | named: [None, Some(None), Some(Some(()))];
        Option<Point>: [None, Some(Point::default())];
        Vec<Option<String>> | optional | simplified: [vec![], vec![None], vec![Some(String::new())]];
        Vec<i16> | fixed: [vec![], vec![0, 1, -300]];
        [u16; 2] | simplified | fixed: [[0, 1], [300, 2]];
        (f32, f32) | simplified | fixed: [(0.0, 1.0)];
        (u8, String, Side): [(1, "a".into(), Side::Sell)];
        Vec<(u8, f32)> | simplified: [vec![(1, 1.0)]];
        BTreeSet<u8> | simplified: [[].into(), [1, 2].into()];
        BTreeMap<i32, Option<u8>> | optional | named: [[].into(), [(-1, None)].into(), [(5, Some(1))].into()];
        BTreeMap<(u8, u8), Colour>: [[].into(), [((1, 2), Colour::Green)].into()];
        BTreeMap<Colour, u8> | named: [[(Colour::Green, 1)].into()];
        BTreeMap<String, u8>: [[("#some".into(), 1)].into(), [("1".into(), 1)].into()];
        EnumSet<Colour> | optional: [[].into(), [Colour::Green].into()];
        Option<EnumSet>: [None, Some([].into()), Some(["x".to_owned()].into())];
    }
}

#[test]
fn structs() {
    let twig = || Tree { left: Some(Box::default()), rest: vec![Tree::default()] };
    check! {
        Point | optional | fixed | named: [Point::default(), Point { x: -1, y: 1 }];
        Lax | optional: [Lax::default(), Lax { x: 1, y: Some(false) }];
        Circle | optional: [Circle::default(), Circle { x: 1, y: 1.0 }];
        Pair | simplified | fixed: [Pair(0, 1.0)];
        Nothing | named: [Nothing];
        Tree | named: [Tree::default(), Tree { left: Some(twig().into()), rest: vec![twig()] }];
        Moved: [Turn::Left, Turn::Right(1)].map(|side| Moved { count: 1, side, note: None });
        Keeper: [Keeper { known: 1, rest: [(1, true.into()), (7, "new".into())].into_iter().collect() }];
        Generic<u8>: [Generic { value: 1, all: vec![0, 1] }];
        Generic<Side>: [Generic { value: Side::Sell, all: vec![Side::Buy] }];
        Vec<Foreign> | named: [vec![Foreign::default(), Foreign { zip_code: Some(1), area: Some("a".into()), last: true }]];
    }
}

#[test]
fn enums() {
    let (to, at) = (Point { x: 1, y: 0 }, Point::default());
    check! {
        Side | optional | simplified | fixed | named: [Side::Buy, Side::Sell, Side::Far];
        Colour | optional | fixed: [Colour::Red, Colour::Green];
        Event | optional | simplified | named: [
            Event::Idle, Event::Count(1), Event::Pair(0, "a".into()), Event::Moved { by: -2, to },
            Event::Sided(Side::Sell), Event::Painted(Colour::Green), Event::Far(1),
        ];
        Shape: [Shape::Empty, Shape::Circle(Circle::default()), Shape::Square { side: 1 }];
        Command | named: [Command::Stop, Command::Wait(1), Command::Go(0, -1), Command::Paint { with: Colour::Green, at }];
        Result<u8, String>: [Ok(1), Err("no".into())];
    }
}

#[test]
fn types_that_a_schema_cannot_see_into() {
    let by_id: Value = serde_json::from_value(json!({"1": [7, "a"], "2": {"$class": 9}})).unwrap();
    check! {
        Tagged: [Tagged::Ping, Tagged::Move { by: -1 }, Tagged::Paint { with: Colour::Red, near: Foreign::default() }];
        Adjacent: [Adjacent::Ping, Adjacent::Wait(1), Adjacent::Move { by: 1 }];
        Untagged | named: [Untagged::Number(0.1), Untagged::Number(1.0), Untagged::Text("7".into()), Untagged::List(vec![1])];
        Flat: [Flat { host: Ipv4Addr::LOCALHOST.into(), rest: [("port".into(), 1)].into() }];
        serde_json::Value | named: [json!({"a": {"1": [1, 1.0, true, null]}}), json!(null), json!("x")];
        Value: [by_id];
    }
}
