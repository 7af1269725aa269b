//! The error type, over those of the client and of the mapping.

use std::fmt::{self, Display};

use tsubakuro_rust_core::prelude::TgError;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and where.
///
/// It prints as `row 3, column 2 (price): what is wrong`, or as `parameter price: what is wrong`.
/// Rows and columns count from zero.
pub struct Error(Box<Details>);

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The server, the connection or the official client failed, perhaps in the middle of a result:
    /// see [`Error::client_error`].
    Client,
    /// A value and its Rust type do not fit: see [`Error::mapping_error`].
    Mapping,
    /// The official client cannot carry a column or a parameter, or a call was cancelled.
    Unsupported,
    /// One row was asked for, and there is none.
    NoRow,
    /// At most one row was asked for, and there are more.
    TooManyRows,
}

struct Details {
    cause: Cause,
    row: Option<u64>,
    column: Option<usize>,
    /// Of the column, or else of the parameter.
    name: Option<String>,
}

enum Cause {
    Client(TgError),
    Mapping(resultset_serde::Error),
    Own(ErrorKind, String),
}

impl Error {
    /// The category of the error.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::Client(_) => ErrorKind::Client,
            Cause::Mapping(_) => ErrorKind::Mapping,
            Cause::Own(kind, _) => kind,
        }
    }

    /// The index of the row at fault.
    pub fn row(&self) -> Option<u64> {
        self.0.row.or_else(|| self.mapping_error()?.row())
    }

    /// The index of the column at fault.
    pub fn column(&self) -> Option<usize> {
        self.0.column.or_else(|| self.mapping_error().filter(|_| self.0.name.is_none())?.column())
    }

    /// The name of that column, or of the parameter at fault.
    pub fn column_name(&self) -> Option<&str> {
        self.0.name.as_deref().or_else(|| self.mapping_error()?.column_name())
    }

    /// The official client's error, which has the server's diagnostic code.
    pub fn client_error(&self) -> Option<&TgError> {
        if let Cause::Client(error) = &self.0.cause { Some(error) } else { None }
    }

    /// The error of `resultset-serde`, which has a finer kind.
    pub fn mapping_error(&self) -> Option<&resultset_serde::Error> {
        if let Cause::Mapping(error) = &self.0.cause { Some(error) } else { None }
    }

    #[cold]
    fn of(cause: Cause) -> Self {
        Error(Box::new(Details { cause, row: None, column: None, name: None }))
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Error::of(Cause::Own(kind, message.to_string()))
    }

    pub(crate) fn unsupported(message: impl Display) -> Self {
        Error::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn is_from_server(&self) -> bool {
        matches!(self.client_error(), Some(TgError::ServerError(..)))
    }

    pub(crate) fn in_row(mut self, row: u64) -> Self {
        self.0.row = Some(row);
        self
    }

    pub(crate) fn in_column(mut self, index: usize, name: &str) -> Self {
        self.0.column = Some(index);
        self.named(name)
    }

    pub(crate) fn named(mut self, name: &str) -> Self {
        self.0.name = Some(name.into());
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { cause, row, column, name } = &*self.0;
        match (row, column, name) {
            (Some(row), Some(column), Some(name)) => {
                write!(f, "row {row}, column {column} ({name}): ")
            }
            (Some(row), ..) => write!(f, "row {row}: "),
            (None, _, Some(name)) => write!(f, "parameter {name}: "),
            (None, _, None) => Ok(()),
        }?;
        match cause {
            Cause::Client(error) => error.fmt(f),
            Cause::Mapping(error) => error.fmt(f),
            Cause::Own(_, message) => f.write_str(message),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.kind()).field(&self.to_string()).finish()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.cause {
            Cause::Client(error) => Some(error),
            Cause::Mapping(error) => Some(error),
            Cause::Own(..) => None,
        }
    }
}

impl From<TgError> for Error {
    fn from(error: TgError) -> Self {
        Error::of(Cause::Client(error))
    }
}

impl From<resultset_serde::Error> for Error {
    fn from(error: resultset_serde::Error) -> Self {
        Error::of(Cause::Mapping(error))
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        <resultset_serde::Error as serde::ser::Error>::custom(message).into()
    }
}
