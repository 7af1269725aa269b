//! The row reader, and its source for slices.

use serde::Deserialize;

use super::iter::{NextRow, Rows};
use super::owned_names;
use super::relation::Relation;
use crate::de::Columns;
use crate::{Options, Result};

/// Reads the rows of a relation from a slice or from any `std::io::Read`.
///
/// The relation ends at its end mark, or at the end of the input between two rows.
///
/// ```
/// use resultset_serde::RowReader;
///
/// #[derive(serde::Deserialize)]
/// struct User<'a> {
///     name: &'a str,
///     id: u32,
/// }
///
/// let input = b"\x81\x01\x42Ann\x81\x02\x41Bo\xfe";
/// let mut reader = RowReader::from_slice(input).with_columns(["id", "name"]);
/// let users: Vec<User> = reader.deserialize().collect::<Result<_, _>>()?;
/// assert_eq!((users[1].id, users[1].name), (2, "Bo"));
/// # Ok::<(), resultset_serde::Error>(())
/// ```
#[derive(Debug)]
pub struct RowReader<S> {
    pub(super) source: S,
    pub(super) relation: Relation,
}

impl<S> RowReader<S> {
    /// Names the columns, which the bytes do not.
    ///
    /// Structs then take their fields by name, maps and `flatten` work, and every row must have
    /// this many columns.
    ///
    /// - A field takes the column with its exact name, or else the only one that differs in ASCII
    ///   letter case. Two such columns are an error.
    /// - A column that no field has is skipped. If that is every column, the row is an error.
    /// - A repeated name, such as the empty one of aggregates, is skipped, and is an error only if
    ///   a field or a map would take it. A flattened map leaves out unnamed columns.
    #[must_use]
    pub fn with_columns(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.relation.columns = Some(Columns::new(owned_names(names)));
        self
    }

    /// An iterator over the remaining rows. Those from a slice can borrow from it.
    pub fn deserialize<T>(&mut self) -> Rows<&mut Self, T> {
        Rows::new(self)
    }

    /// An iterator over the remaining rows that owns the reader.
    pub fn into_deserialize<T>(self) -> Rows<Self, T> {
        Rows::new(self)
    }

    /// The index of the next row.
    pub fn row(&self) -> u64 {
        self.relation.row
    }

    /// The offset of the next row.
    pub fn offset(&self) -> u64 {
        self.relation.offset
    }
}

/// The source of a [`RowReader`] over a slice.
#[derive(Debug)]
pub struct SliceSource<'de>(&'de [u8]);

impl<'de> RowReader<SliceSource<'de>> {
    /// A reader whose rows can borrow strings and bytes from `input`.
    pub fn from_slice(input: &'de [u8]) -> Self {
        Self::from_slice_with_options(input, Options::new())
    }

    /// A reader of `input` with other than the default options.
    pub fn from_slice_with_options(input: &'de [u8], options: Options) -> Self {
        RowReader { source: SliceSource(input), relation: Relation::new(options) }
    }

    /// Reads the next row, or returns `None` if there is none.
    ///
    /// After an error the next call reads the row that follows, if it can be found.
    #[inline]
    pub fn read_row<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.relation.read(self.rest())
    }

    /// The bytes not yet read, such as those after the end mark.
    #[inline]
    pub fn rest(&self) -> &'de [u8] {
        &self.source.0[self.relation.offset as usize..]
    }

    /// Checks that nothing but end marks is left.
    pub fn finish(mut self) -> Result<()> {
        self.relation.check_end(self.rest())
    }
}

impl<'de, T: Deserialize<'de>> NextRow<T> for RowReader<SliceSource<'de>> {
    #[inline]
    fn next_row(&mut self) -> Result<Option<T>> {
        self.read_row()
    }
}
