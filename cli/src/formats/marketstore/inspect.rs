//! The catalog, with the header, fill and integrity of each year file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use marketstore_file::{Bucket, Error, Key, Listing, Store, YearFile};

use super::{keys, log, options, root, with_remedy};
use crate::args::Common;
use crate::dump::Dump;
use crate::error::{Faults, Result, counted};
use crate::progress::Progress;

/// How many faults of one file are shown.
const MAX_SHOWN: usize = 20;

pub(crate) fn inspect(args: &Common, dump: &mut Dump) -> Result<()> {
    let path = root(args.path.as_deref())?;
    let progress = Progress::rows(dump.output.is_terminal());
    let mut survey = Survey { dump, faults: Faults::default(), progress };
    if path.is_file() {
        let file = YearFile::open_with_options(path, options(args));
        let pending = file.as_ref().map_or(Ok(Vec::new()), YearFile::pending_writes);
        survey.year(file, None)?;
        survey.log(pending)?;
        return survey.faults.finish();
    }
    let store = Store::open_with_options(path, options(args))?;
    let listing = args.key.is_none().then(|| store.list());
    let (keys, pending) = match &args.key {
        Some(key) => {
            let keys =
                keys::expand(key, &store, &mut survey.faults)?.unwrap_or_else(|| vec![key.clone()]);
            let pending = log::pending(&store, &keys);
            (keys, pending)
        }
        None => (listing.iter().flat_map(Listing::keys).cloned().collect(), store.pending_writes()),
    };
    let (layout, buckets) = (format!("{:?}", store.layout()), counted(keys.len(), "bucket"));
    survey.dump.line(format_args!(
        "{}: {} layout, {buckets}",
        path.display(),
        layout.to_lowercase()
    ))?;
    keys.iter().try_for_each(|key| survey.bucket(&store, key))?;
    if let Some(listing) = listing.filter(|listing| !listing.problems().is_empty()) {
        survey.dump.heading("not listed")?;
        listing.problems().iter().try_for_each(|error| survey.fault(error))?;
    }
    survey.log(pending)?;
    survey.faults.finish()
}

struct Survey<'a> {
    dump: &'a mut Dump,
    faults: Faults,
    progress: Progress,
}

impl Survey<'_> {
    fn bucket(&mut self, store: &Store, key: &Key) -> Result<()> {
        self.dump.heading(key)?;
        let bucket = match store.bucket(key) {
            Ok(bucket) => bucket,
            Err(error) => return self.fault(&error),
        };
        bucket.unqueryable().map_or(Ok(()), |reason| self.dump.line(format_args!("  {reason}")))?;
        match bucket.years() {
            Ok(years) => years
                .into_iter()
                .try_for_each(|year| self.year(bucket.year_file(year), Some(&bucket))),
            Err(error) => self.fault(&error),
        }
    }

    /// Pending writes are no damage, but a log that cannot be read is.
    fn log(&mut self, pending: log::Pending) -> Result<()> {
        if pending.as_ref().is_ok_and(Vec::is_empty) {
            return Ok(());
        }
        self.dump.heading("the server's log")?;
        match pending {
            Ok(pending) => pending.iter().try_for_each(|writes| {
                self.dump.alarm(format_args!("  {}", log::describe(writes)))
            }),
            Err(error) => self.fault(&error),
        }
    }

    fn year(
        &mut self,
        file: marketstore_file::Result<YearFile>,
        bucket: Option<&Bucket>,
    ) -> Result<()> {
        let file = match file {
            Ok(file) => file,
            Err(error) => return self.fault(&error),
        };
        let (header, report) = (file.header(), file.verify());
        let (schema, len) = (header.schema(), file.path().metadata()?.len());
        let dump = &mut *self.dump;
        dump.line(format_args!(
            "  {}  {}, {}",
            header.year(),
            file.path().display(),
            counted(len, "byte")
        ))?;
        let mut show = |label: &str, text: String| dump.line(format_args!("    {label:12}{text}"));
        let (version, seconds) = (header.version(), header.timeframe().as_secs_f64());
        show(
            "header",
            format!(
                "version {version}, intervals of {seconds} s, slots of {} bytes",
                header.slot_len()
            ),
        )?;
        show("description", format!("{:?}", schema.description()))?;
        show("columns", schema.to_string())?;
        let (filled, slots) = (report.filled_slots(), report.slots());
        let percent = 100.0 * filled as f64 / slots.max(1) as f64;
        let (rows, dead) =
            (counted(report.rows(), "row"), counted(report.dead_bytes(), "dead byte"));
        show("fill", format!("{filled} of {slots} slots ({percent:.2}%), {rows}, {dead}"))?;
        if let Some((first, last)) = report.times() {
            show("times", format!("{first} to {last}"))?;
            let queried = bucket.filter(|bucket| bucket.unqueryable().is_none());
            if let Some(reason) =
                queried.and_then(|bucket| bucket.unqueryable_at(first.as_second()))
            {
                show("queries", reason.to_string())?;
            }
        }
        if report.extra_slots() != 0 {
            let (extra, reason) =
                (report.extra_slots(), "as the server sizes a year in its host's zone");
            show("length", format!("{extra:+} slots, {reason}"))?;
        }
        show(
            "integrity",
            if report.is_ok() { "ok".into() } else { counted(report.problem_count(), "fault") },
        )?;
        self.progress.advance(report.rows());
        report.problems().iter().take(MAX_SHOWN).try_for_each(|error| self.fault(error))
    }

    /// Shows the bytes at the fault, if it has a place that can be read.
    fn fault(&mut self, error: &Error) -> Result<()> {
        let described = with_remedy(error);
        let bytes = error.file_path().zip(error.offset()).and_then(|(path, at)| {
            let (mut file, mut bytes) = (File::open(path).ok()?, Vec::new());
            file.seek(SeekFrom::Start(at))
                .and_then(|_| file.take(12).read_to_end(&mut bytes))
                .ok()?;
            Some((at, bytes))
        });
        let described = match bytes {
            Some((at, bytes)) => self.dump.fault(at, &bytes, at, described),
            None => self.dump.alarm(format_args!("    {described}")).map(|()| described)?,
        };
        self.faults.add(described);
        Ok(())
    }
}
