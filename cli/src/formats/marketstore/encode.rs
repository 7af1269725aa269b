//! Writes rows into a bucket. All are read and checked before the root is touched.

use std::collections::HashMap;
use std::path::Path;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use marketstore_file::{Bucket, ElementType, ErrorKind, Key, RecordType, Schema, Store};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::columns::{USUAL, Values, element_type};
use super::{EPOCH, NANOSECONDS, key, names, options, root};
use crate::args::Encode;
use crate::datum::Name;
use crate::error::{Error, Result, bad, counted, note, usage};
use crate::text::fields::{Picker, TIME_NAMES, instant, position, same_name, time_columns};
use crate::text::time::EpochUnit;
use crate::text::{Records, Unit};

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
        table.check_intervals(key, &common.zone(), declared.is_some())?;
    }
    table.has_nanoseconds = record_type == RecordType::Variable;

    let schema = match &existing {
        Some(bucket) if types.iter().all(Option::is_none) => {
            bucket.schema().clone().with_record_type(record_type)
        }
        _ => Schema::new(record_type, table.columns.iter().map(Values::column))?,
    };
    let is_new_root = !root.exists();
    let store = Store::create_with_options(root, options(common))?;
    let rows = (0..table.times.len()).map(|index| Row { table: &table, index });
    store.create_bucket(key, schema).and_then(|bucket| bucket.write(rows)).map_err(|error| {
        if is_new_root {
            remove_unused(root);
        }
        match error.row().and_then(|row| table.lines.get(row as usize)) {
            Some(&line) => Error::from(error).on_line(line),
            None => error.into(),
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
    times: Vec<Timestamp>,
    lines: Vec<u64>,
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
        let columns = columns(args, &found, &wanted, types, existing)?;
        wanted.extend(columns.iter().map(|column| column.name.clone()));

        let takes_all = existing.is_none() && args.shape.columns.is_empty();
        let (mut picker, unit) =
            (Picker::new(&wanted).refusing_others(takes_all && !records.is_csv()), Unit::default());
        let mut table = Table { columns, times: Vec::new(), lines: Vec::new(), has_nanoseconds };
        records.for_each(|record, notation| {
            let fields = picker.pick(&record.value)?;
            let time = instant(&fields[..time_len], notation, &unit)?;
            let nanos = fields[time_len].optional(|value| match notation.integer(value)? {
                nanos @ 0..1_000_000_000 if nanos == 0 || time.subsec_nanosecond() == 0 => {
                    Ok(nanos)
                }
                _ => Err(value.is_not("0 to 999999999, after a time in whole seconds")),
            })?;
            table.times.push(time.checked_add(SignedDuration::from_nanos(nanos.unwrap_or(0)))?);
            table.lines.push(record.line);
            let mut cells = table.columns.iter_mut().zip(&fields[time_len + 1..]);
            cells.try_for_each(|(column, field)| {
                field.required(|value| column.push(value, notation))
            })
        })?;
        Ok(Some(table).filter(|table| !table.times.is_empty()))
    }

    fn likely_record_type(&self, key: &Key) -> RecordType {
        let group = key.group().to_ascii_uppercase();
        let has_ticks = self.has_nanoseconds
            || ["TICK", "TRADE", "QUOTE"].iter().any(|word| group.starts_with(word))
            || self.times.iter().any(|time| time.subsec_nanosecond() != 0);
        if has_ticks { RecordType::Variable } else { RecordType::Fixed }
    }

    /// A fixed bucket keeps one row an interval, at its start. Says what that will change.
    fn check_intervals(&self, key: &Key, zone: &TimeZone, is_declared: bool) -> Result<()> {
        let length = SignedDuration::try_from(key.timeframe().duration())?;
        let (mut filled, mut moved, mut replaced) = (HashMap::new(), Vec::new(), Vec::new());
        for (&time, &line) in self.times.iter().zip(&self.lines) {
            let start = interval_start(time, length, zone).map_err(|error| error.on_line(line))?;
            moved.extend((start != time).then_some((line, time, start)));
            replaced.extend(filled.insert(start, line).map(|earlier| (earlier, line)));
        }
        if let Some((earlier, line)) = replaced.first() {
            let clash =
                format!("lines {earlier} and {line} are in the same {} interval", key.timeframe());
            if !is_declared {
                return Err(bad!(
                    "{clash}; pass --record-type variable to keep both, or fixed to keep the last"
                ));
            }
            note(format_args!("{clash}; a later row replaces {}", counted(replaced.len(), "row")));
        }
        if let Some((line, time, start)) = moved.first() {
            note(format_args!(
                "{} moved to the start of the interval, such as {time} to {start} on line {line}; \
                 if that is not meant, check --timezone",
                counted(moved.len(), "time"),
            ));
        }
        Ok(())
    }
}

/// Days follow the zone's calendar. Shorter intervals count on from the start of its year.
fn interval_start(time: Timestamp, length: SignedDuration, zone: &TimeZone) -> Result<Timestamp> {
    let date = zone.to_datetime(time).date();
    if length >= SignedDuration::from_hours(24) {
        return Ok(zone.to_timestamp(date.at(0, 0, 0, 0))?);
    }
    let year = zone.to_timestamp(date.first_of_year().at(0, 0, 0, 0))?;
    let into = time.duration_since(year).as_nanos().checked_rem(length.as_nanos()).unwrap_or(0);
    Ok(Timestamp::from_nanosecond(time.as_nanosecond() - into)?)
}

/// The columns to write: those of `--columns`, of the bucket or of the input, less the `times`.
fn columns(
    args: &Encode,
    found: &[Name],
    times: &[Name],
    types: &[Option<ElementType>],
    existing: Option<&Bucket>,
) -> Result<Vec<Values>> {
    let is_time = |name: &str| times.iter().any(|time| same_name(time, name));
    let stored = |name: &str| {
        let columns = existing?.schema().columns();
        let names: Vec<&str> = columns.iter().map(|column| column.name()).collect();
        position(&names, name).map(|index| &columns[index])
    };
    let mut names = match (args.shape.column_names(), existing) {
        (given, _) if !given.is_empty() => given,
        (_, Some(bucket)) if types.is_empty() => {
            names(bucket.schema()).into_iter().map(Name::from).collect()
        }
        _ => {
            let usual = |name: &Name| {
                position(&USUAL, name).map_or(name.clone(), |index| USUAL[index].into())
            };
            let mut names: Vec<Name> =
                found.iter().filter(|name| !name.is_empty()).map(usual).collect();
            if types.is_empty()
                && names.iter().all(|name| is_time(name) || USUAL.contains(&&**name))
            {
                names.sort_by_key(|name| position(&USUAL, name));
            }
            names
        }
    };
    // `--types` may or may not give the time a type.
    if names.len() != types.len() {
        names.retain(|name| !is_time(name) && **name != *EPOCH);
    }
    if !types.is_empty() && names.len() != types.len() {
        return Err(usage!("--types needs one type for each of {}", names.join(", ")));
    }
    let columns = names.iter().enumerate().filter(|(_, name)| !is_time(name));
    let column =
        |(index, name): (usize, &Name)| match (types.get(index).copied().flatten(), stored(name)) {
            (declared, Some(stored)) => {
                Values::declared(stored.name(), declared.unwrap_or(stored.element_type()))
            }
            (Some(declared), None) => Values::declared(name, declared),
            (None, None) => Values::undeclared(name),
        };
    Ok(columns.map(column).collect())
}

struct Row<'a> {
    table: &'a Table,
    index: usize,
}

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let nanos = self.table.times[self.index].as_nanosecond();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry(EPOCH, &(nanos.div_euclid(1_000_000_000) as i64))?;
        if self.table.has_nanoseconds {
            map.serialize_entry(NANOSECONDS, &(nanos.rem_euclid(1_000_000_000) as i32))?;
        }
        for column in &self.table.columns {
            map.serialize_entry(&*column.name, &column.values[self.index])?;
        }
        map.end()
    }
}
