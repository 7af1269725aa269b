//! Reads the described form. Each name is checked and converted once, and then lent.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::mem;

use super::{BASE, TABLE};
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::wire::wrappers::{FIRST_RESERVED, NAMED_MARK, WRAPPED};
use crate::{Error, ErrorKind, Result};

/// A reference takes two bytes or more, and a visitor may copy its name. One up to this long is
/// free. The longer ones may add up to this much for each byte of input, and an allowance.
const FREE_LEN: usize = 64;

/// The table of the message being read.
#[derive(Debug)]
pub(crate) struct Names<'de> {
    list: Vec<Cow<'de, str>>,
    /// The offset up to which the input has added to the allowance.
    credited: u64,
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
    pub(crate) fn table_follows(&mut self, prefix: &[u8]) -> Result<bool> {
        let at = prefix.len() + NAMED_MARK.len();
        if !self.starts_with(prefix)? || !self.has_at(prefix.len(), NAMED_MARK)? {
            return Ok(false);
        }
        Ok(self.has_at(at, &[code::SHORT_ARRAY as u8, TABLE])?
            || self.has_at(at, &[code::ARRAY as u8, TABLE])?)
    }

    /// Reads the mark and the table that `table_follows` has found.
    pub(crate) fn read_table(&mut self) -> Result<()> {
        let credited = self.offset();
        self.advance(NAMED_MARK.len());
        let ([code, _], mut list) = (self.array()?, Vec::new());
        for _ in 0..self.count(code.into())? {
            let (count, code) = match self.code()? {
                code::ENUM_SET => (self.code()?.into(), code::SHORT_STRING),
                code => (1, code),
            };
            self.spend(count * size_of::<Cow<'_, str>>())?;
            list.reserve(count);
            for _ in 0..count {
                list.push(self.string(code).map_err(|error| error.behind_header(1))?);
            }
        }
        (self.named, self.names) = (true, Some(Names { list, credited }));
        Ok(())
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
        let value = result?;
        self.close_struct().map(|()| Some(value))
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
        match self.peek_field()? {
            Some((code, BASE)) => self.read_base(code),
            Some((_, FIRST_RESERVED..)) => Ok(Described::Reserved),
            _ => Ok(Described::Fields(0)),
        }
    }

    #[inline]
    fn read_base(&mut self, code: Code) -> Result<Described> {
        let start = self.offset();
        self.advance(2);
        let known = self.names.as_ref().map_or(0, |names| names.list.len());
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
    pub(crate) fn name(&mut self, number: usize) -> Result<&Cow<'de, str>> {
        match self.listed_name(number).map(|name| name.len()) {
            Some(..=FREE_LEN) => {}
            Some(len) => self.charge_name(len)?,
            None => return Err(self.no_such_name(number, self.offset())),
        }
        Ok(self.listed_name(number).expect("the name has just been found"))
    }

    #[inline(always)]
    pub(crate) fn listed_name(&self, number: usize) -> Option<&Cow<'de, str>> {
        self.names.as_ref()?.list.get(number)
    }

    #[cold]
    fn charge_name(&mut self, len: usize) -> Result<()> {
        let offset = self.offset();
        let read = self
            .names
            .as_mut()
            .map_or(0, |names| offset - mem::replace(&mut names.credited, offset));
        let allowance =
            self.name_allowance.saturating_add((read as usize).saturating_mul(FREE_LEN));
        let message = "long names are repeated beyond a sixteenth of `Options::max_size`";
        self.name_allowance = allowance
            .checked_sub(len)
            .ok_or_else(|| self.fault(ErrorKind::LimitExceeded, message))?;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn no_such_name(&mut self, number: usize, offset: u64) -> Error {
        let known = self.names.as_ref().map_or(0, |names| names.list.len());
        self.malformed(
            offset,
            &format_args!("a reference to name {number}, but the table has only {known}"),
        )
    }
}
