//! The error type, and the places that an error can point at.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use jiff::Timestamp;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and in which file, row and column.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    source: Option<io::Error>,
    path: Option<PathBuf>,
    row: Option<u64>,
    column: Option<String>,
    offset: Option<u64>,
    interval: Option<Range<Timestamp>>,
}

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused a call.
    Io,
    /// A file is cut short, or a pointer leads past its end. Reads, writes and `verify` find this.
    UnexpectedEnd,
    /// Bytes follow a header or the last fixed record. In a file, only `verify` finds them.
    TrailingBytes,
    /// A header, slot, block, category file or log is damaged.
    ///
    /// - Any call finds a damaged header, or one that disagrees with its path.
    /// - Reads and `verify` find a key that is not its slot's, a bad block, and an impossible
    ///   `bool` or code point. They also find a row in a slot that has no time, in a year that its
    ///   zone shortened.
    /// - Only `verify` finds values without a key, padding that is not zero, and unsorted or
    ///   overlapping blocks.
    Malformed,
    /// A value, a row or a file is not of the type that was expected.
    TypeMismatch,
    /// A value, a time or a name does not fit its place exactly.
    OutOfRange,
    /// A required field has no column, or a row that is written has no field for a column.
    MissingField,
    /// A type with `deny_unknown_fields` met another column, or a written field has none.
    UnknownField,
    /// An enum without a catch-all met a variant that it does not know.
    UnknownVariant,
    /// A limit of [`Options`](crate::Options) was passed.
    LimitExceeded,
    /// The format has no safe way to store this.
    Unsupported,
    /// A `Serialize` or `Deserialize` implementation raised the error.
    Custom,
    /// There is no such data root, bucket or year.
    NotFound,
    /// A key, timeframe or column name is not allowed, or leads outside the data root.
    InvalidName,
    /// The blocks of a file do not agree with [`Options::compressed`](crate::Options::compressed).
    WrongCompression,
    /// A change was refused, because the server's log has or may have
    /// [pending writes](crate::PendingWrites) that would undo it.
    PendingLog,
}

impl Error {
    /// The category of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The position of the fault in its file. For a tick, that of the block that holds it.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// The file or directory at fault.
    pub fn file_path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The position of the refused row in the batch being written, counted from 0.
    pub fn row(&self) -> Option<u64> {
        self.0.row
    }

    /// The name of the column at fault.
    pub fn column_name(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    /// The interval whose slot or block is damaged. [`Bucket::remove`](crate::Bucket::remove)
    /// takes it, and leaves the rest of the file usable.
    pub fn interval(&self) -> Option<Range<Timestamp>> {
        self.0.interval.clone()
    }

    /// The system's error, if that is what failed.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.source.as_ref()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.to_string(),
            source: None,
            path: None,
            row: None,
            column: None,
            offset: None,
            interval: None,
        }))
    }

    #[cold]
    pub(crate) fn io(source: io::Error, path: &Path) -> Self {
        let kind = match source.kind() {
            io::ErrorKind::NotFound => ErrorKind::NotFound,
            io::ErrorKind::UnexpectedEof => ErrorKind::UnexpectedEnd,
            _ => ErrorKind::Io,
        };
        let mut error = Self::new(kind, &source);
        error.0.source = Some(source);
        error.in_file(path)
    }

    #[cold]
    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    #[cold]
    pub(crate) fn with_advice(mut self, advice: impl fmt::Display) -> Self {
        self.0.message = format!("{}; {advice}", self.0.message);
        self
    }

    #[cold]
    pub(crate) fn in_interval(mut self, interval: Option<Range<Timestamp>>) -> Self {
        self.0.interval = interval;
        self
    }

    // The innermost caller knows best, so none of these replaces a place that is already set.

    #[cold]
    pub(crate) fn at(mut self, offset: u64) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    #[cold]
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path.get_or_insert_with(|| path.to_owned());
        self
    }

    #[cold]
    pub(crate) fn in_row(mut self, row: usize) -> Self {
        self.0.row.get_or_insert(row as u64);
        self
    }

    #[cold]
    pub(crate) fn in_column(mut self, name: &str) -> Self {
        self.0.column.get_or_insert_with(|| name.to_owned());
        self
    }
}

/// An [`Error`] of the named kind with a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)+))
    };
}
pub(crate) use error;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, path, row, column, offset, .. } = &*self.0;
        let places = [
            path.as_ref().map(|path| path.display().to_string()),
            row.map(|row| format!("row {row}")),
            column.as_ref().map(|name| format!("column {name}")),
        ];
        let places: Vec<String> = places.into_iter().flatten().collect();
        if !places.is_empty() {
            write!(f, "{}: ", places.join(", "))?;
        }
        f.write_str(message)?;
        offset.map_or(Ok(()), |offset| write!(f, ", at byte {offset}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.0.kind).field(&self.to_string()).finish()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.io_error().map(|source| source as _)
    }
}

/// Keeps the whole error inside, with the I/O kind that is nearest to its own.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match (error.io_error(), error.kind()) {
            (Some(source), _) => source.kind(),
            (None, ErrorKind::UnexpectedEnd) => io::ErrorKind::UnexpectedEof,
            (None, ErrorKind::NotFound) => io::ErrorKind::NotFound,
            (None, _) => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(ErrorKind::Custom, message)
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(ErrorKind::Custom, message)
    }

    #[cold]
    fn invalid_type(found: serde::de::Unexpected<'_>, wanted: &dyn serde::de::Expected) -> Self {
        error!(TypeMismatch, "expected {wanted}, found {found}")
    }

    #[cold]
    fn invalid_value(found: serde::de::Unexpected<'_>, wanted: &dyn serde::de::Expected) -> Self {
        error!(OutOfRange, "expected {wanted}, found {found}")
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        error!(MissingField, "the file has no such column").in_column(name)
    }

    #[cold]
    fn unknown_field(name: &str, _: &'static [&'static str]) -> Self {
        error!(UnknownField, "the row type has no such field").in_column(name)
    }

    #[cold]
    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        let message = serde::de::value::Error::unknown_variant(variant, expected);
        Error::new(ErrorKind::UnknownVariant, message)
    }
}
