//! The quick path, for numbers and for structs of nothing but numbers.
//!
//! It knows only the usual spelling of a value, and answers `None` to anything else, an error
//! included; the general path then reads the value from its start. With no error to carry and no
//! reader to update, a whole struct is read in registers. Through a `Result`, small fields would
//! share memory with the error's pointer, and each copy of them would stall.

use alloc::vec::Vec;

use super::{Decode, ReadRoute};
use crate::wire::code::{self, Code};
use crate::wire::{OBJECT_HEADER, Quick, Reader, Size, wrappers};

/// How many values and levels a type's quick path has. All of it is inlined, so it must be small.
#[derive(Clone, Copy, Debug)]
pub struct Weight(usize);

impl Weight {
    pub const ONE: Weight = Weight(1);
    /// Too much, or there is no quick path.
    pub(crate) const HEAVY: Weight = Weight(64);

    /// The weight of a container of `parts`.
    pub const fn around(mut parts: &[Weight]) -> Weight {
        let mut sum = 1;
        while let [part, rest @ ..] = parts {
            (sum, parts) = (sum + part.0, rest);
        }
        if sum < Self::HEAVY.0 { Weight(sum) } else { Self::HEAVY }
    }

    #[inline(always)]
    pub(super) const fn is_light(self) -> bool {
        self.0 < Self::HEAVY.0
    }
}

impl<'de> Reader<'de> {
    /// A type has fewer levels than its weight, so the quick path need not count them.
    #[inline(always)]
    fn allows(&self, weight: Weight) -> bool {
        weight.is_light() && weight.0 - 1 <= self.depth_left
    }

    #[inline(always)]
    pub(super) fn try_quickly<T>(
        &mut self,
        weight: Weight,
        read: impl FnOnce(&mut Quick<'de>) -> Option<T>,
    ) -> Option<T> {
        if self.allows(weight) { self.quickly(read) } else { None }
    }

    /// Reads array elements until there are `count`, or one needs the general path.
    #[inline(always)]
    pub(super) fn quick_run<T: Decode<'de>>(&mut self, items: &mut Vec<T>, count: usize) {
        self.try_quickly(
            T::WEIGHT,
            #[inline(always)]
            |input| {
                while items.len() < count && items.len() != items.capacity() {
                    let mut next = *input;
                    let Some(item) = next.element() else { break };
                    items.push(item);
                    *input = next;
                }
                Some(())
            },
        );
    }
}

impl<'de> Quick<'de> {
    #[inline(always)]
    pub(super) fn record<T>(
        &mut self,
        code: Code,
        class: Option<u16>,
        fields: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if code != code::of_record(class) {
            return None;
        }
        let before = self.0.len();
        let header = match class {
            Some(class) => Some((class, self.array::<OBJECT_HEADER>()?)),
            None => None,
        };
        let value = fields(self)?;
        let is_right = |(class, [size @ .., low, high]): (u16, [u8; OBJECT_HEADER])| {
            class.to_le_bytes() == [low, high]
                && u32::from_le_bytes(size) as usize == before - self.0.len()
        };
        header.is_none_or(is_right).then_some(value)
    }

    #[inline(always)]
    pub(super) fn element<T: Decode<'de>>(&mut self) -> Option<T> {
        let code = self.code()?;
        T::quick(self, code)
    }

    #[inline(always)]
    pub fn required<T, R: ReadRoute<'de, T>>(&mut self, id: u8, route: R) -> Option<T> {
        self.optional(id, route)?.or_else(|| route.absent())
    }

    /// Gives `Some(None)` if the field is absent.
    #[inline(always)]
    pub fn optional<T, R: ReadRoute<'de, T>>(&mut self, id: u8, route: R) -> Option<Option<T>> {
        let mut data = *self;
        if let Some(code) = data.field(id)
            && let Some(value) = route.quick(&mut data, code)
        {
            *self = data;
            return Some(Some(value));
        }
        self.is_past(id).then_some(None)
    }

    /// Reads a variant that has no data, which `of_id` makes.
    #[inline(always)]
    pub fn unit_variant<T>(
        &mut self,
        code: Code,
        of_id: impl FnOnce(u32) -> Option<T>,
    ) -> Option<T> {
        /// Alone, the match becomes arithmetic. Inlined, it is a jump that cannot be predicted.
        #[inline(never)]
        fn apart<T>(id: u8, of_id: impl FnOnce(u32) -> Option<T>) -> Option<T> {
            of_id(id.into())
        }
        if code != code::STRUCT {
            return apart(self.integer(code)?, of_id);
        }
        let [0, id @ ..wrappers::FIRST_RESERVED, code::END] = self.array()? else { return None };
        apart(id, of_id)
    }

    /// Splits off fixed fields of `size` in all, so that one bounds check covers them.
    #[inline(always)]
    pub fn window(&mut self, size: Size) -> Option<Self> {
        let Size::Known(size) = size else { return None };
        let (window, rest) = self.0.split_at_checked(size)?;
        self.0 = rest;
        Some(Quick(window))
    }
}
