//! Market ticks: a time in nanoseconds, a symbol, and both sides of the book.

use super::{Spellings, structs};
use crate::contest::{Outcome, RECORD_TARGETS};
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

flat_table!(Tick { 0 time, 1 symbol, 2 bid, 3 ask, 4 bid_size, 5 ask_size, 6 traded, });
flat_table!(Ticks { 0 ticks, });

pub(super) fn run(title: &'static str) -> Outcome {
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
    let ticks = Ticks { ticks: (0..20_000).map(tick).collect() };
    Spellings::<ours::Ticks, proto::Ticks, _>::run(ticks, title, &RECORD_TARGETS)
}
