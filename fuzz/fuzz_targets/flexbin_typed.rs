//! Derived types with all four modes, objects, enums and fields that go through serde.
#![no_main]

mod flexbin_checks;

use std::collections::BTreeMap;

use flexbin_checks::{returns, streams};
use flexbin_serde::{Currency, Date, DateTime, Deserialize, EnumSet, Options, Serialize, Time};

/// Nothing but numbers, so it takes the quick path.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Numbers {
    #[flexbin(fixed)]
    flag: bool,
    #[flexbin(id = 1, optional, default = -5)]
    small: i8,
    #[flexbin(id = 2, simplified)]
    wide: u64,
    #[flexbin(id = 3)]
    signed: Option<i64>,
    #[flexbin(id = 4, optional)]
    real: f64,
    #[flexbin(id = 5)]
    key: Option<[u8; 2]>,
    #[flexbin(id = 6)]
    point: Option<Point>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[flexbin(class = 0, fixed)]
struct Point([f32; 1], Time);

#[derive(Debug, Serialize, Deserialize)]
enum Shape {
    #[flexbin(class = 0)]
    Point(Point),
    #[flexbin(class = 1)]
    Named(#[flexbin(fixed)] String, #[flexbin(fixed)] Vec<u16>, #[flexbin(fixed)] (char, u8)),
    #[flexbin(class = 2, other)]
    Unknown,
}

#[derive(Debug, Default, Serialize, Deserialize)]
enum Kind {
    #[default]
    #[flexbin(id = 0, other)]
    Unit,
    #[flexbin(id = 1)]
    Tuple(u128, Currency),
    #[flexbin(id = 255)]
    Nested(Box<Record>),
}

#[derive(Debug, serde::Serialize, serde::Deserialize)]
enum Plain {
    Unit,
    Struct { a: Option<Option<()>>, b: Option<BTreeMap<i8, Plain>> },
    Tuple(i128, f32, Vec<u8>),
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[flexbin(optional)]
struct Record {
    #[flexbin(id = 0, required)]
    required: Option<String>,
    #[flexbin(id = 1, simplified)]
    text: String,
    #[flexbin(id = 2)]
    bytes: Vec<u8>,
    #[flexbin(id = 3)]
    numbers: Vec<Numbers>,
    #[flexbin(id = 4)]
    shapes: Vec<Shape>,
    #[flexbin(id = 5)]
    kind: Kind,
    #[flexbin(id = 6)]
    plain: Option<Plain>,
    #[flexbin(id = 7)]
    times: (Date, Time, DateTime),
    #[flexbin(id = 8)]
    set: Option<EnumSet>,
    #[flexbin(id = 9)]
    words: Vec<u16>,
    #[flexbin(id = 10, utf8)]
    copied: String,
    #[flexbin(id = 11, described)]
    by_name: Option<Plain>,
    #[flexbin(id = 12)]
    pairs: Vec<(f32, u16)>,
    #[flexbin(unknown)]
    rest: flexbin_serde::Fields,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::new();
    returns::<Record>(bytes, options);
    returns::<Numbers>(bytes, options);
    returns::<Shape>(bytes, options);
    returns::<Plain>(bytes, options);
    streams::<Record>(bytes, options);

    // Too few levels for the quick path's liking, and enough for the type.
    if let Ok(general) = options.max_depth(3).from_bytes::<Numbers>(bytes) {
        let quick: Numbers = options.from_bytes(bytes).unwrap();
        assert_eq!(format!("{quick:?}"), format!("{general:?}"));
    }
});
