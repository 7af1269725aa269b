//! One year file on its own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;

use crate::catalog::Catalog;
use crate::rows::Source;
use crate::wire::file::{Claim, OpenFile};
use crate::{Header, Options, PendingWrites, Report, Result, Rows, TimeRange};

/// One year of one bucket, for reading. It needs no data root around it.
#[derive(Clone, Debug)]
pub struct YearFile {
    path: PathBuf,
    claim: Option<Claim>,
    header: Header,
    options: Options,
    catalog: Option<Arc<Catalog>>,
}

impl YearFile {
    /// Reads the header of the file at `path`, with the default options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with_options(path, Options::new())
    }

    /// Reads the header of the file at `path`.
    pub fn open_with_options(path: impl AsRef<Path>, options: Options) -> Result<Self> {
        let catalog = Catalog::around(path.as_ref(), &options).map(Arc::new);
        Self::open_claimed(path.as_ref().to_owned(), None, options, catalog)
    }

    pub(crate) fn open_claimed(
        path: PathBuf,
        claim: Option<Claim>,
        options: Options,
        catalog: Option<Arc<Catalog>>,
    ) -> Result<Self> {
        let header = OpenFile::open(&path, claim, &options)?.header;
        Ok(Self { path, claim, header, options, catalog })
    }

    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The rows in `range`, oldest first.
    pub fn read<T: DeserializeOwned>(&self, range: impl TimeRange) -> Result<Rows<T>> {
        let source = Source { path: self.path.clone(), claim: self.claim };
        Ok(Rows::first(vec![source], &self.options, range.bounds(), usize::MAX))
    }

    /// What the server's logs hold for this file, if it lies in a data root.
    pub fn pending_writes(&self) -> Result<Vec<PendingWrites>> {
        self.catalog.as_ref().map_or(Ok(Vec::new()), |catalog| catalog.pending_in_file(&self.path))
    }

    /// Checks the file's length, every key, pointer and block, and every value that can be wrong.
    pub fn verify(&self) -> Report {
        let file = OpenFile::open(&self.path, self.claim, &self.options);
        let mut report = Report::new(self.header.year(), file);
        Report::note_pending(std::slice::from_mut(&mut report), self.pending_writes());
        report
    }
}
