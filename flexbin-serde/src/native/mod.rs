//! The direct path between derived types and the wire layer.
//!
//! serde's traits cannot carry ids, modes or classes. So the derives implement [`Encode`] and
//! [`Decode`] too, and their serde impls switch to those when the format is FlexBin.
//!
//! The method for each field is inlined so that its id and mode fold away. Nothing folds in a debug
//! build, so there it is left as a call, which is quicker to compile.

mod bridge;
mod collections;
mod decode;
mod elements;
mod encode;
mod fields;
mod fixed;
mod handover;
mod probe;
mod quick;
mod scalars;

pub use bridge::{
    DeserializeTwin, SerializeTwin, byte_array, decode_by_name, deserialize, encode_by_name,
    serialize,
};
pub(crate) use bridge::{MARK, deserialize_in_any_form, serialize_in_any_form};
pub use decode::{Decode, Decoder};
pub use encode::{Encode, Encoder, Mode, cannot_write};
pub use fields::{Field, unknown_class, unknown_variant};
pub use fixed::{FixedSize, Sink, can_be_fixed, in_fixed_field};
pub(crate) use handover::{accept_handover, offer_handover};
pub use probe::{
    BorrowedCow, NothingKnown, OptionThroughSerde, Probe, ThroughSerde, decode_with, encode_with,
};
pub use quick::Weight;

/// How a type is framed.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// In a way of its own.
    Value,
    /// As fields, and as an object if there is a class id.
    Record(Option<u16>),
}

impl Shape {
    #[inline(always)]
    const fn class(self) -> Option<u16> {
        if let Shape::Record(class) = self { class } else { None }
    }
}

/// A struct whose fields can make an object of class `CLASS`, when written or when read.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the data of a variant with `class = {CLASS}`",
    label = "not a FlexBin struct of this class",
    note = "derive it with FlexBin's derives, with no `class` or with `class = {CLASS}`"
)]
pub trait HasClass<const CLASS: u16, const WRITTEN: bool> {}

impl<T: HasClass<CLASS, WRITTEN>, const CLASS: u16, const WRITTEN: bool> HasClass<CLASS, WRITTEN>
    for alloc::boxed::Box<T>
{
}

/// Compiles only if `T` can be the data of a variant of class `CLASS`.
#[inline(always)]
pub fn has_class<T: HasClass<CLASS, WRITTEN>, const CLASS: u16, const WRITTEN: bool>() {}
