//! Reads entries from a slice.
//!
//! The `take_` functions that return an `Option` are the fast paths. They move the input only
//! on success, and leave it to `take_entry` to say what is wrong.

use super::atom::{Atom, check_decimal_size, take_array, take_lob};
use super::entry::Entry;
use super::header::{self, Counted, Type};
use super::varint::{take_sint, take_uint};
use crate::{BlobRef, ClobRef, Error, ErrorKind, Options, Result};

/// Reads the entries of a slice one by one, with their offsets and without serde.
///
/// A row or an array is one [`Entry`] that gives the number of elements, which follow it.
///
/// ```
/// use resultset_serde::{Entry, EntryReader};
///
/// let mut reader = EntryReader::new(b"\x81\x07\x41hi");
/// assert_eq!(reader.read_entry()?, Some(Entry::Row(2)));
/// assert_eq!(reader.read_entry()?, Some(Entry::Int(7)));
/// assert_eq!(reader.offset(), 2);
/// assert_eq!(reader.read_entry()?, Some(Entry::Character("hi")));
/// assert_eq!(reader.read_entry()?, None);
/// # Ok::<(), resultset_serde::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EntryReader<'a> {
    rest: &'a [u8],
    end_offset: u64,
    options: Options,
}

impl<'a> EntryReader<'a> {
    /// A reader at the start of `input`.
    pub fn new(input: &'a [u8]) -> Self {
        Self::with_options(input, Options::new())
    }

    /// A reader at the start of `input`, with other than the default options.
    pub fn with_options(input: &'a [u8], options: Options) -> Self {
        EntryReader { rest: input, end_offset: input.len() as u64, options }
    }

    /// Counts offsets from `offset`, for a slice that is a window on a longer stream.
    #[must_use]
    pub fn starting_at(mut self, offset: u64) -> Self {
        self.end_offset = offset.saturating_add(self.rest.len() as u64);
        self
    }

    /// The offset of the next entry.
    pub fn offset(&self) -> u64 {
        self.end_offset - self.rest.len() as u64
    }

    /// The bytes not yet read.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Reads the next entry, or returns `None` at the end of the input.
    ///
    /// An error leaves the reader where it was. After [`ErrorKind::UnexpectedEnd`], a caller
    /// with more input can start again from [`rest`](Self::rest).
    pub fn read_entry(&mut self) -> Result<Option<Entry<'a>>> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        take_entry(&mut self.rest, &self.options).map(Some).map_err(|error| error.at(self.offset()))
    }
}

#[inline(always)]
pub(crate) fn take_int(input: &mut &[u8]) -> Option<i64> {
    let (&first, mut rest) = input.split_first()?;
    let value = match first {
        0x00..=0x3f => i64::from(first),
        header::INT => take_sint(&mut rest)?,
        0xc0..=0xcf => i64::from(first) - header::NEGATIVE_INT_BASE,
        _ => return None,
    };
    *input = rest;
    Some(value)
}

/// Takes a header of the given kind, and returns its length.
#[inline(always)]
pub(crate) fn take_count(input: &mut &[u8], kind: Counted) -> Option<usize> {
    let (&first, mut rest) = input.split_first()?;
    let embedded = first.wrapping_sub(kind.first);
    let len = if embedded < kind.embedded {
        usize::from(embedded) + 1
    } else if first == kind.long {
        // No input is as long as a length that overflows.
        usize::try_from(take_uint(&mut rest)?).unwrap_or(usize::MAX)
    } else {
        return None;
    };
    *input = rest;
    Some(len)
}

/// Takes a character or octet entry, and returns its bytes.
#[inline(always)]
pub(crate) fn take_sized<'a>(input: &mut &'a [u8], kind: Counted) -> Option<&'a [u8]> {
    let mut rest = *input;
    let len = take_count(&mut rest, kind)?;
    let (bytes, rest) = rest.split_at_checked(len)?;
    *input = rest;
    Some(bytes)
}

/// Takes an entry of any type. An error leaves the input as it was.
pub(crate) fn take_entry<'a>(input: &mut &'a [u8], options: &Options) -> Result<Entry<'a>> {
    let Some(&first) = input.first() else { return Err(Error::cut("an entry")) };
    let mut rest = *input;
    let entry = take_typed(first, &mut rest, options)?;
    *input = rest;
    Ok(entry)
}

#[inline]
fn take_typed<'a>(first: u8, input: &mut &'a [u8], options: &Options) -> Result<Entry<'a>> {
    let kind = Type::of(first);
    let cut = || cut_inside(kind);
    Ok(match kind {
        Type::Null => take_array(input).map(|[]| Entry::Null).ok_or_else(cut)?,
        Type::EndOfContents => take_array(input).map(|[]| Entry::EndOfContents).ok_or_else(cut)?,
        Type::Int => Entry::Int(take_int(input).ok_or_else(cut)?),
        Type::Float4 => Entry::Float4(f32::from_be_bytes(take_array(input).ok_or_else(cut)?)),
        Type::Float8 => Entry::Float8(f64::from_be_bytes(take_array(input).ok_or_else(cut)?)),
        Type::Character => {
            let bytes = take_sized(input, header::CHARACTER).ok_or_else(cut)?;
            Entry::Character(str::from_utf8(bytes).map_err(|error| not_utf8(bytes, error))?)
        }
        Type::Octet => Entry::Octet(take_sized(input, header::OCTET).ok_or_else(cut)?),
        Type::Row => Entry::Row(take_count(input, header::ROW).ok_or_else(cut)?),
        Type::Array => Entry::Array(take_count(input, header::ARRAY).ok_or_else(cut)?),
        Type::Decimal => {
            check_decimal_size(input, options)?;
            Entry::Decimal(Atom::take(input)?)
        }
        Type::Bit => Entry::Bit(Atom::take(input)?),
        Type::Date => Entry::Date(Atom::take(input)?),
        Type::TimeOfDay => Entry::TimeOfDay(Atom::take(input)?),
        Type::TimeOfDayWithOffset => Entry::TimeOfDayWithOffset(Atom::take(input)?),
        Type::TimePoint => Entry::TimePoint(Atom::take(input)?),
        Type::TimePointWithOffset => Entry::TimePointWithOffset(Atom::take(input)?),
        Type::Interval => Entry::Interval(Atom::take(input)?),
        Type::Blob => Entry::Blob(take_lob(input, options.lob_size, BlobRef::new).ok_or_else(cut)?),
        Type::Clob => Entry::Clob(take_lob(input, options.lob_size, ClobRef::new).ok_or_else(cut)?),
        Type::Reserved => return Err(not_a_value(first)),
    })
}

#[cold]
pub(super) fn cut_inside(kind: Type) -> Error {
    Error::cut(format_args!("the rest of the {} entry", kind.name()))
}

/// The error for a reserved header, or for an end of contents where a value belongs.
#[cold]
pub(crate) fn not_a_value(first: u8) -> Error {
    let found = format_args!("the {} header {first:#04x}", Type::of(first).name());
    Error::expected(ErrorKind::Malformed, "a value", found)
}

#[cold]
fn not_utf8(bytes: &[u8], error: core::str::Utf8Error) -> Error {
    let index = error.valid_up_to();
    let found = format_args!("{:#04x} at index {index} of the text", bytes[index]);
    Error::expected(ErrorKind::Malformed, "valid UTF-8", found)
}
