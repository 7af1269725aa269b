//! Short lines, parsed eight bytes at a time.
//!
//! The sign and the length of a difference are as good as random, so a loop over its bytes would
//! spend most of its time on mispredicted branches. Nothing here branches on either.

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// A line of one to seven bytes, the first in the lowest byte. What lies above it is unspecified.
#[derive(Clone, Copy)]
pub(super) struct Word {
    bytes: u64,
    len: u32,
}

impl Word {
    /// The first line of `text`, if it is short and `text` has eight bytes to load.
    #[inline]
    pub(super) fn first_line(text: &[u8]) -> Option<Self> {
        let bytes = u64::from_le_bytes(*text.first_chunk()?);
        let len = position(bytes, b'\n');
        (1..8).contains(&len).then_some(Self { bytes, len })
    }

    #[inline]
    pub(super) fn len(self) -> usize {
        self.len as usize
    }

    /// The value of digits after an optional minus.
    #[inline]
    pub(super) fn integer(self) -> Option<i64> {
        let negative = u64::from(self.bytes as u8 == b'-');
        // The minus becomes a leading zero, and the shift brings in more of them.
        let text = self.bytes + negative * u64::from(b'0' - b'-');
        let digits = (text ^ each_byte(b'0')) << (64 - 8 * self.len);
        let above_nine = (digits.wrapping_add(each_byte(0x76)) | digits) & each_byte(0x80);
        if above_nine != 0 || u64::from(self.len) == negative {
            return None;
        }
        let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        let magnitude = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
        Some((magnitude ^ negative.wrapping_neg()).wrapping_add(negative) as i64)
    }

    /// The digits of a number such as `-1.25` as an integer, and how many follow the point.
    #[inline]
    pub(super) fn fixed_point(self) -> Option<(i64, u32)> {
        let point = position(self.bytes, b'.');
        if point >= self.len {
            return Some((self.integer()?, 0));
        }
        if point == 0 {
            return None;
        }
        let before_point = (1 << (8 * point)) - 1;
        let bytes = (self.bytes & before_point) | (self.bytes >> 8 & !before_point);
        Some((Self { bytes, len: self.len - 1 }.integer()?, self.len - 1 - point))
    }
}

/// The index of the first `byte` in `bytes`, or 8.
#[inline]
fn position(bytes: u64, byte: u8) -> u32 {
    let others = bytes ^ each_byte(byte);
    (others.wrapping_sub(each_byte(1)) & !others & each_byte(0x80)).trailing_zeros() / 8
}
