//! Writing derived types: the trait that they implement, and what they call.

use super::{Shape, WriteRoute, cannot_be_fixed};
use crate::wire::{Out, Size, Slot, Style, Writer, code};
use crate::{Error, ErrorKind, Result};

/// For a point or a colour, a call costs as much as the work.
const INLINED_LEN: usize = 48;

/// A type that writes itself without going through serde.
pub trait Encode {
    const SHAPE: Shape = Shape::Value;
    const FIXED_SIZE: Size = Size::Impossible;
    /// A bound on the bytes of `encode`, and of `encode_fixed` too.
    const MAX_LEN: Size = Size::Variable;
    /// Such a bound for each run of fields that `encode_run` writes.
    const RUNS: &'static [Size] = &[];
    /// Whether a value may be written as a null, and so be read where a required field is absent.
    const NULLABLE: bool = true;
    /// Whether this is a record that can be read with none of its fields there.
    const MAY_BE_EMPTY: bool = false;
    /// Whether a run of this type is spelled as bytes.
    const IS_BYTE: bool = false;
    /// Whether this is such a run, of no set length.
    const IS_BYTE_RUN: bool = false;
    /// Whether this is a tuple, or holds one outside any derived type. No mode changes its spelling.
    const HAS_TUPLE: bool = false;

    /// Writes the value with its header. Derived types have only `encode_body`.
    #[inline(always)]
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        match Self::SHAPE {
            Shape::Value => encode_body(self, writer, slot),
            Shape::Record(class) => writer.record(
                slot,
                class,
                #[inline(always)]
                |writer| encode_body(self, writer, Slot::ELEMENT),
            ),
        }
    }

    /// Writes the fields of a record, or all of any other value.
    #[inline(always)]
    fn encode_body<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        self.encode(writer, slot)
    }

    /// Writes some of a record's fields, for [`Writer::run`].
    fn encode_run<const RUN: usize, O: Out>(&self, _: &mut Writer<O>) -> Result<()> {
        unreachable!("only records have fields")
    }

    /// Writes the value raw, as a fixed field holds it.
    fn encode_fixed<O: Out>(&self, _: &mut Writer<O>) -> Result<()> {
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

    /// `items` as bytes, if `IS_BYTE`.
    #[inline(always)]
    fn as_bytes(_items: &[Self]) -> &[u8]
    where
        Self: Sized,
    {
        &[]
    }
}

/// Calls `encode_body`, after one reservation if the type has a bound.
#[inline(always)]
pub(super) fn encode_body<T: Encode + ?Sized, O: Out>(
    value: &T,
    writer: &mut Writer<O>,
    slot: Slot,
) -> Result<()> {
    #[inline(always)]
    fn reserved<T: Encode + ?Sized>(value: &T, writer: &mut Writer, slot: Slot) -> Result<()> {
        if const { !T::MAX_LEN.fits_a_window() } {
            return value.encode_body(writer, slot);
        }
        writer.window(
            T::MAX_LEN,
            #[inline(always)]
            |window| value.encode_body(window, slot),
        )
    }

    #[inline]
    fn called<T: Encode + ?Sized>(value: &T, writer: &mut Writer, slot: Slot) -> Result<()> {
        reserved(value, writer, if let Shape::Value = T::SHAPE { slot } else { Slot::ELEMENT })
    }

    if const { O::IS_WINDOW } {
        value.encode_body(writer, slot)
    } else if const { T::MAX_LEN.is_within(INLINED_LEN) } {
        reserved(value, O::growing(writer), slot)
    } else {
        called(value, O::growing(writer), slot)
    }
}

/// Calls `encode_fixed`, after one reservation if the size is known.
#[inline(always)]
pub(super) fn encode_fixed<T: Encode + ?Sized, O: Out>(
    value: &T,
    writer: &mut Writer<O>,
) -> Result<()> {
    if const { O::IS_WINDOW || !T::FIXED_SIZE.fits_a_window() } {
        return value.encode_fixed(writer);
    }
    O::growing(writer).window(
        T::FIXED_SIZE,
        #[inline(always)]
        |window| value.encode_fixed(window),
    )
}

/// Writes the elements of an array.
#[inline(always)]
pub(super) fn encode_elements<T: Encode, O: Out>(
    items: &[T],
    writer: &mut Writer<O>,
) -> Result<()> {
    for (index, item) in items.iter().enumerate() {
        let result = if const { !O::IS_WINDOW && T::MAX_LEN.fits_a_window() } {
            O::growing(writer).window(
                T::MAX_LEN,
                #[inline(always)]
                |window| item.encode(window, Slot::ELEMENT),
            )
        } else {
            item.encode(writer, Slot::ELEMENT)
        };
        result.map_err(|error| error.in_element(index))?;
    }
    Ok(())
}

/// The error for a variant or a field that the type's own attributes forbid to write.
#[cold]
pub fn cannot_write(message: &'static str) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

impl<O: Out> Writer<O> {
    /// Calls `encode_run`, after one reservation if the run has a bound.
    #[inline(always)]
    pub fn run<T: Encode + ?Sized, const RUN: usize>(&mut self, value: &T) -> Result<()> {
        if const { O::IS_WINDOW || !T::RUNS[RUN].fits_a_window() } {
            return value.encode_run::<RUN, O>(self);
        }
        O::growing(self).window(
            const { T::RUNS[RUN] },
            #[inline(always)]
            |window| value.encode_run::<RUN, _>(window),
        )
    }

    /// Starts an array of `len` elements.
    #[inline(always)]
    pub fn tuple(&mut self, slot: Slot, len: usize) -> Result<()> {
        self.sized(slot, code::ARRAY, len)
    }

    #[inline(always)]
    pub fn element<T: ?Sized, R: WriteRoute<T>>(
        &mut self,
        index: usize,
        route: R,
        value: &T,
    ) -> Result<()> {
        route.encode(value, self, Slot::ELEMENT).map_err(|error| error.in_element(index))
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
}
