//! The names of a message being written, in lists: one for each shape that a type has shown.

use alloc::boxed::Box;
use alloc::vec::Vec;
#[cfg(feature = "std")]
use core::cell::Cell;
use core::ops::Range;

use super::LONGEST_LIST;
use crate::wire::seldom;

const BUCKETS: usize = 128;
/// How many of a type's latest lists are searched. Each new one takes in the one before.
const SEARCHED: usize = 16;
const NO_LIST: u32 = u32::MAX;
#[cfg(feature = "std")]
const MOST_KEPT: usize = 1024;

#[cfg(feature = "std")]
std::thread_local!(static SPARE: Cell<Option<Box<Table>>> = const { Cell::new(None) });

type Name = &'static str;

#[derive(Debug)]
pub(crate) struct Table {
    pub(super) names: Vec<Name>,
    lists: Vec<List>,
    /// The latest list for each hash of an owner. Variants have the odd ones.
    buckets: [u32; BUCKETS],
    /// The fields of the open structs that fit no list so far, and where each one's header is.
    pub(super) pending: Vec<(Name, usize)>,
}

#[derive(Debug)]
struct List {
    /// The name of the struct, or the one name of a variant's list.
    owner: Name,
    names: Range<usize>,
    /// The list before this one in its bucket.
    earlier: u32,
}

/// serde's names are constants, so their addresses nearly always settle it.
#[inline(always)]
pub(super) fn same(name: &str, other: &str) -> bool {
    core::ptr::eq(name, other) || name == other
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
    pub(super) fn take() -> Box<Self> {
        #[cfg(feature = "std")]
        if let Ok(Some(table)) = SPARE.try_with(Cell::take) {
            return table;
        }
        let (names, lists, pending) = (Vec::new(), Vec::new(), Vec::new());
        Box::new(Table { names, lists, buckets: [NO_LIST; BUCKETS], pending })
    }

    /// Empties the table and leaves it to the thread's next message, unless it has grown large.
    #[cfg(feature = "std")]
    pub(super) fn put_back(mut self: Box<Self>) {
        if self.names.capacity().max(self.pending.capacity()) <= MOST_KEPT {
            self.names.clear();
            self.pending.clear();
            self.lists.clear();
            self.buckets.fill(NO_LIST);
            _ = SPARE.try_with(|spare| spare.set(Some(self)));
        }
    }

    /// The lists of `owner`, latest first.
    #[inline(always)]
    fn lists_of(&self, owner: Name, is_variant: bool) -> impl Iterator<Item = Range<usize>> {
        let list = |index: u32| self.lists.get(index as usize);
        core::iter::successors(list(self.buckets[bucket(owner, is_variant)]), move |later| {
            list(later.earlier)
        })
        .filter(move |list| same(list.owner, owner))
        .map(|list| list.names.clone())
    }

    /// Makes a list of the names from `start` on.
    fn close_list(&mut self, owner: Name, is_variant: bool, start: usize) -> Range<usize> {
        let bucket = bucket(owner, is_variant);
        let earlier = core::mem::replace(&mut self.buckets[bucket], self.lists.len() as u32);
        self.lists.push(List { owner, names: start..self.names.len(), earlier });
        start..self.names.len()
    }

    /// The latest list of `owner`, which is nearly always the first in its bucket.
    #[inline(always)]
    fn latest(&self, owner: Name, is_variant: bool) -> Option<Range<usize>> {
        match self.lists.get(self.buckets[bucket(owner, is_variant)] as usize)? {
            list if core::ptr::eq(list.owner, owner) => Some(list.names.clone()),
            _ => seldom(move || self.lists_of(owner, is_variant).next()),
        }
    }

    /// The list that the next struct called `owner` is likely to fit.
    #[inline(always)]
    pub(super) fn predict(&self, owner: Name) -> Range<usize> {
        self.latest(owner, false).unwrap_or(0..0)
    }

    /// The number of a name that stands alone.
    #[inline(always)]
    pub(super) fn single(&mut self, name: Name) -> usize {
        self.latest(name, true).map_or_else(|| self.add_single(name), |list| list.start)
    }

    #[inline(never)]
    fn add_single(&mut self, name: Name) -> usize {
        self.names.push(name);
        self.close_list(name, true, self.names.len() - 1).start
    }

    /// The first place of `name` in `list`.
    pub(super) fn find(&self, mut list: Range<usize>, name: &str) -> Option<usize> {
        list.find(|&index| same(self.names[index], name))
    }

    /// A list that has the pending names from `first` on, in their order.
    ///
    /// A new one keeps the names of the latest too. So a type that leaves out fields soon has one
    /// list for all of its shapes.
    pub(super) fn list_for(&mut self, owner: Name, first: usize) -> Range<usize> {
        let wanted = &self.pending[first..];
        let fits = |list: &Range<usize>| {
            let after =
                |from, &(name, _): &(Name, usize)| Some(self.find(from..list.end, name)? + 1);
            wanted.iter().try_fold(list.start, after).is_some()
        };
        if let Some(list) = self.lists_of(owner, false).take(SEARCHED).find(fits) {
            return list;
        }
        let (start, mut latest) = (self.names.len(), self.predict(owner));
        let is_related = wanted.iter().any(|(name, _)| self.find(latest.clone(), name).is_some());
        if is_related {
            for &(name, _) in wanted {
                let found = self.find(latest.clone(), name);
                self.names.extend_from_within(latest.start..found.unwrap_or(latest.start));
                self.names.push(name);
                latest.start = found.map_or(latest.start, |index| index + 1);
            }
            self.names.extend_from_within(latest);
        }
        if !is_related || self.names.len() - start > LONGEST_LIST {
            self.names.truncate(start);
            self.names.extend(wanted.iter().map(|&(name, _)| name));
        }
        self.close_list(owner, false, start)
    }
}
