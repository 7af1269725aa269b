//! The cursor over the input, and the values that have a length.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;

use super::code::{self, Code};
use super::names::{self, Names};
use super::{Meaning, MovedIds, Quick};
use crate::{Error, ErrorKind, Options, Result, buffer, flexstring};

/// A message being read.
pub struct Reader<'de> {
    pub(super) rest: &'de [u8],
    /// The offset in the whole input at which `rest` ends.
    pub(super) end: u64,
    pub(super) feed: Option<&'de dyn Feed>,
    /// How many more levels may be entered.
    pub(crate) depth_left: usize,
    /// Bytes of input that have not yet allowed a collection to reserve room.
    reservable: usize,
    /// Whether structs and variants go by name here.
    pub(crate) named: bool,
    /// The table, in the described form.
    pub(crate) names: Option<Names<'de>>,
    /// Bytes of long names that may still be lent.
    pub(super) name_allowance: i64,
    /// What is left of `Options::max_memory`.
    pub(crate) memory_left: usize,
    /// Whether the message has turned out to be a wrapped value.
    pub(crate) wrapped: bool,
    /// The fault that left the reader inside a value. See `faults.rs`.
    pub(crate) lost: Option<Error>,
    /// How many fixed values have been offered to serde and not read to their end.
    pub(crate) unread_fixed: u32,
    /// Whether the last fixed value with a length was asked for as a sequence.
    pub(crate) asked_for_elements: bool,
    /// The meaning of the field that a function is reading, and whether it has made a difference.
    pub(crate) meaning: (Meaning, bool),
    /// Where a type that is read as another one starts, and the ids that it was written with.
    pub(crate) converted: Option<(u64, MovedIds)>,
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
/// The share of `Options::max_size` that repeats of long names may take beyond their due.
const NAME_SHARE: usize = 16;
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
            reservable: input.len(),
            named: false,
            names: None,
            name_allowance: names::allowance(Options::new().max_size / NAME_SHARE, offset),
            memory_left: usize::MAX,
            wrapped: false,
            lost: None,
            unread_fixed: 0,
            asked_for_elements: false,
            meaning: (Meaning::Plain, false),
            converted: None,
        }
    }

    /// A reader with all the limits of `options`.
    #[inline(always)]
    pub(crate) fn limited(input: &'de [u8], offset: u64, options: &Options) -> Self {
        let mut reader = Reader::new(input, offset, options.max_depth);
        reader.name_allowance = names::allowance(options.max_size / NAME_SHARE, offset);
        reader.memory_left = options.max_memory.unwrap_or(usize::MAX);
        reader
    }

    /// Counts `bytes` that the value being read is about to allocate.
    #[inline(always)]
    pub(crate) fn spend(&mut self, bytes: usize) -> Result<()> {
        let Some(left) = self.memory_left.checked_sub(bytes) else {
            return Err(self.out_of_memory());
        };
        self.memory_left = left;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn out_of_memory(&mut self) -> Error {
        self.fault(ErrorKind::LimitExceeded, "the value would take more than `Options::max_memory`")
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
            let message = "the input ends inside the message";
            return Err(self.give_up(Error::new(ErrorKind::UnexpectedEnd, message).at(self.end)));
        }
        self.rest = input;
        Ok(())
    }

    /// For a caller that cannot go on without more input than `rest` gave it.
    pub(crate) fn start_over_with_more(&mut self) -> Result<()> {
        self.refill(self.rest.len() + 1)?;
        self.feed.inspect(|feed| feed.start_over());
        Ok(())
    }

    /// A place to `rewind` to.
    pub(crate) fn bookmark(&self) -> Self {
        Reader { lost: self.lost.as_ref().map(Error::duplicate), names: None, ..*self }
    }

    /// Goes back to a bookmark. A stream that has been read from since starts the message over.
    pub(crate) fn rewind(&mut self, bookmark: &Self) -> Result<()> {
        let moved_on = bookmark.feed.filter(|_| self.end != bookmark.end);
        *self = Reader { names: self.names.take(), ..bookmark.bookmark() };
        moved_on.map_or(Ok(()), |feed| {
            feed.start_over();
            Err(self.fault(ErrorKind::UnexpectedEnd, "the input ends inside the message"))
        })
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, len: usize) -> Result<&'de [u8]> {
        self.need(len)?;
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest;
        Ok(taken)
    }

    #[inline(always)]
    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N).map(|taken| *taken.first_chunk().expect("it has taken as many"))
    }

    /// Reads the type byte of an array element.
    #[inline(always)]
    pub(crate) fn code(&mut self) -> Result<Code> {
        self.array().map(|[code]| code.into())
    }

    /// The type and id of the next field, or `None` before an end marker. Nothing is consumed.
    #[inline(always)]
    pub(crate) fn peek_field(&mut self) -> Result<Option<(Code, u8)>> {
        // Other shapes of this, such as a loop, cost a wide struct's visitor a sixth more.
        if let [code, id, ..] = *self.rest {
            return Ok((code != code::END).then_some((code.into(), id)));
        }
        super::rarely();
        match *self.rest {
            [code::END] => Ok(None),
            _ => {
                self.refill_field()?;
                Ok(match *self.rest {
                    [code, id, ..] if code != code::END => Some((code.into(), id)),
                    _ => None,
                })
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn refill_field(&mut self) -> Result<()> {
        self.need(1)?;
        self.need(if self.rest[0] == code::END { 1 } else { 2 })
    }

    /// Consumes the header of the field that `peek_field` has shown, and gives its code.
    #[inline(always)]
    pub(crate) fn peeked_field(&mut self) -> Result<Code> {
        let [code, _, rest @ ..] = self.rest else { return Err(self.out_of_turn()) };
        self.rest = rest;
        Ok((*code).into())
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn out_of_turn(&mut self) -> Error {
        self.fault(
            ErrorKind::Custom,
            "a `Deserialize` impl did not take a map's keys and values in turn",
        )
    }

    /// Consumes `len` bytes that a peek has shown to be there.
    #[inline(always)]
    pub(crate) fn advance(&mut self, len: usize) {
        self.rest = &self.rest[len..];
    }

    /// Whether the input goes on with `bytes`. It asks for no byte past the first that differs.
    #[inline(always)]
    pub(crate) fn starts_with(&mut self, bytes: &[u8]) -> Result<bool> {
        self.has_at(0, bytes)
    }

    /// Like `starts_with`, after the next `skipped` bytes.
    #[inline(always)]
    pub(crate) fn has_at(&mut self, skipped: usize, bytes: &[u8]) -> Result<bool> {
        match self.rest.get(skipped..skipped + bytes.len()) {
            Some(found) => Ok(found == bytes),
            None => self.comes_at(skipped, bytes),
        }
    }

    #[cold]
    fn comes_at(&mut self, skipped: usize, bytes: &[u8]) -> Result<bool> {
        for (index, &byte) in (skipped..).zip(bytes) {
            self.need(index + 1)?;
            if self.rest[index] != byte {
                return Ok(false);
            }
        }
        Ok(true)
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
            code => Err(self.mismatch(code, expected)),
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
        match buffer::ascii_str(bytes) {
            Some(text) => Ok(Cow::Borrowed(text)),
            None => self.mixed_string(bytes).map(Cow::Owned),
        }
    }

    #[inline(never)]
    fn mixed_string(&self, taken: &[u8]) -> Result<String> {
        flexstring::decode_mixed(taken, self.offset() - taken.len() as u64)
    }

    /// Reads a string for a caller that will keep a copy.
    #[inline(always)]
    pub(crate) fn kept_string(&mut self, code: Code) -> Result<Cow<'de, str>> {
        let text = self.string(code)?;
        self.spend(text.len()).map(|()| text)
    }

    /// Reads bytes for a caller that will keep a copy.
    #[inline(always)]
    pub(crate) fn kept_bytes(&mut self, code: Code) -> Result<&'de [u8]> {
        let bytes = self.bytes(code)?;
        self.spend(bytes.len()).map(|()| bytes)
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
        if size == 0 || count <= SMALL_RESERVE / size {
            return count;
        }
        let granted =
            count.saturating_mul(size).min(self.reservable.saturating_mul(RESERVE_PER_BYTE));
        self.reservable -= granted.div_ceil(RESERVE_PER_BYTE);
        granted.max(SMALL_RESERVE) / size
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("offset", &self.offset()).finish_non_exhaustive()
    }
}
