//! A field with `#[flexbin(utf8)]`: text that is stored as bytes. It reads strings too.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::routes::inlined;
use super::scalars::cannot_lend;
use super::{Decode, Encode, ReadRoute, WriteRoute};
use crate::wire::{Code, Out, Reader, Slot, Writer, code};
use crate::{Error, ErrorKind, Result};

/// `BORROW` says that the field has `#[serde(borrow)]`.
#[derive(Clone, Copy, Debug)]
pub struct Utf8<const BORROW: bool>;

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not text, so it cannot be `utf8`",
    label = "not a `String`, `&str`, `Cow<str>` or `Box<str>`, or an `Option` or `Vec` of those"
)]
pub trait Text: Encode {
    fn write(&self, writer: &mut Writer, slot: Slot) -> Result<()>;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not text, so it cannot be `utf8`",
    label = "not a `String`, `&str`, `Cow<str>` or `Box<str>`, or an `Option` or `Vec` of those"
)]
pub trait FromText<'de, const BORROW: bool>: Decode<'de> {
    fn read(reader: &mut Reader<'de>, code: Code) -> Result<Self>;
}

impl<T: Text, const BORROW: bool> WriteRoute<T> for Utf8<BORROW> {
    inlined! {
        fn encode<O>(self, value: &T, writer: &mut Writer<O>, slot: Slot) -> Result<()> =
            value.write(O::growing(writer), slot);
        fn is_none(self, value: &T) -> bool = value.is_none();
        fn equals(self, value: &T, other: &T) -> Option<bool> = value.equals(other);
    }

    /// In a fixed struct there is no code to tell the two spellings apart, so it stays a string.
    fn encode_fixed<O: Out>(self, value: &T, writer: &mut Writer<O>) -> Result<()> {
        value.encode_fixed(writer)
    }
}

impl<'de, T: FromText<'de, BORROW>, const BORROW: bool> ReadRoute<'de, T> for Utf8<BORROW> {
    inlined! {
        fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> = T::read(reader, code);
        fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<T> = T::decode_fixed(reader);
        fn absent(self) -> Option<T> = T::absent();
    }
}

#[inline(always)]
fn read_text<'de>(reader: &mut Reader<'de>, code: Code) -> Result<Cow<'de, str>> {
    let code = reader.unwrapped(code)?;
    if code & !1 != code::BYTES {
        return reader.string(code);
    }
    let bytes = reader.bytes(code)?;
    str::from_utf8(bytes).map(Cow::Borrowed).map_err(|error| {
        let offset = reader.offset() - (bytes.len() - error.valid_up_to()) as u64;
        Error::new(ErrorKind::Malformed, "the text is not UTF-8").at(offset)
    })
}

#[inline(always)]
fn read_owned(reader: &mut Reader<'_>, code: Code) -> Result<String> {
    let text = read_text(reader, code)?;
    reader.spend(text.len()).map(|()| text.into_owned())
}

macro_rules! written {
    ($($type:ty),*) => {$(
        impl Text for $type {
            inlined! { fn write(&self, writer: &mut Writer, slot: Slot) -> Result<()> = writer.bytes(slot, str::as_bytes(self)); }
        }
    )*};
}
written!(String, &str, Box<str>, Cow<'_, str>);

macro_rules! read {
    (|$reader:ident, $code:ident| $([$($generics:tt)*] $type:ty, $borrow:tt => $body:expr;)*) => {$(
        impl<$($generics)*> FromText<'de, $borrow> for $type {
            inlined! { fn read($reader: &mut Reader<'de>, $code: Code) -> Result<Self> = $body; }
        }
    )*};
}

read! { |reader, code|
    ['de, const B: bool] String, B => read_owned(reader, code);
    ['de, const B: bool] Box<str>, B => read_owned(reader, code).map(Into::into);
    ['de] Cow<'_, str>, false => read_owned(reader, code).map(Cow::Owned);
    ['de: 'a, 'a] Cow<'a, str>, true => read_text(reader, code);
    ['de: 'a, 'a, const B: bool] &'a str, B => {
        let start = reader.offset();
        match read_text(reader, code)? {
            Cow::Borrowed(text) => Ok(text),
            Cow::Owned(text) => Err(cannot_lend(text).at_data(start)),
        }
    };
    ['de, T: FromText<'de, B>, const B: bool] Option<T>, B => {
        reader.option(code)?.map(|code| T::read(reader, code)).transpose()
    };
    ['de, T: FromText<'de, B>, const B: bool] Vec<T>, B => {
        let count = reader.count(code)?;
        reader.spend(count.saturating_mul(size_of::<T>()))?;
        reader.nested(|reader| {
            let mut items = Vec::with_capacity(reader.reservation(count, size_of::<T>()));
            for index in 0..count {
                let code = reader.code()?;
                items.push(T::read(reader, code).map_err(|error| error.in_element(index))?);
            }
            Ok(items)
        })
    };
}

impl<T: Text> Text for Option<T> {
    #[inline]
    fn write(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
        let Some(text) = self else { return self.encode(writer, slot) };
        let start = writer.len();
        text.write(writer, slot.inside_some())?;
        writer.make_some(start, slot)
    }
}

impl<T: Text> Text for Vec<T> {
    #[inline]
    fn write(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
        writer.tuple(slot, self.len())?;
        self.iter().try_for_each(|text| text.write(writer, Slot::ELEMENT))
    }
}
