//! A set of names.

use alloc::collections::{BTreeSet, btree_set};
use alloc::string::String;
use core::fmt;
use core::marker::PhantomData;
use core::mem;
use core::ops::{Deref, DerefMut};

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::de::SlotDeserializer;
use crate::native::{self, Decode, DeserializeTwin, Encode, SerializeTwin};
use crate::ser::SlotSerializer;
use crate::wire::code::{self, Code};
use crate::wire::{Out, Reader, Slot, Writer};
use crate::{Error, ErrorKind, Result};

/// A set of unit variants or strings, stored by name: FlexBin's `enumset`.
///
/// It dereferences to a `BTreeSet`, and is an array of strings in JSON. FlexBin takes up to 255
/// members, each with a name of 1 to 255 bytes.
///
/// ```
/// use flexbin_serde::EnumSet;
///
/// #[derive(serde::Serialize, serde::Deserialize, PartialEq, Eq, PartialOrd, Ord)]
/// enum Right { Read, Write }
///
/// let bytes = flexbin_serde::to_bytes(&EnumSet::from([Right::Write]))?;
/// assert_eq!(bytes, b"\x1e\xff\x01\x05Write\xff");
/// assert!(flexbin_serde::from_bytes::<EnumSet<Right>>(&bytes)?.contains(&Right::Write));
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EnumSet<T = String>(BTreeSet<T>);

impl<T> EnumSet<T> {
    /// An empty set.
    pub const fn new() -> Self {
        EnumSet(BTreeSet::new())
    }
}

impl<T> Default for EnumSet<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for EnumSet<T> {
    type Target = BTreeSet<T>;

    fn deref(&self) -> &BTreeSet<T> {
        &self.0
    }
}

impl<T> DerefMut for EnumSet<T> {
    fn deref_mut(&mut self) -> &mut BTreeSet<T> {
        &mut self.0
    }
}

impl<T: Ord, const N: usize> From<[T; N]> for EnumSet<T> {
    fn from(members: [T; N]) -> Self {
        EnumSet(members.into())
    }
}

impl<T: Ord> FromIterator<T> for EnumSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        EnumSet(members.into_iter().collect())
    }
}

impl<T> IntoIterator for EnumSet<T> {
    type Item = T;
    type IntoIter = btree_set::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a EnumSet<T> {
    type Item = &'a T;
    type IntoIter = btree_set::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

/// Empty names are how `Some(None)` is spelled.
#[cold]
fn empty_name() -> Error {
    Error::new(ErrorKind::Unsupported, "an enum set cannot hold an empty name")
}

impl<T: Serialize> Encode for EnumSet<T> {
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        O::growing(writer).enum_set(slot, self.0.iter(), |writer, member| {
            let (start, was_named) = (writer.out.len(), mem::replace(&mut writer.named, true));
            member.serialize(SlotSerializer::new(writer, Slot::ELEMENT))?;
            writer.named = was_named;
            if writer.out[start..] == [code::SHORT_STRING as u8, 0] {
                return Err(empty_name());
            }
            Ok(())
        })
    }
}

impl<'de, T: Deserialize<'de> + Ord> Decode<'de> for EnumSet<T> {
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        let code = reader.unwrapped(code)?;
        let count = match reader.null_or(code)? {
            code::NULL => 0,
            code::ENUM_SET => reader.code()?,
            code => return Err(reader.mismatch(code, "an enum set")),
        };
        reader.descend()?;
        let was_named = mem::replace(&mut reader.named, true);
        let members = (0..usize::from(count)).map(|index| {
            let start = reader.offset();
            let member = match reader.starts_with(&[0])? {
                true => Err(empty_name()),
                false => T::deserialize(SlotDeserializer::new(reader, code::SHORT_STRING)),
            };
            member.map_err(|error| error.at(start).in_element(index))
        });
        let set = members.collect::<Result<_>>();
        reader.named = was_named;
        set.inspect(|_| reader.ascend())
    }
}

impl<T: Serialize> Serialize for EnumSet<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        native::serialize(self, serializer)
    }
}

impl<'de, T: Deserialize<'de> + Ord> Deserialize<'de> for EnumSet<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        native::deserialize(deserializer)
    }
}

impl<T: Serialize> SerializeTwin for EnumSet<T> {
    fn serialize_twin<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de> + Ord> DeserializeTwin<'de> for EnumSet<T> {
    fn deserialize_twin<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match deserializer.is_human_readable() {
            true => deserializer.deserialize_any(Members(PhantomData)),
            false => deserializer.deserialize_seq(Members(PhantomData)),
        }
    }
}

struct Members<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de> + Ord> Visitor<'de> for Members<T> {
    type Value = EnumSet<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of names")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<EnumSet<T>, A::Error> {
        core::iter::from_fn(|| members.next_element().transpose()).collect()
    }

    /// The empty set is also FlexBin's null, and comes out of serde's buffer as that.
    fn visit_unit<E>(self) -> Result<EnumSet<T>, E> {
        Ok(EnumSet::new())
    }
}
