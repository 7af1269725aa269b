//! Relations: rows one after another, up to an end mark or the end of the input.

mod decoder;
#[cfg(feature = "std")]
mod io;
mod iter;
mod reader;
mod relation;
mod window;
mod writer;

use alloc::string::String;
use alloc::vec::Vec;

pub use decoder::RowDecoder;
#[cfg(feature = "std")]
pub use io::IoSource;
pub use iter::Rows;
pub use reader::{RowReader, SliceSource};
pub use writer::{RowWriter, Sink};

fn owned_names(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    names.into_iter().map(|name| name.as_ref().into()).collect()
}
