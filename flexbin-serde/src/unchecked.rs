//! All of the crate's `unsafe`. Each function here is safe to call with any argument.
//! `docs/benchmarks.md` gives what each one gains.
#![allow(unsafe_code)]

use alloc::string::String;
use alloc::vec::Vec;
use core::mem::{self, ManuallyDrop, MaybeUninit};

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

/// Defines a function that retypes a function of one of this crate's serializers for a generic
/// `S`, if `S` is that serializer. Casting the function leaves its result where it is.
macro_rules! for_serializer {
    ($name:ident, $ours:ident) => {
        #[inline(always)]
        pub(crate) fn $name<'a, T, S: serde::Serializer + 'a>(
            write: fn(T, $ours<'a>) -> Result<(), Error>,
        ) -> Option<fn(T, S) -> Result<S::Ok, S::Error>> {
            // SAFETY: `T` is the same on both sides and the results have no lifetimes. Our
            // serializer is covariant in its one lifetime, which outlives `'a` since `S: 'a`.
            unsafe { cast(write).ok() }
        }
    };
}
for_serializer!(for_slot_serializer, SlotSerializer);
for_serializer!(for_fixed_serializer, FixedSerializer);

/// The same for deserializers.
macro_rules! for_deserializer {
    ($name:ident, $ours:ident) => {
        #[inline(always)]
        pub(crate) fn $name<'a, 'de, T, D: serde::Deserializer<'de> + 'a>(
            read: fn($ours<'a, 'de>) -> Result<T, Error>,
        ) -> Option<fn(D) -> Result<T, D::Error>> {
            // SAFETY: `T` is the same on both sides and `Error` has no lifetimes. Our deserializer
            // is covariant in its first lifetime, which outlives `'a` since `D: 'a`. Its second
            // is exactly `'de`, because it implements `Deserializer` for that lifetime alone.
            unsafe { cast(read).ok() }
        }
    };
}
for_deserializer!(for_slot_deserializer, SlotDeserializer);
for_deserializer!(for_fixed_deserializer, FixedDeserializer);

/// Gives `error` back as an `E` if that is this crate's error type.
#[inline(always)]
pub(crate) fn as_own_error<E>(error: Error) -> Result<E, Error> {
    // SAFETY: `Error` has no lifetimes.
    unsafe { cast(error) }
}

/// Reserves `len` bytes and lends them.
#[inline(always)]
fn spare(out: &mut Vec<u8>, len: usize) -> &mut [MaybeUninit<u8>] {
    /// Taking the buffer by value keeps its address to the caller, so that its length and capacity
    /// can stay in registers from one field to the next.
    #[cold]
    #[inline(never)]
    fn grown(mut buffer: Vec<u8>, len: usize) -> Vec<u8> {
        buffer.reserve(len);
        buffer
    }
    if out.capacity() - out.len() < len {
        let buffer = grown(mem::take(out), len);
        // What `take` left needs no drop.
        mem::forget(mem::replace(out, buffer));
    }
    // SAFETY: the check or `reserve` has left at least `len` bytes of spare capacity.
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
            let copy = |seen, at| seen | copy_block::<1>(target, text, at);
            [0, len / 2, len - 1].into_iter().fold(0, copy) == 0
        }
        4..=16 => cover::<4>(
            text.len(),
            #[inline(always)]
            |at| copy_block::<4>(target, text, at),
        ),
        17..=64 => cover::<16>(
            text.len(),
            #[inline(always)]
            |at| copy_block::<16>(target, text, at),
        ),
        _ => copy_long(target, text),
    };
    if ascii {
        // SAFETY: the head is stored, and each arm above that answers `true` has written every
        // byte of `target`, which follows the head.
        unsafe { out.set_len(start + head_len + text.len()) };
    }
    ascii
}

/// Copies `N` bytes at `at`, and returns zero if they are all ASCII.
#[inline(always)]
fn copy_block<const N: usize>(target: &mut [MaybeUninit<u8>], text: &[u8], at: usize) -> u64 {
    let block = &text[at..at + N];
    // SAFETY: `MaybeUninit<u8>` has the layout of `u8`, and the slice is only read.
    let source = unsafe { &*(&raw const *block as *const [MaybeUninit<u8>]) };
    target[at..at + N].copy_from_slice(source);
    high_bits::<N>(block)
}

/// The top bits of the first `N` bytes of `block`, folded into one word.
#[inline(always)]
fn high_bits<const N: usize>(block: &[u8]) -> u64 {
    let words = block[..N].chunks_exact(N.min(8)).map(|bytes| {
        let mut word = [0; 8];
        word[..bytes.len()].copy_from_slice(bytes);
        u64::from_le_bytes(word)
    });
    words.fold(0, |seen, word| seen | word) & 0x8080_8080_8080_8080
}

/// Calls `block` at four offsets whose `N` bytes cover a length from `N` to `4 * N`, and says
/// whether it always gave zero. Wide ranges of length leave few branches to mispredict.
#[inline(always)]
fn cover<const N: usize>(len: usize, mut block: impl FnMut(usize) -> u64) -> bool {
    let (step, last) = (len / (2 * N) * N, len - N);
    block(0) | block(step) | block(last - step) | block(last) == 0
}

/// Copies more than 64 bytes, and stops at the first block that is not ASCII.
fn copy_long(target: &mut [MaybeUninit<u8>], text: &[u8]) -> bool {
    let mut blocks = target.chunks_exact_mut(64).zip(text.chunks_exact(64));
    blocks.all(|(target, text)| copy_block::<64>(target, text, 0) == 0)
        && copy_block::<64>(target, text, text.len() - 64) == 0
}

/// `bytes` as text, if they are all ASCII.
#[inline(always)]
pub(crate) fn ascii_str(bytes: &[u8]) -> Option<&str> {
    let len = bytes.len();
    let ascii = match len {
        4..=16 => cover::<4>(
            len,
            #[inline(always)]
            |at| high_bits::<4>(&bytes[at..]),
        ),
        17..=64 => cover::<16>(
            len,
            #[inline(always)]
            |at| high_bits::<16>(&bytes[at..]),
        ),
        _ => bytes.is_ascii(),
    };
    // SAFETY: each arm above has looked at every byte, and ASCII is UTF-8.
    ascii.then(|| unsafe { core::str::from_utf8_unchecked(bytes) })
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
