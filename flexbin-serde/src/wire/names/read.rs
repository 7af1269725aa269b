//! Reads the described form. Each name is checked and converted once, and then lent.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use super::{BASE, TABLE};
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::wire::wrappers::{FIRST_RESERVED, NAMED_MARK, WRAPPED};
use crate::{Error, ErrorKind, Result, buffer};

/// A reference takes two bytes or more, and a visitor may copy its name. One up to this long is
/// free. The longer ones may add up to this much for each byte of input, and an allowance.
const FREE_LEN: usize = 64;

/// The table of the message being read.
#[derive(Debug)]
pub(crate) struct Names<'de> {
    entries: Box<[Entry<'de>]>,
    /// The names that are long or not ASCII.
    others: Box<[Cow<'de, str>]>,
}

#[derive(Clone, Copy, Debug)]
enum Entry<'de> {
    Free(&'de str),
    Other(usize),
}

/// A name from the table.
#[derive(Clone, Copy)]
pub(crate) enum Name<'a, 'de> {
    InInput(&'de str),
    Converted(&'a str),
}

impl<'a, 'de: 'a> Name<'a, 'de> {
    #[inline(always)]
    pub(crate) fn as_str(self) -> &'a str {
        let (Name::InInput(name) | Name::Converted(name)) = self;
        name
    }

    #[inline(always)]
    pub(crate) fn to_cow(self) -> Cow<'de, str> {
        match self {
            Name::InInput(name) => Cow::Borrowed(name),
            Name::Converted(name) => Cow::Owned(name.into()),
        }
    }
}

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

    /// Reads the mark and the table that `table_follows` has found.
    pub(crate) fn read_table(&mut self) -> Result<()> {
        self.advance(NAMED_MARK.len());
        let ([code, _], mut entries, mut others) = (self.array()?, Vec::new(), Vec::new());
        for _ in 0..self.count(code.into())? {
            let (count, code) = match self.code()? {
                code::ENUM_SET => (self.code()?.into(), code::SHORT_STRING),
                code => (1, code),
            };
            self.spend(count * size_of::<Entry<'_>>())?;
            let end = entries.len() + count;
            if entries.is_empty() {
                entries = Vec::with_capacity(count);
            }
            entries.reserve(count);
            if code == code::SHORT_STRING {
                self.rest = free_names(self.rest, &mut entries, end);
            }
            while entries.len() < end {
                entries.push(match self.string(code).map_err(|error| error.behind_header(1))? {
                    Cow::Borrowed(name) if name.len() <= FREE_LEN => Entry::Free(name),
                    name => {
                        self.spend(size_of_val(&name))?;
                        others.push(name);
                        Entry::Other(others.len() - 1)
                    }
                });
            }
        }
        (self.named, self.names) =
            (true, Some(Names { entries: entries.into(), others: others.into() }));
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
        let known = self.names.as_ref().map_or(0, |names| names.entries.len());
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
        let Some(names) = &self.names else { return Err(self.no_such_name(number, self.offset())) };
        match names.entries.get(number) {
            Some(&Entry::Free(name)) => Ok(Name::InInput(name)),
            _ => Ok(self.other_name(number)?),
        }
    }

    #[inline]
    pub(crate) fn listed_name(&self, number: usize) -> Option<Name<'_, 'de>> {
        let names = self.names.as_ref()?;
        Some(match *names.entries.get(number)? {
            Entry::Free(name) => Name::InInput(name),
            Entry::Other(place) => match &names.others[place] {
                Cow::Borrowed(name) => Name::InInput(name),
                Cow::Owned(name) => Name::Converted(name),
            },
        })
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
        let known = self.names.as_ref().map_or(0, |names| names.entries.len());
        self.malformed(
            offset,
            &format_args!("a reference to name {number}, but the table has only {known}"),
        )
    }
}

/// Reads short names until there are `end` entries, or one is not free, ASCII and at hand. Returns
/// the rest of the input.
#[inline(never)]
fn free_names<'de>(mut input: &'de [u8], entries: &mut Vec<Entry<'de>>, end: usize) -> &'de [u8] {
    while entries.len() < end.min(entries.capacity())
        && let [len, rest @ ..] = input
        && let Some((name, rest)) = rest.split_at_checked((*len).into())
        && let Some(name) = buffer::ascii_str(name)
        && name.len() <= FREE_LEN
    {
        entries.push(Entry::Free(name));
        input = rest;
    }
    input
}
