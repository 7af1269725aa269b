//! The wire layer: type codes, headers and lengths. It knows nothing of serde.

pub(crate) mod code;
mod containers;
mod number;
mod packing;
mod quick;
mod reader;
mod skip;
mod slot;
pub(crate) mod spelling;
mod writer;

pub use code::Code;
pub(crate) use number::Number;
pub(crate) use packing::width;
pub use quick::Quick;
#[cfg(feature = "std")]
pub(crate) use reader::Feed;
pub use reader::Reader;
pub use slot::Slot;
pub(crate) use slot::Style;
pub use writer::Writer;
pub(crate) use writer::{OpenArray, Top, long_len};

/// The bytes of an object's size and class id.
pub(crate) const OBJECT_HEADER: usize = 6;
