//! Writes that wait in the logs of a data root.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::fmt;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use crate::catalog::{Catalog, entries};
use crate::error::{Error, ErrorKind, Result, error};
use crate::wire::calendar::Calendar;
use crate::wire::disk::Disk;
use crate::wire::log::{Tally, read_pending};
use crate::{Header, Key, RecordType, Schema};

/// The rows that one of the server's logs holds for one year file, and that the server will
/// write to it at its next start.
///
/// Until then the file may lack them, and a change to the file may be undone. A server that is
/// running, or was killed, leaves such rows; one that was stopped cleanly leaves none.
///
/// This crate never writes a log. It reads a cut log up to the cut. A log that is so damaged that
/// it may hide writes is an error, and makes every change fail.
///
/// # The bytes of a log
///
/// A log is a sequence of messages, each with its kind in its first byte.
///
/// | Kind | What follows |
/// |---|---|
/// | 2, status | A byte, a replay state (2 is replayed), and an `i64` |
/// | 1, mark | A group's `i64` id, a target (1 is checkpoint), and a state (2 is complete) |
/// | 0, group | An `i64` length, a body, and the MD5 of both |
///
/// A group's body is an `i64` id, an `i64` count, and that many writes. Each write has, in order:
///
/// - a record type byte;
/// - an `i16` length and the year file's path;
/// - the `i32` lengths of the data and of a row;
/// - an `i64` offset and an `i64` index;
/// - the data;
/// - a count byte, and for each column a length byte, the name and a type byte.
///
/// A group is pending if it is whole, its checksum is right, the log is not replayed, and no
/// complete checkpoint has its id or a later one.
#[derive(Clone, Debug)]
pub struct PendingWrites {
    log: PathBuf,
    path: PathBuf,
    /// `path` without links.
    real_path: PathBuf,
    key: Option<Key>,
    year: Option<i16>,
    rows: u64,
    times: Option<(Timestamp, Timestamp)>,
}

impl PendingWrites {
    /// How to get the rows into their file.
    pub const REMEDY: &str = "let the server replay its log, and then stop it cleanly";

    /// The log, a `WALFile.*.walfile` in the root.
    pub fn log(&self) -> &Path {
        &self.log
    }

    /// The year file, which need not exist.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The bucket, if the path has the server's usual form.
    pub fn key(&self) -> Option<&Key> {
        self.key.as_ref()
    }

    /// The year, if the file is named after one.
    pub fn year(&self) -> Option<i16> {
        self.year
    }

    /// How many rows wait. A bar that was written twice counts twice.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The starts of the first and the last interval that they belong to.
    pub fn times(&self) -> Option<(Timestamp, Timestamp)> {
        self.times
    }

    fn new(catalog: &Catalog, log: &Path, name: &str, tally: &Tally) -> Self {
        let is_plain = |part: &Component<'_>| matches!(part, Component::Normal(_));
        let within: PathBuf = Path::new(name).components().filter(is_plain).collect();
        let parts: Vec<_> = within.iter().map(|part| part.to_string_lossy()).collect();
        let key = parts.split_last().and_then(|(_, key)| key.join("/").parse::<Key>().ok());
        let year = parts.last().and_then(|file| file.strip_suffix(".bin")?.parse().ok());
        let zone = &catalog.options.time_zone;
        let times = key.as_ref().zip(year).and_then(|(key, year)| times(key, year, zone, tally));
        let path = catalog.root.join(within);
        let real_path = real(&path);
        Self { log: log.to_owned(), path, real_path, key, year, rows: tally.rows, times }
    }

    fn describe(&self) -> String {
        let (rows, log) = (self.rows, self.log.file_name().unwrap_or_default().display());
        let when = match self.times {
            Some((first, last)) if first == last => format!(" at {first}"),
            Some((first, last)) => format!(" from {first} to {last}"),
            None => String::new(),
        };
        let (noun, verb) = if rows == 1 { ("row", "is") } else { ("rows", "are") };
        format!("{rows} {noun}{when} {verb} pending in the server's log {log}")
    }
}

/// Prints as `…/2017.bin: 1 row at 2017-07-14T02:41:00Z is pending in the server's log …`.
impl fmt::Display for PendingWrites {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path.display(), self.describe())
    }
}

fn times(key: &Key, year: i16, zone: &TimeZone, tally: &Tally) -> Option<(Timestamp, Timestamp)> {
    let schema = Schema::new(RecordType::Fixed, []).ok()?;
    let header = Header::new(2, year, key.timeframe().duration(), schema).ok()?;
    let calendar = Calendar::new(&header, zone).ok()?;
    let time = |index| {
        let is_slot = (calendar.indexes.start..=*calendar.slot_counts().end()).contains(&index);
        Timestamp::from_second(is_slot.then(|| calendar.time_of(index))?).ok()
    };
    time(tally.indexes.0).zip(time(tally.indexes.1))
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// What is known of the logs of a root. A root can have many entries and a log can be long, and
/// every write asks about both.
#[derive(Debug, Default)]
pub(crate) struct Logs {
    names: Memo<String>,
    writes: Memo<PendingWrites>,
}

/// What was read from some paths, each with the length and the time of change that it had.
type Memo<T> = Mutex<BTreeMap<PathBuf, ((u64, SystemTime), Arc<[T]>)>>;

fn recall<T>(
    memo: &Memo<T>,
    path: &Path,
    read: impl FnOnce() -> Result<Vec<T>>,
) -> Result<Arc<[T]>> {
    let stamp = fs::metadata(path).and_then(|found| Ok((found.len(), found.modified()?)));
    let stamp = stamp.map_err(|cause| Error::io(cause, path))?;
    // Two changes within one step of the file system's clock leave the same time.
    let is_settled = stamp.1.elapsed().is_ok_and(|age| age.as_secs() >= 2);
    let mut known = memo.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, items)) = known.get(path).filter(|(then, _)| *then == stamp) {
        return Ok(items.clone());
    }
    let items: Arc<[T]> = read()?.into();
    if is_settled {
        known.insert(path.to_owned(), (stamp, items.clone()));
    }
    Ok(items)
}

impl Catalog {
    /// The pending writes that are `wanted`, by log and then by file.
    pub(crate) fn pending(
        &self,
        wanted: impl Fn(&PendingWrites) -> bool,
    ) -> Result<Vec<PendingWrites>> {
        let names = recall(&self.logs.names, &self.root, || {
            let mut names = entries(&self.root)?;
            names.retain(|name| name.starts_with("WALFile.") && name.ends_with(".walfile"));
            names.sort();
            Ok(names)
        })?;
        let mut pending = Vec::new();
        for name in names.iter() {
            match self.read_log(&self.root.join(name)) {
                Ok(writes) => pending.extend(writes.iter().filter(|it| wanted(it)).cloned()),
                // The server deletes a log that it has replayed.
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(error),
            }
        }
        Ok(pending)
    }

    /// The pending writes to a bucket, under its own key or through a link.
    pub(crate) fn pending_in_bucket(&self, key: &Key) -> Result<Vec<PendingWrites>> {
        // Most roots have nothing pending. A bucket that cannot be listed fails in other ways.
        let files = LazyCell::new(|| {
            Vec::from_iter(self.year_files(key).unwrap_or_default().values().map(|path| real(path)))
        });
        self.pending(|writes| writes.key() == Some(key) || files.contains(&writes.real_path))
    }

    pub(crate) fn pending_in_file(&self, path: &Path) -> Result<Vec<PendingWrites>> {
        let path = real(path);
        self.pending(|writes| writes.real_path == path)
    }

    /// Refuses a change that the server would undo, to the years of a bucket that `is_changed`.
    pub(crate) fn check_log(&self, key: &Key, is_changed: impl Fn(i16) -> bool) -> Result<()> {
        const OVERRIDE: &str = "or go on with `Options::ignore_log(true)`";
        if self.options.ignore_log {
            return Ok(());
        }
        let remedy = PendingWrites::REMEDY;
        let pending = self.pending_in_bucket(key).map_err(|error| {
            error.of_kind(ErrorKind::PendingLog).with_advice(format_args!("{remedy}, {OVERRIDE}"))
        })?;
        let Some(writes) = pending.iter().find(|writes| writes.year.is_none_or(&is_changed)) else {
            return Ok(());
        };
        let found = writes.describe();
        Err(error!(PendingLog, "{found}, and would undo a change; {remedy}, {OVERRIDE}")
            .in_file(&writes.path))
    }

    fn read_log(&self, log: &Path) -> Result<Arc<[PendingWrites]>> {
        recall(&self.logs.writes, log, || {
            let tallies = read_pending(&Disk::open(log)?)?;
            Ok(tallies
                .iter()
                .map(|(name, tally)| PendingWrites::new(self, log, name, tally))
                .collect())
        })
    }
}
