//! The year files of one key, read and written as one series.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::catalog::Catalog;
use crate::error::{Result, error};
use crate::mapping::encode::encode;
use crate::rows::Source;
use crate::wire::batch::{Batch, Stretch};
use crate::wire::block::check_compression;
use crate::wire::calendar::{Nanos, SECOND, Span, check_divides_a_day, widest_year_span};
use crate::wire::commit::Commit;
use crate::wire::file::OpenFile;
use crate::wire::header::YEARS;
use crate::wire::record::Shape;
use crate::{Header, Key, PendingWrites, Report, Rows, Schema, TimeRange, YearFile};

/// The rows of one key, through all its years.
///
/// Each call looks at the disk afresh, so it sees what other handles and processes have written.
#[derive(Clone, Debug)]
pub struct Bucket {
    pub(crate) catalog: Arc<Catalog>,
    key: Key,
    /// The header that new files get, but for its year.
    pub(crate) template: Header,
}

impl Bucket {
    /// Opens the bucket by its newest sound header, so that one damaged year hides no other.
    pub(crate) fn open(catalog: &Arc<Catalog>, key: &Key) -> Result<Option<Self>> {
        let mut first_error = None;
        for (year, path) in catalog.year_files(key)?.into_iter().rev() {
            match OpenFile::open(&path, Some((year, key.timeframe())), &catalog.options) {
                Ok(OpenFile { header: template, .. }) => {
                    return Ok(Some(Self { catalog: catalog.clone(), key: key.clone(), template }));
                }
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        first_error.map_or(Ok(None), Err)
    }

    pub(crate) fn start(catalog: &Arc<Catalog>, key: Key, schema: Schema) -> Result<Self> {
        let (version, timeframe) = (catalog.options.header_version, key.timeframe().duration());
        check_divides_a_day(timeframe)?;
        schema.check_creatable(version)?;
        let template = Header::new(version, *YEARS.start(), timeframe, schema)?;
        Ok(Self { catalog: catalog.clone(), key, template })
    }

    /// Its name.
    pub fn key(&self) -> &Key {
        &self.key
    }

    /// Its columns and record type, as its newest sound header has them.
    pub fn schema(&self) -> &Schema {
        self.template.schema()
    }

    /// The years that it has files for, oldest first.
    pub fn years(&self) -> Result<Vec<i16>> {
        Ok(self.files()?.into_keys().collect())
    }

    /// The file of one year.
    pub fn year_file(&self, year: i16) -> Result<YearFile> {
        let path = self.files()?.remove(&year).ok_or_else(|| {
            error!(NotFound, "{} has no file for {year}", self.key).in_file(&self.catalog.root)
        })?;
        let claim = Some((year, self.key.timeframe()));
        YearFile::open_claimed(
            path,
            claim,
            self.catalog.options.clone(),
            Some(self.catalog.clone()),
        )
    }

    /// What the server's logs hold for this bucket. Reads do not include those rows, unless the
    /// server had also put them in the year files.
    pub fn pending_writes(&self) -> Result<Vec<PendingWrites>> {
        self.catalog.pending_in_bucket(&self.key)
    }

    /// The rows in `range`, oldest first.
    pub fn read<T: DeserializeOwned>(&self, range: impl TimeRange) -> Result<Rows<T>> {
        self.first(range, usize::MAX)
    }

    /// The first `count` rows in `range`, oldest first.
    pub fn first<T: DeserializeOwned>(
        &self,
        range: impl TimeRange,
        count: usize,
    ) -> Result<Rows<T>> {
        let span = range.bounds();
        Ok(Rows::first(self.sources(span)?, &self.catalog.options, span, count))
    }

    /// The last `count` rows in `range`, oldest first.
    pub fn last<T: DeserializeOwned>(
        &self,
        range: impl TimeRange,
        count: usize,
    ) -> Result<Rows<T>> {
        let span = range.bounds();
        Ok(Rows::last(self.sources(span)?, &self.catalog.options, span, count))
    }

    /// Checks every year as [`YearFile::verify`] does. A file that cannot be opened has that
    /// as the problem in its report.
    pub fn verify(&self) -> Result<Vec<Report>> {
        let check = |(year, path): (i16, PathBuf)| Report::new(year, self.open_year(year, &path));
        let mut reports: Vec<Report> = self.files()?.into_iter().map(check).collect();
        Report::note_pending(&mut reports, self.pending_writes());
        Ok(reports)
    }

    /// Writes rows of any years, in any order.
    ///
    /// A bar replaces the one in its interval; of several in one batch, the last is kept. Ticks
    /// are added to those that are there. The whole batch is held in memory and checked first:
    /// if any row is refused, nothing is written. Only a failure of the system, such as a full
    /// disk, can leave part of it written.
    ///
    /// A year with [pending writes](Self::pending_writes) is refused, unless
    /// [`Options::ignore_log`](crate::Options::ignore_log) is set.
    pub fn write<T: Serialize>(&self, rows: impl IntoIterator<Item = T>) -> Result<()> {
        check_divides_a_day(self.template.timeframe())?;
        let shape = Shape::new(&self.template);
        shape.check_writable()?;
        let records = encode(&shape, rows.into_iter())?;
        let files = self.files()?;
        let slots_in = |year| Some(self.open_year(year, files.get(&year)?).ok()?.calendar.slots);
        let batch = Batch::new(records, &self.template, &self.catalog.options, &slots_in)?;
        let years = batch.stretches.chunk_by(|a, b| a.year == b.year);
        let years: BTreeMap<_, _> = years.map(|stretches| (stretches[0].year, stretches)).collect();
        self.catalog.check_log(&self.key, |year| years.contains_key(&year))?;
        self.commit(&batch.records, years)
    }

    /// Makes the empty file of `year`, unless there is one.
    pub fn create_year(&self, year: i16) -> Result<()> {
        check_divides_a_day(self.template.timeframe())?;
        self.commit(&[], BTreeMap::from([(year, &[][..])]))
    }

    fn commit(&self, records: &[u8], mut pending: BTreeMap<i16, &[Stretch]>) -> Result<()> {
        let options = &self.catalog.options;
        // A year comes round again if another writer made its file first.
        for is_retry in [false, true] {
            if pending.is_empty() {
                break;
            }
            let files = self.files()?;
            // This takes read locks, so it comes before any write lock is held.
            self.check_like_other_years(&files)?;
            let mut commits = Vec::new();
            // Everyone locks in the order of the years, so no two writers wait for each other.
            for (&year, stretches) in &pending {
                if let Some(path) = files.get(&year) {
                    let file =
                        OpenFile::open_exclusive(path, (year, self.key.timeframe()), options)?;
                    let commit = Commit::to_existing(file, &self.template)?;
                    commits.push((year, commit.plan(records, stretches)?));
                }
            }
            let is_any_new = commits.len() < pending.len();
            let _hold = is_any_new.then(|| self.catalog.hold_directories());
            for (&year, stretches) in pending.iter().filter(|(year, _)| !files.contains_key(year)) {
                let header = self.template.for_year(year)?;
                let path = self.catalog.make_path(&self.key, year)?;
                if is_retry || path.is_dir() {
                    let error = error!(Malformed, "something that is no year file has this name");
                    return Err(error.in_file(&path));
                }
                let commit = Commit::to_new(&path, header, options)?;
                commits.push((year, commit.plan(records, stretches)?));
            }
            for (year, commit) in commits {
                if commit.apply(options.sync)? {
                    pending.remove(&year);
                }
            }
        }
        Ok(())
    }

    /// A bucket is read with one setting, so the first ticks of a year must be stored as those
    /// of the other years are.
    fn check_like_other_years(&self, files: &BTreeMap<i16, PathBuf>) -> Result<()> {
        for (&year, path) in files.iter().rev().filter(|_| self.template.is_variable()) {
            if let Ok(file) = self.open_year(year, path)
                && file.header.is_variable()
                && check_compression(&file)?
            {
                break;
            }
        }
        Ok(())
    }

    pub(crate) fn files(&self) -> Result<BTreeMap<i16, PathBuf>> {
        self.catalog.year_files(&self.key)
    }

    pub(crate) fn open_year(&self, year: i16, path: &Path) -> Result<OpenFile> {
        OpenFile::open(path, Some((year, self.key.timeframe())), &self.catalog.options)
    }

    fn sources(&self, span: Span) -> Result<Vec<Source>> {
        let source = |(year, path)| Source { path, claim: Some((year, self.key.timeframe())) };
        Ok(self.files_in(span)?.into_iter().map(source).collect())
    }

    /// The files that can have rows in `span`.
    pub(crate) fn files_in(&self, span: Span) -> Result<Vec<(i16, PathBuf)>> {
        let instant = |bound, unbounded| match bound {
            Bound::Included(time) | Bound::Excluded(time) => time,
            Bound::Unbounded => unbounded,
        };
        let start = instant(span.0, Nanos::MIN);
        let last = instant(span.1, Nanos::MAX) - Nanos::from(matches!(span.1, Bound::Excluded(_)));
        let mut files = Vec::new();
        for (year, path) in self.files()? {
            let times = widest_year_span(year, &self.catalog.options.time_zone)?;
            if start < Nanos::from(times.end) * SECOND && last >= Nanos::from(times.start) * SECOND
            {
                files.push((year, path));
            }
        }
        Ok(files)
    }
}
