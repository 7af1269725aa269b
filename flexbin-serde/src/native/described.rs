//! A field with `#[flexbin(described)]`. What was stored before it had that is read as it was.

use super::routes::inlined;
use super::{ReadRoute, Shape, WriteRoute};
use crate::Result;
use crate::wire::{Code, Out, Reader, Slot, Writer};

/// The route that the field would take without the attribute, and its route through serde.
#[derive(Clone, Copy, Debug)]
pub struct Described<P, S>(pub P, pub S);

impl<T: ?Sized, P: WriteRoute<T>, S: WriteRoute<T>> WriteRoute<T> for Described<P, S> {
    const MAY_BE_EMPTY: bool = P::MAY_BE_EMPTY;

    inlined! {
        fn encode<O>(self, value: &T, writer: &mut Writer<O>, slot: Slot) -> Result<()> =
            O::growing(writer).described(slot, |writer, slot| self.1.encode(value, writer, slot));
        fn is_none(self, value: &T) -> bool = self.0.is_none(value);
        fn equals(self, value: &T, other: &T) -> Option<bool> = (self.is_none(value) && self.is_none(other)).then_some(true);
    }
}

impl<'de, T, P: ReadRoute<'de, T>, S: ReadRoute<'de, T>> ReadRoute<'de, T> for Described<P, S> {
    const SHAPE: Shape = P::SHAPE;

    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> {
        match reader.described(code, |reader, code| self.1.decode(reader, code))? {
            Some(value) => Ok(value),
            None => self.0.decode(reader, code),
        }
    }

    inlined! {
        fn decode_fields(self, reader: &mut Reader<'de>) -> Result<T> = self.0.decode_fields(reader);
        fn absent(self) -> Option<T> = self.0.absent();
    }
}
