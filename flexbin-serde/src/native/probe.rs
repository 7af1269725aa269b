//! Picks the way to write and read each field from its type, so that aliases are seen through.
//!
//! The derives call `Probe::<FieldType>::NEW.encoder()`. Method lookup tries the inherent method
//! first, which needs [`Encode`]; then the trait method for `Option`; and last the one on a
//! reference, which any type has.

use alloc::borrow::Cow;
use core::marker::PhantomData;

use serde::de::Visitor;
use serde::{Deserialize, Serialize, forward_to_deserialize_any};

use super::{Decode, Decoder, Encode, Encoder, FixedSize, Shape, Sink, Weight};
use crate::Result;
use crate::de::SlotDeserializer;
use crate::ser::{SlotSerializer, cannot_be_fixed};
use crate::wire::code::{self, Code};
use crate::wire::{Quick, Reader, Slot, Writer};

#[derive(Debug)]
pub struct Probe<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> Probe<T> {
    pub const NEW: Self = Probe(PhantomData);
}

impl<T: Encode> Probe<T> {
    pub const WRITTEN_SIZE: FixedSize = T::FIXED_SIZE;

    #[inline(always)]
    pub fn encoder(self) -> Direct {
        Direct
    }
}

impl<'de, T: Decode<'de>> Probe<T> {
    pub const READ_SIZE: FixedSize = T::FIXED_SIZE;
    pub const WEIGHT: Weight = T::WEIGHT;

    #[inline(always)]
    pub fn decoder(self) -> Direct {
        Direct
    }
}

impl<T> Probe<Option<T>> {
    pub const IS_OPTION: bool = true;

    #[inline(always)]
    pub fn none() -> Option<Option<T>> {
        Some(None)
    }
}

pub trait OptionThroughSerde: Sized {
    #[inline(always)]
    fn encoder(self) -> SerdeOption {
        SerdeOption
    }
}

impl<T> OptionThroughSerde for Probe<Option<T>> {}

pub trait ThroughSerde: Sized {
    #[inline(always)]
    fn encoder(self) -> Serde {
        Serde
    }

    #[inline(always)]
    fn decoder(self) -> Serde {
        Serde
    }
}

impl<T> ThroughSerde for &Probe<T> {}

/// The answers for a type that the inherent items of [`Probe`] do not cover.
pub trait NothingKnown<T> {
    const WRITTEN_SIZE: FixedSize = FixedSize::Variable;
    const READ_SIZE: FixedSize = FixedSize::Variable;
    const WEIGHT: Weight = Weight::HEAVY;
    const IS_OPTION: bool = false;

    #[inline(always)]
    fn none() -> Option<T> {
        None
    }
}

impl<T> NothingKnown<T> for Probe<T> {}

#[derive(Clone, Copy, Debug)]
pub struct Direct;

impl<T: Encode> Encoder<T> for Direct {
    const SHAPE: Shape = T::SHAPE;

    #[inline(always)]
    fn encode(self, value: &T, writer: &mut Writer, slot: Slot) -> Result<()> {
        value.encode(writer, slot)
    }

    #[inline(always)]
    fn encode_fields(self, value: &T, writer: &mut Writer) -> Result<()> {
        value.encode_fields(writer)
    }

    #[inline(always)]
    fn encode_fixed(self, value: &T, sink: &mut Sink<'_>) -> Result<()> {
        value.encode_fixed(sink)
    }

    #[inline(always)]
    fn is_none(self, value: &T) -> bool {
        value.is_none()
    }

    #[inline(always)]
    fn equals(self, value: &T, other: &T) -> Option<bool> {
        value.equals(other)
    }
}

impl<'de, T: Decode<'de>> Decoder<'de, T> for Direct {
    const SHAPE: Shape = T::SHAPE;
    const WEIGHT: Weight = T::WEIGHT;

    #[inline(always)]
    fn quick(self, input: &mut Quick<'de>, code: Code) -> Option<T> {
        T::quick(input, code)
    }

    #[inline(always)]
    fn quick_fixed(self, input: &mut Quick<'de>) -> Option<T> {
        T::quick_fixed(input)
    }

    #[inline(always)]
    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> {
        T::decode(reader, code)
    }

    #[inline(always)]
    fn decode_fields(self, reader: &mut Reader<'de>) -> Result<T> {
        T::decode_fields(reader)
    }

    #[inline(always)]
    fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<T> {
        T::decode_fixed(reader)
    }

    #[inline(always)]
    fn absent(self) -> Option<T> {
        T::absent()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Serde;

impl<T: Serialize> Encoder<T> for Serde {
    #[inline(always)]
    fn encode(self, value: &T, writer: &mut Writer, slot: Slot) -> Result<()> {
        value.serialize(SlotSerializer::new(writer, slot))
    }

    #[inline]
    fn encode_fixed(self, value: &T, sink: &mut Sink<'_>) -> Result<()> {
        value.serialize(sink.serializer())
    }
}

impl<'de, T: Deserialize<'de>> Decoder<'de, T> for Serde {
    #[inline(always)]
    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> {
        through_serde(reader, code, |value| T::deserialize(value))
    }

    #[inline]
    fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<T> {
        let data = reader.offset();
        T::deserialize(reader.fixed_deserializer()).map_err(|error| error.at_data(data))
    }

    #[inline]
    fn absent(self) -> Option<T> {
        T::deserialize(Absent).ok()
    }
}

#[inline(always)]
fn through_serde<'de, T>(
    reader: &mut Reader<'de>,
    code: Code,
    read: impl FnOnce(SlotDeserializer<'_, 'de>) -> Result<T>,
) -> Result<T> {
    let data = reader.offset();
    read(SlotDeserializer::new(reader, code)).map_err(|error| error.at_data(data))
}

/// Gives `None` to a type that asks for an option, and fails for any other.
struct Absent;

impl<'de> serde::Deserializer<'de> for Absent {
    type Error = serde::de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(serde::de::Error::custom(""))
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        visitor.visit_none()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SerdeOption;

impl<T: Serialize> Encoder<Option<T>> for SerdeOption {
    #[inline(always)]
    fn encode(self, value: &Option<T>, writer: &mut Writer, slot: Slot) -> Result<()> {
        Serde.encode(value, writer, slot)
    }

    fn encode_fixed(self, value: &Option<T>, sink: &mut Sink<'_>) -> Result<()> {
        Serde.encode_fixed(value, sink)
    }

    #[inline(always)]
    fn is_none(self, value: &Option<T>) -> bool {
        value.is_none()
    }

    #[inline(always)]
    fn equals(self, value: &Option<T>, other: &Option<T>) -> Option<bool> {
        (value.is_none() || other.is_none()).then_some(value.is_none() == other.is_none())
    }
}

/// A `with` function. In a fixed field the derives call it themselves.
#[derive(Clone, Copy, Debug)]
pub struct With<F>(F);

#[inline(always)]
pub fn encode_with<T, F: Fn(&T, SlotSerializer<'_>) -> Result<()> + Copy>(write: F) -> With<F> {
    With(write)
}

impl<T, F: Fn(&T, SlotSerializer<'_>) -> Result<()> + Copy> Encoder<T> for With<F> {
    #[inline(always)]
    fn encode(self, value: &T, writer: &mut Writer, slot: Slot) -> Result<()> {
        self.0(value, SlotSerializer::new(writer, slot))
    }

    fn encode_fixed(self, _: &T, _: &mut Sink<'_>) -> Result<()> {
        Err(cannot_be_fixed("this `with` function"))
    }
}

/// A `with` function for reading, and what gives the field's value if it is absent.
#[derive(Clone, Copy, Debug)]
pub struct ReadWith<F, A>(F, A);

#[inline(always)]
pub fn decode_with<'de, T, F: Fn(SlotDeserializer<'_, 'de>) -> Result<T> + Copy, A>(
    read: F,
    absent: A,
) -> ReadWith<F, A> {
    ReadWith(read, absent)
}

impl<'de, T, F, A> Decoder<'de, T> for ReadWith<F, A>
where
    F: Fn(SlotDeserializer<'_, 'de>) -> Result<T> + Copy,
    A: Fn() -> Option<T> + Copy,
{
    #[inline(always)]
    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> {
        through_serde(reader, code, self.0)
    }

    fn decode_fixed(self, _: &mut Reader<'de>) -> Result<T> {
        Err(cannot_be_fixed("this `with` function"))
    }

    #[inline(always)]
    fn absent(self) -> Option<T> {
        self.1()
    }
}

/// A `Cow` with `#[serde(borrow)]`.
#[derive(Clone, Copy, Debug)]
pub struct BorrowedCow;

impl<'de: 'a, 'a> Decoder<'de, Cow<'a, str>> for BorrowedCow {
    #[inline(always)]
    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<Cow<'a, str>> {
        reader.string(code)
    }

    fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<Cow<'a, str>> {
        reader.string(code::STRING)
    }
}

impl<'de: 'a, 'a> Decoder<'de, Cow<'a, [u8]>> for BorrowedCow {
    #[inline]
    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<Cow<'a, [u8]>> {
        match reader.unwrapped(code)? {
            code @ (code::ARRAY | code::SHORT_ARRAY) => Decode::decode(reader, code),
            code => reader.bytes(code).map(Cow::Borrowed),
        }
    }

    fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<Cow<'a, [u8]>> {
        self.decode(reader, code::BYTES)
    }
}
