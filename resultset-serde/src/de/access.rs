//! Hands the elements of rows and arrays to visitors.

use serde::de::{self, DeserializeSeed, Deserializer as _, Visitor};

use super::Deserializer;
use crate::wire::header::{self, Counted};
use crate::{Error, ErrorKind, Result};

/// A length is unchecked input, so it may only reserve a little.
const MAX_SIZE_HINT: usize = 4096;

/// The elements of a row or an array that the deserializer has entered.
pub(super) struct Elements<'a, 'de> {
    deserializer: &'a mut Deserializer<'de>,
    kind: Counted,
    len: usize,
    next: usize,
    /// Names for the columns, if there is one for each.
    names: &'static [&'static str],
}

impl<'a, 'de> Elements<'a, 'de> {
    #[inline(always)]
    pub(super) fn new(deserializer: &'a mut Deserializer<'de>, kind: Counted, len: usize) -> Self {
        Elements { deserializer, kind, len, next: 0, names: &[] }
    }

    #[inline(always)]
    pub(super) fn named(self, names: &'static [&'static str]) -> Self {
        Elements { names, ..self }
    }

    /// The index of the next element, if there is one.
    #[inline(always)]
    pub(super) fn upcoming(&self) -> Option<usize> {
        (self.next < self.len).then_some(self.next)
    }

    #[inline]
    pub(super) fn size_hint(&self) -> Option<usize> {
        let left = self.len - self.next;
        (left <= MAX_SIZE_HINT.min(self.deserializer.rest.len())).then_some(left)
    }

    /// Runs `visit`, which must read every element, and leaves the row or array.
    #[inline(always)]
    pub(super) fn visit<T>(mut self, visit: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut outcome = visit(&mut self);
        if self.next < self.len {
            self.deserializer.abandon(self.len - self.next);
            if outcome.is_ok() {
                outcome = Err(wrong_length(self.kind, self.next, self.len));
            }
        }
        self.deserializer.leave();
        outcome
    }

    /// As `visit`, for a reader of exactly `len` elements.
    #[inline(always)]
    pub(super) fn visit_exactly<T>(
        self,
        len: usize,
        visit: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.visit(|this| {
            if this.len == len { visit(this) } else { Err(wrong_length(this.kind, len, this.len)) }
        })
    }

    #[inline(always)]
    pub(super) fn read<T>(
        &mut self,
        read: impl FnOnce(&mut Deserializer<'de>) -> Result<T>,
    ) -> Result<T> {
        let Some(index) = self.upcoming() else {
            return Err(wrong_length(self.kind, self.len + 1, self.len));
        };
        self.next += 1;
        self.deserializer.one_entry(read).map_err(|error| match self.kind {
            header::ROW => {
                // Aliases are listed among the fields, and would shift the names.
                let name = self.names.get(index).filter(|_| self.names.len() == self.len);
                error.in_column(index, name.copied())
            }
            _ => error.in_element(index),
        })
    }
}

#[cold]
fn wrong_length(kind: Counted, expected: usize, found: usize) -> Error {
    match kind {
        header::ROW => Error::column_count(expected, found),
        _ => {
            Error::expected(ErrorKind::TypeMismatch, format_args!("a length of {expected}"), found)
        }
    }
}

/// The elements as a sequence. Serde's own implementation for `&mut` would not be inlined.
pub(super) struct Sequence<'e, 'a, 'de>(pub(super) &'e mut Elements<'a, 'de>);

impl<'de> de::SeqAccess<'de> for Sequence<'_, '_, 'de> {
    type Error = Error;

    #[inline(always)]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(core::marker::PhantomData)
    }

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if self.0.upcoming().is_none() {
            return Ok(None);
        }
        self.0
            .read(
                #[inline(always)]
                |element| seed.deserialize(element),
            )
            .map(Some)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.size_hint()
    }
}

/// A row of a variant's name and its data.
impl<'de> de::EnumAccess<'de> for &mut Elements<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((self.read(|name| seed.deserialize(name))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Elements<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.newtype_variant()
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.read(|data| seed.deserialize(data))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.read(|data| data.deserialize_tuple(len, visitor))
    }

    fn struct_variant<V>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        self.read(|data| data.deserialize_struct("", fields, visitor))
    }
}

/// An array of rows, each of a key and a value.
pub(super) struct Pairs<'e, 'a, 'de> {
    array: &'e mut Elements<'a, 'de>,
    /// The deserializer is inside a pair, past its key.
    awaits_value: bool,
}

impl<'e, 'a, 'de> Pairs<'e, 'a, 'de> {
    pub(super) fn visit<V>(array: &'e mut Elements<'a, 'de>, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        let mut pairs = Pairs { array, awaits_value: false };
        let outcome = visitor.visit_map(&mut pairs);
        pairs.drop_value();
        outcome
    }

    /// Leaves a pair whose value the visitor did not ask for.
    fn drop_value(&mut self) {
        if core::mem::take(&mut self.awaits_value) {
            self.array.deserializer.abandon(1);
            self.array.deserializer.leave();
        }
    }
}

impl<'de> de::MapAccess<'de> for Pairs<'_, '_, 'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.drop_value();
        if self.array.upcoming().is_none() {
            return Ok(None);
        }
        self.array.read(|pair| {
            if crate::wire::take_count(&mut { pair.rest }, header::ROW) != Some(2) {
                return Err(pair.mismatch(&"a row of a key and a value"));
            }
            pair.enter(header::ROW)?;
            self.awaits_value = true;
            let key = pair.one_entry(|key| seed.deserialize(key));
            key.map(Some).map_err(|error| error.in_column(0, Some("key")))
        })
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        if !core::mem::take(&mut self.awaits_value) {
            return Err(de::Error::custom("a map's value was asked for before its key"));
        }
        let value = self.array.deserializer.one_entry(|value| seed.deserialize(value));
        self.array.deserializer.leave();
        value.map_err(|error| error.in_column(1, Some("value")).in_element(self.array.next - 1))
    }

    fn size_hint(&self) -> Option<usize> {
        self.array.size_hint()
    }
}
