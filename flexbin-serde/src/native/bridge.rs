//! The serde impls of derived types. They take the native path when the format is FlexBin's
//! compact form, and otherwise call a twin of the type that serde's own derive has implemented.

use core::mem;

use serde::{Deserializer, Serializer};

use super::{Decode, Encode, cast, handover};
use crate::Result;
use crate::de::{FixedDeserializer, SlotDeserializer};
use crate::ser::{FixedSerializer, SlotSerializer};
use crate::wire::{Code, Reader, Slot, Writer, code};

/// How a type is written in every other format.
pub trait SerializeTwin {
    /// Whether the named form, too, takes the native path.
    const ALWAYS_NATIVE: bool = false;

    fn serialize_twin<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

/// How a type is read in every other format.
pub trait DeserializeTwin<'de>: Sized {
    const ALWAYS_NATIVE: bool = false;

    fn deserialize_twin<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

#[inline(always)]
pub fn serialize<T: Encode + SerializeTwin + ?Sized, S: Serializer>(
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if let Some(write) = cast::for_slot_serializer(write_slot) {
        write(value, serializer)
    } else if const { T::ALWAYS_NATIVE }
        && let Some(write) = cast::for_described_serializer(write_slot)
    {
        write(value, serializer)
    } else if let Some(write) = cast::for_fixed_serializer(write_fixed) {
        write(value, serializer)
    } else if handover::is_needed::<S::Error>(|| serializer.is_human_readable()) {
        handover::serialize(value, serializer)
    } else {
        value.serialize_twin(serializer)
    }
}

#[inline(always)]
fn write_slot<T: Encode + SerializeTwin + ?Sized, const DESCRIBED: bool>(
    value: &T,
    ours: SlotSerializer<'_, DESCRIBED>,
) -> Result<()> {
    if !T::ALWAYS_NATIVE && ours.writer.asks_names() {
        return value.serialize_twin(ours);
    }
    encode_for_serde(value, ours.writer, ours.slot)
}

/// Writes a value whose holder cannot see its type.
#[inline(always)]
pub(super) fn encode_for_serde<T: Encode + ?Sized>(
    value: &T,
    writer: &mut Writer,
    slot: Slot,
) -> Result<()> {
    value.encode(writer, slot)?;
    if T::MAY_BE_EMPTY && slot.is_optional() {
        writer.may_be_empty = true;
    }
    Ok(())
}

fn write_fixed<T: Encode + ?Sized>(value: &T, ours: FixedSerializer<'_>) -> Result<()> {
    value.encode_fixed(ours.writer)
}

#[inline(always)]
pub fn deserialize<'de, T: Decode<'de> + DeserializeTwin<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    #[cfg(feature = "schema")]
    if let Some(answered) = crate::schema::answer::<T, D>(&deserializer) {
        return Err(answered);
    }
    if let Some(read) = cast::for_slot_deserializer(read_slot) {
        read(deserializer)
    } else if const { T::ALWAYS_NATIVE }
        && let Some(read) = cast::for_described_deserializer(read_slot)
    {
        read(deserializer)
    } else if let Some(read) = cast::for_fixed_deserializer(read_fixed) {
        read(deserializer)
    } else if handover::is_needed::<D::Error>(|| deserializer.is_human_readable()) {
        handover::deserialize(deserializer)
    } else {
        T::deserialize_twin(deserializer)
    }
}

#[inline(always)]
fn read_slot<'de, T: Decode<'de> + DeserializeTwin<'de>, const DESCRIBED: bool>(
    mut ours: SlotDeserializer<'_, 'de, DESCRIBED>,
) -> Result<T> {
    ours.spend_if_boxed::<T>()?;
    let (reader, code) = ours.open();
    if !T::ALWAYS_NATIVE && reader.named {
        decode_twin(reader, code)
    } else {
        T::decode(reader, code)
    }
}

fn read_fixed<'de, T: Decode<'de>>(ours: FixedDeserializer<'_, 'de>) -> Result<T> {
    ours.read(T::decode_fixed)
}

/// Reads a value as serde's own derive would.
#[inline(never)]
pub(super) fn decode_twin<'de, T: DeserializeTwin<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<T> {
    let data = reader.offset();
    T::deserialize_twin(SlotDeserializer::new(reader, code)).map_err(|error| error.at_data(data))
}

/// Reads a record that was written as a map of its names.
pub fn decode_map<'de, T: DeserializeTwin<'de>>(reader: &mut Reader<'de>) -> Result<T> {
    decode_twin(reader, code::STRUCT)
}

/// Writes an enum that keeps serde's own tagging, which goes by names.
pub fn encode_by_name<T: SerializeTwin>(value: &T, writer: &mut Writer, slot: Slot) -> Result<()> {
    let was_named = mem::replace(&mut writer.named, true);
    let result = value.serialize_twin(SlotSerializer::new(writer, slot));
    writer.named = was_named;
    result
}

/// See [`encode_by_name`].
pub fn decode_by_name<'de, T: DeserializeTwin<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<T> {
    let was_named = mem::replace(&mut reader.named, true);
    let result = decode_twin(reader, code);
    reader.named = was_named;
    result
}
