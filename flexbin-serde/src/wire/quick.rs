//! The common spellings of numbers, read in a few instructions. `None` sends the caller to the
//! general path, which also makes the errors.

use super::code::{self, Code};
use super::rarely;

/// A Rust integer type of at most 64 bits.
pub(crate) trait Integer: TryFrom<u64> + TryFrom<i64> + TryFrom<i128> {
    const NAME: &'static str;
    const SIGNED: bool;
    const BITS: u32;
}

macro_rules! integers {
    ($($type:ident)*) => {$(
        impl Integer for $type {
            const NAME: &'static str = stringify!($type);
            const SIGNED: bool = $type::MIN != 0;
            const BITS: u32 = $type::BITS;
        }
    )*};
}
integers!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

/// For each integer code, how to turn the eight bytes that start with its data into its value,
/// without a branch: `(bytes & mask ^ flip) - bias`.
struct Recipes {
    mask: [u64; CODES],
    flip: [u64; CODES],
    bias: [u64; CODES],
    /// The bit of that value that is set if it is negative, and so fits no unsigned type.
    negative: [u64; CODES],
}

const CODES: usize = code::INT64 as usize + 1;

const RECIPES: &Recipes = &{
    let mut recipes =
        Recipes { mask: [0; CODES], flip: [0; CODES], bias: [0; CODES], negative: [0; CODES] };
    recipes.flip[code::ONE as usize] = 1;
    let mut code = code::UINT8 as usize;
    while code < CODES {
        let bits = code / 2 * 8;
        recipes.mask[code] = u64::MAX >> (64 - bits);
        if code % 2 == 1 {
            recipes.flip[code] = 1 << (bits - 1);
            recipes.bias[code] = 1 << (bits - 1);
            recipes.negative[code] = 1 << 63;
        }
        code += 1;
    }
    recipes
};

/// The value of integer code `code`, given the eight bytes that start with its data.
#[inline(always)]
fn integer_of<T: Integer>(code: Code, word: [u8; 8]) -> Option<T> {
    let index = usize::from(code);
    // A narrow type leaves the two widest codes to the general path, and then its own range
    // check is the only one: no other code gives a value whose sign is in doubt.
    if index >= if T::BITS < 64 { code::UINT64.into() } else { CODES } {
        return None;
    }
    let bits = u64::from_le_bytes(word) & RECIPES.mask[index];
    let value = (bits ^ RECIPES.flip[index]).wrapping_sub(RECIPES.bias[index]);
    match (T::SIGNED, T::BITS) {
        (false, 64) if value & RECIPES.negative[index] != 0 => None,
        (false, _) => T::try_from(value).ok(),
        (true, 64) if value & !RECIPES.negative[index] & 1 << 63 != 0 => None,
        (true, _) => T::try_from(value as i64).ok(),
    }
}

/// A place in the input. It is a plain slice, so that it stays in registers.
#[derive(Clone, Copy, Debug)]
pub struct Quick<'de>(pub(crate) &'de [u8]);

impl Quick<'_> {
    #[inline(always)]
    pub(crate) fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (taken, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*taken)
    }

    #[inline(always)]
    pub(crate) fn code(&mut self) -> Option<Code> {
        self.array().map(|[code]| code.into())
    }

    /// Reads the header of the field with `id`, and gives its code.
    #[inline(always)]
    pub(crate) fn field(&mut self, id: u8) -> Option<Code> {
        let [code, found] = self.array()?;
        (found == id).then_some(code.into())
    }

    /// Whether the field with `id` is known not to be next.
    #[inline(always)]
    pub(crate) fn is_past(self, id: u8) -> bool {
        match *self.0 {
            [code::END, ..] => true,
            [_, found, ..] => found > id,
            _ => false,
        }
    }

    /// Reads an end marker.
    #[inline(always)]
    pub fn finish(&mut self) -> Option<()> {
        (self.array()? == [code::END]).then_some(())
    }

    #[inline(always)]
    pub(crate) fn integer<T: Integer>(&mut self, code: Code) -> Option<T> {
        // A wide field tends to be nearly always unused or nearly never, so this branch is
        // predicted, and the next field need not wait for the length. A narrow one varies.
        if T::BITS >= 32 && code <= code::ONE {
            return T::try_from(u64::from(code)).ok();
        }
        let word = self.0.first_chunk().copied().unwrap_or_else(|| padded(self.0));
        let value = integer_of(code, word)?;
        self.0 = self.0.get(usize::from(code) / 2..)?;
        Some(value)
    }

    #[inline(always)]
    pub(crate) fn float(&mut self, code: Code) -> Option<f32> {
        if code == code::FLOAT {
            return self.array().map(f32::from_le_bytes);
        }
        rarely();
        (code <= code::ONE).then(|| code.into())
    }

    #[inline(always)]
    pub(crate) fn double(&mut self, code: Code) -> Option<f64> {
        match code {
            code::DOUBLE => self.array().map(f64::from_le_bytes),
            // Widening may change a NaN's bits.
            _ => self.float(code).filter(|value| !value.is_nan()).map(f64::from),
        }
    }
}

/// The last few bytes of the input, then zeros.
#[cold]
#[inline(never)]
fn padded(bytes: &[u8]) -> [u8; 8] {
    let (len, half) = (bytes.len() % 8, |half: &[u8; 4]| u64::from(u32::from_le_bytes(*half)));
    let byte = |at: usize| bytes.get(at).map_or(0, |&byte| u64::from(byte) << (8 * at));
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(low), Some(high)) => half(low) | half(high) << (8 * (len % 4)),
        _ => byte(0) | byte(1) | byte(2),
    }
    .to_le_bytes()
}
