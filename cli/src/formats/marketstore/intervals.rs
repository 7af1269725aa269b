//! A fixed bucket keeps one row an interval, at its start. This says what that will change.

use std::collections::HashMap;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use marketstore_file::Key;

use super::spool::{Row, Spool};
use crate::error::{Result, bad, counted, note};

/// Notes rows that move or replace others. The latter is an error unless `is_declared` as fixed.
pub(super) fn check(rows: &mut Spool, key: &Key, zone: &TimeZone, is_declared: bool) -> Result<()> {
    let length = SignedDuration::try_from(key.timeframe().duration())?;
    let locate =
        |row: &Row| interval(row.time, length, zone).map_err(|error| error.on_line(row.line));
    let mut filled = Filled::default();
    let (mut moved, mut first_moved, mut replaced, mut first_clash) = (0u64, None, 0u64, None);
    for row in rows.rows()? {
        let row = row?;
        let (start, slot) = locate(&row)?;
        if start != row.time {
            moved += 1;
            first_moved.get_or_insert((row.line, row.time, start));
        }
        if !filled.insert(slot) {
            replaced += 1;
            first_clash.get_or_insert((row.line, slot));
        }
    }
    if let Some((line, slot)) = first_clash {
        let mut earlier = line;
        for row in rows.rows()? {
            let row = row?;
            if locate(&row)?.1 == slot {
                earlier = row.line;
                break;
            }
        }
        let clash =
            format!("lines {earlier} and {line} are in the same {} interval", key.timeframe());
        if !is_declared {
            return Err(bad!(
                "{clash}; pass --record-type variable to keep both, or fixed to keep the last"
            ));
        }
        note(format_args!("{clash}; a later row replaces {}", counted(replaced, "row")));
    }
    if let Some((line, time, start)) = first_moved {
        note(format_args!(
            "{} moved to the start of the interval, such as {time} to {start} on line {line}; \
             if that is not meant, check --timezone",
            counted(moved, "time"),
        ));
    }
    Ok(())
}

/// A year, and the number of an interval in it.
type Slot = (i16, u64);

/// A set of slots, at a bit each.
#[derive(Default)]
struct Filled(HashMap<Slot, u128>);

impl Filled {
    /// Says whether the slot is new.
    fn insert(&mut self, (year, index): Slot) -> bool {
        let (bits, bit) = (self.0.entry((year, index / 128)).or_default(), 1 << (index % 128));
        std::mem::replace(bits, *bits | bit) & bit == 0
    }
}

/// Days follow the zone's calendar. Shorter intervals count on from the start of its year.
fn interval(time: Timestamp, length: SignedDuration, zone: &TimeZone) -> Result<(Timestamp, Slot)> {
    let date = zone.to_datetime(time).date();
    if length >= SignedDuration::from_hours(24) {
        let slot = (date.year(), date.day_of_year() as u64);
        return Ok((zone.to_timestamp(date.at(0, 0, 0, 0))?, slot));
    }
    let year = zone.to_timestamp(date.first_of_year().at(0, 0, 0, 0))?;
    let (elapsed, length) = (time.duration_since(year).as_nanos(), length.as_nanos().max(1));
    let start = Timestamp::from_nanosecond(time.as_nanosecond() - elapsed % length)?;
    Ok((start, (date.year(), (elapsed / length) as u64)))
}
