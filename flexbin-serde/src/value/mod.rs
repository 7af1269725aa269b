//! Messages without a schema.

mod described;
mod inspect;
mod namer;
mod read;
mod serde_forms;
mod unknown;
mod write;

use alloc::string::String;
use alloc::vec::Vec;

pub use inspect::{Part, PartKind};
#[cfg(feature = "schema")]
pub(crate) use read::{Place, Walk};
pub(crate) use serde_forms::CLASS_KEY;

use crate::{Currency, Date, DateTime, Time};

/// Any FlexBin value, with its ids, class ids and type codes. A message that is read into one and
/// written back gives the same bytes, so it can be edited with its unknown fields intact.
///
/// A message reads as [`Value::Struct`]. Nothing in the bytes tells a top-level object from a
/// struct, so read one as an [`Object`]. Fixed fields cannot be read without their type.
///
/// In JSON a struct is an object keyed by id, an object has `"$class"` too, bytes are hex, and
/// money, dates and times are strings. That view drops the type codes.
///
/// ```
/// use flexbin_serde::Value;
///
/// let mut message: Value = flexbin_serde::from_bytes(b"\x04\x01\x07\x00\x19\x02\x02hi\xff")?;
/// assert_eq!(message.get(1), Some(&Value::Unsigned { value: 7, width: 2 }));
/// *message.get_mut(2).unwrap() = Value::from("bye");
/// assert_eq!(flexbin_serde::to_bytes(&message)?, b"\x04\x01\x07\x00\x19\x02\x03bye\xff");
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Code 0 or 1, which is also a packed 0 or 1 of any numeric type.
    Bool(bool),
    /// An integer in an unsigned code.
    Unsigned {
        /// The number.
        value: u64,
        /// Its bytes, from 1 to 8. More are written if the number needs them.
        width: u8,
    },
    /// An integer in a signed code.
    Signed {
        /// The number.
        value: i64,
        /// Its bytes, from 1 to 8. More are written if the number needs them.
        width: u8,
    },
    /// A `float`.
    Float(f32),
    /// A `double`.
    Double(f64),
    /// A `currency`.
    Currency(Currency),
    /// A `date`.
    Date(Date),
    /// A `time`. One after 00:07:09 is written as a `uint40`, and reads back as `Unsigned`.
    Time(Time),
    /// A `datetime`.
    DateTime(DateTime),
    /// A `string` or a `shortstring`.
    String {
        /// The text.
        text: String,
        /// Whether the length takes four bytes even if one would do.
        long: bool,
    },
    /// `bytes` or `shortbytes`.
    Bytes {
        /// The bytes.
        bytes: Vec<u8>,
        /// Whether the length takes four bytes even if one would do.
        long: bool,
    },
    /// An `array` or a `shortarray`.
    Array {
        /// The elements.
        items: Vec<Value>,
        /// Whether the length takes four bytes even if one would do.
        long: bool,
    },
    /// The names of an `enumset`, in their order. The empty one is also serde's null.
    EnumSet(Vec<String>),
    /// A `struct`.
    Struct(Fields),
    /// An `object`.
    Object(Object),
    /// An `object` among the unknown fields that `#[flexbin(unknown)]` keeps. It may have fixed
    /// fields, so it is not looked into.
    #[non_exhaustive]
    OpaqueObject {
        /// The class id.
        class: u16,
        /// What lies between the class id and the end marker.
        body: Vec<u8>,
    },
}

/// An object without a schema. See [`Value`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Object {
    /// The class id.
    pub class: u16,
    /// The fields.
    pub fields: Fields,
}

/// The fields of a struct or an object, in the order of their ids.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields(Vec<(u8, Value)>);

impl Value {
    /// The fields, if this is a struct or an object.
    pub fn fields(&self) -> Option<&Fields> {
        match self {
            Value::Struct(fields) | Value::Object(Object { fields, .. }) => Some(fields),
            _ => None,
        }
    }

    /// The fields, if this is a struct or an object.
    pub fn fields_mut(&mut self) -> Option<&mut Fields> {
        match self {
            Value::Struct(fields) | Value::Object(Object { fields, .. }) => Some(fields),
            _ => None,
        }
    }

    /// The field with `id`, if this is a struct or an object that has one.
    pub fn get(&self, id: u8) -> Option<&Value> {
        self.fields()?.get(id)
    }

    /// The field with `id`, if this is a struct or an object that has one.
    pub fn get_mut(&mut self, id: u8) -> Option<&mut Value> {
        self.fields_mut()?.get_mut(id)
    }
}

impl Fields {
    /// No fields.
    pub const fn new() -> Self {
        Fields(Vec::new())
    }

    /// The field with `id`.
    pub fn get(&self, id: u8) -> Option<&Value> {
        self.search(id).ok().map(|index| &self.0[index].1)
    }

    /// The field with `id`.
    pub fn get_mut(&mut self, id: u8) -> Option<&mut Value> {
        self.search(id).ok().map(|index| &mut self.0[index].1)
    }

    /// Sets the field with `id`, and returns what it held.
    pub fn insert(&mut self, id: u8, value: Value) -> Option<Value> {
        match self.search(id) {
            Ok(index) => Some(core::mem::replace(&mut self.0[index].1, value)),
            Err(index) => {
                self.0.insert(index, (id, value));
                None
            }
        }
    }

    /// Removes the field with `id`, and returns what it held.
    pub fn remove(&mut self, id: u8) -> Option<Value> {
        self.search(id).ok().map(|index| self.0.remove(index).1)
    }

    /// The ids and values, by ascending id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u8, &Value)> {
        self.0.iter().map(|(id, value)| (*id, value))
    }

    fn search(&self, id: u8) -> Result<usize, usize> {
        self.0.binary_search_by_key(&id, |field| field.0)
    }
}

impl FromIterator<(u8, Value)> for Fields {
    /// Of two fields with one id, the later is kept.
    fn from_iter<I: IntoIterator<Item = (u8, Value)>>(pairs: I) -> Self {
        let mut fields = Fields::new();
        pairs.into_iter().for_each(|(id, value)| drop(fields.insert(id, value)));
        fields
    }
}

/// The bytes that `value` needs in an unsigned code.
fn unsigned_width(value: u64) -> u8 {
    crate::wire::width::<u64>(value) as u8
}

/// The bytes that `value` needs in a signed code.
fn signed_width(value: i64) -> u8 {
    unsigned_width(((value ^ value >> 63) as u64) << 1)
}

/// Each gives the narrowest code that keeps the value's kind.
macro_rules! conversions {
    ($(|$value:ident: $from:ty| $body:expr;)*) => {$(
        impl From<$from> for Value {
            fn from($value: $from) -> Self {
                $body
            }
        }
    )*};
}

conversions! {
    |value: bool| Value::Bool(value);
    |value: u64| Value::Unsigned { value, width: unsigned_width(value) };
    |value: i64| u64::try_from(value).map_or(Value::Signed { value, width: signed_width(value) }, Value::from);
    |value: f64| match value as f32 {
        narrow if f64::from(narrow) == value => Value::Float(narrow),
        _ => Value::Double(value),
    };
    |text: &str| String::from(text).into();
    |text: String| Value::String { text, long: false };
    |bytes: Vec<u8>| Value::Bytes { bytes, long: false };
    |items: Vec<Value>| Value::Array { items, long: false };
}
