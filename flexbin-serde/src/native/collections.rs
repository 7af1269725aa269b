//! Options, pointers, vectors and arrays on the direct path.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::elements::try_array;
use super::{Decode, Encode, FixedSize, Shape, Sink, Weight};
use crate::Result;
use crate::wire::{Code, Quick, Reader, Slot, Style, Writer, code};

/// A pointer's fixed size is never exact, since asking what it points to may be asking itself.
macro_rules! encode_through_deref {
    ($([$($generics:tt)*] $type:ty => $target:ty;)*) => {$(
        impl<$($generics)*> Encode for $type {
            const SHAPE: Shape = <$target as Encode>::SHAPE;
            const FIXED_SIZE: FixedSize = FixedSize::Variable;

            #[inline(always)]
            fn encode(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
                <$target>::encode(self, writer, slot)
            }

            #[inline(always)]
            fn encode_fields(&self, writer: &mut Writer) -> Result<()> {
                <$target>::encode_fields(self, writer)
            }

            #[inline]
            fn encode_fixed(&self, sink: &mut Sink<'_>) -> Result<()> {
                <$target>::encode_fixed(self, sink)
            }

            #[inline(always)]
            fn equals(&self, other: &Self) -> Option<bool> {
                <$target>::equals(self, other)
            }
        }
    )*};
}

encode_through_deref! {
    [T: Encode + ?Sized] &T => T;
    [T: Encode + ?Sized] Box<T> => T;
    [T: Encode] Vec<T> => [T];
    [] String => str;
    [] Cow<'_, str> => str;
    [] Cow<'_, [u8]> => [u8];
}

#[cfg(feature = "bytes")]
encode_through_deref! {
    [] bytes::Bytes => [u8];
}

impl<'de, T: Decode<'de>> Decode<'de> for Box<T> {
    const SHAPE: Shape = T::SHAPE;
    const FIXED_SIZE: FixedSize = FixedSize::Variable;

    #[inline]
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        T::decode(reader, code).map(Box::new)
    }

    #[inline]
    fn decode_fields(reader: &mut Reader<'de>) -> Result<Self> {
        T::decode_fields(reader).map(Box::new)
    }

    fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
        reader.nested(T::decode_fixed).map(Box::new)
    }

    #[inline]
    fn absent() -> Option<Self> {
        T::absent().map(Box::new)
    }
}

impl<T: Encode> Encode for Option<T> {
    #[inline(always)]
    fn encode(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
        let Some(value) = self else {
            writer.null(slot);
            return Ok(());
        };
        writer.some(
            slot,
            #[inline(always)]
            |writer, slot| value.encode(writer, slot),
        )
    }

    #[inline(always)]
    fn is_none(&self) -> bool {
        Option::is_none(self)
    }

    #[inline(always)]
    fn equals(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Some(value), Some(other)) => value.equals(other),
            _ => Some(self.is_some() == other.is_some()),
        }
    }
}

impl<'de, T: Decode<'de>> Decode<'de> for Option<T> {
    const WEIGHT: Weight = T::WEIGHT;

    #[inline(always)]
    fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> {
        match code {
            code::ENUM_SET => (input.array()? == [0]).then_some(None),
            _ => T::quick(input, code).map(Some),
        }
    }

    #[inline(always)]
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        match reader.option(code)? {
            Some(code) => T::decode(reader, code).map(Some),
            None => Ok(None),
        }
    }

    #[inline(always)]
    fn absent() -> Option<Self> {
        Some(None)
    }
}

impl<T: Encode> Encode for [T] {
    const FIXED_SIZE: FixedSize = FixedSize::Variable;

    #[inline(always)]
    fn encode(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
        T::encode_slice(self, writer, slot)
    }

    #[inline]
    fn encode_fixed(&self, sink: &mut Sink<'_>) -> Result<()> {
        T::encode_fixed_slice(self, sink.writer())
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

macro_rules! decode_through_vec {
    ($($type:ty),*) => {$(
        impl<'de, T: Decode<'de>> Decode<'de> for $type {
            const FIXED_SIZE: FixedSize = FixedSize::Variable;

            #[inline(always)]
            fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
                T::decode_vec(reader, code).map(Into::into)
            }

            #[inline]
            fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
                T::decode_fixed_vec(reader).map(Into::into)
            }
        }
    )*};
}
decode_through_vec!(Vec<T>, Box<[T]>);

impl<T: Encode, const N: usize> Encode for [T; N] {
    const FIXED_SIZE: FixedSize = T::FIXED_SIZE.times(N);

    /// The length never varies, so the short form is as sure as the long one.
    #[inline(always)]
    fn encode(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
        T::encode_slice(self, writer, slot.styled(Style::Kept))
    }

    #[inline(always)]
    fn encode_fixed(&self, sink: &mut Sink<'_>) -> Result<()> {
        for (index, item) in self.iter().enumerate() {
            item.encode_fixed(sink).map_err(|error| error.in_element(index))?;
        }
        Ok(())
    }

    #[inline]
    fn equals(&self, other: &Self) -> Option<bool> {
        self[..].equals(other)
    }
}

impl<'de, T: Decode<'de>, const N: usize> Decode<'de> for [T; N] {
    const FIXED_SIZE: FixedSize = T::FIXED_SIZE.times(N);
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

    #[inline(always)]
    fn quick_fixed(input: &mut Quick<'de>) -> Option<Self> {
        T::quick_fixed_array(&mut input.window(Self::FIXED_SIZE)?)
    }

    #[inline(always)]
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        T::decode_array(reader, code)
    }

    #[inline(always)]
    fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
        try_array(
            #[inline(always)]
            |index| {
                T::decode_fixed(reader).map_err(|error| error.behind_header(0).in_element(index))
            },
        )
    }
}
