//! An event as an id and data, a batch as a sequence of those, or either as its packed bytes.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::fields::{Draft, Nullable};
use super::hex::{Hex, HexReader};
use super::{Record, RecordReader, serialize_packed};
use crate::event::{Event, EventBatch};
use crate::options::Options;

impl Serialize for Event<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return serialize_packed(self, serializer);
        }
        let mut fields = serializer.serialize_struct("Event", 2)?;
        fields.serialize_field("id", &self.id())?;
        fields.serialize_field("data", &self.data().map(Data))?;
        fields.end()
    }
}

impl Serialize for EventBatch<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_seq(self)
        } else {
            serialize_packed(self, serializer)
        }
    }
}

macro_rules! deserialize_owned_and_borrowed {
    ($($record:ident)*) => {$(
        /// Copies the data, as `Cow` does. [`Self::deserialize_borrowed`] does not.
        impl<'de> Deserialize<'de> for $record<'_> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let reader = RecordReader::owning(Options::new());
                reader.deserialize(deserializer).map($record::into_owned)
            }
        }

        impl<'a> $record<'a> {
            /// Deserializes, borrowing the data where the format can lend it, as
            /// [`Item::deserialize_borrowed`](crate::Item::deserialize_borrowed) does.
            pub fn deserialize_borrowed<'de: 'a, D: Deserializer<'de>>(
                deserializer: D,
            ) -> Result<Self, D::Error> {
                RecordReader::<$record<'de>>::borrowing().deserialize(deserializer)
            }
        }
    )*};
}

deserialize_owned_and_borrowed!(Event EventBatch);

impl<'de> Record<'de> for Event<'de> {
    const EXPECTING: &'static str = "an event";

    fn unpack(bytes: &'de [u8], _: Options) -> crate::Result<Self> {
        Self::from_bytes(bytes)
    }

    fn unpack_copy(bytes: &[u8], _: Options) -> crate::Result<Self> {
        Event::from_bytes(bytes).map(Event::into_owned)
    }

    fn from_seq<A: SeqAccess<'de>>(seq: A, options: Options) -> Result<Self, A::Error> {
        EventDraft::from_seq(seq, options)?.finish()
    }

    fn from_map<A: MapAccess<'de>>(map: A, options: Options) -> Result<Self, A::Error> {
        EventDraft::from_map(map, options)?.finish()
    }
}

impl<'de> Record<'de> for EventBatch<'de> {
    const EXPECTING: &'static str = "a sequence of events";

    fn unpack(bytes: &'de [u8], _: Options) -> crate::Result<Self> {
        Self::from_bytes(bytes)
    }

    fn unpack_copy(bytes: &[u8], _: Options) -> crate::Result<Self> {
        EventBatch::from_bytes(bytes).map(EventBatch::into_owned)
    }

    fn from_seq<A: SeqAccess<'de>>(mut seq: A, options: Options) -> Result<Self, A::Error> {
        core::iter::from_fn(|| seq.next_element_seed(RecordReader::owning(options)).transpose())
            .collect()
    }
}

#[derive(Default)]
struct EventDraft<'de> {
    id: Option<i64>,
    data: Option<Option<Cow<'de, [u8]>>>,
}

impl<'de> Draft<'de> for EventDraft<'de> {
    const KEYS: &'static [&'static str] = &["id", "data"];

    fn fill<D: Deserializer<'de>>(
        &mut self,
        key: usize,
        field: D,
        _: Options,
    ) -> Result<(), D::Error> {
        match key {
            0 => self.id = Some(i64::deserialize(field)?),
            _ => self.data = Some(Nullable(DataReader).read(field)?),
        }
        Ok(())
    }
}

impl<'de> EventDraft<'de> {
    /// Only an explicit null deletes: a misspelt key must not.
    fn finish<E: de::Error>(self) -> Result<Event<'de>, E> {
        let id = self.id.ok_or_else(|| E::missing_field("id"))?;
        let data = self.data.ok_or_else(|| E::missing_field("data"))?;
        Ok(data.map_or(Event::delete(id), |data| Event::new(id, data)))
    }
}

/// An event's data: a string if it is UTF-8, and `{"hex": "…"}` if not.
struct Data<'a>(&'a [u8]);

impl Serialize for Data<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match str::from_utf8(self.0) {
            Ok(text) => serializer.serialize_str(text),
            Err(_) => serializer.collect_map([("hex", Hex(self.0))]),
        }
    }
}

struct DataReader;

impl<'de> DeserializeSeed<'de> for DataReader {
    type Value = Cow<'de, [u8]>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for DataReader {
    type Value = Cow<'de, [u8]>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string, or a map whose only key is \"hex\"")
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Self::Value, E> {
        self.visit_borrowed_bytes(text.as_bytes())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        self.visit_bytes(text.as_bytes())
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<Self::Value, E> {
        Ok(bytes.into())
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        Ok(bytes.to_vec().into())
    }

    /// The map, from a format that spells one as a sequence of pairs.
    fn visit_seq<A: SeqAccess<'de>>(self, mut pairs: A) -> Result<Self::Value, A::Error> {
        match (pairs.next_element::<(String, String)>()?, pairs.next_element::<IgnoredAny>()?) {
            (Some((key, digits)), None) if key == "hex" => {
                HexReader.visit_str(&digits).map(Cow::Owned)
            }
            _ => Err(de::Error::invalid_value(de::Unexpected::Seq, &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        if map.next_key::<String>()?.is_some_and(|key| key == "hex") {
            let bytes = map.next_value_seed(HexReader)?;
            if map.next_key::<String>()?.is_none() {
                return Ok(bytes.into());
            }
        }
        Err(de::Error::invalid_value(de::Unexpected::Map, &self))
    }
}
