//! Fixed fields: raw data, with no type or id. Each type's own is in its `encode_fixed`.
//!
//! A vector of `u8` has two spellings, and nothing in the data says which. Where the type is seen it
//! is bytes, and through serde it is elements. So a writer takes the one that its field's reader does.

use super::ReadRoute;
use crate::de::FixedDeserializer;
use crate::ser::FixedSerializer;
use crate::wire::{Out, Reader, Writer, code, long_len, seldom};
use crate::{Error, ErrorKind, Result, flexstring};

#[cold]
pub(crate) fn cannot_be_fixed(what: &str) -> Error {
    let message = format_args!("a fixed field cannot hold {what}; give it an id and another mode");
    Error::new(ErrorKind::Unsupported, message)
}

impl<O: Out> Writer<O> {
    #[inline(always)]
    pub fn fixed_serializer(&mut self, as_bytes: bool) -> FixedSerializer<'_> {
        FixedSerializer { writer: O::growing(self), as_bytes }
    }

    /// Respells the fixed bytes that `write` writes as elements.
    pub fn fixed_as_elements(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let data = self.len() + 4;
        write(self)?;
        let out = &mut O::growing(self).out;
        let bytes = out.split_off(data);
        out.extend(bytes.iter().flat_map(|&byte| [code::UINT8 as u8, byte]));
        Ok(())
    }
}

impl Writer {
    /// Respells the fixed elements at `start` as bytes.
    pub(crate) fn elements_to_bytes(&mut self, start: usize) -> Result<()> {
        for element in self.out.split_off(start + 4).chunks(2) {
            match *element {
                [code, byte] if code::UINT8 == code.into() => self.out.push(byte),
                _ => {
                    return Err(cannot_be_fixed(
                        "other elements than the bytes that are read from it",
                    ));
                }
            }
        }
        Ok(())
    }

    /// Writes a string as a fixed field holds it: a four-byte length and no header.
    pub(super) fn fixed_string(&mut self, text: &str) -> Result<()> {
        self.raw([0; 4]);
        let data = self.len();
        flexstring::append_to_vec(text, &mut self.out);
        let len = long_len(self.len() - data)?;
        self.out[data - 4..data].copy_from_slice(&len);
        Ok(())
    }
}

/// Whether a `deserialize_with` function takes its fixed field as elements. It is given no input.
pub fn asks_for_elements<'de, T>(
    read: impl FnOnce(FixedDeserializer<'_, 'de>) -> Result<T>,
) -> bool {
    let mut reader = Reader::new(&[], 0, 1);
    drop(read(FixedDeserializer::new(&mut reader)));
    reader.asked_for_elements
}

impl<'de> Reader<'de> {
    /// Reads the fixed field called `name`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fixed<T, R: ReadRoute<'de, T>>(&mut self, name: &'static str, route: R) -> Result<T> {
        match self.try_quickly(
            R::WEIGHT,
            #[inline(always)]
            |input| route.quick_fixed(input),
        ) {
            Some(value) => Ok(value),
            None => Ok(seldom(move || in_fixed_field(name, route.decode_fixed(self)))?),
        }
    }

    /// Reads the one byte of a unit variant.
    #[inline(always)]
    pub fn fixed_variant<T>(
        &mut self,
        variant: impl FnOnce(&mut Self, u32) -> Result<T>,
    ) -> Result<T> {
        let [id] = self.array()?;
        variant(self, id.into()).map_err(|error| error.at_data(self.offset() - 1))
    }
}

/// Adds the fixed field called `name` to the path of an error.
#[inline(always)]
pub fn in_fixed_field<T>(name: &'static str, result: Result<T>) -> Result<T> {
    result.map_err(|error: Error| error.in_named(name))
}

/// Whether a field's type can be fixed, as a type.
#[derive(Debug)]
pub struct Verdict<const POSSIBLE: bool>;

#[diagnostic::on_unimplemented(
    message = "this type cannot be a fixed field; give the field an id and another mode",
    label = "holds an `Option`, an enum with data or a field that may be skipped"
)]
pub trait Possible {}

#[diagnostic::do_not_recommend]
impl Possible for Verdict<true> {}

/// Compiles only if `POSSIBLE`.
pub const fn can_be_fixed<const POSSIBLE: bool>()
where
    Verdict<POSSIBLE>: Possible,
{
}
