//! Messages that follow one another with nothing between them.

#[cfg(feature = "tokio")]
mod codec;
#[cfg(feature = "std")]
mod reader;

use core::iter::FusedIterator;
use core::marker::PhantomData;

#[cfg(feature = "tokio")]
pub use codec::Codec;
#[cfg(feature = "std")]
pub use reader::MessageReader;
use serde::Deserialize;

use crate::{Deserializer, Options, Result};

/// An iterator over the back-to-back messages of a slice.
///
/// It ends with `None` between two messages, and with an
/// [`UnexpectedEnd`](crate::ErrorKind::UnexpectedEnd) error inside one. Nothing follows an error.
///
/// ```
/// let mut bytes = flexbin_serde::to_bytes("one")?;
/// flexbin_serde::append_to_vec("two", &mut bytes)?;
/// let words: Vec<&str> = flexbin_serde::Messages::new(&bytes).collect::<Result<_, _>>()?;
/// assert_eq!(words, ["one", "two"]);
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
#[derive(Debug)]
pub struct Messages<'de, T> {
    deserializer: Deserializer<'de>,
    failed: bool,
    item: PhantomData<fn() -> T>,
}

impl<'de, T> Messages<'de, T> {
    /// Reads `bytes` with default options.
    pub fn new(bytes: &'de [u8]) -> Self {
        Self::with_options(bytes, Options::new())
    }

    /// Reads `bytes` with `options`.
    pub fn with_options(bytes: &'de [u8], options: Options) -> Self {
        let deserializer = Deserializer::with_options(bytes, options);
        Messages { deserializer, failed: false, item: PhantomData }
    }

    /// The offset of the next message.
    pub fn offset(&self) -> u64 {
        self.deserializer.offset()
    }

    /// The bytes after the last message that was delivered.
    pub fn rest(&self) -> &'de [u8] {
        self.deserializer.rest()
    }
}

impl<'de, T: Deserialize<'de>> Iterator for Messages<'de, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if self.failed || self.rest().is_empty() {
            return None;
        }
        let options = self.deserializer.options;
        let result = self.deserializer.message(|reader| options.read(reader, false));
        self.failed = result.is_err();
        Some(result)
    }
}

impl<'de, T: Deserialize<'de>> FusedIterator for Messages<'de, T> {}
