//! Variants: a struct whose one field has the variant's index for its id, or a packed number.

use super::code::{self, Code};
use super::{Out, Reader, Slot, Style, Writer, wrappers};
use crate::{Error, ErrorKind, Result};

impl<O: Out> Writer<O> {
    /// Starts a variant and returns the slot for its data. `end` finishes it.
    #[inline(always)]
    pub(crate) fn open_variant(&mut self, slot: Slot, index: u32) -> Slot {
        self.open(slot, code::STRUCT);
        if index < wrappers::FIRST_RESERVED.into() {
            return Slot::field(index as u8);
        }
        self.raw(wrappers::FAR_START);
        self.unsigned(Slot::ELEMENT, index, false);
        Slot::ELEMENT
    }

    /// Writes a variant without data. Where its type is known for sure it is just a number.
    #[inline(always)]
    pub fn unit_variant(&mut self, slot: Slot, index: u32) {
        match (slot.style(), u8::try_from(index)) {
            (Style::Kept, _) | (_, Err(_)) => {
                let data = self.open_variant(slot, index);
                self.scalar(data, code::ZERO, [code::END]);
            }
            (style, Ok(id)) => self.unsigned(slot, id, style == Style::Packed),
        }
    }
}

impl Reader<'_> {
    /// Reads a variant. `data` gets its index and the code of its data, which is `ZERO` for a
    /// variant that was packed into a number. It passes over the data of one that it does not know.
    #[inline(always)]
    pub fn variant<T>(
        &mut self,
        code: Code,
        data: impl FnOnce(&mut Self, u32, Code) -> Result<T>,
    ) -> Result<T> {
        let start = self.offset();
        let framed = code > code::INT64;
        let (index, code) = match framed {
            true => self.open_variant(code)?,
            false => (self.integer(code)?, code::ZERO),
        };
        let result = data(self, index, code)
            .map_err(|error| self.leave_variant(error, framed).at_data(start));
        if framed { self.closed(result) } else { result }
    }

    /// Leaves an unknown variant, for a `Deserialize` impl that falls back to a default.
    #[cold]
    #[inline(never)]
    pub(crate) fn leave_variant(&mut self, error: Error, framed: bool) -> Error {
        let is_unknown =
            error.kind() == ErrorKind::UnknownVariant && error.segments().next().is_none();
        if framed && is_unknown {
            self.recover(Self::close_struct);
        }
        error
    }

    /// Passes over the data of a variant, or of a class if there is no `code`, that is not known.
    #[cold]
    #[inline(never)]
    pub fn unknown_variant(&mut self, id: u32, code: Option<Code>) -> Error {
        code.inspect(|&code| self.recover(|reader| reader.skip(code)));
        let what = if code.is_some() { "variant" } else { "class" };
        Error::new(ErrorKind::UnknownVariant, format_args!("unknown {what} {id}"))
    }

    /// Enters a variant that is not packed. Returns its index and the code of its data.
    #[inline(always)]
    pub(crate) fn open_variant(&mut self, code: Code) -> Result<(u32, Code)> {
        self.expect_struct(code, "an enum variant")?;
        self.descend()?;
        match self.peek_field()? {
            Some((code, id @ ..wrappers::FIRST_RESERVED)) => {
                self.advance(2);
                Ok((id.into(), code))
            }
            _ => self.open_far_variant(),
        }
    }

    #[cold]
    fn open_far_variant(&mut self) -> Result<(u32, Code)> {
        if !self.starts_with(&wrappers::FAR_START)? {
            let message = "expected an enum variant, found another kind of struct";
            return Err(self.fault(ErrorKind::TypeMismatch, message));
        }
        let [.., code] = self.array::<4>()?;
        Ok((self.integer(code.into())?, self.code()?))
    }
}
