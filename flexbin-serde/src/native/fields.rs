//! What derived types call to read their fields, elements and variants.

use super::ReadRoute;
use crate::de::wrong_count;
use crate::wire::code::{self, Code};
use crate::wire::{Reader, Start, seldom};
use crate::{Error, Result};

/// A field with an id, as its struct declares it.
#[derive(Debug)]
pub struct Field {
    pub id: u8,
    pub name: &'static str,
    /// One more than the id of the field before.
    pub floor: u16,
    pub deny_unknown: bool,
}

impl<'de> Reader<'de> {
    /// Enters the struct of a variant, which `finish` leaves. It `declares` ids unless it starts
    /// with fixed fields.
    #[inline]
    pub fn enter_struct(&mut self, code: Code, declares: Option<fn(u8) -> bool>) -> Result<()> {
        match declares.map(|declares| self.struct_start(code, declares)).transpose()? {
            Some(Start::Map) => return Err(self.mismatch(code, "a struct of fields with ids")),
            Some(Start::Fields) => {}
            None => self.expect_struct(code, "a struct")?,
        }
        self.descend()
    }

    /// Reads a field that must be there, unless its type has a value for absence.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn required<T, R: ReadRoute<'de, T>>(&mut self, field: &Field, route: R) -> Result<T> {
        if const { !R::WEIGHT.is_light() } {
            return self.general_required(field, route);
        }
        match self.try_quickly(
            R::WEIGHT,
            #[inline(always)]
            |input| input.required(field.id, route),
        ) {
            Some(value) => Ok(value),
            None => Ok(seldom(move || self.general_required(field, route))?),
        }
    }

    /// Reads a field, or gives `None` if it is absent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn optional<T, R: ReadRoute<'de, T>>(
        &mut self,
        field: &Field,
        route: R,
    ) -> Result<Option<T>> {
        if const { !R::WEIGHT.is_light() } {
            return self.general_optional(field, route);
        }
        match self.try_quickly(
            R::WEIGHT,
            #[inline(always)]
            |input| input.optional(field.id, route),
        ) {
            Some(value) => Ok(value),
            None => Ok(seldom(move || self.general_optional(field, route))?),
        }
    }

    /// The general path of `required`. It is compiled once for each type, not for each field.
    #[inline]
    fn general_required<T, R: ReadRoute<'de, T>>(&mut self, field: &Field, route: R) -> Result<T> {
        let Some(code) = self.seek(field)? else {
            return route.absent().ok_or_else(|| self.missing(field));
        };
        route.decode(self, code).map_err(|error| error.in_field(field.name, field.id))
    }

    #[inline]
    fn general_optional<T, R: ReadRoute<'de, T>>(
        &mut self,
        field: &Field,
        route: R,
    ) -> Result<Option<T>> {
        let Some(code) = self.seek(field)? else { return Ok(None) };
        route.decode(self, code).map(Some).map_err(|error| error.in_field(field.name, field.id))
    }

    #[cold]
    #[inline(never)]
    fn missing(&self, field: &Field) -> Error {
        Error::missing_required().at(self.offset()).in_field(field.name, field.id)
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
            // Taken apart and put together again, the result stays in registers on the other paths.
            _ => Ok(self.seek_past_unknown(field)?),
        }
    }

    #[cold]
    #[inline(never)]
    fn seek_past_unknown(&mut self, field: &Field) -> Result<Option<Code>> {
        self.skip_fields_below(field.floor, field.id.into(), field.deny_unknown)?;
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
        self.skip_fields_below(floor, u16::MAX, deny_unknown)?;
        self.close_struct()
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
    pub fn element<T, R: ReadRoute<'de, T>>(&mut self, index: usize, route: R) -> Result<T> {
        let code = self.code()?;
        route.decode(self, code).map_err(|error| error.in_element(index))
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
