//! The first names of a table by their addresses, laid out so that a field checks its own with two
//! comparisons. A miss only costs a call.

use core::ops::Range;

use super::{LONGEST_LIST, base_of};

/// The start of a list in which nothing is ever found. As a mask it bounds every other start.
pub(super) const NOWHERE: usize = 0x3ff;

/// A list's start and a place in it always add up to less. Without `std` no thread keeps a table,
/// and so it has to be cheap to make.
const LEN: usize = if cfg!(feature = "std") { NOWHERE + LONGEST_LIST } else { 32 };

/// Whether a list has names, all of them here, and the low byte of its start gives its ids.
#[inline(always)]
pub(super) fn is_near(list: &Range<usize>) -> bool {
    list.start < list.end && list.end <= NOWHERE && base_of(list) == list.start & !0xff
}

#[derive(Debug)]
pub(super) struct Near {
    addresses: [usize; LEN],
    tags: [u64; LEN],
}

/// The length of a name, and its place in its list. The place keeps a struct from running on into
/// the next list.
#[inline(always)]
fn tag(name: &str, place: usize) -> u64 {
    (name.len() as u64) << 8 | place as u64
}

impl Near {
    pub(super) const EMPTY: Near = Near { addresses: [0; LEN], tags: [0; LEN] };

    /// Whether `name` is known to have this `place` in the list that begins at `start`.
    #[inline(always)]
    pub(super) fn has(&self, start: usize, place: usize, name: &'static str) -> bool {
        let number = (start & NOWHERE) + place;
        place < LONGEST_LIST
            && self.addresses.get(number) == Some(&name.as_ptr().addr())
            && self.tags[number] == tag(name, place)
    }

    #[inline]
    pub(super) fn set(&mut self, number: usize, place: usize, name: &'static str) {
        if number < LEN.min(NOWHERE) {
            (self.addresses[number], self.tags[number]) = (name.as_ptr().addr(), tag(name, place));
        }
    }

    /// Makes sure that a list ends before `number`, though an earlier message's went on.
    #[inline]
    pub(super) fn end_list(&mut self, number: usize) {
        if self.tags.get(number).is_some_and(|&tag| tag as u8 != 0) {
            self.addresses[number] = 0;
        }
    }
}
