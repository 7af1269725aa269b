//! Picks the way to write and read each field from its type, so that aliases are seen through.
//!
//! The derives call `FieldType::<T>::NEW.write_route()`. Method lookup tries the inherent method
//! first, which needs [`Encode`]; then the trait method for `Option`; and last the one on a
//! reference, which any type has. The other items of [`FieldType`] fall back on [`NothingKnown`].

use alloc::borrow::Cow;
use core::marker::PhantomData;

use serde::{Deserialize, Serialize};

use super::absence::Absent;
use super::encode::{encode_body, encode_fixed};
use super::with::WriteFn;
use super::{Decode, Encode, Shape, Weight};
use crate::Result;
use crate::de::{DescribedDeserializer, FixedDeserializer, SlotDeserializer};
use crate::ser::SlotSerializer;
use crate::wire::code::{self, Code};
use crate::wire::{Meaning, Out, Quick, Reader, Size, Slot, Writer};

/// A way to write a `T`: natively, through serde, or through a `with` function. The items are
/// those of [`Encode`].
pub trait WriteRoute<T: ?Sized>: Copy {
    const SHAPE: Shape = Shape::Value;
    const MAY_BE_EMPTY: bool = false;

    fn encode<O: Out>(self, value: &T, writer: &mut Writer<O>, slot: Slot) -> Result<()>;

    fn encode_body<O: Out>(self, _: &T, _: &mut Writer<O>) -> Result<()> {
        unreachable!("only records have fields")
    }

    fn encode_fixed<O: Out>(self, _: &T, _: &mut Writer<O>) -> Result<()> {
        unreachable!("the derives call a fixed field's function themselves")
    }

    #[inline(always)]
    fn is_none(self, _: &T) -> bool {
        false
    }

    #[inline(always)]
    fn equals(self, _: &T, _: &T) -> Option<bool> {
        None
    }
}

/// A way to read a `T`. The items are those of [`Decode`].
pub trait ReadRoute<'de, T>: Copy {
    const SHAPE: Shape = Shape::Value;
    const WEIGHT: Weight = Weight::HEAVY;

    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T>;

    fn decode_fields(self, _: &mut Reader<'de>) -> Result<T> {
        unreachable!("only records have fields")
    }

    fn decode_fixed(self, _: &mut Reader<'de>) -> Result<T> {
        unreachable!("the derives call a fixed field's function themselves")
    }

    fn quick(self, _: &mut Quick<'de>, _: Code) -> Option<T> {
        None
    }

    fn quick_fixed(self, _: &mut Quick<'de>) -> Option<T> {
        None
    }

    #[inline(always)]
    fn absent(self) -> Option<T> {
        None
    }
}

/// Defines each method as its expression.
macro_rules! inlined {
    ($($visibility:vis fn $name:ident $(<$O:ident>)? ($($arguments:tt)*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        $visibility fn $name $(<$O: Out>)? ($($arguments)*) -> $output {
            $body
        }
    )*};
}
pub(super) use inlined;

#[derive(Debug)]
pub struct FieldType<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> FieldType<T> {
    pub const NEW: Self = FieldType(PhantomData);
}

impl<T: Encode + ?Sized> FieldType<T> {
    pub const WRITTEN_SIZE: Size = T::FIXED_SIZE;
    pub const MAX_LEN: Size = T::MAX_LEN;
    /// An optional field may be written beside its default, and a record may not be inlined twice.
    pub const MAX_OPTIONAL_LEN: Size = match T::SHAPE {
        Shape::Value => T::MAX_LEN.times(2),
        Shape::Record(_) => Size::Variable,
    };
    pub const NULLABLE: bool = T::NULLABLE;
    pub const IS_BYTE_RUN: bool = T::IS_BYTE_RUN;

    inlined! { pub fn write_route(self) -> Native = Native; }
}

impl<T: Encode + Default> FieldType<T> {
    inlined! { pub fn default_is_none() -> bool = T::default().is_none(); }
}

impl<'de, T: Decode<'de>> FieldType<T> {
    pub const READ_SIZE: Size = T::FIXED_SIZE;
    pub const WEIGHT: Weight = T::WEIGHT;

    inlined! {
        pub fn read_route(self) -> Native = Native;
        pub fn absent() -> Option<T> = T::absent();
        pub fn meaning(levels: u8) -> Meaning = levels.checked_sub(1).map_or(Meaning::Plain, T::meaning);
    }
}

impl<T> FieldType<Option<T>> {
    pub const IS_OPTION: bool = true;

    inlined! { pub fn none() -> Option<Option<T>> = Some(None); }
}

pub trait OptionThroughSerde: Sized {
    inlined! { fn write_route(self) -> SerdeOption = SerdeOption; }
}

impl<T> OptionThroughSerde for FieldType<Option<T>> {}

pub trait ThroughSerde: Sized {
    inlined! {
        fn write_route(self) -> Serde = Serde;
        fn read_route(self) -> Serde = Serde;
    }
}

impl<T: ?Sized> ThroughSerde for &FieldType<T> {}

/// The answers for a type that the inherent items of [`FieldType`] do not cover.
pub trait NothingKnown<T: ?Sized> {
    const WRITTEN_SIZE: Size = Size::Variable;
    const READ_SIZE: Size = Size::Variable;
    const MAX_LEN: Size = Size::Variable;
    const MAX_OPTIONAL_LEN: Size = Size::Variable;
    const WEIGHT: Weight = Weight::HEAVY;
    const NULLABLE: bool = true;
    const IS_BYTE_RUN: bool = false;
    const IS_OPTION: bool = false;

    inlined! {
        fn default_is_none() -> bool = false;
        fn meaning(_: u8) -> Meaning = Meaning::Plain;
        fn asks_for_elements() -> bool = false;
    }

    #[cfg(feature = "schema")]
    inlined! {
        fn describe(_: &mut crate::schema::private::Builder) -> Option<crate::schema::private::Type> = None;
        fn native_spelling() -> Option<WriteFn<T>> = None;
    }

    #[cfg(feature = "schema")]
    fn serde_spelling<const DESCRIBED: bool>() -> Option<WriteFn<T, DESCRIBED>> {
        None
    }

    fn own_writer<F, const DESCRIBED: bool>() -> Option<WriteFn<F, DESCRIBED>> {
        None
    }

    fn none() -> Option<T>
    where
        T: Sized,
    {
        None
    }

    fn absent() -> Option<T>
    where
        T: Sized,
    {
        None
    }
}

impl<T: ?Sized> NothingKnown<T> for FieldType<T> {}

#[derive(Clone, Copy, Debug)]
pub struct Native;

impl<T: Encode + ?Sized> WriteRoute<T> for Native {
    const SHAPE: Shape = T::SHAPE;
    const MAY_BE_EMPTY: bool = T::MAY_BE_EMPTY;

    inlined! {
        fn encode<O>(self, value: &T, writer: &mut Writer<O>, slot: Slot) -> Result<()> = value.encode(writer, slot);
        fn encode_body<O>(self, value: &T, writer: &mut Writer<O>) -> Result<()> =
            encode_body(value, writer, Slot::ELEMENT);
        fn encode_fixed<O>(self, value: &T, writer: &mut Writer<O>) -> Result<()> = encode_fixed(value, writer);
        fn is_none(self, value: &T) -> bool = value.is_none();
        fn equals(self, value: &T, other: &T) -> Option<bool> = value.equals(other);
    }
}

impl<'de, T: Decode<'de>> ReadRoute<'de, T> for Native {
    const SHAPE: Shape = T::SHAPE;
    const WEIGHT: Weight = T::WEIGHT;

    inlined! {
        fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> = T::decode(reader, code);
        fn decode_fields(self, reader: &mut Reader<'de>) -> Result<T> = T::decode_fields(reader);
        fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<T> = T::decode_fixed(reader);
        fn quick(self, input: &mut Quick<'de>, code: Code) -> Option<T> = T::quick(input, code);
        fn quick_fixed(self, input: &mut Quick<'de>) -> Option<T> = T::quick_fixed(input);
        fn absent(self) -> Option<T> = T::absent();
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Serde;

impl<T: Serialize + ?Sized> WriteRoute<T> for Serde {
    inlined! {
        fn encode<O>(self, value: &T, writer: &mut Writer<O>, slot: Slot) -> Result<()> =
            value.serialize(SlotSerializer::new(O::growing(writer), slot));
        fn encode_fixed<O>(self, value: &T, writer: &mut Writer<O>) -> Result<()> =
            value.serialize(writer.fixed_serializer(false));
    }
}

impl<'de, T: Deserialize<'de>> ReadRoute<'de, T> for Serde {
    #[inline(always)]
    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> {
        let data = reader.offset();
        T::deserialize(SlotDeserializer::<false>::of::<T>(reader, code))
            .map_err(|error| error.at_data(data))
    }

    #[inline]
    fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<T> {
        let data = reader.offset();
        T::deserialize(FixedDeserializer::new(reader)).map_err(|error| error.at_data(data))
    }

    #[inline]
    fn absent(self) -> Option<T> {
        T::deserialize(Absent(u8::MAX)).ok()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SerdeOption;

impl<T: Serialize> WriteRoute<Option<T>> for SerdeOption {
    inlined! {
        fn encode<O>(self, value: &Option<T>, writer: &mut Writer<O>, slot: Slot) -> Result<()> =
            Serde.encode(value, writer, slot);
        fn encode_fixed<O>(self, value: &Option<T>, writer: &mut Writer<O>) -> Result<()> =
            Serde.encode_fixed(value, writer);
        fn is_none(self, value: &Option<T>) -> bool = value.is_none();
        fn equals(self, value: &Option<T>, other: &Option<T>) -> Option<bool> =
            (value.is_none() || other.is_none()).then_some(value.is_none() == other.is_none());
    }
}

/// A `Cow` with `#[serde(borrow)]`.
#[derive(Clone, Copy, Debug)]
pub struct BorrowedCow;

impl BorrowedCow {
    /// Text and bytes are spelled alike in every form.
    pub fn described<'de, T>(mut ours: DescribedDeserializer<'_, 'de>) -> Result<T>
    where
        Self: ReadRoute<'de, T>,
    {
        let (reader, code) = ours.open();
        BorrowedCow.decode(reader, code)
    }
}

impl<'de: 'a, 'a> ReadRoute<'de, Cow<'a, str>> for BorrowedCow {
    #[inline(always)]
    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<Cow<'a, str>> {
        reader.string(code)
    }

    fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<Cow<'a, str>> {
        reader.string(code::STRING)
    }
}

impl<'de: 'a, 'a> ReadRoute<'de, Cow<'a, [u8]>> for BorrowedCow {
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
