//! Encodes ticks or bars, decodes and compares them, and prints their size beside JSON's.
//!
//! With no argument it makes up its own rows. Otherwise it takes a CSV file with the columns
//! `Epoch, Bid, Ask` or `Epoch, Open, High, Low, Close, Volume`.

mod table;

use std::error::Error;
use std::process::ExitCode;

use flexbin_serde::{DateTime, Deserialize, Serialize};
use table::Table;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Tick {
    #[flexbin(fixed)]
    time: DateTime,
    #[flexbin(id = 1)]
    bid: f64,
    #[flexbin(id = 2)]
    ask: f64,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Bar {
    #[flexbin(fixed)]
    time: DateTime,
    #[flexbin(id = 1)]
    open: f64,
    #[flexbin(id = 2)]
    high: f64,
    #[flexbin(id = 3)]
    low: f64,
    #[flexbin(id = 4)]
    close: f64,
    #[flexbin(id = 5, optional)]
    volume: u64,
}

fn compare<T>(what: &str, rows: Vec<T>) -> Result<()>
where
    T: PartialEq + Serialize + for<'de> Deserialize<'de>,
{
    let bytes = flexbin_serde::to_bytes(&rows)?;
    if flexbin_serde::from_bytes::<Vec<T>>(&bytes)? != rows {
        return Err("the rows came back different".into());
    }
    let (flexbin, json) = (bytes.len(), serde_json::to_vec(&rows)?.len());
    println!("{} {what} came back equal", rows.len());
    println!("FlexBin {flexbin:>9} bytes, {:.0}% of JSON", 100.0 * flexbin as f64 / json as f64);
    println!("JSON    {json:>9} bytes");
    Ok(())
}

fn from_file(path: &str) -> Result<()> {
    let table = Table::parse(&std::fs::read(path)?)?;
    if table.has("bid") {
        let tick = |row: &table::Row<'_>| {
            Ok(Tick { time: row.time()?, bid: row.price("bid")?, ask: row.price("ask")? })
        };
        return compare("ticks", table.map(tick)?);
    }
    let bar = |row: &table::Row<'_>| {
        let (open, high) = (row.price("open")?, row.price("high")?);
        let (low, close) = (row.price("low")?, row.price("close")?);
        Ok(Bar { time: row.time()?, open, high, low, close, volume: row.count("volume")? })
    };
    compare("bars", table.map(bar)?)
}

fn made_up() -> Result<()> {
    let start: DateTime = "2025-01-06T14:30:00Z".parse()?;
    let tick = |index: u32| {
        let time = DateTime::from_ticks(start.ticks() + u64::from(index) * 2_500_000);
        let pips = f64::from(105_000 + index * 7 % 90);
        Tick { time, bid: pips / 1e5, ask: (pips + 12.0) / 1e5 }
    };
    compare("ticks", (0..1000).map(tick).collect())
}

fn main() -> ExitCode {
    let result = match std::env::args().nth(1) {
        Some(path) => from_file(&path).map_err(|error| format!("{path}: {error}").into()),
        None => made_up(),
    };
    result
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
