//! Rows that wait until all have been read: in memory while they are few, then in a temporary file.

use std::io::{BufWriter, Seek, Write};

use flexbin_serde::{MessageReader, Options};
use jiff::Timestamp;
use marketstore_file::Value;
use tempfile::SpooledTempFile;

use crate::error::{Result, in_temporary_file};

const MAX_IN_MEMORY: usize = 4 << 20;

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) time: Timestamp,
    /// A number may come back from the spool in another type, which holds it exactly.
    pub(super) values: Vec<Value>,
}

pub(super) struct Spool {
    file: BufWriter<SpooledTempFile>,
    message: Vec<u8>,
    pub(super) len: usize,
}

impl Spool {
    pub(super) fn new() -> Self {
        let file = BufWriter::with_capacity(64 << 10, SpooledTempFile::new(MAX_IN_MEMORY));
        Spool { file, message: Vec::new(), len: 0 }
    }

    pub(super) fn push(&mut self, Row { line, time, values }: Row) -> Result<()> {
        self.message.clear();
        let row = (line, time.as_second(), time.subsec_nanosecond(), values);
        flexbin_serde::append_to_vec(&row, &mut self.message)?;
        self.len += 1;
        self.file.write_all(&self.message).map_err(in_temporary_file)
    }

    /// Every row, from the first. None may be pushed after this.
    pub(super) fn rows(&mut self) -> Result<impl Iterator<Item = Result<Row>>> {
        self.file.rewind().map_err(in_temporary_file)?;
        let unlimited = Options::new().max_size(usize::MAX);
        Ok(MessageReader::with_options(self.file.get_mut(), unlimited).map(|message| {
            let (line, seconds, nanos, values) = message.map_err(in_temporary_file)?;
            Ok(Row { line, time: Timestamp::new(seconds, nanos)?, values })
        }))
    }
}
