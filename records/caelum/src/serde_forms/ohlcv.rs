//! A bar as five named decimals, or as its record.

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::decimal::DecimalReader;
use super::fields::Draft;
use super::{Record, RecordReader, serialize_packed};
use crate::decimal::Decimal;
use crate::ohlcv::Ohlcv;
use crate::options::Options;
use crate::wire::ohlcv::NAMES;

impl Serialize for Ohlcv {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return serialize_packed(self, serializer);
        }
        let mut fields = serializer.serialize_struct("Ohlcv", NAMES.len())?;
        for (index, name) in NAMES.into_iter().enumerate() {
            fields.serialize_field(name, &self.decimal(index))?;
        }
        fields.end()
    }
}

impl<'de> Deserialize<'de> for Ohlcv {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize_with_options(deserializer, Options::new())
    }
}

impl Ohlcv {
    /// Deserializes with another limit.
    pub fn deserialize_with_options<'de, D: Deserializer<'de>>(
        deserializer: D,
        options: Options,
    ) -> Result<Self, D::Error> {
        RecordReader::owning(options).deserialize(deserializer)
    }
}

impl<'de> Record<'de> for Ohlcv {
    const EXPECTING: &'static str = "an OHLCV record";

    #[inline]
    fn unpack(bytes: &[u8], options: Options) -> crate::Result<Self> {
        Self::from_bytes_with_options(bytes, options)
    }

    fn unpack_copy(bytes: &[u8], options: Options) -> crate::Result<Self> {
        Self::from_bytes_with_options(bytes, options)
    }

    fn from_seq<A: SeqAccess<'de>>(seq: A, options: Options) -> Result<Self, A::Error> {
        OhlcvDraft::from_seq(seq, options)?.finish(options)
    }

    fn from_map<A: MapAccess<'de>>(map: A, options: Options) -> Result<Self, A::Error> {
        OhlcvDraft::from_map(map, options)?.finish(options)
    }
}

#[derive(Default)]
struct OhlcvDraft([Option<Decimal>; 5]);

impl<'de> Draft<'de> for OhlcvDraft {
    const KEYS: &'static [&'static str] = &NAMES;

    fn fill<D: Deserializer<'de>>(
        &mut self,
        key: usize,
        field: D,
        options: Options,
    ) -> Result<(), D::Error> {
        self.0[key] = Some(DecimalReader(options).deserialize(field)?);
        Ok(())
    }
}

impl OhlcvDraft {
    fn finish<E: de::Error>(mut self, options: Options) -> Result<Ohlcv, E> {
        let mut take = |key: usize| self.0[key].take().ok_or_else(|| E::missing_field(NAMES[key]));
        Ohlcv::with_options(take(0)?, take(1)?, take(2)?, take(3)?, take(4)?, options)
            .map_err(E::custom)
    }
}
