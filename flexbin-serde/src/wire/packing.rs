//! Packing: each number takes the narrowest code that holds it. Where the type of a field is known,
//! 0 and 1 take the codes of `false` and `true`, and a unit variant is a number.

use core::hint::select_unpredictable;

use super::code::{self, Code};
use super::{Out, Slot, Writer, rarely, wrappers};

/// What the innermost type of a field makes of a code that could mean more than one thing. A
/// `deserialize_with` function that asks what the value is gets its answer from this.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// The code says all.
    Plain,
    /// Codes 0 and 1 are integers.
    Integer,
    /// They are floats.
    Float,
    /// Bytes are a sequence of numbers.
    Bytes,
    /// An id is the unit variant of this name.
    Variant(fn(u32) -> Option<&'static str>),
    /// A number is a variant that serde would tag in its own way.
    TaggedVariant,
}

impl<O: Out> Writer<O> {
    /// Writes `value` in the narrowest unsigned code, or in code 0 or 1 if it may be `packed`.
    #[inline(always)]
    pub(crate) fn unsigned<T: Into<u64>>(&mut self, slot: Slot, value: T, packed: bool) {
        let value = value.into();
        self.integer::<T>(slot, value, (width::<T>(value), false), packed);
    }

    /// Like `unsigned`, with the narrowest signed code for a negative value.
    #[inline(always)]
    pub(crate) fn signed<T: Into<i64>>(&mut self, slot: Slot, value: T, packed: bool) {
        let value = value.into();
        let negative = value < 0;
        let magnitude = select_unpredictable(negative, !value << 1, value) as u64;
        self.integer::<T>(slot, value as u64, (width::<T>(magnitude), negative), packed);
    }

    #[inline(always)]
    fn integer<T>(
        &mut self,
        slot: Slot,
        bits: u64,
        (width, negative): (usize, bool),
        packed: bool,
    ) {
        // As in reading: a wide field is nearly always unused or nearly never, and a narrow one varies.
        if size_of::<T>() >= 4 && packed && bits < 2 {
            return self.header(slot, bits as Code);
        }
        let is_bare = packed && bits < 2;
        let code = select_unpredictable(is_bare, bits as usize, 2 * width + usize::from(negative));
        self.cut(slot, code as Code, bits.to_le_bytes(), if packed { code / 2 } else { width });
    }

    pub(crate) fn unsigned128(&mut self, slot: Slot, value: u128, packed: bool) {
        match u64::try_from(value) {
            Ok(value) => self.unsigned(slot, value, packed),
            Err(_) => self.wide(slot, wrappers::U128, value.to_le_bytes()),
        }
    }

    pub(crate) fn signed128(&mut self, slot: Slot, value: i128, packed: bool) {
        match i64::try_from(value) {
            Ok(value) => self.signed(slot, value, packed),
            Err(_) if value > 0 => self.unsigned128(slot, value as u128, packed),
            Err(_) => self.wide(slot, wrappers::I128, value.to_le_bytes()),
        }
    }

    #[inline(always)]
    pub(crate) fn float(&mut self, slot: Slot, value: f32, packed: bool) {
        const ONE: u32 = 1f32.to_bits();
        // One test lets nearly every other number by.
        if packed && value.to_bits() & !ONE == 0 {
            rarely();
            if let bits @ (0 | ONE) = value.to_bits() {
                return self.header(slot, if bits == 0 { code::ZERO } else { code::ONE });
            }
        }
        self.word(slot, code::FLOAT, value.to_bits().into(), 4);
    }

    #[inline(always)]
    pub(crate) fn double(&mut self, slot: Slot, value: f64, packed: bool) {
        // A NaN equals nothing, so it keeps all of its bits.
        let narrow = value as f32;
        if f64::from(narrow) == value {
            self.float(slot, narrow, packed);
        } else {
            self.scalar(slot, code::DOUBLE, value.to_le_bytes());
        }
    }
}

/// The bytes that `bits` needs, at least one, given that they came from a `T`.
#[inline(always)]
pub(crate) fn width<T>(bits: u64) -> usize {
    match size_of::<T>() {
        1 => 1,
        2 => 1 + usize::from(bits > 0xff),
        _ => ((bits | 1).ilog2() as usize + 8) / 8,
    }
}
