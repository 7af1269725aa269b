//! The frame of a whole message: the mark of a form with names, and the wrapper of a lone value.

use alloc::format;
use alloc::vec::Vec;
use core::borrow::BorrowMut;
use core::mem::{self, ManuallyDrop};

use crate::error::USE_NAMES;
use crate::wire::code::{self, Code};
use crate::wire::wrappers::{NAMED_MARK, WRAPPED};
use crate::wire::{Reader, Slot, Top, Writer, seldom};
use crate::{Error, ErrorKind, Result, guesses};

/// How a message tells its fields and variants apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Compact,
    Named,
    Described,
}

impl Form {
    #[inline(always)]
    pub(crate) fn of(described: bool, named: bool) -> Self {
        match (described, named) {
            (true, _) => Form::Described,
            (_, true) => Form::Named,
            _ => Form::Compact,
        }
    }
}

/// A buffer that messages are appended to.
#[derive(Debug)]
pub(crate) struct Outgoing {
    pub(crate) writer: Writer,
    /// The bytes from here on belong to a message that is not finished.
    complete: usize,
}

impl Outgoing {
    #[inline(always)]
    pub(crate) fn new(buffer: Vec<u8>) -> Self {
        Outgoing { complete: buffer.len(), writer: Writer::new(buffer) }
    }

    #[inline(always)]
    pub(crate) fn write(
        &mut self,
        form: Form,
        value: impl FnOnce(&mut Writer, Slot) -> Result<()>,
    ) -> Result<()> {
        let slot = self.begin(form);
        value(&mut self.writer, slot)?;
        finish(&mut self.writer, self.complete)?;
        self.complete = self.writer.out.len();
        Ok(())
    }

    /// Starts a message and returns the slot of its value.
    #[inline(always)]
    pub(crate) fn begin(&mut self, form: Form) -> Slot {
        self.writer.out.truncate(self.complete);
        (self.writer.named, self.writer.top) = (form != Form::Compact, Top::Wrapped);
        match form {
            Form::Compact => Slot::TOP,
            Form::Described => self.writer.begin_described(),
            Form::Named => {
                self.writer.out.extend_from_slice(NAMED_MARK);
                Slot::field(WRAPPED)
            }
        }
    }

    #[inline(always)]
    fn take_buffer(&mut self) -> Vec<u8> {
        self.writer.out.truncate(self.complete);
        mem::take(&mut self.writer.out)
    }
}

/// Ends the message that begins at `start`.
#[inline(always)]
pub(crate) fn finish(writer: &mut Writer, start: usize) -> Result<()> {
    match writer.top {
        Top::Wrapped if writer.table.is_some() => {
            writer.insert_table(start).map(|()| writer.end())?
        }
        Top::Wrapped => writer.end(),
        Top::Bare if is_marked(&writer.out[start..]) => return Err(looks_named()),
        Top::Bare | Top::Verbatim => {}
    }
    Ok(())
}

/// The caller's buffer, on loan. It goes back with complete messages only, after a panic too.
pub(crate) struct Loan<'a> {
    /// Its own drop is too large to be inlined, and a call would keep the buffer out of registers.
    pub(crate) outgoing: ManuallyDrop<Outgoing>,
    home: &'a mut Vec<u8>,
}

impl<'a> Loan<'a> {
    #[inline(always)]
    pub(crate) fn of(buffer: &'a mut Vec<u8>) -> Self {
        Loan { outgoing: ManuallyDrop::new(Outgoing::new(mem::take(buffer))), home: buffer }
    }
}

impl Drop for Loan<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        // What was left at home is an empty `Vec`, which needs no drop.
        mem::forget(mem::replace(self.home, self.outgoing.take_buffer()));
        if let Some(table) = self.outgoing.writer.table.take() {
            seldom(move || drop(table));
        }
    }
}

/// Lends an empty buffer. With `std` the thread keeps it for the next call, unless it has grown large.
pub(crate) fn with_scratch<T>(work: impl FnOnce(&mut Vec<u8>) -> T) -> T {
    #[cfg(not(feature = "std"))]
    return work(&mut Vec::new());
    #[cfg(feature = "std")]
    {
        const LARGEST_KEPT: usize = 1 << 20;
        std::thread_local!(static KEPT: core::cell::Cell<Vec<u8>> = const { core::cell::Cell::new(Vec::new()) });
        let mut scratch = KEPT.try_with(core::cell::Cell::take).unwrap_or_default();
        let result = work(&mut scratch);
        if scratch.capacity() <= LARGEST_KEPT {
            scratch.clear();
            _ = KEPT.try_with(|kept| kept.set(scratch));
        }
        result
    }
}

/// The first byte alone is compared first: a wider load would stall on the stores just made.
#[inline(always)]
fn is_marked(message: &[u8]) -> bool {
    #[cold]
    #[inline(never)]
    fn whole_mark(message: &[u8]) -> bool {
        message.starts_with(NAMED_MARK)
    }
    message.first() == NAMED_MARK.first() && whole_mark(message)
}

#[cold]
fn looks_named() -> Error {
    let message = "the first fields spell the mark of the named form; use `to_bytes_described`";
    Error::new(ErrorKind::Unsupported, message)
}

/// Reads one message, which may have to be the `whole` input. `value` gets the code of its value.
#[inline(always)]
pub(crate) fn read<'de, T>(
    mut holder: impl BorrowMut<Reader<'de>>,
    (form, whole): (Form, bool),
    value: impl FnOnce(&mut Reader<'de>, Code) -> Result<T>,
) -> Result<T> {
    let reader = holder.borrow_mut();
    let (start, levels) = (reader.offset(), reader.depth_left);
    let code = match reader.rest().first() {
        Some(&first) if form == Form::Compact && first != NAMED_MARK[0] => code::TOP,
        _ => open(reader, form).map_err(|error| error.behind_header(0))?,
    };
    let result = value(reader, code);
    let is_closed = !reader.wrapped && (!whole || reader.rest().is_empty());
    let is_done = form == Form::Compact && is_closed && reader.is_in_place(levels);
    if is_done && result.is_ok() {
        // The reader owns nothing now. Its drop would keep the fresh value from going straight to
        // its place, and each move of that stalls on its stores.
        mem::forget(holder);
        return result;
    }
    let value = result.map_err(|error| place(reader.cause_of(error), reader, start))?;
    close(reader, (start, levels), whole).map(|()| value)
}

#[inline(never)]
fn open(reader: &mut Reader<'_>, form: Form) -> Result<Code> {
    let is_marked = reader.starts_with(NAMED_MARK)?;
    match form {
        Form::Compact => return Ok(if is_marked { code::TOP_NAMED } else { code::TOP }),
        _ if !is_marked => return Err(reader.wrong_form()),
        _ if !reader.table_follows(&[])? => reader.advance(NAMED_MARK.len()),
        Form::Named => return Err(reader.wrong_form()),
        Form::Described => reader.read_table()?,
    }
    reader.named = true;
    reader.unwrapped(code::TOP)
}

#[inline(never)]
fn close(reader: &mut Reader<'_>, (start, levels): (u64, usize), whole: bool) -> Result<()> {
    reader.check_place(levels).map_err(|error| place(error, reader, start))?;
    if reader.wrapped {
        reader.expect_end()?;
    }
    match reader.rest() {
        rest @ [_, ..] if whole => Err(trailing_bytes(rest, reader.offset())),
        _ => Ok(()),
    }
}

/// Gives an error its last position, if it has none: the message's value.
#[cold]
#[inline(never)]
fn place(error: Error, reader: &Reader<'_>, start: u64) -> Error {
    explain(error, reader).behind_header(2 * u64::from(reader.wrapped)).at(start)
}

/// serde tries an untagged enum's variants on a copy of the value, out of the format's sight.
/// In the compact form some types, such as addresses, are not recognised in that copy.
fn explain(error: Error, reader: &Reader<'_>) -> Error {
    if reader.named || !guesses::is_untagged_failure(error.message()) {
        return error;
    }
    let message = format!("{}; if one should match, {USE_NAMES}", error.message());
    error.reworded(ErrorKind::TypeMismatch, message)
}

#[cold]
pub(crate) fn trailing_bytes(rest: &[u8], offset: u64) -> Error {
    let message = match rest.len() {
        1 => "1 byte follows the message".into(),
        len => format!("{len} bytes follow the message"),
    };
    Error::new(ErrorKind::TrailingBytes, message).at(offset)
}
