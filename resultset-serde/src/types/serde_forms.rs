//! How the crate's own types pass through serde.
//!
//! Each is a newtype struct named [`ATOM_MARK`], around its text in a human-readable format and
//! around the bytes of its entry in any other. This crate's serializer and deserializer know
//! the name, and copy the entry as it is.

use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::marker::PhantomData;
use core::str::FromStr;

use serde::de::{self, EnumAccess, IgnoredAny, Unexpected, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    Bits, BlobRef, ClobRef, Date, Decimal, Interval, TimeOfDay, TimeOfDayWithOffset, TimePoint,
    TimePointWithOffset,
};
use crate::wire::Atom;
use crate::wire::header::Type;
use crate::{Error, guesses};

/// An identifier, because RON takes no other name.
pub(crate) const ATOM_MARK: &str = "__ResultsetAtom";

/// An error in an entry that another format holds. That format adds a position of its own, so
/// this one says what it counts from.
#[cold]
pub(crate) fn damaged<E: de::Error>(error: Error) -> E {
    let origin = if error.offset().is_some() { " of the entry" } else { "" };
    E::custom(format_args!("{error}{origin}"))
}

/// Bytes that serde takes as bytes, not as a sequence.
pub(crate) struct EntryBytes(pub(crate) Vec<u8>);

impl Serialize for EntryBytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for EntryBytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct BytesVisitor;

        impl Visitor<'_> for BytesVisitor {
            type Value = EntryBytes;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the bytes of an entry")
            }

            fn visit_bytes<E>(self, bytes: &[u8]) -> Result<EntryBytes, E> {
                Ok(EntryBytes(bytes.to_vec()))
            }
        }

        deserializer.deserialize_byte_buf(BytesVisitor)
    }
}

/// What the marked newtype holds.
struct Inside<'a, T>(&'a T);

impl<T: Atom + Display> Serialize for Inside<'_, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(self.0)
        } else {
            self.0.with_bytes(|bytes| serializer.serialize_bytes(bytes))
        }
    }
}

struct AtomVisitor<T> {
    expected: &'static str,
    atom: PhantomData<T>,
}

impl<T: Atom + FromStr<Err = Error>> AtomVisitor<T> {
    /// Decodes the entry that `input` starts with, and returns it with its length.
    #[inline(always)]
    fn decode<E: de::Error>(&self, input: &[u8]) -> Result<(T, usize), E> {
        if let Some(kind) = Type::peek(input).filter(|&kind| !T::accepts(kind)) {
            return Err(E::invalid_type(Unexpected::Other(kind.name()), self));
        }
        let mut rest = input;
        let atom = T::take(&mut rest).map_err(E::custom)?;
        Ok((atom, input.len() - rest.len()))
    }

    fn integer<E: de::Error>(self, value: impl Display) -> Result<T, E> {
        let text = alloc::format!("{value}");
        if T::accepts(Type::Int) {
            self.visit_str(&text)
        } else {
            Err(E::invalid_type(Unexpected::Other(&alloc::format!("int {text}")), &self))
        }
    }
}

impl<'de, T: Atom + FromStr<Err = Error>> Visitor<'de> for AtomVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<T, D::Error> {
        if !inside.is_human_readable() {
            // Not `deserialize_bytes`, which ciborium caps at 4 KiB.
            inside.deserialize_byte_buf(self)
        } else if guesses::reads_buffer::<D>() {
            // A whole decimal was buffered as an integer.
            inside.deserialize_any(self)
        } else {
            // Not `deserialize_any`, for which csv would turn `1.50` into a float.
            inside.deserialize_str(self)
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        if T::accepts(Type::Decimal) {
            Decimal::check_text_len(text).map_err(E::custom)?;
        }
        text.parse().map_err(E::custom)
    }

    #[inline]
    fn visit_bytes<E: de::Error>(self, entry: &[u8]) -> Result<T, E> {
        let (atom, used) = self.decode(entry)?;
        if used < entry.len() {
            return Err(damaged(Error::trailing("entry", used as u64)));
        }
        Ok(atom)
    }

    /// This crate's deserializer lends all its input, and is told how much was used.
    #[inline(always)]
    fn visit_enum<A: EnumAccess<'de>>(self, raw: A) -> Result<T, A::Error> {
        let (input, raw) = raw.variant::<&[u8]>()?;
        let (atom, used) = self.decode(input)?;
        raw.tuple_variant(used, IgnoredAny)?;
        Ok(atom)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<T, E> {
        self.integer(value)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<T, E> {
        self.integer(value)
    }
}

macro_rules! serde_forms {
    ($($atom:ident: $expected:literal,)*) => {$(
        impl Serialize for $atom {
            #[inline]
            fn serialize<S>(&self, serializer: S) -> Result<S::Ok, S::Error>
            where
                S: Serializer,
            {
                serializer.serialize_newtype_struct(ATOM_MARK, &Inside(self))
            }
        }

        impl<'de> Deserialize<'de> for $atom {
            #[inline(always)]
            fn deserialize<D>(deserializer: D) -> Result<Self, D::Error>
            where
                D: Deserializer<'de>,
            {
                let visitor = AtomVisitor { expected: $expected, atom: PhantomData };
                deserializer.deserialize_newtype_struct(ATOM_MARK, visitor)
            }
        }
    )*};
}

serde_forms! {
    Bits: "a bit string",
    BlobRef: "a BLOB reference",
    ClobRef: "a CLOB reference",
    Date: "a date",
    Decimal: "a decimal",
    Interval: "an interval",
    TimeOfDay: "a time of day",
    TimeOfDayWithOffset: "a time of day with an offset",
    TimePoint: "a time point",
    TimePointWithOffset: "a time point with an offset",
}
