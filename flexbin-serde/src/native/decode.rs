//! Reading derived types: the trait that they implement, and the search for each field.

use alloc::vec::Vec;

use super::{FixedSize, Shape};
use crate::de::wrong_count;
use crate::ser::cannot_be_fixed;
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::{Error, ErrorKind, Result};

/// A type that reads itself without going through serde.
pub trait Decode<'de>: Sized {
    const SHAPE: Shape = Shape::Value;
    const FIXED_SIZE: FixedSize = FixedSize::Impossible;

    /// Reads the data that follows a header with `code`. Records need only `decode_fields`.
    #[inline(always)]
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        let Shape::Record(class) = Self::SHAPE else { unreachable!("a value without `decode`") };
        reader.record(code, class, Self::decode_fields)
    }

    /// Reads a record's fields and its end marker.
    fn decode_fields(_: &mut Reader<'de>) -> Result<Self> {
        unreachable!("only records have fields")
    }

    /// Reads the value raw, as a fixed field holds it.
    fn decode_fixed(_: &mut Reader<'de>) -> Result<Self> {
        Err(cannot_be_fixed(core::any::type_name::<Self>()))
    }

    /// What a required field of this type reads as when it is absent.
    #[inline(always)]
    fn absent() -> Option<Self> {
        None
    }

    /// Reads a run of values. `u8` overrides this and the next two to read bytes.
    #[inline]
    fn decode_vec(reader: &mut Reader<'de>, code: Code) -> Result<Vec<Self>> {
        decode_elements(reader, code)
    }

    #[inline]
    fn decode_fixed_vec(reader: &mut Reader<'de>) -> Result<Vec<Self>> {
        decode_elements(reader, code::ARRAY)
    }

    #[inline(always)]
    fn decode_array<const N: usize>(reader: &mut Reader<'de>, code: Code) -> Result<[Self; N]> {
        decode_array_elements(reader, code)
    }
}

#[inline(always)]
pub(super) fn decode_elements<'de, T: Decode<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<Vec<T>> {
    let count = reader.count(code)?;
    reader.descend()?;
    let mut items = Vec::with_capacity(reader.reservation(count, size_of::<T>()));
    for index in 0..count {
        let code = reader.code()?;
        match T::decode(reader, code) {
            Ok(item) => items.push(item),
            Err(error) => return Err(error.in_element(index)),
        }
    }
    reader.ascend();
    Ok(items)
}

#[inline(always)]
pub(super) fn decode_array_elements<'de, T: Decode<'de>, const N: usize>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<[T; N]> {
    let start = reader.offset();
    let count = reader.count(code)?;
    reader.descend()?;
    if count != N {
        return Err(wrong_count(N, count).at_data(start));
    }
    let items = try_array(|index| {
        let code = reader.code()?;
        T::decode(reader, code).map_err(|error| error.in_element(index))
    })?;
    reader.ascend();
    Ok(items)
}

/// An array of what `item` gives for each index, up to its first error.
#[inline(always)]
pub(super) fn try_array<T, const N: usize>(
    mut item: impl FnMut(usize) -> Result<T>,
) -> Result<[T; N]> {
    let mut items = [const { None }; N];
    for (index, place) in items.iter_mut().enumerate() {
        *place = Some(item(index)?);
    }
    Ok(items.map(|item| item.expect("the loop has filled every place")))
}

/// A way to read a `T`: directly, through serde, or through a `with` function.
pub trait Decoder<'de, T>: Copy {
    const SHAPE: Shape = Shape::Value;

    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T>;

    fn decode_fields(self, _: &mut Reader<'de>) -> Result<T> {
        unreachable!("only records have fields")
    }

    fn decode_fixed(self, reader: &mut Reader<'de>) -> Result<T>;

    #[inline(always)]
    fn absent(self) -> Option<T> {
        None
    }

    /// What an absent optional field reads as: a record with no fields written, if this is a
    /// record and it can be read so, or else `default`.
    #[inline(always)]
    fn empty_or(self, default: impl FnOnce() -> T) -> T {
        match Self::SHAPE {
            Shape::Record(_) => self
                .decode_fields(&mut Reader::new(&[code::END], 0, 1))
                .unwrap_or_else(|_| default()),
            Shape::Value => default(),
        }
    }
}

/// A field with an id, as its struct declares it.
#[derive(Debug)]
pub struct Field {
    pub id: u8,
    pub name: &'static str,
    /// One more than the id of the field before.
    pub floor: u16,
    pub deny_unknown: bool,
}

#[cold]
pub fn unknown_variant(id: u32) -> Error {
    Error::new(ErrorKind::UnknownVariant, format_args!("unknown variant {id}"))
}

#[cold]
pub fn unknown_class(class: u16) -> Error {
    Error::new(ErrorKind::UnknownVariant, format_args!("unknown class {class}"))
}

#[cold]
#[inline(never)]
fn wrong_class(expected: u16, found: u16) -> Error {
    let message = format_args!("expected an object of class {expected}, found class {found}");
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'de> Reader<'de> {
    /// Reads a struct, or an object if there is a `class`. `fields` reads to the end marker.
    #[inline(always)]
    pub fn record<T>(
        &mut self,
        code: Code,
        class: Option<u16>,
        fields: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Some(class) = class else {
            self.expect_struct(code, "a struct")?;
            return self.nested(fields);
        };
        self.object(code, |reader, found| match found == class {
            true => fields(reader),
            false => Err(wrong_class(class, found)),
        })
    }

    /// Reads a field that must be there, unless its type has a value for absence.
    #[inline(always)]
    pub fn required<T, D: Decoder<'de, T>>(&mut self, field: &Field, decoder: D) -> Result<T> {
        match self.seek(field)? {
            Some(code) => self.found(field, decoder, code),
            None => decoder.absent().ok_or_else(|| self.missing(field)),
        }
    }

    /// Reads a field, or gives `default()` if it is absent.
    #[inline(always)]
    pub fn optional<T, D: Decoder<'de, T>>(
        &mut self,
        field: &Field,
        decoder: D,
        default: impl FnOnce() -> T,
    ) -> Result<T> {
        match self.seek(field)? {
            Some(code) => self.found(field, decoder, code),
            None => Ok(default()),
        }
    }

    #[inline(always)]
    fn found<T, D: Decoder<'de, T>>(&mut self, field: &Field, decoder: D, code: Code) -> Result<T> {
        decoder.decode(self, code).map_err(|error| error.in_field(field.name, field.id))
    }

    #[cold]
    #[inline(never)]
    fn missing(&self, field: &Field) -> Error {
        Error::new(ErrorKind::MissingField, "a required field is missing")
            .at(self.offset())
            .in_field(field.name, field.id)
    }

    /// Moves past the header of `field` and gives its code, if it is there.
    #[inline(always)]
    fn seek(&mut self, field: &Field) -> Result<Option<Code>> {
        match *self.rest() {
            [code::END, ..] => Ok(None),
            [code, id, ..] if id == field.id => {
                self.advance(2);
                Ok(Some(code.into()))
            }
            [_, id, ..] if id > field.id => Ok(None),
            _ => self.seek_past_unknown(field),
        }
    }

    #[cold]
    #[inline(never)]
    fn seek_past_unknown(&mut self, field: &Field) -> Result<Option<Code>> {
        self.skip_unknown(field.floor, field.id.into(), field.deny_unknown)?;
        let found = self.peek_field()?.filter(|&(_, id)| id == field.id);
        Ok(found.map(|(code, _)| code).inspect(|_| self.advance(2)))
    }

    /// Reads a record's end marker, past any fields from `floor` up that it does not know.
    #[inline(always)]
    pub fn finish(&mut self, floor: u16, deny_unknown: bool) -> Result<()> {
        if let [code::END, ..] = self.rest() {
            self.advance(1);
            return Ok(());
        }
        self.finish_past_unknown(floor, deny_unknown)
    }

    #[cold]
    #[inline(never)]
    fn finish_past_unknown(&mut self, floor: u16, deny_unknown: bool) -> Result<()> {
        self.skip_unknown(floor, u16::MAX, deny_unknown)?;
        self.expect_end()
    }

    /// Skips the fields whose ids are below `until`. One below `floor` has come too late.
    fn skip_unknown(&mut self, mut floor: u16, until: u16, deny: bool) -> Result<()> {
        while let Some((code, id)) = self.peek_field()?.filter(|&(_, id)| u16::from(id) < until) {
            if u16::from(id) < floor {
                return Err(self.out_of_order(id));
            }
            if deny {
                let message = format_args!("unknown field with id {id}");
                return Err(Error::new(ErrorKind::UnknownField, message).at(self.offset()));
            }
            self.advance(2);
            self.skip_field(code, id)?;
            floor = u16::from(id) + 1;
        }
        Ok(())
    }

    /// Reads an array of at least `len` elements. Any more are fields of a later version.
    #[inline(always)]
    pub fn tuple<T>(
        &mut self,
        code: Code,
        len: usize,
        elements: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let start = self.offset();
        let count = self.count(code)?;
        self.nested(|reader| {
            if count < len {
                return Err(wrong_count(len, count).at_data(start));
            }
            let value = elements(reader)?;
            if count > len {
                reader.skip_elements(len..count)?;
            }
            Ok(value)
        })
    }

    #[inline(always)]
    pub fn element<T, D: Decoder<'de, T>>(&mut self, index: usize, decoder: D) -> Result<T> {
        let code = self.code()?;
        decoder.decode(self, code).map_err(|error| error.in_element(index))
    }

    /// Reads the data of the variant called `name`, whose header takes `header` bytes.
    #[inline(always)]
    pub fn variant_data<T>(
        &mut self,
        name: &'static str,
        header: u64,
        data: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        data(self).map_err(|error| error.behind_header(header).in_named(name))
    }

    /// Passes over the fields of the object being read.
    #[inline]
    pub fn skip_object(&mut self) {
        self.advance(self.rest().len());
    }
}
