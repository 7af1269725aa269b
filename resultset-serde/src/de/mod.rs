//! Entries to Rust values.

mod access;
mod buffered;
mod convert;
mod cursor;
mod mapping;
mod marked;
mod named;

pub use cursor::Deserializer;
pub(crate) use named::Columns;
