//! The row reader's source for streams.

use alloc::vec::Vec;
use std::io::{self, Read};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::RowReader;
use super::iter::NextRow;
use super::relation::Relation;
use super::window::Window;
use crate::{Error, Options, Result};

/// The source of a [`RowReader`] over a stream.
#[derive(Debug)]
pub struct IoSource<R> {
    reader: R,
    window: Window,
}

impl<R: Read> RowReader<IoSource<R>> {
    /// A reader that does its own buffering, in 16 KiB or as much as the longest row needs.
    ///
    /// It never waits for input past the row that it returns, or past the end mark.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, Options::new())
    }

    /// A reader of a stream with other than the default options.
    pub fn with_options(reader: R, options: Options) -> Self {
        let source = IoSource { reader, window: Window::default() };
        RowReader { source, relation: Relation::new(options) }
    }

    /// Reads the next row, or returns `None` if there is none. The row can borrow from the
    /// buffer until the next call.
    ///
    /// After an error the next call reads the row that follows, if it can be found. After an
    /// I/O error, such as a timeout, it tries the same row again.
    #[inline]
    pub fn read_row<'de, T: Deserialize<'de>>(&'de mut self) -> Result<Option<T>> {
        while self.source.window.wants_more(&mut self.relation)? && self.refill()? {}
        self.source.window.read(&mut self.relation)
    }

    /// Reads to the end of the stream, and checks that nothing but end marks was left.
    pub fn finish(mut self) -> Result<()> {
        loop {
            self.source.window.check_end(&mut self.relation)?;
            if !self.refill()? {
                return Ok(());
            }
        }
    }

    /// Gives back the stream, and the bytes taken from it but not yet read.
    pub fn into_parts(self) -> (R, Vec<u8>) {
        (self.source.reader, self.source.window.unread().to_vec())
    }

    /// Returns whether there was more input.
    fn refill(&mut self) -> Result<bool> {
        let IoSource { reader, window } = &mut self.source;
        loop {
            match reader.read(window.spare(self.relation.options.max_size)) {
                Ok(len) => {
                    window.filled(len);
                    return Ok(len > 0);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    let offset = self.relation.offset + window.unread().len() as u64;
                    return Err(self.relation.in_row(Error::io(error).at(offset)));
                }
            }
        }
    }
}

impl<R: Read, T: DeserializeOwned> NextRow<T> for RowReader<IoSource<R>> {
    #[inline]
    fn next_row(&mut self) -> Result<Option<T>> {
        self.read_row()
    }
}
