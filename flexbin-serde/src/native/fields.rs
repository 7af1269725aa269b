//! What derived types call to read their fields, elements and variants.

use super::Decoder;
use crate::de::wrong_count;
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::{Error, ErrorKind, Result};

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

impl<'de> Reader<'de> {
    /// Enters a struct, which `finish` leaves.
    #[inline]
    pub fn enter_struct(&mut self, code: Code) -> Result<()> {
        self.expect_struct(code, "a struct")?;
        self.descend()
    }

    /// Reads a field that must be there, unless its type has a value for absence.
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
