//! Writes rows as Parquet, a row group at a time.
//!
//! A file states its types once, and most formats here state them with each value. So rows that
//! come before [`Parquet::start`] only widen the types, and are then given again.

mod column;
mod types;

use std::io::Write;
use std::sync::Arc;

use ::parquet::basic::Compression;
use ::parquet::file::properties::{EnabledStatistics, WriterProperties};
use ::parquet::file::writer::SerializedFileWriter;
use ::parquet::schema::types::Type as Schema;

use self::column::Column;
pub(crate) use self::types::{Cell, Type};
use crate::datum::numbered_column;
use crate::error::Result;
use crate::output::Output;

/// The memory that the values of a row group may take.
const ROW_GROUP_SIZE: usize = 32 << 20;

pub(crate) struct Parquet {
    output: Output,
    columns: Vec<Column>,
    /// It needs an output that is `Send`, so it gets a vector, which is emptied after each group.
    writer: Option<SerializedFileWriter<Vec<u8>>>,
    /// The whole rows of the group, and their memory.
    rows: usize,
    size: usize,
}

impl Parquet {
    pub(crate) fn new(output: Output) -> Self {
        Parquet { output, columns: Vec::new(), writer: None, rows: 0, size: 0 }
    }

    pub(crate) fn is_started(&self) -> bool {
        self.writer.is_some()
    }

    /// Names the columns, unless they have been.
    pub(crate) fn header(&mut self, names: &[impl AsRef<str>]) {
        if self.columns.is_empty() {
            self.columns = names.iter().map(|name| Column::new(name.as_ref())).collect();
        }
    }

    /// Makes room in a column for the values of a type.
    pub(crate) fn widen(&mut self, index: usize, needed: Type) -> Result<()> {
        if self.is_started() { Ok(()) } else { self.columns[index].widen(needed) }
    }

    pub(crate) fn start(&mut self) -> Result<()> {
        // Readers refuse a file of no columns.
        self.header(&[numbered_column(0)]);
        let fields = self.columns.iter().map(|column| column.field().map(Arc::new));
        let schema =
            Schema::group_type_builder("schema").with_fields(fields.collect::<Result<_>>()?);
        // Statistics for each page would be held until the end.
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true);
        let (schema, properties) = (Arc::new(schema.build()?), Arc::new(properties.build()));
        self.writer = Some(SerializedFileWriter::new(Vec::new(), schema, properties)?);
        Ok(())
    }

    /// Takes a cell for each column.
    pub(crate) fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> Result<()> {
        let mut pairs = self.columns.iter_mut().zip(cells);
        if self.writer.is_none() {
            return pairs.try_for_each(|(column, cell)| column.survey(&cell));
        }
        match pairs.map(|(column, cell)| column.push(&cell)).sum::<Result<usize>>() {
            Ok(size) => (self.rows, self.size) = (self.rows + 1, self.size + size),
            Err(error) => {
                self.columns.iter_mut().for_each(|column| column.truncate(self.rows));
                return Err(error);
            }
        }
        if self.size >= ROW_GROUP_SIZE { self.write_group() } else { Ok(()) }
    }

    fn write_group(&mut self) -> Result<()> {
        let Some(writer) = self.writer.as_mut().filter(|_| self.rows > 0) else { return Ok(()) };
        let mut group = writer.next_row_group()?;
        for column in &mut self.columns {
            let mut chunk = group.next_column()?.expect("the schema has every column");
            column.write(&mut chunk)?;
            chunk.close()?;
        }
        group.close()?;
        (self.rows, self.size) = (0, 0);
        Ok(self.output.write_all(&std::mem::take(writer.inner_mut()))?)
    }

    /// Ends the file, if one was started. After a fault it holds the rows before it.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.write_group()?;
        let Some(writer) = self.writer else { return Ok(()) };
        Ok(self.output.write_all(&writer.into_inner()?)?)
    }
}
