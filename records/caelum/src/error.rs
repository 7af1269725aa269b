//! The crate's error type.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;

use crate::options::Layout;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// What went wrong, and where.
///
/// It prints as `events[1].data: needs 5 bytes, but the record has 3 left, at byte 10`. To see
/// every field up to the fault, use the record's `inspect`, such as
/// [`Ohlcv::inspect`](crate::Ohlcv::inspect).
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    event: Option<usize>,
    field: Option<&'static str>,
    offset: Option<u64>,
    valid_as: Option<Layout>,
}

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends inside a record.
    UnexpectedEnd,
    /// Bytes follow what should be a single event, or a record in the Kafka layout.
    TrailingBytes,
    /// The input is not a valid record, or the text is not a decimal.
    ///
    /// That includes a negative length, a number of no bytes, an open that is marked as relative,
    /// and a width for an absent number or for the data of a delete mark. In the Kafka layout it
    /// also includes an unknown type, and a bar that sets any of bits 5 to 7 of its first byte.
    Malformed,
    /// A scale, a number or a record does not fit its destination exactly.
    ///
    /// A scale must fit `i32`. In the Kafka layout, a relative price must give a price that fits
    /// `i64`.
    OutOfRange,
    /// A number is larger than [`Options::max_number_size`](crate::Options::max_number_size).
    LimitExceeded,
    /// An event sets the reserved bit, which could change the meaning of what follows it. Or an
    /// item has no form in the Kafka layout.
    Unsupported,
}

impl Error {
    /// The category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where the faulty field starts in a record, or the faulty character in a decimal's text.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// The name of the faulty field, such as `high` or `volume scale`.
    pub fn field(&self) -> Option<&str> {
        self.0.field
    }

    /// The position of the faulty event in its batch, from zero.
    pub fn event_index(&self) -> Option<usize> {
        self.0.event
    }

    /// The other layout, if the item or bar that could not be read is valid in that one.
    pub fn valid_as(&self) -> Option<Layout> {
        self.0.valid_as
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self(Box::new(Details {
            kind,
            message,
            event: None,
            field: None,
            offset: None,
            valid_as: None,
        }))
    }

    #[cold]
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.offset = Some(offset as u64);
        self
    }

    #[cold]
    pub(crate) fn in_field(mut self, field: &'static str) -> Self {
        self.0.field = Some(field);
        self
    }

    #[cold]
    pub(crate) fn but_valid_as(mut self, layout: Layout) -> Self {
        self.0.valid_as = Some(layout);
        self
    }

    #[cold]
    pub(crate) fn in_event(mut self, index: usize) -> Self {
        self.0.event = Some(index);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(index) = self.0.event {
            write!(f, "events[{index}].")?;
        }
        if let Some(field) = self.0.field {
            write!(f, "{field}: ")?;
        }
        f.write_str(&self.0.message)?;
        if let Some(layout) = self.0.valid_as {
            write!(f, "; the record is valid with `Options::layout(Layout::{layout})`")?;
        }
        self.0.offset.map_or(Ok(()), |offset| write!(f, ", at byte {offset}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.0.kind).field(&self.to_string()).finish()
    }
}

impl core::error::Error for Error {}

/// Keeps the whole error inside, with the I/O kind that is nearest to its own.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::UnexpectedEnd => std::io::ErrorKind::UnexpectedEof,
            _ => std::io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
