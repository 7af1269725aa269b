//! Converts the easy stretches of a string many bytes at a time. Whatever a run leaves, the
//! caller converts character by character.

#[cfg(all(feature = "std", target_arch = "x86_64"))]
use super::unchecked::Ssse3;

/// How far a run may write past the bytes that it reports.
pub(super) const SLACK: usize = 32;

/// Windows below this unit hold characters that take two bytes in UTF-8.
pub(super) const TWO_BYTE_END: u16 = 0x0800;

/// Shorter three-byte text is faster character by character.
const SHORTEST_WIDE_RUN: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Runs {
    /// ASCII, a word at a time.
    Portable,
    /// ASCII mixed with a two-byte alphabet, and three-byte scripts, a vector at a time.
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    Vector(Ssse3),
}

impl Runs {
    #[inline]
    pub(super) fn fastest() -> Self {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        if let Some(ssse3) = Ssse3::detect() {
            return Runs::Vector(ssse3);
        }
        Runs::Portable
    }

    /// Whether a run may be found in three-byte text of which `len` bytes are left.
    #[inline(always)]
    pub(super) fn finds_wide(self, len: usize) -> bool {
        !matches!(self, Runs::Portable) && len >= SHORTEST_WIDE_RUN
    }

    /// Encodes whole characters from the start of `text`. Returns the bytes read and written.
    #[inline]
    pub(super) fn encode(self, text: &[u8], base: &mut u16, out: &mut [u8]) -> (usize, usize) {
        match (self, *base, text) {
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            (Runs::Vector(ssse3), _, [0xe0..0xf0, ..]) if self.finds_wide(text.len()) => {
                ssse3.encode_wide(text, base, out)
            }
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            (Runs::Vector(ssse3), 0x80..TWO_BYTE_END, _) => ssse3.encode(text, *base, out),
            _ => copy_ascii(text, out),
        }
    }

    /// Decodes whole characters from the start of `bytes`. Returns the bytes read and written.
    #[inline]
    pub(super) fn decode(self, bytes: &[u8], base: &mut u16, out: &mut [u8]) -> (usize, usize) {
        match (self, *base, bytes) {
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            (Runs::Vector(ssse3), _, [super::ESCAPE, _, 0x08..0xd8 | 0xe0..=0xff, ..])
            | (Runs::Vector(ssse3), TWO_BYTE_END.., [0x80..=0xfe, ..])
                if self.finds_wide(bytes.len()) =>
            {
                ssse3.decode_wide(bytes, base, out)
            }
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            (Runs::Vector(ssse3), 0x80..TWO_BYTE_END, _) => ssse3.decode(bytes, *base, out),
            _ => copy_ascii(bytes, out),
        }
    }
}

#[inline]
fn copy_ascii(input: &[u8], out: &mut [u8]) -> (usize, usize) {
    let mut done = 0;
    while let Some(word) = input[done..].first_chunk::<8>() {
        out[done..done + 8].copy_from_slice(word);
        let high_bits = u64::from_le_bytes(*word) & 0x8080_8080_8080_8080;
        if high_bits != 0 {
            done += high_bits.trailing_zeros() as usize / 8;
            break;
        }
        done += 8;
    }
    (done, done)
}
