//! One version of a type, and what really happens when it reads another's values.

use flexbin_serde::Options;
use flexbin_serde::schema::{Schema, Verdict};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

pub(crate) struct Version {
    pub(crate) name: String,
    pub(crate) schema: Schema,
    /// The bytes of each value, and the value as JSON, which other types' values can be held against.
    pub(crate) stored: Vec<(Vec<u8>, Json)>,
    options: Options,
    read: fn(&[u8], Options) -> Option<Json>,
}

pub(crate) fn version<T: Serialize + DeserializeOwned>(
    name: &str,
    values: impl IntoIterator<Item = T>,
) -> Version {
    of_form(name, values, false)
}

pub(crate) fn of_form<T: Serialize + DeserializeOwned>(
    name: &str,
    values: impl IntoIterator<Item = T>,
    described: bool,
) -> Version {
    let options = Options::new().described(described);
    let store = |value| (options.to_bytes(&value).unwrap(), json(&value));
    Version {
        name: name.into(),
        schema: if described { Schema::of_described::<T>() } else { Schema::of::<T>() },
        stored: values.into_iter().map(store).collect(),
        options,
        read: |bytes, options| options.from_bytes::<T>(bytes).ok().as_ref().map(json),
    }
}

/// A unit struct is a struct without fields, though JSON has a null for it.
fn json<T: Serialize>(value: &T) -> Json {
    let json = serde_json::to_value(value).unwrap();
    if size_of::<T>() == 0 && json.is_null() { serde_json::json!({}) } else { json }
}

/// The name and the data of a variant. Only variants' names start with a capital.
fn variant(value: &Json) -> Option<(&str, &Json)> {
    let found = match value {
        Json::String(name) => (name.as_str(), &Json::Null),
        Json::Object(entries) if entries.contains_key("t") && !entries.contains_key("a") => {
            (value["t"].as_str()?, &value["c"])
        }
        Json::Object(entries) if entries.len() == 1 => {
            entries.iter().next().map(|(name, data)| (name.as_str(), data))?
        }
        _ => return None,
    };
    found.0.starts_with(char::is_uppercase).then_some(found)
}

/// A number, which `Currency` gives to JSON as text.
fn number(value: &Json) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}

impl Version {
    /// Whether `read` is `written`, apart from unknown fields and elements, variants called
    /// `Other`, and new names.
    fn is_same(&self, written: &Json, read: &Json) -> bool {
        match (written, read, variant(written).zip(variant(read))) {
            (_, Json::String(other), _) if other == "Other" => true,
            (.., Some(((was, old), (now, new)))) => {
                let text = self.schema.to_string();
                let is_renamed = !text.split([' ', ':', '\n']).any(|word| word == was);
                (was == now || is_renamed) && self.is_same(old, new)
            }
            (Json::Number(a), Json::Number(b), _) if a.is_f64() == b.is_f64() => a == b,
            (Json::Array(a), Json::Array(b), _) => a.iter().zip(b).all(|(a, b)| self.is_same(a, b)),
            (Json::Object(a), Json::Object(b), _) => a.iter().all(|(key, a)| {
                b.get(key).map_or(!key.starts_with(char::is_uppercase), |b| self.is_same(a, b))
            }),
            _ => written == read || number(written).is_some_and(|n| number(read) == Some(n)),
        }
    }

    /// The worst that happens to a value of `writer`.
    pub(crate) fn really_reads(&self, writer: &Version) -> Verdict {
        let outcome = |(bytes, written): &(Vec<u8>, Json)| match (self.read)(bytes, self.options) {
            None => Verdict::MayFail,
            Some(read) if self.is_same(written, &read) => Verdict::Safe,
            Some(_) => Verdict::MayMisread,
        };
        writer.stored.iter().map(outcome).max().unwrap()
    }
}
