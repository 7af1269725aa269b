// The first definition of a link holds, so rustdoc takes this one and not the README's.
//! [manual]: manual
//!
#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod decimal;
mod error;
mod event;
mod inspect;
mod integer;
mod item;
mod ohlcv;
mod options;
mod serde_forms;
mod wire;

#[cfg(all(doc, not(doctest)))]
#[doc = "[limits]: crate::manual::limits#caelum"]
#[doc = ""]
#[doc = include_str!("../docs/caelum.md")]
pub mod manual {
    #[doc = include_str!("../docs/limits.md")]
    pub mod limits {}
}

pub use num_bigint::BigInt;

pub use decimal::Decimal;
pub use error::{Error, ErrorKind, Result};
pub use event::{Event, EventBatch, EventView};
pub use inspect::Part;
pub use item::{Item, ItemView};
pub use ohlcv::{Ohlcv, OhlcvView};
pub use options::{Layout, Options};
