//! Market ticks: a time in nanoseconds, a symbol, and both sides of the book.

use super::{Spellings, lent_structs, respell, structs};
use crate::codecs::OURS;
use crate::contest::{Contest, Outcome};
use crate::flat::flat_table;
use plain::{Tick, Ticks};

structs! {
    Tick {
        [bilrost(encoding(fixed))] 0 time: u64 => (fixed64) u64,
        1 symbol: String => (string) String,
        2 bid: f64 => (double) f64,
        3 ask: f64 => (double) f64,
        4 bid_size: u32 => (uint32) u32,
        5 ask_size: u32 => (uint32) u32,
        6 traded: bool => (bool) bool,
    }
    Ticks {
        [bilrost(encoding(packed))] 0 ticks: Vec<Tick> => (message, repeated) Vec<Tick>,
    }
}

lent_structs! {
    Tick {
        0 time: u64, 1 symbol: &'a str, 2 bid: f64, 3 ask: f64,
        4 bid_size: u32, 5 ask_size: u32, 6 traded: bool,
    }
    Ticks { #[serde(borrow)] 0 ticks: Vec<Tick<'a>>, }
}

flat_table!(Tick { 0 time, 1 symbol, 2 bid, 3 ask, 4 bid_size, 5 ask_size, 6 traded, });
flat_table!(Ticks { 0 ticks, });

fn ticks(count: usize) -> Vec<Tick> {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut time, mut cents) = (1_750_000_000_000_000_000, 20_000);
    let tick = |_| {
        time += rng.u64(..50_000_000);
        cents += rng.i32(-3..=3);
        Tick {
            time,
            symbol: ["AAA", "BBBB", "CC", "DDDD", "EEEEE"][rng.usize(..5)].into(),
            bid: f64::from(cents) / 100.0,
            ask: f64::from(cents + rng.i32(1..5)) / 100.0,
            bid_size: rng.u32(1..50) * [1, 100][rng.usize(..2)],
            ask_size: rng.u32(1..50) * [1, 100][rng.usize(..2)],
            traded: rng.u8(..4) == 0,
        }
    };
    (0..count).map(tick).collect()
}

pub(super) fn run(title: &'static str) -> Outcome {
    let ticks = Ticks { ticks: ticks(20_000) };
    let spellings = Spellings::<ours::Ticks, proto::Ticks, _>::of(ticks);
    let mut contest = spellings.contest();
    contest.lenders::<lent_ours::Ticks<'_>, lent::Ticks<'_>>(&spellings.2);
    contest.run(title)
}

/// A message of one tick, in which the names are used only once.
pub(super) fn run_one(title: &'static str) -> Outcome {
    let plain = &ticks(1)[0];
    let ours: ours::Tick = respell(plain);
    let mut contest = Contest::default();
    contest.flexbin(OURS, &ours);
    contest.appending(
        "FlexBin, named",
        plain,
        |value, out| flexbin_serde::Options::new().named(true).append_to_vec(value, out).unwrap(),
        |bytes| flexbin_serde::from_bytes_named(bytes).unwrap(),
    );
    contest.with_names(plain);
    contest.postcard(plain);
    contest.run(title)
}
