//! The row writer.

use alloc::vec::Vec;

use serde::Serialize;

use super::owned_names;
use crate::ser::{Layout, NamedRow};
use crate::wire::header::{self, Type};
use crate::wire::{take_count, write};
use crate::{Error, ErrorKind, Options, Result, Serializer};

/// Rows gather in the buffer until it holds this much.
const FLUSH_SIZE: usize = 16 << 10;

/// Where a [`RowWriter`] can write: any `std::io::Write`, or without the `std` feature a
/// `Vec<u8>` or a mutable reference to one. The trait is sealed.
pub trait Sink: sealed::Drain {}

impl<W: sealed::Drain> Sink for W {}

mod sealed {
    use alloc::vec::Vec;

    use crate::Result;

    pub trait Drain {
        /// Takes bytes off the front of `buffer`: all of them, unless it fails.
        fn drain(&mut self, buffer: &mut Vec<u8>) -> Result<()>;

        fn flush_sink(&mut self) -> Result<()> {
            Ok(())
        }
    }

    #[cfg(feature = "std")]
    impl<W: std::io::Write> Drain for W {
        fn drain(&mut self, buffer: &mut Vec<u8>) -> Result<()> {
            use std::io::ErrorKind::{Interrupted, WriteZero};

            // Not `write_all`, which does not say how much went out before a failure.
            let mut written = 0;
            let outcome = loop {
                if written >= buffer.len() {
                    break Ok(());
                }
                match self.write(&buffer[written..]) {
                    Ok(0) => break Err(WriteZero.into()),
                    Ok(len) => written += len,
                    Err(error) if error.kind() == Interrupted => {}
                    Err(error) => break Err(error),
                }
            };
            buffer.drain(..written);
            outcome.map_err(crate::Error::io)
        }

        fn flush_sink(&mut self) -> Result<()> {
            self.flush().map_err(crate::Error::io)
        }
    }

    #[cfg(not(feature = "std"))]
    impl Drain for Vec<u8> {
        fn drain(&mut self, buffer: &mut Vec<u8>) -> Result<()> {
            self.append(buffer);
            Ok(())
        }
    }

    #[cfg(not(feature = "std"))]
    impl Drain for &mut Vec<u8> {
        fn drain(&mut self, buffer: &mut Vec<u8>) -> Result<()> {
            Drain::drain(*self, buffer)
        }
    }
}

/// Writes the rows of a relation.
///
/// It does its own buffering, and dropping it writes nothing: end with
/// [`finish`](Self::finish) or [`into_inner`](Self::into_inner).
///
/// ```
/// use resultset_serde::RowWriter;
///
/// let mut writer = RowWriter::new(Vec::new());
/// writer.serialize(&(1, "Ann"))?;
/// writer.serialize(&(2, "Bo"))?;
/// assert_eq!(writer.finish()?, b"\x81\x01\x42Ann\x81\x02\x41Bo\xfe");
/// # Ok::<(), resultset_serde::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "buffered rows are lost unless the writer is finished"]
pub struct RowWriter<W> {
    sink: W,
    buffer: Vec<u8>,
    options: Options,
    layout: Option<Layout>,
    row: u64,
}

impl<W: Sink> RowWriter<W> {
    /// A writer to `sink`.
    pub fn new(sink: W) -> Self {
        Self::with_options(sink, Options::new())
    }

    /// A writer to `sink` with other than the default options.
    pub fn with_options(sink: W, options: Options) -> Self {
        let buffer = Vec::with_capacity(FLUSH_SIZE + FLUSH_SIZE / 8);
        RowWriter { sink, buffer, options, layout: None, row: 0 }
    }

    /// Names the columns. The names are not written.
    ///
    /// Structs and maps, `flatten` included, then fill the columns by name, and must have just
    /// these. Other rows must have this many columns.
    ///
    /// Names are matched as in [reading](crate::RowReader::with_columns). A field fills only one
    /// column, so a repeated name is an error. Under `flatten`, however, a column that no field
    /// fills is written as null, so a flattened `None` gives nulls.
    pub fn with_columns(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.layout = Some(Layout::new(owned_names(names)));
        self
    }

    /// Writes a struct, a tuple, a sequence or a map as the next row.
    ///
    /// After an error nothing of this row has been written, no earlier row is lost, and the
    /// writer can go on.
    #[inline]
    pub fn serialize<T: Serialize + ?Sized>(&mut self, row: &T) -> Result<()> {
        let outcome = self.buffer_row(row);
        outcome.map_err(|error| {
            error.in_row(self.row, self.layout.as_ref().map(|layout| &*layout.names))
        })?;
        self.row += 1;
        Ok(())
    }

    /// The index of the next row.
    pub fn row(&self) -> u64 {
        self.row
    }

    /// The sink, which lacks the rows that are still buffered.
    pub fn get_ref(&self) -> &W {
        &self.sink
    }

    /// Writes out the buffered rows and flushes the sink.
    pub fn flush(&mut self) -> Result<()> {
        self.sink.drain(&mut self.buffer)?;
        self.sink.flush_sink()
    }

    /// Writes the end mark, flushes, and gives the sink back.
    pub fn finish(mut self) -> Result<W> {
        self.buffer.push(header::END_OF_CONTENTS);
        self.into_inner()
    }

    /// Flushes and gives the sink back, without an end mark, as Tsurugi's server ends a relation.
    pub fn into_inner(mut self) -> Result<W> {
        self.flush().map(|()| self.sink)
    }

    #[inline]
    fn buffer_row<T: Serialize + ?Sized>(&mut self, row: &T) -> Result<()> {
        if self.buffer.len() >= FLUSH_SIZE {
            self.sink.drain(&mut self.buffer)?;
        }
        let start = self.buffer.len();
        let mut serializer = Serializer::with_options(&mut self.buffer, self.options);
        let outcome = match &mut self.layout {
            None => row.serialize(&mut serializer),
            Some(layout) => row.serialize(NamedRow::new(&mut serializer, layout)),
        };
        let is_map = serializer.outermost_is_map();
        outcome
            .and_then(|()| self.make_row(start, is_map))
            .inspect_err(|_| self.buffer.truncate(start))
    }

    /// Checks that the entry at `start` is a row of the right width, or makes one of an array.
    #[inline]
    fn make_row(&mut self, start: usize, is_map: bool) -> Result<()> {
        let mut entry = &self.buffer[start..];
        let len = if let Some(len) = take_count(&mut entry, header::ROW) {
            len
        } else if is_map {
            let message = "a map or `flatten` needs column names from `with_columns`";
            return Err(Error::new(ErrorKind::Unsupported, message));
        } else if let Some(len) = take_count(&mut entry, header::ARRAY) {
            write::array_to_row(&mut self.buffer[start]);
            len
        } else {
            let found = Type::peek(entry).map_or("nothing", Type::name);
            let expected = "a struct, a tuple, a sequence or a map as a row";
            return Err(Error::expected(ErrorKind::TypeMismatch, expected, found));
        };
        match &self.layout {
            Some(Layout { names, .. }) if names.len() != len => {
                Err(Error::column_count(names.len(), len))
            }
            _ => Ok(()),
        }
    }
}
