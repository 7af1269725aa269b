//! The native path, between derived types and the wire layer.
//!
//! serde's traits cannot carry ids, modes or classes. So the derives implement [`Encode`] and
//! [`Decode`] too, and their serde impls switch to those when the format is FlexBin.
//!
//! The method for each field is inlined so that its id and mode fold away. Nothing folds in a debug
//! build, so there it is left as a call, which is quicker to compile.

mod absence;
mod bridge;
pub mod byte_array;
mod cast;
mod collections;
mod converted;
mod decode;
mod described;
mod elements;
mod encode;
mod fields;
mod fixed;
mod handover;
mod quick;
mod routes;
mod scalars;
mod tuples;
mod utf8;
mod with;

pub use absence::{Skip, empty_or};
pub use bridge::{
    DeserializeTwin, SerializeTwin, decode_by_name, decode_map, deserialize, encode_by_name,
    serialize,
};
pub(crate) use converted::check_position;
pub use converted::{Declared, deserialize_converted, serialize_converted};
pub use decode::{Decode, Describe};
pub use described::{read_described, write_described};
pub use encode::{Encode, cannot_write};
pub use fields::Field;
pub(crate) use fixed::cannot_be_fixed;
pub use fixed::{asks_for_elements, can_be_fixed, in_fixed_field};
pub(crate) use handover::{MARK, accept_handover, ask, note_question, offer_handover};
pub use quick::Weight;
pub use routes::{
    BorrowedCow, FieldType, NothingKnown, OptionThroughSerde, ReadRoute, Serde, ThroughSerde,
    WriteRoute,
};
pub use utf8::Utf8;
pub use with::{OwnWriter, Place, ReadsWith, WritesWith, read_with, write_with};
#[cfg(feature = "schema")]
pub(crate) use {
    converted::Converted, routes::Native, tuples::Element, utf8::FromText, with::WriteFn,
};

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
