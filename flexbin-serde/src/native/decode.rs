//! Reading derived types: the trait that they implement.

use alloc::vec::Vec;

use super::elements::try_array;
use super::{Shape, Weight, cannot_be_fixed};
use crate::wire::code::{self, Code};
use crate::wire::{Meaning, Quick, Reader, Size, Start, seldom};
use crate::{Error, Result};

#[cfg(feature = "schema")]
pub use crate::schema::private::Describe;

/// What a type tells its schema, which is nothing without that feature.
#[cfg(not(feature = "schema"))]
pub trait Describe<'de> {}

#[cfg(not(feature = "schema"))]
impl<T> Describe<'_> for T {}

/// A type that reads itself without going through serde.
pub trait Decode<'de>: Describe<'de> + Sized {
    const SHAPE: Shape = Shape::Value;
    const FIXED_SIZE: Size = Size::Impossible;
    /// Whether this is a record that starts with fixed fields.
    const HAS_FIXED: bool = false;
    /// Whether a run of this type is spelled as bytes.
    const IS_BYTE: bool = false;
    /// The cost of the `quick` methods, if the type has them. See `quick.rs`.
    const WEIGHT: Weight = Weight::HEAVY;

    /// Reads the data that follows a header with `code`. Records need only `decode_fields`.
    #[inline(always)]
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        if const { !Self::WEIGHT.is_light() } {
            return decode_record(reader, code);
        }
        let usual = if code == code::TOP { code::of_record(Self::SHAPE.class()) } else { code };
        match reader.try_quickly(
            Self::WEIGHT,
            #[inline(always)]
            |input| Self::quick(input, usual),
        ) {
            Some(value) => Ok(value),
            None => seldom(move || decode_record(reader, code)),
        }
    }

    /// Reads a record's fields and its end marker.
    fn decode_fields(_: &mut Reader<'de>) -> Result<Self> {
        unreachable!("only records have fields")
    }

    /// Whether a record has a field with this id.
    #[inline(always)]
    fn declares(_id: u8) -> bool {
        true
    }

    /// Reads a record that was written as a map of its names.
    fn decode_map(_: &mut Reader<'de>) -> Result<Self> {
        unreachable!("only records have fields")
    }

    /// See [`Meaning`]. A type may hold itself, so the search goes at most `levels` down.
    #[inline(always)]
    fn meaning(_levels: u8) -> Meaning {
        Meaning::Plain
    }

    /// Reads the value raw, as a fixed field holds it.
    fn decode_fixed(_: &mut Reader<'de>) -> Result<Self> {
        Err(cannot_be_fixed(core::any::type_name::<Self>()))
    }

    /// Like `decode`, for the usual spelling only. Records need only `quick_fields`.
    #[inline(always)]
    fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> {
        input.record(
            code,
            Self::SHAPE.class(),
            #[inline(always)]
            |input| Self::quick_fields(input),
        )
    }

    fn quick_fields(_: &mut Quick<'de>) -> Option<Self> {
        None
    }

    fn quick_fixed(_: &mut Quick<'de>) -> Option<Self> {
        None
    }

    /// What a required field of this type reads as when it is absent.
    #[inline(always)]
    fn absent() -> Option<Self> {
        None
    }

    /// `bytes` as a vector, if `IS_BYTE`.
    #[inline(always)]
    fn from_bytes(_bytes: &[u8]) -> Vec<Self> {
        Vec::new()
    }

    /// `u8` overrides this with a copy.
    #[inline(always)]
    fn quick_fixed_array<const N: usize>(input: &mut Quick<'de>) -> Option<[Self; N]> {
        try_array(
            #[inline(always)]
            |_| Self::quick_fixed(input).ok_or(()),
        )
        .ok()
    }
}

#[inline(always)]
fn decode_record<'de, T: Decode<'de>>(reader: &mut Reader<'de>, code: Code) -> Result<T> {
    if const { T::SHAPE.class().is_none() } {
        if const { T::HAS_FIXED } {
            reader.expect_struct(code, "a struct")?;
        } else if let Start::Map = reader.struct_start(code, T::declares)? {
            return T::decode_map(reader);
        }
        reader.descend()?;
        return T::decode_fields(reader);
    }
    reader.object(code, |reader, found| match T::SHAPE.class() {
        Some(class) if class != found => Err(Error::wrong_class(class, found)),
        _ => T::decode_fields(reader),
    })
}
