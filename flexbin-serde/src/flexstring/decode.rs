//! FlexString to UTF-8.

use alloc::vec::Vec;

use super::runs::{Runs, SLACK, TWO_BYTE_END};
use super::{ESCAPE, FIRST_BASE, OFFSET_BITS};
use crate::{Error, ErrorKind, Result};

/// Valid UTF-8. The field is private so that this module alone answers for that.
pub(super) struct Utf8(Vec<u8>);

impl Utf8 {
    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.0
    }
}

/// Input is decoded in pieces through the stack, so a short string is allocated once, exactly.
pub(super) const PIECE: usize = 256;
/// Enough for a surrogate pair that starts at the end of a piece.
const LONGEST_CHARACTER: usize = 6;

#[inline]
pub(super) fn decode(bytes: &[u8], offset: u64, runs: Runs) -> Result<Utf8> {
    let mut scratch = [0; 3 * PIECE + LONGEST_CHARACTER + SLACK];
    let mut units = Units { bytes, read: 0, base: FIRST_BASE };
    let mut text = Vec::new();
    while units.read < bytes.len() {
        let written = decode_piece(&mut units, &mut scratch, runs).map_err(|(at, message)| {
            Error::new(ErrorKind::Malformed, message).at(offset + at as u64)
        })?;
        if text.is_empty() {
            text.reserve_exact(written + 2 * (bytes.len() - units.read));
        }
        text.extend_from_slice(&scratch[..written]);
    }
    Ok(Utf8(text))
}

/// A place in the string and what is wrong there.
type Fault = (usize, &'static str);

#[inline]
fn decode_piece(units: &mut Units<'_>, out: &mut [u8], runs: Runs) -> Result<usize, Fault> {
    let end = units.bytes.len().min(units.read + PIECE);
    let mut written = 0;
    while units.read < end {
        let run = runs.decode(&units.bytes[units.read..end], &mut units.base, &mut out[written..]);
        units.read += run.0;
        written += run.1;
        // Stay here while a three-byte script lasts, unless it has runs to find. What stopped the
        // last run may be anywhere in the next eight bytes.
        let mut next_run = units.read + 8;
        while units.read < end {
            let start = units.read;
            let unit = units.next()?;
            let target = &mut out[written..written + 4];
            let tail = |shift: u16| 0x80 | (unit >> shift) as u8 & 0x3f;
            match unit {
                ..0x80 => {
                    target[0] = unit as u8;
                    written += 1;
                    break;
                }
                0x80..TWO_BYTE_END => {
                    target[..2].copy_from_slice(&[0xc0 | (unit >> 6) as u8, tail(0)]);
                    written += 2;
                    break;
                }
                0xd800..0xe000 => {
                    written += units.pair(unit, start)?.encode_utf8(target).len();
                    // More emoji are likely, and each would stop a run before it had paid.
                    next_run = end;
                }
                _ => {
                    target[..3].copy_from_slice(&[0xe0 | (unit >> 12) as u8, tail(6), tail(0)]);
                    written += 3;
                    if units.read >= next_run && runs.finds_wide(end.saturating_sub(units.read)) {
                        break;
                    }
                }
            }
        }
    }
    Ok(written)
}

struct Units<'a> {
    bytes: &'a [u8],
    read: usize,
    base: u16,
}

impl Units<'_> {
    /// The next UTF-16 unit. At least one byte must be left.
    #[inline(always)]
    fn next(&mut self) -> Result<u16, Fault> {
        let (first, whole) = match self.bytes[self.read..] {
            [first, low, high, ..] => (first, u16::from_le_bytes([low, high])),
            [first, ..] if first != ESCAPE => (first, 0),
            _ => return Err((self.read, "an escape in a string is cut short")),
        };
        if first.is_ascii() {
            self.read += 1;
            return Ok(first.into());
        }
        let windowed = self.base | u16::from(first) & OFFSET_BITS;
        let (unit, len) =
            core::hint::select_unpredictable(first == ESCAPE, (whole, 3), (windowed, 1));
        self.read += len;
        self.base = unit & !OFFSET_BITS;
        Ok(unit)
    }

    /// The character that the surrogate `first`, read at `start`, makes with the next unit.
    fn pair(&mut self, first: u16, start: usize) -> Result<char, Fault> {
        let second = if self.read < self.bytes.len() { self.next()? } else { 0 };
        char::decode_utf16([first, second])
            .next()
            .and_then(Result::ok)
            .ok_or((start, "a string holds a lone surrogate"))
    }
}
