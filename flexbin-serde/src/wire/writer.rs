//! Appends values to a buffer.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt::{self, Display};

use super::code::{self, Code};
use super::names::Table;
use super::{MovedIds, Out, Slot, Style};
use crate::{Error, ErrorKind, Result, buffer, flexstring};

const SHORT_MAX: usize = u8::MAX as usize;

/// A message being written.
#[derive(Debug)]
pub struct Writer<O = Vec<u8>> {
    pub(crate) out: O,
    /// Whether structs and variants go by name here.
    pub(crate) named: bool,
    /// Whether anything has depended on `named` being set.
    pub(crate) used_names: Cell<bool>,
    /// The names so far, in the described form.
    pub(crate) table: Option<Box<Table>>,
    pub(crate) top: Top,
    /// Whether the optional field just written through serde is a record that can do without fields.
    pub(crate) may_be_empty: bool,
    /// Where a type that is written as another one starts, and the ids that it will be read by.
    pub(crate) converted: Option<(u64, MovedIds)>,
}

/// What the top-level value has turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Top {
    /// The one field of a struct that still needs its end marker.
    Wrapped,
    /// A whole struct or object.
    Bare,
    /// A whole `Value`, which may hold a message of either form.
    Verbatim,
}

/// An array whose count may yet need correcting.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenArray {
    start: usize,
    slot: Slot,
    promised: usize,
}

impl<O: Out> Writer<O> {
    #[inline(always)]
    pub(crate) fn new(out: O) -> Self {
        Writer {
            out,
            named: false,
            table: None,
            used_names: Cell::new(false),
            top: Top::Wrapped,
            may_be_empty: false,
            converted: None,
        }
    }

    #[inline(always)]
    pub(crate) fn len(&mut self) -> usize {
        self.out.written().len()
    }

    /// Writes bytes with no header.
    #[inline(always)]
    pub(crate) fn raw<const N: usize>(&mut self, bytes: [u8; N]) {
        self.out.append(([], 0), (bytes, N));
    }

    /// Writes a header and the first `len` bytes of `data`.
    #[inline(always)]
    pub(crate) fn cut<const N: usize>(
        &mut self,
        slot: Slot,
        code: Code,
        data: [u8; N],
        len: usize,
    ) {
        self.out.append(slot.header(code), (data, len));
    }

    /// Like `cut`, in one store, for at most six bytes of `data`.
    #[inline(always)]
    pub(crate) fn word(&mut self, slot: Slot, code: Code, data: u64, len: usize) {
        let (header, header_len) = slot.header(code);
        let word = u64::from(u16::from_le_bytes(header)) | data << (8 * header_len);
        self.out.append(([], 0), (word.to_le_bytes(), header_len + len));
    }

    #[inline(always)]
    pub(crate) fn scalar<const N: usize>(&mut self, slot: Slot, code: Code, data: [u8; N]) {
        self.cut(slot, code, data, N);
    }

    #[inline(always)]
    pub(crate) fn header(&mut self, slot: Slot, code: Code) {
        self.scalar(slot, code, []);
    }

    /// Writes the header and length of a string, bytes or an array, given its `long` code.
    #[inline(always)]
    pub(crate) fn sized(&mut self, slot: Slot, long: Code, len: usize) -> Result<()> {
        if is_short(slot, len) {
            self.scalar(slot, long + 1, [len as u8]);
        } else {
            self.scalar(slot, long, long_len(len)?);
        }
        Ok(())
    }
}

impl Writer {
    /// Whether names are in use, for a caller whose bytes will depend on the answer.
    #[inline(always)]
    pub(crate) fn asks_names(&self) -> bool {
        if self.named {
            self.used_names.set(true);
        }
        self.named
    }

    /// Corrects the length that `sized` wrote at `start`, moving the data if its form changes.
    fn resize(&mut self, start: usize, slot: Slot, len: usize) -> Result<()> {
        let at = start + slot.header_len();
        match (self.out[start] & 1 == 1, is_short(slot, len)) {
            (true, true) => self.out[at] = len as u8,
            (false, false) => self.out[at..at + 4].copy_from_slice(&long_len(len)?),
            (true, false) => {
                self.out[start] -= 1;
                self.out.splice(at..=at, long_len(len)?);
            }
            (false, true) => {
                self.out[start] += 1;
                self.out.splice(at..at + 4, [len as u8]);
            }
        }
        Ok(())
    }

    /// Inlined, each field gets branches of its own, and the lengths within a field are alike.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn string(&mut self, slot: Slot, text: &str) -> Result<()> {
        let header = slot.header(code::SHORT_STRING);
        if is_short(slot, 0) && buffer::append_brief_ascii(&mut self.out, header, text.as_bytes()) {
            return Ok(());
        }
        self.long_or_mixed_string(slot, text)
    }

    #[inline(never)]
    fn long_or_mixed_string(&mut self, slot: Slot, text: &str) -> Result<()> {
        let start = self.out.len();
        self.sized(slot, code::STRING, text.len().min(u32::MAX as usize))?;
        let data = self.out.len();
        match text.len() {
            ..=buffer::BRIEF if !is_short(slot, 0) => {
                flexstring::append_to_vec(text, &mut self.out)
            }
            len if len > buffer::BRIEF
                && buffer::append_long_ascii(&mut self.out, text.as_bytes()) =>
            {
                return long_len(len).map(drop);
            }
            // It is not ASCII, or once in a while `string` has found no room for it.
            _ => flexstring::append_mixed(text, &mut self.out),
        }
        self.resize(start, slot, self.out.len() - data)
    }

    /// Writes the one-byte length and the text of a string that is known to be short.
    #[inline]
    pub(crate) fn short_string_data(&mut self, text: &str) {
        let start = self.len();
        if !buffer::append_brief_ascii(&mut self.out, ([0; 2], 0), text.as_bytes()) {
            self.raw([0]);
            flexstring::append_to_vec(text, &mut self.out);
            self.out[start] = (self.len() - start - 1) as u8;
        }
    }

    /// Writes what `value` prints, straight into the buffer if it is ASCII.
    pub(crate) fn display(&mut self, slot: Slot, value: &dyn Display) -> Result<()> {
        struct Utf8<'a>(&'a mut Vec<u8>);
        impl fmt::Write for Utf8<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.extend_from_slice(text.as_bytes());
                Ok(())
            }
        }
        let start = self.out.len();
        self.sized(slot, code::STRING, 0)?;
        let data = self.out.len();
        fmt::write(&mut Utf8(&mut self.out), format_args!("{value}"))
            .map_err(|error| Error::new(ErrorKind::Custom, error))?;
        if !self.out[data..].is_ascii() {
            let text = self.out.split_off(data);
            flexstring::append_mixed(&String::from_utf8_lossy(&text), &mut self.out);
        }
        self.resize(start, slot, self.out.len() - data)
    }

    #[inline]
    pub(crate) fn bytes(&mut self, slot: Slot, bytes: &[u8]) -> Result<()> {
        self.sized(slot, code::BYTES, bytes.len())?;
        // With room for the end markers, a large field is not copied again for their sake.
        self.out.reserve(bytes.len() + 16);
        self.out.extend_from_slice(bytes);
        Ok(())
    }

    /// Starts an array that is expected to have `promised` elements.
    #[inline(always)]
    pub(crate) fn open_array(&mut self, slot: Slot, promised: usize) -> Result<OpenArray> {
        let start = self.out.len();
        self.sized(slot, code::ARRAY, promised)?;
        Ok(OpenArray { start, slot, promised })
    }

    #[inline(always)]
    pub(crate) fn close_array(&mut self, array: OpenArray, count: usize) -> Result<()> {
        if count == array.promised { Ok(()) } else { self.resize(array.start, array.slot, count) }
    }

    /// Gives the array, which must be a field, another id.
    pub(crate) fn relabel(&mut self, array: OpenArray, id: u8) {
        self.out[array.start + 1] = id;
    }

    /// Writes an enumset. `name` writes each member as an element, and must give a short string.
    pub(crate) fn enum_set<T>(
        &mut self,
        slot: Slot,
        members: impl ExactSizeIterator<Item = T>,
        mut name: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        let unsupported = |message| Error::new(ErrorKind::Unsupported, message);
        let count = u8::try_from(members.len())
            .map_err(|_| unsupported("an enum set holds at most 255 names"))?;
        self.scalar(slot, code::ENUM_SET, [count]);
        for member in members {
            let start = self.out.len();
            name(self, member)?;
            if Code::from(self.out.remove(start)) != code::SHORT_STRING {
                return Err(unsupported(
                    "a member of an enum set must be a unit variant or text of at most 255 bytes",
                ));
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn is_short(slot: Slot, len: usize) -> bool {
    len <= SHORT_MAX && slot.style() != Style::Simplified
}

#[inline(always)]
pub(crate) fn long_len(len: usize) -> Result<[u8; 4]> {
    #[cold]
    fn too_long(len: usize) -> Error {
        let message = format_args!("a length of {len} does not fit FlexBin's four bytes");
        Error::new(ErrorKind::OutOfRange, message)
    }
    u32::try_from(len).map(u32::to_le_bytes).map_err(|_| too_long(len))
}
