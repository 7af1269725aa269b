//! FlexBin to serde's data model.

mod any;
mod collections;
mod described;
mod fixed;
mod identifier;
mod members;
mod public;
mod slot;
mod variant;

pub(crate) use collections::wrong_count;
pub use fixed::FixedDeserializer;
pub use public::Deserializer;
pub(crate) use slot::{DescribedDeserializer, SlotDeserializer};
