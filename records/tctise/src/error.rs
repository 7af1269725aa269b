//! The one error type, and where in a file it points.

use std::{fmt, io};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong and, when reading, in which block.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    source: Option<io::Error>,
    place: Option<Place>,
    /// The faulty byte, counted from the start of the block.
    byte_in_block: u64,
    value_index: Option<usize>,
}

/// Where a block lies in its input.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub(crate) number: u64,
    pub(crate) offset: u64,
}

/// The category of an [`Error`].
///
/// A fault in a header, and a block that is cut short, are found without decompressing. A fault in
/// a payload is found only when its block is unpacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The underlying reader or writer failed.
    Io,
    /// A block is cut short, by the end of the input or by the next block.
    UnexpectedEnd,
    /// Bytes follow the one block that was asked for.
    TrailingBytes,
    /// Bytes, a name or a piece of text break the format's rules.
    ///
    /// In a header, that is a missing block mark, an unknown byte order or a name that is not
    /// ASCII. In a payload, it is damaged compressed data, a line that is not a number, or a
    /// message that is not UTF-8.
    Malformed,
    /// A block's hash id is not that of its parameters.
    HashMismatch,
    /// A block holds more or fewer values than its header declares.
    CountMismatch,
    /// Values or a block are not of the type that was declared or asked for.
    TypeMismatch,
    /// A value, a name or a sampling does not fit its field. That includes a sampling of zero, and
    /// a start time that is not finite.
    OutOfRange,
    /// A block is larger than the [`Options`](crate::Options) allow.
    LimitExceeded,
    /// The format version, compression method or value type is unknown, or a
    /// [`Writer`](crate::Writer) was asked to continue a series that it is not writing.
    Unsupported,
}

impl Error {
    /// The category of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The number of the faulty block, counting every block of the input from 0. A stretch of bytes
    /// that is not a block counts as one.
    pub fn block_number(&self) -> Option<u64> {
        self.0.place.map(|place| place.number)
    }

    /// The offset in the input of the faulty block's first byte.
    pub fn block_offset(&self) -> Option<u64> {
        self.0.place.map(|place| place.offset)
    }

    /// The offset in the input of the fault: a header field, the start of a payload that does not
    /// unpack, or the point at which the block is cut.
    pub fn offset(&self) -> Option<u64> {
        self.block_offset().map(|offset| offset + self.0.byte_in_block)
    }

    /// The index of the faulty value, when one value is at fault.
    pub fn value_index(&self) -> Option<usize> {
        self.0.value_index
    }

    /// The failure of the underlying reader or writer, for [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.source.as_ref()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.to_string(),
            source: None,
            place: None,
            byte_in_block: 0,
            value_index: None,
        }))
    }

    #[cold]
    pub(crate) fn io(source: io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, &source);
        error.0.source = Some(source);
        error
    }

    #[cold]
    pub(crate) fn malformed(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Malformed, message)
    }

    #[cold]
    pub(crate) fn out_of_range(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::OutOfRange, message)
    }

    #[cold]
    pub(crate) fn cut(len: usize) -> Self {
        let message = format_args!("the block is cut short after {len} bytes");
        Self::new(ErrorKind::UnexpectedEnd, message).at_byte(len)
    }

    #[cold]
    pub(crate) fn over_limit(what: impl fmt::Display, limit: usize, setter: &str) -> Self {
        let message = format_args!("{what} is larger than `Options::{setter}`, {limit}");
        Self::new(ErrorKind::LimitExceeded, message)
    }

    /// The length of the block, if its fault is that it is cut.
    pub(crate) fn cut_at(&self) -> Option<u64> {
        (self.kind() == ErrorKind::UnexpectedEnd).then_some(self.0.byte_in_block)
    }

    pub(crate) fn in_block(mut self, place: Place) -> Self {
        self.0.place = Some(place);
        self
    }

    pub(crate) fn at_byte(mut self, byte_in_block: usize) -> Self {
        self.0.byte_in_block = byte_in_block as u64;
        self
    }

    pub(crate) fn at_value(mut self, index: usize) -> Self {
        self.0.value_index = Some(index);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Place { number, offset }) = self.0.place {
            let separator = if self.value_index().is_some() { ", " } else { ": " };
            write!(f, "block {number} (from byte {offset}){separator}")?;
        }
        if let Some(index) = self.value_index() {
            write!(f, "values[{index}]: ")?;
        }
        f.write_str(&self.0.message)?;
        self.offset().map_or(Ok(()), |offset| write!(f, ", at byte {offset}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.kind()).field(&self.to_string()).finish()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.io_error().map(|error| error as _)
    }
}

/// Keeps the whole error inside, with the I/O kind that is nearest to its own.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match (error.io_error(), error.kind()) {
            (Some(source), _) => source.kind(),
            (None, ErrorKind::UnexpectedEnd) => io::ErrorKind::UnexpectedEof,
            (None, _) => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
