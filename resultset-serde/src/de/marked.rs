//! The deserializer's answers to the newtype names of the crate's own types.
//!
//! Both are enums, since serde lets no other visit talk back to the deserializer.

use serde::de::value::{BorrowedBytesDeserializer, U8Deserializer};
use serde::de::{self, DeserializeSeed, Deserializer as _, Unexpected, Visitor};

use super::Deserializer;
use crate::{Error, Result};

/// The input as a date, a decimal and their kin ask for it: the variant is all the unread bytes,
/// and the length given for the tuple says how many of them were used.
pub(super) struct RawEntry<'a, 'de>(pub(super) &'a mut &'de [u8]);

impl<'de> de::EnumAccess<'de> for RawEntry<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    #[inline(always)]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((seed.deserialize(BorrowedBytesDeserializer::<Error>::new(self.0))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for RawEntry<'_, 'de> {
    type Error = Error;

    #[inline(always)]
    fn tuple_variant<V: Visitor<'de>>(self, used: usize, visitor: V) -> Result<V::Value> {
        *self.0 = self.0.get(used..).ok_or_else(|| Error::cut("an entry"))?;
        visitor.visit_unit()
    }

    fn unit_variant(self) -> Result<()> {
        Err(not_a_tuple())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, _: T) -> Result<T::Value> {
        Err(not_a_tuple())
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], _: V) -> Result<V::Value> {
        Err(not_a_tuple())
    }
}

fn not_a_tuple() -> Error {
    de::Error::invalid_type(Unexpected::TupleVariant, &"another kind of variant")
}

/// The next entry as a [`Value`](crate::Value) asks for it: an enum whose variant is its header.
pub(super) struct TypedEntry<'a, 'de> {
    pub(super) header: u8,
    pub(super) deserializer: &'a mut Deserializer<'de>,
}

impl<'de> de::EnumAccess<'de> for TypedEntry<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((seed.deserialize(U8Deserializer::<Error>::new(self.header))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for TypedEntry<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.deserializer.skip()
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        seed.deserialize(self.deserializer)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserializer.deserialize_any(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        self.deserializer.deserialize_any(visitor)
    }
}
