//! The error type. Position and path are added while an error travels outwards, so success pays
//! for neither.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};

use serde::de::{Expected, Unexpected};

/// How many segments a message shows at each end of a path.
const END_SEGMENTS_SHOWN: usize = 6;

/// The remedy for what the compact form cannot carry.
pub(crate) const USE_NAMES: &str = "write it with `to_bytes_described` (or the larger \
    `to_bytes_named`), or mark the field that holds it `#[flexbin(described)]`";

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why a value could not be written or read, and where.
///
/// It prints as `orders[3].price (id 2): 70000 does not fit u16, at byte 118`.
pub struct Error(Box<Details>);

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The underlying reader or writer failed.
    Io,
    /// The input stops inside a message. More input may complete it.
    UnexpectedEnd,
    /// Bytes follow the message.
    TrailingBytes,
    /// The input is not valid FlexBin, or not valid text for the type being parsed.
    Malformed,
    /// The input holds another type or class than the one asked for.
    TypeMismatch,
    /// A value does not fit its target exactly.
    OutOfRange,
    /// A required field is absent.
    MissingField,
    /// A type with `deny_unknown_fields` met a field that it does not know.
    UnknownField,
    /// An enum without a catch-all met a variant or class that it does not know.
    UnknownVariant,
    /// The message is in another form (compact, named or described) than the one asked for.
    WrongForm,
    /// A limit of [`Options`](crate::Options) was passed.
    LimitExceeded,
    /// The form or the field's mode cannot carry this value.
    Unsupported,
    /// A `Serialize` or `Deserialize` implementation raised the error.
    Custom,
    /// The message does not fit the slice that [`to_slice`](crate::to_slice) was given.
    BufferTooSmall,
}

struct Details {
    kind: ErrorKind,
    message: String,
    position: Position,
    /// Innermost first.
    path: Vec<Segment>,
    #[cfg(feature = "std")]
    io: Option<std::io::Error>,
}

#[derive(Clone, Copy)]
enum Position {
    Unknown,
    /// Where a value's data starts. Only its container knows how long the header before it is.
    Data(u64),
    Exact(u64),
}

/// One step from a container to a value in it.
pub(crate) enum Segment {
    /// A field or a variant, with its id where it has one.
    Name(&'static str, Option<u8>),
    /// A field name that may be an alias of an earlier field.
    Guess(&'static str, u8),
    /// A field whose name the reader does not know.
    Id(u8),
    Index(usize),
    Key(String),
}

impl Error {
    /// The category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The offset in the input of the value or byte at fault. Only reading errors have one.
    pub fn offset(&self) -> Option<u64> {
        match self.0.position {
            Position::Unknown => None,
            Position::Data(offset) | Position::Exact(offset) => Some(offset),
        }
    }

    /// The error of the underlying reader or writer, if that is what failed.
    #[cfg(feature = "std")]
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io.as_ref()
    }

    /// The way to the value at fault, such as `orders[3].price`. It is empty at the top level.
    pub fn path(&self) -> String {
        spell(&self.0.path)
    }

    /// The path for a message, which leaves out the middle of a long one.
    fn short_path(&self) -> String {
        let path = &self.0.path;
        if path.len() <= 2 * END_SEGMENTS_SHOWN {
            return spell(path);
        }
        let (inner, outer) =
            (&path[..END_SEGMENTS_SHOWN], &path[path.len() - END_SEGMENTS_SHOWN..]);
        format!("{}...{}", spell(outer), spell(inner))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Error(Box::new(Details {
            kind,
            message: message.to_string(),
            position: Position::Unknown,
            path: Vec::new(),
            #[cfg(feature = "std")]
            io: None,
        }))
    }

    pub(crate) fn missing_required() -> Self {
        Error::new(ErrorKind::MissingField, "a required field is missing")
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn wrong_class(expected: u16, found: u16) -> Self {
        let message = format_args!("expected an object of class {expected}, found class {found}");
        Error::new(ErrorKind::TypeMismatch, message)
    }

    #[cfg(feature = "std")]
    #[cold]
    pub(crate) fn io(source: std::io::Error) -> Self {
        let mut error = Error::new(ErrorKind::Io, &source);
        error.0.io = Some(source);
        error
    }

    /// Whether the reader only had nothing to give yet, so that trying again makes sense.
    #[cfg(feature = "std")]
    pub(crate) fn is_passing(&self) -> bool {
        use std::io::ErrorKind::{TimedOut, WouldBlock};

        self.io_error().is_some_and(|source| matches!(source.kind(), TimedOut | WouldBlock))
    }

    /// The same error, without its path.
    pub(crate) fn duplicate(&self) -> Self {
        Error::new(self.kind(), self.message()).placed(self.0.position)
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    /// Outermost first.
    pub(crate) fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.0.path.iter().rev()
    }

    /// Changes what the error says, but not where.
    #[cold]
    pub(crate) fn reworded(mut self, kind: ErrorKind, message: String) -> Self {
        self.0.kind = kind;
        self.0.message = message;
        self
    }

    /// Points at `offset`, unless the error has a position.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(self, offset: u64) -> Self {
        self.placed(Position::Exact(offset))
    }

    /// Points at the value whose data starts at `offset`, unless the error has a position.
    #[cold]
    #[inline(never)]
    pub(crate) fn at_data(self, offset: u64) -> Self {
        self.placed(Position::Data(offset))
    }

    fn placed(mut self, position: Position) -> Self {
        if let Position::Unknown = self.0.position {
            self.0.position = position;
        }
        self
    }

    /// Moves a position at a value's data back to its type byte, `header` bytes earlier.
    #[cold]
    pub(crate) fn behind_header(mut self, header: u64) -> Self {
        if let Position::Data(offset) = self.0.position {
            self.0.position = Position::Exact(offset.saturating_sub(header));
        }
        self
    }

    #[cold]
    pub(crate) fn within(mut self, segment: Segment) -> Self {
        self.0.path.push(segment);
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn in_field(self, name: &'static str, id: u8) -> Self {
        self.behind_header(2).within(Segment::Name(name, Some(id)))
    }

    #[cold]
    pub(crate) fn in_unnamed_field(self, id: u8) -> Self {
        self.behind_header(2).within(Segment::Id(id))
    }

    /// For a fixed field or a variant, which adds no header of its own.
    #[cold]
    #[inline(never)]
    pub(crate) fn in_named(self, name: &'static str) -> Self {
        self.behind_header(0).within(Segment::Name(name, None))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn in_element(self, index: usize) -> Self {
        self.behind_header(1).within(Segment::Index(index))
    }
}

/// Joins `segments`, which run from the innermost outwards.
fn spell(segments: &[Segment]) -> String {
    let mut path = String::new();
    for segment in segments.iter().rev() {
        let dot = if path.is_empty() { "" } else { "." };
        path += &match segment {
            Segment::Name(name, _) => format!("{dot}{name}"),
            Segment::Guess(name, _) => format!("{dot}{name}?"),
            Segment::Id(id) => format!("{dot}#{id}"),
            Segment::Index(index) => format!("[{index}]"),
            Segment::Key(key) => format!("{dot}{key}"),
        };
    }
    path
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.path.first() {
            None => {}
            Some(Segment::Name(_, Some(id)) | Segment::Guess(_, id)) => {
                write!(f, "{} (id {id}): ", self.short_path())?;
            }
            Some(_) => write!(f, "{}: ", self.short_path())?,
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

impl core::error::Error for Error {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.io_error()?)
    }
}

/// Keeps the whole error inside, with the I/O kind that is nearest to its own.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let kind = match (error.io_error(), error.kind()) {
            (Some(source), _) => source.kind(),
            (None, ErrorKind::UnexpectedEnd) => std::io::ErrorKind::UnexpectedEof,
            (None, _) => std::io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Error::new(ErrorKind::Custom, message)
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Error::new(ErrorKind::Custom, message)
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let message = match found {
            Unexpected::Str(_) if crate::guesses::only_borrows(expected) => format!(
                "text that is not ASCII cannot be lent as {expected}; use `Cow<str>` or `String`"
            ),
            _ => format!("expected {expected}, found {found}"),
        };
        Error::new(ErrorKind::TypeMismatch, message)
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Error::new(ErrorKind::OutOfRange, format_args!("expected {expected}, found {found}"))
    }

    #[cold]
    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        Error::new(ErrorKind::TypeMismatch, format_args!("expected {expected}, found only {len}"))
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        Error::new(ErrorKind::MissingField, format_args!("missing field `{field}`"))
    }

    #[cold]
    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        let message = serde::de::value::Error::unknown_field(field, expected);
        Error::new(ErrorKind::UnknownField, message)
    }

    #[cold]
    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        let message = serde::de::value::Error::unknown_variant(variant, expected);
        Error::new(ErrorKind::UnknownVariant, message)
    }
}
