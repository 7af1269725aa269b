// The first definition of a link holds, so rustdoc takes this one and not the README's.
//! [manual]: manual
//!
#![doc = include_str!("../README.md")]

mod block;
mod codes;
mod data;
mod error;
mod name;
mod options;
mod reader;
mod sampling;
mod selection;
mod serde_forms;
mod series;
mod text;
mod values;
mod wire;
mod writer;

#[cfg(all(doc, not(doctest)))]
#[doc = "[limits]: crate::manual::limits#tctise"]
#[doc = ""]
#[doc = include_str!("../docs/tctise.md")]
pub mod manual {
    #[doc = include_str!("../docs/limits.md")]
    pub mod limits {}
}

pub use block::{Block, CustomBlock};
pub use codes::{ByteOrder, Compression, ValueType};
pub use data::DataBlock;
pub use error::{Error, ErrorKind, Result};
pub use options::Options;
pub use reader::{PackedBlocks, Reader};
pub use sampling::Sampling;
pub use selection::Selection;
pub use series::Series;
pub use values::Values;
pub use wire::{CustomHeader, DataHeader, Header, PackedBlock};
pub use writer::Writer;
