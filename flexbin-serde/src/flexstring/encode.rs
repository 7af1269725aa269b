//! UTF-8 to FlexString.

use alloc::vec::Vec;

use super::runs::{Runs, SLACK};
use super::{ESCAPE, FIRST_BASE, OFFSET_BITS};

/// Text is encoded in pieces, so that room for the worst case stays small and in cache.
const PIECE: usize = 4096;

pub(super) fn append(mut text: &str, out: &mut Vec<u8>, runs: Runs) {
    let mut base = FIRST_BASE;
    while !text.is_empty() {
        let mut len = text.len().min(PIECE);
        while !text.is_char_boundary(len) {
            len -= 1;
        }
        let (piece, rest) = text.split_at(len);
        let start = out.len();
        // At worst two bytes become one escape, or four become two.
        out.resize(start + len + len / 2 + SLACK, 0);
        let written = encode_piece(piece.as_bytes(), &mut base, &mut out[start..], runs);
        out.truncate(start + written);
        text = rest;
    }
}

fn encode_piece(mut text: &[u8], base: &mut u16, out: &mut [u8], runs: Runs) -> usize {
    let mut units = Units { out, written: 0, base: *base };
    let low = |byte: u8| u16::from(byte & 0x3f);
    'runs: loop {
        let (read, written) = runs.encode(text, &mut units.base, &mut units.out[units.written..]);
        text = &text[read..];
        units.written += written;
        // Stay here while a three-byte script lasts, unless it has runs to find.
        while let [lead @ 0xe0..0xf0, second, third, ref rest @ ..] = *text {
            units.put(u16::from(lead) << 12 | low(second) << 6 | low(third));
            text = rest;
            if runs.finds_wide(text.len()) {
                continue 'runs;
            }
        }
        text = match *text {
            [ascii @ ..0x80, ref rest @ ..] => {
                units.out[units.written] = ascii;
                units.written += 1;
                rest
            }
            [lead @ ..0xe0, second, ref rest @ ..] => {
                units.put(u16::from(lead & 0x1f) << 6 | low(second));
                rest
            }
            [lead, second, third, fourth, ref rest @ ..] => {
                let upper = u16::from(lead & 0x07) << 8 | low(second) << 2 | low(third) >> 4;
                units.put(0xd800 + (upper - 0x40));
                units.put(0xdc00 | (low(third) & 0x0f) << 6 | low(fourth));
                rest
            }
            _ => break,
        };
    }
    *base = units.base;
    units.written
}

struct Units<'a> {
    out: &'a mut [u8],
    written: usize,
    base: u16,
}

impl Units<'_> {
    /// Writes a unit that is not ASCII. Whether it needs an escape is hard to predict in
    /// Japanese or Chinese, so both spellings are computed and one is kept.
    #[inline(always)]
    fn put(&mut self, unit: u16) {
        let offset = unit ^ self.base;
        let (bytes, len) = core::hint::select_unpredictable(
            offset < OFFSET_BITS,
            (u32::from(offset) | 0x80, 1),
            (u32::from(unit) << 8 | u32::from(ESCAPE), 3),
        );
        self.out[self.written..self.written + 4].copy_from_slice(&bytes.to_le_bytes());
        self.written += len;
        self.base = unit & !OFFSET_BITS;
    }
}
