//! serde's data model to FlexBin.

mod compound;
mod fixed;
mod public;
mod slot;

pub(crate) use fixed::{FixedSerializer, cannot_be_fixed};
pub use public::Serializer;
pub(crate) use slot::SlotSerializer;
