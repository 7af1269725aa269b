//! Reads one value whose header has been read, as the type that the caller asks for.

use alloc::borrow::Cow;
use alloc::string::String;

use serde::de::Visitor;

use super::any::Scalar;
use super::collections::{self, Surplus};
use super::{any, members, variant};
use crate::native::{self, MARK};
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::{Error, Result};

/// The deserializer of one field, element or message.
#[derive(Debug)]
pub struct SlotDeserializer<'a, 'de> {
    pub(crate) reader: &'a mut Reader<'de>,
    /// The code in the low half, then `PROBED` and a count of `HOP`. As one word it is passed in
    /// a register.
    state: u32,
}

/// A derived type has asked whether the format is FlexBin.
const PROBED: u32 = 1 << 16;
/// Options and newtypes take no input, so a recursive type could unwrap them for ever.
const HOP: u32 = 1 << 24;

impl<'a, 'de> SlotDeserializer<'a, 'de> {
    #[inline(always)]
    pub(crate) fn new(reader: &'a mut Reader<'de>, code: Code) -> Self {
        SlotDeserializer { reader, state: code.into() }
    }

    #[inline(always)]
    pub(crate) fn code(&self) -> Code {
        self.state as Code
    }

    /// The deserializer of the value with `code` inside an option or a newtype.
    #[inline(always)]
    fn hop(self, code: Code) -> Result<Self> {
        match (self.state & !0xffff | u32::from(code)).checked_add(HOP) {
            Some(state) => Ok(SlotDeserializer { reader: self.reader, state }),
            None => Err(self.reader.endless_type()),
        }
    }
}

#[inline(always)]
pub(super) fn visit_text<'de, V: Visitor<'de>>(
    text: Cow<'de, str>,
    visitor: V,
) -> Result<V::Value> {
    match text {
        Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
        Cow::Owned(text) => visitor.visit_string(text),
    }
}

/// Money, dates and times also read as their text, which other crates' types can parse.
#[inline(never)]
fn text_of<'de>(reader: &mut Reader<'de>, code: Code) -> Result<Cow<'de, str>> {
    match reader.unwrapped(code)? {
        code @ code::CURRENCY..=code::DATETIME => any::native_text(reader, code).map(String::into),
        code => reader.string(code),
    }
}

macro_rules! numbers {
    ($($method:ident => $read:ident, $visit:ident;)*) => {$(
        #[inline(always)]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.reader.$read(self.code())?)
        }
    )*};
}

impl<'de> serde::Deserializer<'de> for SlotDeserializer<'_, 'de> {
    type Error = Error;

    numbers! {
        deserialize_bool => bool, visit_bool;
        deserialize_u8 => integer, visit_u8;
        deserialize_u16 => integer, visit_u16;
        deserialize_u32 => integer, visit_u32;
        deserialize_u64 => integer, visit_u64;
        deserialize_i8 => integer, visit_i8;
        deserialize_i16 => integer, visit_i16;
        deserialize_i32 => integer, visit_i32;
        deserialize_i64 => integer, visit_i64;
        deserialize_u128 => unsigned128, visit_u128;
        deserialize_i128 => signed128, visit_i128;
        deserialize_f32 => float, visit_f32;
        deserialize_f64 => double, visit_f64;
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        any::visit(self.reader, self.code(), visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline(always)]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = match self.code() {
            code::SHORT_STRING => self.reader.string(code::SHORT_STRING)?,
            code => text_of(self.reader, code)?,
        };
        visit_text(text, visitor)
    }

    #[inline(always)]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.reader.unwrapped(self.code())? {
            code @ (code::ARRAY | code::SHORT_ARRAY) => {
                collections::visit_seq(self.reader, code, Surplus::Refuse, visitor)
            }
            code @ (code::STRING | code::SHORT_STRING) => {
                visit_text(text_of(self.reader, code)?, visitor)
            }
            code => visitor.visit_borrowed_bytes(self.reader.bytes(code)?),
        }
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline(always)]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.reader.option(self.code())? {
            None => visitor.visit_none(),
            Some(code) => visitor.visit_some(self.hop(code)?),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let code = self.reader.unwrapped(self.code())?;
        match self.reader.null_or(code)? {
            code::NULL => visitor.visit_unit(),
            code => Err(self.reader.mismatch(code, &"null")),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[inline(always)]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == MARK {
            self.state |= PROBED;
        }
        let code = self.code();
        visitor.visit_newtype_struct(self.hop(code)?)
    }

    #[inline(always)]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        collections::visit_seq(self.reader, self.code(), Surplus::Refuse, visitor)
    }

    #[inline(always)]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    #[inline(always)]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        collections::visit_seq(self.reader, self.code(), Surplus::Skip, visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        collections::visit_map(self.reader, self.code(), visitor)
    }

    #[inline(always)]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        members::visit_struct(self.reader, self.code(), fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        variant::visit_enum(self.reader, self.code(), variants, visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        Scalar::read(self.reader, self.code())?.visit(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.state & PROBED != 0 {
            return native::offer_handover(self.reader, self.code(), visitor);
        }
        self.reader.skip(self.code())?;
        visitor.visit_unit()
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        self.reader.named || self.state & PROBED != 0
    }
}
