//! The types and values of the matrix.

use flexbin_serde::{Deserialize, Serialize, Time};

use crate::holders::holders;
use crate::{Row, row};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Meters(f64);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Note(Option<u32>);

/// Its `Default` is not `None`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Timeout(Option<u32>);

impl Default for Timeout {
    fn default() -> Self {
        Timeout(Some(3))
    }
}

/// The ids are not the positions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Colour {
    #[default]
    #[flexbin(id = 2)]
    Red,
    #[flexbin(id = 1)]
    Green,
    #[flexbin(id = 0)]
    Blue,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Event {
    #[default]
    #[flexbin(id = 3)]
    Idle,
    #[flexbin(id = 1)]
    Stop,
    #[flexbin(id = 0)]
    Count(u32),
    #[flexbin(id = 255)]
    Move {
        #[flexbin(id = 1)]
        by: i8,
    },
}

/// With no fields written it is its `Default`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Limits {
    #[flexbin(id = 1, optional)]
    retries: u8,
}

/// With no fields written it is not its `Default`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Config {
    #[flexbin(id = 1, optional)]
    retries: u8,
}

impl Default for Config {
    fn default() -> Self {
        Config { retries: 3 }
    }
}

/// It always has fields to write.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[flexbin(class = 7)]
struct Span {
    #[flexbin(id = 2)]
    start: u8,
    #[flexbin(id = 1)]
    end: u8,
}

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
struct Foreign {
    count: u8,
    flag: bool,
}

/// A row for each mode. `fixed` is named only for the types that can be.
macro_rules! rows {
    ($($type:ty $(| $fixed:ident)?: $values:expr;)*) => {{
        let mut rows = Vec::new();
        $(
            let (name, values): (_, Vec<$type>) = (stringify!($type), $values.into());
            rows.push(row(name, "required", &values, holders!($type, (id = 1))));
            rows.push(row(name, "optional", &values, holders!($type, (id = 1, optional))));
            rows.push(row(name, "simplified", &values, holders!($type, (id = 1, simplified))));
            $(rows.push(row(name, "fixed", &values, holders!($type, ($fixed))));)?
        )*
        rows.into_iter().flatten().collect()
    }};
}

pub(crate) fn rows() -> Vec<Row> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut bytes = |len: usize| std::iter::repeat_with(|| rng.u8(..)).take(len).collect();
    let blobs = [vec![], vec![2], vec![10, 20], vec![1, 2, 3], bytes(5), bytes(12)];
    let config = |retries| Config { retries };
    rows! {
        u32 | fixed: [0, 1, 2, 255, rng.u32(..), u32::MAX];
        i64 | fixed: [0, 1, -1, rng.i64(..), i64::MIN, i64::MAX];
        u128 | fixed: [0, 1, u128::MAX];
        bool | fixed: [false, true];
        String | fixed: ["", "1", "я"].map(String::from);
        Vec<u8> | fixed: blobs;
        Time | fixed: [0, 1, 1 << 33].map(|ticks| Time::from_ticks(ticks).unwrap());
        Option<Option<u8>>: [None, Some(None), Some(Some(0)), Some(Some(1))];
        Meters | fixed: [0.0, 1.0, 0.5, rng.f64(), f64::MAX].map(Meters);
        Note: [None, Some(0), Some(1)].map(Note);
        Timeout: [None, Some(1), Some(3)].map(Timeout);
        Colour | fixed: [Colour::Red, Colour::Green, Colour::Blue];
        Event: [Event::Idle, Event::Stop, Event::Count(0), Event::Count(1), Event::Move { by: 1 }];
        Limits | fixed: [0, 1].map(|retries| Limits { retries });
        Config | fixed: [0, 1, 3].map(config);
        Span | fixed: [(0, 0), (10, 20)].map(|(start, end)| Span { start, end });
        Foreign | fixed: [(0, false), (1, true)].map(|(count, flag)| Foreign { count, flag });
    }
}
