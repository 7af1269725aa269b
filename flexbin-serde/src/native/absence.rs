//! When a field is left out, and what an absent one reads as.
//!
//! A value is left out only if every reader of that field gets it back. That takes care with an
//! optional record, which has two meanings when absent: where its type is seen, it is a record
//! with no fields written; through serde, as behind an `Arc`, it is its `Default`.

use core::mem;

use serde::de::Visitor;
use serde::forward_to_deserialize_any;

use super::{ReadRoute, Shape, WriteRoute, cannot_write};
use crate::wire::{Code, OBJECT_HEADER, Out, Quick, Reader, Slot, Style, Writer, code};
use crate::{Error, Result};

/// What is known of a field that `skip_serializing_if` leaves out.
#[derive(Clone, Copy, Debug)]
pub struct Skip {
    /// serde's default is the author's word on what a skipped value is. FlexBin's is not.
    pub trusted: bool,
    /// Whether an absent record would read as one with no fields written.
    pub reads_as_empty: bool,
}

impl<O: Out> Writer<O> {
    /// Writes a required or a simplified field. `None` is left out if `absent_is_none`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field<T: ?Sized, R: WriteRoute<T>>(
        &mut self,
        (id, name): (u8, &'static str),
        (simplified, absent_is_none): (bool, impl FnOnce() -> bool),
        route: R,
        value: &T,
    ) -> Result<()> {
        if route.is_none(value) && absent_is_none() {
            return Ok(());
        }
        let style = if simplified { Style::Simplified } else { Style::Packed };
        route
            .encode(value, self, Slot::field(id).styled(style))
            .map_err(|error| error.in_field(name, id))
    }

    /// Writes an optional field unless its absence reads as the same value. `own_default` says
    /// that the field names a default, and so an absent record is not an empty one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn optional<T, R: WriteRoute<T>>(
        &mut self,
        (id, name): (u8, &'static str),
        (default, own_default): (impl FnOnce() -> T, bool),
        route: R,
        value: &T,
    ) -> Result<()> {
        let (slot, start) = (Slot::optional(id), self.len());
        let in_field = |error: Error| error.in_field(name, id);
        if const { matches!(R::SHAPE, Shape::Record(_)) } {
            route.encode(value, self, slot).map_err(in_field)?;
            let end = self.len();
            if end - start == empty_len(code::of_record(R::SHAPE.class())) {
                let is_empty = route.encode_body(&default(), self).is_ok() && self.len() == end;
                self.out.keep(if is_empty { start } else { end });
            }
            return Ok(());
        }
        let default = default();
        let equal = route.equals(value, &default);
        if equal != Some(true) {
            route.encode(value, self, slot).map_err(in_field)?;
        }
        if equal.is_none()
            && self.is_absence(start, slot, (&default, !own_default), route) == Some(true)
        {
            self.out.keep(start);
        }
        Ok(())
    }

    /// Leaves out a value that `skip_serializing_if` skips, if it will read back as itself.
    pub fn skipped<T, R: WriteRoute<T>>(
        &mut self,
        (id, name): (u8, &'static str),
        (default, skip): (&T, Skip),
        route: R,
        value: &T,
    ) -> Result<()> {
        let (slot, start) = (Slot::optional(id), self.len());
        let is_absence = match route.equals(value, default) {
            Some(equal) => equal.then_some(true),
            None => route
                .encode(value, self, slot)
                .ok()
                .and_then(|()| self.is_absence(start, slot, (default, skip.reads_as_empty), route)),
        };
        if is_absence != Some(false) {
            self.out.keep(start);
        }
        let message = "`skip_serializing_if` leaves out a value that is not the field's default";
        if is_absence.is_some() || skip.trusted {
            Ok(())
        } else {
            Err(cannot_write(message).in_field(name, id))
        }
    }

    /// Whether absence has no other meaning than the field at `start`, or `None` if that is not
    /// the default. Unlike `PartialEq`, bytes tell -0.0 from 0.0, and 1.0 from 1.00 in a decimal.
    #[inline(never)]
    fn is_absence<T, R: WriteRoute<T>>(
        &mut self,
        start: usize,
        slot: Slot,
        (default, reads_as_empty): (&T, bool),
        route: R,
    ) -> Option<bool> {
        let (end, named) = (self.len(), self.named);
        let written = route.encode(default, self, slot).is_ok();
        let may_be_empty = mem::take(&mut self.may_be_empty) || R::MAY_BE_EMPTY;
        let (field, of_default) = self.out.written()[start..].split_at(end - start);
        let same = written && field == of_default;
        let is_empty = field.first().is_none_or(|&code| field.len() == empty_len(code.into()));
        self.named = named;
        self.out.keep(end);
        same.then_some(is_empty || !(may_be_empty && reads_as_empty))
    }
}

/// The length of a field that holds a record with no fields.
#[inline(always)]
fn empty_len(code: Code) -> usize {
    3 + if code == code::OBJECT { OBJECT_HEADER } else { 0 }
}

/// What an absent optional field reads as: a record with no fields written, if this is a record
/// and it can be read so, or else `default`.
#[inline(always)]
pub fn empty_or<'de, T, R: ReadRoute<'de, T>>(route: R, default: impl FnOnce() -> T) -> T {
    match R::SHAPE {
        Shape::Record(None) if R::WEIGHT.is_light() => {
            route.quick(&mut Quick(&[code::END]), code::STRUCT).unwrap_or_else(default)
        }
        Shape::Record(_) => {
            route.decode_fields(&mut Reader::new(&[code::END], 0, 1)).unwrap_or_else(|_| default())
        }
        Shape::Value => default(),
    }
}

/// An absent required field, for a type that only serde knows. It gives `None` to an option, inside
/// at most this many newtypes, and fails for any other type.
pub(super) struct Absent(pub(super) u8);

impl<'de> serde::Deserializer<'de> for Absent {
    type Error = serde::de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(serde::de::Error::custom(""))
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        visitor.visit_none()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        match self.0.checked_sub(1) {
            Some(left) => visitor.visit_newtype_struct(Absent(left)),
            None => self.deserialize_any(visitor),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
