//! Varints: up to eight groups of seven bits, least significant first, then one of eight.

use super::write::Output;

const CONTINUATION_BITS: u64 = 0x8080_8080_8080_8080;

/// Reads an unsigned varint, or returns `None` if the input ends first.
#[inline(always)]
pub(crate) fn take_uint(input: &mut &[u8]) -> Option<u64> {
    let (value, len) = match input.first_chunk::<9>() {
        Some(bytes) => decode(bytes),
        None => decode_near_end(input),
    };
    *input = input.get(len..)?;
    Some(value)
}

#[inline(always)]
pub(crate) fn take_sint(input: &mut &[u8]) -> Option<i64> {
    take_uint(input).map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
}

/// The length of the varint that `input` starts with, if eight bytes are there to tell.
#[inline(always)]
pub(super) fn peek_len(input: &[u8]) -> Option<usize> {
    let stops = !u64::from_le_bytes(*input.first_chunk()?) & CONTINUATION_BITS;
    Some(stops.trailing_zeros() as usize / 8 + 1)
}

/// The value and length of a varint, from one load and no loop.
#[inline(always)]
fn decode(bytes: &[u8; 9]) -> (u64, usize) {
    let [low @ .., ninth] = *bytes;
    let word = u64::from_le_bytes(low);
    let stops = !word & CONTINUATION_BITS;
    if stops == 0 {
        return (gather(word) | u64::from(ninth) << 56, 9);
    }
    (gather(word & (stops ^ (stops - 1))), stops.trailing_zeros() as usize / 8 + 1)
}

/// The length of a cut varint comes out longer than the input.
#[inline(never)]
fn decode_near_end(input: &[u8]) -> (u64, usize) {
    let mut value = 0;
    for (index, &byte) in input.iter().enumerate() {
        value |= u64::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            return (value, index + 1);
        }
    }
    (value, input.len() + 1)
}

/// Packs the low seven bits of each byte together.
#[inline(always)]
fn gather(word: u64) -> u64 {
    let pairs = (word & 0x007f_007f_007f_007f) | (word & 0x7f00_7f00_7f00_7f00) >> 1;
    let quads = (pairs & 0x0000_3fff_0000_3fff) | (pairs & 0x3fff_0000_3fff_0000) >> 2;
    (quads & 0x0fff_ffff) | (quads & 0x0fff_ffff_0000_0000) >> 4
}

/// Spreads the low 56 bits out, seven to a byte.
#[inline(always)]
fn scatter(value: u64) -> u64 {
    let quads = (value & 0x0fff_ffff) | (value << 4) & 0x0fff_ffff_0000_0000;
    let pairs = (quads & 0x0000_3fff_0000_3fff) | (quads << 2) & 0x3fff_0000_3fff_0000;
    (pairs & 0x007f_007f_007f_007f) | (pairs << 1) & 0x7f00_7f00_7f00_7f00
}

#[inline(always)]
pub(crate) fn put_uint(out: &mut impl Output, value: u64) {
    if value >> 56 != 0 {
        out.put_word(scatter(value) | CONTINUATION_BITS, 8);
        return out.put_byte((value >> 56) as u8);
    }
    let continued = (value | 1).ilog2() / 7;
    let marks = CONTINUATION_BITS & ((1 << (8 * continued)) - 1);
    out.put_word(scatter(value) | marks, continued as usize + 1);
}

#[inline(always)]
pub(crate) fn put_sint(out: &mut impl Output, value: i64) {
    put_uint(out, ((value << 1) ^ (value >> 63)) as u64);
}
