//! The columns that give a record its time.

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use super::fields::{Field, TIME_NAMES, position, same_name};
use super::table::Column;
use super::{Moment, Notation, Records, Unit, number, time};
use crate::args::Encode;
use crate::datum::{Datum, Name};
use crate::error::{Result, bad, note};

#[derive(Default)]
pub(crate) struct TimeColumns {
    /// One, or a date and a time of day, or none.
    pub(crate) names: Vec<Name>,
    unit: Unit,
}

impl TimeColumns {
    pub(crate) fn find(args: &Encode, records: &Records) -> Result<Self> {
        let table = &records.table;
        let found: Vec<&Column> = match &args.time_column {
            Some(name) => {
                let missing = || bad!("--time-column: there is no column {name:?}");
                vec![table.column(name).ok_or_else(missing)?]
            }
            None => match TIME_NAMES[..3].iter().find_map(|name| table.column(name)) {
                Some(column) => vec![column],
                None => {
                    let zoned = |name| {
                        table
                            .columns
                            .iter()
                            .find(|column| same_name(split_zone(&column.name).0, name))
                    };
                    let parts = TIME_NAMES[3..].iter();
                    parts.filter_map(|name| table.column(name).or_else(|| zoned(name))).collect()
                }
            },
        };
        let found = match found.is_empty() && args.start.is_none() {
            true => likely(&table.columns).into_iter().collect(),
            false => found,
        };
        if let ([column], false) = (&found[..], records.notation.is_declared()) {
            check_digits(column)
                .map_err(|error| error.within(&column.name).on_line(records.first_line()))?;
        }
        let zone = found.iter().find_map(|column| split_zone(&column.name).1);
        if let Some(zone) = zone.filter(|&zone| time::offset(zone) != Some(Offset::UTC))
            && args.common.timezone.is_none()
        {
            note(format_args!(
                "the header names the zone {zone}, but times without an offset are read as UTC; \
                 pass --timezone"
            ));
        }
        let names = found.iter().map(|column| column.name.clone()).collect();
        Ok(TimeColumns { names, unit: Unit::default() })
    }

    /// The time in `fields`, which were picked by [`names`](Self::names).
    pub(crate) fn moment(&self, fields: &[Field<'_>], notation: &Notation) -> Result<Moment> {
        let [date, clock] = fields else {
            return fields[0].required(|value| notation.moment(value, &self.unit));
        };
        let (date, clock) = (date.required(Datum::as_str)?, clock.required(Datum::as_str)?);
        let joined = format!("{date} {}", time::with_colons(clock));
        notation.moment(&Datum::Bare(joined), &self.unit)
    }

    pub(crate) fn instant(&self, fields: &[Field<'_>], notation: &Notation) -> Result<Timestamp> {
        notation.resolve(self.moment(fields, notation)?)
    }
}

/// Refuses digits that are likelier a part of a time than seconds in January 1970.
fn check_digits(column: &Column) -> Result<()> {
    let Some(first) = &column.first else { return Ok(()) };
    let is_short = |text: &str| matches!(text.len(), 4 | 6 | 7) && number::is_integer(text);
    let fault = match () {
        _ if same_name(&column.name, "epoch") => return Ok(()),
        _ if same_name(&column.name, "date") && first.spelling().is_some_and(is_short) => {
            "is not a whole date such as 20240131; write it so"
        }
        _ if column.has_clock_digits && !same_name(&column.name, "date") => {
            "looks like a time of day, and has no date; add a column Date"
        }
        _ => return Ok(()),
    };
    Err(bad!("{first} {fault}, or pass --epoch-unit if it counts from 1970"))
}

/// The only column whose name and values both suggest times, or else the one that starts a bar.
fn likely(columns: &[Column]) -> Option<&Column> {
    let has = |column: &Column, words: &[&str]| {
        let name = column.name.to_lowercase();
        words.iter().any(|word| name.contains(word))
    };
    let is_likely = |&(index, column): &(usize, &Column)| {
        let is_named = has(column, &["time", "date", "epoch", "unix"])
            || column.name.split(['_', ' ']).any(|word| word.eq_ignore_ascii_case("ts"));
        is_named && column.has_epochs || (is_named || index == 0) && column.has_dates
    };
    let mut found: Vec<&Column> =
        columns.iter().enumerate().filter(is_likely).map(|found| found.1).collect();
    if found.len() > 1 {
        found.retain(|column| has(column, &["open", "start", "begin"]));
    }
    let [column] = found[..] else { return None };
    note(format_args!("{:?} is taken for the time; if it is not, pass --time-column", column.name));
    Some(column)
}

/// Parts a name such as `Time (EET)` or `time_cet` from the zone that ends it, if one does.
fn split_zone(name: &str) -> (&str, Option<&str>) {
    let parts = name.split_once(['(', '[']).or_else(|| name.rsplit_once([' ', '_']));
    let Some((stem, zone)) = parts else { return (name, None) };
    let zone = zone.trim_end_matches([')', ']']).trim();
    let is_short = (2..=4).contains(&zone.len())
        && zone.bytes().all(|byte| byte.is_ascii_uppercase())
        && (zone.ends_with('T') || zone == "MSK");
    match is_short || time::offset(zone).is_some() || TimeZone::get(zone).is_ok() {
        true if position(&TIME_NAMES, zone).is_none() => (stem, Some(zone)),
        _ => (name, None),
    }
}
