//! The first names of a table by their addresses, laid out so that a field checks its own with two
//! comparisons. A miss only costs a call.

use super::LONGEST_LIST;

/// A list's start and a place in it always add up to less. Without `std` no thread keeps a table,
/// and so it has to be cheap to make.
const LEN: usize = if cfg!(feature = "std") { 512 } else { 32 };

/// The start of a list in which nothing is ever found.
pub(super) const NOWHERE: u8 = u8::MAX;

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
    pub(super) fn has(&self, start: u8, place: usize, name: &'static str) -> bool {
        let number = usize::from(start) + place;
        place < LONGEST_LIST
            && self.addresses.get(number) == Some(&name.as_ptr().addr())
            && self.tags[number] == tag(name, place)
    }

    #[inline]
    pub(super) fn set(&mut self, number: usize, place: usize, name: &'static str) {
        if number < LEN.min(LONGEST_LIST) {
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
