//! Unpacks gzip around binary input, which may begin with the same bytes by chance.

use std::io::{self, Cursor, Read};

use flate2::read::{GzDecoder, MultiGzDecoder};

const MAGIC: &[u8] = b"\x1f\x8b\x08";
/// How much of the input is unpacked as a trial, and how much may come of it.
const TRIAL_LEN: u64 = 64 << 10;

/// `could_be_data` says that the format itself can begin as gzip does, so that only unpacking tells.
pub(crate) fn unpacked(mut input: Box<dyn Read>, could_be_data: bool) -> io::Result<Box<dyn Read>> {
    // A byte at a time, as a live stream may begin with a shorter message.
    let mut head = Vec::new();
    while head.len() < MAGIC.len()
        && MAGIC.starts_with(&head)
        && input.by_ref().take(1).read_to_end(&mut head)? > 0
    {}
    let mut is_gzip = head == MAGIC;
    if is_gzip && could_be_data {
        let is_whole = (input.by_ref().take(TRIAL_LEN).read_to_end(&mut head)? as u64) < TRIAL_LEN;
        let mut content = Vec::new();
        is_gzip = match GzDecoder::new(&head[..]).take(TRIAL_LEN).read_to_end(&mut content) {
            Ok(_) => true,
            // Chance unpacks to a few bytes at most.
            Err(error) => {
                let least = if is_whole { 256 } else { 1 };
                error.kind() == io::ErrorKind::UnexpectedEof && content.len() >= least
            }
        };
    }
    let input = Cursor::new(head).chain(input);
    Ok(if is_gzip { Box::new(Gzip(MultiGzDecoder::new(input))) } else { Box::new(input) })
}

struct Gzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gzip<R> {
    /// A reader must not take a cut archive for the end of its data.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof
            | io::ErrorKind::InvalidInput
            | io::ErrorKind::InvalidData => {
                io::Error::new(io::ErrorKind::InvalidData, format!("the gzip is damaged: {error}"))
            }
            _ => error,
        })
    }
}
