//! Tests of `caelum-records`.

mod allocations;
mod damage;
mod decimals;
mod inspect;
mod kafka;
mod limits;
mod packing;
mod serde_binary;
mod serde_readable;
mod vectors;

use caelum_records::{Decimal, Ohlcv};

fn dec(text: &str) -> Decimal {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn try_bar(numbers: [&str; 5]) -> caelum_records::Result<Ohlcv> {
    let [open, high, low, close, volume] = numbers.map(dec);
    Ohlcv::new(open, high, low, close, volume)
}

fn numbers_of(bar: &Ohlcv) -> [Decimal; 5] {
    [bar.open(), bar.high(), bar.low(), bar.close(), bar.volume()]
}

/// Packs to `08 21 11 27a6 e7 32 19 04b0`.
fn typical_bar() -> Ohlcv {
    Ohlcv::from_unscaled([10150, 10175, 10100, 10125], 2, 1200, 0)
}
