//! Serializes rows into records.
//!
//! Names are looked up and checked for the first row. A later row that gives the same names in
//! the same order reuses that work.

use std::borrow::Cow;

use jiff::Timestamp;
use serde::Serialize;

use super::field_ser::{CellSink, FieldSerializer};
use super::row_ser::{RowSerializer, RowSink};
use crate::error::{Error, Result, error};
use crate::wire::calendar::SECOND;
use crate::wire::cell::Cell;
use crate::wire::record::{Place, Shape};
use crate::wire::schema::{ElementType, NANOSECONDS};
use crate::wire::{array, put};

/// Records are zeroed this many bytes ahead, so that they are still in cache when filled.
const ZEROED_AHEAD: usize = 16 << 10;
/// An iterator's promise of more rows than this is not taken on trust.
const MAX_RESERVED: usize = 256 << 20;

/// The records of `rows`, in their order.
pub(crate) fn encode<T: Serialize>(
    shape: &Shape,
    rows: impl Iterator<Item = T>,
) -> Result<Vec<u8>> {
    let expected = rows.size_hint().0.saturating_mul(shape.len).min(MAX_RESERVED);
    let mut records = Vec::with_capacity(expected + ZEROED_AHEAD + shape.len);
    let mut plan = Plan { shape, names: Vec::new(), checked: usize::MAX, fraction: 0 };
    let mut len = 0;
    for row in rows {
        let end = len + shape.len;
        if records.len() < end {
            records.resize(end + ZEROED_AHEAD, 0);
        }
        let sink = RecordSink { plan: &mut plan, record: &mut records[len..end], position: 0 };
        row.serialize(RowSerializer(sink)).map_err(|error| error.in_row(len / shape.len))?;
        len = end;
    }
    records.truncate(len);
    Ok(records)
}

/// A name as a row gave it, and the field that it means.
struct Named {
    name: Cow<'static, str>,
    field: usize,
    place: Place,
}

struct Plan<'a> {
    shape: &'a Shape,
    /// The names of the latest row, in its order.
    names: Vec<Named>,
    /// The number of `names` if they are known to make a whole row.
    checked: usize,
    /// The nanoseconds of an `Epoch` that this row gave as text.
    fraction: i32,
}

impl Plan<'_> {
    fn place(&mut self, position: usize, name: &str, kept: Option<&'static str>) -> Result<Place> {
        if let Some(known) = self.names.get(position).filter(|known| known.name == name) {
            return Ok(known.place);
        }
        self.names.truncate(position);
        self.checked = usize::MAX;
        let Some(field) = self.shape.find(name) else {
            return Err(error!(UnknownField, "the bucket has no such column").in_column(name));
        };
        if self.names.iter().any(|known| known.field == field) {
            return Err(error!(TypeMismatch, "the row gives it twice").in_column(name));
        }
        let place = self.shape.fields[field].place;
        let name = kept.map_or_else(|| name.to_owned().into(), Cow::Borrowed);
        self.names.push(Named { name, field, place });
        Ok(place)
    }

    /// Checks that the first `count` names leave out no column, and settles the row's time.
    #[cold]
    fn finish(&mut self, count: usize, record: &mut [u8]) -> Result<()> {
        if self.checked != count {
            self.names.truncate(count);
            for (position, field) in self.shape.fields.iter().enumerate() {
                let is_optional = Some(field.place.at()) == self.shape.nanos_at
                    || field.place.stored == ElementType::None;
                if !is_optional && !self.names.iter().any(|known| known.field == position) {
                    let error = error!(MissingField, "the row has no such field");
                    return Err(error.in_column(&field.name));
                }
            }
            self.checked = count;
        }
        let fraction = std::mem::take(&mut self.fraction);
        if let Some(at) = self.shape.nanos_at.filter(|_| fraction != 0) {
            let given = i32::from_le_bytes(array(record, at));
            if given != 0 && given != fraction {
                let error = error!(OutOfRange, "{given} is not the {fraction} that Epoch has");
                return Err(error.in_column(NANOSECONDS));
            }
            put(record, at, &fraction.to_le_bytes());
        }
        Ok(())
    }
}

struct RecordSink<'a, 'p> {
    plan: &'a mut Plan<'p>,
    record: &'a mut [u8],
    position: usize,
}

impl RecordSink<'_, '_> {
    #[inline(always)]
    fn put<T: ?Sized + Serialize>(&mut self, place: Place, name: &str, value: &T) -> Result<()> {
        self.position += 1;
        let target = Target { place, record: self.record, fraction: &mut self.plan.fraction };
        value.serialize(FieldSerializer(target)).map_err(|error: Error| error.in_column(name))
    }
}

impl RowSink for RecordSink<'_, '_> {
    fn entry<T: ?Sized + Serialize>(&mut self, name: &str, value: &T) -> Result<()> {
        let place = self.plan.place(self.position, name, None)?;
        self.put(place, name, value)
    }

    #[inline(always)]
    fn field<T: ?Sized + Serialize>(&mut self, name: &'static str, value: &T) -> Result<()> {
        #[cold]
        fn look_up(plan: &mut Plan<'_>, position: usize, name: &'static str) -> Result<Place> {
            plan.place(position, name, Some(name))
        }
        let place = match self.plan.names.get(self.position) {
            Some(known) if std::ptr::eq(&*known.name, name) => known.place,
            _ => look_up(self.plan, self.position, name)?,
        };
        self.put(place, name, value)
    }

    /// Set here, inside the struct's `serialize`, each field's position is a constant.
    #[inline(always)]
    fn start(&mut self) {
        self.position = 0;
    }

    #[inline(always)]
    fn end(self) -> Result<()> {
        if self.plan.checked == self.position && self.plan.fraction == 0 {
            return Ok(());
        }
        self.plan.finish(self.position, self.record)
    }
}

/// One field of one record.
struct Target<'a> {
    place: Place,
    record: &'a mut [u8],
    fraction: &'a mut i32,
}

impl CellSink for Target<'_> {
    type Ok = ();

    #[inline(always)]
    fn cell(self, cell: Cell<'_>) -> Result<()> {
        convert(cell, self.place, self.record, self.fraction)
    }

    #[inline(always)]
    fn number<const N: usize>(
        self,
        natural: ElementType,
        bytes: [u8; N],
        cell: impl FnOnce() -> Cell<'static>,
    ) -> Result<()> {
        if self.place.stored != natural {
            return self.cell(cell());
        }
        put(self.record, self.place.at(), &bytes);
        Ok(())
    }
}

#[cold]
fn convert(cell: Cell<'_>, place: Place, record: &mut [u8], fraction: &mut i32) -> Result<()> {
    match cell {
        Cell::Text(text) if place.is_epoch() => {
            let time: Timestamp = text.parse().map_err(|_| {
                error!(TypeMismatch, "expected seconds or a time with an offset, found {text:?}")
            })?;
            let nanos = time.as_nanosecond();
            put(record, 0, &(nanos.div_euclid(SECOND) as i64).to_le_bytes());
            *fraction = nanos.rem_euclid(SECOND) as i32;
            Ok(())
        }
        Cell::Bool(_) if place.is_epoch() => Err(cell.mismatch("seconds")),
        _ => cell.store(place.stored, record, place.at()),
    }
}
