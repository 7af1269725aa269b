// The first definition of a link holds, so rustdoc takes this one and not the README's.
//! [manual]: manual
//!
#![doc = include_str!("../README.md")]

mod cells;
mod error;
mod parameters;
mod rows;

#[cfg(any(doc, doctest))]
#[doc = "[mapping]: resultset_serde"]
#[doc = ""]
#[doc = include_str!("../docs/tsubakuro.md")]
pub mod manual {}

pub use resultset_serde;
pub use resultset_serde::with;

pub use error::{Error, ErrorKind, Result};
pub use parameters::{parameters, placeholders};
pub use rows::{Rows, fetch_all, fetch_one, fetch_optional};
