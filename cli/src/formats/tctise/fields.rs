//! Which columns of the input are a sample's names, value and time.

use super::COLUMNS;
use super::timing::{Names, Rates};
use crate::args::Encode;
use crate::datum::{Datum, Name};
use crate::error::{Result, bad, usage};
use crate::output::Output;
use crate::text::fields::{Field, Picker, TIME_NAMES, position};
use crate::text::table::Kind;
use crate::text::{Records, TimeColumns};

/// The keys of a block. The first [`SERIES_LEN`] are those of a sample too.
pub(super) const BLOCK: [&str; 15] = [
    "station",
    "channel",
    "network",
    "sampling",
    "type",
    "compression",
    "byte_order",
    "block",
    "global_id",
    "channel_id",
    "start",
    "values",
    "text",
    "id",
    "data",
];
pub(super) const SERIES_LEN: usize = 7;

pub(crate) fn records(args: &Encode, output: Option<&Output>) -> Result<Records> {
    let is_key = |name: &str| position(&COLUMNS, name).or(position(&TIME_NAMES, name)).is_some();
    let mut records = Records::open(args, output, is_key)?;
    records.look_ahead();
    // Times beside one column of numbers need no header.
    let kinds: Vec<Kind> = records.table.columns.iter().map(|column| column.kind).collect();
    let names: &[&str] = match kinds[..] {
        _ if records.table.header().is_some() => return Ok(records),
        [Kind::Time, last] if last.is_numeric() => &["time", "value"],
        [Kind::Time, Kind::Clock, last] if last.is_numeric() => &["date", "time", "value"],
        _ => return Ok(records),
    };
    records.rename(names.iter().map(|&name| name.into()).collect());
    Ok(records)
}

pub(super) fn is_block(record: &Datum) -> bool {
    let is_key = |entry: &(Name, _)| position(&["block", "values"], &entry.0).is_some();
    record.as_map().is_ok_and(|entries| entries.iter().any(is_key))
}

/// The fields of a sample: those of its series, its value, and then its time if it has one.
pub(super) fn sample_names(args: &Encode, records: &Records) -> Result<(Vec<Name>, TimeColumns)> {
    let has_blocks = !records.is_csv() && records.sample().next().is_some_and(is_block);
    let found = records.names().filter(|_| !has_blocks);
    let times = match found.is_some() || args.time_column.is_some() {
        true => TimeColumns::find(args, records)?,
        false => TimeColumns::default(),
    };
    let found = found.unwrap_or(vec!["value".into()]);
    let is_other = |name: &&Name| {
        !times.names.contains(name) && position(&BLOCK[..SERIES_LEN], name).is_none()
    };
    let others: Vec<Name> = found.iter().filter(is_other).cloned().collect();
    let wanted = args.value_column.as_deref().unwrap_or("value");
    // A key that the first record lacks is not its sample.
    let first = records.sample().next().map_or(0, |first| first.children().count());
    let firsts: Vec<&Name> = found
        .iter()
        .take(if records.is_csv() { found.len() } else { first.max(1) })
        .filter(is_other)
        .collect();
    let value = match (position(&others, wanted), &firsts[..]) {
        (Some(index), _) => &others[index],
        (None, &[only]) if args.value_column.is_none() => only,
        _ => {
            return Err(bad!(
                "which of the columns {found:?} has the samples? Name it with --value-column"
            ));
        }
    };
    let series = BLOCK[..SERIES_LEN].iter().map(|&name| name.into());
    Ok((series.chain([value.clone()]).chain(times.names.iter().cloned()).collect(), times))
}

/// The rates that the first times give, where the input has no column for them.
pub(super) fn rates(
    args: &Encode,
    records: &Records,
    picker: &mut Picker,
    times: &TimeColumns,
) -> Result<Rates> {
    if times.names.is_empty() || args.rate.is_none() && records.table.column(BLOCK[3]).is_some() {
        return Ok(Rates::default());
    }
    // A bad row is reported when it is written.
    let timed = records.sample().filter_map(|record| {
        let fields = picker.pick(record).ok()?;
        let time = times.instant(&fields[SERIES_LEN + 1..], &records.notation).ok()?;
        Some((given_names(args, &fields).ok()?, time))
    });
    Rates::of(timed, args.rate)
}

/// A flag outranks what the record says.
pub(super) fn given_names(args: &Encode, fields: &[Field<'_>]) -> Result<Names> {
    let name = |flag: &Option<String>, field: Field<'_>| match (flag, field.value) {
        (Some(name), _) => Ok(name.clone()),
        (None, Some(_)) => Ok(field.optional(Datum::as_str)?.unwrap_or_default().to_owned()),
        (None, None) => Err(usage!("the input names no {0}; pass --{0}", field.name)),
    };
    let shape = &args.shape;
    Ok([
        name(&shape.station, fields[0])?,
        name(&shape.channel, fields[1])?,
        name(&shape.network, fields[2])?,
    ])
}
