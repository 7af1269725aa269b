//! Runs of ASCII mixed with one two-byte alphabet, such as Cyrillic, 16 bytes at a time.
//!
//! In a window at `base`, with `0x80 <= base < 0x800`, a letter's UTF-8 lead byte is one of two
//! neighbours and gives bit 6 of its offset; its second byte gives the other six bits. So
//! encoding drops the leads and decoding puts them back, each by a shuffle from a table.

use core::arch::x86_64::{
    __m128i, _mm_and_si128, _mm_andnot_si128, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_cvtsi128_si64,
    _mm_movemask_epi8, _mm_or_si128, _mm_set_epi64x, _mm_set1_epi8, _mm_setzero_si128,
    _mm_shuffle_epi8, _mm_slli_si128, _mm_srli_si128, _mm_sub_epi8, _mm_unpackhi_epi8,
    _mm_unpacklo_epi8,
};

use super::ESCAPE;

/// For each mask of eight bytes: the shuffle that drops the marked ones.
static DROP: [[u8; 16]; 256] = shuffles(false);
/// For each mask of eight (lead, byte) pairs: the shuffle that keeps only the marked leads.
static SPREAD: [[u8; 16]; 256] = shuffles(true);
/// SSSE3 does not imply a population count.
static ONES: [u8; 256] = {
    let mut ones = [0; 256];
    let mut mask = 0;
    while mask < 256 {
        ones[mask] = mask.count_ones() as u8;
        mask += 1;
    }
    ones
};

const fn shuffles(spread: bool) -> [[u8; 16]; 256] {
    let mut table = [[0; 16]; 256];
    let mut mask = 0;
    while mask < 256 {
        let (mut source, mut len) = (0, 0);
        while source < if spread { 16 } else { 8 } {
            let keep = match spread {
                true => source % 2 == 1 || mask >> (source / 2) & 1 == 1,
                false => mask >> source & 1 == 0,
            };
            if keep {
                table[mask][len] = source;
                len += 1;
            }
            source += 1;
        }
        mask += 1;
    }
    table
}

#[inline]
#[target_feature(enable = "ssse3")]
pub(super) fn vector(bits: u128) -> __m128i {
    _mm_set_epi64x((bits >> 64) as i64, bits as i64)
}

#[inline]
#[target_feature(enable = "ssse3")]
pub(super) fn bytes_of(vector: __m128i) -> [u8; 16] {
    let low = _mm_cvtsi128_si64(vector) as u64;
    let high = _mm_cvtsi128_si64(_mm_srli_si128::<8>(vector)) as u64;
    (u128::from(high) << 64 | u128::from(low)).to_le_bytes()
}

#[inline]
#[target_feature(enable = "ssse3")]
pub(super) fn shuffle(bytes: __m128i, order: [u8; 16]) -> [u8; 16] {
    bytes_of(_mm_shuffle_epi8(bytes, vector(u128::from_le_bytes(order))))
}

#[inline]
#[target_feature(enable = "ssse3")]
pub(super) fn splat(byte: u8) -> __m128i {
    _mm_set1_epi8(byte as i8)
}

#[inline]
#[target_feature(enable = "ssse3")]
pub(super) fn mask_of(vector: __m128i) -> u32 {
    _mm_movemask_epi8(vector) as u32
}

/// The 16 bytes of `input` from `at`, with zeros for those past its end.
#[inline]
pub(super) fn block_at(input: &[u8], at: usize) -> u128 {
    let rest = &input[at..];
    if let Some(block) = rest.first_chunk() {
        u128::from_le_bytes(*block)
    } else if let Some(last) = input.last_chunk() {
        u128::from_le_bytes(*last).unbounded_shr(8 * (16 - rest.len() as u32))
    } else {
        rest.iter().rev().fold(0, |block, &byte| block << 8 | u128::from(byte))
    }
}

/// How many of the first `len` bytes of a block are marked in `mask`.
#[inline]
fn marked(mask: u32, len: usize) -> usize {
    let [low, high, ..] = (mask & ((1 << len) - 1)).to_le_bytes();
    usize::from(ONES[usize::from(low)] + ONES[usize::from(high)])
}

/// Encodes up to the first character that needs an escape. Returns the bytes read and written.
#[target_feature(enable = "ssse3")]
pub(super) fn encode(text: &[u8], base: u16, out: &mut [u8]) -> (usize, usize) {
    let first_lead = 0xc0 | (base >> 6) as u8;
    let (mut read, mut written) = (0, 0);
    // A letter may straddle two blocks; this carries its lead over.
    let mut carried = _mm_setzero_si128();
    while read < text.len() {
        let block = vector(block_at(text, read));
        let leads = _mm_cmpeq_epi8(_mm_and_si128(block, splat(0xfe)), splat(first_lead));
        let upper_leads = _mm_cmpeq_epi8(block, splat(first_lead | 1));
        let after_upper = _mm_or_si128(_mm_slli_si128::<1>(upper_leads), carried);
        carried = _mm_srli_si128::<15>(upper_leads);
        let encoded = _mm_or_si128(block, _mm_and_si128(after_upper, splat(0x40)));

        let dropped = mask_of(leads);
        let [low, high, ..] = dropped.to_le_bytes().map(usize::from);
        let target = &mut out[written..written + 16];
        target[..8].copy_from_slice(&shuffle(encoded, DROP[low])[..8]);
        let kept = 8 - usize::from(ONES[low]).min(8);
        target[kept..kept + 8]
            .copy_from_slice(&shuffle(_mm_srli_si128::<8>(encoded), DROP[high])[..8]);

        // Leads of other windows, and the window's last letter, which would read as an escape.
        let ascii_or_second = _mm_cmplt_epi8(_mm_sub_epi8(encoded, splat(0x80)), splat(0x40));
        let ordinary = _mm_or_si128(_mm_or_si128(ascii_or_second, leads), after_upper);
        let last_letter = mask_of(_mm_cmpeq_epi8(encoded, splat(ESCAPE)));
        let stops = !mask_of(ordinary) & 0xffff | last_letter;
        if stops == 0 && text.len() - read >= 16 {
            read += 16;
            written += kept + 8 - usize::from(ONES[high]);
            continue;
        }
        let len = (stops.trailing_zeros() as usize).min(text.len() - read);
        // The last letter is noticed at its second byte: give back its lead.
        let unread = (last_letter >> len & 1) as usize;
        return (read + len - unread, written + len - marked(dropped, len));
    }
    (read, written)
}

/// Decodes up to the first escape. Returns the bytes read and written.
#[target_feature(enable = "ssse3")]
pub(super) fn decode(bytes: &[u8], base: u16, out: &mut [u8]) -> (usize, usize) {
    let first_lead = 0xc0 | (base >> 6) as u8;
    let (mut read, mut written) = (0, 0);
    while read < bytes.len() {
        let block = vector(block_at(bytes, read));
        let upper = _mm_cmpeq_epi8(_mm_and_si128(block, splat(0xc0)), splat(0xc0));
        let leads = _mm_sub_epi8(splat(first_lead), upper);
        let seconds = _mm_andnot_si128(_mm_and_si128(upper, splat(0x40)), block);

        let letters = mask_of(block);
        let [low, high, ..] = letters.to_le_bytes().map(usize::from);
        let target = &mut out[written..written + 32];
        target[..16].copy_from_slice(&shuffle(_mm_unpacklo_epi8(leads, seconds), SPREAD[low]));
        let kept = 8 + usize::from(ONES[low]).min(8);
        target[kept..kept + 16]
            .copy_from_slice(&shuffle(_mm_unpackhi_epi8(leads, seconds), SPREAD[high]));

        let escapes = mask_of(_mm_cmpeq_epi8(block, splat(ESCAPE)));
        if escapes == 0 && bytes.len() - read >= 16 {
            read += 16;
            written += kept + 8 + usize::from(ONES[high]);
            continue;
        }
        let len = (escapes.trailing_zeros() as usize).min(bytes.len() - read);
        return (read + len, written + len + marked(letters, len));
    }
    (read, written)
}
