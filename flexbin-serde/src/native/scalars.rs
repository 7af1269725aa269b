//! Numbers, `bool` and text on the direct path.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::elements::{decode_array_elements, decode_elements};
use super::{Decode, Encode, FixedSize, Sink, Weight};
use crate::wire::code::{self, Code};
use crate::wire::{Quick, Reader, Slot, Style, Writer};
use crate::{Error, ErrorKind, Result};

/// `$wide` is the type as a fixed or a simplified field holds it, and `$code` its type code.
macro_rules! numbers {
    ($($type:ident as $wide:ident, $code:expr, $write:ident, $read:ident $(or $quick:ident)?
        $(, $more_encode:ident, $more_decode:ident)?;)*) => {$(
        impl Encode for $type {
            const FIXED_SIZE: FixedSize = FixedSize::Exactly(size_of::<$wide>());

            #[inline(always)]
            fn encode(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
                let value = *self as $wide;
                match (slot.style(), $code) {
                    (Style::Simplified, Some(code)) => writer.scalar(slot, code, value.to_le_bytes()),
                    (style, _) => writer.$write(slot, value, style == Style::Packed),
                }
                Ok(())
            }

            #[inline(always)]
            fn encode_fixed(&self, sink: &mut Sink<'_>) -> Result<()> {
                sink.put((*self as $wide).to_le_bytes());
                Ok(())
            }

            #[inline(always)]
            fn equals(&self, other: &Self) -> Option<bool> {
                Some(self.to_ne_bytes() == other.to_ne_bytes())
            }

            $($more_encode!();)?
        }

        impl<'de> Decode<'de> for $type {
            const FIXED_SIZE: FixedSize = FixedSize::Exactly(size_of::<$wide>());

            $(
                const WEIGHT: Weight = Weight::ONE;

                #[inline(always)]
                fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> {
                    input.$quick(code)
                }

                #[inline(always)]
                fn quick_fixed(input: &mut Quick<'de>) -> Option<Self> {
                    $wide::from_le_bytes(input.array()?).try_into().ok()
                }
            )?

            #[inline(always)]
            fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
                reader.$read(code)
            }

            #[inline(always)]
            fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
                let offset = reader.offset();
                let value = $wide::from_le_bytes(reader.array()?);
                value.try_into().map_err(|_| does_not_fit(&value, stringify!($type), offset))
            }

            $($more_decode!();)?
        }
    )*};
}

macro_rules! encode_runs_as_bytes {
    () => {
        #[inline]
        fn encode_slice(bytes: &[u8], writer: &mut Writer, slot: Slot) -> Result<()> {
            writer.bytes(slot, bytes)
        }

        #[inline]
        fn encode_fixed_slice(bytes: &[u8], writer: &mut Writer) -> Result<()> {
            writer.fixed_bytes(bytes)
        }
    };
}

/// serde's own derive writes bytes as an array of numbers, so that is read too.
macro_rules! decode_runs_as_bytes {
    () => {
        const IS_BYTE: bool = true;

        #[inline(always)]
        fn quick_fixed_array<const N: usize>(input: &mut Quick<'de>) -> Option<[u8; N]> {
            input.array()
        }

        #[inline]
        fn decode_vec(reader: &mut Reader<'de>, code: Code) -> Result<Vec<u8>> {
            match reader.unwrapped(code)? {
                code @ (code::ARRAY | code::SHORT_ARRAY) => decode_elements(reader, code),
                code => reader.bytes(code).map(Vec::from),
            }
        }

        #[inline]
        fn decode_fixed_vec(reader: &mut Reader<'de>) -> Result<Vec<u8>> {
            reader.bytes(code::BYTES).map(Vec::from)
        }

        #[inline]
        fn decode_array<const N: usize>(reader: &mut Reader<'de>, code: Code) -> Result<[u8; N]> {
            let code = reader.unwrapped(code)?;
            if let code::ARRAY | code::SHORT_ARRAY = code {
                return decode_array_elements(reader, code);
            }
            let start = reader.offset();
            let bytes = reader.bytes(code)?;
            bytes.try_into().map_err(|_| crate::de::wrong_count(N, bytes.len()).at_data(start))
        }
    };
}

numbers! {
    u8 as u8, Some(2), unsigned, integer or integer, encode_runs_as_bytes, decode_runs_as_bytes;
    i8 as i8, Some(3), signed, integer or integer;
    u16 as u16, Some(4), unsigned, integer or integer;
    i16 as i16, Some(5), signed, integer or integer;
    u32 as u32, Some(8), unsigned, integer or integer;
    i32 as i32, Some(9), signed, integer or integer;
    u64 as u64, Some(code::UINT64), unsigned, integer or integer;
    i64 as i64, Some(code::INT64), signed, integer or integer;
    usize as u64, Some(code::UINT64), unsigned, integer or integer;
    isize as i64, Some(code::INT64), signed, integer or integer;
    u128 as u128, None, unsigned128, unsigned128;
    i128 as i128, None, signed128, signed128;
    f32 as f32, Some(code::FLOAT), float, float or float;
    f64 as f64, Some(code::DOUBLE), double, double or double;
}

#[cold]
#[inline(never)]
fn does_not_fit(value: &dyn core::fmt::Debug, target: &str, offset: u64) -> Error {
    Error::new(ErrorKind::OutOfRange, format_args!("{value:?} does not fit {target}"))
        .at_data(offset)
}

impl Encode for bool {
    const FIXED_SIZE: FixedSize = FixedSize::Exactly(1);

    #[inline(always)]
    fn encode(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
        writer.header(slot, (*self).into());
        Ok(())
    }

    #[inline(always)]
    fn encode_fixed(&self, sink: &mut Sink<'_>) -> Result<()> {
        u8::from(*self).encode_fixed(sink)
    }

    #[inline(always)]
    fn equals(&self, other: &Self) -> Option<bool> {
        Some(self == other)
    }
}

impl<'de> Decode<'de> for bool {
    const FIXED_SIZE: FixedSize = FixedSize::Exactly(1);

    const WEIGHT: Weight = Weight::ONE;

    #[inline(always)]
    fn quick(_: &mut Quick<'de>, code: Code) -> Option<Self> {
        (code <= code::ONE).then_some(code == code::ONE)
    }

    #[inline(always)]
    fn quick_fixed(input: &mut Quick<'de>) -> Option<Self> {
        let code = input.code()?;
        Self::quick(input, code)
    }

    #[inline(always)]
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        reader.bool(code)
    }

    #[inline(always)]
    fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
        match u8::decode_fixed(reader)? {
            byte @ 2.. => Err(does_not_fit(&byte, "bool", reader.offset() - 1)),
            byte => Ok(byte == 1),
        }
    }
}

impl Encode for str {
    const FIXED_SIZE: FixedSize = FixedSize::Variable;

    #[inline(always)]
    fn encode(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
        writer.string(slot, self)
    }

    fn encode_fixed(&self, sink: &mut Sink<'_>) -> Result<()> {
        sink.writer().fixed_string(self)
    }

    #[inline(always)]
    fn equals(&self, other: &Self) -> Option<bool> {
        Some(self == other)
    }
}

/// Implements `Decode` for a type that is made from the data of one of the codes with a length.
macro_rules! decode_with_length {
    ($([$($generics:tt)*] $type:ty, $long:ident, |$reader:ident, $code:ident| $body:expr;)*) => {$(
        impl<$($generics)*> Decode<'de> for $type {
            const FIXED_SIZE: FixedSize = FixedSize::Variable;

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
    ['de] String, STRING, |reader, code| reader.string(code).map(Cow::into_owned);
    ['de] Box<str>, STRING, |reader, code| String::decode(reader, code).map(Into::into);
    ['de] Cow<'_, str>, STRING, |reader, code| String::decode(reader, code).map(Cow::Owned);
    ['de] Cow<'_, [u8]>, BYTES, |reader, code| u8::decode_vec(reader, code).map(Cow::Owned);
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
    ['de] bytes::Bytes, BYTES, |reader, code| u8::decode_vec(reader, code).map(Into::into);
}

#[cold]
#[inline(never)]
fn cannot_lend(text: String) -> Error {
    serde::de::Error::invalid_type(serde::de::Unexpected::Str(&text), &"a borrowed string")
}
