//! The bytes of the three records. Nothing here knows of serde.

pub(crate) mod cursor;
pub(crate) mod event;
pub(crate) mod flags;
pub(crate) mod item;
pub(crate) mod kafka;
pub(crate) mod ohlcv;
pub(crate) mod sink;
pub(crate) mod twos_complement;

use crate::error::{Error, ErrorKind, Result};
use crate::options::{Layout, Options};

/// The format's own bound, which is that of a Java array.
const MAX_RECORD_SIZE: usize = i32::MAX as usize;

/// The longest number whose length fits the three bits of a header.
pub(crate) const MAX_INLINE_SIZE: usize = 8;

#[inline]
pub(crate) fn check_record_size(size: usize) -> Result<()> {
    if size <= MAX_RECORD_SIZE {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::OutOfRange,
        format_args!("a record of {size} bytes is over the format's {MAX_RECORD_SIZE}"),
    ))
}

/// Adds to the error of a record that it `is_valid` in the other layout, if it is.
#[cold]
fn try_other_layout(
    error: Error,
    options: Options,
    is_valid: impl FnOnce(Options) -> bool,
) -> Error {
    let other = match options.layout {
        Layout::Pk1 => Layout::Kafka,
        Layout::Kafka => Layout::Pk1,
    };
    if is_valid(options.layout(other)) { error.but_valid_as(other) } else { error }
}

/// Four header bits that describe a field: a mark, under a width of one to eight bytes.
///
/// The mark means "relative" for a price, "present" in an item, and "delete" or "reserved" in
/// an event.
#[derive(Clone, Copy)]
pub(crate) struct Nibble {
    pub(crate) mark: bool,
    pub(crate) width: usize,
}

impl Nibble {
    const CLEAR: Self = Self { mark: false, width: 1 };

    /// The high nibble, then the low one.
    #[inline]
    pub(crate) fn split(byte: u8) -> [Self; 2] {
        let of = |bits: u8| Self { mark: bits & 1 == 1, width: usize::from(bits >> 1 & 7) + 1 };
        [of(byte >> 4), of(byte)]
    }

    #[inline]
    fn join(high: Self, low: Self) -> u8 {
        let bits = |nibble: Self| (nibble.width as u8 - 1) << 1 | u8::from(nibble.mark);
        bits(high) << 4 | bits(low)
    }

    /// Describes a number of `size` bytes, or its length if the record has extended sizes.
    #[inline]
    fn of_number(mark: bool, size: usize, extended: bool) -> Self {
        Self { mark, width: if extended { twos_complement::width(size as i64) } else { size } }
    }
}
