//! Reads the structs and variants of the described form, which serde sees as maps and names.

use alloc::borrow::Cow;
use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::identifier::Identifier;
use super::{DescribedDeserializer, collections, variant};
use crate::error::Segment;
use crate::wire::names::{Described, Name};
use crate::wire::{Reader, code};
use crate::{Error, ErrorKind, Result};

/// Reads a struct as whatever it spells. The visitor refuses what it does not take.
#[inline(always)]
pub(super) fn visit<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    visitor: V,
) -> Result<V::Value> {
    #[inline(never)]
    fn visit_name<'de, V: Visitor<'de>>(
        reader: &mut Reader<'de>,
        number: usize,
        visitor: V,
    ) -> Result<V::Value> {
        serde::Deserializer::deserialize_any(name::<V::Value>(reader, number)?, visitor)
    }
    match reader.described_start()? {
        Described::Fields(base) => {
            reader.descend()?;
            let result = visitor.visit_map(Listed { reader, base, next_id: 1 });
            reader.closed(result)
        }
        Described::Name(number) => visit_name(reader, number, visitor),
        Described::Reserved => {
            collections::visit_map::<true, V>(reader, code::STRUCT, None, visitor)
        }
    }
}

/// Reads a struct that spells a name, for a visitor that wants text.
pub(super) fn text<'de>(reader: &mut Reader<'de>) -> Result<Cow<'de, str>> {
    match reader.described_start()? {
        Described::Name(number) => Ok(name::<Cow<'_, str>>(reader, number)?.to_cow()),
        _ => Err(reader.mismatch(code::STRUCT, "a string")),
    }
}

/// Reads a struct that spells a variant.
#[inline]
pub(super) fn visit_enum<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    visitor: V,
) -> Result<V::Value> {
    let (number, code) = match reader.described_start()? {
        Described::Name(number) => (number, None),
        Described::Fields(base) => {
            reader.descend()?;
            let Some((code, id @ 1..)) = reader.peek_field()? else {
                return Err(Error::new(
                    ErrorKind::TypeMismatch,
                    "expected an enum variant, found an empty struct",
                ));
            };
            (base + usize::from(id) - 1, Some(code))
        }
        Described::Reserved => {
            return variant::visit_named::<true, V>(reader, code::STRUCT, visitor);
        }
    };
    let name = reader.name(number)?.to_cow();
    code.inspect(|_| reader.advance(2));
    variant::visit_data::<true, V>(reader, (&name, 2), code, visitor)
}

/// The name of this number, for a visitor that makes a `T` of it.
#[inline(always)]
fn name<'a, 'de, T>(reader: &'a mut Reader<'de>, number: usize) -> Result<Name<'a, 'de>> {
    // What is smaller than a string cannot keep a copy.
    if size_of::<T>() >= size_of::<&str>() {
        reader.spend(
            size_of::<T>() + reader.listed_name(number).map_or(0, |name| name.as_str().len()),
        )?;
    }
    reader.name(number)
}

struct Listed<'a, 'de> {
    reader: &'a mut Reader<'de>,
    /// The number of the name that id 1 stands for.
    base: usize,
    /// One more than the latest id.
    next_id: usize,
}

impl<'de> MapAccess<'de> for Listed<'_, 'de> {
    type Error = Error;

    #[inline(always)]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.next_key_seed(PhantomData)
    }

    #[inline(always)]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.next_value_seed(PhantomData)
    }

    #[inline(always)]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Some((_, id)) = self.reader.peek_field()? else {
            return Ok(None);
        };
        if usize::from(id) < self.next_id {
            return Err(self.reader.out_of_order(id));
        }
        self.next_id = usize::from(id) + 1;
        let name = name::<K::Value>(self.reader, self.base + usize::from(id) - 1)?;
        seed.deserialize(name).map(Some).map_err(|error| error.at(self.reader.offset()))
    }

    #[inline(always)]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let code = self.reader.peeked_field()?;
        let data = self.reader.offset();
        seed.deserialize(DescribedDeserializer::of::<V::Value>(self.reader, code)).map_err(
            |error| in_field(error, data, self.reader, (self.base + self.next_id).wrapping_sub(2)),
        )
    }
}

#[cold]
#[inline(never)]
fn in_field(error: Error, data: u64, reader: &Reader<'_>, number: usize) -> Error {
    let name = reader.listed_name(number).map_or("", Name::as_str);
    error.at_data(data).behind_header(2).within(Segment::Key(name.into()))
}

/// A name, as the key of a map.
impl<'de> serde::Deserializer<'de> for Name<'_, 'de> {
    type Error = Error;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        #[inline(never)]
        fn converted<'de, V: Visitor<'de>>(name: &str, visitor: V) -> Result<V::Value> {
            visitor.visit_str(name)
        }
        match self {
            Name::InInput(name) => visitor.visit_borrowed_str(name),
            Name::Converted(name) => converted(name, visitor),
        }
    }

    #[inline(always)]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_any(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(Identifier::Name(self.as_str()))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct seq tuple tuple_struct map struct ignored_any
    }
}
