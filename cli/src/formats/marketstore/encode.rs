//! Writes rows into a bucket. All are read and checked before the root is touched.

use std::path::Path;

use jiff::SignedDuration;
use jiff::tz::Offset;
use marketstore_file::{Bucket, ElementType, ErrorKind, Key, RecordType, Schema, Store};

use super::batch::Batch;
use super::columns::{self, USUAL, Values, element_type};
use super::spool::{Row, Spool};
use super::{NANOSECONDS, intervals, key, log, options, root};
use crate::args::Encode;
use crate::error::{Error, Result, bad, counted, in_temporary_file, note, usage};
use crate::output::Output;
use crate::text::fields::{EmptyRows, Picker, TIME_NAMES, position};
use crate::text::time::EpochUnit;
use crate::text::{Moment, Records, TimeColumns};

/// About how many values go to the library at once, which holds them in memory.
const BATCH_VALUES: usize = 1 << 17;

pub(crate) fn records(args: &Encode, output: Option<&Output>) -> Result<Records> {
    let is_key = |name: &str| position(&TIME_NAMES, name).or(position(&USUAL, name)).is_some();
    let mut records = Records::open(args, output, is_key)?;
    records.look_ahead();
    if let Some(header) = records.table.header() {
        records.rename(columns::distinct(header));
    }
    Ok(records)
}

pub(crate) fn encode(args: &Encode) -> Result<()> {
    let common = &args.common;
    let root = root(args.shape.output.as_deref().or(common.path.as_deref()))?;
    if root.is_file() {
        return Err(usage!("{} is not a directory; name the data root with -o", root.display()));
    }
    let key = key(common, None)?;
    let types = args.column_types().into_iter().map(|name| name.map(element_type).transpose());
    let types =
        types.collect::<Result<Vec<_>>>().map_err(|error| error.in_flag("the columns' types"))?;
    let existing = existing_bucket(args, root, key)?;

    let mut records = records(args, None)?;
    let Some(mut table) = Table::read(args, &mut records, &types, existing.as_ref())? else {
        note("the input has no rows, so nothing was written");
        return Ok(());
    };
    let stored_type = existing.as_ref().map(|bucket| bucket.schema().record_type());
    let declared = args.record_type.or(stored_type);
    let record_type = declared.unwrap_or_else(|| table.likely_record_type(key));
    if record_type == RecordType::Fixed {
        let is_daily = key.timeframe().duration().as_secs() >= 24 * 3600;
        if let Some(error) =
            table.other_day.take().filter(|_| is_daily && common.timezone.is_none())
        {
            return Err(error);
        }
        intervals::check(&mut table.rows, key, &common.zone(), declared.is_some())?;
    }
    table.has_nanoseconds = record_type == RecordType::Variable;

    let schema = match &existing {
        Some(bucket) if types.iter().all(Option::is_none) => {
            bucket.schema().clone().with_record_type(record_type)
        }
        _ => Schema::new(record_type, table.columns.iter().map(Values::column))?,
    };
    // The library checks a batch before it writes any of it, but knows nothing of the next one.
    if table.rows.len > table.batch_len() {
        rehearse(args, &mut table, key, &schema)?;
    }
    let is_new_root = !root.exists();
    let store = Store::create_with_options(root, options(common))?;
    write(args, &mut table, &store, key, schema).inspect_err(|_| {
        if is_new_root {
            remove_unused(root);
        }
    })
}

fn write(args: &Encode, table: &mut Table, store: &Store, key: &Key, schema: Schema) -> Result<()> {
    log::check(&args.common, store, key, &mut table.rows)?;
    let bucket = store.create_bucket(key, schema)?;
    let (mut hidden, mut first_hidden) = (0_u64, None);
    table.in_batches(|batch| {
        for row in &batch.rows {
            if let Some(reason) =
                bucket.unqueryable_at(row.time.as_nanosecond().div_euclid(1_000_000_000) as i64)
            {
                hidden += 1;
                first_hidden.get_or_insert((row.line, reason));
            }
        }
        batch.write_to(&bucket)
    })?;
    match (bucket.unqueryable(), first_hidden) {
        (Some(reason), _) => note(reason),
        (None, Some((line, reason))) => {
            note(format_args!("{reason}: {}, the first on line {line}", counted(hidden, "row")));
        }
        (None, None) => {}
    }
    Ok(())
}

/// Finds a row that would be refused, by writing each batch to a root that is thrown away.
fn rehearse(args: &Encode, table: &mut Table, key: &Key, schema: &Schema) -> Result<()> {
    table.in_batches(|batch| {
        let scratch = tempfile::tempdir().map_err(in_temporary_file)?;
        let store = Store::create_with_options(scratch.path(), options(&args.common).sync(false))?;
        match store.create_bucket(key, schema.clone()) {
            Ok(bucket) => batch.write_to(&bucket),
            Err(error) if error.kind() == ErrorKind::Io => Err(error.into()),
            // An old bucket may have columns that a new one cannot. The real root decides.
            Err(_) => Ok(()),
        }
    })
}

fn existing_bucket(args: &Encode, root: &Path, key: &Key) -> Result<Option<Bucket>> {
    match Store::open_with_options(root, options(&args.common)).and_then(|store| store.bucket(key))
    {
        Ok(bucket) => Ok(Some(bucket)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// Takes back a root that was made for rows that were then refused. Anything more in it stays.
fn remove_unused(root: &Path) {
    if root.read_dir().is_ok_and(|entries| entries.count() <= 1) {
        drop(std::fs::remove_file(root.join("category_name")));
        drop(std::fs::remove_dir(root));
    }
}

struct Table {
    columns: Vec<Values>,
    rows: Spool,
    has_nanoseconds: bool,
    /// Tells of the first time whose offset puts it on another day in UTC.
    other_day: Option<Error>,
}

impl Table {
    fn read(
        args: &Encode,
        records: &mut Records,
        types: &[Option<ElementType>],
        existing: Option<&Bucket>,
    ) -> Result<Option<Self>> {
        let Some(found) = records.names() else {
            let advice = "a table needs a header, or --columns to name its columns";
            records.for_each(|record, _| {
                Err(record.value.is_not("a row with named columns").advise(advice))
            })?;
            return Ok(None);
        };
        let has_nanoseconds = position(&found, NANOSECONDS).is_some();
        if has_nanoseconds {
            records.notation.assume_unit(EpochUnit::S);
        }
        let times = TimeColumns::find(args, records)?;
        if times.names.is_empty() {
            return Err(bad!(
                "none of the columns {found:?} is known as a time; pass --time-column"
            ));
        }
        let (mut wanted, time_len) = (times.names.clone(), times.names.len());
        wanted.push(NANOSECONDS.into());
        let columns = columns::choose(args, &records.table, &wanted, types, existing)?;
        wanted.extend(columns.iter().map(|column| column.name.clone()));

        let takes_all = existing.is_none() && args.shape.columns.is_empty();
        let mut picker = Picker::new(&wanted).refusing_others(takes_all && !records.is_csv());
        let numbers: Vec<usize> =
            (0..columns.len()).filter(|&index| columns[index].has_numbers()).collect();
        let (mut empty_rows, is_csv) = (EmptyRows::default(), records.is_csv());
        let mut table = Table { columns, rows: Spool::new(), has_nanoseconds, other_day: None };
        records.for_each(|record, notation| {
            let fields = picker.pick(&record.value)?;
            let moment = times.moment(&fields[..time_len], notation)?;
            let time = notation.resolve(moment)?;
            let nanos = fields[time_len].optional(|value| match notation.integer(value)? {
                nanos @ 0..1_000_000_000 if nanos == 0 || time.subsec_nanosecond() == 0 => {
                    Ok(nanos)
                }
                _ => Err(value.is_not("0 to 999999999, after a time in whole seconds")),
            })?;
            let time = time.checked_add(SignedDuration::from_nanos(nanos.unwrap_or(0)))?;
            let fields = &fields[time_len + 1..];
            // A bar without prices may still have its symbol, but one missing number is a fault.
            let is_empty = match numbers.len() {
                0 => false,
                1 => empty_rows.take(record.line, fields),
                _ => empty_rows.take(record.line, numbers.iter().map(|&index| &fields[index])),
            };
            if is_empty {
                return Ok(());
            }
            let values = columns::read_row(&mut table.columns, fields, is_csv, notation)?;
            table.has_nanoseconds |= time.subsec_nanosecond() != 0;
            if let (Moment::Written(written), None) = (moment, &table.other_day)
                && let (Some(offset), in_utc) =
                    (written.offset, Offset::UTC.to_datetime(time).date())
                && in_utc != written.date
            {
                let error = bad!(
                    "the bar of {} at {offset} would be stored as {in_utc}, its day in UTC",
                    written.date
                );
                table.other_day =
                    Some(error.on_line(record.line).advise("pass the server's --timezone"));
            }
            table.rows.push(Row { line: record.line, time, values })
        })?;
        empty_rows.note();
        Ok(Some(table).filter(|table| table.rows.len > 0))
    }

    fn likely_record_type(&self, key: &Key) -> RecordType {
        let group = key.group().to_ascii_uppercase();
        let has_ticks = self.has_nanoseconds
            || ["TICK", "TRADE", "QUOTE"].iter().any(|word| group.starts_with(word));
        if has_ticks { RecordType::Variable } else { RecordType::Fixed }
    }

    fn batch_len(&self) -> usize {
        BATCH_VALUES.div_ceil(self.columns.len() + 2)
    }

    fn in_batches(&mut self, mut each: impl FnMut(&Batch<'_>) -> Result<()>) -> Result<()> {
        let (len, columns, has_nanoseconds) =
            (self.batch_len(), &self.columns, self.has_nanoseconds);
        let mut unread = self.rows.rows()?.peekable();
        while unread.peek().is_some() {
            let rows = unread.by_ref().take(len).collect::<Result<_>>()?;
            each(&Batch { columns, has_nanoseconds, rows })?;
        }
        Ok(())
    }
}
