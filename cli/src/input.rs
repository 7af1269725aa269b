//! Where data comes from: a file or standard input, as a stream, as messages or through a window.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use crate::args::{Common, Format};
use crate::error::{Error, Faults, Result, bad, usage};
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
        let (reader, len, is_terminal): (Box<dyn Read>, _, _) = match path {
            Some(path) if path != Path::new("-") => {
                let named = |error: io::Error| Error::from(error).within(path.display());
                let file = File::open(path).map_err(named)?;
                let metadata = file.metadata().map_err(named)?;
                if metadata.is_dir() {
                    return Err(usage!("{} is a directory, not a file", path.display()));
                }
                (Box::new(file), metadata.is_file().then_some(metadata.len()), false)
            }
            _ => (Box::new(io::stdin().lock()), None, io::stdin().is_terminal()),
        };
        let is_screen_busy = is_terminal || output.is_some_and(Output::is_terminal);
        let output = output.filter(|_| len.is_none()).cloned();
        Ok(Input { reader, progress: Progress::bytes(len, is_screen_busy), output, is_terminal })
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
    Stream(Input),
    Hex(HexLines),
}

impl Binary {
    pub(crate) fn open(args: &Common, output: &Output) -> Result<Self> {
        let input = Input::open(args.path.as_deref(), Some(output))?;
        if args.hex {
            // A batch of no events has no bytes.
            let keeps_blank = args.format == Format::CaelumEvents;
            let text = Text::open(input, None, args.limits.max_size)?;
            return Ok(Binary::Hex(HexLines { text, keeps_blank }));
        }
        if input.is_terminal {
            return Err(usage!("binary input cannot be typed; give a PATH, a pipe or --hex"));
        }
        Ok(Binary::Stream(input))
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

    /// Doubles the window, so that parsing it anew stays linear. Says whether there was more.
    pub(crate) fn grow(&mut self) -> Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let (len, limit) = (self.buffer.len(), self.max_size);
        if len > limit {
            let at = self.offset;
            return Err(bad!("the message is larger than --max-size, {limit} bytes, at byte {at}"));
        }
        let wanted = len.max(64 << 10).min((limit - len).saturating_add(1));
        Ok(self.input.by_ref().take(wanted as u64).read_to_end(&mut self.buffer)? > 0)
    }

    pub(crate) fn is_at_end(&mut self) -> Result<bool> {
        Ok(self.bytes().is_empty() && !self.grow()?)
    }
}
