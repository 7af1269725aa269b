//! The table of a message being read. Each name is checked and converted once, and then lent.
//!
//! A thread keeps the layouts of its last few small tables. They never decide what is read.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::places::{Layout, Places};
use crate::Result;
use crate::wire::wrappers::NAMED_MARK;
use crate::wire::{Reader, code};

/// A reference takes two bytes or more, and a visitor may copy its name. One up to this long is
/// free. The longer ones may add up to this much for each byte of input, and an allowance.
pub(super) const FREE_LEN: usize = 64;
/// What a name counts against the budget for memory, apart from a `Cow` that it may need.
const NAME_COST: usize = 16;

/// The bytes of the largest table whose layout is kept.
const LARGEST_KEPT: usize = if cfg!(feature = "std") { 4096 } else { 0 };

#[derive(Debug)]
pub(crate) struct Names<'de> {
    places: Places<'de>,
    /// The names that are long or not ASCII, and those that a stream had yet to deliver.
    others: Box<[Cow<'de, str>]>,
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

impl<'de> Names<'de> {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    /// The name of this number, if it is free and in the input.
    #[inline(always)]
    pub(super) fn usual(&self, number: usize) -> Option<&'de str> {
        self.places.get(number)?.ok()
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> Option<Name<'_, 'de>> {
        Some(match self.places.get(number)?.map_err(|place| &self.others[place as usize]) {
            Ok(name) | Err(&Cow::Borrowed(name)) => Name::InInput(name),
            Err(Cow::Owned(name)) => Name::Converted(name),
        })
    }
}

/// Trades `layout` for the one that the thread keeps for tables that start like this one.
#[cfg(feature = "std")]
#[inline(always)]
fn trade(table: &[u8], layout: Option<Rc<Layout>>) -> Option<Rc<Layout>> {
    use core::cell::Cell;

    std::thread_local! {
        static KEPT: [Cell<Option<Rc<Layout>>>; 8] = const { [const { Cell::new(None) }; 8] };
    }
    // In a small table these bytes are its number of names and the start of the first.
    let start = u32::from_le_bytes(*table.get(4..)?.first_chunk()?);
    let home = (start.wrapping_mul(0x9e37_79b1) >> 29) as usize;
    KEPT.try_with(|kept| kept[home].replace(layout)).ok()?
}

#[cfg(not(feature = "std"))]
fn trade(_: &[u8], _: Option<Rc<Layout>>) -> Option<Rc<Layout>> {
    None
}

impl<'de> Reader<'de> {
    /// Reads the mark and the table that `table_follows` has found.
    #[inline]
    pub(crate) fn read_table(&mut self) -> Result<()> {
        self.advance(NAMED_MARK.len());
        let table = self.rest;
        let places = Places::new(table, trade(table, None).unwrap_or_default());
        let names = match (places.sealed(), self.memory_left.checked_sub(places.len() * NAME_COST))
        {
            (Some((_, len)), Some(left)) => {
                (self.rest, self.memory_left) = (&table[len..], left);
                Names { places, others: Box::new([]) }
            }
            _ => self.list_names(places)?,
        };
        if let Some((layout, _)) = names.places.sealed() {
            trade(table, Some(layout.clone()));
        }
        (self.named, self.names) = (true, Some(names));
        Ok(())
    }

    #[inline(never)]
    fn list_names(&mut self, mut places: Places<'de>) -> Result<Names<'de>> {
        places.clear();
        let (start, [code, _], mut others) = (self.offset(), self.array()?, Vec::new());
        for _ in 0..self.count(code.into())? {
            let (count, code) = match self.code()? {
                code::ENUM_SET => (self.code()?.into(), code::SHORT_STRING),
                code => (1, code),
            };
            self.spend(count * NAME_COST)?;
            let end = places.len() + count;
            while places.len() < end {
                if code == code::SHORT_STRING {
                    let at = (self.offset() - start) as usize;
                    self.advance(places.push_ascii(at, end - places.len(), FREE_LEN as u8));
                }
                if places.len() < end {
                    let name = self.string(code).map_err(|error| error.behind_header(1))?;
                    if !matches!(name, Cow::Borrowed(name) if name.len() <= FREE_LEN) {
                        self.spend(size_of_val(&name))?;
                    }
                    places.push_elsewhere(others.len() as u32);
                    others.push(name);
                }
            }
        }
        if let len @ ..=LARGEST_KEPT = (self.offset() - start) as usize {
            places.seal(len);
        }
        Ok(Names { places, others: others.into() })
    }
}
