//! Reads the described form's references to its table.

use core::mem;

use super::list::FREE_LEN;
use super::{BASE, Name, Names, TABLE};
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::wire::wrappers::{FIRST_RESERVED, NAMED_MARK, WRAPPED};
use crate::{Error, ErrorKind, Result};

/// `bytes` less the due of the input before `offset`. Kept so, an allowance grows with the offset
/// and needs no updating.
#[inline(always)]
pub(crate) fn allowance(bytes: usize, offset: u64) -> i64 {
    (bytes as i64).wrapping_sub_unsigned(offset.wrapping_mul(FREE_LEN as u64))
}

/// What a struct is in the described form.
pub(crate) enum Described {
    /// The name of this number, as text. The struct has been read.
    Name(usize),
    /// Fields, whose id 1 stands for the name of this number. They come next.
    Fields(usize),
    /// One of the spellings that every form has, such as a map. Nothing has been read.
    Reserved,
}

impl<'de> Reader<'de> {
    /// Whether the input goes on with `prefix`, the mark and a table.
    #[inline(always)]
    pub(crate) fn table_follows(&mut self, prefix: &[u8]) -> Result<bool> {
        let at = prefix.len() + NAMED_MARK.len();
        Ok(self.starts_with(prefix)?
            && self.has_at(prefix.len(), NAMED_MARK)?
            && (self.has_at(at, &[code::SHORT_ARRAY as u8, TABLE])?
                || self.has_at(at, &[code::ARRAY as u8, TABLE])?))
    }

    /// Reads a value that has a table of its own, or gives `None` if the one with `code` has not.
    pub(crate) fn described<T>(
        &mut self,
        code: Code,
        value: impl FnOnce(&mut Self, Code) -> Result<T>,
    ) -> Result<Option<T>> {
        match code {
            code::STRUCT if self.table_follows(&[])? => {}
            code::TOP if self.table_follows(&[code::STRUCT as u8, WRAPPED])? => {
                self.unwrapped(code).map(drop)?
            }
            _ => return Ok(None),
        }
        self.descend()?;
        let outer = (self.named, self.names.take(), self.wrapped);
        let result = self
            .read_table()
            .and_then(|()| self.unwrapped(code::TOP))
            .and_then(|code| value(self, code));
        (self.named, self.names, self.wrapped) = outer;
        self.closed(result).map(Some)
    }

    /// Runs `read` where numbers do not refer to the table.
    pub(crate) fn without_names<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let names = mem::take(&mut self.names);
        let result = read(self);
        self.names = names;
        result
    }

    /// Looks at the start of a struct.
    #[inline(always)]
    pub(crate) fn described_start(&mut self) -> Result<Described> {
        if let [_, 1..FIRST_RESERVED, ..] = self.rest {
            return Ok(Described::Fields(0));
        }
        self.other_start()
    }

    #[inline]
    fn other_start(&mut self) -> Result<Described> {
        match self.peek_field()? {
            Some((code, BASE)) => self.read_base(code),
            Some((_, FIRST_RESERVED..)) => Ok(Described::Reserved),
            _ => Ok(Described::Fields(0)),
        }
    }

    #[inline(always)]
    fn read_base(&mut self, code: Code) -> Result<Described> {
        let start = self.offset();
        self.advance(2);
        let known = self.names.as_ref().map_or(0, Names::len);
        let number = match self.integer(code) {
            Ok(number) if number < known => number,
            Ok(number) => return Err(self.no_such_name(number, start)),
            Err(error) => return Err(self.give_up(error.behind_header(2))),
        };
        if self.peek_field()?.is_some() {
            return Ok(Described::Fields(number));
        }
        self.advance(1);
        Ok(Described::Name(number))
    }

    /// The name of this number, which the input refers to at its present offset.
    #[inline(always)]
    pub(crate) fn name(&mut self, number: usize) -> Result<Name<'_, 'de>> {
        match self.names.as_ref().and_then(|names| names.usual(number)) {
            Some(name) => Ok(Name::InInput(name)),
            None => Ok(self.other_name(number)?),
        }
    }

    #[inline]
    pub(crate) fn listed_name(&self, number: usize) -> Option<Name<'_, 'de>> {
        self.names.as_ref()?.get(number)
    }

    #[cold]
    #[inline(never)]
    fn other_name(&mut self, number: usize) -> Result<Name<'_, 'de>> {
        match self.listed_name(number).map(|name| name.as_str().len()) {
            Some(..=FREE_LEN) => {}
            Some(len) if self.name_allowance >= allowance(len, self.offset()) => {
                self.name_allowance -= len as i64
            }
            Some(_) => {
                let message = "long names are repeated beyond a sixteenth of `Options::max_size`";
                return Err(self.fault(ErrorKind::LimitExceeded, message));
            }
            None => return Err(self.no_such_name(number, self.offset())),
        }
        Ok(self.listed_name(number).expect("the name has just been found"))
    }

    #[cold]
    #[inline(never)]
    fn no_such_name(&mut self, number: usize, offset: u64) -> Error {
        let known = self.names.as_ref().map_or(0, Names::len);
        self.malformed(
            offset,
            &format_args!("a reference to name {number}, but the table has only {known}"),
        )
    }
}
