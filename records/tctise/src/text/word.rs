//! Short lines, parsed and printed eight bytes at a time.
//!
//! The sign and the length of a difference are as good as random, so a loop over its bytes would
//! spend most of its time on mispredicted branches. Nothing here branches on either.

use super::decimal::POWERS_OF_TEN;

/// The lowest magnitude that is too long for [`print()`].
pub(super) const PRINT_LIMIT: u64 = 100_000_000;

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
        let magnitude = from_digits((text ^ each_byte(b'0')) << (64 - 8 * self.len))?;
        if u64::from(self.len) == negative {
            return None;
        }
        Some((magnitude ^ negative.wrapping_neg()).wrapping_add(negative) as i64)
    }

    /// The digits of a number such as `-1.25` as an integer, and how many follow the point.
    #[inline(always)]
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

/// The value of the first eight bytes of `text`, if all are digits.
#[inline]
pub(super) fn eight_digits(text: &[u8]) -> Option<u64> {
    from_digits(u64::from_le_bytes(*text.first_chunk()?) ^ each_byte(b'0'))
}

/// A line such as `-1.2345678901234567`.
pub(super) struct LongLine {
    pub(super) negative: bool,
    /// Its digits as an integer.
    pub(super) magnitude: u64,
    pub(super) places: usize,
    pub(super) len: usize,
}

impl LongLine {
    /// The first line of `text`, if it has a point after one to seven digits, up to 24 digits in
    /// all, and a value that fits.
    #[inline(always)]
    pub(super) fn first_line(text: &[u8]) -> Option<Self> {
        let text: &[u8; 32] = text.first_chunk()?;
        let negative = text[0] == b'-';
        let unsigned = &text[usize::from(negative)..];
        let load = |at: usize| Some(u64::from_le_bytes(*unsigned[at..].first_chunk()?));
        let point = position(load(0)?, b'.') as usize;
        if !(1..8).contains(&point) {
            return None;
        }
        let before_point = (1 << (8 * point)) - 1;
        let opening = (load(0)? & before_point) | (load(1)? & !before_point);
        let (first, first_len) = leading_digits(opening, true);
        let (second, second_len) = leading_digits(load(9)?, first_len == 8);
        let (third, third_len) = leading_digits(load(17)?, second_len == 8);
        let ten_to = |power: usize| POWERS_OF_TEN[power] as u64;
        let magnitude = (first * ten_to(second_len) + second).checked_mul(ten_to(third_len))?;
        let magnitude = magnitude.checked_add(third)?;
        let digits = first_len + second_len + third_len;
        let (places, len) = (digits.checked_sub(point)?, usize::from(negative) + digits + 1);
        (text[len] == b'\n').then_some(Self { negative, magnitude, places, len })
    }
}

/// The value and the number of the digits that `bytes` open with, or of none unless `wanted`.
#[inline(always)]
fn leading_digits(bytes: u64, wanted: bool) -> (u64, usize) {
    let digits = bytes ^ each_byte(b'0');
    let len = (above_nine(digits) | u64::from(!wanted)).trailing_zeros() / 8;
    (join_digits(digits.unbounded_shl(64 - 8 * len)), len as usize)
}

/// The top bit of each byte that is no digit. It is exact up to the first of them.
#[inline(always)]
fn above_nine(digits: u64) -> u64 {
    (digits.wrapping_add(each_byte(0x76)) | digits) & each_byte(0x80)
}

/// Prints a `magnitude` below [`PRINT_LIMIT`], with the last `places` of its digits, at most
/// seven, after a point. Zeros at either end are dropped, but for one on each side of the point.
#[inline(always)]
pub(super) fn print(negative: bool, magnitude: u64, places: u32, out: &mut Vec<u8>) {
    let digits = to_digits(magnitude);
    let (text, whole_len) = (digits | each_byte(b'0'), 8 - places);
    let leading_zeros = (digits.trailing_zeros() / 8).min(whole_len - 1);
    // Each piece is stored in full and overlapped by the next, which takes no branch and no call.
    let mut end = out.len() + usize::from(negative);
    out.extend_from_slice(&[b'-'; 24]);
    let mut put = |text: u64, len: u32| {
        out[end..end + 8].copy_from_slice(&text.to_le_bytes());
        end += len as usize;
    };
    put(text >> (8 * leading_zeros), whole_len - leading_zeros);
    if places > 0 {
        let trailing_zeros = (digits.leading_zeros() / 8).min(places - 1);
        put(text >> (8 * whole_len) << 8 | u64::from(b'.'), 1 + places - trailing_zeros);
    }
    out.truncate(end);
}

/// Joins eight digits, one a byte with the first lowest, unless a byte is above nine.
#[inline]
fn from_digits(digits: u64) -> Option<u64> {
    (above_nine(digits) == 0).then_some(join_digits(digits))
}

#[inline(always)]
fn join_digits(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The reverse of [`from_digits`]. Each multiplication and shift divides all lanes at once.
#[inline]
fn to_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (pairs - 10 * tens) << 8
}

/// The index of the first `byte` in `bytes`, or 8.
#[inline]
fn position(bytes: u64, byte: u8) -> u32 {
    let others = bytes ^ each_byte(byte);
    (others.wrapping_sub(each_byte(1)) & !others & each_byte(0x80)).trailing_zeros() / 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_group_of_four_digits_converts_both_ways() {
        for number in (0..10_000).map(|four| four * 10_000 + (9_999 - four)) {
            let text = format!("{number:08}");
            assert_eq!((to_digits(number) | each_byte(b'0')).to_le_bytes(), text.as_bytes());
            assert_eq!(eight_digits(text.as_bytes()), Some(number));
        }
    }
}
