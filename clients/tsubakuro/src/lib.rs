#![doc = include_str!("../README.md")]
//!
//! To go on, read the [`manual`].

mod cells;
mod error;
mod parameters;
mod rows;

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/tsubakuro.md")]
pub mod manual {}

pub use resultset_serde;
pub use resultset_serde::with;

pub use error::{Error, ErrorKind, Result};
pub use parameters::{parameters, placeholders};
pub use rows::{Rows, fetch_all, fetch_one, fetch_optional};
