//! MarketStore data roots, and year files on their own.

mod batch;
mod columns;
mod decode;
mod encode;
mod inspect;
mod intervals;
mod keys;
mod log;
mod remove;
mod spool;
mod view;

use std::ops::Range;
use std::path::Path;

use marketstore_file::{ErrorKind, Key, Options, RecordType, Schema, Store};

pub(super) use self::decode::decode;
pub(super) use self::encode::{encode, records};
pub(super) use self::inspect::inspect;
pub(crate) use self::remove::remove;
use crate::args::Common;
use crate::error::{Error, Result, usage};

const EPOCH: &str = "Epoch";
const NANOSECONDS: &str = "Nanoseconds";

fn options(args: &Common) -> Options {
    let options = Options::new().time_zone(args.zone()).compressed(!args.uncompressed);
    options
        .follow_links(args.follow_links)
        .ignore_log(args.ignore_log)
        .max_size(args.limits.max_size)
}

fn root(path: Option<&Path>) -> Result<&Path> {
    path.filter(|&path| path != Path::new("-"))
        .ok_or_else(|| usage!("marketstore needs the path of a data root"))
}

fn key<'a>(args: &'a Common, store: Option<&Store>) -> Result<&'a Key> {
    args.key.as_ref().ok_or_else(|| {
        let known = store.and_then(|store| store.list().keys().first().map(Key::to_string));
        usage!(
            "name the bucket with --key, such as {}",
            known.as_deref().unwrap_or("AAPL/1Min/OHLCV")
        )
    })
}

/// A library's error, with the way to be rid of the interval if that is what is damaged.
fn with_remedy(error: &marketstore_file::Error) -> Error {
    match error
        .interval()
        .filter(|_| !matches!(error.kind(), ErrorKind::WrongCompression | ErrorKind::LimitExceeded))
    {
        Some(Range { start, end }) => Error::of(error)
            .advise(format_args!("`remove` drops the interval with --start {start} --end {end}")),
        None => Error::of(error),
    }
}

/// The columns of a row as it is printed.
fn names(schema: &Schema) -> Vec<String> {
    let mut names = vec![EPOCH];
    if schema.record_type() == RecordType::Variable {
        names.push(NANOSECONDS);
    }
    let stored = schema.columns().iter().map(|column| column.name());
    let stored: Vec<&str> = stored.filter(|name| !names.contains(name)).collect();
    names.into_iter().chain(stored).map(String::from).collect()
}
