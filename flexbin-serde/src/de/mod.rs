//! FlexBin to serde's data model.

mod any;
mod collections;
mod fixed;
mod identifier;
mod members;
mod public;
mod slot;
mod variant;

pub(crate) use collections::wrong_count;
pub(crate) use fixed::FixedDeserializer;
pub use public::Deserializer;
pub(crate) use slot::SlotDeserializer;

use core::fmt::{self, Write};

use serde::de::Expected;

/// Whether a visitor's description of itself starts with `prefix`. serde has no other way to tell
/// a format which of its own visitors is asking, and this one passes through adapters.
fn expects(visitor: &dyn Expected, prefix: &str) -> bool {
    /// Fails as soon as the answer is known.
    struct Unmatched<'a>(&'a str);
    impl Write for Unmatched<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = match text.starts_with(self.0) {
                true => "",
                false => self.0.strip_prefix(text).ok_or(fmt::Error)?,
            };
            Ok(())
        }
    }
    let mut unmatched = Unmatched(prefix);
    write!(unmatched, "{visitor}").is_ok() && unmatched.0.is_empty()
}
