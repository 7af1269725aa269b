//! Strings of bits.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use crate::{Error, Result};

/// A string of bits of any length: SQL's `BIT` and `BIT VARYING`.
///
/// Its text is `10110`, first bit first.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Bits {
    /// The bits past `len` are zero.
    packed: Vec<u8>,
    len: usize,
}

impl Bits {
    /// No bits.
    pub const fn new() -> Self {
        Bits { packed: Vec::new(), len: 0 }
    }

    /// The first `len` bits of `packed`, each byte from its least significant bit. There must
    /// be just enough bytes; spare bits in the last are ignored.
    pub fn from_packed(packed: &[u8], len: usize) -> Result<Self> {
        if packed.len() != len.div_ceil(8) {
            let expected = format_args!("{} bytes for {len} bits", len.div_ceil(8));
            return Err(Error::out_of_range(expected, packed.len()));
        }
        let mut packed = packed.to_vec();
        if let Some(last) = packed.last_mut() {
            *last &= 0xff >> (len.wrapping_neg() % 8);
        }
        Ok(Bits { packed, len })
    }

    /// The bits, eight to a byte from its least significant, padded with zeros.
    pub fn as_packed(&self) -> &[u8] {
        &self.packed
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bit at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<bool> {
        (index < self.len).then(|| self.bit(index))
    }

    /// Appends a bit.
    pub fn push(&mut self, bit: bool) {
        self.packed.resize(self.len / 8 + 1, 0);
        self.packed[self.len / 8] |= u8::from(bit) << (self.len % 8);
        self.len += 1;
    }

    /// The bits in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator + Clone {
        (0..self.len).map(|index| self.bit(index))
    }

    fn bit(&self, index: usize) -> bool {
        self.packed[index / 8] >> (index % 8) & 1 == 1
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(source: I) -> Self {
        let mut bits = Bits::new();
        source.into_iter().for_each(|bit| bits.push(bit));
        bits
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.iter().map(|bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b'{self}'")
    }
}

impl FromStr for Bits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bit = |digit| match digit {
            b'0' | b'1' => Ok(digit == b'1'),
            _ => Err(Error::unparsable("bits such as 10110", text)),
        };
        text.bytes().map(bit).collect()
    }
}
