//! Rows on their way to the library, which takes their values by name.

use marketstore_file::Bucket;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::columns::Values;
use super::spool::Row;
use super::{EPOCH, NANOSECONDS, with_remedy};
use crate::error::Result;

pub(super) struct Batch<'a> {
    pub(super) columns: &'a [Values],
    pub(super) has_nanoseconds: bool,
    pub(super) rows: Vec<Row>,
}

impl Batch<'_> {
    pub(super) fn write_to(&self, bucket: &Bucket) -> Result<()> {
        bucket.write(self.rows.iter().map(|row| NamedRow { batch: self, row })).map_err(|error| {
            match error.row().and_then(|index| self.rows.get(index as usize)) {
                Some(row) => with_remedy(&error).on_line(row.line),
                None => with_remedy(&error),
            }
        })
    }
}

struct NamedRow<'a> {
    batch: &'a Batch<'a>,
    row: &'a Row,
}

impl Serialize for NamedRow<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let nanos = self.row.time.as_nanosecond();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry(EPOCH, &(nanos.div_euclid(1_000_000_000) as i64))?;
        if self.batch.has_nanoseconds {
            map.serialize_entry(NANOSECONDS, &(nanos.rem_euclid(1_000_000_000) as i32))?;
        }
        for (column, value) in self.batch.columns.iter().zip(&self.row.values) {
            map.serialize_entry(&*column.name, value)?;
        }
        map.end()
    }
}
