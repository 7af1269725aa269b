//! The error type, which collects its position on the way out.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::mem;

use serde::de::{Expected, Unexpected};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// What went wrong, and where.
///
/// It prints as `row 3, column 2 (price): expected i64, found null, at byte 118`. Rows, columns
/// and bytes count from zero.
pub struct Error(Box<Details>);

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The underlying reader or writer failed.
    Io,
    /// The input ends inside an entry or a row.
    UnexpectedEnd,
    /// Bytes follow the entry or the relation.
    TrailingBytes,
    /// The input breaks the format: a reserved header, say, or invalid UTF-8.
    Malformed,
    /// An entry has the wrong type, or a row the wrong number of columns.
    TypeMismatch,
    /// A value does not fit its type.
    ///
    /// An exponent, and the years, months and days of an interval, must fit `i32`. A time of day
    /// and an offset must be under 24 hours, and the nanoseconds of a time point under a second.
    OutOfRange,
    /// A required field has no column, or a row that is written has no field for a column.
    MissingField,
    /// A type with `deny_unknown_fields` met another column, or a written field has none.
    UnknownField,
    /// An enum without a catch-all met a variant that it does not know.
    UnknownVariant,
    /// A limit in [`Options`](crate::Options) was passed.
    LimitExceeded,
    /// The format cannot carry the value.
    Unsupported,
    /// A `Serialize` or `Deserialize` implementation raised the error.
    Custom,
}

struct Details {
    fault: Fault,
    offset: Option<u64>,
    row: Option<u64>,
    /// Innermost first.
    path: Vec<Step>,
    #[cfg(feature = "std")]
    io: Option<std::io::Error>,
}

impl Drop for Details {
    fn drop(&mut self) {
        crate::swallowed::report(&mut self.fault);
    }
}

/// One level of the way from the outermost entry to the faulty one.
enum Step {
    Column(usize, Option<String>),
    Element(usize),
}

/// What went wrong, without the where.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) clue: Clue,
}

impl Fault {
    /// Moves the fault out of an error that is at its end.
    pub(crate) fn take(&mut self) -> Fault {
        Fault {
            kind: self.kind,
            message: mem::take(&mut self.message),
            clue: mem::take(&mut self.clue),
        }
    }

    /// What a visitor has said that it expects.
    pub(crate) fn expected(&self) -> Option<&str> {
        Some(self.message.strip_prefix("expected ")?.rsplit_once(", found ")?.0)
    }

    pub(crate) fn into_error(self) -> Error {
        Error::new(self.kind, self.message)
    }
}

/// What an error gives away about the type that raised it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Clue {
    #[default]
    None,
    /// It takes no row.
    Row,
    /// It takes no map, and expects this.
    Map(String),
    Missing(&'static str),
    Repeated(&'static str),
    Variants(&'static [&'static str]),
}

impl Clue {
    fn from_refusal(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        match found {
            Unexpected::Map => Clue::Map(expected.to_string()),
            Unexpected::Seq | Unexpected::Other("row") => Clue::Row,
            _ => Clue::None,
        }
    }
}

/// Steps that a message shows before it elides the rest.
const STEPS_SHOWN: usize = 8;

impl Error {
    /// The category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.fault.kind
    }

    /// The offset in the input of the entry at fault. Errors in writing have none.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// The index in its relation of the row at fault.
    pub fn row(&self) -> Option<u64> {
        self.0.row
    }

    /// The index in the outermost row of the column at fault.
    pub fn column(&self) -> Option<usize> {
        match self.0.path.last()? {
            Step::Column(index, _) => Some(*index),
            Step::Element(_) => None,
        }
    }

    /// The name of that column: the one given to `with_columns`, or else the struct field's.
    pub fn column_name(&self) -> Option<&str> {
        match self.0.path.last()? {
            Step::Column(_, name) => name.as_deref(),
            Step::Element(_) => None,
        }
    }

    /// The failure of the underlying reader or writer, if the kind is [`ErrorKind::Io`].
    #[cfg(feature = "std")]
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io.as_ref()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Error(Box::new(Details {
            fault: Fault { kind, message: message.to_string(), clue: Clue::None },
            offset: None,
            row: None,
            path: Vec::new(),
            #[cfg(feature = "std")]
            io: None,
        }))
    }

    #[cold]
    pub(crate) fn expected(kind: ErrorKind, expected: impl Display, found: impl Display) -> Self {
        Error::new(kind, format_args!("expected {expected}, found {found}"))
    }

    #[cold]
    pub(crate) fn cut(expected: impl Display) -> Self {
        Error::expected(ErrorKind::UnexpectedEnd, expected, "the end of the input")
    }

    #[cold]
    pub(crate) fn out_of_range(expected: impl Display, found: impl Display) -> Self {
        Error::expected(ErrorKind::OutOfRange, expected, found)
    }

    #[cold]
    pub(crate) fn does_not_fit(value: impl Display, target: &str) -> Self {
        Error::new(ErrorKind::OutOfRange, format_args!("{value} does not fit {target}"))
    }

    #[cold]
    pub(crate) fn unparsable(expected: &str, text: &str) -> Self {
        Error::expected(ErrorKind::Malformed, expected, Excerpt(text))
    }

    #[cold]
    pub(crate) fn column_count(expected: usize, found: usize) -> Self {
        let plural = if expected == 1 { "" } else { "s" };
        Error::expected(ErrorKind::TypeMismatch, format_args!("{expected} column{plural}"), found)
    }

    #[cold]
    pub(crate) fn too_deep(limit: usize) -> Self {
        let message = format_args!("nesting is deeper than `Options::max_depth`, {limit} levels");
        Error::new(ErrorKind::LimitExceeded, message)
    }

    #[cold]
    pub(crate) fn too_large(what: &str, limit: usize) -> Self {
        let message = format_args!("the {what} is larger than `Options::max_size`, {limit} bytes");
        Error::new(ErrorKind::LimitExceeded, message)
    }

    #[cold]
    pub(crate) fn trailing(after: &str, offset: u64) -> Self {
        let expected = format_args!("nothing after the {after}");
        Error::expected(ErrorKind::TrailingBytes, expected, "more bytes").at(offset)
    }

    #[cfg(feature = "std")]
    #[cold]
    pub(crate) fn io(source: std::io::Error) -> Self {
        let mut error = Error::new(ErrorKind::Io, &source);
        error.0.io = Some(source);
        error
    }

    /// Sets the offset, unless a level nearer to the fault has.
    #[cold]
    pub(crate) fn at(mut self, offset: u64) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    #[cold]
    pub(crate) fn in_element(mut self, index: usize) -> Self {
        self.0.path.push(Step::Element(index));
        self
    }

    #[cold]
    pub(crate) fn in_column(mut self, index: usize, name: Option<&str>) -> Self {
        self.0.path.push(Step::Column(index, name.map(String::from)));
        self
    }

    /// Sets the row. The outermost step is a column even if the row came from a sequence.
    #[cold]
    pub(crate) fn in_row(mut self, row: u64, names: Option<&[String]>) -> Self {
        self.0.row = Some(row);
        if let Some(step) = self.0.path.last_mut() {
            let (index, field) = match step {
                Step::Column(index, field) => (*index, field.take()),
                Step::Element(index) => (*index, None),
            };
            let name = names.and_then(|names| names.get(index)).cloned();
            *step = Step::Column(index, name.or(field));
        }
        self
    }

    /// Names the outermost column.
    pub(crate) fn in_field(mut self, field: &str) -> Self {
        if let Some(Step::Column(_, name)) = self.0.path.last_mut() {
            *name = Some(field.into());
        }
        self
    }

    pub(crate) fn with_clue(mut self, clue: Clue) -> Self {
        self.0.fault.clue = clue;
        self
    }

    /// Whether a row was refused as such, and not for what it holds.
    pub(crate) fn refuses_rows(&self) -> bool {
        matches!(self.0.fault.clue, Clue::Row | Clue::Map(_)) && self.0.path.is_empty()
    }

    pub(crate) fn to_fault(&self) -> Fault {
        self.0.fault.clone()
    }

    /// The message without the position.
    pub(crate) fn message(&self) -> &str {
        &self.0.fault.message
    }
}

/// Text for a message: quoted, and shortened if it is long.
pub(crate) struct Excerpt<'a>(pub(crate) &'a str);

impl Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(48) {
            Some((end, _)) => write!(f, "{:?}...", &self.0[..end]),
            None => write!(f, "{:?}", self.0),
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { fault, offset, row, path, .. } = &*self.0;
        if let Some(row) = row {
            write!(f, "row {row}{}", if path.is_empty() { "" } else { ", " })?;
        }
        for (level, step) in path.iter().rev().take(STEPS_SHOWN).enumerate() {
            match (level, step) {
                (_, Step::Element(index)) => write!(f, "[{index}]"),
                (0, Step::Column(index, Some(name))) => write!(f, "column {index} ({name})"),
                (0, Step::Column(index, None)) => write!(f, "column {index}"),
                (_, Step::Column(_, Some(name))) => write!(f, ".{name}"),
                (_, Step::Column(index, None)) => write!(f, ".{index}"),
            }?;
        }
        if path.len() > STEPS_SHOWN {
            f.write_str("...")?;
        }
        if row.is_some() || !path.is_empty() {
            f.write_str(": ")?;
        }
        f.write_str(&fault.message)?;
        offset.map_or(Ok(()), |offset| write!(f, ", at byte {offset}"))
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
        self.0.io.as_ref().map(|source| source as _)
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
        Error::expected(ErrorKind::TypeMismatch, expected, describe(found))
            .with_clue(Clue::from_refusal(found, expected))
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Error::out_of_range(expected, describe(found))
            .with_clue(Clue::from_refusal(found, expected))
    }

    #[cold]
    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        Error::expected(ErrorKind::TypeMismatch, expected, format_args!("only {len}"))
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        Error::expected(ErrorKind::MissingField, format_args!("a column named `{field}`"), "none")
            .with_clue(Clue::Missing(field))
    }

    #[cold]
    fn duplicate_field(field: &'static str) -> Self {
        let message = serde::de::value::Error::duplicate_field(field);
        Error::new(ErrorKind::Custom, message).with_clue(Clue::Repeated(field))
    }

    #[cold]
    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        let message = serde::de::value::Error::unknown_field(field, expected);
        Error::new(ErrorKind::UnknownField, message)
    }

    #[cold]
    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        let message = serde::de::value::Error::unknown_variant(variant, expected);
        Error::new(ErrorKind::UnknownVariant, message).with_clue(Clue::Variants(expected))
    }
}

/// Serde's word for a value, in this format's terms.
fn describe(found: Unexpected<'_>) -> String {
    match found {
        Unexpected::Unit => "null".into(),
        Unexpected::Signed(value) => format!("int {value}"),
        Unexpected::Unsigned(value) => format!("int {value}"),
        Unexpected::Str(text) => Excerpt(text).to_string(),
        other => other.to_string(),
    }
}
