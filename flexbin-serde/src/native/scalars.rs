//! Numbers, `bool` and text on the native path.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::routes::inlined;
use super::{Decode, Encode, Weight};
use crate::wire::code::{self, Code};
use crate::wire::{Meaning, Out, Quick, Reader, Size, Slot, Style, Writer};
use crate::{Error, ErrorKind, Result};

/// `$wide` is the type as a fixed or a simplified field holds it, and `$code` its type code.
macro_rules! numbers {
    ($(
        $type:ident as $wide:ident, $code:expr, $meaning:ident, $write:ident, $read:ident $(or $quick:ident)?
        $({ $($more_encode:item)* } { $($more_decode:item)* })?;
    )*) => {$(
        impl Encode for $type {
            const FIXED_SIZE: Size = Size::Known(size_of::<$wide>());
            const MAX_LEN: Size = Size::Known(size_of::<$wide>() + if size_of::<$wide>() > 8 { 6 } else { 2 });
            const NULLABLE: bool = false;

            #[inline(always)]
            fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
                let value = *self as $wide;
                match (slot.style(), $code) {
                    (Style::Simplified, Some(code)) => writer.scalar(slot, code, value.to_le_bytes()),
                    (style, _) => writer.$write(slot, value, style == Style::Packed),
                }
                Ok(())
            }

            #[inline(always)]
            fn encode_fixed<O: Out>(&self, writer: &mut Writer<O>) -> Result<()> {
                writer.raw((*self as $wide).to_le_bytes());
                Ok(())
            }

            inlined! { fn equals(&self, other: &Self) -> Option<bool> = Some(self.to_ne_bytes() == other.to_ne_bytes()); }

            $($($more_encode)*)?
        }

        impl<'de> Decode<'de> for $type {
            const FIXED_SIZE: Size = Size::Known(size_of::<$wide>());

            $(
                const WEIGHT: Weight = Weight::ONE;

                inlined! {
                    fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> = input.$quick(code);
                    fn quick_fixed(input: &mut Quick<'de>) -> Option<Self> =
                        $wide::from_le_bytes(input.array()?).try_into().ok();
                }
            )?

            inlined! {
                fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> = reader.$read(code);
                fn meaning(_: u8) -> Meaning = Meaning::$meaning;
            }

            #[inline(always)]
            fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
                let offset = reader.offset();
                let value = $wide::from_le_bytes(reader.array()?);
                value.try_into().map_err(|_| does_not_fit(&value, stringify!($type), offset))
            }

            $($($more_decode)*)?
        }
    )*};
}

numbers! {
    u8 as u8, Some(2), Integer, unsigned, integer or integer {
        const IS_BYTE: bool = true;
        inlined! { fn as_bytes(items: &[u8]) -> &[u8] = items; }
    } {
        const IS_BYTE: bool = true;
        inlined! { fn from_bytes(bytes: &[u8]) -> Vec<u8> = bytes.into(); }

        #[inline(always)]
        fn quick_fixed_array<const N: usize>(input: &mut Quick<'_>) -> Option<[u8; N]> {
            input.array()
        }
    };
    i8 as i8, Some(3), Integer, signed, integer or integer;
    u16 as u16, Some(4), Integer, unsigned, integer or integer;
    i16 as i16, Some(5), Integer, signed, integer or integer;
    u32 as u32, Some(8), Integer, unsigned, integer or integer;
    i32 as i32, Some(9), Integer, signed, integer or integer;
    u64 as u64, Some(code::UINT64), Integer, unsigned, integer or integer;
    i64 as i64, Some(code::INT64), Integer, signed, integer or integer;
    usize as u64, Some(code::UINT64), Integer, unsigned, integer or integer;
    isize as i64, Some(code::INT64), Integer, signed, integer or integer;
    u128 as u128, None, Integer, unsigned128, unsigned128;
    i128 as i128, None, Integer, signed128, signed128;
    f32 as f32, Some(code::FLOAT), Float, float, float or float;
    f64 as f64, Some(code::DOUBLE), Float, double, double or double;
}

#[cold]
#[inline(never)]
fn does_not_fit(value: &dyn core::fmt::Debug, target: &str, offset: u64) -> Error {
    Error::new(ErrorKind::OutOfRange, format_args!("{value:?} does not fit {target}"))
        .at_data(offset)
}

impl Encode for bool {
    const FIXED_SIZE: Size = Size::Known(1);
    const MAX_LEN: Size = Size::Known(2);
    const NULLABLE: bool = false;

    #[inline(always)]
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        writer.header(slot, (*self).into());
        Ok(())
    }

    inlined! {
        fn encode_fixed<O>(&self, writer: &mut Writer<O>) -> Result<()> = u8::from(*self).encode_fixed(writer);
        fn equals(&self, other: &Self) -> Option<bool> = Some(self == other);
    }
}

impl<'de> Decode<'de> for bool {
    const FIXED_SIZE: Size = Size::Known(1);
    const WEIGHT: Weight = Weight::ONE;

    inlined! {
        fn quick(_: &mut Quick<'de>, code: Code) -> Option<Self> = (code <= code::ONE).then_some(code == code::ONE);
        fn quick_fixed(input: &mut Quick<'de>) -> Option<Self> = input.code().and_then(|code| Self::quick(input, code));
        fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> = reader.bool(code);
        fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> = match u8::decode_fixed(reader)? {
            byte @ 2.. => Err(does_not_fit(&byte, "bool", reader.offset() - 1)),
            byte => Ok(byte == 1),
        };
    }
}

impl Encode for str {
    const FIXED_SIZE: Size = Size::Variable;
    const NULLABLE: bool = false;

    inlined! {
        fn encode<O>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> = O::growing(writer).string(slot, self);
        fn encode_fixed<O>(&self, writer: &mut Writer<O>) -> Result<()> = O::growing(writer).fixed_string(self);
        fn equals(&self, other: &Self) -> Option<bool> = Some(self == other);
    }
}

/// Implements `Decode` for a type that is made from the data of one of the codes with a length.
macro_rules! decode_with_length {
    ($([$($generics:tt)*] $type:ty, $long:ident, |$reader:ident, $code:ident| $body:expr;)*) => {$(
        impl<$($generics)*> Decode<'de> for $type {
            const FIXED_SIZE: Size = Size::Variable;

            #[inline(always)]
            fn decode($reader: &mut Reader<'de>, $code: Code) -> Result<Self> {
                $body
            }

            fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
                Self::decode(reader, code::$long)
            }
        }
    )*};
}

decode_with_length! {
    ['de] String, STRING, |reader, code| reader.kept_string(code).map(Cow::into_owned);
    ['de] Box<str>, STRING, |reader, code| String::decode(reader, code).map(Into::into);
    ['de] Cow<'_, str>, STRING, |reader, code| String::decode(reader, code).map(Cow::Owned);
    ['de] Cow<'_, [u8]>, BYTES, |reader, code| Vec::<u8>::decode(reader, code).map(Cow::Owned);
    ['de: 'a, 'a] &'a [u8], BYTES, |reader, code| reader.bytes(code);
    ['de: 'a, 'a] &'a str, STRING, |reader, code| {
        let start = reader.offset();
        match reader.string(code)? {
            Cow::Borrowed(text) => Ok(text),
            Cow::Owned(text) => Err(cannot_lend(text).at_data(start)),
        }
    };
}

#[cfg(feature = "bytes")]
decode_with_length! {
    ['de] bytes::Bytes, BYTES, |reader, code| Vec::<u8>::decode(reader, code).map(Into::into);
}

#[cold]
#[inline(never)]
pub(super) fn cannot_lend(text: String) -> Error {
    serde::de::Error::invalid_type(serde::de::Unexpected::Str(&text), &"a borrowed string")
}
