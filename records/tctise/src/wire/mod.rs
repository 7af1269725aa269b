//! Blocks as bytes: headers, compression and framing. Nothing here knows of serde.

mod compression;
mod header;
mod packing;
mod scanner;

pub(crate) use header::hash_id;
pub use header::{CustomHeader, DataHeader, Header};
pub use packing::PackedBlock;
pub(crate) use packing::{Pack, take_block};
pub(crate) use scanner::Scanner;

/// The one registered extension: the MD5 sum of `Text message`.
pub(crate) const TEXT_MESSAGE_ID: &str = "bedf076edfc306dd3f4bb3995a8ce2a7";
