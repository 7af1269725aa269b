//! What a bucket holds: its columns, their types and its kind of record.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, error};

pub(crate) const EPOCH: &str = "Epoch";
pub(crate) const NANOSECONDS: &str = "Nanoseconds";
pub(crate) const MAX_COLUMNS: usize = 1024;
pub(crate) const NAME_LEN: usize = 32;
pub(crate) const DESCRIPTION_LEN: usize = 256;

/// The type of a column. It prints and parses as MarketStore spells it, such as `float32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ElementType {
    /// An `f32`.
    Float32 = 0,
    /// An `i32`.
    Int32 = 1,
    /// An `f64`.
    Float64 = 2,
    /// An `i64`.
    Int64 = 3,
    /// An `i64` in version 1. In version 2 it holds nothing.
    Epoch = 4,
    /// Eight bits: signed to an `i8`, and 0 to 255 to any other type.
    Byte = 5,
    /// A `bool`.
    Bool = 6,
    /// Holds nothing.
    None = 7,
    /// Holds nothing: text goes in [`String16`](Self::String16).
    String = 8,
    /// An `i16`.
    Int16 = 9,
    /// A `u8`.
    Uint8 = 10,
    /// A `u16`.
    Uint16 = 11,
    /// A `u32`.
    Uint32 = 12,
    /// A `u64`.
    Uint64 = 13,
    /// Text of up to sixteen code points. Version 2 only.
    String16 = 14,
}

/// Each type with its name and its size in version 2, in the order of the type codes.
const TYPES: [(ElementType, &str, usize); 15] = [
    (ElementType::Float32, "float32", 4),
    (ElementType::Int32, "int32", 4),
    (ElementType::Float64, "float64", 8),
    (ElementType::Int64, "int64", 8),
    (ElementType::Epoch, "epoch", 0),
    (ElementType::Byte, "byte", 1),
    (ElementType::Bool, "bool", 1),
    (ElementType::None, "none", 0),
    (ElementType::String, "string", 0),
    (ElementType::Int16, "int16", 2),
    (ElementType::Uint8, "uint8", 1),
    (ElementType::Uint16, "uint16", 2),
    (ElementType::Uint32, "uint32", 4),
    (ElementType::Uint64, "uint64", 8),
    (ElementType::String16, "string16", 64),
];

impl ElementType {
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        TYPES.get(usize::from(code)).map(|entry| entry.0)
    }

    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        TYPES[self as usize].2
    }

    /// The type whose bytes a column of this type has in a file of `version`.
    pub(crate) fn stored_as(self, version: u8) -> Self {
        match self {
            Self::Epoch if version < 2 => Self::Int64,
            Self::Epoch | Self::String => Self::None,
            other => other,
        }
    }
}

impl fmt::Display for ElementType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(TYPES[*self as usize].1)
    }
}

impl FromStr for ElementType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let entry = TYPES.iter().find(|entry| entry.1.eq_ignore_ascii_case(text));
        entry.map(|entry| entry.0).ok_or_else(|| {
            error!(InvalidName, "{text:?} is not an element type, such as float32 or int64")
        })
    }
}

/// How many rows an interval holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RecordType {
    /// At most one, as for bars. A write replaces it.
    Fixed,
    /// Any number, each with its own time, as for ticks. A write adds to them.
    Variable,
}

impl fmt::Display for RecordType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fixed => "fixed",
            Self::Variable => "variable",
        })
    }
}

impl FromStr for RecordType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "fixed" => Ok(Self::Fixed),
            "variable" => Ok(Self::Variable),
            _ => Err(error!(InvalidName, "{text:?} is not a record type: fixed or variable")),
        }
    }
}

/// The name and type of one column.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Column {
    name: String,
    element_type: ElementType,
}

impl Column {
    /// A column. Its name is checked when it joins a [`Schema`].
    pub fn new(name: impl Into<String>, element_type: ElementType) -> Self {
        Self { name: name.into(), element_type }
    }

    /// The name, as the header spells it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type of its values.
    pub fn element_type(&self) -> ElementType {
        self.element_type
    }

    /// Checks that this column can follow `earlier` in a header.
    pub(crate) fn check(&self, earlier: &[Column]) -> Result<()> {
        let name = self.name();
        let error = if name.len() > NAME_LEN {
            error!(OutOfRange, "a name holds {NAME_LEN} bytes, and this has {}", name.len())
        } else if name.is_empty() || name.contains('\0') {
            return Err(error!(InvalidName, "column {} has an empty name or a NUL", earlier.len()));
        } else if name == EPOCH {
            error!(InvalidName, "the time of a row is not stored as a column")
        } else if earlier.iter().any(|column| column.name == name) {
            error!(InvalidName, "two columns have this name")
        } else {
            return Ok(());
        };
        Err(error.in_column(name))
    }
}

/// The columns, record type and description of a bucket.
///
/// The time of a row (`Epoch`, and `Nanoseconds` in a variable bucket) is not among the columns.
///
/// Some files do have a column named `Nanoseconds`:
///
/// - In a variable file of version 1 it is the exact part of the second, and a value outside a
///   second makes its block `Malformed`. Ticks are not written to a file in which it is not
///   `int32`.
/// - In a file of bars it is an ordinary column. [`Row`](crate::Row) gives it as `nanoseconds()` if
///   it is an integer that fits `i32`, and otherwise among its columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
    record_type: RecordType,
    columns: Vec<Column>,
    description: String,
}

impl Schema {
    /// A schema of up to 1,024 columns with distinct names of up to 32 bytes.
    ///
    /// A longer name is refused. The server cuts such names, and one that it cut inside a character
    /// is read up to that character.
    pub fn new(record_type: RecordType, columns: impl IntoIterator<Item = Column>) -> Result<Self> {
        let columns: Vec<Column> = columns.into_iter().take(MAX_COLUMNS + 1).collect();
        if columns.len() > MAX_COLUMNS {
            return Err(error!(OutOfRange, "a header holds at most {MAX_COLUMNS} columns"));
        }
        for (position, column) in columns.iter().enumerate() {
            column.check(&columns[..position])?;
        }
        // The server's own wording, so that the same rows make the same file.
        Ok(Self { record_type, columns, description: "Created By Writer".to_owned() })
    }

    /// This schema with another record type.
    #[must_use]
    pub fn with_record_type(self, record_type: RecordType) -> Self {
        Self { record_type, ..self }
    }

    /// This schema with a description of up to 256 bytes.
    pub fn with_description(self, description: &str) -> Result<Self> {
        if description.len() > DESCRIPTION_LEN {
            return Err(error!(OutOfRange, "a description holds {DESCRIPTION_LEN} bytes"));
        }
        if description.contains('\0') {
            return Err(error!(OutOfRange, "a description cannot hold a NUL"));
        }
        Ok(Self { description: description.to_owned(), ..self })
    }

    /// Whether an interval holds one row or many.
    pub fn record_type(&self) -> RecordType {
        self.record_type
    }

    /// The columns, in the order in which they are stored.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The free text in the header.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Refuses columns that other writers leave in headers, but that no new bucket should have.
    pub(crate) fn check_creatable(&self, version: u8) -> Result<()> {
        for Column { name, element_type } in &self.columns {
            let is_time = name.eq_ignore_ascii_case(EPOCH)
                || self.record_type == RecordType::Variable
                    && name.eq_ignore_ascii_case(NANOSECONDS);
            if is_time {
                let error = error!(InvalidName, "the time of a row is not stored as a column");
                return Err(error.in_column(name));
            }
            if element_type.stored_as(version) == ElementType::None {
                let error = error!(Unsupported, "a column of type {element_type} holds nothing");
                return Err(error.in_column(name));
            }
        }
        Ok(())
    }

    /// Whether both have the same record type and the same columns, in any order.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        let has = |wanted: &Column| {
            self.columns.iter().any(|column| {
                column.name.eq_ignore_ascii_case(&wanted.name)
                    && column.element_type == wanted.element_type
            })
        };
        self.record_type == other.record_type
            && self.columns.len() == other.columns.len()
            && other.columns.iter().all(has)
    }
}

/// Prints as `fixed (Open float32, Volume int32)`.
impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let describe = |column: &Column| format!("{} {}", column.name, column.element_type);
        let columns: Vec<String> = self.columns.iter().map(describe).collect();
        write!(f, "{} ({})", self.record_type, columns.join(", "))
    }
}
