//! Data roots, rows and ways to look at files.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use marketstore_file::jiff::Timestamp;
use marketstore_file::jiff::tz::TimeZone;
use marketstore_file::{Bucket, Error, ErrorKind, Ohlcv, Options, Quote, Result, Store};
use serde::de::DeserializeOwned;
use tempfile::TempDir;

pub(crate) const BARS: &str = "AAPL/1Min/OHLCV";
pub(crate) const TICKS: &str = "AAPL/1Min/TICK";
pub(crate) const HEADER: u64 = 37_024;
pub(crate) const Y2021: i64 = 1_609_459_200;

/// A data root that is deleted with this value.
pub(crate) struct Root {
    pub(crate) directory: TempDir,
    pub(crate) store: Store,
}

impl Root {
    pub(crate) fn new() -> Self {
        Self::with(Options::new())
    }

    pub(crate) fn with(options: Options) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let store = Store::create_with_options(&directory, options.sync(false)).unwrap();
        Self { directory, store }
    }

    pub(crate) fn reopen(&self, options: Options) -> Store {
        Store::open_with_options(&self.directory, options.sync(false)).unwrap()
    }

    pub(crate) fn file(&self, key: &str, year: i16) -> PathBuf {
        self.store.root().join(format!("{key}/{year}.bin"))
    }

    pub(crate) fn bucket(&self, key: &str) -> Bucket {
        self.store.bucket(key).unwrap()
    }

    pub(crate) fn read<T: DeserializeOwned>(&self, key: &str) -> Result<Vec<T>> {
        self.store.bucket(key)?.read(..)?.into_vec()
    }
}

pub(crate) fn in_zone(name: &str) -> Options {
    Options::new().time_zone(TimeZone::get(name).unwrap())
}

pub(crate) fn at(time: &str) -> i64 {
    time.parse::<Timestamp>().unwrap().as_second()
}

pub(crate) fn bar(epoch: i64, volume: i32) -> Ohlcv {
    Ohlcv { epoch, open: 1.0, high: 2.0, low: 0.5, close: 1.5, volume }
}

pub(crate) fn quote(epoch: i64, nanoseconds: i32, bid: f32) -> Quote {
    Quote { epoch, nanoseconds, bid, ask: 2.0 }
}

pub(crate) fn nanos(tick: &Quote) -> i128 {
    i128::from(tick.epoch) * 1_000_000_000 + i128::from(tick.nanoseconds)
}

pub(crate) fn peek(path: &Path, offset: u64, len: usize) -> Vec<u8> {
    let (mut file, mut bytes) = (File::open(path).unwrap(), vec![0; len]);
    file.seek(SeekFrom::Start(offset)).unwrap();
    file.read_exact(&mut bytes).unwrap();
    bytes
}

pub(crate) fn peek_u64(path: &Path, offset: u64) -> u64 {
    u64::from_le_bytes(peek(path, offset, 8).try_into().unwrap())
}

pub(crate) fn poke(path: &Path, offset: u64, bytes: &[u8]) {
    let mut file = File::options().write(true).open(path).unwrap();
    file.seek(SeekFrom::Start(offset)).unwrap();
    file.write_all(bytes).unwrap();
}

pub(crate) fn len(path: &Path) -> u64 {
    fs::metadata(path).unwrap().len()
}

pub(crate) fn cut(path: &Path, len: u64) {
    File::options().write(true).open(path).unwrap().set_len(len).unwrap();
}

/// Every file and empty directory under `root`, relative to it and sorted.
pub(crate) fn tree(root: &Path) -> Vec<String> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(root).unwrap().map(|entry| entry.unwrap()) {
        let name = entry.file_name().into_string().unwrap();
        let inner = if entry.path().is_dir() { tree(&entry.path()) } else { Vec::new() };
        paths.extend(inner.iter().map(|path| format!("{name}/{path}")));
        paths.extend(inner.is_empty().then_some(name));
    }
    paths.sort();
    paths
}

/// The error of `result`, which must be of `kind` and mention `words`.
#[track_caller]
pub(crate) fn refused<T>(result: Result<T>, kind: ErrorKind, words: &str) -> Error {
    let Err(error) = result else { panic!("expected {kind:?}: {words}") };
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
    error
}
