//! FlexString's `unsafe`. `docs/benchmarks.md` gives what it gains.
#![allow(unsafe_code)]

use alloc::string::String;

use super::decode::Utf8;

/// The decoder's output as text, without a second pass over it.
#[inline]
pub(super) fn into_string(text: Utf8) -> String {
    let bytes = text.into_bytes();
    debug_assert!(core::str::from_utf8(&bytes).is_ok());
    // SAFETY: only the FlexString decoder makes a `Utf8`, and it emits whole, shortest-form
    // characters that are not surrogates.
    unsafe { String::from_utf8_unchecked(bytes) }
}

/// The FlexString kernels that use SSSE3. A value proves that the processor has it.
#[cfg(all(feature = "std", target_arch = "x86_64"))]
#[derive(Clone, Copy)]
pub(super) struct Ssse3(());

#[cfg(all(feature = "std", target_arch = "x86_64"))]
impl Ssse3 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        std::is_x86_feature_detected!("ssse3").then_some(Ssse3(()))
    }

    #[inline]
    pub(super) fn encode(self, text: &[u8], base: u16, out: &mut [u8]) -> (usize, usize) {
        // SAFETY: `self` exists, so the processor has SSSE3.
        unsafe { super::ssse3::encode(text, base, out) }
    }

    #[inline]
    pub(super) fn decode(self, bytes: &[u8], base: u16, out: &mut [u8]) -> (usize, usize) {
        // SAFETY: `self` exists, so the processor has SSSE3.
        unsafe { super::ssse3::decode(bytes, base, out) }
    }

    #[inline]
    pub(super) fn encode_wide(self, text: &[u8], base: &mut u16, out: &mut [u8]) -> (usize, usize) {
        // SAFETY: `self` exists, so the processor has SSSE3.
        unsafe { super::ssse3_wide::encode(text, base, out) }
    }

    #[inline]
    pub(super) fn decode_wide(
        self,
        bytes: &[u8],
        base: &mut u16,
        out: &mut [u8],
    ) -> (usize, usize) {
        // SAFETY: `self` exists, so the processor has SSSE3.
        unsafe { super::ssse3_wide::decode(bytes, base, out) }
    }
}
