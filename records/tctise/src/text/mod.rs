//! The text inside a DATA block: the first value, then each difference, one a line.

mod decimal;
mod float;
mod integer;
mod long_decimal;
mod rounding;
mod word;

pub(crate) use decimal::Decimal;

use crate::values::with_vec;
use crate::{Error, ErrorKind, Options, Result, ValueType, Values};
use word::Word;

/// How much text is parsed at a time: little enough to be still in the cache.
const CHUNK_LEN: usize = 16 << 10;

/// Fills a buffer with the next piece of text.
pub(crate) type Source<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<Piece>;

pub(crate) struct Piece {
    /// 0 at the end of the text.
    pub(crate) len: usize,
    /// The bytes of payload that all the text so far has come from.
    pub(crate) payload_used: usize,
    /// Whether the decoder may keep all the text in memory.
    pub(crate) is_kept: bool,
}

/// A type of value that can be written as differences and summed back.
trait Sample: Copy {
    /// The running total of the lines read so far.
    type Sum: Default;

    /// The longest line that is read, without its newline.
    const MAX_LINE_LEN: usize;

    /// Appends one line for each value, each with its newline.
    fn print_lines(values: &[Self], out: &mut Vec<u8>);

    /// Adds any line to `sum`, and returns the value that it has reached.
    fn add_line(sum: &mut Self::Sum, line: &[u8]) -> Result<Self>;

    /// A shortcut for [`add_line`](Self::add_line). For anything unusual it returns `None` and
    /// leaves `sum` as it was.
    fn add_word(sum: &mut Self::Sum, line: Word) -> Option<Self>;

    /// A second shortcut, for lines longer than a word. It adds those that it can, up to `count`
    /// values in all, and returns their bytes.
    fn add_long_lines(
        _sum: &mut Self::Sum,
        _text: &[u8],
        _to: &mut Vec<Self>,
        _count: usize,
    ) -> usize {
        0
    }

    /// The work that slow lines have taken beyond their own length, in bytes of text.
    fn extra_work(_sum: &Self::Sum) -> usize {
        0
    }
}

pub(crate) fn print(values: &Values) -> Vec<u8> {
    let mut text = Vec::with_capacity(values.len().saturating_mul(4));
    with_vec!(values, vec => Sample::print_lines(vec, &mut text));
    // No newline follows the last line.
    text.pop();
    text
}

/// Reads exactly `count` values. It stops at the first line too many or too long, so `count`
/// bounds how much is drawn from `source`.
pub(crate) fn parse(
    source: Source<'_>,
    value_type: ValueType,
    count: usize,
    limits: &Options,
) -> Result<Values> {
    let mut values = Values::empty(value_type);
    with_vec!(&mut values, vec => *vec = parse_as(source, count, limits)?);
    Ok(values)
}

fn parse_as<T: Sample>(source: Source<'_>, count: usize, limits: &Options) -> Result<Vec<T>> {
    let mut lines = Lines { values: Vec::new(), sum: T::Sum::default(), count };
    let mut buffer = vec![0; T::MAX_LINE_LEN + CHUNK_LEN.min(count.saturating_mul(8)) + 1];
    // The buffer opens with the part of a line that the last piece ended in.
    let mut carried = 0;
    let mut text_len = 0usize;
    loop {
        let Piece { len: read, payload_used, is_kept } = source(&mut buffer[carried..])?;
        text_len = text_len.saturating_add(read);
        if text_len > limits.max_size {
            return Err(Error::over_limit("the decompressed text", limits.max_size, "max_size"));
        }
        let mut work = text_len.saturating_add(T::extra_work(&lines.sum));
        if is_kept {
            // The text and the values then share one allowance of memory. A window that doubles
            // takes three times its text while it moves.
            let values = count.saturating_mul(size_of::<T>());
            work = work.saturating_add(text_len.saturating_mul(2)).saturating_add(values);
        }
        limits.check_work(work, payload_used)?;
        if read == 0 {
            break;
        }
        let text = &buffer[..carried + read];
        // An empty list with a final newline.
        let used =
            if count == 0 && text_len == 1 && text == b"\n" { 1 } else { lines.add(text)? };
        carried = text.len() - used;
        lines.check_len(carried)?;
        buffer.copy_within(used..used + carried, 0);
    }
    if carried > 0 {
        lines.add_line(&buffer[..carried])?;
    }
    match lines.values.len() {
        found if found == count => Ok(lines.values),
        found => Err(wrong_count(count, found)),
    }
}

struct Lines<T: Sample> {
    values: Vec<T>,
    sum: T::Sum,
    count: usize,
}

impl<T: Sample> Lines<T> {
    /// Adds each complete line of `text`, and returns the number of bytes that they take.
    fn add(&mut self, text: &[u8]) -> Result<usize> {
        self.reserve(text.len() / 2 + 1);
        let mut at = 0;
        loop {
            at += self.add_words(&text[at..]);
            let taken = T::add_long_lines(&mut self.sum, &text[at..], &mut self.values, self.count);
            at += taken;
            if taken > 0 {
                continue;
            }
            let Some(len) = memchr::memchr(b'\n', &text[at..]) else { return Ok(at) };
            self.add_line(&text[at..at + len])?;
            at += len + 1;
        }
    }

    /// Adds lines for as long as the shortcut takes them, and returns their bytes.
    #[inline]
    fn add_words(&mut self, text: &[u8]) -> usize {
        let mut rest = text;
        while self.values.len() < self.count
            && let Some(line) = Word::first_line(rest)
            && let Some(value) = T::add_word(&mut self.sum, line)
        {
            self.values.push(value);
            rest = &rest[line.len() + 1..];
        }
        text.len() - rest.len()
    }

    fn add_line(&mut self, line: &[u8]) -> Result<()> {
        let index = self.values.len();
        if index == self.count {
            return Err(wrong_count(self.count, "more"));
        }
        self.check_len(line.len())?;
        self.values.push(T::add_line(&mut self.sum, line).map_err(|e| e.at_value(index))?);
        Ok(())
    }

    fn check_len(&self, line_len: usize) -> Result<()> {
        if line_len <= T::MAX_LINE_LEN {
            return Ok(());
        }
        let message = format_args!("the line is longer than {} bytes", T::MAX_LINE_LEN);
        Err(Error::malformed(message).at_value(self.values.len()))
    }

    /// Grows with the text that has really arrived, in steps that end at the declared count. They
    /// are wide, so that the last one adds little to the peak when the values have to move.
    fn reserve(&mut self, more: usize) {
        const STEP: usize = 16;

        let len = self.values.len();
        if self.values.capacity() < self.count.min(len + more) {
            let mut capacity = self.count;
            while capacity / STEP >= len + more {
                capacity /= STEP;
            }
            self.values.reserve_exact(capacity - len);
        }
    }
}

#[cold]
fn wrong_count(declared: usize, found: impl std::fmt::Display) -> Error {
    let message = format_args!("the header declares {declared} values but there are {found}");
    Error::new(ErrorKind::CountMismatch, message)
}

#[cold]
fn bad_line(line: &[u8], expected: &str) -> Error {
    let shown = &line[..line.len().min(40)];
    Error::malformed(format_args!("\"{}\" is not {expected}", shown.escape_ascii()))
}

#[inline]
fn print_sign(negative: bool, out: &mut Vec<u8>) {
    // Written and taken back rather than skipped: a branch on the sign is a coin toss.
    out.push(b'-');
    out.truncate(out.len() - usize::from(!negative));
}

/// Splits off a leading sign, and tells whether it is a minus.
#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    let negative = text.first() == Some(&b'-');
    (negative, &text[usize::from(negative | (text.first() == Some(&b'+')))..])
}
