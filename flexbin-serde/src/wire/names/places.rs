//! Where a table's names lie in its bytes. That holds for any input that starts with the same bytes,
//! so a later message need not find and check them again. Each function here is safe to call with
//! any argument. `docs/benchmarks.md` gives what the `unsafe` gains.
#![allow(unsafe_code)]

use alloc::rc::Rc;
use alloc::vec::Vec;

use crate::buffer;

#[derive(Clone, Copy, Debug)]
enum Place {
    Ascii { start: u32, len: u8 },
    Elsewhere(u32),
}

/// Places apart from their input. Outside this module, each is ASCII inside `sealed`.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    places: Vec<Place>,
    /// A copy of the start of the input that holds all the places, or nothing.
    sealed: Vec<u8>,
}

/// Some input, inside which each `Place::Ascii` is ASCII.
#[derive(Debug)]
pub(super) struct Places<'a> {
    input: &'a [u8],
    layout: Rc<Layout>,
}

impl<'a> Places<'a> {
    /// Starts with the places of `layout` if it fits `input`, and else with none.
    #[inline(always)]
    pub(super) fn new(input: &'a [u8], layout: Rc<Layout>) -> Self {
        let mut places = Places { input, layout };
        if !input.starts_with(&places.layout.sealed) {
            places.clear();
        }
        places
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.layout.places.len()
    }

    /// The text of this number, or what `push_elsewhere` was given for it.
    #[inline(always)]
    pub(super) fn get(&self, number: usize) -> Option<Result<&'a str, u32>> {
        Some(match *self.layout.places.get(number)? {
            // SAFETY: `push_ascii` has checked this range of `input`, or of an input that `new` has
            // found to have the same bytes up to the range's end. ASCII is UTF-8.
            Place::Ascii { start, len } => Ok(unsafe {
                let text = self.input.get_unchecked(start as usize..).get_unchecked(..len.into());
                core::str::from_utf8_unchecked(text)
            }),
            Place::Elsewhere(place) => Err(place),
        })
    }

    /// The places, to be changed.
    fn unsealed(&mut self) -> &mut Vec<Place> {
        let layout = Rc::make_mut(&mut self.layout);
        layout.sealed.clear();
        &mut layout.places
    }

    pub(super) fn clear(&mut self) {
        self.unsealed().clear();
    }

    /// Adds up to `count` texts from offset `at` on, each after a byte for its length. It stops at
    /// one that is over `longest`, not ASCII or cut. Returns the bytes that it has passed.
    pub(super) fn push_ascii(&mut self, at: usize, count: usize, longest: u8) -> usize {
        let (input, mut next, places) = (self.input, at, self.unsealed());
        let end = places.len() + count;
        places.reserve(count);
        while places.len() < end
            && let Some(&[len, ref rest @ ..]) = input.get(next..)
            && len <= longest
            && rest.get(..len.into()).and_then(buffer::ascii_str).is_some()
            && let Ok(start) = u32::try_from(next + 1)
        {
            places.push(Place::Ascii { start, len });
            next += 1 + usize::from(len);
        }
        next - at
    }

    pub(super) fn push_elsewhere(&mut self, place: u32) {
        self.unsealed().push(Place::Elsewhere(place));
    }

    /// Lets the places outlive the input, if its first `bytes` hold them all.
    pub(super) fn seal(&mut self, bytes: usize) {
        let is_inside = |place: &Place| match *place {
            Place::Ascii { start, len } => start as usize + usize::from(len) <= bytes,
            Place::Elsewhere(_) => false,
        };
        if let Some(start) = self.input.get(..bytes)
            && self.unsealed().iter().all(is_inside)
        {
            Rc::make_mut(&mut self.layout).sealed.extend_from_slice(start);
        }
    }

    /// The layout and the number of its bytes, if it is sealed.
    #[inline(always)]
    pub(super) fn sealed(&self) -> Option<(&Rc<Layout>, usize)> {
        Some((&self.layout, self.layout.sealed.len())).filter(|&(_, len)| len > 0)
    }
}
