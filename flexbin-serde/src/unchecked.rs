//! All of the crate's `unsafe`. Each function here is safe to call with any argument.
//! `docs/architecture.md` gives what each one gains.
#![allow(unsafe_code)]

use alloc::string::String;
use alloc::vec::Vec;
use core::mem::{ManuallyDrop, MaybeUninit};

use crate::Error;
use crate::de::{FixedDeserializer, SlotDeserializer};
use crate::flexstring::Utf8;
use crate::ser::{FixedSerializer, SlotSerializer};

/// Gives `value` back as a `U` if that is its type.
///
/// # Safety
/// Lifetimes are not compared: a `T` that is `U` up to lifetimes must be valid as a `U`.
#[inline(always)]
unsafe fn cast<T, U>(value: T) -> Result<U, T> {
    if typeid::of::<T>() != typeid::of::<U>() {
        return Err(value);
    }
    let value = ManuallyDrop::new(value);
    // SAFETY: the types are the same, the caller vouches for lifetimes, and the original is
    // never used or dropped again.
    Ok(unsafe { (&raw const value).cast::<U>().read() })
}

#[inline(always)]
pub(crate) fn as_slot_serializer<'a, S: 'a>(serializer: S) -> Result<SlotSerializer<'a>, S> {
    // SAFETY: the type is covariant in its one lifetime, which outlives `'a` since `S: 'a`.
    unsafe { cast(serializer) }
}

#[inline(always)]
pub(crate) fn as_fixed_serializer<'a, S: 'a>(serializer: S) -> Result<FixedSerializer<'a>, S> {
    // SAFETY: as in `as_slot_serializer`.
    unsafe { cast(serializer) }
}

#[inline(always)]
pub(crate) fn as_slot_deserializer<'a, 'de, D: serde::Deserializer<'de> + 'a>(
    deserializer: D,
) -> Result<SlotDeserializer<'a, 'de>, D> {
    // SAFETY: the type is covariant in its first lifetime, which outlives `'a`. Its second is
    // exactly `'de`, because it implements `Deserializer` for that lifetime alone.
    unsafe { cast(deserializer) }
}

#[inline(always)]
pub(crate) fn as_fixed_deserializer<'a, 'de, D: serde::Deserializer<'de> + 'a>(
    deserializer: D,
) -> Result<FixedDeserializer<'a, 'de>, D> {
    // SAFETY: as in `as_slot_deserializer`.
    unsafe { cast(deserializer) }
}

/// Gives `error` back as an `E` if that is this crate's error type.
#[inline(always)]
pub(crate) fn as_own_error<E>(error: Error) -> Result<E, Error> {
    // SAFETY: `Error` has no lifetimes.
    unsafe { cast(error) }
}

/// Gives a `T` if that is `()`.
#[inline(always)]
pub(crate) fn as_unit<T>() -> Option<T> {
    // SAFETY: `()` has no lifetimes.
    unsafe { cast(()).ok() }
}

/// Reserves `len` bytes and lends them.
#[inline(always)]
fn spare(out: &mut Vec<u8>, len: usize) -> &mut [MaybeUninit<u8>] {
    out.reserve(len);
    // SAFETY: `reserve` has left at least `len` bytes of spare capacity.
    unsafe { out.spare_capacity_mut().get_unchecked_mut(..len) }
}

#[inline(always)]
fn store<const N: usize>(target: &mut [MaybeUninit<u8>], at: usize, bytes: [u8; N]) {
    target[at..at + N].copy_from_slice(&bytes.map(MaybeUninit::new));
}

/// Appends the first `head_len` bytes of `head` and the first `body_len` of `body`, with one
/// reservation and two stores of constant size.
#[inline(always)]
pub(crate) fn append_cut<const N: usize>(
    out: &mut Vec<u8>,
    (head, head_len): ([u8; 2], usize),
    (body, body_len): ([u8; N], usize),
) {
    let (start, head_len, body_len) = (out.len(), head_len.min(2), body_len.min(N));
    let target = spare(out, 2 + N);
    store(target, 0, head);
    store(target, head_len, body);
    // SAFETY: the two stores wrote the first `head_len + N` spare bytes without a gap.
    unsafe { out.set_len(start + head_len + body_len) };
}

/// Appends `len` zeros and lends them. Unlike with `Vec::resize`, the compiler sees which of the
/// zeros are overwritten and leaves those out.
#[inline(always)]
pub(crate) fn append_zeros(out: &mut Vec<u8>, len: usize) -> &mut [u8] {
    let start = out.len();
    let zeros = spare(out, len);
    zeros.fill(MaybeUninit::new(0));
    let zeros = zeros.as_mut_ptr().cast();
    // SAFETY: the `len` bytes after the old end are initialised, `set_len` leaves the buffer
    // where it is, and the result holds the borrow of `out`.
    unsafe {
        out.set_len(start + len);
        core::slice::from_raw_parts_mut(zeros, len)
    }
}

/// Appends the first `head_len` bytes of `head`, then `text`, if all of `text` is ASCII.
/// Checking and copying are one pass, and short text needs no call.
#[inline(always)]
pub(crate) fn append_if_ascii(
    out: &mut Vec<u8>,
    (head, head_len): ([u8; 8], usize),
    text: &[u8],
) -> bool {
    let (start, head_len) = (out.len(), head_len.min(8));
    let target = spare(out, 8 + text.len());
    store(target, 0, head);
    let target = &mut target[head_len..head_len + text.len()];
    let ascii = match text.len() {
        0 => true,
        len @ 1..4 => {
            let copy = |seen, at| seen | copy_block::<1>(target, text, at)[0];
            [0, len / 2, len - 1].into_iter().fold(0, copy).is_ascii()
        }
        4..8 => copy_ends::<4>(target, text),
        8..16 => copy_ends::<8>(target, text),
        16..=32 => copy_ends::<16>(target, text),
        _ => copy_long(target, text),
    };
    if ascii {
        // SAFETY: the head is stored, and each arm above that answers `true` has written every
        // byte of `target`, which follows the head.
        unsafe { out.set_len(start + head_len + text.len()) };
    }
    ascii
}

#[inline(always)]
fn copy_block<const N: usize>(target: &mut [MaybeUninit<u8>], text: &[u8], at: usize) -> [u8; N] {
    let mut block = [0; N];
    block.copy_from_slice(&text[at..at + N]);
    store(target, at, block);
    block
}

#[inline(always)]
fn all_ascii<const N: usize>(block: [u8; N]) -> bool {
    block.iter().fold(0, |seen, byte| seen | byte).is_ascii()
}

/// Copies `N` to `2 * N` bytes as two blocks that overlap.
#[inline(always)]
fn copy_ends<const N: usize>(target: &mut [MaybeUninit<u8>], text: &[u8]) -> bool {
    let first = copy_block::<N>(target, text, 0);
    let last = copy_block::<N>(target, text, text.len() - N);
    all_ascii::<N>(core::array::from_fn(|index| first[index] | last[index]))
}

/// Copies 32 bytes or more, and stops at the first block that is not ASCII.
#[inline]
fn copy_long(target: &mut [MaybeUninit<u8>], text: &[u8]) -> bool {
    let mut blocks = target.chunks_exact_mut(32).zip(text.chunks_exact(32));
    blocks.all(|(target, text)| all_ascii(copy_block::<32>(target, text, 0)))
        && all_ascii(copy_block::<32>(target, text, text.len() - 32))
}

/// `bytes` as text, if they are all ASCII.
#[inline(always)]
pub(crate) fn ascii_str(bytes: &[u8]) -> Option<&str> {
    // SAFETY: ASCII is UTF-8.
    bytes.is_ascii().then(|| unsafe { core::str::from_utf8_unchecked(bytes) })
}

/// The decoder's output as text, without a second pass over it.
#[inline]
pub(crate) fn into_string(text: Utf8) -> String {
    let bytes = text.into_bytes();
    debug_assert!(core::str::from_utf8(&bytes).is_ok());
    // SAFETY: only the FlexString decoder makes a `Utf8`, and it emits whole, shortest-form
    // characters that are not surrogates.
    unsafe { String::from_utf8_unchecked(bytes) }
}

/// The FlexString kernels that use SSSE3. A value proves that the processor has it.
#[cfg(all(feature = "std", target_arch = "x86_64"))]
#[derive(Clone, Copy)]
pub(crate) struct Ssse3(());

#[cfg(all(feature = "std", target_arch = "x86_64"))]
impl Ssse3 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        std::is_x86_feature_detected!("ssse3").then_some(Ssse3(()))
    }

    #[inline]
    pub(crate) fn encode(self, text: &[u8], base: u16, out: &mut [u8]) -> (usize, usize) {
        // SAFETY: `self` exists, so the processor has SSSE3.
        unsafe { crate::flexstring::ssse3::encode(text, base, out) }
    }

    #[inline]
    pub(crate) fn decode(self, bytes: &[u8], base: u16, out: &mut [u8]) -> (usize, usize) {
        // SAFETY: `self` exists, so the processor has SSSE3.
        unsafe { crate::flexstring::ssse3::decode(bytes, base, out) }
    }
}
