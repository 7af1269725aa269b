//! Options, pointers, vectors and arrays on the native path.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::elements::{decode_array, decode_vec, try_array};
use super::encode::{encode_body, encode_elements};
use super::routes::inlined;
use super::{Decode, Encode, FieldType, Shape, Weight};
use crate::Result;
use crate::wire::{Code, Meaning, Out, Quick, Reader, Size, Slot, Style, Writer, code, long_len};

/// A pointer's size is never known, since asking what it points to may be asking itself.
macro_rules! encode_through_deref {
    ($([$($generics:tt)*] $type:ty => $target:ty, $nullable:literal;)*) => {$(
        impl<$($generics)*> Encode for $type {
            const SHAPE: Shape = <$target as Encode>::SHAPE;
            const FIXED_SIZE: Size = Size::Variable;
            const NULLABLE: bool = $nullable;
            const MAY_BE_EMPTY: bool = <$target>::MAY_BE_EMPTY;
            const IS_BYTE_RUN: bool = <$target>::IS_BYTE_RUN;
            const HAS_TUPLE: bool = <$target>::HAS_TUPLE;

            inlined! {
                fn encode<O>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> =
                    <$target>::encode(self, O::growing(writer), slot);
                fn encode_body<O>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> =
                    encode_body::<$target, _>(self, writer, slot);
                fn equals(&self, other: &Self) -> Option<bool> = <$target>::equals(self, other);
            }

            #[inline]
            fn encode_fixed<O: Out>(&self, writer: &mut Writer<O>) -> Result<()> {
                <$target>::encode_fixed(self, writer)
            }
        }
    )*};
}

encode_through_deref! {
    [T: Encode + ?Sized] &T => T, true;
    [T: Encode + ?Sized] Box<T> => T, true;
    [T: Encode] Vec<T> => [T], false;
    [] String => str, false;
    [] Cow<'_, str> => str, false;
    [] Cow<'_, [u8]> => [u8], false;
}

#[cfg(feature = "bytes")]
encode_through_deref! {
    [] bytes::Bytes => [u8], false;
}

impl<'de, T: Decode<'de>> Decode<'de> for Box<T> {
    const SHAPE: Shape = T::SHAPE;
    const FIXED_SIZE: Size = Size::Variable;

    #[inline]
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        reader.spend(size_of::<T>())?;
        T::decode(reader, code).map(Box::new)
    }

    #[inline]
    fn decode_fields(reader: &mut Reader<'de>) -> Result<Self> {
        reader.spend(size_of::<T>())?;
        T::decode_fields(reader).map(Box::new)
    }

    fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
        reader.spend(size_of::<T>())?;
        reader.nested(T::decode_fixed).map(Box::new)
    }

    #[inline]
    fn absent() -> Option<Self> {
        T::absent().map(Box::new)
    }

    inlined! { fn meaning(levels: u8) -> Meaning = FieldType::<T>::meaning(levels); }
}

impl<T: Encode> Encode for Option<T> {
    const MAX_LEN: Size = Size::sum(&[Size::Known(3), T::MAX_LEN]);
    const HAS_TUPLE: bool = T::HAS_TUPLE;

    #[inline(always)]
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        let Some(value) = self else {
            writer.null(slot);
            return Ok(());
        };
        let start = writer.len();
        value.encode(writer, slot.inside_some())?;
        if T::NULLABLE { writer.make_some(start, slot) } else { Ok(()) }
    }

    inlined! {
        fn is_none(&self) -> bool = Option::is_none(self);
        fn equals(&self, other: &Self) -> Option<bool> = match (self, other) {
            (Some(value), Some(other)) => value.equals(other),
            _ => Some(self.is_some() == other.is_some()),
        };
    }
}

impl<'de, T: Decode<'de>> Decode<'de> for Option<T> {
    const WEIGHT: Weight = T::WEIGHT;

    inlined! {
        fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> = match code {
            code::ENUM_SET => (input.array()? == [0]).then_some(None),
            _ => T::quick(input, code).map(Some),
        };
        fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> = match reader.option(code)? {
            Some(code) => T::decode(reader, code).map(Some),
            None => Ok(None),
        };
        fn absent() -> Option<Self> = Some(None);
        fn meaning(levels: u8) -> Meaning = FieldType::<T>::meaning(levels);
    }
}

impl<T: Encode> Encode for [T] {
    const FIXED_SIZE: Size = Size::Variable;
    const NULLABLE: bool = false;
    const IS_BYTE_RUN: bool = T::IS_BYTE;
    const HAS_TUPLE: bool = T::HAS_TUPLE;

    #[inline]
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        if T::IS_BYTE {
            return O::growing(writer).bytes(slot, T::as_bytes(self));
        }
        writer.tuple(if T::HAS_TUPLE { slot.styled(Style::Kept) } else { slot }, self.len())?;
        encode_elements(self, writer)
    }

    #[inline]
    fn encode_fixed<O: Out>(&self, writer: &mut Writer<O>) -> Result<()> {
        writer.raw(long_len(self.len())?);
        O::growing(writer).out.extend_from_slice(T::as_bytes(self));
        if T::IS_BYTE { Ok(()) } else { encode_elements(self, writer) }
    }

    #[inline]
    fn equals(&self, other: &Self) -> Option<bool> {
        if self.len() != other.len() {
            return Some(false);
        }
        let mut pairs = self.iter().zip(other).map(|(item, other)| item.equals(other));
        pairs.find(|&equal| equal != Some(true)).unwrap_or(Some(true))
    }
}

/// The meaning of a run of `T`.
#[inline(always)]
fn meaning_of_run<'de, T: Decode<'de>>(levels: u8) -> Meaning {
    if T::IS_BYTE { Meaning::Bytes } else { FieldType::<T>::meaning(levels) }
}

macro_rules! decode_through_vec {
    ($($type:ty),*) => {$(
        impl<'de, T: Decode<'de>> Decode<'de> for $type {
            const FIXED_SIZE: Size = Size::Variable;

            inlined! {
                fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> =
                    decode_vec::<T>(reader, code).map(Into::into);
                fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> =
                    Self::decode(reader, if T::IS_BYTE { code::BYTES } else { code::ARRAY });
                fn meaning(levels: u8) -> Meaning = meaning_of_run::<T>(levels);
            }
        }
    )*};
}
decode_through_vec!(Vec<T>, Box<[T]>);

impl<T: Encode, const N: usize> Encode for [T; N] {
    const FIXED_SIZE: Size = T::FIXED_SIZE.times(N);
    const MAX_LEN: Size =
        Size::framed(&[if T::IS_BYTE { Size::Known(N) } else { T::MAX_LEN.times(N) }]);
    const NULLABLE: bool = false;
    const HAS_TUPLE: bool = T::HAS_TUPLE;

    /// The length never varies, so the short form is as sure as the long one.
    #[inline(always)]
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        writer.sized(
            slot.styled(Style::Kept),
            if T::IS_BYTE { code::BYTES } else { code::ARRAY },
            N,
        )?;
        if T::IS_BYTE { self.encode_fixed(writer) } else { encode_elements(self, writer) }
    }

    #[inline(always)]
    fn encode_fixed<O: Out>(&self, writer: &mut Writer<O>) -> Result<()> {
        if let (true, Some(&bytes)) = (T::IS_BYTE, T::as_bytes(self).first_chunk::<N>()) {
            writer.raw(bytes);
            return Ok(());
        }
        for (index, item) in self.iter().enumerate() {
            item.encode_fixed(writer).map_err(|error| error.in_element(index))?;
        }
        Ok(())
    }

    inlined! { fn equals(&self, other: &Self) -> Option<bool> = self[..].equals(other); }
}

impl<'de, T: Decode<'de>, const N: usize> Decode<'de> for [T; N] {
    const FIXED_SIZE: Size = T::FIXED_SIZE.times(N);
    const WEIGHT: Weight = Weight::around(&[T::WEIGHT]);

    #[inline(always)]
    fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> {
        let bytes = T::IS_BYTE && code == code::SHORT_BYTES;
        if !(bytes || code == code::SHORT_ARRAY) || usize::from(input.code()?) != N {
            return None;
        }
        if bytes {
            return Self::quick_fixed(input);
        }
        try_array(
            #[inline(always)]
            |_| input.element().ok_or(()),
        )
        .ok()
    }

    inlined! {
        fn quick_fixed(input: &mut Quick<'de>) -> Option<Self> =
            T::quick_fixed_array(&mut input.window(Self::FIXED_SIZE)?);
        fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> = decode_array(reader, code);
        fn meaning(levels: u8) -> Meaning = meaning_of_run::<T>(levels);
    }

    #[inline(always)]
    fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
        if let Some(bytes) = reader.quickly(|input| T::IS_BYTE.then(|| Self::quick_fixed(input))?) {
            return Ok(bytes);
        }
        try_array(
            #[inline(always)]
            |index| {
                T::decode_fixed(reader).map_err(|error| error.behind_header(0).in_element(index))
            },
        )
    }
}
