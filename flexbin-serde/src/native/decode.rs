//! Reading derived types: the trait that they implement, and the search for each field.

use alloc::vec::Vec;

use super::quick::record_code;
use super::{FixedSize, Shape, Weight};
use crate::de::wrong_count;
use crate::ser::cannot_be_fixed;
use crate::wire::code::{self, Code};
use crate::wire::{Quick, Reader};
use crate::{Error, ErrorKind, Result};

/// A type that reads itself without going through serde.
pub trait Decode<'de>: Sized {
    const SHAPE: Shape = Shape::Value;
    const FIXED_SIZE: FixedSize = FixedSize::Impossible;
    /// Whether a run of this type is spelled as bytes.
    const IS_BYTE: bool = false;
    /// The cost of the `quick` methods, if the type has them. See [`super::quick`].
    const WEIGHT: Weight = Weight::HEAVY;

    /// Reads the data that follows a header with `code`. Records need only `decode_fields`.
    #[inline(always)]
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        if const { !Self::WEIGHT.is_light() } {
            return decode_record(reader, code);
        }
        let code = if code == code::TOP { record_code(Self::SHAPE.class()) } else { code };
        match reader.try_quickly(
            Self::WEIGHT,
            #[inline(always)]
            |input| Self::quick(input, code),
        ) {
            Some(value) => Ok(value),
            None => decode_record_slowly(reader, code),
        }
    }

    /// Reads a record's fields and its end marker.
    fn decode_fields(_: &mut Reader<'de>) -> Result<Self> {
        unreachable!("only records have fields")
    }

    /// Reads the value raw, as a fixed field holds it.
    fn decode_fixed(_: &mut Reader<'de>) -> Result<Self> {
        Err(cannot_be_fixed(core::any::type_name::<Self>()))
    }

    /// Like `decode`, for the usual spelling only. Records need only `quick_fields`.
    #[inline(always)]
    fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> {
        input.record(
            code,
            Self::SHAPE.class(),
            #[inline(always)]
            |input| Self::quick_fields(input),
        )
    }

    fn quick_fields(_: &mut Quick<'de>) -> Option<Self> {
        None
    }

    fn quick_fixed(_: &mut Quick<'de>) -> Option<Self> {
        None
    }

    /// What a required field of this type reads as when it is absent.
    #[inline(always)]
    fn absent() -> Option<Self> {
        None
    }

    /// Reads a run of values. `u8` overrides this and the next three to read bytes.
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

    #[inline(always)]
    fn quick_fixed_array<const N: usize>(input: &mut Quick<'de>) -> Option<[Self; N]> {
        try_array(
            #[inline(always)]
            |_| Self::quick_fixed(input).ok_or(()),
        )
        .ok()
    }
}

#[inline(always)]
fn decode_record<'de, T: Decode<'de>>(reader: &mut Reader<'de>, code: Code) -> Result<T> {
    if const { T::SHAPE.class().is_none() } {
        reader.enter_struct(code)?;
        return T::decode_fields(reader);
    }
    reader.object(code, |reader, found| match T::SHAPE.class() {
        Some(class) if class != found => Err(wrong_class(class, found)),
        _ => T::decode_fields(reader),
    })
}

#[cold]
#[inline(never)]
fn decode_record_slowly<'de, T: Decode<'de>>(reader: &mut Reader<'de>, code: Code) -> Result<T> {
    decode_record(reader, code)
}

#[inline(always)]
pub(super) fn decode_elements<'de, T: Decode<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<Vec<T>> {
    if let code::BYTES | code::SHORT_BYTES = code {
        return decode_widened_bytes(reader, code);
    }
    let count = reader.count(code)?;
    reader.descend()?;
    let mut items = Vec::with_capacity(reader.reservation(count, size_of::<T>()));
    while items.len() < count {
        if const { T::WEIGHT.is_light() } {
            reader.quick_run(&mut items, count);
        }
        if items.len() < count {
            let code = reader.code()?;
            match T::decode(reader, code) {
                Ok(item) => items.push(item),
                Err(error) => return Err(error.in_element(items.len())),
            }
        }
    }
    reader.ascend();
    Ok(items)
}

/// Reads what was a `Vec<u8>` when it was written.
#[cold]
fn decode_widened_bytes<'de, T: Decode<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<Vec<T>> {
    let count = reader.len(code, code::BYTES, "bytes")?;
    reader.need(count)?;
    reader.nested(|reader| {
        let item = |index| {
            T::decode(reader, code::UINT8).map_err(|error| error.behind_header(0).in_element(index))
        };
        (0..count).map(item).collect()
    })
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
    let items = try_array(
        #[inline(always)]
        |index| {
            let code = reader.code()?;
            T::decode(reader, code).map_err(|error| error.in_element(index))
        },
    )?;
    reader.ascend();
    Ok(items)
}

/// An array of what `item` gives for each index, up to its first error.
#[inline(always)]
pub(super) fn try_array<T, E, const N: usize>(
    mut item: impl FnMut(usize) -> Result<T, E>,
) -> Result<[T; N], E> {
    let mut items = [const { None }; N];
    for (index, place) in items.iter_mut().enumerate() {
        *place = Some(item(index)?);
    }
    Ok(items.map(|item| item.expect("the loop has filled every place")))
}

/// A way to read a `T`: directly, through serde, or through a `with` function.
pub trait Decoder<'de, T>: Copy {
    const SHAPE: Shape = Shape::Value;
    const WEIGHT: Weight = Weight::HEAVY;

    fn quick(self, _: &mut Quick<'de>, _: Code) -> Option<T> {
        None
    }

    fn quick_fixed(self, _: &mut Quick<'de>) -> Option<T> {
        None
    }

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
            Shape::Record(None) if Self::WEIGHT.is_light() => {
                self.quick(&mut Quick(&[code::END]), code::STRUCT).unwrap_or_else(default)
            }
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
    /// Enters a struct, which `finish` leaves.
    #[inline]
    pub fn enter_struct(&mut self, code: Code) -> Result<()> {
        self.expect_struct(code, "a struct")?;
        self.descend()
    }

    /// Reads a field that must be there, unless its type has a value for absence.
    #[inline(always)]
    pub fn required<T, D: Decoder<'de, T>>(&mut self, field: &Field, decoder: D) -> Result<T> {
        if const { !D::WEIGHT.is_light() } {
            return self.required_anyhow(field, decoder);
        }
        match self.try_quickly(
            D::WEIGHT,
            #[inline(always)]
            |input| input.required(field.id, decoder),
        ) {
            Some(value) => Ok(value),
            None => Ok(self.required_slowly(field, decoder)?),
        }
    }

    #[cold]
    #[inline(never)]
    fn required_slowly<T, D: Decoder<'de, T>>(&mut self, field: &Field, decoder: D) -> Result<T> {
        self.required_anyhow(field, decoder)
    }

    /// This is compiled once for each type, not for each field.
    #[inline]
    fn required_anyhow<T, D: Decoder<'de, T>>(&mut self, field: &Field, decoder: D) -> Result<T> {
        match self.seek(field)? {
            Some(code) => self.found(field, decoder, code),
            None => decoder.absent().ok_or_else(|| self.missing(field)),
        }
    }

    /// Reads a field, or gives `None` if it is absent.
    #[inline(always)]
    pub fn optional<T, D: Decoder<'de, T>>(
        &mut self,
        field: &Field,
        decoder: D,
    ) -> Result<Option<T>> {
        if const { !D::WEIGHT.is_light() } {
            return self.optional_anyhow(field, decoder);
        }
        match self.try_quickly(
            D::WEIGHT,
            #[inline(always)]
            |input| input.optional(field.id, decoder),
        ) {
            Some(value) => Ok(value),
            None => Ok(self.optional_slowly(field, decoder)?),
        }
    }

    #[cold]
    #[inline(never)]
    fn optional_slowly<T, D: Decoder<'de, T>>(
        &mut self,
        field: &Field,
        decoder: D,
    ) -> Result<Option<T>> {
        self.optional_anyhow(field, decoder)
    }

    #[inline]
    fn optional_anyhow<T, D: Decoder<'de, T>>(
        &mut self,
        field: &Field,
        decoder: D,
    ) -> Result<Option<T>> {
        match self.seek(field)? {
            Some(code) => self.found(field, decoder, code).map(Some),
            None => Ok(None),
        }
    }

    /// Reads the fixed field called `name`.
    #[inline(always)]
    pub fn fixed<T, D: Decoder<'de, T>>(&mut self, name: &'static str, decoder: D) -> Result<T> {
        match self.try_quickly(
            D::WEIGHT,
            #[inline(always)]
            |input| decoder.quick_fixed(input),
        ) {
            Some(value) => Ok(value),
            None => Ok(self.fixed_slowly(name, decoder)?),
        }
    }

    #[inline(never)]
    fn fixed_slowly<T, D: Decoder<'de, T>>(&mut self, name: &'static str, decoder: D) -> Result<T> {
        decoder.decode_fixed(self).map_err(|error| error.in_named(name))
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

    /// Reads a record's end marker, past any fields from `floor` up that it does not know, and
    /// leaves its level. Were that left to the caller, the finished value would have to be moved.
    #[inline(always)]
    pub fn finish(&mut self, floor: u16, deny_unknown: bool) -> Result<()> {
        if let [code::END, ..] = self.rest() {
            self.advance(1);
            self.ascend();
            return Ok(());
        }
        self.finish_past_unknown(floor, deny_unknown)
    }

    #[cold]
    #[inline(never)]
    fn finish_past_unknown(&mut self, floor: u16, deny_unknown: bool) -> Result<()> {
        self.skip_unknown(floor, u16::MAX, deny_unknown)?;
        self.close_struct()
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
        self.nested(
            #[inline(always)]
            |reader| {
                if count < len {
                    return Err(wrong_count(len, count).at_data(start));
                }
                let value = elements(reader)?;
                if count > len {
                    reader.skip_elements(len..count)?;
                }
                Ok(value)
            },
        )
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
        self.ascend();
    }
}
