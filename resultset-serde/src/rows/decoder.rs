//! Rows from chunks that are pushed in.

use alloc::collections::VecDeque;

use bytes::{Buf, Bytes};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::iter::{NextRow, Rows};
use super::owned_names;
use super::relation::Relation;
use super::window::Window;
use crate::de::Columns;
use crate::{Options, Result};

/// Reads the rows of a relation from chunks cut anywhere, as they come off a socket.
///
/// It does no I/O, so it serves any runtime. Feed it a chunk, read the rows that are whole, and
/// call [`finish`](Self::finish) when the input ends: only that can tell that a row was cut.
///
/// ```
/// use bytes::Bytes;
/// use resultset_serde::RowDecoder;
///
/// let mut decoder = RowDecoder::new();
/// let mut rows = Vec::new();
/// for chunk in [&b"\x81\x01\x42A"[..], b"nn\x81", b"\x02\x41Bo"] {
///     decoder.feed(Bytes::from_static(chunk));
///     for row in decoder.deserialize::<(u32, String)>() {
///         rows.push(row?);
///     }
/// }
/// decoder.finish()?;
/// assert_eq!(rows, [(1, "Ann".into()), (2, "Bo".into())]);
/// # Ok::<(), resultset_serde::Error>(())
/// ```
#[derive(Debug)]
pub struct RowDecoder {
    chunks: VecDeque<Bytes>,
    window: Window,
    relation: Relation,
}

impl RowDecoder {
    /// A decoder with no input yet.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// A decoder with other than the default options.
    pub fn with_options(options: Options) -> Self {
        let relation = Relation::new(options);
        RowDecoder { chunks: VecDeque::new(), window: Window::default(), relation }
    }

    /// Names the columns, as [`RowReader::with_columns`](crate::RowReader::with_columns) does.
    #[must_use]
    pub fn with_columns(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.relation.columns = Some(Columns::new(owned_names(names)));
        self
    }

    /// Adds the next chunk of input, which is held until its rows are read.
    pub fn feed(&mut self, chunk: impl Into<Bytes>) {
        self.chunks.push_back(chunk.into());
    }

    /// Reads the next row, or returns `None` if it is not whole yet or there is none. The row
    /// can borrow from the decoder until the next call.
    ///
    /// After an error the next call reads the row that follows, if it can be found.
    #[inline]
    pub fn read_row<'de, T: Deserialize<'de>>(&'de mut self) -> Result<Option<T>> {
        if self.wants_more()? { Ok(None) } else { self.window.read(&mut self.relation) }
    }

    /// An iterator over the rows that are whole so far.
    pub fn deserialize<T>(&mut self) -> Rows<&mut Self, T> {
        Rows::new(self)
    }

    /// Whether no more rows can come: the end mark was read, or damage hides the next row.
    pub fn is_done(&self) -> bool {
        !self.relation.is_open()
    }

    /// The index of the next row.
    pub fn row(&self) -> u64 {
        self.relation.row
    }

    /// The offset of the next row.
    pub fn offset(&self) -> u64 {
        self.relation.offset
    }

    /// Ends the input, and checks that nothing but end marks is left: no part of a row, and no
    /// row that was not read.
    pub fn finish(mut self) -> Result<()> {
        if self.wants_more()? && !self.window.unread().is_empty() {
            return Err(self.relation.break_inside(self.window.unread(), None));
        }
        self.window.check_end(&mut self.relation)?;
        self.chunks.iter().try_for_each(|chunk| self.relation.check_end(chunk))
    }

    /// Moves input into the window until the next row is there, or the chunks run out.
    fn wants_more(&mut self) -> Result<bool> {
        while self.window.wants_more(&mut self.relation)? {
            let Some(chunk) = self.chunks.front_mut() else { return Ok(true) };
            let spare = self.window.spare(self.relation.options.max_size);
            let len = spare.len().min(chunk.len());
            chunk.copy_to_slice(&mut spare[..len]);
            self.window.filled(len);
            if chunk.is_empty() {
                self.chunks.pop_front();
            }
        }
        Ok(false)
    }
}

impl Default for RowDecoder {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: DeserializeOwned> NextRow<T> for RowDecoder {
    #[inline]
    fn next_row(&mut self) -> Result<Option<T>> {
        self.read_row()
    }
}
