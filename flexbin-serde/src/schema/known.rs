//! The schemas of the types that this crate puts on the native path.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::build::{Builder, Describe, DescribeRoute};
use super::model::{Scalar, Type};
use crate::native::{
    BorrowedCow, Converted, Decode, DeserializeTwin, Element, Encode, FieldType, FromText, Native,
    Serde, Utf8, WriteFn,
};
use crate::{Currency, Date, DateTime, EnumSet, Object, Time, Value};

macro_rules! describe {
    (|$schema:ident| $($([$($generics:tt)*])? for $($type:ty),+ => $body:expr;)*) => {$(
        describe!(@each $schema [$($($generics)*)?] $body; $($type),+);
    )*};
    (@each $schema:ident $generics:tt $body:expr; $($type:ty),+) => {$(describe!(@one $schema $generics $body; $type);)+};
    (@one $schema:ident [$($generics:tt)*] $body:expr; $type:ty) => {
        impl<'de, $($generics)*> Describe<'de> for $type {
            #[allow(unused_variables)]
            fn describe($schema: &mut Builder) -> Type {
                $body
            }
        }
    };
}

describe! { |schema|
    for u8, u16, u32, u64, u128 => Type::Integer(false, Self::BITS as u8);
    for i8, i16, i32, i64, i128 => Type::Integer(true, Self::BITS as u8);
    for usize => u64::describe(schema);
    for isize => i64::describe(schema);
    for bool => Type::Scalar(Scalar::Bool);
    for f32 => Type::Scalar(Scalar::F32);
    for f64 => Type::Scalar(Scalar::F64);
    for String, Box<str>, Cow<'_, str> => Type::Scalar(Scalar::Text);
    for Cow<'_, [u8]> => Type::Scalar(Scalar::Bytes);
    for &str => Type::Borrowed(Scalar::Text);
    for &[u8] => Type::Borrowed(Scalar::Bytes);
    for Currency => Type::Scalar(Scalar::Currency);
    for Date => Type::Scalar(Scalar::Date);
    for Time => Type::Scalar(Scalar::Time);
    for DateTime => Type::Scalar(Scalar::DateTime);
    for Value => Type::Scalar(Scalar::Value);
    for Object => schema.define::<Self>("Object", &|_| Default::default());
    [T: Decode<'de>] for Box<T> => T::describe(schema);
    [T: Decode<'de>] for Option<T> => Type::Option(T::describe(schema).into());
    [T: Decode<'de>] for Vec<T>, Box<[T]> => match T::IS_BYTE {
        true => Type::Scalar(Scalar::Bytes),
        false => Type::List(T::describe(schema).into()),
    };
    [T: Decode<'de>, const N: usize] for [T; N] => match T::IS_BYTE {
        true => Type::ByteArray(N),
        false => Type::Array(T::describe(schema).into(), N),
    };
    [T: Deserialize<'de>] for EnumSet<T> => {
        Type::EnumSet(schema.trace(true, &|input| T::deserialize(input).map(drop)).into())
    };
    [T: DeserializeTwin<'de>] for Converted<T> => schema.trace(false, &|input| T::deserialize_twin(input).map(drop));
}

#[cfg(feature = "bytes")]
describe! { |schema| for bytes::Bytes => Type::Scalar(Scalar::Bytes); }

macro_rules! tuples {
    ($(($($T:ident)*))*) => {
        describe! { |schema| $([$($T: Element),*] for ($($T,)*) => Type::of_elements([$(<$T as Describe<'de>>::describe(schema)),*].into());)* }
    };
}
tuples!((A B) (A B C) (A B C D) (A B C D E) (A B C D E F));

impl Type {
    /// A tuple of equal types is spelled as an array is.
    pub(super) fn of_elements(mut elements: Vec<Type>) -> Type {
        match elements.len() {
            len @ 2.. if elements.windows(2).all(|pair| pair[0] == pair[1]) => {
                Type::Array(elements.remove(0).into(), len)
            }
            _ => Type::Tuple(elements),
        }
    }

    fn into_utf8(self) -> Type {
        match self {
            Type::Option(inner) => Type::Option(inner.into_utf8().into()),
            Type::List(inner) => Type::List(inner.into_utf8().into()),
            Type::Borrowed(_) => Type::Borrowed(Scalar::Utf8),
            _ => Type::Scalar(Scalar::Utf8),
        }
    }
}

impl<'de, T: Decode<'de>> DescribeRoute<'de, T> for Native {
    fn describe(self, schema: &mut Builder) -> Type {
        T::describe(schema)
    }
}

impl<'de, T: Decode<'de>> DescribeRoute<'de, T> for BorrowedCow {
    fn describe(self, schema: &mut Builder) -> Type {
        T::describe(schema)
    }
}

impl<'de, T: Deserialize<'de>> DescribeRoute<'de, T> for Serde {
    fn describe(self, schema: &mut Builder) -> Type {
        schema.trace(false, &|input| T::deserialize(input).map(drop))
    }
}

impl<'de, T: FromText<'de, BORROW>, const BORROW: bool> DescribeRoute<'de, T> for Utf8<BORROW> {
    fn describe(self, schema: &mut Builder) -> Type {
        T::describe(schema).into_utf8()
    }
}

impl<'de, T: Decode<'de>> FieldType<T> {
    pub fn describe(schema: &mut Builder) -> Option<Type> {
        Some(T::describe(schema))
    }
}

impl<T: Encode> FieldType<T> {
    pub fn native_spelling() -> Option<WriteFn<T>> {
        Some(|value, ours| value.encode(ours.writer, ours.slot))
    }
}

impl<T: Serialize> FieldType<T> {
    pub fn serde_spelling<const DESCRIBED: bool>() -> Option<WriteFn<T, DESCRIBED>> {
        Some(|value, ours| value.serialize(ours))
    }
}
