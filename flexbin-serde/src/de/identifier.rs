//! Offers the id of a field or a variant in whichever way its visitor understands.

use alloc::borrow::Cow;
use alloc::string::ToString;
use core::any::type_name;

use serde::de::Visitor;
use serde::forward_to_deserialize_any;

use super::expects;
use super::slot::visit_text;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy)]
pub(super) enum Identifier<'a> {
    /// `names` is `None` if the struct was asked for as "any value".
    Field {
        id: u8,
        names: Option<&'static [&'static str]>,
    },
    Variant {
        index: u32,
        names: &'static [&'static str],
    },
    Name(&'a str),
}

#[cold]
pub(super) fn needs_names() -> Error {
    Error::new(
        ErrorKind::Unsupported,
        "serde matches this struct or enum by name, as it does inside an untagged enum, and the \
         compact form has no names; use `to_bytes_named`, or FlexBin's derive on the enum",
    )
}

/// A derived visitor must get positions, because aliases shift the list of names. A hand-written
/// one, such as `Duration`'s, often knows only names.
#[inline(always)]
fn is_derived<'de, V: Visitor<'de>>(visitor: &V) -> bool {
    const DERIVED: &str = "__FieldVisitor";
    let name = type_name::<V>();
    // Behind an adapter the type's name is either wrapped or erased.
    name.ends_with(DERIVED)
        || expects(visitor, "field identifier") && (name.contains(DERIVED) || name.contains("dyn "))
}

impl Identifier<'_> {
    #[inline(always)]
    fn visit_number<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Identifier::Field { id, .. } => visitor.visit_u64(id.into()),
            Identifier::Variant { index, .. } => visitor.visit_u64(index.into()),
            Identifier::Name(name) => visitor.visit_str(name),
        }
    }

    #[inline(never)]
    fn visit_name<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Identifier::Name(name) => visitor.visit_str(name),
            _ => visit_text(self.name(), visitor),
        }
    }

    /// Where there is no name, the number's digits stand in for one.
    fn name(self) -> Cow<'static, str> {
        let (index, names) = match self {
            Identifier::Field { id, names } => (id.into(), names.unwrap_or(&[])),
            Identifier::Variant { index, names } => (index as usize, names),
            Identifier::Name(name) => return name.to_string().into(),
        };
        names.get(index).map_or_else(|| index.to_string().into(), |&name| name.into())
    }
}

macro_rules! forward {
    ($target:ident: $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> serde::Deserializer<'de> for Identifier<'_> {
    type Error = Error;

    #[inline(always)]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Identifier::Field { names: Some(_), .. } if !is_derived(&visitor) => {
                self.visit_name(visitor)
            }
            _ => self.visit_number(visitor),
        }
    }

    /// A key that is wanted as "any value" is bound for serde's buffer, which would take an id
    /// for a position in whichever type it tries.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Identifier::Field { names: None, .. } => Err(needs_names()),
            _ => self.visit_name(visitor),
        }
    }

    forward!(visit_name: deserialize_str deserialize_string);
    forward!(visit_number: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    forward!(visit_number: deserialize_i32 deserialize_i64 deserialize_ignored_any);

    forward_to_deserialize_any! {
        bool i8 i16 f32 f64 char bytes byte_buf option unit unit_struct newtype_struct seq tuple
        tuple_struct map struct enum
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
