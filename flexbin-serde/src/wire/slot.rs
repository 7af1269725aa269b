//! The place that a value is written to, which decides its header.

use super::code::Code;
use super::wrappers;

/// A field, an array element or the top of a message. It is one word, so that it stays in a
/// register and folds away where it is a constant.
#[derive(Clone, Copy, Debug)]
pub struct Slot(u32);

/// Which type code a number, or a length, takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// The narrowest that still tells a number from a `bool`.
    Kept,
    /// The narrowest of all.
    Packed,
    /// The one that holds every value of the Rust type.
    Simplified,
}

/// The low two bytes are the header, but for its code.
const ID_SHIFT: u32 = 8;
const PACKED: u32 = 1 << 16;
const SIMPLIFIED: u32 = 1 << 17;
const TOP: u32 = 1 << 18;
const MARKED: u32 = 1 << 19;
const OPTIONAL: u32 = 1 << 20;
const HAS_ID: u32 = 1 << 31;

/// An id that others are counted from. It lies as in a slot, so that a step folds into the code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin(u16);

impl Origin {
    #[inline(always)]
    pub(crate) const fn at(id: u8) -> Self {
        Origin((id as u16) << ID_SHIFT)
    }

    /// The field whose id is higher by `step`.
    #[inline(always)]
    pub(crate) fn later(self, step: usize) -> Slot {
        Slot(HAS_ID | u32::from(self.0.wrapping_add((step as u16) << ID_SHIFT)))
    }
}

impl Slot {
    /// An array element.
    pub(crate) const ELEMENT: Slot = Slot(0);
    /// A whole message. A struct or an object needs no header there; anything else is wrapped.
    pub(crate) const TOP: Slot = Slot(Slot::field(wrappers::WRAPPED).0 | TOP);
    /// A value written apart, that may turn out to be a whole message or an optional field.
    pub(crate) const DETACHED: Slot = Slot(TOP | OPTIONAL);

    #[inline(always)]
    pub(crate) const fn field(id: u8) -> Slot {
        Slot((id as u32) << ID_SHIFT | HAS_ID)
    }

    #[inline(always)]
    pub(crate) fn styled(self, style: Style) -> Slot {
        let bits = match style {
            Style::Kept => 0,
            Style::Packed => PACKED,
            Style::Simplified => SIMPLIFIED,
        };
        Slot(self.0 & !(PACKED | SIMPLIFIED) | bits)
    }

    #[inline(always)]
    pub(crate) fn style(self) -> Style {
        match self.0 {
            bits if bits & PACKED != 0 => Style::Packed,
            bits if bits & SIMPLIFIED != 0 => Style::Simplified,
            _ => Style::Kept,
        }
    }

    #[inline(always)]
    pub(crate) fn is_top(self) -> bool {
        self.0 & TOP != 0
    }

    /// The place of what is inside a `Some`, which is neither the whole message nor the whole field.
    #[inline(always)]
    pub(crate) fn inside_some(self) -> Slot {
        Slot(self.0 & !(TOP | OPTIONAL))
    }

    /// The same place, inside or outside the newtype that a derived type sends through an adapter.
    #[inline(always)]
    pub(crate) fn marked(self, marked: bool) -> Slot {
        Slot(self.0 & !MARKED | if marked { MARKED } else { 0 })
    }

    #[inline(always)]
    pub(crate) fn is_marked(self) -> bool {
        self.0 & MARKED != 0
    }

    /// The place of the optional field with `id`.
    #[inline(always)]
    pub(crate) fn optional(id: u8) -> Slot {
        Slot(Slot::field(id).0 | OPTIONAL | PACKED)
    }

    #[inline(always)]
    pub(crate) fn is_optional(self) -> bool {
        self.0 & OPTIONAL != 0
    }

    #[inline(always)]
    pub(crate) fn header_len(self) -> usize {
        1 + (self.0 / HAS_ID) as usize
    }

    /// The type byte and the id, and how many of the two are written.
    #[inline(always)]
    pub(crate) fn header(self, code: Code) -> ([u8; 2], usize) {
        ((self.0 as u16).wrapping_add(code).to_le_bytes(), self.header_len())
    }
}
