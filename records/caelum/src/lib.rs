#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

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

pub use num_bigint::BigInt;

pub use crate::decimal::Decimal;
pub use crate::error::{Error, ErrorKind, Result};
pub use crate::event::{Event, EventBatch, EventView};
pub use crate::inspect::Part;
pub use crate::item::{Item, ItemView};
pub use crate::ohlcv::{Ohlcv, OhlcvView};
pub use crate::options::Options;
