//! Prints the rows of a year file, a bucket or several buckets.

use std::ops::Bound;

use jiff::Timestamp;
use marketstore_file::{Bucket, Row, Rows, Schema, Store, YearFile};

use super::view::View;
use super::{key, keys, log, options, root, with_remedy};
use crate::args::Decode;
use crate::error::{Faults, Result, note};
use crate::printer::Printer;
use crate::progress::Progress;

pub(super) enum Source {
    File(YearFile),
    Bucket(Bucket),
}

impl Source {
    pub(super) fn schema(&self) -> &Schema {
        match self {
            Source::File(file) => file.header().schema(),
            Source::Bucket(bucket) => bucket.schema(),
        }
    }

    /// An earlier year may have other columns. One that cannot be opened fails when it is read.
    pub(super) fn schemas(&self) -> Result<Vec<Schema>> {
        let mut schemas = vec![self.schema().clone()];
        if let Source::Bucket(bucket) = self {
            let files = bucket.years()?.into_iter().filter_map(|year| bucket.year_file(year).ok());
            schemas.extend(files.map(|file| file.header().schema().clone()));
        }
        Ok(schemas)
    }

    fn read(
        &self,
        range: (Bound<Timestamp>, Bound<Timestamp>),
    ) -> marketstore_file::Result<Rows<Row>> {
        match self {
            Source::File(file) => file.read(range),
            Source::Bucket(bucket) => bucket.read(range),
        }
    }
}

pub(crate) fn decode(args: &Decode, printer: &mut Printer) -> Result<()> {
    let (common, range) = (&args.common, args.range.bounds(&args.common)?);
    let (path, mut faults) = (root(common.path.as_deref())?, Faults::default());
    let (mut sources, mut has_symbols) = (Vec::new(), false);
    if path.is_file() {
        let file = YearFile::open_with_options(path, options(common))?;
        log::note_pending(file.pending_writes());
        sources.push(Source::File(file));
    } else {
        let store = Store::open_with_options(path, options(common))?;
        let key = key(common, Some(&store))?;
        let several = keys::expand(key, &store, &mut faults)?;
        has_symbols = several.is_some();
        let keys = several.unwrap_or_else(|| vec![key.clone()]);
        log::note_pending(log::pending(&store, &keys));
        for key in keys {
            match store.bucket(&key) {
                Ok(bucket) => sources.push(Source::Bucket(bucket)),
                Err(error) if has_symbols => faults.add(error.into()),
                Err(error) => return Err(error.into()),
            }
        }
    }
    let view = View::new(args, &sources, has_symbols, printer)?;
    let (mut progress, mut has_rows) = (Progress::rows(printer.output.is_terminal()), false);
    for source in &sources {
        let rows = match source.read(range) {
            Ok(rows) => rows,
            Err(error) => {
                faults.add(error.into());
                continue;
            }
        };
        for row in rows {
            match row {
                Ok(row) => view.print(source, &row, printer)?,
                Err(error) => faults.add(with_remedy(&error)),
            }
            has_rows = true;
            progress.advance(1);
        }
    }
    if !has_rows && !sources.is_empty() && args.range.is_given() {
        note("no row is in the range; `inspect` shows the first and the last time");
    }
    faults.finish()
}
