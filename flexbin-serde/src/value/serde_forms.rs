//! A [`Value`] in other formats: a plain view in readable ones, its FlexBin bytes in binary ones.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use serde::de::{Error as _, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::ser::{Error as _, SerializeMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Fields, Object, Value};
use crate::native::{self, Decode, DeserializeTwin, Encode, SerializeTwin};
use crate::wire::{Reader, Slot, Writer};
use crate::{Options, message};

/// The key of an object's class id among its field ids.
pub(crate) const CLASS_KEY: &str = "$class";

macro_rules! serde_impls {
    ($($type:ty)*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                native::serialize(self, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                native::deserialize(deserializer)
            }
        }
    )*};
}
serde_impls!(Value Object);

impl SerializeTwin for Value {
    const ALWAYS_NATIVE: bool = true;

    fn serialize_twin<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return serialize_as_bytes(self, serializer);
        }
        match self {
            Value::Bool(value) => value.serialize(serializer),
            Value::Unsigned { value, .. } => value.serialize(serializer),
            Value::Signed { value, .. } => value.serialize(serializer),
            Value::Float(value) => f64::from(*value).serialize(serializer),
            Value::Double(value) => value.serialize(serializer),
            Value::Currency(value) => value.serialize(serializer),
            Value::Date(value) => value.serialize(serializer),
            Value::Time(value) => value.serialize(serializer),
            Value::DateTime(value) => value.serialize(serializer),
            Value::String { text, .. } => text.serialize(serializer),
            Value::Bytes { bytes, .. } => serializer.collect_str(&Hex(bytes)),
            Value::Array { items, .. } => items.serialize(serializer),
            Value::EnumSet(names) => names.serialize(serializer),
            Value::Struct(fields) => serialize_record(None, fields, serializer),
            Value::Object(object) => object.serialize_twin(serializer),
            Value::OpaqueObject { body, .. } => serializer.collect_str(&Hex(body)),
        }
    }
}

impl SerializeTwin for Object {
    const ALWAYS_NATIVE: bool = true;

    fn serialize_twin<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match serializer.is_human_readable() {
            true => serialize_record(Some(self.class), &self.fields, serializer),
            false => serialize_as_bytes(self, serializer),
        }
    }
}

fn serialize_record<S: Serializer>(
    class: Option<u16>,
    fields: &Fields,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(usize::from(class.is_some()) + fields.0.len()))?;
    class.map_or(Ok(()), |class| map.serialize_entry(CLASS_KEY, &class))?;
    fields.iter().try_for_each(|(id, value)| map.serialize_entry(&format_args!("{id}"), value))?;
    map.end()
}

fn serialize_as_bytes<S: Serializer>(
    value: &impl Encode,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut writer = Writer::new(Vec::new());
    value.encode(&mut writer, Slot::ELEMENT).map_err(S::Error::custom)?;
    serializer.serialize_bytes(&writer.out)
}

struct Hex<'a>(&'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl<'de> DeserializeTwin<'de> for Value {
    const ALWAYS_NATIVE: bool = true;

    fn deserialize_twin<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match deserializer.is_human_readable() {
            true => deserializer.deserialize_any(Plain),
            false => deserializer.deserialize_byte_buf(Encoded),
        }
    }
}

impl<'de> DeserializeTwin<'de> for Object {
    const ALWAYS_NATIVE: bool = true;

    fn deserialize_twin<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize_twin(deserializer)? {
            Value::Object(object) => Ok(object),
            _ => Err(D::Error::missing_field(CLASS_KEY)),
        }
    }
}

struct Encoded;

impl Visitor<'_> for Encoded {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the bytes of a FlexBin value")
    }

    fn visit_bytes<E: serde::de::Error>(self, bytes: &[u8]) -> Result<Value, E> {
        let mut reader = Reader::new(bytes, 0, Options::new().max_depth);
        let value =
            reader.code().and_then(|code| Value::decode(&mut reader, code)).map_err(E::custom)?;
        match reader.rest() {
            [] => Ok(value),
            rest => Err(E::custom(message::trailing_bytes(rest, reader.offset()))),
        }
    }
}

struct Plain;

macro_rules! visit_by_conversion {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for Plain {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a FlexBin value")
    }

    visit_by_conversion! {
        visit_bool(bool) visit_u64(u64) visit_i64(i64) visit_f64(f64) visit_str(&str)
        visit_string(String)
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Value, E> {
        Ok(bytes.to_vec().into())
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::EnumSet(Vec::new()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let items = core::iter::from_fn(|| items.next_element().transpose());
        items.collect::<Result<Vec<Value>, _>>().map(Value::from)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let (mut class, mut fields) = (None, Fields::new());
        while let Some(key) = entries.next_key::<String>()? {
            let repeated = match key.parse() {
                Ok(id) => fields.insert(id, entries.next_value()?).is_some(),
                Err(_) if key == CLASS_KEY => class.replace(entries.next_value()?).is_some(),
                Err(_) => {
                    let expected = "a field id from 0 to 255, or \"$class\"";
                    return Err(A::Error::invalid_value(Unexpected::Str(&key), &expected));
                }
            };
            if repeated {
                return Err(A::Error::custom(format_args!("the key {key:?} is repeated")));
            }
        }
        Ok(match class {
            Some(class) => Value::Object(Object { class, fields }),
            None => Value::Struct(fields),
        })
    }
}
