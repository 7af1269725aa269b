//! Serializes a struct or a map as named values.

use serde::ser::{Impossible, Serialize, SerializeMap, SerializeStruct, Serializer};

use super::field_ser::{CellSink, FieldSerializer};
use super::{not_a_row, refuse, refuse_compounds};
use crate::error::{Error, Result, error};
use crate::wire::cell::Cell;

/// Where the values of a row go.
pub(super) trait RowSink: Sized {
    fn entry<T: ?Sized + Serialize>(&mut self, name: &str, value: &T) -> Result<()>;

    /// Takes a struct's field, whose name has the same address in every row.
    fn field<T: ?Sized + Serialize>(&mut self, name: &'static str, value: &T) -> Result<()> {
        self.entry(name, value)
    }

    /// Called before the first field of a struct.
    fn start(&mut self) {}

    fn end(self) -> Result<()> {
        Ok(())
    }
}

pub(super) struct RowSerializer<S>(pub(super) S);

impl<S: RowSink> Serializer for RowSerializer<S> {
    type Ok = ();
    type SerializeMap = MapSerializer<S>;
    type SerializeStruct = Self;

    refuse_compounds!(not_a_row);

    refuse! { not_a_row:
        serialize_bool(bool) -> () = "a bool";
        serialize_i8(i8) -> () = "a number";
        serialize_i16(i16) -> () = "a number";
        serialize_i32(i32) -> () = "a number";
        serialize_i64(i64) -> () = "a number";
        serialize_u8(u8) -> () = "a number";
        serialize_u16(u16) -> () = "a number";
        serialize_u32(u32) -> () = "a number";
        serialize_u64(u64) -> () = "a number";
        serialize_f32(f32) -> () = "a number";
        serialize_f64(f64) -> () = "a number";
        serialize_char(char) -> () = "text";
        serialize_str(&str) -> () = "text";
        serialize_none() -> () = "None";
        serialize_unit() -> () = "a unit";
        serialize_unit_struct(&'static str) -> () = "a unit";
        serialize_unit_variant(&'static str, u32, &'static str) -> () = "a variant";
    }

    fn serialize_map(self, _: Option<usize>) -> Result<MapSerializer<S>> {
        Ok(MapSerializer { sink: self.0, name: String::new() })
    }

    #[inline(always)]
    fn serialize_struct(mut self, _: &'static str, _: usize) -> Result<Self> {
        self.0.start();
        Ok(self)
    }
}

impl<S: RowSink> SerializeStruct for RowSerializer<S> {
    type Ok = ();
    type Error = Error;

    #[inline(always)]
    fn serialize_field<T: ?Sized + Serialize>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.0.field(name, value)
    }

    #[inline(always)]
    fn end(self) -> Result<()> {
        self.0.end()
    }
}

pub(super) struct MapSerializer<S> {
    sink: S,
    name: String,
}

impl<S: RowSink> SerializeMap for MapSerializer<S> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: ?Sized + Serialize>(&mut self, key: &T) -> Result<()> {
        key.serialize(FieldSerializer(&mut self.name))
    }

    fn serialize_value<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.sink.entry(&self.name, value)
    }

    fn end(self) -> Result<()> {
        self.sink.end()
    }
}

impl CellSink for &mut String {
    type Ok = ();

    fn cell(self, cell: Cell<'_>) -> Result<()> {
        let Cell::Text(name) = cell else {
            return Err(error!(TypeMismatch, "expected the name of a column, found {cell}"));
        };
        name.as_ref().clone_into(self);
        Ok(())
    }
}
