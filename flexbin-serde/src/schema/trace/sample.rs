//! Makes up the values that a run has to get past.

use alloc::collections::BTreeMap;
use core::any::TypeId;
use core::cell::RefCell;

use serde::de::value::{BorrowedStrDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer, VariantAccess, Visitor,
};
use serde::forward_to_deserialize_any;

use super::tracer::{Stop, Trial};

type Name = &'static str;

/// Text that the usual types which parse theirs will take.
pub(super) const TEXTS: [&str; 11] = [
    "1",
    "1970-01-01T00:00:00Z",
    "1970-01-01",
    "00:00:00",
    "1970-01-01T00:00:00",
    "00000000-0000-0000-0000-000000000000",
    "0.0.0.0",
    "0.0.0.0:1",
    "0.0.0.0/0",
    "a://b/",
    "1.0.0",
];
const BYTES: [&[u8]; 3] = [&[1; 16], &[1; 32], &[]];
const DEEPEST: u8 = 16;

/// Which of its candidates each visitor gets.
#[derive(Default)]
pub(super) struct Samples {
    choices: BTreeMap<TypeId, usize>,
    /// The visitors that have been given one in this run, with how many they have.
    given: alloc::vec::Vec<(TypeId, usize)>,
}

impl Samples {
    /// Moves the latest visitor that has one left on to its next candidate.
    pub(super) fn try_another(&mut self) -> Option<()> {
        let given = core::mem::take(&mut self.given);
        let mut choices = given
            .into_iter()
            .rev()
            .map(|(visitor, count)| (visitor, self.choices[&visitor] + 1, count));
        let (visitor, next, _) = choices.find(|&(_, next, count)| next < count)?;
        self.choices.insert(visitor, next).map(drop)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    trial: &'a RefCell<Trial>,
    by_name: bool,
    depth: u8,
}

impl<'a> Sample<'a> {
    pub(super) fn new(trial: &'a RefCell<Trial>, by_name: bool) -> Self {
        Sample { trial, by_name, depth: 0 }
    }

    fn choose<V>(self, count: usize) -> usize {
        let (samples, visitor) = (&mut self.trial.borrow_mut().samples, typeid::of::<V>());
        samples.given.push((visitor, count));
        *samples.choices.entry(visitor).or_default()
    }

    fn deeper(self) -> Result<Self, Stop> {
        if self.depth < DEEPEST {
            Ok(Sample { depth: self.depth + 1, ..self })
        } else {
            Err(Stop::custom(""))
        }
    }

    fn elements<'de, V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_seq(SeqDeserializer::new(core::iter::repeat_n(self.deeper()?, len)))
    }

    fn entries<'de, V: Visitor<'de>>(self, names: &[Name], visitor: V) -> Result<V::Value, Stop> {
        let value = self.deeper()?;
        visitor.visit_map(MapDeserializer::new(names.iter().map(|&name| (name, value))))
    }

    fn fields<'de, V: Visitor<'de>>(self, names: &[Name], visitor: V) -> Result<V::Value, Stop> {
        if self.choose::<V>(2) == 0 {
            self.elements(names.len(), visitor)
        } else {
            self.entries(names, visitor)
        }
    }
}

impl IntoDeserializer<'_, Stop> for Sample<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! methods {
    (|$this:ident, $visitor:ident: $V:ident| $($($method:ident($($argument:tt: $type:ty),*))|+ => $body:expr;)*) => {$($(
        fn $method<$V: Visitor<'de>>($this, $($argument: $type,)* $visitor: $V) -> Result<$V::Value, Stop> {
            $body
        }
    )+)*};
}

impl<'de> Deserializer<'de> for Sample<'_> {
    type Error = Stop;

    methods! { |self, visitor: V|
        deserialize_any() => match self.choose::<V>(5) {
            0 => visitor.visit_u64(1),
            1 => self.deserialize_str(visitor),
            2 => visitor.visit_unit(),
            3 => self.entries(&[], visitor),
            _ => self.elements(0, visitor),
        };
        deserialize_u8() | deserialize_u16() | deserialize_u32() | deserialize_u64() | deserialize_u128()
        | deserialize_i8() | deserialize_i16() | deserialize_i32() | deserialize_i64() | deserialize_i128() => {
            visitor.visit_u64(1 - self.choose::<V>(2) as u64)
        };
        deserialize_f32() | deserialize_f64() => visitor.visit_f64(1.0);
        deserialize_bool() => visitor.visit_bool(false);
        deserialize_char() | deserialize_str() | deserialize_string() | deserialize_identifier() => {
            visitor.visit_borrowed_str(TEXTS[self.choose::<V>(TEXTS.len())])
        };
        deserialize_bytes() | deserialize_byte_buf() => visitor.visit_borrowed_bytes(BYTES[self.choose::<V>(BYTES.len())]);
        deserialize_option() => visitor.visit_none();
        deserialize_unit() | deserialize_unit_struct(_: Name) | deserialize_ignored_any() => visitor.visit_unit();
        deserialize_newtype_struct(_: Name) => visitor.visit_newtype_struct(self.deeper()?);
        deserialize_seq() => self.elements(self.choose::<V>(2), visitor);
        deserialize_tuple(len: usize) => self.elements(len, visitor);
        deserialize_tuple_struct(_: Name, len: usize) => self.elements(len, visitor);
        deserialize_map() => self.entries(&[], visitor);
        deserialize_struct(_: Name, names: &'static [Name]) => self.fields(names, visitor);
        deserialize_enum(_: Name, names: &'static [Name]) => {
            let index = self.choose::<V>(names.len());
            let tag = Tag { index: index as u32, name: names.get(index).unwrap_or(&""), by_name: self.by_name };
            visitor.visit_enum(Variant(tag, self.deeper()?))
        };
    }

    fn is_human_readable(&self) -> bool {
        self.by_name
    }
}

/// A variant's key, as each form gives it.
pub(super) struct Tag {
    pub(super) index: u32,
    pub(super) name: Name,
    pub(super) by_name: bool,
}

impl<'de> Deserializer<'de> for Tag {
    type Error = Stop;

    methods! { |self, visitor: V|
        deserialize_any() => if self.by_name { visitor.visit_str(self.name) } else { visitor.visit_u64(self.index.into()) };
        deserialize_str() | deserialize_string() => visitor.visit_str(self.name);
        deserialize_enum(_: Name, _: &'static [Name]) => visitor.visit_enum(BorrowedStrDeserializer::new(self.name));
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

pub(super) struct Variant<'a>(pub(super) Tag, pub(super) Sample<'a>);

impl<'de, 'a> EnumAccess<'de> for Variant<'a> {
    type Error = Stop;
    type Variant = Sample<'a>;

    fn variant_seed<K: DeserializeSeed<'de>>(
        self,
        seed: K,
    ) -> Result<(K::Value, Sample<'a>), Stop> {
        Ok((seed.deserialize(self.0)?, self.1))
    }
}

impl<'de> VariantAccess<'de> for Sample<'_> {
    type Error = Stop;

    fn unit_variant(self) -> Result<(), Stop> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Stop> {
        seed.deserialize(self)
    }

    methods! { |self, visitor: V|
        tuple_variant(len: usize) => self.elements(len, visitor);
        struct_variant(names: &'static [Name]) => self.fields(names, visitor);
    }
}
