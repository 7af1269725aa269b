//! The wire layer: type codes, headers and lengths. It knows nothing of serde.

pub(crate) mod code;
mod faults;
pub(crate) mod names;
mod number;
mod out;
mod packing;
mod quick;
mod reader;
mod records;
mod skip;
mod slot;
mod variants;
pub(crate) mod wrappers;
mod writer;

pub use code::Code;
pub(crate) use number::Number;
pub use out::{Out, Size};
pub use packing::Meaning;
pub(crate) use packing::width;
pub use quick::Quick;
#[cfg(feature = "std")]
pub(crate) use reader::Feed;
pub use reader::Reader;
pub(crate) use records::Start;
pub use slot::Slot;
pub(crate) use slot::{Origin, Style};
pub use writer::Writer;
pub(crate) use writer::{OpenArray, Top, long_len};

/// The bytes of an object's size and class id.
pub(crate) const OBJECT_HEADER: usize = 6;

/// The ids and names of a type's fields or variants, if the ids are not their positions.
pub type MovedIds = &'static [(u8, &'static str)];

/// Keeps `work` out of its caller's way.
#[cold]
#[inline(never)]
pub(crate) fn seldom<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Tells the compiler to lay out the branch that calls this as the rare one.
#[cold]
#[inline]
fn rarely() {}
