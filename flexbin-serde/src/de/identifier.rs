//! Offers the id of a field or a variant in whichever way its visitor understands.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::ToString;

use serde::de::value::U32Deserializer;
use serde::de::{DeserializeSeed, EnumAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::slot::visit_text;
use crate::error::USE_NAMES;
use crate::guesses::{self, KeyVisitor};
use crate::{Error, ErrorKind, Result};

type Names = &'static [&'static str];

#[derive(Clone, Copy)]
pub(super) enum Identifier<'a> {
    /// `names` is `None` if the struct was asked for as "any value".
    Field {
        id: u32,
        names: Option<Names>,
    },
    Variant {
        index: u32,
        names: Names,
    },
    Name(&'a str),
}

/// The deserializer of an identifier.
struct Key<'a> {
    identifier: Identifier<'a>,
    /// Whether the key is the one of serde's derive.
    is_derived: bool,
}

#[cold]
pub(super) fn needs_names() -> Error {
    let message = format_args!(
        "serde matches this struct or enum by name, as it does inside an untagged enum, and the \
         compact form has no names; {USE_NAMES}"
    );
    Error::new(ErrorKind::Unsupported, message)
}

impl Identifier<'_> {
    /// Gives the identifier to `seed`.
    #[inline(always)]
    pub(super) fn offer<'de, K: DeserializeSeed<'de>>(self, seed: K) -> Result<K::Value> {
        let key = Key { identifier: self, is_derived: guesses::is_derived_key::<K::Value>() };
        seed.deserialize(key).map_err(|error| self.refused(error))
    }

    /// A derived visitor refuses a position as an invalid value.
    #[cold]
    #[inline(never)]
    fn refused(self, error: Error) -> Error {
        match (self, error.kind()) {
            (Identifier::Field { id, .. }, ErrorKind::OutOfRange | ErrorKind::Custom) => {
                error.reworded(ErrorKind::UnknownField, format!("unknown field with id {id}"))
            }
            (Identifier::Variant { index, .. }, ErrorKind::OutOfRange | ErrorKind::Custom) => {
                error.reworded(ErrorKind::UnknownVariant, format!("unknown variant {index}"))
            }
            _ => error,
        }
    }

    #[inline(always)]
    fn visit_number<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Identifier::Field { id, .. } => visitor.visit_u64(id.into()),
            Identifier::Variant { index, .. } => visitor.visit_u64(index.into()),
            Identifier::Name(name) => visitor.visit_str(name),
        }
    }

    /// Where there is no name, the number's digits stand in for one.
    #[inline(never)]
    fn visit_name<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (self, self.listed()) {
            (Identifier::Name(name), _) => visitor.visit_str(name),
            (_, Ok(name)) => visitor.visit_borrowed_str(name),
            (_, Err(index)) => visit_text(Cow::Owned(index.to_string()), visitor),
        }
    }

    /// The name that the type lists at this position, or else the position.
    fn listed(self) -> Result<&'static str, usize> {
        let (index, names) = match self {
            Identifier::Field { id, names } => (id as usize, names.unwrap_or(&[])),
            Identifier::Variant { index, names } => (index as usize, names),
            Identifier::Name(_) => (0, [].as_slice()),
        };
        names.get(index).copied().ok_or(index)
    }

    #[inline(never)]
    fn visit_as_guessed<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (guesses::key_visitor(&visitor), self) {
            (KeyVisitor::Unknown, _) => Err(needs_names()),
            (KeyVisitor::Identifier, _) if self.listed().is_ok() => self.visit_name(visitor),
            (KeyVisitor::HandWritten, Identifier::Field { .. }) => self.visit_name(visitor),
            _ => self.visit_number(visitor),
        }
    }
}

macro_rules! forward {
    ($target:ident: $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.identifier.$target(visitor)
        }
    )*};
}

impl<'de> serde::Deserializer<'de> for Key<'_> {
    type Error = Error;

    #[inline(always)]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.identifier {
            Identifier::Field { names: Some(_), .. } | Identifier::Variant { .. }
                if !self.is_derived =>
            {
                self.identifier.visit_as_guessed(visitor)
            }
            identifier => identifier.visit_number(visitor),
        }
    }

    /// A key that is wanted as "any value" is bound for serde's buffer, which would take an id
    /// for a position in whichever type it tries.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.identifier {
            Identifier::Field { names: None, .. } => Err(needs_names()),
            identifier => identifier.visit_name(visitor),
        }
    }

    /// A hand-written type may take an enum of unit variants for its keys. Its names are the type's.
    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: Names, visitor: V) -> Result<V::Value> {
        visitor.visit_enum(self.identifier.listed().map_or(self.identifier, Identifier::Name))
    }

    forward!(visit_name: deserialize_str deserialize_string);
    forward!(visit_number: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    forward!(visit_number: deserialize_i32 deserialize_i64 deserialize_ignored_any);

    forward_to_deserialize_any! {
        bool i8 i16 f32 f64 char bytes byte_buf option unit unit_struct newtype_struct seq tuple
        tuple_struct map struct
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

type NoData<'de> = <U32Deserializer<Error> as EnumAccess<'de>>::Variant;

/// An identifier alone is a unit variant.
impl<'de> EnumAccess<'de> for Identifier<'_> {
    type Error = Error;
    type Variant = NoData<'de>;

    fn variant_seed<K: DeserializeSeed<'de>>(self, seed: K) -> Result<(K::Value, NoData<'de>)> {
        let (_, no_data) = U32Deserializer::<Error>::new(0).variant::<u32>()?;
        Ok((self.offer(seed)?, no_data))
    }
}
