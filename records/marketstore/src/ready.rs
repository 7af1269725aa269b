//! Ready row types. Their parameters are the types of their columns, and default to the usual.

use serde::{Deserialize, Serialize};

/// A bar of four prices. Mind [the order of its columns](Ohlcv#the-order-of-the-columns).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Ohlc<Price = f64> {
    /// The start of the interval, in seconds since 1970.
    pub epoch: i64,
    /// The first price.
    pub open: Price,
    /// The highest price.
    pub high: Price,
    /// The lowest price.
    pub low: Price,
    /// The last price.
    pub close: Price,
}

/// A bar of four prices and a volume. `Ohlcv<f64, f64>` reads narrower columns too.
///
/// With bare literals Rust infers `f64` prices, so write `let bar: Ohlcv` to get the default types.
/// The same goes for [`Quote`].
///
/// # The order of the columns
///
/// A new bucket gets its columns in the order of these fields, spelled `Open`, `High` and so on.
/// The server checks only the names of a row, by exact case, and then stores its values by
/// position. So a feeder that sends Open, Close, High, Low would have its prices swapped. For
/// such a feeder, first make the bucket with [`Store::create_bucket`](crate::Store::create_bucket)
/// and a schema in the feeder's order. Do the same for a feeder that sends `open`, which the server
/// would refuse for its letter case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Ohlcv<Price = f32, Volume = i32> {
    /// When the interval starts, in seconds since 1970.
    pub epoch: i64,
    /// The price of the first trade.
    pub open: Price,
    /// The highest price traded.
    pub high: Price,
    /// The lowest price traded.
    pub low: Price,
    /// The price of the last trade.
    pub close: Price,
    /// The amount traded.
    pub volume: Volume,
}

/// A tick of the best bid and ask. Mind [the order of its columns](Ohlcv#the-order-of-the-columns).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Quote<Price = f32> {
    /// Whole seconds since 1970.
    pub epoch: i64,
    /// Nanoseconds after `epoch`, below one second.
    pub nanoseconds: i32,
    /// The highest price that a buyer offers.
    pub bid: Price,
    /// The lowest price that a seller asks.
    pub ask: Price,
}

/// A tick of one trade. Mind [the order of its columns](Ohlcv#the-order-of-the-columns).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Trade<Price = f64, Size = i32> {
    /// Whole seconds since 1970.
    pub epoch: i64,
    /// Nanoseconds after `epoch`, below one second.
    pub nanoseconds: i32,
    /// The price paid.
    pub price: Price,
    /// The amount traded.
    pub size: Size,
}
