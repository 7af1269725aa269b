//! Where data comes from: a file or standard input, as a stream, as messages or through a window.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::path::Path;

use crate::args::{Common, Format};
use crate::error::{Error, Faults, Result, bad, in_temporary_file, usage};
use crate::gzip;
use crate::output::Output;
use crate::progress::Progress;
use crate::text::Text;

pub(crate) struct Input {
    reader: Box<dyn Read>,
    progress: Progress,
    /// Flushed before each read that may wait, so that a live stream shows at once.
    output: Option<Output>,
    is_terminal: bool,
}

impl Input {
    pub(crate) fn open(path: Option<&Path>, output: Option<&Output>) -> Result<Self> {
        match path.filter(|&path| path != Path::new("-")) {
            Some(path) => {
                let named = |error: io::Error| Error::from(error).within(path.display());
                if path.is_dir() {
                    return Err(usage!("{} is a directory, not a file", path.display()));
                }
                File::open(path).and_then(|file| Input::of_file(file, output)).map_err(named)
            }
            None => Ok(Input::new(io::stdin().lock(), None, io::stdin().is_terminal(), output)),
        }
    }

    fn of_file(file: File, output: Option<&Output>) -> io::Result<Self> {
        let metadata = file.metadata()?;
        Ok(Input::new(file, metadata.is_file().then_some(metadata.len()), false, output))
    }

    fn new(
        reader: impl Read + 'static,
        len: Option<u64>,
        is_terminal: bool,
        output: Option<&Output>,
    ) -> Self {
        let is_screen_busy = is_terminal || output.is_some_and(Output::is_terminal);
        let (reader, output) = (Box::new(reader), output.filter(|_| len.is_none()).cloned());
        Input { reader, progress: Progress::bytes(len, is_screen_busy), output, is_terminal }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.output.as_mut().map_or(Ok(()), Output::flush)?;
        let len = self.reader.read(buffer)?;
        self.progress.advance(len as u64);
        Ok(len)
    }
}

/// What to do with the other lines of hex when one is damaged.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OnFault {
    Stop,
    GoOn,
}

/// The binary side of `decode` and `inspect`.
pub(crate) enum Binary {
    Stream(Box<dyn Read>),
    Hex(HexLines),
}

impl Binary {
    pub(crate) fn open(args: &Common, output: &Output) -> Result<Self> {
        Binary::of(Binary::input(args, output)?, args)
    }

    /// A way to open the input several times. A pipe is kept in a temporary file for that.
    pub(crate) fn reopener(args: &Common, output: &Output) -> Result<impl Fn() -> Result<Self>> {
        let mut input = Binary::input(args, output)?;
        let file =
            match args.path.as_deref().filter(|path| *path != Path::new("-") && path.is_file()) {
                Some(path) => File::open(path)?,
                None => {
                    let mut file = tempfile::tempfile().map_err(in_temporary_file)?;
                    io::copy(&mut input, &mut file).map_err(in_temporary_file)?;
                    file
                }
            };
        Ok(move || {
            (&file).rewind()?;
            Binary::of(Input::of_file(file.try_clone()?, None)?, args)
        })
    }

    fn input(args: &Common, output: &Output) -> Result<Input> {
        let input = Input::open(args.path.as_deref(), Some(output))?;
        if input.is_terminal && !args.hex {
            return Err(usage!("binary input cannot be typed; give a PATH, a pipe or --hex"));
        }
        Ok(input)
    }

    fn of(input: Input, args: &Common) -> Result<Self> {
        if args.hex {
            // A batch of no events has no bytes.
            let keeps_blank = args.format == Format::CaelumEvents;
            let text = Text::open(input, None, args.limits.max_size)?;
            return Ok(Binary::Hex(HexLines { text, keeps_blank }));
        }
        let could_be_data = !matches!(args.format, Format::Resultset | Format::Tctise);
        Ok(Binary::Stream(gzip::unpacked(Box::new(input), could_be_data)?))
    }
}

pub(crate) struct HexLines {
    text: Text,
    keeps_blank: bool,
}

impl HexLines {
    /// Passes each line's number and bytes to `each`.
    pub(crate) fn for_each(
        mut self,
        on_fault: OnFault,
        mut each: impl FnMut(u64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut faults = Faults::default();
        while let Some((number, line)) = self.text.read_line()? {
            if line.trim().is_empty() && !self.keeps_blank || line.starts_with("```") {
                continue;
            }
            match unhex(&line).and_then(|bytes| each(number, &bytes)) {
                Ok(()) => {}
                Err(error) if on_fault == OnFault::Stop || error.is_io() => {
                    return Err(error.on_line(number));
                }
                Err(error) => faults.add(error.on_line(number)),
            }
        }
        faults.finish()
    }
}

/// Reads hex digits of either case, which may be grouped by spaces, colons or commas and have `0x`.
pub(crate) fn unhex(text: &str) -> Result<Vec<u8>> {
    let groups = text.split(|c: char| c.is_whitespace() || c == ':' || c == ',');
    let digits: String = groups.map(|group| group.strip_prefix("0x").unwrap_or(group)).collect();
    if let Some(stray) = digits.chars().find(|c| !c.is_ascii_hexdigit()) {
        return Err(bad!("{stray:?} is not a hex digit"));
    }
    hex::decode(&digits).map_err(|_| bad!("the number of hex digits, {}, is odd", digits.len()))
}

/// A window up to this size is cheap to parse anew after every read.
const SMALL_WINDOW: usize = 1 << 20;

/// The unread part of a stream as a slice, for the readers that take one.
pub(crate) struct Window<R> {
    input: R,
    buffer: Vec<u8>,
    start: usize,
    offset: u64,
    max_size: usize,
}

impl<R: Read> Window<R> {
    pub(crate) fn new(input: R, max_size: usize) -> Self {
        Window { input, buffer: Vec::new(), start: 0, offset: 0, max_size }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Where [`bytes`](Self::bytes) starts in the stream.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    pub(crate) fn consume(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }

    /// Consumes a message, unless it is too large.
    pub(crate) fn consume_message(&mut self, len: usize) -> Result<()> {
        self.check_size(len).map(|()| self.consume(len))
    }

    fn check_size(&self, len: usize) -> Result<()> {
        let (limit, at) = (self.max_size, self.offset);
        match len > limit {
            true => Err(bad!("the message is larger than --max-size, {limit} bytes, at byte {at}")),
            false => Ok(()),
        }
    }

    /// Drops what has been consumed, and returns how much more to read.
    fn make_room(&mut self) -> Result<usize> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let len = self.buffer.len();
        self.check_size(len)?;
        Ok(len.max(64 << 10).min((self.max_size - len).saturating_add(1)))
    }

    /// Doubles the window, so that parsing it anew stays linear. Says whether there was more.
    pub(crate) fn grow(&mut self) -> Result<bool> {
        let wanted = self.make_room()?;
        Ok(self.input.by_ref().take(wanted as u64).read_to_end(&mut self.buffer)? > 0)
    }

    /// Like [`grow`](Self::grow), but a small window takes what one read gives, so that a live
    /// stream shows at once.
    pub(crate) fn grow_without_waiting(&mut self) -> Result<bool> {
        if self.bytes().len() > SMALL_WINDOW {
            return self.grow();
        }
        let (wanted, len) = (self.make_room()?, self.buffer.len());
        self.buffer.resize(len + wanted, 0);
        let outcome = loop {
            match self.input.read(&mut self.buffer[len..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        self.buffer.truncate(len + outcome.as_ref().unwrap_or(&0));
        Ok(outcome? > 0)
    }

    pub(crate) fn is_at_end(&mut self) -> Result<bool> {
        Ok(self.bytes().is_empty() && !self.grow()?)
    }
}
