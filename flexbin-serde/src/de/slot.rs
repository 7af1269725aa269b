//! Reads one value whose header has been read, as the type that the caller asks for.

use alloc::borrow::Cow;
use alloc::string::String;
use core::mem;

use serde::de::Visitor;

use super::any::Scalar;
use super::collections::{self, Elements};
use super::{any, described, members, variant};
use crate::native::{self, MARK};
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::{Error, ErrorKind, Result, guesses};

/// The deserializer of one field, element or message. Dropped unused, it passes over its value.
/// As in writing, the described form has a type of its own.
#[derive(Debug)]
pub struct SlotDeserializer<'a, 'de, const DESCRIBED: bool = false> {
    reader: &'a mut Reader<'de>,
    /// The code in the low half, then two flags and a count of `HOP`. As one word it is passed in
    /// a register.
    state: u32,
}

/// The value is inside the newtype that a derived type sends through an adapter.
const MARKED: u32 = 1 << 16;
/// What holds the value is no larger than a pointer, so a larger value is on the heap.
const IN_POINTER: u32 = 1 << 17;
const POINTER: usize = size_of::<&str>();
/// Options and newtypes take no input, so a recursive type could unwrap them for ever.
const HOP: u32 = 1 << 24;
/// The value is being read.
const USED: u32 = u32::MAX;

pub(crate) type DescribedDeserializer<'a, 'de> = SlotDeserializer<'a, 'de, true>;

impl<'a, 'de> SlotDeserializer<'a, 'de> {
    #[inline(always)]
    pub(crate) fn new(reader: &'a mut Reader<'de>, code: Code) -> Self {
        Self::in_form(reader, code)
    }
}

impl<'a, 'de, const DESCRIBED: bool> SlotDeserializer<'a, 'de, DESCRIBED> {
    #[inline(always)]
    pub(crate) fn in_form(reader: &'a mut Reader<'de>, code: Code) -> Self {
        SlotDeserializer { reader, state: code.into() }
    }

    /// The deserializer of a value that will be kept as a `T`.
    #[inline(always)]
    pub(crate) fn of<T>(reader: &'a mut Reader<'de>, code: Code) -> Self {
        Self::in_form(reader, code).held_as::<T>()
    }

    #[inline(always)]
    pub(super) fn held_as<T>(mut self) -> Self {
        self.state |= if size_of::<T>() <= POINTER { IN_POINTER } else { 0 };
        self
    }

    /// Counts a `T` against the budget for memory, if it is going to be boxed.
    #[inline(always)]
    pub(crate) fn spend_if_boxed<T>(&mut self) -> Result<()> {
        let is_boxed = size_of::<T>() > POINTER && self.state & IN_POINTER != 0;
        if is_boxed { self.reader.spend(size_of::<T>()) } else { Ok(()) }
    }

    /// The reader and the code, for a caller that will read the value.
    #[inline(always)]
    pub(crate) fn open(&mut self) -> (&mut Reader<'de>, Code) {
        (self.reader, mem::replace(&mut self.state, USED) as Code)
    }

    /// The deserializer of the value with `code` inside an option or a newtype that had `state`.
    #[inline(always)]
    fn hop(reader: &'a mut Reader<'de>, state: u32, code: Code) -> Result<Self> {
        match (state & !0xffff | u32::from(code)).checked_add(HOP) {
            Some(state) => Ok(SlotDeserializer { reader, state }),
            None => Err(reader.fault(ErrorKind::Unsupported, "the type wraps itself without end")),
        }
    }
}

impl<const DESCRIBED: bool> Drop for SlotDeserializer<'_, '_, DESCRIBED> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn pass_over(reader: &mut Reader<'_>, code: Code) {
            // A stream may have to wait for the rest of the value.
            #[cfg(feature = "std")]
            if std::thread::panicking() {
                return;
            }
            reader.recover(|reader| reader.skip(code));
        }
        if self.state != USED {
            pass_over(self.reader, self.state as Code);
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
pub(super) fn text_of<'de>(reader: &mut Reader<'de>, code: Code) -> Result<Cow<'de, str>> {
    match reader.unwrapped(code)? {
        code @ code::CURRENCY..=code::DATETIME => {
            any::text_of_count(reader, code).map(String::into)
        }
        code::STRUCT if reader.names.is_some() => described::text(reader),
        code => reader.kept_string(code),
    }
}

/// Defines methods that share a body, which has the reader, the code and the visitor.
macro_rules! methods {
    (|$reader:ident, $code:ident, $visitor:ident| $(
        #[$inline:meta] $($method:ident($($argument:tt: $type:ty),*))|+ => $body:expr;
    )*) => {$($(
        #[$inline]
        fn $method<V: Visitor<'de>>(mut self, $($argument: $type,)* $visitor: V) -> Result<V::Value> {
            self.spend_if_boxed::<V::Value>()?;
            let ($reader, $code) = self.open();
            $body
        }
    )+)*};
    (numbers $($method:ident => $read:ident, $visit:ident;)*) => {
        methods!(|reader, code, visitor| $(
            #[inline(always)] $method() => visitor.$visit(reader.$read(code)?);
        )*);
    };
}

type Name = &'static str;

impl<'de, const DESCRIBED: bool> serde::Deserializer<'de> for SlotDeserializer<'_, 'de, DESCRIBED> {
    type Error = Error;

    methods! { numbers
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

    methods! { |reader, code, visitor|
        #[inline] deserialize_any() => any::visit::<DESCRIBED, V>(reader, code, visitor);
        #[inline] deserialize_identifier() => Scalar::read(reader, code)?.visit(visitor);
        #[inline] deserialize_ignored_any() => reader.skip(code).and_then(|()| visitor.visit_unit());
        #[inline(always)] deserialize_str() | deserialize_string() | deserialize_char() => {
            let text = match code {
                code::SHORT_STRING => reader.kept_string(code::SHORT_STRING)?,
                code => text_of(reader, code)?,
            };
            visit_text(text, visitor)
        };
        #[inline] deserialize_bytes() | deserialize_byte_buf() => match reader.unwrapped(code)? {
            code @ (code::ARRAY | code::SHORT_ARRAY) => {
                collections::visit_seq::<DESCRIBED, V>(reader, code, Elements::Any, visitor)
            }
            code @ (code::STRING | code::SHORT_STRING) => visit_text(text_of(reader, code)?, visitor),
            code => visitor.visit_borrowed_bytes(reader.kept_bytes(code)?),
        };
        #[inline] deserialize_unit() | deserialize_unit_struct(_: Name) => {
            let code = reader.unwrapped(code)?;
            match reader.null_or(code)? {
                code::NULL => visitor.visit_unit(),
                code => Err(reader.mismatch(code, "null")),
            }
        };
        #[inline(always)] deserialize_seq() => collections::visit_seq::<DESCRIBED, V>(reader, code, Elements::Any, visitor);
        #[inline(always)] deserialize_tuple(_: usize) => {
            collections::visit_seq::<DESCRIBED, V>(reader, code, Elements::Tuple, visitor)
        };
        #[inline(always)] deserialize_tuple_struct(_: Name, _: usize) => {
            collections::visit_seq::<DESCRIBED, V>(reader, code, Elements::Fields, visitor)
        };
        #[inline(always)] deserialize_struct(name: Name, fields: &'static [Name]) => {
            if DESCRIBED {
                reader.expect_struct(code, "a struct")?;
                described::visit(reader, visitor)
            } else {
                members::visit_struct(reader, code, (name, fields), visitor)
            }
        };
        #[inline] deserialize_enum(_: Name, variants: &'static [Name]) => {
            variant::visit_enum::<DESCRIBED, V>(reader, code, variants, visitor)
        };
    }

    #[inline(always)]
    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let (state, (reader, code)) = (self.state, self.open());
        match reader.option(code)? {
            None => visitor.visit_none(),
            Some(code) => {
                visitor.visit_some(SlotDeserializer::<DESCRIBED>::hop(reader, state, code)?)
            }
        }
    }

    #[inline(always)]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        name: Name,
        visitor: V,
    ) -> Result<V::Value> {
        if guesses::is_raw_json(name) {
            return self.deserialize_map(visitor);
        }
        let state = self.state | if name == MARK { MARKED } else { 0 };
        let (reader, code) = self.open();
        visitor.visit_newtype_struct(SlotDeserializer::<DESCRIBED>::hop(reader, state, code)?)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.spend_if_boxed::<V::Value>()?;
        let (is_marked, (reader, code)) = (self.state & MARKED != 0, self.open());
        if DESCRIBED {
            reader.expect_struct(code, "a map")?;
            described::visit(reader, visitor)
        } else if is_marked {
            native::offer_handover(reader, code, visitor)
        } else {
            collections::visit_map::<false, V>(reader, code, None, visitor)
        }
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        native::note_question();
        DESCRIBED || self.reader.named || self.state & MARKED != 0
    }
}
