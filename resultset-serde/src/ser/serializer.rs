//! The mapping from serde's types to entries.

use alloc::vec::Vec;

use serde::{Serialize, ser};

use super::compound::Compound;
use crate::types::ATOM_MARK;
use crate::wire::header::{self, Counted};
use crate::wire::{Atom, write};
use crate::{Decimal, Error, ErrorKind, Options, Result};

/// Appends entries to a vector.
///
/// After an error the vector may end in part of an entry, and the serializer is of no more use.
#[derive(Debug)]
pub struct Serializer<'a> {
    pub(super) out: &'a mut Vec<u8>,
    options: Options,
    pub(super) depth: usize,
    /// One of the crate's own types is about to hand over its entry as bytes.
    awaits_atom: bool,
    outermost_is_map: bool,
}

impl<'a> Serializer<'a> {
    /// A serializer that appends to `out`.
    #[inline]
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        Self::with_options(out, Options::new())
    }

    /// A serializer that appends to `out`, with other than the default options.
    #[inline]
    pub fn with_options(out: &'a mut Vec<u8>, options: Options) -> Self {
        Serializer { out, options, depth: 0, awaits_atom: false, outermost_is_map: false }
    }

    pub(crate) fn outermost_is_map(&self) -> bool {
        self.outermost_is_map
    }

    /// Writes the header of a row or an array, and goes down a level.
    #[inline(always)]
    pub(super) fn open(&mut self, kind: Counted, len: usize) -> Result<()> {
        if self.depth >= self.options.max_depth {
            return Err(Error::too_deep(self.options.max_depth));
        }
        self.depth += 1;
        write::count(self.out, kind, len);
        Ok(())
    }

    /// Opens the row that holds a variant's name and its data.
    fn open_variant(&mut self, variant: &str) -> Result<()> {
        self.open(header::ROW, 2)?;
        ser::Serializer::serialize_str(self, variant)
    }

    fn variant_with_fields(&mut self, variant: &str, len: usize) -> Result<Compound<'_, 'a>> {
        let outer_depth = self.depth;
        self.open_variant(variant)?;
        Compound::open(self, header::ROW, len).map(|row| row.returning_to(outer_depth))
    }

    fn wide_integer(&mut self, value: impl Into<Decimal>) -> Result<()> {
        value.into().with_bytes(|entry| write::atom(self.out, entry, &self.options))
    }
}

macro_rules! ints {
    ($($method:ident($int:ty))*) => {$(
        #[inline]
        fn $method(self, value: $int) -> Result<()> {
            write::int(self.out, value.into());
            Ok(())
        }
    )*};
}

impl<'s, 'a> ser::Serializer for &'s mut Serializer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'s, 'a>;
    type SerializeTuple = Compound<'s, 'a>;
    type SerializeTupleStruct = Compound<'s, 'a>;
    type SerializeTupleVariant = Compound<'s, 'a>;
    type SerializeMap = Compound<'s, 'a>;
    type SerializeStruct = Compound<'s, 'a>;
    type SerializeStructVariant = Compound<'s, 'a>;

    /// True, as serde's buffer for `flatten` assumes when the value is read back.
    #[inline]
    fn is_human_readable(&self) -> bool {
        !self.awaits_atom
    }

    ints! {
        serialize_bool(bool) serialize_i8(i8) serialize_i16(i16) serialize_i32(i32)
        serialize_i64(i64) serialize_u8(u8) serialize_u16(u16) serialize_u32(u32)
    }

    #[inline]
    fn serialize_u64(self, value: u64) -> Result<()> {
        match i64::try_from(value) {
            Ok(value) => self.serialize_i64(value),
            Err(_) => self.wide_integer(value),
        }
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.wide_integer(value)
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.wide_integer(value)
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        write::float4(self.out, value);
        Ok(())
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        write::float8(self.out, value);
        Ok(())
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        write::sized(self.out, header::CHARACTER, value.as_bytes());
        Ok(())
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        if core::mem::take(&mut self.awaits_atom) {
            return write::atom(self.out, value, &self.options);
        }
        write::sized(self.out, header::OCTET, value);
        Ok(())
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.out.push(header::NULL);
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        let start = self.out.len();
        value.serialize(&mut *self)?;
        if self.out.get(start) == Some(&header::NULL) {
            let message = "`Some` of a value that is null would read back as `None`";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(())
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.serialize_none()
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T>(self, name: &'static str, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        if name != ATOM_MARK {
            return value.serialize(self);
        }
        self.awaits_atom = true;
        value.serialize(&mut *self)?;
        if core::mem::take(&mut self.awaits_atom) {
            let message = "a native entry needs an adapter that passes on `is_human_readable`";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(())
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        self.open_variant(variant)?;
        value.serialize(&mut *self).map_err(|error| error.in_column(1, Some(variant)))?;
        self.depth -= 1;
        Ok(())
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Compound<'s, 'a>> {
        // A guess of one takes one byte, so nothing moves unless there are over 32 elements.
        Compound::open(self, header::ARRAY, len.unwrap_or(1))
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Compound<'s, 'a>> {
        Compound::open(self, header::ROW, len)
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<Compound<'s, 'a>> {
        self.serialize_tuple(len)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Compound<'s, 'a>> {
        self.variant_with_fields(variant, len)
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Compound<'s, 'a>> {
        self.outermost_is_map |= self.depth == 0;
        self.serialize_seq(len)
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, len: usize) -> Result<Compound<'s, 'a>> {
        self.serialize_tuple(len)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Compound<'s, 'a>> {
        self.variant_with_fields(variant, len)
    }
}
