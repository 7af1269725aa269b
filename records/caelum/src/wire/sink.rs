//! Where packed bytes go: a vector, the stack, or a count.

use alloc::vec::Vec;
use core::fmt;

use super::check_record_size;
use super::twos_complement::{left_aligned, width};
use crate::error::Result;
use crate::integer::Integer;

pub(crate) trait Sink {
    fn put(&mut self, bytes: &[u8]);

    #[inline]
    fn put_i64(&mut self, value: i64) {
        let width = width(value);
        self.put(&left_aligned(value, width)[..width]);
    }

    #[inline]
    fn put_integer(&mut self, value: &Integer) {
        match value {
            Integer::Small(small) => self.put_i64(*small),
            Integer::Big(big) => self.put(&big.to_signed_bytes_be()),
        }
    }
}

/// A value with a packed form.
pub(crate) trait Pack {
    fn pack(&self, sink: &mut impl Sink);

    fn packed_size(&self) -> Result<usize> {
        let mut counter = Counter(0);
        self.pack(&mut counter);
        check_record_size(counter.0).map(|()| counter.0)
    }

    /// Measures first, so that `out` grows once and is untouched on error.
    fn pack_onto(&self, out: &mut Vec<u8>) -> Result<()> {
        out.reserve(self.packed_size()?);
        self.pack(out);
        Ok(())
    }

    fn pack_to_vec(&self) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.pack_onto(&mut out).map(|()| out)
    }

    /// Lends the packed bytes to `borrower`, from the stack if they are few.
    fn lend_packed<T>(&self, borrower: impl FnOnce(&[u8]) -> T) -> Result<T> {
        if self.packed_size()? > StackBuffer::CAPACITY {
            return Ok(borrower(&self.pack_to_vec()?));
        }
        let mut buffer = StackBuffer::new();
        self.pack(&mut buffer);
        Ok(borrower(buffer.as_bytes()))
    }
}

impl Sink for Vec<u8> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

struct Counter(usize);

impl Sink for Counter {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.0 = self.0.saturating_add(bytes.len());
    }

    #[inline]
    fn put_integer(&mut self, value: &Integer) {
        self.0 = self.0.saturating_add(value.size());
    }
}

/// Room for a short record, or for the text of any decimal that fits `i64`.
pub(crate) struct StackBuffer {
    bytes: [u8; Self::CAPACITY],
    len: usize,
}

impl StackBuffer {
    const CAPACITY: usize = 128;

    #[inline]
    pub(crate) fn new() -> Self {
        Self { bytes: [0; Self::CAPACITY], len: 0 }
    }

    #[inline]
    fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub(crate) fn as_str(&self) -> Result<&str, fmt::Error> {
        str::from_utf8(self.as_bytes()).map_err(|_| fmt::Error)
    }
}

impl Sink for StackBuffer {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.bytes[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }
}

impl fmt::Write for StackBuffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.put(text.as_bytes());
        Ok(())
    }
}
