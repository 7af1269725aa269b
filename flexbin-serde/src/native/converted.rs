//! A type with ids that serde converts from or into another type, in one direction only. The other
//! direction goes by the ids, so the other type may go by position only if the two agree.

use serde::{Deserializer, Serializer};

use super::bridge::decode_twin;
use super::with::{OwnWriter, read_by_meaning};
use super::{Decode, DeserializeTwin, Encode, SerializeTwin};
use crate::de::FixedDeserializer;
use crate::ser::SlotSerializer;
use crate::wire::{Code, Meaning, MovedIds, Out, Reader, Slot, Writer};
use crate::{Error, ErrorKind, Result};

/// What the direction that is not converted does. Each derive says so for itself.
pub trait Declared<const WRITTEN: bool> {
    const IDS: MovedIds;
    const IS_ENUM: bool;

    fn meaning() -> Meaning {
        Meaning::Plain
    }
}

pub(crate) struct Converted<T>(T);

pub fn serialize_converted<T: SerializeTwin + Declared<true> + ?Sized, S: Serializer>(
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    super::serialize(&Converted(value), serializer)
}

pub fn deserialize_converted<
    'de,
    T: DeserializeTwin<'de> + Declared<false>,
    D: Deserializer<'de>,
>(
    deserializer: D,
) -> Result<T, D::Error> {
    super::deserialize(deserializer).map(|Converted(value)| value)
}

impl<T: SerializeTwin + ?Sized> SerializeTwin for Converted<&T> {
    fn serialize_twin<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize_twin(serializer)
    }
}

impl<'de, T: DeserializeTwin<'de>> DeserializeTwin<'de> for Converted<T> {
    fn deserialize_twin<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize_twin(deserializer).map(Converted)
    }
}

/// Tells a value from the first one inside it, where no header lies between the two.
#[inline(always)]
fn place(offset: u64, has_no_header: bool) -> u64 {
    2 * offset + u64::from(has_no_header)
}

impl<T: SerializeTwin + Declared<true> + ?Sized> Encode for Converted<&T> {
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        let writer = O::growing(writer);
        writer.expecting_ids(T::IDS, slot.is_top(), |writer| {
            self.serialize_twin(SlotSerializer::new(writer, slot))
        })
    }

    fn encode_fixed<O: Out>(&self, writer: &mut Writer<O>) -> Result<()> {
        O::growing(writer).expecting_ids(if T::IS_ENUM { T::IDS } else { &[] }, false, |writer| {
            self.serialize_twin(writer.fixed_serializer(false))
        })
    }
}

impl<'de, T: DeserializeTwin<'de> + Declared<false>> Decode<'de> for Converted<T> {
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        reader.converted = Some((place(reader.offset(), false), T::IDS));
        read_by_meaning(reader, code, T::meaning(), OwnWriter::Native, decode_twin)
    }

    fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
        reader.converted = T::IS_ENUM.then(|| (place(reader.offset(), true), T::IDS));
        Self::deserialize_twin(FixedDeserializer::new(reader))
    }
}

impl Writer {
    fn expecting_ids(
        &mut self,
        ids: MovedIds,
        is_top: bool,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.converted = (!ids.is_empty()).then_some((place(self.len() as u64, is_top), ids));
        let result = write(self);
        self.converted = None;
        result
    }

    /// The ids that the value about to be written will be read by, if they are not its positions.
    #[inline(always)]
    pub(crate) fn converted_ids(&self, is_top: bool) -> Option<MovedIds> {
        let (start, ids) = self.converted?;
        (start == place(self.out.len() as u64, is_top)).then_some(ids)
    }

    #[inline(always)]
    pub(crate) fn check_variant(&self, is_top: bool, index: u32, name: &str) -> Result<()> {
        self.converted_ids(is_top).map_or(Ok(()), |ids| check_position(ids, index as usize, name))
    }
}

#[cold]
pub(crate) fn check_position(ids: MovedIds, position: usize, name: &str) -> Result<()> {
    let agrees = ids.iter().any(|&(id, known)| usize::from(id) == position && known == name);
    if agrees { Ok(()) } else { Err(disagreement()) }
}

impl Reader<'_> {
    /// Checks that the value that comes next may be read by the positions of `names`.
    #[inline(always)]
    pub(crate) fn check_positions(&mut self, is_fixed: bool, names: &[&str]) -> Result<()> {
        #[cold]
        fn check(reader: &mut Reader<'_>, is_fixed: bool, names: &[&str]) -> Result<()> {
            let (start, ids) = reader.converted.unwrap_or_default();
            let agrees = |&(id, name): &(u8, &str)| names.get(usize::from(id)) == Some(&name);
            match start != place(reader.offset(), is_fixed) || ids.iter().all(agrees) {
                true => Ok(()),
                false => Err(reader.give_up(disagreement().at_data(reader.offset()))),
            }
        }
        if self.converted.is_none() { Ok(()) } else { check(self, is_fixed, names) }
    }
}

fn disagreement() -> Error {
    let message = "this type has ids, but the one in its `from`, `try_from` or `into` goes by \
                   position; give that one FlexBin's derive and the same ids";
    Error::new(ErrorKind::Unsupported, message)
}
