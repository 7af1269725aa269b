//! Reads named fields as a derived impl would, but with [`Options`] at hand.

use core::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::options::Options;

/// The fields of a record that have been read so far.
pub(super) trait Draft<'de>: Default {
    const KEYS: &'static [&'static str];

    /// Reads the field named `KEYS[key]`.
    fn fill<D: Deserializer<'de>>(
        &mut self,
        key: usize,
        field: D,
        options: Options,
    ) -> Result<(), D::Error>;

    /// Skips unknown keys: under `flatten`, they are the fields of the record's neighbours.
    fn from_map<A: MapAccess<'de>>(mut map: A, options: Options) -> Result<Self, A::Error> {
        let mut draft = Self::default();
        let mut seen = 0_u32;
        while let Some(key) = map.next_key_seed(KeyReader(Self::KEYS))? {
            let Some(key) = key else {
                map.next_value::<IgnoredAny>()?;
                continue;
            };
            if seen & 1 << key != 0 {
                return Err(de::Error::duplicate_field(Self::KEYS[key]));
            }
            seen |= 1 << key;
            map.next_value_seed(FieldReader { draft: &mut draft, key, options })?;
        }
        Ok(draft)
    }

    fn from_seq<A: SeqAccess<'de>>(mut seq: A, options: Options) -> Result<Self, A::Error> {
        let mut draft = Self::default();
        for key in 0..Self::KEYS.len() {
            if seq.next_element_seed(FieldReader { draft: &mut draft, key, options })?.is_none() {
                break;
            }
        }
        Ok(draft)
    }
}

struct FieldReader<'a, T> {
    draft: &'a mut T,
    key: usize,
    options: Options,
}

impl<'de, T: Draft<'de>> DeserializeSeed<'de> for FieldReader<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, field: D) -> Result<(), D::Error> {
        self.draft.fill(self.key, field, self.options)
    }
}

/// Finds a key among the known ones.
struct KeyReader(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for KeyReader {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        key.deserialize_identifier(self)
    }
}

impl Visitor<'_> for KeyReader {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a field name, one of `{}`", self.0.join("`, `"))
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<Self::Value, E> {
        self.visit_bytes(key.as_bytes())
    }

    fn visit_bytes<E: de::Error>(self, key: &[u8]) -> Result<Self::Value, E> {
        Ok(self.0.iter().position(|known| known.as_bytes() == key))
    }
}

/// Reads null, or what the inner seed reads.
pub(super) struct Nullable<S>(pub(super) S);

impl<'de, S: DeserializeSeed<'de>> Nullable<S> {
    pub(super) fn read<D: Deserializer<'de>>(self, field: D) -> Result<Option<S::Value>, D::Error> {
        field.deserialize_option(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Nullable<S> {
    type Value = Option<S::Value>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an optional field")
    }

    fn visit_none<E: de::Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, field: D) -> Result<Self::Value, D::Error> {
        self.0.deserialize(field).map(Some)
    }
}
