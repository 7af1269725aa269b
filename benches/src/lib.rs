//! What the benchmarks share.

mod race;

pub use race::{Race, Time};
