//! A data root: its catalog, and the way to its buckets.

use std::collections::BTreeSet;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use serde::Serialize;

use crate::catalog::{Catalog, Category, Names};
use crate::error::{Result, error};
use crate::key::check_name;
use crate::listing::key_of;
use crate::{Bucket, Key, Layout, Listing, Options, PendingWrites, Schema, Timeframe};

/// A MarketStore data root. It keeps no file open, and is cheap to clone and to share.
///
/// Its methods take a key as a [`Key`] or as text such as `"AAPL/1Min/OHLCV"`.
#[derive(Clone, Debug)]
pub struct Store {
    pub(crate) catalog: Arc<Catalog>,
}

impl Store {
    /// Opens a data root in UTC whose ticks are compressed.
    pub fn open(root: impl AsRef<Path>) -> Result<Self> {
        Self::open_with_options(root, Options::new())
    }

    /// Opens a data root, changing nothing.
    pub fn open_with_options(root: impl AsRef<Path>, options: Options) -> Result<Self> {
        let catalog = Catalog::open(root.as_ref(), &options)?.ok_or_else(|| {
            error!(NotFound, "not a data root: it has no category_name or catname.bin")
                .in_file(root.as_ref())
        })?;
        Ok(Self { catalog: Arc::new(catalog) })
    }

    /// Opens a data root with the default options, making it first if there is none.
    pub fn create(root: impl AsRef<Path>) -> Result<Self> {
        Self::create_with_options(root, Options::new())
    }

    /// Opens a data root, making it first if there is none. What it holds is kept.
    pub fn create_with_options(root: impl AsRef<Path>, options: Options) -> Result<Self> {
        Ok(Self { catalog: Arc::new(Catalog::create(root.as_ref(), &options)?) })
    }

    /// The directory, as an absolute path without links.
    pub fn root(&self) -> &Path {
        &self.catalog.root
    }

    /// The layout that its category files show.
    pub fn layout(&self) -> Layout {
        self.catalog.layout
    }

    /// Every symbol, sorted.
    pub fn symbols(&self) -> Result<Vec<String>> {
        self.items(Names::default(), Category::Symbol)
    }

    /// The timeframes of a symbol, shortest first.
    pub fn timeframes(&self, symbol: &str) -> Result<Vec<Timeframe>> {
        check_name(symbol)?;
        self.items([Some(symbol.to_owned()), None, None, None], Category::Timeframe)
    }

    /// The groups of a symbol at a timeframe, sorted.
    pub fn groups(&self, symbol: &str, timeframe: Timeframe) -> Result<Vec<String>> {
        check_name(symbol)?;
        self.items(
            [Some(symbol.to_owned()), Some(timeframe.to_string()), None, None],
            Category::Group,
        )
    }

    /// The years that a bucket has files for, oldest first.
    pub fn years(&self, key: impl AsRef<str>) -> Result<Vec<i16>> {
        Ok(self.catalog.year_files(&key.as_ref().parse()?)?.into_keys().collect())
    }

    /// The key of every bucket that has a year file, sorted.
    ///
    /// It fails if a directory or its category file cannot be read. It silently passes over entries
    /// that are no part of the catalog, even if they hold year files. [`list`](Self::list) reports
    /// both, and goes on.
    pub fn keys(&self) -> Result<Vec<Key>> {
        let files = self.catalog.find(&Names::default(), None)?;
        let keys: Result<BTreeSet<Key>> =
            files.into_iter().map(|(names, _)| key_of(names)).collect();
        Ok(keys?.into_iter().collect())
    }

    /// Every bucket that can be found, and a problem for each place that may hide others.
    pub fn list(&self) -> Listing {
        Listing::of(&self.catalog)
    }

    /// What the server's logs hold for any bucket. After a clean stop this is empty.
    pub fn pending_writes(&self) -> Result<Vec<PendingWrites>> {
        self.catalog.pending(|_| true)
    }

    fn items<T: FromStr + Ord>(&self, filter: Names, wanted: Category) -> Result<Vec<T>> {
        let found = self.catalog.find(&filter, Some(wanted))?;
        let items =
            found.iter().filter_map(|(names, _)| names[wanted as usize].as_ref()?.parse().ok());
        Ok(items.collect::<BTreeSet<T>>().into_iter().collect())
    }

    /// Opens a bucket that has at least one year file.
    pub fn bucket(&self, key: impl AsRef<str>) -> Result<Bucket> {
        let key: Key = key.as_ref().parse()?;
        Bucket::open(&self.catalog, &key)?
            .ok_or_else(|| error!(NotFound, "there is no bucket {key}").in_file(self.root()))
    }

    /// Opens a bucket that must have the columns of `schema`, in any order, or starts one.
    ///
    /// Only year files record a schema, so a new bucket reaches the disk with its first row
    /// or with [`Bucket::create_year`].
    pub fn create_bucket(&self, key: impl AsRef<str>, schema: Schema) -> Result<Bucket> {
        let key: Key = key.as_ref().parse()?;
        match Bucket::open(&self.catalog, &key)? {
            None => Bucket::start(&self.catalog, key, schema),
            Some(bucket) if bucket.schema().agrees_with(&schema) => Ok(bucket),
            Some(bucket) => {
                let error = error!(TypeMismatch, "{key} is {}, not {schema}", bucket.schema());
                Err(error.in_file(self.root()))
            }
        }
    }

    /// Writes rows as [`Bucket::write`] does. If there is no such bucket, it is made with the
    /// [schema of the first row](Schema::of_row).
    pub fn write<T: Serialize>(
        &self,
        key: impl AsRef<str>,
        rows: impl IntoIterator<Item = T>,
    ) -> Result<()> {
        let key: Key = key.as_ref().parse()?;
        let mut rows = rows.into_iter().peekable();
        let bucket = match (Bucket::open(&self.catalog, &key)?, rows.peek()) {
            (_, None) => return Ok(()),
            (Some(bucket), _) => bucket,
            (None, Some(first)) => {
                let schema = Schema::of_row(first).map_err(|error| error.in_row(0))?;
                Bucket::start(&self.catalog, key, schema)?
            }
        };
        bucket.write(rows)
    }
}
