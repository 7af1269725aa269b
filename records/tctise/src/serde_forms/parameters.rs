//! Serde forms of a series and its parts.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{ByteOrder, Compression, Sampling, Series, ValueType};

/// The name in readable formats, and the header's letter as a `u8` in the others.
macro_rules! letter_forms {
    ($($type:ty: $expecting:literal;)+) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                if serializer.is_human_readable() {
                    serializer.collect_str(self)
                } else {
                    serializer.serialize_u8(self.letter() as u8)
                }
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct LetterVisitor;

                impl Visitor<'_> for LetterVisitor {
                    type Value = $type;

                    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                        f.write_str($expecting)
                    }

                    fn visit_str<E: de::Error>(self, text: &str) -> Result<$type, E> {
                        text.parse().map_err(E::custom)
                    }

                    fn visit_u64<E: de::Error>(self, letter: u64) -> Result<$type, E> {
                        match u8::try_from(letter) {
                            Ok(letter) => <$type>::from_letter(letter).map_err(E::custom),
                            Err(_) => Err(E::invalid_value(Unexpected::Unsigned(letter), &self)),
                        }
                    }

                    fn visit_i64<E: de::Error>(self, letter: i64) -> Result<$type, E> {
                        match u64::try_from(letter) {
                            Ok(letter) => self.visit_u64(letter),
                            Err(_) => Err(E::invalid_value(Unexpected::Signed(letter), &self)),
                        }
                    }
                }

                if deserializer.is_human_readable() {
                    deserializer.deserialize_any(LetterVisitor)
                } else {
                    deserializer.deserialize_u8(LetterVisitor)
                }
            }
        }
    )+};
}

letter_forms! {
    ValueType: "a value type such as \"i32\"";
    Compression: "a compression method such as \"bzip2\"";
    ByteOrder: "the byte order \"big\" or \"little\"";
}

impl Serialize for Sampling {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(self)
        } else {
            (self.mantissa(), self.power()).serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Sampling {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(SamplingVisitor)
        } else {
            deserializer.deserialize_tuple(2, SamplingVisitor)
        }
    }
}

struct SamplingVisitor;

impl<'de> Visitor<'de> for SamplingVisitor {
    type Value = Sampling;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sampling such as \"100 Hz\", or its mantissa and power")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Sampling, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Sampling, A::Error> {
        let mantissa = seq.next_element()?.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        let power = seq.next_element()?.ok_or_else(|| de::Error::invalid_length(1, &self))?;
        Sampling::new(mantissa, power).map_err(de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Series")]
struct SeriesForm<'a> {
    station: Cow<'a, str>,
    channel: Cow<'a, str>,
    network: Cow<'a, str>,
    sampling: Sampling,
    #[serde(rename = "type")]
    value_type: ValueType,
    #[serde(default)]
    compression: Compression,
    #[serde(default)]
    byte_order: ByteOrder,
}

impl Serialize for Series {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let form = SeriesForm {
            station: self.station().into(),
            channel: self.channel().into(),
            network: self.network().into(),
            sampling: self.sampling,
            value_type: self.value_type,
            compression: self.compression,
            byte_order: self.byte_order,
        };
        form.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Series {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let form = SeriesForm::deserialize(deserializer)?;
        Self::new(&form.station, &form.channel, &form.network, form.sampling, form.value_type)
            .map(|series| {
                series.with_compression(form.compression).with_byte_order(form.byte_order)
            })
            .map_err(de::Error::custom)
    }
}
