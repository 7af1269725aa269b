//! Reads the frames of structs, objects and variants.

use core::cmp::Ordering;

use super::code::{self, Code};
use super::{OBJECT_HEADER, Reader, spelling};
use crate::{Error, ErrorKind, Result};

const ENDS_SOONER: &str = "its fields end sooner";
const RUNS_ON: &str = "its fields run on";

impl<'de> Reader<'de> {
    /// Runs `inner` one level down. A failure leaves the level taken, which tells the end of the
    /// message that the reader lost its place, should the error be swallowed on the way.
    #[inline(always)]
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.descend()?;
        let value = inner(self)?;
        self.ascend();
        Ok(value)
    }

    #[inline(always)]
    pub(crate) fn descend(&mut self) -> Result<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or_else(|| self.too_deep())?;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn ascend(&mut self) {
        self.depth_left += 1;
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&mut self) -> Error {
        self.fatal(ErrorKind::LimitExceeded, "nesting is deeper than `Options::max_depth`")
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn endless_type(&mut self) -> Error {
        self.fatal(ErrorKind::Unsupported, "the type wraps itself without end")
    }

    fn fatal(&mut self, kind: ErrorKind, message: &str) -> Error {
        let error = self.fault(kind, message);
        self.give_up();
        error
    }

    /// Checks that a struct follows.
    #[inline(always)]
    pub(crate) fn expect_struct(&mut self, code: Code, expected: &'static str) -> Result<()> {
        match code {
            code::STRUCT | code::TOP => Ok(()),
            _ => Err(self.mismatch(code, &expected)),
        }
    }

    /// Consumes the end marker of a struct that can have no more fields.
    #[inline(always)]
    pub(crate) fn expect_end(&mut self) -> Result<()> {
        match self.array()? {
            [code::END] => Ok(()),
            _ => Err(self.no_end()),
        }
    }

    #[cold]
    #[inline(never)]
    fn no_end(&self) -> Error {
        Error::new(ErrorKind::Malformed, "expected an end marker").at(self.offset() - 1)
    }

    /// An error about the field that comes next.
    #[cold]
    #[inline(never)]
    pub(crate) fn out_of_order(&self, id: u8) -> Error {
        let message = format_args!("field {id} is repeated or out of order");
        Error::new(ErrorKind::Malformed, message).at(self.offset())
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
            Ok(_) => Err(wrong_size(start, size, ENDS_SOONER)),
            Err(error) if error.kind() == ErrorKind::UnexpectedEnd => {
                Err(wrong_size(start, size, RUNS_ON))
            }
            Err(error) => Err(error.at_data(start)),
        }
    }

    /// Consumes an object, and returns its class id and what follows that, with the end marker.
    #[inline]
    pub(super) fn object_frame(&mut self, code: Code) -> Result<(u16, &'de [u8])> {
        let start = self.offset();
        let (size, class) = self.object_header(code)?;
        let Some(len @ 1..) = (size as usize).checked_sub(OBJECT_HEADER) else {
            return Err(wrong_size(start, size as usize, "even an empty one takes 7 bytes"));
        };
        let body = self.take(len)?;
        if body.last() != Some(&code::END) {
            return Err(wrong_size(start, size as usize, "no end marker is there"));
        }
        Ok((class, body))
    }

    /// Reads an object's size and class id.
    #[inline]
    pub(crate) fn object_header(&mut self, code: Code) -> Result<(u32, u16)> {
        if code != code::OBJECT && code != code::TOP {
            return Err(self.mismatch(code, &"an object"));
        }
        let [size @ .., low, high] = self.array::<OBJECT_HEADER>()?;
        Ok((u32::from_le_bytes(size), u16::from_le_bytes([low, high])))
    }

    /// Checks that the object that began at `start` has ended here.
    pub(crate) fn check_object_size(&self, start: u64, size: u32) -> Result<()> {
        match self.offset().cmp(&(start + u64::from(size))) {
            Ordering::Less => Err(wrong_size(start, size as usize, ENDS_SOONER)),
            Ordering::Equal => Ok(()),
            Ordering::Greater => Err(wrong_size(start, size as usize, RUNS_ON)),
        }
    }

    /// Reads a variant. `data` gets its index and the code of its data, which is `ZERO` for a
    /// variant that was packed into a number.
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
        let value = data(self, index, code)
            .map_err(|error| self.leave_variant(error, framed, code).at_data(start))?;
        if framed {
            self.close_struct()?;
        }
        Ok(value)
    }

    /// Passes over an unknown variant, for a `Deserialize` impl that falls back to a default.
    #[cold]
    #[inline(never)]
    pub(crate) fn leave_variant(&mut self, error: Error, framed: bool, data: Code) -> Error {
        if framed && error.kind() == ErrorKind::UnknownVariant && error.segments().next().is_none()
        {
            // On failure the level stays taken, as after any other error.
            drop(self.skip(data).and_then(|()| self.close_struct()));
        }
        error
    }

    /// Consumes an end marker and leaves the level that it ends.
    #[inline(always)]
    pub(crate) fn close_struct(&mut self) -> Result<()> {
        self.expect_end()?;
        self.ascend();
        Ok(())
    }

    #[inline]
    fn open_variant(&mut self, code: Code) -> Result<(u32, Code)> {
        self.expect_struct(code, "an enum variant")?;
        self.descend()?;
        match self.peek_field()? {
            Some((code, id @ ..spelling::FIRST_RESERVED)) => {
                self.advance(2);
                Ok((id.into(), code))
            }
            _ => self.open_far_variant(),
        }
    }

    #[cold]
    fn open_far_variant(&mut self) -> Result<(u32, Code)> {
        if !self.starts_with(&[code::SHORT_ARRAY as u8, spelling::FAR_VARIANT, 2])? {
            let message = "expected an enum variant, found another kind of struct";
            return Err(self.fault(ErrorKind::TypeMismatch, message));
        }
        self.advance(3);
        let code = self.code()?;
        Ok((self.integer(code)?, self.code()?))
    }
}

#[cold]
#[inline(never)]
fn wrong_size(start: u64, size: usize, but: &str) -> Error {
    let message = format_args!("an object's size is {size}, but {but}");
    Error::new(ErrorKind::Malformed, message).at(start)
}
