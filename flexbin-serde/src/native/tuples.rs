//! Tuples of numbers and text on the native path. They keep the spelling that serde gives them,
//! and serde reads whatever the quick path does not.

use alloc::string::String;

use serde::de::DeserializeOwned;

use super::routes::{Serde, inlined};
use super::{Decode, Encode, ReadRoute, Weight};
use crate::Result;
use crate::wire::{Code, Out, Quick, Reader, Size, Slot, Style, Writer, code};

/// A type that is spelled alike on both paths. A vector is not, since one of `u8` is bytes on this one.
pub trait Element: Encode + for<'de> Decode<'de> + DeserializeOwned {}

macro_rules! elements {
    ($($type:ty)*) => {$(impl Element for $type {})*};
}
elements!(bool u8 u16 u32 u64 usize i8 i16 i32 i64 isize f32 f64 String);

macro_rules! tuples {
    ($($len:literal: $($T:ident $index:tt)*;)*) => {$(
        impl<$($T: Element),*> Element for ($($T,)*) {}

        impl<$($T: Element),*> Encode for ($($T,)*) {
            const FIXED_SIZE: Size = Size::sum(&[$(<$T as Encode>::FIXED_SIZE),*]);
            const MAX_LEN: Size = Size::framed(&[$($T::MAX_LEN),*]);
            const NULLABLE: bool = false;
            const HAS_TUPLE: bool = true;

            #[inline(always)]
            fn encode_body<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
                writer.tuple(slot.styled(Style::Kept), $len)?;
                $(self.$index.encode(writer, Slot::ELEMENT).map_err(|error| error.in_element($index))?;)*
                Ok(())
            }

            #[inline(always)]
            fn encode_fixed<O: Out>(&self, writer: &mut Writer<O>) -> Result<()> {
                $(self.$index.encode_fixed(writer)?;)*
                Ok(())
            }

            inlined! {
                fn equals(&self, other: &Self) -> Option<bool> = Some($(self.$index.equals(&other.$index)?)&&*);
            }
        }

        impl<'de, $($T: Element),*> Decode<'de> for ($($T,)*) {
            const FIXED_SIZE: Size = <Self as Encode>::FIXED_SIZE;
            const WEIGHT: Weight = Weight::around(&[$(<$T as Decode<'de>>::WEIGHT),*]);

            inlined! {
                fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> = {
                    (code == code::SHORT_ARRAY && input.array()? == [$len]).then_some(())?;
                    Some(($(input.element::<$T>()?,)*))
                };
                fn quick_fixed(input: &mut Quick<'de>) -> Option<Self> = Some(($($T::quick_fixed(input)?,)*));
                fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> = Serde.decode(reader, code);
                fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> = Serde.decode_fixed(reader);
            }
        }
    )*};
}

tuples! {
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
}
