//! FlexString, the text encoding of FlexBin: ASCII as it is, and one byte a letter for any
//! alphabet that fits a window of 127 UTF-16 units. Cyrillic needs no escape at all.
//!
//! ```
//! use flexbin_serde::flexstring;
//!
//! let bytes = flexstring::encode("Ёж 1");
//! assert_eq!(bytes, [0x81, 0xb6, b' ', b'1']);
//! assert_eq!(flexstring::decode(&bytes)?, "Ёж 1");
//! # Ok::<(), flexbin_serde::Error>(())
//! ```

mod decode;
mod encode;
mod runs;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod ssse3;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod ssse3_wide;
#[cfg(test)]
mod tests;
mod unchecked;

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use runs::Runs;

use crate::{Result, buffer};

/// The window at the start of every string.
const FIRST_BASE: u16 = 0x0400;
/// Comes before a whole UTF-16 unit, and moves the window to it.
const ESCAPE: u8 = 0xff;
/// The bits of a unit that give its place in the window.
const OFFSET_BITS: u16 = 0x7f;

/// Encodes `text`, without a length.
pub fn encode(text: &str) -> Vec<u8> {
    let mut out = Vec::new();
    append_to_vec(text, &mut out);
    out
}

/// Appends the encoding of `text` to `out`, without a length.
pub fn append_to_vec(text: &str, out: &mut Vec<u8>) {
    if text.len() <= buffer::BRIEF && text.is_ascii() {
        out.extend_from_slice(text.as_bytes());
    } else if !buffer::append_long_ascii(out, text.as_bytes()) {
        append_mixed(text, out);
    }
}

/// Decodes one whole string. ASCII text is borrowed from `bytes`.
///
/// # Errors
/// An escape is cut short, or a surrogate lacks its other half.
#[inline]
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    match buffer::ascii_str(bytes) {
        Some(text) => Ok(Cow::Borrowed(text)),
        None => decode_mixed(bytes, 0).map(Cow::Owned),
    }
}

pub(crate) fn append_mixed(text: &str, out: &mut Vec<u8>) {
    encode::append(text, out, Runs::fastest());
}

/// `offset` is the place of `bytes` in the input, for errors.
pub(crate) fn decode_mixed(bytes: &[u8], offset: u64) -> Result<String> {
    decode::decode(bytes, offset, Runs::fastest()).map(unchecked::into_string)
}
