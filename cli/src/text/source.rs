//! Turns input of any character set into UTF-8, and counts its lines.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result, bad};

const CHUNK: usize = 32 << 10;

/// A cursor over text. A line ends with LF, CRLF or CR.
pub(crate) struct Text {
    /// `None` when there is no more to decode.
    source: Option<(Box<dyn Read>, Decoder)>,
    /// The character set that the input broke, just after the end of `buffer`.
    broken: Option<&'static Encoding>,
    buffer: String,
    position: usize,
    line: u64,
    after_cr: bool,
    /// The position and the line where the record began, while it may have to be read again.
    mark: Option<(usize, u64)>,
    keeps_marks: bool,
    /// The bytes taken since the record began, and how many it may have.
    record_len: usize,
    max_size: usize,
}

impl Text {
    /// A byte-order mark outranks `encoding`. Gzip is unpacked.
    pub(crate) fn open(
        input: impl Read + 'static,
        encoding: Option<&'static Encoding>,
        max_size: usize,
    ) -> Result<Self> {
        let (mut head, mut input) = peek(Box::new(input))?;
        if head.starts_with(b"\x1f\x8b") {
            (head, input) = peek(Box::new(MultiGzDecoder::new(input)))?;
        }
        let guess = match head[..] {
            [b'P', b'K', 3, 4] | [0xd0, 0xcf, 0x11, 0xe0] => {
                return Err(bad!("the input is a workbook or an archive; save the sheet as CSV"));
            }
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
                return Err(bad!("the input is in UTF-32; save it as UTF-8 or UTF-16"));
            }
            [1..=0x7f, 0, _, 0] => UTF_16LE,
            [0, 1..=0x7f, 0, _] => UTF_16BE,
            _ => UTF_8,
        };
        let source = Some((input, encoding.unwrap_or(guess).new_decoder()));
        Ok(Text { source, max_size, ..Text::of("") })
    }

    pub(crate) fn of(text: &str) -> Self {
        Text {
            source: None,
            broken: None,
            buffer: text.into(),
            position: 0,
            line: 1,
            after_cr: false,
            mark: None,
            keeps_marks: false,
            record_len: 0,
            max_size: usize::MAX,
        }
    }

    /// The number of the line that the cursor is on, from one.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// Starts counting toward `--max-size` anew, and returns the count so far.
    pub(crate) fn begin_record(&mut self) -> usize {
        std::mem::take(&mut self.record_len)
    }

    /// Has [`mark`](Self::mark) keep the text of each record, which costs its memory.
    pub(super) fn keep_marks(&mut self, keeps_marks: bool) {
        self.keeps_marks = keeps_marks;
    }

    pub(super) fn mark(&mut self) {
        self.mark = self.keeps_marks.then_some((self.position, self.line));
    }

    pub(super) fn unmark(&mut self) {
        self.mark = None;
    }

    /// After a fault, takes the marked line and no more, as a broken record swallows good ones.
    pub(super) fn take_marked_line(&mut self) -> Result<String> {
        self.begin_record();
        let Some(mark) = self.mark.take() else { return self.peek().map(|_| String::new()) };
        ((self.position, self.line), self.after_cr) = (mark, false);
        Ok(self.read_line()?.unwrap_or_default().1)
    }

    /// Decodes another chunk, and says whether there may be more.
    fn fill(&mut self) -> Result<bool> {
        let Some((input, decoder)) = &mut self.source else { return Ok(false) };
        let used = self.mark.as_mut().map_or(self.position, |mark| std::mem::take(&mut mark.0));
        self.buffer.drain(..used);
        self.position -= used;
        let mut bytes = [0; CHUNK];
        let len = loop {
            match input.read(&mut bytes) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        let room = decoder.max_utf8_buffer_length_without_replacement(len);
        self.buffer.reserve(room.expect("a chunk is small"));
        let (result, _) =
            decoder.decode_to_string_without_replacement(&bytes[..len], &mut self.buffer, len == 0);
        if let DecoderResult::Malformed(..) = result {
            self.broken = Some(decoder.encoding());
        }
        if len == 0 || self.broken.is_some() {
            self.source = None;
        }
        Ok(true)
    }

    /// What lies ahead, as soon as it `is_enough` or there is no more.
    pub(super) fn ahead_until(&mut self, is_enough: impl Fn(&str) -> bool) -> Result<&str> {
        while !is_enough(&self.buffer[self.position..]) && self.fill()? {}
        Ok(&self.buffer[self.position..])
    }

    /// The next `len` bytes or so, and whether they are all that is left.
    pub(crate) fn ahead(&mut self, len: usize) -> Result<(&str, bool)> {
        self.ahead_until(|ahead| ahead.len() >= len)?;
        let ahead = &self.buffer[self.position..];
        match self.broken {
            Some(encoding) => {
                let mut rest = Text { line: self.line, ..Text::of(ahead) };
                rest.take_until(|_| false)?;
                Err(wrong_encoding(encoding).on_line(rest.line))
            }
            None => Ok((ahead, self.source.is_none())),
        }
    }

    pub(crate) fn peek(&mut self) -> Result<Option<u8>> {
        while self.position == self.buffer.len() {
            if !self.fill()? {
                let broken =
                    self.broken.map(|encoding| wrong_encoding(encoding).on_line(self.line));
                return broken.map_or(Ok(None), Err);
            }
        }
        Ok(Some(self.buffer.as_bytes()[self.position]))
    }

    /// Takes the next byte if it is `byte`, which must be ASCII.
    pub(crate) fn eat(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        if is_next {
            self.advance(1)?;
        }
        Ok(is_next)
    }

    fn advance(&mut self, len: usize) -> Result<()> {
        self.record_len += len;
        if self.record_len > self.max_size {
            let error = bad!("the record is larger than --max-size, {} bytes", self.max_size);
            return Err(error.on_line(self.line));
        }
        for &byte in &self.buffer.as_bytes()[self.position..][..len] {
            self.line += u64::from(byte == b'\r' || byte == b'\n' && !self.after_cr);
            self.after_cr = byte == b'\r';
        }
        self.position += len;
        Ok(())
    }

    /// Takes the text before the first byte that `stops`, which must not be inside a character.
    pub(crate) fn take_until(&mut self, mut stops: impl FnMut(u8) -> bool) -> Result<String> {
        let mut taken = String::new();
        while self.peek()?.is_some() {
            let rest = &self.buffer[self.position..];
            let stop = rest.bytes().position(&mut stops);
            let len = stop.unwrap_or(rest.len());
            taken.push_str(&rest[..len]);
            self.advance(len)?;
            if stop.is_some() {
                break;
            }
        }
        Ok(taken)
    }

    /// Takes the end of a line, if one is next.
    pub(crate) fn end_line(&mut self) -> Result<()> {
        self.eat(b'\r')?;
        self.eat(b'\n').map(drop)
    }

    /// The rest of the line without its end, and its number.
    pub(crate) fn read_line(&mut self) -> Result<Option<(u64, String)>> {
        if self.peek()?.is_none() {
            return Ok(None);
        }
        self.begin_record();
        let line = (self.line, self.take_until(is_line_end)?);
        self.end_line()?;
        Ok(Some(line))
    }
}

pub(super) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn wrong_encoding(encoding: &'static Encoding) -> Error {
    let name = encoding.name();
    bad!("the text is not {name}; name its character set with --encoding, such as windows-1252")
}

/// The first four bytes, and the input with them put back.
fn peek(mut input: Box<dyn Read>) -> Result<(Vec<u8>, Box<dyn Read>)> {
    let mut head = Vec::new();
    input.by_ref().take(4).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(io::Cursor::new(head).chain(input))))
}
