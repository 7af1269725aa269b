//! The cursor over the input, and the values that have a length.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt::{self, Display};

use super::code::{self, Code};
use super::{Quick, spelling};
use crate::{Error, ErrorKind, Result, flexstring, unchecked};

/// A message being read.
pub struct Reader<'de> {
    pub(super) rest: &'de [u8],
    /// The offset in the whole input at which `rest` ends.
    pub(super) end: u64,
    pub(super) feed: Option<&'de dyn Feed>,
    /// How many more levels may be entered.
    pub(crate) depth_left: usize,
    /// Bytes that collections may still reserve before their elements have been read.
    reservable: usize,
    /// Whether structs and variants go by name here.
    pub(crate) named: bool,
    /// Whether the message has turned out to be a wrapped value.
    pub(crate) wrapped: bool,
}

/// Supplies more input when a reader runs out.
pub(crate) trait Feed {
    /// Returns at least `needed` bytes that begin with `rest`, or fewer at the end of the input.
    /// `offset` is the place of `rest` in the whole input. `None` abandons the parse.
    fn refill(&self, rest: &[u8], offset: u64, needed: usize) -> Option<&[u8]>;

    /// Asks for the message to be read again from its start, with what has been supplied since.
    fn start_over(&self);
}

/// How much collections may reserve for each byte of input.
const RESERVE_PER_BYTE: usize = 16;
/// A reservation this small is not worth counting.
const SMALL_RESERVE: usize = 4096;

impl<'de> Reader<'de> {
    /// `offset` is the place of `input` in the whole input.
    #[inline(always)]
    pub(crate) fn new(input: &'de [u8], offset: u64, max_depth: usize) -> Self {
        Reader {
            rest: input,
            end: offset + input.len() as u64,
            feed: None,
            depth_left: max_depth,
            reservable: input.len().saturating_mul(RESERVE_PER_BYTE),
            named: false,
            wrapped: false,
        }
    }

    #[cfg(feature = "std")]
    pub(crate) fn fed_by(self, feed: &'de dyn Feed) -> Self {
        Reader { feed: Some(feed), ..self }
    }

    #[inline(always)]
    pub(crate) fn offset(&self) -> u64 {
        self.end - self.rest.len() as u64
    }

    /// The unread input that is at hand.
    #[inline(always)]
    pub(crate) fn rest(&self) -> &'de [u8] {
        self.rest
    }

    /// Tries `read` on the input at hand, and moves on only if it succeeds.
    #[inline(always)]
    pub(crate) fn quickly<T>(
        &mut self,
        read: impl FnOnce(&mut Quick<'de>) -> Option<T>,
    ) -> Option<T> {
        let mut input = Quick(self.rest);
        let value = read(&mut input)?;
        self.rest = input.0;
        Some(value)
    }

    /// Makes sure that `len` bytes are at hand.
    #[inline(always)]
    pub(crate) fn need(&mut self, len: usize) -> Result<()> {
        if self.rest.len() < len { self.refill(len) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self, needed: usize) -> Result<()> {
        let offset = self.offset();
        let refilled = self.feed.and_then(|feed| feed.refill(self.rest, offset, needed));
        let input = refilled.unwrap_or(self.rest);
        self.end = offset + input.len() as u64;
        if input.len() < needed {
            self.give_up();
            let message = "the input ends inside the message";
            return Err(Error::new(ErrorKind::UnexpectedEnd, message).at(self.end));
        }
        self.rest = input;
        Ok(())
    }

    /// Leaves nothing to misread, in case a `Deserialize` impl swallows the error and goes on.
    pub(super) fn give_up(&mut self) {
        (self.rest, self.feed) = (&[], None);
    }

    /// For a caller that cannot go on without more input than `rest` gave it.
    pub(crate) fn start_over_with_more(&mut self) -> Result<()> {
        self.refill(self.rest.len() + 1)?;
        self.feed.inspect(|feed| feed.start_over());
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, len: usize) -> Result<&'de [u8]> {
        loop {
            if let Some((taken, rest)) = self.rest.split_at_checked(len) {
                self.rest = rest;
                return Ok(taken);
            }
            self.refill(len)?;
        }
    }

    #[inline(always)]
    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        loop {
            if let Some((taken, rest)) = self.rest.split_first_chunk() {
                self.rest = rest;
                return Ok(*taken);
            }
            self.refill(N)?;
        }
    }

    /// Reads the type byte of an array element.
    #[inline(always)]
    pub(crate) fn code(&mut self) -> Result<Code> {
        self.array().map(|[code]| code.into())
    }

    /// The type and id of the next field, or `None` before an end marker. Nothing is consumed.
    #[inline(always)]
    pub(crate) fn peek_field(&mut self) -> Result<Option<(Code, u8)>> {
        loop {
            match *self.rest {
                [code::END, ..] => return Ok(None),
                [code, id, ..] => return Ok(Some((code.into(), id))),
                _ => self.refill(self.rest.len() + 1)?,
            }
        }
    }

    /// Consumes `len` bytes that a peek has shown to be there.
    #[inline(always)]
    pub(crate) fn advance(&mut self, len: usize) {
        self.rest = &self.rest[len..];
    }

    /// Whether the input goes on with `bytes`. It asks for no byte past the first that differs.
    pub(crate) fn starts_with(&mut self, bytes: &[u8]) -> Result<bool> {
        for (index, &byte) in bytes.iter().enumerate() {
            self.need(index + 1)?;
            if self.rest[index] != byte {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For a type that is wrapped when it is a whole message: gives the code inside the wrapper.
    #[inline(always)]
    pub(crate) fn unwrapped(&mut self, code: Code) -> Result<Code> {
        if code == code::TOP { self.unwrap_top() } else { Ok(code) }
    }

    #[inline(never)]
    fn unwrap_top(&mut self) -> Result<Code> {
        let Some((code, spelling::WRAPPED)) = self.peek_field()? else {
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
        if code != code::ENUM_SET {
            return Ok(code);
        }
        if let [0, rest @ ..] = self.rest {
            self.rest = rest;
            return Ok(code::NULL);
        }
        self.nested_null()
    }

    #[cold]
    fn nested_null(&mut self) -> Result<Code> {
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
        let code = self.unwrapped(code)?;
        Ok(match self.null_or(code)? {
            code::NULL => None,
            code if code > code::NULL => Some(code - 1),
            code => Some(code),
        })
    }

    /// Reads the length of a string, bytes or an array, given its `long` code.
    #[inline(always)]
    pub(crate) fn len(&mut self, code: Code, long: Code, expected: &'static str) -> Result<usize> {
        if code == long + 1 {
            return self.array().map(|[len]| len.into());
        }
        self.long_len(code, long, expected)
    }

    #[inline(never)]
    fn long_len(&mut self, code: Code, long: Code, expected: &'static str) -> Result<usize> {
        match self.unwrapped(code)? {
            code if code == long => self.array().map(|len| u32::from_le_bytes(len) as usize),
            code if code == long + 1 => self.len(code, long, expected),
            code => Err(self.mismatch(code, &expected)),
        }
    }

    #[inline(always)]
    pub(crate) fn bytes(&mut self, code: Code) -> Result<&'de [u8]> {
        let len = self.len(code, code::BYTES, "bytes")?;
        self.take(len)
    }

    #[inline(always)]
    pub(crate) fn string(&mut self, code: Code) -> Result<Cow<'de, str>> {
        let len = self.len(code, code::STRING, "a string")?;
        let bytes = self.take(len)?;
        match unchecked::ascii_str(bytes) {
            Some(text) => Ok(Cow::Borrowed(text)),
            None => self.mixed_string(bytes).map(Cow::Owned),
        }
    }

    #[inline(never)]
    fn mixed_string(&self, taken: &[u8]) -> Result<String> {
        flexstring::decode_mixed(taken, self.offset() - taken.len() as u64)
    }

    /// Reads the number of elements of an array. Each takes a byte, so the input bounds it.
    #[inline(always)]
    pub(crate) fn count(&mut self, code: Code) -> Result<usize> {
        let count = self.len(code, code::ARRAY, "an array")?;
        self.need(count)?;
        Ok(count)
    }

    /// How many of `count` elements of `size` bytes to reserve room for. Arrays inside one
    /// another can all claim the same input, so large reservations share one allowance.
    #[inline(always)]
    pub(crate) fn reservation(&mut self, count: usize, size: usize) -> usize {
        let wanted = count.saturating_mul(size);
        if wanted <= SMALL_RESERVE {
            return count;
        }
        let granted = wanted.min(self.reservable);
        self.reservable -= granted;
        granted.max(SMALL_RESERVE) / size
    }

    /// An error about the value whose data comes next.
    #[cold]
    pub(crate) fn fault(&self, kind: ErrorKind, message: impl Display) -> Error {
        Error::new(kind, message).at_data(self.offset())
    }

    /// An error about a value of the wrong type. The value is skipped, so that a `Deserialize`
    /// impl that falls back to a default finds the reader at the next one.
    #[cold]
    #[inline(never)]
    pub(crate) fn mismatch(&mut self, code: Code, expected: &dyn Display) -> Error {
        let start = self.offset();
        let found = match self.null_or(code) {
            Ok(code::TOP) => "a message of fields",
            Ok(code::NULL..) => "null",
            Ok(code) => match code::name(code) {
                Some(name) => name,
                None => return self.bad_code(code),
            },
            Err(error) => return error,
        };
        let levels = self.depth_left;
        if found != "null" && self.skip(code).is_err() {
            self.depth_left = levels.saturating_sub(1);
        }
        let message = format_args!("expected {expected}, found {found}");
        Error::new(ErrorKind::TypeMismatch, message).at_data(start)
    }

    #[cold]
    pub(crate) fn bad_code(&mut self, code: Code) -> Error {
        let error = match code {
            code::TOP_NAMED => self.fault(
                ErrorKind::WrongForm,
                "the message is in the named form; read it with `from_bytes_named`",
            ),
            _ => {
                self.fault(ErrorKind::Malformed, format_args!("{code} is not a value's type code"))
            }
        };
        self.give_up();
        error
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("offset", &self.offset()).finish_non_exhaustive()
    }
}
