//! Reads a record field by field, with checked lengths and errors that say where.

use core::fmt::Display;

use super::twos_complement::{read_i64, trim};
use super::{Nibble, check_record_size};
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

/// A named stretch of a record.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub(crate) name: &'static str,
    pub(crate) offset: usize,
    pub(crate) bytes: &'a [u8],
}

impl Field<'_> {
    #[cold]
    pub(crate) fn blame(self, error: Error) -> Error {
        error.in_field(self.name).at(self.offset)
    }

    #[cold]
    pub(crate) fn error(self, kind: ErrorKind, message: impl Display) -> Error {
        self.blame(Error::new(kind, message))
    }

    /// Checks the size of a number against the limit, without reading it.
    #[inline]
    pub(crate) fn check_size(self, options: Options) -> Result<()> {
        if options.allows_size(self.bytes.len()) {
            return Ok(());
        }
        options.check_size(trim(self.bytes).len()).map_err(|error| self.blame(error))
    }
}

/// How the bytes of a [`Field`] are to be understood.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Flags,
    PriceWidths { prices: [&'static str; 2], extended: bool },
    ItemWidths { extended: bool },
    KafkaItemHead,
    KafkaBarHead,
    KafkaScales,
    KafkaPriceWidths { prices: [&'static str; 2] },
    EventHeader,
    Integer,
    Number { scale: i32, relative: bool },
    Unsigned { scale: i32 },
    Data,
}

/// Is told of each field as it is read. `()` ignores them, at no cost.
pub(crate) trait Observer<'a> {
    fn see(&mut self, field: Field<'a>, role: Role);
}

impl Observer<'_> for () {
    #[inline]
    fn see(&mut self, _: Field<'_>, _: Role) {}
}

#[derive(Clone, Debug)]
pub(crate) struct Cursor<'a, O = ()> {
    rest: &'a [u8],
    offset: usize,
    pub(crate) observer: O,
}

impl<'a, O: Observer<'a>> Cursor<'a, O> {
    /// A cursor over input that may go on past what is to be read.
    #[inline]
    pub(crate) fn new(bytes: &'a [u8], observer: O) -> Self {
        Self { rest: bytes, offset: 0, observer }
    }

    /// A cursor over exactly one record.
    #[inline]
    pub(crate) fn over_record(record: &'a [u8], observer: O) -> Result<Self> {
        check_record_size(record.len()).map(|()| Self::new(record, observer))
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    #[inline]
    pub(crate) fn take(&mut self, name: &'static str, len: usize, role: Role) -> Result<Field<'a>> {
        let Some((bytes, rest)) = self.rest.split_at_checked(len) else {
            return Err(cut_short(name, self.offset, len, self.rest.len()));
        };
        let field = Field { name, offset: self.offset, bytes };
        (self.rest, self.offset) = (rest, self.offset + len);
        self.observer.see(field, role);
        Ok(field)
    }

    #[inline]
    pub(crate) fn scale(&mut self, name: &'static str, width: usize) -> Result<i32> {
        let field = self.take(name, width, Role::Integer)?;
        let scale = read_i64(field.bytes);
        i32::try_from(scale).map_err(|_| {
            field.error(ErrorKind::OutOfRange, format_args!("{scale} does not fit i32"))
        })
    }

    /// Reads a length, which must be at least `min`.
    #[inline]
    pub(crate) fn length(&mut self, name: &'static str, width: usize, min: i64) -> Result<usize> {
        let field = self.take(name, width, Role::Integer)?;
        match read_i64(field.bytes) {
            length if length < min => Err(field.error(
                ErrorKind::Malformed,
                format_args!("is {length}, but must be {min} or more"),
            )),
            // On a narrow target, whatever does not fit is beyond the end of the input too.
            length => Ok(usize::try_from(length).unwrap_or(usize::MAX)),
        }
    }

    /// The size of a number: its width in the header, or the length that the width leads to.
    #[inline]
    pub(crate) fn number_size(
        &mut self,
        name: &'static str,
        nibble: Nibble,
        extended: bool,
    ) -> Result<usize> {
        if extended { self.length(name, nibble.width, 1) } else { Ok(nibble.width) }
    }
}

#[cold]
fn cut_short(name: &'static str, offset: usize, needed: usize, left: usize) -> Error {
    let plural = if needed == 1 { "" } else { "s" };
    let message = alloc::format!("needs {needed} byte{plural}, but the record has {left} left");
    Error::new(ErrorKind::UnexpectedEnd, message).in_field(name).at(offset)
}
