//! The iterator of typed rows.

use core::fmt;
use core::marker::PhantomData;

use crate::{Error, ErrorKind, Result};

/// Something that yields rows of type `T`. It is not exported, which seals it.
pub trait NextRow<T> {
    fn next_row(&mut self) -> Result<Option<T>>;
}

impl<T, R: NextRow<T>> NextRow<T> for &mut R {
    #[inline]
    fn next_row(&mut self) -> Result<Option<T>> {
        R::next_row(self)
    }
}

/// An iterator over the rows of a [`RowReader`](crate::RowReader) or a
/// [`RowDecoder`](crate::RowDecoder), each read as a `T`.
///
/// A row that does not fit `T` is an error, and the next row follows. After an I/O error of the
/// kind `WouldBlock` or `TimedOut` the same row is tried again. After any other, or damage that
/// hides the next row, the iterator ends.
#[must_use = "iterators are lazy"]
pub struct Rows<R, T> {
    reader: R,
    io_failed: bool,
    row: PhantomData<fn() -> T>,
}

impl<R, T> Rows<R, T> {
    pub(super) fn new(reader: R) -> Self {
        Rows { reader, io_failed: false, row: PhantomData }
    }

    /// The reader, which knows the position.
    pub fn reader(&self) -> &R {
        &self.reader
    }

    /// Gives the reader back.
    pub fn into_reader(self) -> R {
        self.reader
    }
}

impl<R: NextRow<T>, T> Iterator for Rows<R, T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        if self.io_failed {
            return None;
        }
        let row = self.reader.next_row();
        row.inspect_err(|error| self.io_failed = is_lasting_io_failure(error)).transpose()
    }
}

fn is_lasting_io_failure(error: &Error) -> bool {
    #[cfg(feature = "std")]
    if let Some(source) = error.io_error() {
        use std::io::ErrorKind::{TimedOut, WouldBlock};

        return !matches!(source.kind(), TimedOut | WouldBlock);
    }
    error.kind() == ErrorKind::Io
}

impl<R: fmt::Debug, T> fmt::Debug for Rows<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("reader", &self.reader).finish_non_exhaustive()
    }
}
