//! Rust values to entries.

mod compound;
mod named;
mod serializer;

pub(crate) use named::{Layout, NamedRow};
pub use serializer::Serializer;
