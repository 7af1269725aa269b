//! The fixed-width text fields of a header.

use std::fmt;

use crate::{Error, Result};

/// ASCII text, padded on the left with spaces to `N` bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name<const N: usize>([u8; N]);

impl<const N: usize> Name<N> {
    /// Refuses any `text` that would not read back as it is. Errors call it `what`.
    pub(crate) fn new(what: &str, text: &str) -> Result<Self> {
        if !text.is_ascii() {
            return Err(Error::malformed(format_args!("{what} {text:?} is not ASCII")));
        }
        let Some(padding) = N.checked_sub(text.len()) else {
            let message = format_args!("{what} {text:?} is longer than {N} characters");
            return Err(Error::out_of_range(message));
        };
        if text.starts_with(' ') {
            let message = format_args!("{what} {text:?} starts with a space, which is padding");
            return Err(Error::malformed(message));
        }
        let mut field = [b' '; N];
        field[padding..].copy_from_slice(text.as_bytes());
        Ok(Self(field))
    }

    pub(crate) fn from_field(what: &str, field: [u8; N]) -> Result<Self> {
        if field.is_ascii() {
            return Ok(Self(field));
        }
        let text = field.trim_ascii_start().escape_ascii();
        Err(Error::malformed(format_args!("{what} \"{text}\" is not ASCII")))
    }

    pub(crate) fn field(&self) -> &[u8; N] {
        &self.0
    }

    pub(crate) fn as_str(&self) -> &str {
        str::from_utf8(&self.0).expect("both constructors check for ASCII").trim_start_matches(' ')
    }
}

impl<const N: usize> fmt::Debug for Name<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
