//! Infers a schema from a row type, or from one row.

use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, IntoDeserializer};
use serde::de::{SeqAccess, Visitor};
use serde::{Serialize, forward_to_deserialize_any};

use super::field_ser::{CellSink, FieldSerializer};
use super::row_ser::{RowSerializer, RowSink};
use super::see_through_newtypes;
use crate::error::{Error, Result, error};
use crate::wire::cell::Cell;
use crate::wire::schema::{Column, EPOCH, ElementType as Type, NANOSECONDS, RecordType, Schema};

impl Schema {
    /// The schema of a struct: a column for each field but the time, in the fields' order.
    ///
    /// The records are variable if a field is named `Nanoseconds`. A type that does not list its
    /// fields plainly (`flatten`, `alias`, a map) needs [`of_row`](Self::of_row).
    pub fn of<T: DeserializeOwned>() -> Result<Self> {
        let mut fields = Vec::new();
        T::deserialize(TypeTracer(&mut fields))?;
        Self::of_fields(fields)
    }

    /// The schema that holds `row` as it is, by the rules of [`of`](Self::of).
    pub fn of_row<T: ?Sized + Serialize>(row: &T) -> Result<Self> {
        let mut fields = Vec::new();
        row.serialize(RowSerializer(&mut fields))?;
        Self::of_fields(fields)
    }

    fn of_fields(mut fields: Vec<Column>) -> Result<Self> {
        let mut take = |name| {
            let position = fields.iter().position(|field| field.name().eq_ignore_ascii_case(name));
            position.map(|position| fields.remove(position))
        };
        if take(EPOCH).is_none() {
            return Err(error!(MissingField, "the row has no such field").in_column(EPOCH));
        }
        let record_type = take(NANOSECONDS).map_or(RecordType::Fixed, |_| RecordType::Variable);
        if let Some(empty) = fields.iter().find(|field| field.element_type() == Type::None) {
            let error = error!(TypeMismatch, "a field without a value does not show its type");
            return Err(error.in_column(empty.name()));
        }
        Self::new(record_type, fields)
    }
}

impl RowSink for &mut Vec<Column> {
    fn entry<T: ?Sized + Serialize>(&mut self, name: &str, value: &T) -> Result<()> {
        let natural = value.serialize(FieldSerializer(NaturalType));
        self.push(Column::new(name, natural.map_err(|error| error.in_column(name))?));
        Ok(())
    }
}

struct NaturalType;

impl CellSink for NaturalType {
    type Ok = Type;

    fn cell(self, cell: Cell<'_>) -> Result<Type> {
        Ok(cell.natural_type())
    }
}

fn untraceable() -> Error {
    error!(Unsupported, "the type does not list plain fields; use `Schema::of_row`")
}

/// Notes what a struct asks for, and feeds it samples.
struct TypeTracer<'a>(&'a mut Vec<Column>);

impl<'de> Deserializer<'de> for TypeTracer<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(untraceable())
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let row = visitor.visit_seq(FieldTracers { names, fields: self.0 })?;
        // Aliases are listed among the names, and nothing tells which they are.
        if self.0.len() == names.len() { Ok(row) } else { Err(untraceable()) }
    }

    see_through_newtypes!();

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

struct FieldTracers<'a> {
    names: &'static [&'static str],
    fields: &'a mut Vec<Column>,
}

impl<'de> SeqAccess<'de> for FieldTracers<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(&name) = self.names.get(self.fields.len()) else { return Ok(None) };
        let mut asked = Type::None;
        let sample = seed.deserialize(FieldTracer { name, asked: &mut asked });
        self.fields.push(Column::new(name, asked));
        sample.map(Some).map_err(|_| untraceable().in_column(name))
    }
}

struct FieldTracer<'a> {
    name: &'static str,
    asked: &'a mut Type,
}

macro_rules! samples {
    ($($method:ident: $asked:ident => $visit:ident($sample:expr);)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            *self.asked = Type::$asked;
            visitor.$visit($sample)
        }
    )+};
}

impl<'de> Deserializer<'de> for FieldTracer<'_> {
    type Error = Error;

    // One, not zero, so that non-zero types accept it.
    samples! {
        deserialize_bool: Bool => visit_bool(true);
        deserialize_i8: Byte => visit_i8(1);
        deserialize_i16: Int16 => visit_i16(1);
        deserialize_i32: Int32 => visit_i32(1);
        deserialize_i64: Int64 => visit_i64(1);
        deserialize_i128: Int64 => visit_i128(1);
        deserialize_u8: Uint8 => visit_u8(1);
        deserialize_u16: Uint16 => visit_u16(1);
        deserialize_u32: Uint32 => visit_u32(1);
        deserialize_u64: Uint64 => visit_u64(1);
        deserialize_u128: Uint64 => visit_u128(1);
        deserialize_f32: Float32 => visit_f32(1.0);
        deserialize_f64: Float64 => visit_f64(1.0);
        deserialize_char: String16 => visit_char('1');
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(untraceable())
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        *self.asked = Type::String16;
        let is_time = self.name.eq_ignore_ascii_case(EPOCH);
        visitor.visit_str(if is_time { "1970-01-01T00:00:00Z" } else { "1" })
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    see_through_newtypes!();

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        *self.asked = Type::String16;
        visitor.visit_enum(variants.first().ok_or_else(untraceable)?.into_deserializer())
    }

    forward_to_deserialize_any! {
        bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
