//! Writes each number in the narrowest code that holds it.

use core::hint::select_unpredictable;

use super::code::{self, Code};
use super::{Slot, Writer, spelling};

impl Writer {
    /// Writes `value` in the narrowest unsigned code, or in code 0 or 1 if it may be `packed`.
    #[inline(always)]
    pub(crate) fn unsigned<T: Into<u64>>(&mut self, slot: Slot, value: T, packed: bool) {
        let value = value.into();
        self.integer::<T>(slot, value, 2 * width::<T>(value), packed);
    }

    /// Like `unsigned`, with the narrowest signed code for a negative value.
    #[inline(always)]
    pub(crate) fn signed<T: Into<i64>>(&mut self, slot: Slot, value: T, packed: bool) {
        let value = value.into();
        let negative = value < 0;
        let magnitude = select_unpredictable(negative, !value << 1, value) as u64;
        self.integer::<T>(
            slot,
            value as u64,
            2 * width::<T>(magnitude) + usize::from(negative),
            packed,
        );
    }

    #[inline(always)]
    fn integer<T>(&mut self, slot: Slot, bits: u64, code: usize, packed: bool) {
        // As in reading: a wide field is nearly always unused or nearly never, and a narrow one varies.
        if size_of::<T>() >= 4 && packed && bits < 2 {
            return self.header(slot, bits as Code);
        }
        let code = select_unpredictable(packed && bits < 2, bits as usize, code);
        self.cut(slot, code as Code, bits.to_le_bytes(), code / 2);
    }

    pub(crate) fn unsigned128(&mut self, slot: Slot, value: u128, packed: bool) {
        match u64::try_from(value) {
            Ok(value) => self.unsigned(slot, value, packed),
            Err(_) => self.wide(slot, spelling::U128, value.to_le_bytes()),
        }
    }

    pub(crate) fn signed128(&mut self, slot: Slot, value: i128, packed: bool) {
        match i64::try_from(value) {
            Ok(value) => self.signed(slot, value, packed),
            Err(_) if value > 0 => self.unsigned128(slot, value as u128, packed),
            Err(_) => self.wide(slot, spelling::I128, value.to_le_bytes()),
        }
    }

    fn wide(&mut self, slot: Slot, id: u8, bytes: [u8; 16]) {
        self.header(slot, code::STRUCT);
        self.scalar(Slot::field(id), code::SHORT_BYTES, [16]);
        self.out.extend_from_slice(&bytes);
        self.end();
    }

    #[inline(always)]
    pub(crate) fn float(&mut self, slot: Slot, value: f32, packed: bool) {
        match value.to_bits() {
            0 if packed => self.header(slot, code::ZERO),
            bits if packed && bits == 1f32.to_bits() => self.header(slot, code::ONE),
            _ => self.scalar(slot, code::FLOAT, value.to_le_bytes()),
        }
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
        _ => (bits | 1).ilog2() as usize / 8 + 1,
    }
}
