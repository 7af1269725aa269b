//! One year file on its own.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use crate::rows::Source;
use crate::wire::file::{Claim, OpenFile};
use crate::{Header, Options, Report, Result, Rows, TimeRange};

/// One year of one bucket, for reading. It needs no data root around it.
#[derive(Clone, Debug)]
pub struct YearFile {
    path: PathBuf,
    claim: Option<Claim>,
    header: Header,
    options: Options,
}

impl YearFile {
    /// Reads the header of the file at `path`, with the default options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with_options(path, Options::new())
    }

    /// Reads the header of the file at `path`.
    pub fn open_with_options(path: impl AsRef<Path>, options: Options) -> Result<Self> {
        Self::open_claimed(path.as_ref().to_owned(), None, options)
    }

    pub(crate) fn open_claimed(
        path: PathBuf,
        claim: Option<Claim>,
        options: Options,
    ) -> Result<Self> {
        let header = OpenFile::open(&path, claim, &options)?.header;
        Ok(Self { path, claim, header, options })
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

    /// Checks the file's length, every key, pointer and block, and every value that can be wrong.
    pub fn verify(&self) -> Report {
        Report::new(self.header.year(), OpenFile::open(&self.path, self.claim, &self.options))
    }
}
