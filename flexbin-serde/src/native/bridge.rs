//! The serde impls of derived types. They take the direct path when the format is FlexBin's
//! compact form, and otherwise call a twin of the type that serde's own derive has implemented.
//!
//! FlexBin's serializer is recognised by its type. Behind an adapter it is recognised by its
//! answer: inside a newtype called [`MARK`] it alone starts to say that it is human-readable.

use core::fmt;
use core::marker::PhantomData;
use core::mem;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserializer, Serialize, Serializer};

use super::{Decode, Encode, handover};
use crate::de::{FixedDeserializer, SlotDeserializer};
use crate::ser::{FixedSerializer, SlotSerializer};
use crate::wire::{Code, Reader, Slot, Writer};
use crate::{Error, Result, unchecked};

pub(crate) const MARK: &str = "$flexbin::Direct";

/// How a type is written in every other format.
pub trait SerializeTwin {
    fn serialize_twin<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

/// How a type is read in every other format.
pub trait DeserializeTwin<'de>: Sized {
    fn deserialize_twin<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

/// Passes an error on whole if `E` is this crate's, or else as its text.
pub(super) fn write_error<E: serde::ser::Error>(error: Error) -> E {
    unchecked::as_own_error(error).unwrap_or_else(E::custom)
}

/// See [`write_error`].
pub(super) fn read_error<E: serde::de::Error>(error: Error) -> E {
    unchecked::as_own_error(error).unwrap_or_else(E::custom)
}

#[inline(always)]
pub fn serialize<T: Encode + SerializeTwin + ?Sized, S: Serializer>(
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        return value.serialize_twin(serializer);
    }
    serialize_in_any_form(value, serializer)
}

/// Like [`serialize`], but takes the direct path in the named form too.
#[inline(always)]
pub(crate) fn serialize_in_any_form<T: Encode + SerializeTwin + ?Sized, S: Serializer>(
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if let Some(write) = unchecked::for_slot_serializer(encode) {
        write(value, serializer)
    } else if let Some(write) = unchecked::for_fixed_serializer(encode_fixed) {
        write(value, serializer)
    } else if serializer.is_human_readable() {
        value.serialize_twin(serializer)
    } else {
        serializer.serialize_newtype_struct(MARK, &Marked(value))
    }
}

#[inline(always)]
fn encode<T: Encode + ?Sized>(value: &T, ours: SlotSerializer<'_>) -> Result<()> {
    value.encode(ours.writer, ours.slot)
}

fn encode_fixed<T: Encode + ?Sized>(value: &T, ours: FixedSerializer<'_>) -> Result<()> {
    value.encode_fixed(&mut ours.writer.sink(T::FIXED_SIZE))
}

struct Marked<'a, T: ?Sized>(&'a T);

impl<T: Encode + SerializeTwin + ?Sized> Serialize for Marked<'_, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return self.0.serialize_twin(serializer);
        }
        handover::send(&|writer, slot| self.0.encode(writer, slot), serializer)
    }
}

#[inline(always)]
pub fn deserialize<'de, T: Decode<'de> + DeserializeTwin<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    if deserializer.is_human_readable() {
        return T::deserialize_twin(deserializer);
    }
    deserialize_in_any_form(deserializer)
}

/// Like [`deserialize`], but takes the direct path in the named form too.
#[inline(always)]
pub(crate) fn deserialize_in_any_form<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Decode<'de> + DeserializeTwin<'de>,
    D: Deserializer<'de>,
{
    if let Some(read) = unchecked::for_slot_deserializer(decode) {
        read(deserializer)
    } else if let Some(read) = unchecked::for_fixed_deserializer(decode_fixed) {
        read(deserializer)
    } else if deserializer.is_human_readable() {
        T::deserialize_twin(deserializer)
    } else {
        deserializer.deserialize_newtype_struct(MARK, MarkVisitor(PhantomData))
    }
}

fn decode_fixed<'de, T: Decode<'de>>(ours: FixedDeserializer<'_, 'de>) -> Result<T> {
    T::decode_fixed(ours.reader)
}

#[inline(always)]
fn decode<'de, T: Decode<'de>>(deserializer: SlotDeserializer<'_, 'de>) -> Result<T> {
    let code = deserializer.code();
    T::decode(deserializer.reader, code)
}

struct MarkVisitor<T>(PhantomData<T>);

impl<'de, T: Decode<'de> + DeserializeTwin<'de>> Visitor<'de> for MarkVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(core::any::type_name::<T>())
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        if !deserializer.is_human_readable() {
            return T::deserialize_twin(deserializer);
        }
        let mut value = None;
        let mut decode =
            |reader: &mut Reader<'de>, code| T::decode(reader, code).map(|v| value = Some(v));
        handover::request(&mut decode, deserializer)?;
        value.ok_or_else(|| read_error(handover::withheld()))
    }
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
    let (was_named, data) = (mem::replace(&mut reader.named, true), reader.offset());
    let result = T::deserialize_twin(SlotDeserializer::new(reader, code));
    reader.named = was_named;
    result.map_err(|error| error.at_data(data))
}

/// serde has impls for arrays of up to 32 elements. This does the same for `[u8; N]` of any size.
pub mod byte_array {
    use serde::de::Error;
    use serde::ser::SerializeTuple;

    use super::{Deserializer, SeqAccess, Serializer, Visitor, fmt};

    pub fn serialize<S: Serializer, const N: usize>(
        bytes: &[u8; N],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(N)?;
        bytes.iter().try_for_each(|byte| tuple.serialize_element(byte))?;
        tuple.end()
    }

    pub fn deserialize<'de, D: Deserializer<'de>, const N: usize>(
        deserializer: D,
    ) -> Result<[u8; N], D::Error> {
        deserializer.deserialize_tuple(N, Bytes)
    }

    struct Bytes<const N: usize>;

    impl<'de, const N: usize> Visitor<'de> for Bytes<N> {
        type Value = [u8; N];

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "an array of length {N}")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<[u8; N], A::Error> {
            let mut bytes = [0; N];
            for (index, byte) in bytes.iter_mut().enumerate() {
                *byte =
                    elements.next_element()?.ok_or_else(|| Error::invalid_length(index, &self))?;
            }
            Ok(bytes)
        }
    }
}
