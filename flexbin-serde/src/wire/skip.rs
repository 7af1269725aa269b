//! Passes over values without looking at their meaning.

use core::ops::Range;

use super::code::{self, Code};
use super::{Reader, wrappers};
use crate::Result;

impl Reader<'_> {
    /// Skips the data of a value of any type. An object is skipped by its size.
    pub(crate) fn skip(&mut self, code: Code) -> Result<()> {
        let len = match code {
            code::ZERO..=code::INT64 => usize::from(code / 2),
            code::FLOAT | code::DATE | code::TIME => 4,
            code::DOUBLE | code::CURRENCY | code::DATETIME => 8,
            code::STRING..=code::SHORT_BYTES => self.len(code, code & !1, "")?,
            code::ARRAY | code::SHORT_ARRAY => return self.nested(|r| r.skip_array(code)),
            code::STRUCT | code::TOP => return self.nested(Self::skip_fields),
            code::OBJECT => return self.object_frame(code).map(drop),
            code::ENUM_SET => {
                let [names] = self.array()?;
                return (0..names).try_for_each(|_| self.skip(code::SHORT_STRING));
            }
            code::NULL.. => 0,
            _ => return Err(self.bad_code(code)),
        };
        self.take(len).map(drop)
    }

    /// Skips the data of a variant that is expected to have none.
    #[inline(always)]
    pub fn skip_unless_empty(&mut self, code: Code) -> Result<()> {
        if code == code::ZERO { Ok(()) } else { self.skip(code) }
    }

    /// Skips the data of the field whose header has just been read.
    pub(crate) fn skip_field(&mut self, code: Code, id: u8) -> Result<()> {
        match wrappers::holds_parts(code, id) {
            true => self.skip_array(code),
            false => self.skip(code),
        }
        .map_err(|error| error.in_unnamed_field(id))
    }

    fn skip_fields(&mut self) -> Result<()> {
        while let Some((code, id)) = self.peek_field()? {
            self.advance(2);
            self.skip_field(code, id)?;
        }
        self.expect_end()
    }

    fn skip_array(&mut self, code: Code) -> Result<()> {
        let count = self.count(code)?;
        self.skip_elements(0..count)
    }

    pub(crate) fn skip_elements(&mut self, mut indices: Range<usize>) -> Result<()> {
        indices.try_for_each(|index| {
            let code = self.code()?;
            self.skip(code).map_err(|error| error.in_element(index))
        })
    }
}
