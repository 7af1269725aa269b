//! Appends to a vector's spare capacity, and checks ASCII. Each function here is safe to call with
//! any argument. `docs/benchmarks.md` gives what the `unsafe` gains.
#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{self, MaybeUninit};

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
    let start = out.len();
    if start.saturating_add(len) > out.capacity() {
        let buffer = grown(mem::take(out), len);
        // What `take` left needs no drop.
        mem::forget(mem::replace(out, buffer));
    }
    // SAFETY: the length is still `start`, and the check or `reserve` has left at least `len` bytes
    // of capacity after it.
    unsafe { core::slice::from_raw_parts_mut(out.as_mut_ptr().add(start).cast(), len) }
}

#[inline(always)]
fn store<const N: usize>(target: &mut [MaybeUninit<u8>], at: usize, bytes: [u8; N]) {
    target[at..at + N].copy_from_slice(&bytes.map(MaybeUninit::new));
}

/// Room that has been reserved for what is to come. Its length is a constant and it lives in
/// registers, so the compiler drops the checks of the appends. The first `len` bytes are written.
#[derive(Debug)]
pub(crate) struct Window<'a> {
    room: &'a mut [MaybeUninit<u8>],
    /// Makes `'a` invariant, so that one window cannot pass for another.
    identity: PhantomData<fn(&'a ()) -> &'a ()>,
    len: usize,
}

/// Lets `fill` append up to `room` bytes. It must give back the window that it was given.
#[inline(always)]
pub(crate) fn append_window<T>(
    out: &mut Vec<u8>,
    room: usize,
    fill: impl FnOnce(Window<'_>) -> (Window<'_>, T),
) -> T {
    let start = out.len();
    let empty = Window { room: spare(out, room), identity: PhantomData, len: 0 };
    let (Window { len, .. }, result) = fill(empty);
    // SAFETY: no other window has the lifetime that `fill` was given, so this one starts at the
    // old end of `out`, and its first `len` bytes are written.
    unsafe { out.set_len(start + len) };
    result
}

impl Window<'_> {
    /// Appends the first `head_len` bytes of `head` and the first `body_len` of `body`, with two
    /// stores of constant size.
    #[inline(always)]
    pub(crate) fn append<const H: usize, const N: usize>(
        &mut self,
        (head, head_len): ([u8; H], usize),
        (body, body_len): ([u8; N], usize),
    ) {
        let (head_len, target) = (head_len.min(H), &mut self.room[self.len..][..H + N]);
        store(target, 0, head);
        store(target, head_len, body);
        self.len += head_len + body_len.min(N);
    }

    #[inline(always)]
    pub(crate) fn written(&mut self) -> &mut [u8] {
        // SAFETY: `append` writes every byte that it adds to `len`, and `truncate` only lowers it.
        unsafe { core::slice::from_raw_parts_mut(self.room.as_mut_ptr().cast(), self.len) }
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

/// The longest text that is copied without a loop.
pub(crate) const BRIEF: usize = 64;

/// Appends the first `header_len` bytes of `header`, the length of `text` and `text`, if that is
/// brief and ASCII and there is room. It calls nothing, so a caller need save no registers.
#[inline(always)]
pub(crate) fn append_brief_ascii(
    out: &mut Vec<u8>,
    (header, header_len): ([u8; 2], usize),
    text: &[u8],
) -> bool {
    let (start, head_len) = (out.len(), header_len.min(2) + 1);
    if text.len() > BRIEF || start + 3 + text.len() > out.capacity() {
        return false;
    }
    let target = spare(out, 3 + text.len());
    store(target, 0, header);
    store(target, head_len - 1, [text.len() as u8]);
    let target = &mut target[head_len..head_len + text.len()];
    let ascii = match text.len() {
        0 => true,
        len @ 1..4 => {
            let ends = copy_block::<1>(target, text, 0) | copy_block::<1>(target, text, len - 1);
            ends | copy_block::<1>(target, text, len / 2) == 0
        }
        4..=16 => cover::<4>(
            text.len(),
            #[inline(always)]
            |at| copy_block::<4>(target, text, at),
        ),
        _ => cover::<16>(
            text.len(),
            #[inline(always)]
            |at| copy_block::<16>(target, text, at),
        ),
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
    // An iterator's `fold` is not always inlined, and then it calls `memcpy` for each word.
    let (mut seen, mut at, width) = (0, 0, N.min(8));
    while at < N {
        let mut word = [0; 8];
        word[..width].copy_from_slice(&block[at..at + width]);
        (seen, at) = (seen | u64::from_le_bytes(word), at + width);
    }
    seen & 0x8080_8080_8080_8080
}

/// Calls `block` at four offsets whose `N` bytes cover a length from `N` to `4 * N`, and says
/// whether it always gave zero. Wide ranges of length leave few branches to mispredict.
#[inline(always)]
fn cover<const N: usize>(len: usize, mut block: impl FnMut(usize) -> u64) -> bool {
    let last = len - N;
    // The bounds show the compiler that each block is inside.
    let (second, third) = (N.min(last), last.saturating_sub(N));
    block(0) | block(second) | block(third) | block(last) == 0
}

/// Appends `text` if it is longer than `BRIEF` and all ASCII. Checking and copying are one pass.
#[inline(always)]
pub(crate) fn append_long_ascii(out: &mut Vec<u8>, text: &[u8]) -> bool {
    let (start, target) = (out.len(), spare(out, text.len()));
    let mut blocks = target.chunks_exact_mut(BRIEF).zip(text.chunks_exact(BRIEF));
    let ascii = text.len() > BRIEF
        && blocks.all(|(target, text)| copy_block::<BRIEF>(target, text, 0) == 0)
        && copy_block::<BRIEF>(target, text, text.len() - BRIEF) == 0;
    if ascii {
        // SAFETY: the whole blocks and the last one have covered `target`.
        unsafe { out.set_len(start + text.len()) };
    }
    ascii
}

/// `bytes` as text, if they are all ASCII.
#[inline(always)]
pub(crate) fn ascii_str(bytes: &[u8]) -> Option<&str> {
    let len = bytes.len();
    let ascii = match len {
        1..4 => (bytes[0] | bytes[len / 2] | bytes[len - 1]).is_ascii(),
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
