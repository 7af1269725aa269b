//! serde's data model to FlexBin.

mod compound;
mod fixed;
mod public;
mod slot;

pub(crate) use fixed::FixedSerializer;
pub use public::Serializer;
pub(crate) use slot::DescribedSerializer;
pub use slot::SlotSerializer;
