//! Goes through the named fields of a struct or a map.

use std::collections::BTreeSet;

use resultset_serde::Value;
use serde::Serialize;
use serde::ser::{self, Impossible};

use super::native::Native;
use crate::{Error, Result};

/// Makes a `U` of each field's name and value.
pub(super) fn map<T, U>(value: &T, make: fn(&str, Native) -> Result<U>) -> Result<Vec<U>>
where
    T: Serialize + ?Sized,
{
    value.serialize(Fields { make, made: Vec::new(), names: BTreeSet::new(), key: String::new() })
}

struct Fields<U> {
    make: fn(&str, Native) -> Result<U>,
    made: Vec<U>,
    names: BTreeSet<String>,
    /// The map's key that was given last.
    key: String,
}

impl<U> Fields<U> {
    fn add<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<()> {
        if !self.names.insert(name.into()) {
            return Err(Error::unsupported("an earlier field has the same name").named(name));
        }
        let made = Native::of(value).and_then(|native| (self.make)(name, native));
        self.made.push(made.map_err(|error| error.named(name))?);
        Ok(())
    }
}

impl<U> ser::SerializeStruct for Fields<U> {
    type Ok = Vec<U>;
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.add(name, value)
    }

    /// Null need not be what the field holds.
    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        let message = "a statement cannot leave a parameter out, as `skip_serializing_if` asks";
        Err(Error::unsupported(message).named(name))
    }

    fn end(self) -> Result<Vec<U>> {
        Ok(self.made)
    }
}

impl<U> ser::SerializeMap for Fields<U> {
    type Ok = Vec<U>;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let Native::Other(Value::Character(key)) = Native::of(key)? else { return Err(unnamed()) };
        self.key = key;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let name = std::mem::take(&mut self.key);
        self.add(&name, value)
    }

    fn end(self) -> Result<Vec<U>> {
        Ok(self.made)
    }
}

fn unnamed() -> Error {
    Error::unsupported("parameters have names, so they come from a struct or a map of strings")
}

/// Methods of a serializer that give an error, whatever their arguments.
macro_rules! refuse {
    ($error:expr; $($method:ident($($type:ty),*))* => $output:ty) => {$(
        fn $method(self, $(_: $type),*) -> Result<$output> {
            Err($error)
        }
    )*};
}
pub(super) use refuse;

impl<U> ser::Serializer for Fields<U> {
    type Ok = Vec<U>;
    type Error = Error;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeSeq = Impossible<Vec<U>, Error>;
    type SerializeStructVariant = Self::SerializeSeq;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;

    fn serialize_map(self, _: Option<usize>) -> Result<Self> {
        Ok(self)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn serialize_unit(self) -> Result<Vec<U>> {
        Ok(self.made)
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Vec<U>> {
        Ok(self.made)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Vec<U>> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Result<Vec<U>> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T>(self, _: &str, _: u32, _: &str, _: &T) -> Result<Vec<U>>
    where
        T: Serialize + ?Sized,
    {
        Err(unnamed())
    }

    refuse! {
        unnamed();
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_f32(f32) serialize_f64(f64) serialize_none() serialize_unit_variant(&str, u32, &str)
        => Vec<U>
    }

    refuse! {
        unnamed();
        serialize_seq(Option<usize>) serialize_tuple(usize) serialize_tuple_struct(&str, usize)
        serialize_tuple_variant(&str, u32, &str, usize)
        serialize_struct_variant(&str, u32, &str, usize)
        => Self::SerializeSeq
    }
}
