//! Serde forms of blocks: a flat map in readable formats, and the native bytes in the others.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::{self, SerializeMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::values::{Bare, Number, typed};
use crate::options::DEFAULT_BLOCK_LEN;
use crate::wire::Pack;
use crate::{Block, ByteOrder, Compression, CustomBlock, DataBlock, Options};
use crate::{Sampling, Series, ValueType};

/// A block's readable form. It is a map, not a struct, because formats such as RON spell the two
/// differently and only a map is sure to come back through `deserialize_any`.
trait Readable {
    fn serialize_readable<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

impl Readable for DataBlock {
    fn serialize_readable<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let series = &self.series;
        let mut map = serializer.serialize_map(Some(12))?;
        map.serialize_entry("block", "data")?;
        map.serialize_entry("station", series.station())?;
        map.serialize_entry("channel", series.channel())?;
        map.serialize_entry("network", series.network())?;
        map.serialize_entry("sampling", &series.sampling)?;
        map.serialize_entry("type", &series.value_type)?;
        map.serialize_entry("compression", &series.compression)?;
        map.serialize_entry("byte_order", &series.byte_order)?;
        map.serialize_entry("global_id", &self.global_id)?;
        map.serialize_entry("channel_id", &self.channel_id)?;
        map.serialize_entry("start", &self.start)?;
        map.serialize_entry("values", &Bare(&self.values))?;
        map.end()
    }
}

impl Readable for CustomBlock {
    fn serialize_readable<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let data = hex::encode(&self.data);
        serializer.collect_map([("block", "custom"), ("id", self.id()), ("data", &data)])
    }
}

impl Readable for Block {
    fn serialize_readable<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Data(block) => block.serialize_readable(serializer),
            Self::Text(text) => serializer.collect_map([("block", "text"), ("text", text)]),
            Self::Custom(block) => block.serialize_readable(serializer),
        }
    }
}

macro_rules! block_forms {
    ($($type:ty),+) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                if serializer.is_human_readable() {
                    return self.serialize_readable(serializer);
                }
                serializer.serialize_bytes(&pack_within_defaults(self).map_err(ser::Error::custom)?)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserialize_block(deserializer)
            }
        }
    )+};
}

block_forms!(Block, DataBlock, CustomBlock);

/// Deserializing has the default limits, so a block beyond them would never come back.
fn pack_within_defaults(block: &impl Pack) -> crate::Result<Vec<u8>> {
    let bytes = block.pack(&Options::new())?;
    // Only unpacking tells how much work that is, and only a long block can need too much.
    if block.count() > DEFAULT_BLOCK_LEN {
        Block::from_bytes(&bytes)?;
    }
    Ok(bytes)
}

fn deserialize_block<'de, D, T>(deserializer: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: TryFrom<Block, Error: fmt::Display>,
{
    let block = if deserializer.is_human_readable() {
        deserializer.deserialize_any(BlockVisitor)?
    } else {
        // Some formats serve `deserialize_bytes` from a small fixed buffer.
        deserializer.deserialize_byte_buf(BlockVisitor)?
    };
    T::try_from(block).map_err(de::Error::custom)
}

struct BlockVisitor;

impl<'de> Visitor<'de> for BlockVisitor {
    type Value = Block;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a TCTiSe block, as a map or as bytes")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Block, E> {
        Block::from_bytes(bytes).map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Block, A::Error> {
        Entries::deserialize(MapAccessDeserializer::new(map))?.into_block()
    }

    /// The map, from a format that spells one as a sequence of pairs.
    fn visit_seq<A: SeqAccess<'de>>(self, mut pairs: A) -> Result<Block, A::Error> {
        let mut entries = Entries::default();
        while pairs.next_element_seed(Pair(&mut entries))?.is_some() {}
        entries.into_block()
    }
}

/// Reads a key and its value into their place.
struct Pair<'a>(&'a mut Entries);

impl<'de> DeserializeSeed<'de> for Pair<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_tuple(2, self)
    }
}

impl<'de> Visitor<'de> for Pair<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key of a TCTiSe block and its value")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut pair: A) -> Result<(), A::Error> {
        macro_rules! next {
            () => {
                pair.next_element()?
                    .ok_or_else(|| de::Error::custom("expected a key and a value"))?
            };
        }
        let (key, entries): (String, _) = (next!(), self.0);
        match key.as_str() {
            "block" => entries.block = next!(),
            "station" => entries.station = next!(),
            "channel" => entries.channel = next!(),
            "network" => entries.network = next!(),
            "sampling" => entries.sampling = next!(),
            "type" => entries.value_type = next!(),
            "compression" => entries.compression = next!(),
            "byte_order" => entries.byte_order = next!(),
            "global_id" => entries.global_id = next!(),
            "channel_id" => entries.channel_id = next!(),
            "start" => entries.start = next!(),
            "values" => entries.values = next!(),
            "text" => entries.text = next!(),
            "id" => entries.id = next!(),
            "data" => entries.data = next!(),
            _ => IgnoredAny = next!(),
        }
        Ok(())
    }
}

/// The entries of every kind of block. A tagged enum would first buffer each value in 32 bytes.
#[derive(Default, Deserialize)]
struct Entries {
    block: String,
    #[serde(default)]
    station: Entry<String>,
    #[serde(default)]
    channel: Entry<String>,
    #[serde(default)]
    network: Entry<String>,
    #[serde(default)]
    sampling: Entry<Sampling>,
    #[serde(default, rename = "type")]
    value_type: Entry<ValueType>,
    #[serde(default)]
    compression: Compression,
    #[serde(default)]
    byte_order: ByteOrder,
    #[serde(default)]
    global_id: u32,
    #[serde(default)]
    channel_id: u32,
    #[serde(default)]
    start: Entry<f64>,
    #[serde(default)]
    values: Entry<Vec<Number>>,
    #[serde(default)]
    text: Entry<String>,
    #[serde(default)]
    id: Entry<String>,
    #[serde(default)]
    data: Entry<String>,
}

impl Entries {
    fn into_block<E: de::Error>(self) -> Result<Block, E> {
        match self.block.as_str() {
            "data" => self.into_data().map(Block::Data),
            "text" => self.text.required("text").map(Block::Text),
            "custom" => {
                let data = hex::decode(self.data.required::<E>("data")?)
                    .map_err(|_| E::custom("data is not an even number of hex digits"))?;
                let id = self.id.required::<E>("id")?;
                CustomBlock::new(&id, data).map(Block::Custom).map_err(E::custom)
            }
            other => Err(E::unknown_variant(other, &["data", "text", "custom"])),
        }
    }

    fn into_data<E: de::Error>(self) -> Result<DataBlock, E> {
        let series = Series::new(
            &self.station.required::<E>("station")?,
            &self.channel.required::<E>("channel")?,
            &self.network.required::<E>("network")?,
            self.sampling.required::<E>("sampling")?,
            self.value_type.required::<E>("type")?,
        );
        let series = series.map_err(E::custom)?;
        let series = series.with_compression(self.compression).with_byte_order(self.byte_order);
        let (start, numbers) =
            (self.start.required::<E>("start")?, self.values.required("values")?);
        typed(&numbers, series.value_type)
            .and_then(|values| DataBlock::new(series, start, values))
            .map(|block| block.with_ids(self.global_id, self.channel_id))
            .map_err(E::custom)
    }
}

/// An entry that may be absent. Unlike an `Option`, it is written as the bare value in any format.
struct Entry<T>(Option<T>);

impl<T> Entry<T> {
    fn required<E: de::Error>(self, key: &'static str) -> Result<T, E> {
        self.0.ok_or_else(|| E::missing_field(key))
    }
}

impl<T> Default for Entry<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entry<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(|value| Self(Some(value)))
    }
}
