//! The spelling of what has no type code: a null is an enumset of empty names, and all else is a
//! struct whose one field has a reserved id. Stored data depends on these, so they never change.

use super::code::{self, Code};
use super::{Number, Out, Reader, Slot, Writer};
use crate::error::USE_NAMES;
use crate::{Error, ErrorKind, Result};

/// Positions and variant indices below this are ids as they are.
pub(crate) const FIRST_RESERVED: u8 = 250;
/// An array of a variant's index and its data, for an index that is not below `FIRST_RESERVED`.
pub(crate) const FAR_VARIANT: u8 = 250;
/// The 16 bytes of an integer below `i64::MIN`.
pub(crate) const I128: u8 = 251;
/// The 16 bytes of an integer above `u64::MAX`.
pub(crate) const U128: u8 = 252;
/// Like `MAP`, with everything inside in the named form.
pub(crate) const NAMED_MAP: u8 = 253;
/// An array of keys and values in turn.
pub(crate) const MAP: u8 = 254;
/// A top-level value that is not a struct or an object.
pub(crate) const WRAPPED: u8 = 255;

/// The first field of a named message: an enumset of one name that no enum would have.
pub(crate) const NAMED_MARK: &[u8] = b"\x1e\x00\x01\x06\0named";

/// Whether a field is the array inside a map or a variant, which is not a level of nesting.
pub(crate) fn holds_parts(code: Code, id: u8) -> bool {
    code & !1 == code::ARRAY && matches!(id, FAR_VARIANT | NAMED_MAP | MAP)
}

/// Whether a struct that starts with this field spells a map.
#[inline(always)]
pub(crate) fn is_map(code: Code, id: u8) -> bool {
    code & !1 == code::ARRAY && matches!(id, NAMED_MAP | MAP)
}

/// The first bytes of the struct that spells a wide integer with `id`.
pub(super) const fn wide_start(id: u8) -> [u8; 3] {
    [code::SHORT_BYTES as u8, id, 16]
}

/// The first bytes of the struct that spells a variant with a far index.
pub(super) const FAR_START: [u8; 3] = [code::SHORT_ARRAY as u8, FAR_VARIANT, 2];

impl<O: Out> Writer<O> {
    pub(super) fn wide(&mut self, slot: Slot, id: u8, bytes: [u8; 16]) {
        self.scalar(slot, code::STRUCT, wide_start(id));
        self.raw(bytes);
        self.end();
    }

    #[inline(always)]
    pub(crate) fn null(&mut self, slot: Slot) {
        self.scalar(slot, code::ENUM_SET, [0]);
    }

    /// Makes `Some` of the value that was written to `slot` at `start`. That is the value itself,
    /// unless it would read as `None`: then it gains one empty name.
    #[inline(always)]
    pub(crate) fn make_some(&mut self, start: usize, slot: Slot) -> Result<()> {
        match &mut self.out.written()[start..] {
            value @ [_, ..] if Code::from(value[0]) == code::ENUM_SET => {
                if deepen_null(&mut value[slot.header_len()..])? {
                    self.raw([0]);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

/// Counts one more name in the data of an enumset, if that is a null.
#[cold]
fn deepen_null(set: &mut [u8]) -> Result<bool> {
    let is_null = set[1..].iter().all(|&name_len| name_len == 0);
    set[0] = set[0].checked_add(is_null.into()).ok_or_else(|| {
        Error::new(ErrorKind::Unsupported, "a null is inside more than 255 `Some`")
    })?;
    Ok(is_null)
}

impl Reader<'_> {
    /// For a type that is wrapped when it is a whole message: gives the code inside the wrapper.
    #[inline(always)]
    pub(crate) fn unwrapped(&mut self, code: Code) -> Result<Code> {
        if code == code::TOP { self.unwrap_top() } else { Ok(code) }
    }

    #[inline(never)]
    fn unwrap_top(&mut self) -> Result<Code> {
        let Some((code, WRAPPED)) = self.peek_field()? else {
            let message = "expected a lone value, found a message of fields";
            return Err(self.fault(ErrorKind::TypeMismatch, message));
        };
        self.advance(2);
        self.wrapped = true;
        Ok(code)
    }

    /// Reads a null whole and gives `NULL` plus the number of `Some` around it. Gives any other
    /// code back.
    #[inline(always)]
    pub(crate) fn null_or(&mut self, code: Code) -> Result<Code> {
        if code == code::ENUM_SET { self.null() } else { Ok(code) }
    }

    #[inline(never)]
    fn null(&mut self) -> Result<Code> {
        self.need(1)?;
        let names = self.rest[0];
        let len = 1 + usize::from(names);
        self.need(len)?;
        if self.rest[1..len].iter().any(|&name_len| name_len != 0) {
            return Ok(code::ENUM_SET);
        }
        self.advance(len);
        Ok(code::NULL + Code::from(names))
    }

    /// Reads the start of an `Option`: `None`, or the code of the value inside.
    #[inline(always)]
    pub(crate) fn option(&mut self, code: Code) -> Result<Option<Code>> {
        match (code, self.rest) {
            (code::ENUM_SET, [0, rest @ ..]) => {
                self.rest = rest;
                Ok(None)
            }
            // Taken apart and put together again, the result stays in registers on the other paths.
            (code::ENUM_SET | code::TOP.., _) => Ok(self.rare_option(code)?),
            _ => Ok(Some(code)),
        }
    }

    #[cold]
    #[inline(never)]
    fn rare_option(&mut self, code: Code) -> Result<Option<Code>> {
        let code = self.unwrapped(code)?;
        Ok(match self.null_or(code)? {
            code::NULL => None,
            code if code > code::NULL => Some(code - 1),
            code => Some(code),
        })
    }

    /// Whether the struct that comes next spells a map.
    #[inline(always)]
    pub(crate) fn map_follows(&mut self) -> Result<bool> {
        Ok(self.peek_field()?.is_some_and(|(code, id)| is_map(code, id)))
    }

    /// Enters a map. Returns its number of entries, and whether it is in the named form.
    pub(crate) fn open_map(&mut self, code: Code) -> Result<(usize, bool)> {
        self.expect_struct(code, "a map")?;
        if !self.map_follows()? {
            let message = format_args!("expected a map, found a struct without names; {USE_NAMES}");
            return Err(self.fault(ErrorKind::TypeMismatch, message));
        }
        self.descend()?;
        let start = self.offset();
        let [code, id] = self.array()?;
        match self.count(code.into())? {
            count if count % 2 == 0 => Ok((count / 2, id == NAMED_MAP)),
            _ => Err(Error::new(ErrorKind::Malformed, "a map has a key without a value").at(start)),
        }
    }

    /// Reads the rest of a struct if it spells an integer of more than 64 bits.
    pub(crate) fn wide(&mut self) -> Result<Option<Number>> {
        let Some((_, id @ (U128 | I128))) = self.peek_field()? else { return Ok(None) };
        if !self.starts_with(&wide_start(id))? {
            return Ok(None);
        }
        let [_, _, _, bytes @ ..] = self.array::<19>()?;
        self.expect_end()?;
        Ok(Some(match id {
            U128 => Number::Unsigned(u128::from_le_bytes(bytes)),
            _ => Number::of(i128::from_le_bytes(bytes)),
        }))
    }
}
