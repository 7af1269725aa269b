//! One entry, as the wire has it.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

use super::atom::Atom;
use super::header::{self, Type};
use super::write;
use crate::error::Excerpt;
use crate::types::ShortText;
use crate::{
    Bits, BlobRef, ClobRef, Date, Decimal, Interval, Options, Result, TimeOfDay,
    TimeOfDayWithOffset, TimePoint, TimePointWithOffset,
};

/// One header and its payload. [`EntryReader`](crate::EntryReader) reads these.
///
/// It prints as its type and a short view of its value, such as `date 2024-02-29`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Entry<'a> {
    /// SQL's `NULL`.
    Null,
    /// An integer, a boolean, or a decimal with exponent zero that fits.
    Int(i64),
    /// A 32-bit float.
    Float4(f32),
    /// A 64-bit float.
    Float8(f64),
    /// A decimal.
    Decimal(Decimal),
    /// Text.
    Character(&'a str),
    /// Bytes.
    Octet(&'a [u8]),
    /// A string of bits.
    Bit(Bits),
    /// A date.
    Date(Date),
    /// A time of day.
    TimeOfDay(TimeOfDay),
    /// A time of day with an offset from UTC.
    TimeOfDayWithOffset(TimeOfDayWithOffset),
    /// A date and time.
    TimePoint(TimePoint),
    /// A date and time with an offset from UTC.
    TimePointWithOffset(TimePointWithOffset),
    /// An interval.
    Interval(Interval),
    /// The start of a row, with the number of columns that follow.
    Row(usize),
    /// The start of an array, with the number of elements that follow.
    Array(usize),
    /// A reference to a binary large object.
    Blob(BlobRef),
    /// A reference to a character large object.
    Clob(ClobRef),
    /// The end of a relation.
    EndOfContents,
}

impl Entry<'_> {
    /// The name of the entry's type, such as `int` or `time_point_with_offset`.
    pub fn type_name(&self) -> &'static str {
        self.kind().name()
    }

    /// Appends the entry to `out` in its shortest form. An error leaves `out` as it was.
    pub fn append_to_vec(&self, out: &mut Vec<u8>) -> Result<()> {
        self.append_to_vec_with_options(out, Options::new())
    }

    /// [`append_to_vec`](Self::append_to_vec) with other than the default options.
    pub fn append_to_vec_with_options(&self, out: &mut Vec<u8>, options: Options) -> Result<()> {
        let mut checked = |bytes: &[u8]| write::atom(out, bytes, &options);
        match self {
            Entry::Decimal(decimal) => decimal.with_bytes(&mut checked)?,
            Entry::Blob(blob) => blob.with_bytes(&mut checked)?,
            Entry::Clob(clob) => clob.with_bytes(&mut checked)?,
            Entry::Null => out.push(header::NULL),
            Entry::Int(value) => write::int(out, *value),
            Entry::Float4(value) => write::float4(out, *value),
            Entry::Float8(value) => write::float8(out, *value),
            Entry::Character(text) => write::sized(out, header::CHARACTER, text.as_bytes()),
            Entry::Octet(bytes) => write::sized(out, header::OCTET, bytes),
            Entry::Bit(bits) => bits.put(out),
            Entry::Date(date) => date.put(out),
            Entry::TimeOfDay(time) => time.put(out),
            Entry::TimeOfDayWithOffset(time) => time.put(out),
            Entry::TimePoint(point) => point.put(out),
            Entry::TimePointWithOffset(point) => point.put(out),
            Entry::Interval(interval) => interval.put(out),
            Entry::Row(len) => write::count(out, header::ROW, *len),
            Entry::Array(len) => write::count(out, header::ARRAY, *len),
            Entry::EndOfContents => out.push(header::END_OF_CONTENTS),
        }
        Ok(())
    }

    pub(crate) fn kind(&self) -> Type {
        match self {
            Entry::Null => Type::Null,
            Entry::Int(_) => Type::Int,
            Entry::Float4(_) => Type::Float4,
            Entry::Float8(_) => Type::Float8,
            Entry::Decimal(_) => Type::Decimal,
            Entry::Character(_) => Type::Character,
            Entry::Octet(_) => Type::Octet,
            Entry::Bit(_) => Type::Bit,
            Entry::Date(_) => Type::Date,
            Entry::TimeOfDay(_) => Type::TimeOfDay,
            Entry::TimeOfDayWithOffset(_) => Type::TimeOfDayWithOffset,
            Entry::TimePoint(_) => Type::TimePoint,
            Entry::TimePointWithOffset(_) => Type::TimePointWithOffset,
            Entry::Interval(_) => Type::Interval,
            Entry::Row(_) => Type::Row,
            Entry::Array(_) => Type::Array,
            Entry::Blob(_) => Type::Blob,
            Entry::Clob(_) => Type::Clob,
            Entry::EndOfContents => Type::EndOfContents,
        }
    }

    /// Lends the text of an int or of an entry that serde has no type for.
    pub(crate) fn with_text<R>(&self, borrower: impl FnOnce(Option<&str>) -> R) -> R {
        let mut text = ShortText::new();
        match self {
            Entry::Decimal(decimal) => return decimal.with_text(|text| borrower(Some(text))),
            Entry::Bit(bits) => return borrower(Some(&bits.to_string())),
            Entry::Int(value) => text.push_signed(*value),
            Entry::Date(date) => date.spell(&mut text),
            Entry::TimeOfDay(time) => time.spell(&mut text),
            Entry::TimeOfDayWithOffset(time) => time.spell(&mut text),
            Entry::TimePoint(point) => point.spell(&mut text),
            Entry::TimePointWithOffset(point) => point.spell(&mut text),
            Entry::Interval(interval) => interval.spell(&mut text),
            Entry::Blob(blob) => blob.spell(&mut text),
            Entry::Clob(clob) => clob.spell(&mut text),
            _ => return borrower(None),
        }
        borrower(Some(text.as_str()))
    }
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.type_name();
        let mut counted = |len: usize, unit: &str| {
            write!(f, "{name} of {len} {unit}{}", if len == 1 { "" } else { "s" })
        };
        match self {
            Entry::Octet(bytes) => counted(bytes.len(), "byte"),
            Entry::Row(len) => counted(*len, "column"),
            Entry::Array(len) => counted(*len, "element"),
            Entry::Bit(bits) if !(1..=64).contains(&bits.len()) => counted(bits.len(), "element"),
            Entry::Float4(value) => write!(f, "{name} {value:?}"),
            Entry::Float8(value) => write!(f, "{name} {value:?}"),
            Entry::Character(text) => write!(f, "{name} {}", Excerpt(text)),
            Entry::Decimal(decimal) => write!(f, "{name} {}", decimal.brief()),
            Entry::Blob(blob) => write!(f, "{blob}"),
            Entry::Clob(clob) => write!(f, "{clob}"),
            _ => self.with_text(|text| match text {
                Some(text) => write!(f, "{name} {text}"),
                None => f.write_str(name),
            }),
        }
    }
}
