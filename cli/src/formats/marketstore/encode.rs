//! Writes rows into a bucket. All are read and checked before the root is touched.

use std::path::Path;

use jiff::SignedDuration;
use marketstore_file::{Bucket, ElementType, ErrorKind, Key, RecordType, Schema, Store};

use super::batch::Batch;
use super::columns::{self, USUAL, Values, element_type};
use super::spool::{Row, Spool, in_temporary_file};
use super::{NANOSECONDS, intervals, key, options, root};
use crate::args::Encode;
use crate::error::{Error, Result, bad, note, usage};
use crate::text::fields::{Picker, TIME_NAMES, instant, position, time_columns};
use crate::text::time::EpochUnit;
use crate::text::{Records, Unit};

/// About how many values go to the library at once, which holds them in memory.
const BATCH_VALUES: usize = 1 << 17;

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

    let is_key = |name: &str| position(&TIME_NAMES, name).or(position(&USUAL, name)).is_some();
    let mut records = Records::open(args, None, is_key)?;
    records.look_ahead();
    let Some(mut table) = Table::read(args, &mut records, &types, existing.as_ref())? else {
        note("the input has no rows, so nothing was written");
        return Ok(());
    };
    let stored_type = existing.as_ref().map(|bucket| bucket.schema().record_type());
    let declared = args.record_type.or(stored_type);
    let record_type = declared.unwrap_or_else(|| table.likely_record_type(key));
    if record_type == RecordType::Fixed {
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
    let bucket = store.create_bucket(key, schema).map_err(Error::from);
    bucket.and_then(|bucket| table.in_batches(|batch| batch.write_to(&bucket))).inspect_err(|_| {
        if is_new_root {
            remove_unused(root);
        }
    })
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
}

impl Table {
    fn read(
        args: &Encode,
        records: &mut Records,
        types: &[Option<ElementType>],
        existing: Option<&Bucket>,
    ) -> Result<Option<Self>> {
        let Some(found) = records.names() else {
            let Some(record) = records.next()? else { return Ok(None) };
            let error = record.value.is_not("a row with named columns").on_line(record.line);
            return Err(error.advise("a table needs a header, or --columns to name its columns"));
        };
        let mut wanted = time_columns(&found, args.time_column.as_deref())?;
        if wanted.is_empty() {
            return Err(bad!(
                "none of the columns {found:?} is known as a time; pass --time-column"
            ));
        }
        let time_len = wanted.len();
        let has_nanoseconds = position(&found, NANOSECONDS).is_some();
        if has_nanoseconds {
            records.notation.assume_unit(EpochUnit::S);
        }
        wanted.push(NANOSECONDS.into());
        let columns = columns::choose(args, &found, &wanted, types, existing)?;
        wanted.extend(columns.iter().map(|column| column.name.clone()));

        let takes_all = existing.is_none() && args.shape.columns.is_empty();
        let (mut picker, unit) =
            (Picker::new(&wanted).refusing_others(takes_all && !records.is_csv()), Unit::default());
        let mut table = Table { columns, rows: Spool::new(), has_nanoseconds };
        records.for_each(|record, notation| {
            let fields = picker.pick(&record.value)?;
            let time = instant(&fields[..time_len], notation, &unit)?;
            let nanos = fields[time_len].optional(|value| match notation.integer(value)? {
                nanos @ 0..1_000_000_000 if nanos == 0 || time.subsec_nanosecond() == 0 => {
                    Ok(nanos)
                }
                _ => Err(value.is_not("0 to 999999999, after a time in whole seconds")),
            })?;
            let time = time.checked_add(SignedDuration::from_nanos(nanos.unwrap_or(0)))?;
            table.has_nanoseconds |= time.subsec_nanosecond() != 0;
            let cells = table.columns.iter_mut().zip(&fields[time_len + 1..]);
            let values =
                cells.map(|(column, field)| field.required(|value| column.read(value, notation)));
            table.rows.push(Row { line: record.line, time, values: values.collect::<Result<_>>()? })
        })?;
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
