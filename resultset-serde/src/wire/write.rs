//! Writes the plain entries, each in its shortest form.

use alloc::vec::Vec;

use super::atom::check_decimal_size;
use super::header::{self, Counted};
use super::varint::{put_sint, put_uint};
use crate::{Error, ErrorKind, Options, Result};

/// Where encoded bytes go.
pub(crate) trait Output {
    fn put_byte(&mut self, byte: u8);
    fn put_slice(&mut self, bytes: &[u8]);
    /// Puts the low `len` bytes of `word`. Storing all eight and stepping back is quicker than
    /// a copy of variable length.
    fn put_word(&mut self, word: u64, len: usize);
}

impl Output for Vec<u8> {
    #[inline(always)]
    fn put_byte(&mut self, byte: u8) {
        self.push(byte);
    }

    #[inline(always)]
    fn put_slice(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }

    #[inline(always)]
    fn put_word(&mut self, word: u64, len: usize) {
        let end = self.len() + len;
        self.extend_from_slice(&word.to_le_bytes());
        self.truncate(end);
    }
}

/// Room on the stack for one entry of bounded length. The longest, an interval or a reference,
/// takes 25 bytes, and `put_word` may overshoot by seven.
pub(crate) struct ShortEntry {
    bytes: [u8; 32],
    len: usize,
}

impl ShortEntry {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        ShortEntry { bytes: [0; 32], len: 0 }
    }

    #[inline(always)]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl Output for ShortEntry {
    #[inline(always)]
    fn put_byte(&mut self, byte: u8) {
        self.put_slice(&[byte]);
    }

    #[inline(always)]
    fn put_slice(&mut self, bytes: &[u8]) {
        self.bytes[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    #[inline(always)]
    fn put_word(&mut self, word: u64, len: usize) {
        self.bytes[self.len..][..8].copy_from_slice(&word.to_le_bytes());
        self.len += len;
    }
}

#[inline(always)]
pub(crate) fn int(out: &mut impl Output, value: i64) {
    match value {
        0..64 => out.put_byte(value as u8),
        -16..0 => out.put_byte((header::NEGATIVE_INT_BASE + value) as u8),
        _ => {
            out.put_byte(header::INT);
            put_sint(out, value);
        }
    }
}

#[inline(always)]
pub(crate) fn float4(out: &mut impl Output, value: f32) {
    out.put_byte(header::FLOAT4);
    out.put_slice(&value.to_be_bytes());
}

#[inline(always)]
pub(crate) fn float8(out: &mut impl Output, value: f64) {
    out.put_byte(header::FLOAT8);
    out.put_slice(&value.to_be_bytes());
}

/// Writes the header of an entry with `len` bytes, bits or elements.
#[inline(always)]
pub(crate) fn count(out: &mut impl Output, kind: Counted, len: usize) {
    if (1..=usize::from(kind.embedded)).contains(&len) {
        out.put_byte(kind.first + (len - 1) as u8);
    } else {
        out.put_byte(kind.long);
        put_uint(out, len as u64);
    }
}

/// Writes a character or octet entry.
#[inline(always)]
pub(crate) fn sized(out: &mut impl Output, kind: Counted, bytes: &[u8]) {
    count(out, kind, bytes.len());
    out.put_slice(bytes);
}

/// Corrects the header at `start`, which was written for `declared` elements.
pub(crate) fn recount(out: &mut Vec<u8>, start: usize, kind: Counted, declared: usize, len: usize) {
    let (mut old, mut new) = (ShortEntry::new(), ShortEntry::new());
    count(&mut old, kind, declared);
    count(&mut new, kind, len);
    out.splice(start..start + old.len, new.as_bytes().iter().copied());
}

/// Copies the bytes of an [`Atom`](super::Atom), in the form that `options` ask for.
#[inline(always)]
pub(crate) fn atom(out: &mut Vec<u8>, mut entry: &[u8], options: &Options) -> Result<()> {
    if let Some(&(header::DECIMAL | header::BLOB | header::CLOB)) = entry.first() {
        entry = fit_to_options(entry, options)?;
    }
    out.put_slice(entry);
    Ok(())
}

fn fit_to_options<'a>(entry: &'a [u8], options: &Options) -> Result<&'a [u8]> {
    if entry[0] == header::DECIMAL {
        return check_decimal_size(entry, options).map(|()| entry);
    }
    let (kept, tag) = entry.split_at(entry.len().min(1 + options.lob_len()));
    if tag.iter().any(|&byte| byte != 0) {
        let message = "a reference of 16 bytes has no room for a tag (`Options::lob_size`)";
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok(kept)
}

/// Turns the first byte of an array into that of a row. Both embed the same lengths.
pub(crate) fn array_to_row(first: &mut u8) {
    use header::{ARRAY, ROW};
    *first = if *first == ARRAY.long { ROW.long } else { *first - ARRAY.first + ROW.first };
}
