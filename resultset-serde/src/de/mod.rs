//! Entries to Rust values.

mod access;
mod aliases;
mod buffered;
mod convert;
mod cursor;
mod mapping;
mod marked;
mod named;
mod single;
mod trial;

pub(crate) use aliases::name_field;
pub use cursor::Deserializer;
pub(crate) use named::Columns;
pub(crate) use single::SingleColumn;
