//! Reading derived types: the traits.

use alloc::vec::Vec;

use super::elements::{decode_array_elements, decode_elements, try_array};
use super::{FixedSize, Shape, Weight};
use crate::ser::cannot_be_fixed;
use crate::wire::code::{self, Code};
use crate::wire::{Quick, Reader};
use crate::{Error, ErrorKind, Result};

/// A type that reads itself without going through serde.
pub trait Decode<'de>: Sized {
    const SHAPE: Shape = Shape::Value;
    const FIXED_SIZE: FixedSize = FixedSize::Impossible;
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
        let code = if code == code::TOP { code::of_record(Self::SHAPE.class()) } else { code };
        match reader.try_quickly(
            Self::WEIGHT,
            #[inline(always)]
            |input| Self::quick(input, code),
        ) {
            Some(value) => Ok(value),
            None => decode_record_slowly(reader, code),
        }
    }

    /// Reads a record's fields and its end marker.
    fn decode_fields(_: &mut Reader<'de>) -> Result<Self> {
        unreachable!("only records have fields")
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

    /// Reads a run of values. `u8` overrides this and the next three to read bytes.
    #[inline]
    fn decode_vec(reader: &mut Reader<'de>, code: Code) -> Result<Vec<Self>> {
        decode_elements(reader, code)
    }

    #[inline]
    fn decode_fixed_vec(reader: &mut Reader<'de>) -> Result<Vec<Self>> {
        decode_elements(reader, code::ARRAY)
    }

    #[inline(always)]
    fn decode_array<const N: usize>(reader: &mut Reader<'de>, code: Code) -> Result<[Self; N]> {
        decode_array_elements(reader, code)
    }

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
        reader.enter_struct(code)?;
        return T::decode_fields(reader);
    }
    reader.object(code, |reader, found| match T::SHAPE.class() {
        Some(class) if class != found => Err(wrong_class(class, found)),
        _ => T::decode_fields(reader),
    })
}

#[cold]
#[inline(never)]
fn decode_record_slowly<'de, T: Decode<'de>>(reader: &mut Reader<'de>, code: Code) -> Result<T> {
    decode_record(reader, code)
}

/// A way to read a `T`: directly, through serde, or through a `with` function.
pub trait Decoder<'de, T>: Copy {
    const SHAPE: Shape = Shape::Value;
    const WEIGHT: Weight = Weight::HEAVY;

    fn quick(self, _: &mut Quick<'de>, _: Code) -> Option<T> {
        None
    }

    fn quick_fixed(self, _: &mut Quick<'de>) -> Option<T> {
        None
    }

    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T>;

    fn decode_fields(self, _: &mut Reader<'de>) -> Result<T> {
        unreachable!("only records have fields")
    }

    fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<T>;

    #[inline(always)]
    fn absent(self) -> Option<T> {
        None
    }

    /// What an absent optional field reads as: a record with no fields written, if this is a
    /// record and it can be read so, or else `default`.
    #[inline(always)]
    fn empty_or(self, default: impl FnOnce() -> T) -> T {
        match Self::SHAPE {
            Shape::Record(None) if Self::WEIGHT.is_light() => {
                self.quick(&mut Quick(&[code::END]), code::STRUCT).unwrap_or_else(default)
            }
            Shape::Record(_) => self
                .decode_fields(&mut Reader::new(&[code::END], 0, 1))
                .unwrap_or_else(|_| default()),
            Shape::Value => default(),
        }
    }
}

#[cold]
#[inline(never)]
fn wrong_class(expected: u16, found: u16) -> Error {
    let message = format_args!("expected an object of class {expected}, found class {found}");
    Error::new(ErrorKind::TypeMismatch, message)
}
