//! The serde layer: records to and from Rust values, by column name.

pub(crate) mod decode;
mod direct;
pub(crate) mod encode;
mod field_de;
mod field_ser;
mod infer;
mod row_ser;

use crate::error::{Error, error};

fn not_a_row(found: &str) -> Error {
    error!(Unsupported, "a row must be a struct or a map, to name its columns, not {found}")
}

fn not_a_value(found: &str) -> Error {
    error!(Unsupported, "a column holds a number, a bool or text, not {found}")
}

/// `Serializer` methods that return the error which `$error` makes of a description.
macro_rules! refuse {
    ($error:ident: $($method:ident $(<$value:ident>)? ($($argument:ty),*) -> $ok:ty = $what:literal;)+) => {$(
        fn $method $(<$value: ?Sized + Serialize>)? (self, $(_: $argument),*) -> Result<$ok> {
            Err($error($what))
        }
    )+};
}
use refuse;

/// The parts of serde's data model that are neither a row nor the value of a column.
macro_rules! refuse_compounds {
    ($error:ident) => {
        type Error = Error;
        type SerializeSeq = Impossible<Self::Ok, Error>;
        type SerializeTuple = Impossible<Self::Ok, Error>;
        type SerializeTupleStruct = Impossible<Self::Ok, Error>;
        type SerializeTupleVariant = Impossible<Self::Ok, Error>;
        type SerializeStructVariant = Impossible<Self::Ok, Error>;

        refuse! { $error:
            serialize_bytes(&[u8]) -> Self::Ok = "bytes";
            serialize_seq(Option<usize>) -> Self::SerializeSeq = "a sequence";
            serialize_tuple(usize) -> Self::SerializeTuple = "a tuple";
            serialize_tuple_struct(&'static str, usize) -> Self::SerializeTupleStruct = "a tuple";
            serialize_newtype_variant<T>(&'static str, u32, &'static str, &T) -> Self::Ok
                = "a variant with data";
            serialize_tuple_variant(&'static str, u32, &'static str, usize)
                -> Self::SerializeTupleVariant = "a variant with data";
            serialize_struct_variant(&'static str, u32, &'static str, usize)
                -> Self::SerializeStructVariant = "a variant with data";
        }

        #[inline(always)]
        fn serialize_some<T: ?Sized + Serialize>(self, value: &T) -> Result<Self::Ok> {
            value.serialize(self)
        }

        #[inline(always)]
        fn serialize_newtype_struct<T>(self, _: &'static str, value: &T) -> Result<Self::Ok>
        where
            T: ?Sized + Serialize,
        {
            value.serialize(self)
        }
    };
}
use refuse_compounds;

/// The `Deserializer` method that reads a newtype as what it wraps.
macro_rules! see_through_newtypes {
    () => {
        #[inline(always)]
        fn deserialize_newtype_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            visitor.visit_newtype_struct(self)
        }
    };
}
use see_through_newtypes;
