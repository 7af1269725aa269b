//! Writing derived types: the trait that they implement, and a method for each field mode.

use super::{FixedSize, Shape, Sink};
use crate::ser::cannot_be_fixed;
use crate::wire::{Slot, Style, Writer, code, long_len};
use crate::{Error, ErrorKind, Result};

/// A type that writes itself without going through serde.
pub trait Encode {
    const SHAPE: Shape = Shape::Value;
    const FIXED_SIZE: FixedSize = FixedSize::Impossible;

    /// Writes the value with its header. Records need only `encode_fields`.
    #[inline(always)]
    fn encode(&self, writer: &mut Writer, slot: Slot) -> Result<()> {
        if const { Self::SHAPE.class().is_some() } {
            return writer
                .record(slot, Self::SHAPE.class(), |writer| self.encode_fields(writer))
                .map(drop);
        }
        // `record` would do here too, but it makes more code for every struct.
        writer.open(slot, code::STRUCT);
        self.encode_fields(writer)?;
        writer.end();
        Ok(())
    }

    /// Writes what lies between a record's header and its end marker.
    fn encode_fields(&self, _: &mut Writer) -> Result<()> {
        unreachable!("only records have fields")
    }

    /// Writes the value raw, as a fixed field holds it.
    fn encode_fixed(&self, _: &mut Sink<'_>) -> Result<()> {
        Err(cannot_be_fixed(core::any::type_name::<Self>()))
    }

    #[inline(always)]
    fn is_none(&self) -> bool {
        false
    }

    /// Whether two values give the same bytes, if that can be told without writing them.
    #[inline(always)]
    fn equals(&self, _: &Self) -> Option<bool> {
        None
    }

    /// Writes a run of values. `u8` overrides this and the next to write bytes.
    #[inline]
    fn encode_slice(items: &[Self], writer: &mut Writer, slot: Slot) -> Result<()>
    where
        Self: Sized,
    {
        writer.tuple(slot, items.len())?;
        encode_elements(items, writer)
    }

    #[inline]
    fn encode_fixed_slice(items: &[Self], writer: &mut Writer) -> Result<()>
    where
        Self: Sized,
    {
        writer.out.extend_from_slice(&long_len(items.len())?);
        encode_elements(items, writer)
    }
}

#[inline(always)]
fn encode_elements<T: Encode>(items: &[T], writer: &mut Writer) -> Result<()> {
    for (index, item) in items.iter().enumerate() {
        item.encode(writer, Slot::ELEMENT).map_err(|error| error.in_element(index))?;
    }
    Ok(())
}

/// A way to write a `T`: directly, through serde, or through a `with` function.
pub trait Encoder<T>: Copy {
    const SHAPE: Shape = Shape::Value;

    fn encode(self, value: &T, writer: &mut Writer, slot: Slot) -> Result<()>;

    fn encode_fields(self, _: &T, _: &mut Writer) -> Result<()> {
        unreachable!("only records have fields")
    }

    fn encode_fixed(self, value: &T, sink: &mut Sink<'_>) -> Result<()>;

    #[inline(always)]
    fn is_none(self, _: &T) -> bool {
        false
    }

    #[inline(always)]
    fn equals(self, _: &T, _: &T) -> Option<bool> {
        None
    }
}

/// How a field that has no default to compare with is written.
#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub simplified: bool,
    /// Whether an absent field would read as something other than `None`.
    pub writes_none: bool,
}

/// The error for a variant or a field that the type's own attributes forbid to write.
#[cold]
pub fn cannot_write(message: &'static str) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

impl Writer {
    /// Writes a required or a simplified field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field<T, E: Encoder<T>>(
        &mut self,
        (id, name): (u8, &'static str),
        mode: Mode,
        encoder: E,
        value: &T,
    ) -> Result<()> {
        if !mode.writes_none && encoder.is_none(value) {
            return Ok(());
        }
        let style = if mode.simplified { Style::Simplified } else { Style::Packed };
        encoder
            .encode(value, self, Slot::field(id).styled(style))
            .map_err(|error| error.in_field(name, id))
    }

    /// Writes an optional field unless its absence reads as the same value. `own_default` says
    /// that the field names a default, and so an absent record is not an empty one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn optional<T, E: Encoder<T>>(
        &mut self,
        (id, name): (u8, &'static str),
        (default, own_default): (impl FnOnce() -> T, bool),
        encoder: E,
        value: &T,
    ) -> Result<()> {
        let slot = Slot::field(id).styled(Style::Packed);
        let start = self.out.len();
        let in_field = |error: Error| error.in_field(name, id);
        if let Shape::Record(class) = E::SHAPE {
            let fields = |writer: &mut Self| encoder.encode_fields(value, writer);
            if self.record(slot, class, fields).map_err(in_field)? {
                return Ok(());
            }
            match own_default {
                true => self.drop_if_same(start, slot, encoder, &default()),
                false => self.out.truncate(start),
            }
            return Ok(());
        }
        let default = default();
        let equal = encoder.equals(value, &default);
        if equal != Some(true) {
            encoder.encode(value, self, slot).map_err(in_field)?;
        }
        if equal.is_none() {
            self.drop_if_same(start, slot, encoder, &default);
        }
        Ok(())
    }

    /// Takes back the field at `start` if `default` gives the same bytes. Unlike `PartialEq`,
    /// that tells -0.0 from 0.0 and one spelling of a decimal from another.
    #[inline(never)]
    fn drop_if_same<T, E: Encoder<T>>(
        &mut self,
        start: usize,
        slot: Slot,
        encoder: E,
        default: &T,
    ) {
        let (end, named) = (self.out.len(), self.named);
        let same =
            encoder.encode(default, self, slot).is_ok() && self.out[start..end] == self.out[end..];
        self.named = named;
        self.out.truncate(if same { start } else { end });
    }

    /// Checks that a value that `skip_serializing_if` leaves out will read back as itself.
    pub fn check_skipped<T, E: Encoder<T>>(
        &mut self,
        (id, name): (u8, &'static str),
        encoder: E,
        value: &T,
        default: &T,
    ) -> Result<()> {
        let start = self.out.len();
        let same = encoder.equals(value, default).unwrap_or_else(|| {
            encoder.encode(value, self, Slot::ELEMENT).is_ok() && {
                self.drop_if_same(start, Slot::ELEMENT, encoder, default);
                self.out.len() == start
            }
        });
        let message = "`skip_serializing_if` leaves out a value that is not the field's default";
        if same { Ok(()) } else { Err(cannot_write(message).in_field(name, id)) }
    }

    /// Starts an array of `len` elements.
    #[inline(always)]
    pub fn tuple(&mut self, slot: Slot, len: usize) -> Result<()> {
        self.open_array(slot, len).map(drop)
    }

    #[inline(always)]
    pub fn element<T, E: Encoder<T>>(&mut self, index: usize, encoder: E, value: &T) -> Result<()> {
        encoder.encode(value, self, Slot::ELEMENT).map_err(|error| error.in_element(index))
    }

    /// Writes a variant around its `data`.
    #[inline(always)]
    pub fn variant(
        &mut self,
        slot: Slot,
        (id, name): (u8, &'static str),
        data: impl FnOnce(&mut Self, Slot) -> Result<()>,
    ) -> Result<()> {
        let slot = self.open_variant(slot, id.into()).styled(Style::Packed);
        data(self, slot).map_err(|error| error.in_named(name))?;
        self.end();
        Ok(())
    }

    /// Writes a variant of an enum of classes.
    #[inline(always)]
    pub fn class_variant(
        &mut self,
        slot: Slot,
        (class, name): (u16, &'static str),
        fields: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.record(slot, Some(class), fields).map(drop).map_err(|error| error.in_named(name))
    }
}
