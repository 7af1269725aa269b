//! Serializes the value of one field as a [`Cell`].

use serde::ser::{Impossible, Serialize, Serializer};

use super::{not_a_value, refuse, refuse_compounds};
use crate::error::{Error, Result, error};
use crate::wire::cell::Cell;
use crate::wire::schema::ElementType as Type;

/// Where a value goes.
pub(super) trait CellSink: Sized {
    type Ok;

    fn cell(self, cell: Cell<'_>) -> Result<Self::Ok>;

    /// Takes a number both as `bytes` of type `natural` and as a cell, to use the cheaper.
    #[inline(always)]
    fn number<const N: usize>(
        self,
        _natural: Type,
        _bytes: [u8; N],
        cell: impl FnOnce() -> Cell<'static>,
    ) -> Result<Self::Ok> {
        self.cell(cell())
    }
}

pub(super) struct FieldSerializer<S>(pub(super) S);

macro_rules! integers {
    ($($method:ident($integer:ty) = $natural:ident;)+) => {$(
        #[inline(always)]
        fn $method(self, value: $integer) -> Result<S::Ok> {
            let cell = move || Cell::Int(value.into(), Type::$natural);
            self.0.number(Type::$natural, value.to_le_bytes(), cell)
        }
    )+};
}

impl<S: CellSink> Serializer for FieldSerializer<S> {
    type Ok = S::Ok;
    type SerializeMap = Impossible<S::Ok, Error>;
    type SerializeStruct = Impossible<S::Ok, Error>;

    refuse_compounds!(not_a_value);

    refuse! { not_a_value:
        serialize_map(Option<usize>) -> Self::SerializeMap = "a map";
        serialize_struct(&'static str, usize) -> Self::SerializeStruct = "a struct";
    }

    integers! {
        serialize_i8(i8) = Byte;
        serialize_i16(i16) = Int16;
        serialize_i32(i32) = Int32;
        serialize_i64(i64) = Int64;
        serialize_u8(u8) = Uint8;
        serialize_u16(u16) = Uint16;
        serialize_u32(u32) = Uint32;
        serialize_u64(u64) = Uint64;
    }

    fn serialize_i128(self, value: i128) -> Result<S::Ok> {
        self.0.cell(Cell::Int(value, Type::Int64))
    }

    fn serialize_u128(self, value: u128) -> Result<S::Ok> {
        let value =
            i128::try_from(value).map_err(|_| error!(OutOfRange, "{value} fits no column"))?;
        self.0.cell(Cell::Int(value, Type::Uint64))
    }

    #[inline(always)]
    fn serialize_f32(self, value: f32) -> Result<S::Ok> {
        self.0.number(Type::Float32, value.to_le_bytes(), move || Cell::F32(value))
    }

    #[inline(always)]
    fn serialize_f64(self, value: f64) -> Result<S::Ok> {
        self.0.number(Type::Float64, value.to_le_bytes(), move || Cell::F64(value))
    }

    #[inline(always)]
    fn serialize_bool(self, value: bool) -> Result<S::Ok> {
        self.0.number(Type::Bool, [value.into()], move || Cell::Bool(value))
    }

    fn serialize_char(self, value: char) -> Result<S::Ok> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Result<S::Ok> {
        self.0.cell(Cell::Text(value.into()))
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Result<S::Ok> {
        self.serialize_str(name)
    }

    fn serialize_none(self) -> Result<S::Ok> {
        self.0.cell(Cell::Null)
    }

    fn serialize_unit(self) -> Result<S::Ok> {
        self.0.cell(Cell::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<S::Ok> {
        self.0.cell(Cell::Null)
    }
}
