//! The 37,024 bytes at the start of a year file.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::schema::{Column, ElementType, RecordType, Schema};
use super::schema::{DESCRIPTION_LEN, MAX_COLUMNS, NAME_LEN};
use super::{int64, put};
use crate::error::{Error, ErrorKind, Result, error};

const DESCRIPTION_AT: usize = 8;
pub(crate) const YEAR_AT: usize = 264;
pub(crate) const TIMEFRAME_AT: usize = 272;
const RECORD_TYPE_AT: usize = 280;
const COLUMN_COUNT_AT: usize = 288;
const SLOT_LEN_AT: usize = 296;
const NAMES_AT: usize = 312;
pub(crate) const TYPES_AT: usize = NAMES_AT + MAX_COLUMNS * NAME_LEN;
pub(crate) const RESERVED_AT: usize = TYPES_AT + MAX_COLUMNS;

pub(crate) const KEY_LEN: usize = 8;
pub(crate) const POINTER_LEN: usize = 24;
/// The years whose every instant jiff can name in every zone.
pub(crate) const YEARS: RangeInclusive<i16> = 1..=9998;
const DAY_NANOS: i64 = 86_400_000_000_000;

/// The header of a year file.
///
/// [`to_bytes`](Self::to_bytes) gives it as a file holds it. To serde it is a struct of
/// `version`, `year`, `timeframe_nanos` and `schema`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    version: u8,
    year: i16,
    timeframe_nanos: i64,
    schema: Schema,
}

impl Header {
    /// The length of every header, in bytes.
    pub const LEN: usize = 37_024;

    /// A header, if its version can express the rest.
    pub fn new(version: u8, year: i16, timeframe: Duration, schema: Schema) -> Result<Self> {
        if version > 2 {
            return Err(unknown_version(version.into()));
        }
        if !YEARS.contains(&year) {
            return Err(error!(OutOfRange, "year {year} is not in {YEARS:?}"));
        }
        let timeframe_nanos = i64::try_from(timeframe.as_nanos())
            .ok()
            .filter(|&nanos| nanos > 0 && (version == 2 || DAY_NANOS % nanos == 0))
            .ok_or_else(|| {
                error!(OutOfRange, "version {version} cannot hold a timeframe of {timeframe:?}")
            })?;
        let is_text = |column: &&Column| column.element_type() == ElementType::String16;
        if let Some(column) = schema.columns().iter().find(is_text).filter(|_| version < 2) {
            let error = error!(Unsupported, "version {version} has no string16");
            return Err(error.in_column(column.name()));
        }
        Ok(Self { version, year, timeframe_nanos, schema })
    }

    /// 2 in today's files. 1 is the design's version, which counts intervals a day; the first
    /// server wrote that version with a 0 here, and the two are read alike.
    pub fn version(&self) -> u8 {
        self.version
    }

    /// The year that the file covers.
    pub fn year(&self) -> i16 {
        self.year
    }

    /// The length of one interval.
    pub fn timeframe(&self) -> Duration {
        Duration::from_nanos(self.timeframe_nanos.unsigned_abs())
    }

    /// The columns, record type and description.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// The bytes in one slot: a fixed record with its key and padding, or a 24-byte pointer.
    pub fn slot_len(&self) -> usize {
        match self.schema.record_type() {
            RecordType::Fixed => KEY_LEN + self.width().next_multiple_of(8),
            RecordType::Variable => POINTER_LEN,
        }
    }

    /// The bytes that the columns of one row take.
    pub(crate) fn width(&self) -> usize {
        let size = |column: &Column| column.element_type().stored_as(self.version).size();
        self.schema.columns().iter().map(size).sum()
    }

    pub(crate) fn is_variable(&self) -> bool {
        self.schema.record_type() == RecordType::Variable
    }

    pub(crate) fn is_legacy(&self) -> bool {
        self.version < 2
    }

    pub(crate) fn for_year(&self, year: i16) -> Result<Self> {
        Self::new(self.version, year, self.timeframe(), self.schema.clone())
    }

    /// The [`LEN`](Self::LEN) bytes of this header, with the reserved ones zero.
    pub fn to_bytes(&self) -> Vec<u8> {
        let columns = self.schema.columns();
        let nanos = self.timeframe_nanos;
        let mut bytes = vec![0; Self::LEN];
        for (at, number) in [
            (0, self.version.into()),
            (YEAR_AT, self.year.into()),
            (TIMEFRAME_AT, if self.is_legacy() { DAY_NANOS / nanos } else { nanos }),
            (RECORD_TYPE_AT, self.is_variable().into()),
            (COLUMN_COUNT_AT, columns.len() as i64),
            (SLOT_LEN_AT, self.slot_len() as i64),
        ] {
            put(&mut bytes, at, &number.to_le_bytes());
        }
        put(&mut bytes, DESCRIPTION_AT, self.schema.description().as_bytes());
        for (position, column) in columns.iter().enumerate() {
            put(&mut bytes, NAMES_AT + position * NAME_LEN, column.name().as_bytes());
            bytes[TYPES_AT + position] = column.element_type() as u8;
        }
        bytes
    }

    /// Parses exactly one header.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match Self::take_from_bytes(bytes)? {
            (header, []) => Ok(header),
            (_, rest) => {
                let error = error!(TrailingBytes, "{} bytes follow the header", rest.len());
                Err(error.at(Self::LEN as u64))
            }
        }
    }

    /// Parses the header at the start of `bytes`, and returns what follows it too.
    pub fn take_from_bytes(bytes: &[u8]) -> Result<(Self, &[u8])> {
        let Some((bytes, rest)) = bytes.split_at_checked(Self::LEN) else {
            let error = error!(UnexpectedEnd, "the header of {} bytes is cut short", Self::LEN);
            return Err(error.at(bytes.len() as u64));
        };
        let version = match int64(bytes, 0) {
            version @ 0..=2 => version as u8,
            other => return Err(unknown_version(other).at(0)),
        };
        let year = number(bytes, YEAR_AT, "year", |year| {
            i16::try_from(year).ok().filter(|year| YEARS.contains(year))
        })?;
        let timeframe_nanos = number(bytes, TIMEFRAME_AT, "timeframe", |stored| match stored {
            ..=0 => None,
            nanos if version == 2 => Some(nanos),
            per_day => (DAY_NANOS % per_day == 0).then(|| DAY_NANOS / per_day),
        })?;
        let header = Self { version, year, timeframe_nanos, schema: schema(bytes, version)? };
        let (stored, needed) = (int64(bytes, SLOT_LEN_AT), header.slot_len());
        if stored != needed as i64 {
            let error = error!(Malformed, "the slot length is {stored}; the columns need {needed}");
            return Err(error.at(SLOT_LEN_AT as u64));
        }
        Ok((header, rest))
    }
}

fn unknown_version(version: i64) -> Error {
    error!(Unsupported, "header version {version} is not 0, 1 or 2")
}

/// The number at `at`, if `check` accepts it.
fn number<T>(bytes: &[u8], at: usize, what: &str, check: impl Fn(i64) -> Option<T>) -> Result<T> {
    let stored = int64(bytes, at);
    check(stored).ok_or_else(|| error!(Malformed, "{stored} is not a valid {what}").at(at as u64))
}

fn schema(bytes: &[u8], version: u8) -> Result<Schema> {
    let record_type = number(bytes, RECORD_TYPE_AT, "record type", |code| match code {
        0 => Some(RecordType::Fixed),
        1 => Some(RecordType::Variable),
        _ => None,
    })?;
    let count = number(bytes, COLUMN_COUNT_AT, "column count", |count| {
        usize::try_from(count).ok().filter(|&count| count <= MAX_COLUMNS)
    })?;
    let mut columns = Vec::with_capacity(count);
    for position in 0..count {
        let (name_at, type_at) = (NAMES_AT + position * NAME_LEN, TYPES_AT + position);
        let name = text(bytes, name_at, NAME_LEN)?;
        let code = bytes[type_at];
        let element_type = ElementType::from_code(code)
            .filter(|&found| version == 2 || found != ElementType::String16)
            .ok_or_else(|| {
                let error = error!(Malformed, "{code} is not a type code of version {version}");
                error.in_column(name).at(type_at as u64)
            })?;
        let column = Column::new(name, element_type);
        column
            .check(&columns)
            .map_err(|error| error.of_kind(ErrorKind::Malformed).at(name_at as u64))?;
        columns.push(column);
    }
    Schema::new(record_type, columns)?.with_description(text(
        bytes,
        DESCRIPTION_AT,
        DESCRIPTION_LEN,
    )?)
}

/// The NUL-padded text in `len` bytes at `at`.
fn text(bytes: &[u8], at: usize, len: usize) -> Result<&str> {
    let text = bytes[at..at + len].split(|&byte| byte == 0).next().unwrap_or_default();
    match str::from_utf8(text) {
        Ok(text) => Ok(text),
        // The server cuts long text at the end of its field, even inside a character.
        Err(cut) if cut.error_len().is_none() && text.len() == len => {
            self::text(bytes, at, cut.valid_up_to())
        }
        Err(bad) => Err(error!(Malformed, "text is not UTF-8").at((at + bad.valid_up_to()) as u64)),
    }
}
