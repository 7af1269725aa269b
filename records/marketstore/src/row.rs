//! Rows whose columns are known only when the program runs.

use std::fmt;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::wire::schema::{EPOCH, MAX_COLUMNS, NANOSECONDS};

macro_rules! values {
    ($($(#[$doc:meta])* $variant:ident($type:ty) => $visit:ident;)+) => {
        /// The value of one column, at the column's own width.
        ///
        /// To serde it is the bare value, so it deserializes only from self-describing formats.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Value {
            /// What a column of a type that holds nothing gives. A new bucket cannot have such a
            /// column.
            Null,
            $($(#[$doc])* $variant($type),)+
        }

        $(impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value)
            }
        })+

        /// Prints the bare value: floats in the fewest digits that parse back, `Null` as nothing.
        impl fmt::Display for Value {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    Self::Null => Ok(()),
                    $(Self::$variant(value) => value.fmt(f),)+
                }
            }
        }

        impl Serialize for Value {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match self {
                    Self::Null => serializer.serialize_unit(),
                    $(Self::$variant(value) => value.serialize(serializer),)+
                }
            }
        }

        impl Visitor<'_> for ValueVisitor {
            type Value = Value;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a number, a bool or text")
            }

            $(fn $visit<E: de::Error>(self, value: $type) -> Result<Value, E> {
                Ok(value.into())
            })+

            fn visit_str<E: de::Error>(self, value: &str) -> Result<Value, E> {
                Ok(value.into())
            }

            fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
                Ok(Value::Null)
            }

            fn visit_none<E: de::Error>(self) -> Result<Value, E> {
                Ok(Value::Null)
            }
        }
    };
}

values! {
    /// A `bool`.
    Bool(bool) => visit_bool;
    /// A signed `byte` to write. A `byte` column reads as [`U8`](Self::U8).
    I8(i8) => visit_i8;
    /// An `int16`.
    I16(i16) => visit_i16;
    /// An `int32`.
    I32(i32) => visit_i32;
    /// An `int64`.
    I64(i64) => visit_i64;
    /// A `uint8` or a `byte`.
    U8(u8) => visit_u8;
    /// A `uint16`.
    U16(u16) => visit_u16;
    /// A `uint32`.
    U32(u32) => visit_u32;
    /// A `uint64`.
    U64(u64) => visit_u64;
    /// A `float32`.
    F32(f32) => visit_f32;
    /// A `float64`.
    F64(f64) => visit_f64;
    /// A `string16`.
    Text(String) => visit_string;
}

impl Value {
    fn to_i32(&self) -> Option<i32> {
        match *self {
            Self::I8(value) => Some(value.into()),
            Self::I16(value) => Some(value.into()),
            Self::I32(value) => Some(value),
            Self::I64(value) => value.try_into().ok(),
            Self::U8(value) => Some(value.into()),
            Self::U16(value) => Some(value.into()),
            Self::U32(value) => value.try_into().ok(),
            Self::U64(value) => value.try_into().ok(),
            _ => None,
        }
    }
}

struct ValueVisitor;

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

/// A row of any bucket: its time and its named values.
///
/// To serde it is a map of `Epoch`, `Nanoseconds` if it has them, and the columns in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    epoch: i64,
    nanoseconds: Option<i32>,
    columns: Vec<(String, Value)>,
}

impl Row {
    /// A bar at `epoch` seconds since 1970, with no columns yet.
    pub fn new(epoch: i64) -> Self {
        Self { epoch, nanoseconds: None, columns: Vec::new() }
    }

    /// A tick, with no columns yet.
    pub fn tick(epoch: i64, nanoseconds: i32) -> Self {
        Self { nanoseconds: Some(nanoseconds), ..Self::new(epoch) }
    }

    /// This row with a column [`set`](Self::set).
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.set(name, value);
        self
    }

    /// Replaces the value of the column of exactly this name, or adds the column at the end.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        match self.columns.iter_mut().find(|column| column.0 == name) {
            Some(column) => column.1 = value.into(),
            None => self.columns.push((name.to_owned(), value.into())),
        }
    }

    /// Whole seconds since 1970.
    pub fn epoch(&self) -> i64 {
        self.epoch
    }

    /// Nanoseconds after the epoch, if this is a tick.
    pub fn nanoseconds(&self) -> Option<i32> {
        self.nanoseconds
    }

    /// The value of the column of exactly this name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.columns().find(|column| column.0 == name).map(|column| column.1)
    }

    /// The name and value of each column, in order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.columns.iter().map(|(name, value)| (name.as_str(), value))
    }
}

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;

        let len = 1 + usize::from(self.nanoseconds.is_some()) + self.columns.len();
        let mut map = serializer.serialize_map(Some(len))?;
        map.serialize_entry(EPOCH, &self.epoch)?;
        if let Some(nanoseconds) = self.nanoseconds {
            map.serialize_entry(NANOSECONDS, &nanoseconds)?;
        }
        for (name, value) in &self.columns {
            map.serialize_entry(name, value)?;
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Row {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(RowVisitor)
    }
}

struct RowVisitor;

impl<'de> Visitor<'de> for RowVisitor {
    type Value = Row;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map of Epoch and columns")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Row, A::Error> {
        let (mut epoch, mut nanoseconds, mut has_nanoseconds) = (None, None, false);
        let mut columns = Vec::with_capacity(map.size_hint().unwrap_or(0).min(MAX_COLUMNS));
        while let Some(name) = map.next_key::<String>()? {
            match name.as_str() {
                EPOCH if epoch.is_some() => return Err(de::Error::duplicate_field(EPOCH)),
                EPOCH => epoch = Some(map.next_value()?),
                NANOSECONDS if has_nanoseconds => {
                    return Err(de::Error::duplicate_field(NANOSECONDS));
                }
                NANOSECONDS => {
                    // A bucket of bars may have a column of this name, and of any type.
                    let value: Value = map.next_value()?;
                    (nanoseconds, has_nanoseconds) = (value.to_i32(), true);
                    columns.extend(nanoseconds.is_none().then_some((name, value)));
                }
                _ => columns.push((name, map.next_value()?)),
            }
        }
        let epoch = epoch.ok_or_else(|| de::Error::missing_field(EPOCH))?;
        Ok(Row { epoch, nanoseconds, columns })
    }
}
