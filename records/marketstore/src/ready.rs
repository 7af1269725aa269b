//! Ready row types. Their parameters are the types of their columns, and default to the usual.

use serde::{Deserialize, Serialize};

/// A bar of four prices.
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

/// A tick of the best bid and ask.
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

/// A tick of one trade.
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
