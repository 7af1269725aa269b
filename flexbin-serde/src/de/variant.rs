//! Reads an enum, by index or by name.

use core::mem;

use serde::Deserializer;
use serde::de::{DeserializeSeed, EnumAccess, VariantAccess, Visitor};

use super::identifier::Identifier;
use super::{SlotDeserializer, any, described};
use crate::error::Segment;
use crate::wire::code::{self, Code};
use crate::wire::{Reader, seldom};
use crate::{Error, ErrorKind, Result};

#[inline(always)]
pub(super) fn visit_enum<'de, const DESCRIBED: bool, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    names: &'static [&'static str],
    visitor: V,
) -> Result<V::Value> {
    let code = if code == code::TOP { any::resolve(reader, code)? } else { code };
    if DESCRIBED {
        return match code {
            code::STRUCT => described::visit_enum(reader, visitor),
            _ => visit_named::<DESCRIBED, V>(reader, code, visitor),
        };
    }
    if reader.named || matches!(code, code::STRING | code::SHORT_STRING) {
        return visit_named::<DESCRIBED, V>(reader, code, visitor);
    }
    reader.check_positions(false, names)?;
    reader.variant(code, |reader, index, code| {
        visit_variant::<DESCRIBED, V>(
            reader,
            (Identifier::Variant { index, names }, 2),
            code,
            visitor,
        )
    })
}

/// Reads a name alone, or a map of one name to the variant's data.
#[inline(never)]
pub(super) fn visit_named<'de, const DESCRIBED: bool, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    if !matches!(code, code::STRUCT | code::TOP) {
        let name = reader.string(code)?;
        return visit_data::<DESCRIBED, V>(reader, (&name, 1), None, visitor);
    }
    if let (entries @ (0 | 2..), _) = reader.open_map(code)? {
        let message = format_args!("expected an enum variant, found a map of {entries} entries");
        return Err(Error::new(ErrorKind::TypeMismatch, message));
    }
    let code = reader.code()?;
    let name = super::slot::text_of(reader, code)?;
    let code = reader.code()?;
    visit_data::<DESCRIBED, V>(reader, (&name, 1), Some(code), visitor)
}

/// Reads the variant called `name`. If it has data, that has a `code` and a `header` of so many
/// bytes, and is the last in a struct.
#[inline(always)]
pub(super) fn visit_data<'de, const DESCRIBED: bool, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    (name, header): (&str, u64),
    code: Option<Code>,
    visitor: V,
) -> Result<V::Value> {
    let tag = (Identifier::Name(name), header);
    let result = visit_variant::<DESCRIBED, V>(reader, tag, code.unwrap_or(code::NULL), visitor)
        .map_err(|error| reader.leave_variant(error, code.is_some()));
    if code.is_some() { reader.closed(result) } else { result }
}

/// Any data that the visitor leaves is skipped: `#[serde(other)]` takes variants that it does not
/// know. In `unit_variant`, that code would be repeated for each variant.
#[inline(always)]
fn visit_variant<'de, const DESCRIBED: bool, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    (tag, header): (Identifier<'_>, u64),
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    let mut unread = code;
    let result =
        visitor.visit_enum(Variant::<DESCRIBED> { tag, header, reader, unread: &mut unread });
    if let code::ZERO | code::NULL = unread {
        return result;
    }
    seldom(move || match result {
        Ok(value) => reader.skip(code).map(|()| value),
        Err(error) => {
            reader.recover(|reader| reader.skip(code));
            Err(error)
        }
    })
}

struct Variant<'a, 'de, const DESCRIBED: bool> {
    tag: Identifier<'a>,
    /// The length of the data's header.
    header: u64,
    reader: &'a mut Reader<'de>,
    /// The code of the data, until that is read.
    unread: &'a mut Code,
}

impl<'de, const DESCRIBED: bool> Variant<'_, 'de, DESCRIBED> {
    #[inline(always)]
    fn data<T>(
        self,
        read: impl FnOnce(SlotDeserializer<'_, 'de, DESCRIBED>) -> Result<T>,
    ) -> Result<T> {
        let (data, code) = (self.reader.offset(), mem::replace(self.unread, code::NULL));
        read(SlotDeserializer::in_form(self.reader, code))
            .map_err(|error| in_variant(error.at_data(data).behind_header(self.header), self.tag))
    }
}

#[cold]
#[inline(never)]
fn in_variant(error: Error, tag: Identifier<'_>) -> Error {
    match tag {
        Identifier::Variant { index, names } => {
            let name = names.get(index as usize).map(|name| Segment::Name(name, None));
            error.within(name.unwrap_or(Segment::Index(index as usize)))
        }
        Identifier::Name(name) => error.within(Segment::Key(name.into())),
        Identifier::Field { .. } => error,
    }
}

impl<'de, const DESCRIBED: bool> EnumAccess<'de> for Variant<'_, 'de, DESCRIBED> {
    type Error = Error;
    type Variant = Self;

    #[inline(always)]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((self.tag.offer(seed)?, self))
    }
}

impl<'de, const DESCRIBED: bool> VariantAccess<'de> for Variant<'_, 'de, DESCRIBED> {
    type Error = Error;

    #[inline(always)]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline(always)]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.data(|data| seed.deserialize(data.held_as::<T::Value>()))
    }

    #[inline(always)]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.data(|data| data.deserialize_tuple_struct("", len, visitor))
    }

    #[inline(always)]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.data(|data| data.deserialize_struct("", fields, visitor))
    }
}
