//! Text of characters that take three bytes in UTF-8, as Japanese and Chinese do, several at a time.
//!
//! Whether such a character needs an escape is hard to predict. So a block's escapes become a mask,
//! and a table gives the shuffles for each mask.

use core::arch::x86_64::{
    __m128i, _mm_alignr_epi8, _mm_and_si128, _mm_andnot_si128, _mm_cmpeq_epi8, _mm_cmpeq_epi16,
    _mm_extract_epi16, _mm_maddubs_epi16, _mm_or_si128, _mm_packs_epi16, _mm_set1_epi16,
    _mm_setzero_si128, _mm_shuffle_epi8, _mm_slli_epi16, _mm_srai_epi16, _mm_srli_epi16,
    _mm_unpackhi_epi16, _mm_unpacklo_epi16, _mm_xor_si128,
};

use super::decode::PIECE;
use super::ssse3::{block_at, bytes_of, mask_of, shuffle, splat, vector};
use super::{ESCAPE, OFFSET_BITS};

/// In a shuffle, this gives a zero.
const ZERO: u8 = 0x80;

#[inline]
#[target_feature(enable = "ssse3")]
fn load(bytes: [u8; 16]) -> __m128i {
    vector(u128::from_le_bytes(bytes))
}

#[inline]
#[target_feature(enable = "ssse3")]
fn each(unit: u16) -> __m128i {
    _mm_set1_epi16(unit as i16)
}

#[inline]
#[target_feature(enable = "ssse3")]
fn bits(units: __m128i, mask: u16) -> __m128i {
    _mm_and_si128(units, each(mask))
}

#[inline]
#[target_feature(enable = "ssse3")]
fn equal(units: __m128i, value: u16) -> __m128i {
    _mm_cmpeq_epi16(units, each(value))
}

/// A bit for each of the eight units that is all ones.
#[inline]
#[target_feature(enable = "ssse3")]
fn unit_mask(units: __m128i) -> u32 {
    mask_of(_mm_packs_epi16(units, _mm_setzero_si128()))
}

/// For each mask of four units that need no escape: the shuffle that keeps their first bytes, and
/// the unit too after an escape; and the length up to each.
static SPELL: [([u8; 16], [u8; 5]); 16] = {
    let mut table = [([ZERO; 16], [0; 5]); 16];
    let mut mask = 0;
    while mask < 16 {
        let (mut unit, mut len) = (0, 0);
        while unit < 4 {
            let order = &mut table[mask].0;
            (order[len], order[len + 1], order[len + 2]) = (4 * unit, 4 * unit + 2, 4 * unit + 3);
            len += if mask >> unit & 1 == 1 { 1 } else { 3 };
            unit += 1;
            table[mask].1[unit as usize] = len as u8;
        }
        mask += 1;
    }
    table
};

/// Encodes three-byte characters and short stretches of ASCII between them, up to anything else.
/// Returns the bytes read and written.
#[target_feature(enable = "ssse3")]
pub(super) fn encode(text: &[u8], base: &mut u16, out: &mut [u8]) -> (usize, usize) {
    const Z: u8 = ZERO;
    let (mut read, mut written) = (0, 0);
    let mut before = each(*base);
    loop {
        let halves = match text[read..].first_chunk::<28>() {
            Some(block) => [vector(block_at(block, 0)), vector(block_at(block, 12))],
            None => {
                [vector(block_at(text, read)), vector(block_at(text, text.len().min(read + 12)))]
            }
        };
        let gather = |low: [u8; 16], high: [u8; 16]| {
            _mm_or_si128(
                _mm_shuffle_epi8(halves[0], load(low)),
                _mm_shuffle_epi8(halves[1], load(high)),
            )
        };
        let leads = gather(
            [Z, 0, Z, 3, Z, 6, Z, 9, Z, Z, Z, Z, Z, Z, Z, Z],
            [Z, Z, Z, Z, Z, Z, Z, Z, Z, 0, Z, 3, Z, 6, Z, 9],
        );
        let tails = gather(
            [2, 1, 5, 4, 8, 7, 11, 10, Z, Z, Z, Z, Z, Z, Z, Z],
            [Z, Z, Z, Z, Z, Z, Z, Z, 2, 1, 5, 4, 8, 7, 11, 10],
        );
        let low = _mm_maddubs_epi16(bits(tails, 0x3f3f), each(64 << 8 | 1));
        let units = _mm_or_si128(_mm_slli_epi16::<4>(leads), low);
        let count = unit_mask(equal(bits(leads, 0xf000), 0xe000)).trailing_ones() as usize;

        let previous = _mm_alignr_epi8::<14>(units, before);
        let same_window = equal(bits(_mm_xor_si128(units, previous), !OFFSET_BITS), 0);
        let short = _mm_andnot_si128(equal(bits(units, OFFSET_BITS), OFFSET_BITS), same_window);
        let firsts =
            _mm_or_si128(_mm_or_si128(units, splat(0x80)), _mm_andnot_si128(short, splat(ESCAPE)));
        let mask = unit_mask(short) as usize;
        let (low, high) = (&SPELL[mask & 15], &SPELL[mask >> 4 & 15]);
        let (target, kept) = (&mut out[written..written + 31], usize::from(low.1[4] & 15));
        target[..16].copy_from_slice(&shuffle(_mm_unpacklo_epi16(firsts, units), low.0));
        target[kept..kept + 16]
            .copy_from_slice(&shuffle(_mm_unpackhi_epi16(firsts, units), high.0));
        if count == 8 {
            (read, written, before) = (read + 24, written + kept + usize::from(high.1[4]), units);
            continue;
        }
        read += 3 * count;
        written += usize::from(low.1[count.min(4)] + high.1[count.saturating_sub(4)]);
        if let [.., lead @ 0xe0..0xf0, second, _] = text[..read] {
            *base = (u16::from(lead) << 12 | u16::from(second & 0x3f) << 6) & !OFFSET_BITS;
        }

        let block = vector(block_at(text, read));
        out[written..written + 16].copy_from_slice(&bytes_of(block));
        let ascii = ((mask_of(block) as u16).trailing_zeros() as usize).min(text.len() - read);
        (read, written, before) = (read + ascii, written + ascii, each(*base));
        if !matches!(text[read..], [0xe0..0xf0, ..]) {
            return (read, written);
        }
    }
}

/// The characters that start in eight bytes.
#[derive(Clone, Copy)]
struct Layout {
    /// The shuffle that gives each the unit of its latest escape, or bytes 14 and 15 before any.
    /// It always ends with the window of the next block.
    windows: [u8; 16],
    /// The shuffle that gives each its first byte and the byte with its place in the window.
    places: [u8; 16],
}

/// The layouts, and for each the number of characters and how far the last one reaches into the
/// next block. The index is a one, then a bit for each byte that the block before has left: set
/// if it has the value of an escape, which a unit's own bytes may have too.
static LAYOUTS: ([Layout; 512], [[u8; 2]; 512]) = {
    let mut table = ([Layout { windows: [ZERO; 16], places: [ZERO; 16] }; 512], [[0; 2]; 512]);
    let mut index: usize = 64;
    while index < 512 {
        let (layout, start) = (&mut table.0[index], 8 - index.ilog2() as u8);
        let (mut at, mut window, mut unit) = (start, 14, 0);
        while unit < 8 {
            if at < 8 {
                let escape = (index >> (at - start) & 1) as u8;
                window = if escape == 1 { at + 1 } else { window };
                (layout.places[2 * unit], layout.places[2 * unit + 1]) = (at + escape, at);
                at += 1 + 2 * escape;
                table.1[index] = [unit as u8 + 1, at.saturating_sub(8)];
            }
            (layout.windows[2 * unit], layout.windows[2 * unit + 1]) = (window, window + 1);
            unit += 1;
        }
        index += 1;
    }
    table
};

/// Decodes most of one piece, or up to a block with a surrogate. Returns the bytes read and
/// written. What it writes is whole characters in their shortest form.
///
/// Units come first and UTF-8 after, so that each step has a fixed stride and need not wait for
/// the one before.
#[target_feature(enable = "ssse3")]
pub(super) fn decode(bytes: &[u8], base: &mut u16, out: &mut [u8]) -> (usize, usize) {
    // With no escape among the last two bytes, no unit is cut.
    let mut bytes = &bytes[..bytes.len().min(PIECE)];
    while let [whole @ .., ESCAPE] | [whole @ .., ESCAPE, _] = bytes {
        bytes = whole;
    }
    let mut units = [0; 2 * PIECE + 16];

    let last_unit = vector(0xffff << 112);
    let mut window = _mm_and_si128(each(*base), last_unit);
    let (mut at, mut overhang, mut count) = (0, 0, 0);
    while at < bytes.len() {
        let block = vector(block_at(bytes, at));
        let escapes = mask_of(_mm_cmpeq_epi8(block, splat(ESCAPE))) as usize & 0xff;
        let index = (escapes | 0x100) >> overhang;
        let (layout, [found, reach]) = (&LAYOUTS.0[index], LAYOUTS.1[index]);
        let with_window = _mm_or_si128(_mm_andnot_si128(last_unit, block), window);
        let windows = _mm_shuffle_epi8(with_window, load(layout.windows));
        let places = _mm_shuffle_epi8(block, load(layout.places));
        let unless_ascii = _mm_and_si128(windows, _mm_srai_epi16::<15>(places));
        let block = _mm_or_si128(bits(unless_ascii, !OFFSET_BITS), bits(places, OFFSET_BITS));
        if mask_of(equal(bits(block, 0xf800), 0xd800)) != 0 {
            break;
        }
        units[2 * count..2 * count + 16].copy_from_slice(&bytes_of(block));
        window = _mm_and_si128(windows, last_unit);
        (at, overhang, count) = (at + 8, usize::from(reach), count + usize::from(found));
    }
    *base = _mm_extract_epi16::<7>(window) as u16 & !OFFSET_BITS;
    // Each zero of padding, in the bytes or in the units, has become one byte at the end.
    let (read, blocks) = (bytes.len().min(at + overhang), count.div_ceil(8));
    let padding = (at + overhang - read) + (8 * blocks - count);
    (read, write_utf8(&units.as_chunks().0[..blocks], out) - padding)
}

/// For four units, each with a bit for ASCII and one for taking under three bytes: the shuffle that
/// keeps their UTF-8 out of a lead, a middle, a last and an ASCII byte each; and its length.
static SQUEEZE: ([[u8; 16]; 256], [u8; 256]) = {
    let mut table = ([[ZERO; 16]; 256], [0; 256]);
    let mut mask = 0;
    while mask < 256 {
        let mut byte = 0;
        while byte < 16 {
            if matches!((mask >> (byte / 4 * 2) & 3, byte % 4), (0, 0..3) | (2, 1..3) | (3, 3)) {
                table.0[mask][table.1[mask] as usize] = byte;
                table.1[mask] += 1;
            }
            byte += 1;
        }
        mask += 1;
    }
    table
};

/// Writes blocks of eight units, none of them a surrogate. Returns the bytes written.
#[inline]
#[target_feature(enable = "ssse3")]
fn write_utf8(blocks: &[[u8; 16]], out: &mut [u8]) -> usize {
    let mut written = 0;
    for &block in blocks {
        let units = load(block);
        let (ascii, short) = (equal(bits(units, 0xff80), 0), equal(bits(units, 0xf800), 0));
        let leads = _mm_or_si128(
            _mm_or_si128(_mm_srli_epi16::<12>(units), bits(_mm_slli_epi16::<2>(units), 0x3f00)),
            _mm_or_si128(each(0x80e0), bits(short, 0x4000)),
        );
        let lasts =
            _mm_or_si128(_mm_or_si128(bits(units, 0x3f), each(0x80)), _mm_slli_epi16::<8>(units));
        let mask = mask_of(_mm_or_si128(ascii, bits(short, 0xff00)));
        let [low, high, ..] = mask.to_le_bytes().map(usize::from);
        let (target, kept) = (&mut out[written..written + 31], usize::from(SQUEEZE.1[low] & 15));
        target[..16].copy_from_slice(&shuffle(_mm_unpacklo_epi16(leads, lasts), SQUEEZE.0[low]));
        target[kept..kept + 16]
            .copy_from_slice(&shuffle(_mm_unpackhi_epi16(leads, lasts), SQUEEZE.0[high]));
        written += kept + usize::from(SQUEEZE.1[high]);
    }
    written
}
