//! Runs of characters that take three bytes in UTF-8, as Japanese and Chinese do, several at a time.
//!
//! Whether such a character needs an escape is hard to predict. So a block's escapes become a mask,
//! and a table gives the shuffles for each mask.

use core::arch::x86_64::{
    __m128i, _mm_alignr_epi8, _mm_and_si128, _mm_andnot_si128, _mm_cmpeq_epi8, _mm_cmpeq_epi16,
    _mm_insert_epi16, _mm_or_si128, _mm_packs_epi16, _mm_set1_epi16, _mm_setzero_si128,
    _mm_shuffle_epi8, _mm_slli_epi16, _mm_srli_epi16, _mm_unpackhi_epi16, _mm_unpacklo_epi16,
    _mm_xor_si128,
};

use super::ssse3::{mask_of, shuffle, splat, vector};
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
fn bits(units: __m128i, mask: u16) -> __m128i {
    _mm_and_si128(units, _mm_set1_epi16(mask as i16))
}

#[inline]
#[target_feature(enable = "ssse3")]
fn equal(units: __m128i, value: u16) -> __m128i {
    _mm_cmpeq_epi16(units, _mm_set1_epi16(value as i16))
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

/// Encodes up to the first character of another length, or the last 28 bytes. Returns the bytes
/// read and written.
#[target_feature(enable = "ssse3")]
pub(super) fn encode(text: &[u8], base: &mut u16, out: &mut [u8]) -> (usize, usize) {
    const Z: u8 = ZERO;
    let (mut read, mut written) = (0, 0);
    let mut before = _mm_set1_epi16(*base as i16);
    while let Some(block) = text[read..].first_chunk::<28>() {
        let halves = [&block[..16], &block[12..]].map(|half| half.try_into().unwrap_or_default());
        let gather = |low: [u8; 16], high: [u8; 16]| {
            _mm_or_si128(
                _mm_shuffle_epi8(load(halves[0]), load(low)),
                _mm_shuffle_epi8(load(halves[1]), load(high)),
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
        let low = _mm_or_si128(bits(tails, 0x3f), _mm_srli_epi16::<2>(bits(tails, 0x3f00)));
        let units = _mm_or_si128(_mm_slli_epi16::<4>(leads), low);
        let count = unit_mask(equal(bits(leads, 0xf000), 0xe000)).trailing_ones() as usize;

        let previous = _mm_alignr_epi8::<14>(units, before);
        let same_window = equal(bits(_mm_xor_si128(units, previous), !OFFSET_BITS), 0);
        let short = _mm_andnot_si128(equal(bits(units, OFFSET_BITS), OFFSET_BITS), same_window);
        let firsts =
            _mm_or_si128(_mm_or_si128(units, splat(0x80)), _mm_andnot_si128(short, splat(ESCAPE)));
        let mask = unit_mask(short) as usize;
        let (low, high) = (&SPELL[mask & 15], &SPELL[mask >> 4 & 15]);
        let (target, kept) = (&mut out[written..written + 28], usize::from(low.1[4]).min(12));
        target[..16].copy_from_slice(&shuffle(_mm_unpacklo_epi16(firsts, units), low.0));
        target[kept..kept + 16]
            .copy_from_slice(&shuffle(_mm_unpackhi_epi16(firsts, units), high.0));
        if count < 8 {
            read += 3 * count;
            written += usize::from(low.1[count.min(4)] + high.1[count.saturating_sub(4)]);
            break;
        }
        (read, written, before) = (read + 24, written + kept + usize::from(high.1[4]), units);
    }
    if let [.., lead, second, _] = text[..read] {
        *base = (u16::from(lead) << 12 | u16::from(second & 0x3f) << 6) & !OFFSET_BITS;
    }
    (read, written)
}

/// The characters that start in eight bytes.
#[derive(Clone, Copy)]
struct Layout {
    /// The shuffle that gives each the unit of its latest escape, or bytes 14 and 15 before any.
    windows: [u8; 16],
    /// The shuffle that gives each its first byte and the byte with its place in the window.
    places: [u8; 16],
    /// The length up to each, and past the last the whole length.
    lens: [u8; 9],
    count: u8,
}

/// For each mask of eight bytes that have the value of an escape, which a unit's own may have too.
static LAYOUTS: [Layout; 256] = {
    let mut table =
        [Layout { windows: [ZERO; 16], places: [ZERO; 16], lens: [0; 9], count: 0 }; 256];
    let mut mask = 0;
    while mask < 256 {
        let (layout, mut at, mut window, mut unit) = (&mut table[mask], 0, 14, 0);
        while unit < 8 {
            if at < 8 {
                let escape = (mask >> at & 1) as u8;
                window = if escape == 1 { at + 1 } else { window };
                (layout.windows[2 * unit], layout.windows[2 * unit + 1]) = (window, window + 1);
                (layout.places[2 * unit], layout.places[2 * unit + 1]) = (at + escape, at);
                (at, layout.count) = (at + 1 + 2 * escape, layout.count + 1);
            }
            unit += 1;
            layout.lens[unit] = at;
        }
        mask += 1;
    }
    table
};

/// Decodes up to the first character of another length, or the last 16 bytes. Returns the bytes
/// read and written. What it writes is whole characters, none of them a surrogate.
#[target_feature(enable = "ssse3")]
pub(super) fn decode(bytes: &[u8], base: &mut u16, out: &mut [u8]) -> (usize, usize) {
    const SQUEEZE: [u8; 16] = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, ZERO, ZERO, ZERO, ZERO];
    let (mut read, mut written) = (0, 0);
    while let Some(&block) = bytes[read..].first_chunk::<16>() {
        let block = load(block);
        let layout = &LAYOUTS[mask_of(_mm_cmpeq_epi8(block, splat(ESCAPE))) as usize & 0xff];
        let windows =
            _mm_shuffle_epi8(_mm_insert_epi16::<7>(block, (*base).into()), load(layout.windows));
        let places = _mm_shuffle_epi8(block, load(layout.places));
        let units = _mm_or_si128(bits(windows, !OFFSET_BITS), bits(places, OFFSET_BITS));
        let top = bits(units, 0xf800);
        let other = _mm_or_si128(
            _mm_or_si128(equal(top, 0), equal(top, 0xd800)),
            equal(bits(places, 0x8000), 0),
        );
        let count = (unit_mask(other) | 0x100).trailing_zeros() as usize;

        let leads =
            _mm_or_si128(_mm_srli_epi16::<12>(units), bits(_mm_slli_epi16::<2>(units), 0x3f00));
        let leads = _mm_or_si128(leads, _mm_set1_epi16(0x80e0u16 as i16));
        let lasts = _mm_or_si128(bits(units, 0x3f), splat(0x80));
        let target = &mut out[written..written + 28];
        target[..16].copy_from_slice(&shuffle(_mm_unpacklo_epi16(leads, lasts), SQUEEZE));
        target[12..].copy_from_slice(&shuffle(_mm_unpackhi_epi16(leads, lasts), SQUEEZE));
        if let Some(last) = count.checked_sub(1) {
            let units = super::ssse3::bytes_of(units);
            *base = u16::from_le_bytes([units[2 * last], units[2 * last + 1]]) & !OFFSET_BITS;
        }
        written += 3 * count;
        if count < layout.count.into() {
            return (read + usize::from(layout.lens[count]), written);
        }
        read += usize::from(layout.lens[8]);
    }
    (read, written)
}
