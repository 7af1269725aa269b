//! Entries and their bytes. Nothing here knows serde.

mod atom;
mod entry;
pub(crate) mod header;
mod read;
mod scan;
mod varint;
pub(crate) mod write;

pub(crate) use atom::{Atom, check_decimal_size, take_array};
pub use entry::Entry;
pub use read::EntryReader;
pub(crate) use read::{not_a_value, take_count, take_entry, take_int, take_sized};
pub(crate) use scan::{Scan, Scanner};
