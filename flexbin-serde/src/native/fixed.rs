//! Fixed fields. A run of them whose size is known takes one bounds check, not one a field.

use core::mem;

use crate::de::FixedDeserializer;
use crate::ser::FixedSerializer;
use crate::wire::{Reader, Writer};
use crate::{Error, Result};

/// The size of a type as a fixed field.
#[derive(Clone, Copy, Debug)]
pub enum FixedSize {
    Exactly(usize),
    Variable,
    /// The type cannot be a fixed field.
    Impossible,
}

impl FixedSize {
    /// The size of `parts`, one after another.
    pub const fn sum(mut parts: &[FixedSize]) -> FixedSize {
        let mut sum = FixedSize::Exactly(0);
        while let [part, rest @ ..] = parts {
            sum = match (sum, *part) {
                (FixedSize::Exactly(so_far), FixedSize::Exactly(size)) => {
                    FixedSize::Exactly(so_far + size)
                }
                (_, FixedSize::Impossible) => return FixedSize::Impossible,
                _ => FixedSize::Variable,
            };
            parts = rest;
        }
        sum
    }

    pub(super) const fn times(self, count: usize) -> FixedSize {
        match self {
            FixedSize::Exactly(size) => FixedSize::Exactly(size * count),
            other => other,
        }
    }

    pub const fn is_possible(self) -> bool {
        !matches!(self, FixedSize::Impossible)
    }
}

/// Where fixed fields are written. Which variant it is becomes a constant once inlined.
#[derive(Debug)]
pub enum Sink<'a> {
    /// Room that has been made for exactly the fields to come.
    Window(&'a mut [u8]),
    Writer(&'a mut Writer),
}

impl Sink<'_> {
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        match self {
            Sink::Window(window) => {
                let (target, rest) = mem::take(window).split_at_mut(N);
                target.copy_from_slice(&bytes);
                *window = rest;
            }
            Sink::Writer(writer) => writer.out.extend_from_slice(&bytes),
        }
    }

    #[inline(always)]
    pub(crate) fn writer(&mut self) -> &mut Writer {
        match self {
            Sink::Window(_) => unreachable!("a field of variable size is never given a window"),
            Sink::Writer(writer) => writer,
        }
    }

    #[inline(always)]
    pub fn serializer(&mut self) -> FixedSerializer<'_> {
        FixedSerializer { writer: self.writer() }
    }
}

impl Writer {
    /// The sink for fixed fields of `size` in all.
    #[inline(always)]
    pub fn sink(&mut self, size: FixedSize) -> Sink<'_> {
        let FixedSize::Exactly(size) = size else {
            return Sink::Writer(self);
        };
        Sink::Window(crate::unchecked::append_zeros(&mut self.out, size))
    }
}

impl<'de> Reader<'de> {
    /// Reads the one byte of a unit variant.
    #[inline(always)]
    pub fn fixed_variant<T>(&mut self, variant: impl FnOnce(u8) -> Result<T>) -> Result<T> {
        let [id] = self.array()?;
        variant(id).map_err(|error| error.at_data(self.offset() - 1))
    }

    #[inline(always)]
    pub fn fixed_deserializer(&mut self) -> FixedDeserializer<'_, 'de> {
        FixedDeserializer { reader: self }
    }
}

/// Adds the fixed field called `name` to the path of an error.
#[inline(always)]
pub fn in_fixed_field<T>(name: &'static str, result: Result<T>) -> Result<T> {
    result.map_err(|error: Error| error.in_named(name))
}

/// Whether a field's type can be fixed, as a type.
#[derive(Debug)]
pub struct Verdict<const POSSIBLE: bool>;

#[diagnostic::on_unimplemented(
    message = "this type cannot be a fixed field; give the field an id and another mode",
    label = "holds an `Option`, an enum with data or a field that may be skipped"
)]
pub trait Possible {}

#[diagnostic::do_not_recommend]
impl Possible for Verdict<true> {}

/// Compiles only if `POSSIBLE`.
pub const fn can_be_fixed<const POSSIBLE: bool>()
where
    Verdict<POSSIBLE>: Possible,
{
}
