//! A field with `#[flexbin(described)]`. What was stored before it had that is read as it was.

use super::routes::inlined;
use super::{ReadRoute, Shape, WriteRoute};
use crate::Result;
use crate::de::DescribedDeserializer;
use crate::ser::DescribedSerializer;
use crate::wire::{Code, Out, Reader, Slot, Writer};

/// The route that the field would take without the attribute, and its function for serde.
#[derive(Clone, Copy, Debug)]
pub struct Described<P, F>(P, F);

#[inline(always)]
pub fn write_described<T: ?Sized, P, F: Fn(&T, DescribedSerializer<'_>) -> Result<()>>(
    plain: P,
    write: F,
) -> Described<P, F> {
    Described(plain, write)
}

#[inline(always)]
pub fn read_described<'de, T, P, F: Fn(DescribedDeserializer<'_, 'de>) -> Result<T>>(
    plain: P,
    read: F,
) -> Described<P, F> {
    Described(plain, read)
}

impl<T: ?Sized, P: WriteRoute<T>, F> WriteRoute<T> for Described<P, F>
where
    F: Fn(&T, DescribedSerializer<'_>) -> Result<()> + Copy,
{
    const MAY_BE_EMPTY: bool = P::MAY_BE_EMPTY;

    inlined! {
        fn encode<O>(self, value: &T, writer: &mut Writer<O>, slot: Slot) -> Result<()> =
            O::growing(writer).described(slot, |writer, slot| self.1(value, DescribedSerializer::in_form(writer, slot)));
        fn is_none(self, value: &T) -> bool = self.0.is_none(value);
        fn equals(self, value: &T, other: &T) -> Option<bool> = (self.is_none(value) && self.is_none(other)).then_some(true);
    }
}

impl<'de, T, P: ReadRoute<'de, T>, F> ReadRoute<'de, T> for Described<P, F>
where
    F: Fn(DescribedDeserializer<'_, 'de>) -> Result<T> + Copy,
{
    const SHAPE: Shape = P::SHAPE;

    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> {
        let read = |reader: &mut Reader<'de>, code| {
            let data = reader.offset();
            self.1(DescribedDeserializer::of::<T>(reader, code))
                .map_err(|error| error.at_data(data))
        };
        match reader.described(code, read)? {
            Some(value) => Ok(value),
            None => self.0.decode(reader, code),
        }
    }

    inlined! {
        fn decode_fields(self, reader: &mut Reader<'de>) -> Result<T> = self.0.decode_fields(reader);
        fn absent(self) -> Option<T> = self.0.absent();
    }
}
