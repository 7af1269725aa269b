//! The serde forms: named fields where a format is human-readable, packed bytes where it is not.
//!
//! serde's buffer for `flatten` and for untagged and tagged enums claims to be human-readable
//! whatever filled it. So every reader here takes both forms, whichever it asked for.

mod decimal;
mod event;
mod fields;
mod hex;
mod item;
mod ohlcv;

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{self, Serializer};

use crate::options::Options;
use crate::wire::sink::Pack;

fn serialize_packed<S: Serializer>(value: &impl Pack, serializer: S) -> Result<S::Ok, S::Error> {
    value.lend_packed(|bytes| serializer.serialize_bytes(bytes)).map_err(ser::Error::custom)?
}

/// The format adds a position of its own, so this one says what it counts from.
fn damaged<E: de::Error>(error: crate::Error) -> E {
    let origin = if error.offset().is_some() { " of the record" } else { "" };
    E::custom(format_args!("{error}{origin}"))
}

/// A record that can be read from either of its forms.
trait Record<'de>: Sized {
    const EXPECTING: &'static str;

    fn unpack(bytes: &'de [u8], options: Options) -> crate::Result<Self>;

    fn unpack_copy(bytes: &[u8], options: Options) -> crate::Result<Self>;

    fn from_seq<A: SeqAccess<'de>>(seq: A, options: Options) -> Result<Self, A::Error>;

    fn from_map<A: MapAccess<'de>>(_: A, _: Options) -> Result<Self, A::Error> {
        Err(de::Error::invalid_type(de::Unexpected::Map, &Self::EXPECTING))
    }
}

struct RecordReader<T> {
    options: Options,
    wants_to_borrow: bool,
    record: PhantomData<T>,
}

impl<T> RecordReader<T> {
    fn owning(options: Options) -> Self {
        Self { options, wants_to_borrow: false, record: PhantomData }
    }

    fn borrowing() -> Self {
        Self { wants_to_borrow: true, ..Self::owning(Options::new()) }
    }
}

impl<'de, T: Record<'de>> DeserializeSeed<'de> for RecordReader<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        if deserializer.is_human_readable() {
            // Asked for a struct, serde's buffer would refuse to hand over bytes.
            deserializer.deserialize_any(self)
        } else if self.wants_to_borrow {
            deserializer.deserialize_bytes(self)
        } else {
            // ciborium serves `deserialize_bytes` only up to the size of its scratch buffer.
            deserializer.deserialize_byte_buf(self)
        }
    }
}

impl<'de, T: Record<'de>> Visitor<'de> for RecordReader<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTING)
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<T, E> {
        T::unpack(bytes, self.options).map_err(damaged)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        T::unpack_copy(bytes, self.options).map_err(damaged)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T, A::Error> {
        T::from_seq(seq, self.options)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        T::from_map(map, self.options)
    }
}
