//! A decimal as its text, or as the bytes of its scale and its unscaled integer.

use core::fmt;

use serde::de::{self, DeserializeSeed, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::serialize_packed;
use crate::decimal::Decimal;
use crate::integer::Integer;
use crate::options::Options;
use crate::wire::sink::{Pack, Sink};
use crate::wire::twos_complement::trim;

/// In place of a one-byte scale, says that a four-byte one follows.
const WIDE_SCALE: u8 = 0x80;

impl Pack for Decimal {
    fn pack(&self, sink: &mut impl Sink) {
        if (-127..=127).contains(&self.scale) {
            sink.put(&[self.scale as u8]);
        } else {
            sink.put(&[WIDE_SCALE]);
            sink.put(&self.scale.to_be_bytes());
        }
        sink.put_integer(&self.unscaled);
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(self)
        } else {
            serialize_packed(self, serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize_with_options(deserializer, Options::new())
    }
}

impl Decimal {
    /// Deserializes with another limit.
    pub fn deserialize_with_options<'de, D: Deserializer<'de>>(
        deserializer: D,
        options: Options,
    ) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            // Left to guess, a format such as CSV would turn `1.50` into a float.
            deserializer.deserialize_str(DecimalReader(options))
        } else {
            DecimalReader(options).deserialize(deserializer)
        }
    }
}

/// Reads a field of a record. Its format is known to describe itself, so it may give an integer.
pub(super) struct DecimalReader(pub(super) Options);

impl<'de> DeserializeSeed<'de> for DecimalReader {
    type Value = Decimal;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Decimal, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(self)
        } else {
            deserializer.deserialize_byte_buf(self)
        }
    }
}

impl Visitor<'_> for DecimalReader {
    type Value = Decimal;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a decimal in a string, such as \"123.45\"")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Decimal, E> {
        Decimal::parse_with_options(text, self.0).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Decimal, E> {
        Ok(value.into())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Decimal, E> {
        let unscaled = Integer::from(i128::from(value)).within(self.0).map_err(E::custom)?;
        Ok(Decimal { unscaled, scale: 0 })
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Decimal, E> {
        let (scale, digits) = match *bytes {
            [WIDE_SCALE, a, b, c, d, _, ..] => (i32::from_be_bytes([a, b, c, d]), &bytes[5..]),
            [scale, _, ..] if scale != WIDE_SCALE => (i32::from(scale as i8), &bytes[1..]),
            _ => return Err(E::invalid_length(bytes.len(), &"the scale and digits of a decimal")),
        };
        self.0.check_size(trim(digits).len()).map_err(E::custom)?;
        Ok(Decimal { unscaled: Integer::from_bytes(digits), scale })
    }
}
