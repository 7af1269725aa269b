//! An item as named fields, or as its record.

use alloc::vec::Vec;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::decimal::DecimalReader;
use super::fields::{Draft, Nullable};
use super::hex::{Hex, HexReader};
use super::{Record, RecordReader, serialize_packed};
use crate::decimal::Decimal;
use crate::item::Item;
use crate::options::Options;

impl Serialize for Item<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return serialize_packed(self, serializer);
        }
        // The text of a value shows its scale; only an absent value's needs a field.
        let value = self.value();
        let has_lone_scale = value.is_none() && self.value_scale() != 0;
        let mut fields = serializer.serialize_struct("Item", 3 + usize::from(has_lone_scale))?;
        fields.serialize_field("value", &value)?;
        fields.serialize_field("volume", &Some(self.volume()))?;
        fields.serialize_field("custom_data", &Some(Hex(self.custom_data())))?;
        // No `skip_field`: a format that goes by position refuses it, and this field is the last.
        if has_lone_scale {
            fields.serialize_field("value_scale", &Some(self.value_scale()))?;
        }
        fields.end()
    }
}

/// Copies the data, as `Cow` does. [`Item::deserialize_borrowed`] does not.
impl<'de> Deserialize<'de> for Item<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize_with_options(deserializer, Options::new())
    }
}

impl<'a> Item<'a> {
    /// Deserializes with another limit.
    pub fn deserialize_with_options<'de, D: Deserializer<'de>>(
        deserializer: D,
        options: Options,
    ) -> Result<Self, D::Error> {
        RecordReader::owning(options).deserialize(deserializer).map(Item::into_owned)
    }

    /// Deserializes, borrowing the data where the format can lend it. Use it as
    /// `#[serde(borrow, deserialize_with = "Item::deserialize_borrowed")]`.
    pub fn deserialize_borrowed<'de: 'a, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Self, D::Error> {
        RecordReader::<Item<'de>>::borrowing().deserialize(deserializer)
    }
}

impl<'de> Record<'de> for Item<'de> {
    const EXPECTING: &'static str = "an item record";

    fn unpack(bytes: &'de [u8], options: Options) -> crate::Result<Self> {
        Self::from_bytes_with_options(bytes, options)
    }

    fn unpack_copy(bytes: &[u8], options: Options) -> crate::Result<Self> {
        Item::from_bytes_with_options(bytes, options).map(Item::into_owned)
    }

    fn from_seq<A: SeqAccess<'de>>(seq: A, options: Options) -> Result<Self, A::Error> {
        ItemDraft::from_seq(seq, options)?.finish()
    }

    fn from_map<A: MapAccess<'de>>(map: A, options: Options) -> Result<Self, A::Error> {
        ItemDraft::from_map(map, options)?.finish()
    }
}

#[derive(Default)]
struct ItemDraft {
    value: Option<Decimal>,
    volume: Option<Decimal>,
    custom_data: Option<Vec<u8>>,
    value_scale: Option<i32>,
}

impl<'de> Draft<'de> for ItemDraft {
    const KEYS: &'static [&'static str] = &["value", "volume", "custom_data", "value_scale"];

    fn fill<D: Deserializer<'de>>(
        &mut self,
        key: usize,
        field: D,
        options: Options,
    ) -> Result<(), D::Error> {
        match key {
            0 => self.value = Nullable(DecimalReader(options)).read(field)?,
            1 => self.volume = Nullable(DecimalReader(options)).read(field)?,
            2 => self.custom_data = Nullable(HexReader).read(field)?,
            _ => self.value_scale = Option::deserialize(field)?,
        }
        Ok(())
    }
}

impl ItemDraft {
    fn finish<E: de::Error>(self) -> Result<Item<'static>, E> {
        let item = Item::new()
            .with_volume(self.volume.unwrap_or_default())
            .with_custom_data(self.custom_data.unwrap_or_default());
        match (self.value, self.value_scale) {
            (None, scale) => Ok(item.without_value(scale.unwrap_or(0))),
            (Some(value), Some(scale)) if scale != value.scale() => Err(E::custom(format_args!(
                "value_scale: is {scale}, but the value has scale {}",
                value.scale()
            ))),
            (Some(value), _) => Ok(item.with_value(value)),
        }
    }
}
