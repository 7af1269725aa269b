//! What becomes of the reader after an error, which a `Deserialize` impl may swallow.
//!
//! Every error does one of three things. [`Reader::check_place`] fails the message for the last two.
//!
//! - It leaves the reader after the value at fault.
//! - It leaves a level taken: whatever fails inside a container never leaves that container.
//! - It gives up, which drops the rest of the input and keeps a copy of the error.

use core::fmt::Display;

use super::Reader;
use super::code::{self, Code};
use super::wrappers::NAMED_MARK;
use crate::{Error, ErrorKind, Result};

impl Reader<'_> {
    /// Runs `inner` one level down.
    #[inline(always)]
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.descend()?;
        let value = inner(self)?;
        self.ascend();
        Ok(value)
    }

    #[inline(always)]
    pub(crate) fn descend(&mut self) -> Result<()> {
        let Some(left) = self.depth_left.checked_sub(1) else { return Err(self.too_deep()) };
        self.depth_left = left;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn ascend(&mut self) {
        self.depth_left += 1;
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&mut self) -> Error {
        self.fault(ErrorKind::LimitExceeded, "nesting is deeper than `Options::max_depth`")
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn give_up(&mut self, error: Error) -> Error {
        (self.rest, self.feed) = (&[], None);
        self.lost.get_or_insert_with(|| error.duplicate());
        error
    }

    /// Gives up at the value whose data comes next.
    #[cold]
    pub(crate) fn fault(&mut self, kind: ErrorKind, message: impl Display) -> Error {
        self.give_up(Error::new(kind, message).at_data(self.offset()))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn malformed(&mut self, offset: u64, message: &dyn Display) -> Error {
        self.give_up(Error::new(ErrorKind::Malformed, message).at(offset))
    }

    /// Runs `pass_over`, which gets past a value that will not be read. Its own fault is not the
    /// one to report, so that only gives up.
    pub(crate) fn recover(&mut self, pass_over: impl FnOnce(&mut Self) -> Result<()>) {
        let start = self.offset();
        if self.lost.is_none() && pass_over(self).is_err() {
            self.lost = None;
            self.give_up(lost_place().at_data(start));
        }
    }

    /// An error about a value of the wrong type, which is passed over.
    #[cold]
    #[inline(never)]
    pub(crate) fn mismatch(&mut self, code: Code, expected: &str) -> Error {
        let start = self.offset();
        let code = match self.null_or(code) {
            Ok(code) => code,
            Err(error) => return error,
        };
        let found = match (code, code::name(code)) {
            (code::TOP, _) => "a message of fields",
            (code::NULL.., _) => "null",
            (_, Some(name)) => name,
            (_, None) => return self.bad_code(code),
        };
        self.recover(|reader| reader.skip(code));
        let message = format_args!("expected {expected}, found {found}");
        Error::new(ErrorKind::TypeMismatch, message).at_data(start)
    }

    #[cold]
    pub(crate) fn bad_code(&mut self, code: Code) -> Error {
        if code == code::TOP_NAMED {
            return self.wrong_form();
        }
        self.fault(ErrorKind::Malformed, format_args!("{code} is not a value's type code"))
    }

    /// The error for a message that is not in the form asked for.
    #[cold]
    pub(crate) fn wrong_form(&mut self) -> Error {
        let is_named = self.starts_with(NAMED_MARK);
        let message = match is_named.and_then(|is_named| Ok((is_named, self.table_follows(&[])?))) {
            Ok((_, true)) => {
                "the message is in the described form; read it with `from_bytes_described`"
            }
            Ok((true, _)) => "the message is in the named form; read it with `from_bytes_named`",
            Ok(_) => "the message is in the compact form; read it with `from_bytes`",
            Err(error) => return error,
        };
        self.fault(ErrorKind::WrongForm, message)
    }

    /// Whether the reader is sure of its place, having had `levels` left before the last value.
    #[inline(always)]
    pub(crate) fn is_in_place(&self, levels: usize) -> bool {
        self.depth_left == levels && self.unread_fixed == 0 && self.lost.is_none()
    }

    /// Checks that no error was swallowed on the way to a value.
    pub(crate) fn check_place(&mut self, levels: usize) -> Result<()> {
        if self.is_in_place(levels) {
            Ok(())
        } else {
            Err(self.lost.take().unwrap_or_else(lost_place))
        }
    }

    /// An error of another kind than the first fault is only what came of swallowing that.
    #[cold]
    pub(crate) fn cause_of(&mut self, error: Error) -> Error {
        use ErrorKind::{Custom, UnexpectedEnd};

        let kind = error.kind();
        let is_cause =
            |lost: &Error| lost.kind() != kind && (lost.kind() != Custom || kind == UnexpectedEnd);
        self.lost.take().filter(is_cause).unwrap_or(error)
    }
}

#[cold]
fn lost_place() -> Error {
    let message = "a `Deserialize` impl went on after an error inside a nested value";
    Error::new(ErrorKind::Custom, message)
}
