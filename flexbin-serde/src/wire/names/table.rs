//! The names of a message being written, in lists: one for each shape that a type has shown.
//!
//! A thread's next message is likely to have the same names in the same places. So they stay behind
//! in the table, where they save a store and a new spelling. They never decide what is written.

use alloc::boxed::Box;
use alloc::vec::Vec;
#[cfg(feature = "std")]
use core::cell::Cell;
use core::ops::Range;
use core::{iter, mem, ptr};

use super::LONGEST_LIST;
use super::fields::Cursor;
use super::near::Near;

/// A table that no thread keeps is made for each message, so it is smaller.
const BUCKETS: usize = if cfg!(feature = "std") { 128 } else { 16 };
/// How many of a type's latest lists are searched. Each new one takes in the one before.
const SEARCHED: usize = 16;
#[cfg(feature = "std")]
const MOST_KEPT: usize = 1024;

#[cfg(feature = "std")]
std::thread_local!(static SPARE: Cell<Option<Box<Table>>> = const { Cell::new(None) });

type Name = &'static str;

#[derive(Debug)]
pub(crate) struct Table {
    /// The first `len` belong to this message.
    names: Vec<Name>,
    len: usize,
    pub(super) near: Near,
    /// The table's field in the last message, and whether the names have changed since.
    pub(super) spelled: Vec<u8>,
    changed: bool,
    /// The latest list for each hash of an owner. Variants have the odd ones.
    buckets: [List; BUCKETS],
    used_buckets: u128,
    /// The lists that a later one has put out of their bucket.
    earlier: Vec<List>,
    /// The open structs that need more than a look at their list.
    pub(super) cursors: Vec<Cursor>,
    /// The fields of the open structs that fit no list so far, and where each one's header is.
    pub(super) pending: Vec<(Name, usize)>,
}

#[derive(Clone, Debug)]
struct List {
    /// The name of the struct, or the one name of a variant's list.
    owner: Name,
    /// The address of that name, or 0 for a struct's list that is empty or needs a base.
    key: usize,
    start: u32,
    len: u8,
    /// The place in `earlier` of the list before this one in its bucket.
    before: u32,
}

const NO_LIST: List = List { owner: "", key: 0, start: 0, len: 0, before: u32::MAX };

impl List {
    #[inline(always)]
    fn new(owner: Name, is_variant: bool, names: Range<usize>, before: u32) -> Self {
        let key = if is_variant || !names.is_empty() && names.end <= LONGEST_LIST {
            owner.as_ptr().addr()
        } else {
            0
        };
        List { owner, key, start: names.start as u32, len: (names.end - names.start) as u8, before }
    }
}

/// serde's names are constants, so their addresses nearly always settle a yes. Their last bytes
/// settle most of the rest without a call.
#[inline(always)]
fn same(name: &str, other: &str) -> bool {
    ptr::eq(name, other) || name.as_bytes().last() == other.as_bytes().last() && name == other
}

/// It is a constant where the name is.
#[inline(always)]
fn bucket(owner: &str, is_variant: bool) -> usize {
    let bytes = owner.as_bytes();
    let at = |index: usize| bytes.get(index).map_or(0, |&byte| usize::from(byte));
    let ends = 3 * at(0) + 11 * at(bytes.len().wrapping_sub(1));
    (2 * (bytes.len() + 5 * at(bytes.len() / 2) + ends) + usize::from(is_variant)) % BUCKETS
}

impl Table {
    /// An empty table. For a small message, allocating one would take longer than the writing.
    #[inline]
    pub(super) fn take() -> Box<Self> {
        #[cfg(feature = "std")]
        if let Ok(Some(table)) = SPARE.try_with(Cell::take) {
            return table;
        }
        Table::new()
    }

    #[cold]
    fn new() -> Box<Self> {
        Box::new(Table {
            names: Vec::new(),
            len: 0,
            near: Near::EMPTY,
            spelled: Vec::new(),
            changed: true,
            buckets: [NO_LIST; BUCKETS],
            used_buckets: 0,
            earlier: Vec::new(),
            cursors: Vec::new(),
            pending: Vec::new(),
        })
    }

    /// Empties the table and leaves it to the thread's next message, unless it has grown large.
    #[cfg(feature = "std")]
    #[inline]
    pub(super) fn put_back(mut self: Box<Self>) {
        if self.len.max(self.pending.capacity()).max(self.spelled.len() / 16) <= MOST_KEPT {
            while self.used_buckets != 0 {
                self.buckets[self.used_buckets.trailing_zeros() as usize % BUCKETS].key = 0;
                self.used_buckets &= self.used_buckets - 1;
            }
            self.len = 0;
            self.earlier.clear();
            self.cursors.clear();
            self.pending.clear();
            _ = SPARE.try_with(|spare| spare.set(Some(self)));
        }
    }

    /// Ends the message, and says whether `spelled` is wrong for it.
    #[inline]
    pub(super) fn has_new_names(&mut self) -> bool {
        let is_new = mem::take(&mut self.changed) || self.names.len() > self.len;
        self.names.truncate(self.len);
        is_new
    }

    pub(super) fn names(&self) -> &[Name] {
        &self.names
    }

    /// Gives `name` to the number at this `place` in the list that begins at `start`.
    #[inline]
    pub(super) fn set(&mut self, start: usize, place: usize, name: Name) {
        self.changed |= !same(mem::replace(&mut self.names[start + place], name), name);
        self.near.set(start + place, place, name);
    }

    /// Gives out `count` numbers. Each is to be `set`, unless `near` has its name already.
    #[inline]
    fn reserve(&mut self, count: usize) -> Range<usize> {
        self.len += count;
        for number in self.names.len()..self.len {
            self.names.push("");
            self.near.set(number, 0, "");
            self.changed = true;
        }
        self.near.end_list(self.len);
        self.len - count..self.len
    }

    /// The lists in the bucket of `owner` that are its own, latest first.
    #[inline(always)]
    pub(super) fn lists_of(
        &self,
        owner: Name,
        is_variant: bool,
    ) -> impl Iterator<Item = Range<usize>> {
        let bucket = bucket(owner, is_variant);
        let latest = (self.used_buckets >> bucket & 1 == 1).then(|| &self.buckets[bucket]);
        iter::successors(latest, |later| self.earlier.get(later.before as usize))
            .filter(move |list| same(list.owner, owner))
            .map(|list| list.start as usize..list.start as usize + usize::from(list.len))
    }

    #[inline]
    fn add_list(&mut self, owner: Name, is_variant: bool, names: Range<usize>) {
        let (bucket, mut before) = (bucket(owner, is_variant), NO_LIST.before);
        if self.used_buckets >> bucket & 1 == 1 {
            before = self.earlier.len() as u32;
            self.earlier.push(self.buckets[bucket].clone());
        }
        self.buckets[bucket] = List::new(owner, is_variant, names, before);
        self.used_buckets |= 1 << bucket;
    }

    /// The start of the latest list of `owner`, if that needs no base and is the first in its
    /// bucket, as it nearly always is.
    #[inline(always)]
    pub(super) fn at_hand(&self, owner: Name, is_variant: bool) -> Option<usize> {
        let list = &self.buckets[bucket(owner, is_variant)];
        (list.key == owner.as_ptr().addr() && list.owner.len() == owner.len())
            .then_some(list.start as usize)
    }

    /// The list that a struct of `len` fields is likely to fit, and whether it is a fresh one, whose
    /// names the struct has to give. Until `publish`, a struct inside finds its owner's list empty.
    #[inline]
    pub(super) fn predict(&mut self, owner: Name, len: usize) -> (Range<usize>, bool) {
        if let Some(list) = self.lists_of(owner, false).next() {
            return (list, false);
        }
        self.add_list(owner, false, 0..0);
        (self.reserve(if len <= LONGEST_LIST { len } else { 0 }), true)
    }

    /// Makes a fresh list the latest of `owner`, unless a struct inside has made one.
    #[inline]
    pub(super) fn publish(&mut self, owner: Name, names: Range<usize>) {
        let latest = &mut self.buckets[bucket(owner, false)];
        if latest.len == 0 && same(latest.owner, owner) {
            *latest = List::new(owner, false, names, latest.before);
        } else if self.lists_of(owner, false).all(|list| list.is_empty()) {
            self.add_list(owner, false, names);
        }
    }

    /// The number of a name that stands alone.
    #[inline(always)]
    pub(super) fn single(&mut self, name: Name) -> usize {
        self.at_hand(name, true).unwrap_or_else(|| self.find_single(name))
    }

    #[inline(never)]
    fn find_single(&mut self, name: Name) -> usize {
        if let Some(list) = self.lists_of(name, true).next() {
            return list.start;
        }
        self.add(name, true, &[name]).start
    }

    fn add(&mut self, owner: Name, is_variant: bool, names: &[Name]) -> Range<usize> {
        let list = self.reserve(names.len());
        names.iter().enumerate().for_each(|(place, name)| self.set(list.start, place, name));
        self.add_list(owner, is_variant, list.clone());
        list
    }

    /// The first place of `name` in `list`.
    #[inline]
    pub(super) fn find(&self, mut list: Range<usize>, name: &str) -> Option<usize> {
        list.find(|&number| same(self.names[number], name))
    }

    /// A list that has the pending names from `first` on, in their order.
    ///
    /// A new one keeps the names of the latest too. So a type that leaves out fields soon has one
    /// list for all of its shapes.
    pub(super) fn list_for(&mut self, owner: Name, first: usize) -> Range<usize> {
        let wanted = self.pending[first..].iter().map(|&(name, _)| name);
        let fits = |list: &Range<usize>| {
            let after = |from, name| Some(self.find(from..list.end, name)? + 1);
            wanted.clone().try_fold(list.start, after).is_some()
        };
        if let Some(list) = self.lists_of(owner, false).take(SEARCHED).find(fits) {
            return list;
        }
        let mut latest = self.lists_of(owner, false).next().unwrap_or_default();
        let is_related = wanted.clone().any(|name| self.find(latest.clone(), name).is_some());
        let mut merged = Vec::with_capacity(wanted.len() + latest.len());
        for name in wanted.clone() {
            if let Some(found) = self.find(latest.clone(), name) {
                merged.extend(&self.names[mem::replace(&mut latest.start, found + 1)..found]);
            }
            merged.push(name);
        }
        merged.extend(&self.names[latest]);
        if !is_related || merged.len() > LONGEST_LIST {
            merged = wanted.collect();
        }
        self.add(owner, false, &merged)
    }
}
