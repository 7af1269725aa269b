//! The frames of structs and objects.

use core::cmp::Ordering;

use super::code::{self, Code};
use super::{OBJECT_HEADER, Out, Reader, Slot, Top, Writer, long_len, seldom, wrappers};
use crate::{Error, ErrorKind, Result};

const ENDS_SOONER: &str = "its fields end sooner";
const RUNS_ON: &str = "its fields run on";

impl<O: Out> Writer<O> {
    /// Writes the header of a struct or an object, which a whole message goes without.
    #[inline(always)]
    pub(crate) fn open(&mut self, slot: Slot, code: Code) {
        if slot.is_top() {
            self.top = Top::Bare;
        }
        if !slot.is_top() || slot.header_len() == 1 {
            self.header(slot, code);
        }
    }

    #[inline(always)]
    pub(crate) fn end(&mut self) {
        self.raw([code::END]);
    }

    /// Writes a struct, or an object if there is a `class`, around `fields`.
    #[inline(always)]
    pub fn record(
        &mut self,
        slot: Slot,
        class: Option<u16>,
        fields: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.open(slot, code::of_record(class));
        let start = self.len();
        if let Some(class) = class {
            self.out.append(([0; 4], 4), (class.to_le_bytes(), 2));
        }
        fields(self)?;
        self.end();
        if class.is_some() {
            let object = &mut self.out.written()[start..];
            let size = long_len(object.len())?;
            object[..4].copy_from_slice(&size);
        }
        Ok(())
    }
}

/// What a type with fields finds in a struct.
pub(crate) enum Start {
    Fields,
    Map,
}

impl<'de> Reader<'de> {
    /// Checks that a struct follows.
    #[inline(always)]
    pub(crate) fn expect_struct(&mut self, code: Code, expected: &'static str) -> Result<()> {
        match code {
            code::STRUCT | code::TOP => Ok(()),
            _ => Err(self.mismatch(code, expected)),
        }
    }

    /// Checks that a struct follows which is not the spelling of something else. Its fields would
    /// all be skipped as unknown, and the value lost. `declares` says which ids are known.
    #[inline(always)]
    pub(crate) fn struct_start(
        &mut self,
        code: Code,
        declares: impl Fn(u8) -> bool,
    ) -> Result<Start> {
        self.expect_struct(code, "a struct")?;
        match self.peek_field()? {
            // The call borrows a copy, so that the usual path need not keep `declares` in memory.
            Some(first) if !declares(first.1) => self.unknown_start(code, first, &{ declares }),
            _ => Ok(Start::Fields),
        }
    }

    #[inline(never)]
    fn unknown_start(
        &mut self,
        outer: Code,
        (code, id): (Code, u8),
        declares: &dyn Fn(u8) -> bool,
    ) -> Result<Start> {
        let found = match id {
            _ if wrappers::is_map(code, id) => return Ok(Start::Map),
            wrappers::WRAPPED if outer == code::TOP && code == code::STRUCT => {
                let inner = self.unwrapped(outer)?;
                return self.struct_start(inner, declares);
            }
            wrappers::WRAPPED if outer == code::TOP => "a lone value",
            wrappers::FAR_VARIANT if self.starts_with(&wrappers::FAR_START)? => "an enum variant",
            wrappers::I128 | wrappers::U128 if self.starts_with(&wrappers::wide_start(id))? => {
                "an integer"
            }
            0 if code == code::ENUM_SET && self.table_follows(&[])? => {
                "a field that is `described`"
            }
            _ if outer == code::TOP && self.is_object_with_other_fields() => {
                let message = "expected a struct, found an object; give the struct its `class`";
                return Err(self.fault(ErrorKind::TypeMismatch, message));
            }
            _ => return Ok(Start::Fields),
        };
        let start = self.offset();
        self.skip(outer)?;
        let message = format_args!("expected a struct, found {found}");
        Err(Error::new(ErrorKind::TypeMismatch, message).at_data(start))
    }

    /// Whether the input at hand is a valid object whose header does not pass for exactly one field.
    fn is_object_with_other_fields(&self) -> bool {
        let Some(&size) = self.rest.first_chunk() else { return false };
        let size = u32::from_le_bytes(size) as usize;
        let Some(body @ [.., code::END]) = self.rest.get(OBJECT_HEADER..size) else { return false };
        let mut object = Reader::new(body, 0, self.depth_left);
        let mut header = Reader::new(&self.rest[2..OBJECT_HEADER], 0, 0);
        let is_field = header.skip(self.rest[0].into()).is_ok() && header.rest.is_empty();
        !is_field && object.skip_fields_below(0, u16::MAX, false).is_ok() && object.rest.len() == 1
    }

    /// Consumes the end marker of a struct that can have no more fields.
    #[inline(always)]
    pub(crate) fn expect_end(&mut self) -> Result<()> {
        let [code::END, rest @ ..] = self.rest else { return self.end_to_come() };
        self.rest = rest;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn end_to_come(&mut self) -> Result<()> {
        match self.array()? {
            [code::END] => Ok(()),
            _ => Err(self.malformed(self.offset() - 1, &"expected an end marker")),
        }
    }

    /// Consumes an end marker and leaves the level that it ends.
    #[inline(always)]
    pub(crate) fn close_struct(&mut self) -> Result<()> {
        self.expect_end()?;
        self.ascend();
        Ok(())
    }

    /// Runs `close_struct` after the `result` of reading the fields. Were the value dropped here on
    /// a failure, it would have to be built in memory and then moved.
    #[inline(always)]
    pub(crate) fn closed<T>(&mut self, result: Result<T>) -> Result<T> {
        let value = result?;
        let [code::END, rest @ ..] = self.rest else {
            return seldom(move || self.close_struct().map(|()| value));
        };
        self.rest = rest;
        self.ascend();
        Ok(value)
    }

    /// An error about the field that comes next.
    #[cold]
    #[inline(never)]
    pub(crate) fn out_of_order(&mut self, id: u8) -> Error {
        self.malformed(self.offset(), &format_args!("field {id} is repeated or out of order"))
    }

    /// Skips the fields whose ids are below `until`. One below `floor` has come too late.
    pub(crate) fn skip_fields_below(
        &mut self,
        mut floor: u16,
        until: u16,
        deny: bool,
    ) -> Result<()> {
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

    /// Reads an object. `fields` gets its class id and sees its bytes alone. It must read
    /// them to the end and leave the object's level.
    #[inline(always)]
    pub fn object<T>(
        &mut self,
        code: Code,
        fields: impl FnOnce(&mut Self, u16) -> Result<T>,
    ) -> Result<T> {
        let (class, body) = self.object_frame(code)?;
        let size = OBJECT_HEADER + body.len();
        let start = self.offset() - size as u64;
        let outside = (self.rest, self.end, self.feed.take());
        (self.end, self.rest) = (self.offset(), body);
        let result = match self.descend() {
            Ok(()) => fields(self, class),
            Err(error) => Err(error),
        };
        let unread = self.rest.len();
        (self.rest, self.end, self.feed) = outside;
        match result {
            Ok(value) if unread == 0 => Ok(value),
            Ok(_) => Err(self.wrong_size(start, size, ENDS_SOONER)),
            Err(error) if error.kind() == ErrorKind::UnexpectedEnd => {
                // More input would not help.
                self.lost.take_if(|lost| lost.kind() == ErrorKind::UnexpectedEnd);
                Err(self.wrong_size(start, size, RUNS_ON))
            }
            Err(error) => Err(error.at_data(start)),
        }
    }

    /// Consumes an object, and returns its class id and what follows that, with the end marker.
    #[inline]
    pub(crate) fn object_frame(&mut self, code: Code) -> Result<(u16, &'de [u8])> {
        let start = self.offset();
        let (size, class) = self.object_header(code)?;
        let Some(len @ 1..) = (size as usize).checked_sub(OBJECT_HEADER) else {
            return Err(self.wrong_size(start, size as usize, "even an empty one takes 7 bytes"));
        };
        let body = self.take(len)?;
        if body.last() != Some(&code::END) {
            return Err(self.wrong_size(start, size as usize, "no end marker is there"));
        }
        Ok((class, body))
    }

    /// Reads an object's size and class id.
    #[inline]
    pub(crate) fn object_header(&mut self, code: Code) -> Result<(u32, u16)> {
        if code != code::OBJECT && code != code::TOP {
            return Err(self.mismatch(code, "an object"));
        }
        let [size @ .., low, high] = self.array::<OBJECT_HEADER>()?;
        Ok((u32::from_le_bytes(size), u16::from_le_bytes([low, high])))
    }

    /// Checks that the object that began at `start` has ended here.
    pub(crate) fn check_object_size(&mut self, start: u64, size: u32) -> Result<()> {
        match self.offset().cmp(&(start + u64::from(size))) {
            Ordering::Less => Err(self.wrong_size(start, size as usize, ENDS_SOONER)),
            Ordering::Equal => Ok(()),
            Ordering::Greater => Err(self.wrong_size(start, size as usize, RUNS_ON)),
        }
    }

    #[cold]
    #[inline(never)]
    fn wrong_size(&mut self, start: u64, size: usize, but: &str) -> Error {
        self.malformed(start, &format_args!("an object's size is {size}, but {but}"))
    }
}
