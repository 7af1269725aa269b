//! Removes a range of time from a bucket, or a bucket from its root.

use std::path::Path;

use crate::error::{ErrorKind, Result, error};
use crate::wire::calendar::{ALL_TIME, Span, covers, widest_year_span};
use crate::wire::commit::Commit;
use crate::wire::disk::Disk;
use crate::wire::file::OpenFile;
use crate::wire::scan::{count_rows, indexes_in};
use crate::{Bucket, Key, Store, TimeRange};

/// What is to be done to one year file, which is locked meanwhile.
enum Change {
    Delete(Disk),
    Clear(Box<Commit<'static>>),
}

impl Bucket {
    /// Removes the rows that [`read`](Self::read) gives for `range`, and returns their number.
    ///
    /// Damaged intervals go too, if they lie wholly in the range: [`Error::interval`] gives such
    /// a range. A year that lies wholly in it loses its file, damaged or not. The exception is the
    /// newest sound file, which is emptied instead and keeps the bucket's schema. In a file that
    /// stays, removed ticks remain as [dead bytes](crate::Report::dead_bytes).
    ///
    /// As with [`write`](Self::write), a refusal changes nothing, and a crash leaves each interval
    /// as it was or as it should be. Repeating the call is harmless.
    ///
    /// [`Error::interval`]: crate::Error::interval
    pub fn remove(&self, range: impl TimeRange) -> Result<u64> {
        let span = range.bounds();
        let is_sound =
            |year, path| self.open_year(year, path).is_ok_and(|it| it.check_len().is_ok());
        let files = self.files()?;
        let newest = files.iter().rev().find(|(year, path)| is_sound(**year, path));
        let (mut changes, mut rows) = (Vec::new(), 0);
        for (year, path) in self.files_in(span)? {
            let must_stay = newest.is_some_and(|(newest, _)| *newest == year);
            if let Some((change, removed)) = self.plan_removal(year, &path, span, must_stay)? {
                changes.push((year, change));
                rows += removed;
            }
        }
        self.catalog.check_log(self.key(), |year| changes.iter().any(|(of, _)| *of == year))?;
        let sync = self.catalog.options.sync;
        for (_, change) in changes {
            match change {
                Change::Delete(disk) => disk.delete(sync)?,
                Change::Clear(commit) => drop(commit.apply(sync)?),
            }
        }
        Ok(rows)
    }

    /// The change to one year and the rows that it removes, unless the year is outside `span`.
    fn plan_removal(
        &self,
        year: i16,
        path: &Path,
        span: Span,
        must_stay: bool,
    ) -> Result<Option<(Change, u64)>> {
        let options = &self.catalog.options;
        match OpenFile::open_exclusive(path, (year, self.key().timeframe()), options) {
            Ok(file) if !must_stay && covers(span, &file.calendar.year) => {
                let rows = count_rows(&file, file.calendar.indexes.clone(), ALL_TIME, usize::MAX)?;
                Ok(Some((Change::Delete(file.disk), rows as u64)))
            }
            Ok(file) if indexes_in(&file, span).is_empty() => Ok(None),
            Ok(file) => {
                let (commit, rows) = Commit::to_remove(file, span)?;
                Ok(Some((Change::Clear(Box::new(commit)), rows)))
            }
            Err(error)
                if matches!(error.kind(), ErrorKind::Malformed | ErrorKind::UnexpectedEnd)
                    && covers(span, &widest_year_span(year, &options.time_zone)?) =>
            {
                Ok(Some((Change::Delete(Disk::open_exclusive(path)?), 0)))
            }
            Err(error) => Err(error),
        }
    }
}

impl Store {
    /// Deletes every year file of a bucket, sound or not, and the directories that this empties.
    ///
    /// Years go oldest first, so a crash leaves the later ones whole.
    pub fn remove_bucket(&self, key: impl AsRef<str>) -> Result<()> {
        let (key, catalog): (Key, _) = (key.as_ref().parse()?, &self.catalog);
        let files = catalog.year_files(&key)?;
        if files.is_empty() {
            return Err(error!(NotFound, "there is no bucket {key}").in_file(self.root()));
        }
        catalog.check_log(&key, |_| true)?;
        let disks: Result<Vec<Disk>> =
            files.values().map(|path| Disk::open_exclusive(path)).collect();
        for disk in disks? {
            disk.delete(catalog.options.sync)?;
        }
        files.values().try_for_each(|path| catalog.prune(path))
    }
}
