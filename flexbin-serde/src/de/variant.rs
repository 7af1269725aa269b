//! Reads an enum, by index or by name.

use alloc::format;

use serde::Deserializer;
use serde::de::{DeserializeSeed, EnumAccess, VariantAccess, Visitor};

use super::identifier::Identifier;
use super::{SlotDeserializer, any, collections};
use crate::error::Segment;
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::{Error, ErrorKind, Result};

#[inline(always)]
pub(super) fn visit_enum<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    names: &'static [&'static str],
    visitor: V,
) -> Result<V::Value> {
    let code = if code == code::TOP { any::resolve(reader, code)? } else { code };
    if reader.named || matches!(code, code::STRING | code::SHORT_STRING) {
        return visit_named(reader, code, visitor);
    }
    reader.variant(code, |reader, index, code| {
        visitor.visit_enum(Variant { reader, tag: Identifier::Variant { index, names }, code })
    })
}

/// Reads a name alone, or a map of one name to the variant's data.
#[inline(never)]
fn visit_named<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    if !matches!(code, code::STRUCT | code::TOP) {
        let name = reader.string(code)?;
        return visitor.visit_enum(Variant {
            reader,
            tag: Identifier::Name(&name),
            code: code::NULL,
        });
    }
    if let (entries @ (0 | 2..), _) = collections::open_map(reader, code)? {
        let message = format_args!("expected an enum variant, found a map of {entries} entries");
        return Err(Error::new(ErrorKind::TypeMismatch, message));
    }
    let code = reader.code()?;
    let name = reader.string(code)?;
    let code = reader.code()?;
    let value = visitor
        .visit_enum(Variant { reader, tag: Identifier::Name(&name), code })
        .map_err(|error| reader.leave_variant(error, true, code))?;
    reader.close_struct()?;
    Ok(value)
}

struct Variant<'a, 'de> {
    reader: &'a mut Reader<'de>,
    tag: Identifier<'a>,
    /// The code of the variant's data.
    code: Code,
}

impl<'de> Variant<'_, 'de> {
    #[inline(always)]
    fn data<T>(self, read: impl FnOnce(SlotDeserializer<'_, 'de>) -> Result<T>) -> Result<T> {
        let data = self.reader.offset();
        read(SlotDeserializer::new(self.reader, self.code))
            .map_err(|error| in_variant(error.at_data(data), self.tag))
    }
}

#[cold]
#[inline(never)]
fn in_variant(error: Error, tag: Identifier<'_>) -> Error {
    match tag {
        Identifier::Variant { index, names } => {
            let name = names.get(index as usize).map(|name| Segment::Name(name, None));
            error.behind_header(2).within(name.unwrap_or(Segment::Index(index as usize)))
        }
        Identifier::Name(name) => error.behind_header(1).within(Segment::Key(name.into())),
        Identifier::Field { .. } => error,
    }
}

#[cold]
#[inline(never)]
fn refused_tag(error: Error, tag: Identifier<'_>) -> Error {
    match tag {
        Identifier::Variant { index, .. }
            if matches!(error.kind(), ErrorKind::OutOfRange | ErrorKind::Custom) =>
        {
            error.reworded(ErrorKind::UnknownVariant, format!("unknown variant {index}"))
        }
        _ => error,
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    #[inline(always)]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        let tag = seed.deserialize(self.tag).map_err(|error| refused_tag(error, self.tag))?;
        Ok((tag, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de> {
    type Error = Error;

    /// Any data is skipped: this may be `#[serde(other)]` taking a variant that it does not know.
    #[inline(always)]
    fn unit_variant(self) -> Result<()> {
        self.reader.skip_unless_empty(self.code)
    }

    #[inline(always)]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.data(|data| seed.deserialize(data))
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
