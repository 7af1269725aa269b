//! The three compression methods, and the containers that each is found in.

use std::cell::Cell;
use std::hint::black_box;
use std::io::{self, BufRead, Read, Write};
use std::sync::Once;

use bzip2::bufread::MultiBzDecoder;
use bzip2::write::BzEncoder;
use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use flate2::write::GzEncoder;
use lzma_rust2::{DICT_SIZE_MIN, LzmaReader, XzOptions, XzReader, XzWriter};

use crate::text::{Piece, Source};
use crate::{Compression, Error, Result};

pub(super) fn compress(method: Compression, text: &[u8]) -> io::Result<Vec<u8>> {
    match method {
        Compression::Bzip2 => bzip2(text),
        Compression::Gzip => {
            let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
            encoder.write_all(text)?;
            encoder.finish()
        }
        Compression::Lzma => {
            let mut options = XzOptions::with_preset(6);
            // The encoder takes ten times its window in memory; more than the text is no use.
            let window = &mut options.lzma_options.dict_size;
            *window = text.len().clamp(DICT_SIZE_MIN as usize, *window as usize) as u32;
            let mut encoder = XzWriter::new(Vec::new(), options)?;
            encoder.write_all(text)?;
            encoder.finish()
        }
    }
}

/// The bytes that bzip2 writes at level 9, without clearing that level's 7 MB for a short text.
///
/// A level only sets where the text is split, and is named in one byte of the header. So every
/// level that takes the text in one piece gives the same bytes but for that one.
fn bzip2(text: &[u8]) -> io::Result<Vec<u8>> {
    const LEVEL_AT: usize = 3;
    // glibc hands the encoder's megabyte back to the system after each block, which costs six
    // times the work itself, until it has seen a larger piece of memory freed.
    static KEEP_MEMORY: Once = Once::new();
    KEEP_MEMORY.call_once(|| drop(black_box(Vec::<u8>::with_capacity(2 << 20))));
    // A piece holds 100,000 bytes a level, less 19, and a run of four bytes takes five there.
    let level = (text.len() + text.len() / 4 + 20).div_ceil(100_000).min(9);
    let mut encoder = BzEncoder::new(Vec::new(), bzip2::Compression::new(level as u32));
    encoder.write_all(text)?;
    let mut payload = encoder.finish()?;
    payload[LEVEL_AT] = b'9';
    Ok(payload)
}

/// The KiB that a decoder needs for the window of 8 MiB that LZMA's encoders choose by default.
const USUAL_LZMA_MEMORY: u32 = 9 << 10;

/// Lets `consume` read the text inside `payload`, and checks that nothing follows that text.
///
/// The text is produced only as it is read, and an LZMA window grows only with the text, so it
/// is `consume` that bounds the time and the memory spent. If a window turns out to be wider than
/// usual, `consume` starts again and is told that the text is kept.
pub(super) fn decompress<T>(
    method: Compression,
    payload: &[u8],
    consume: impl Fn(Source<'_>) -> Result<T>,
) -> Result<T> {
    let is_wide = Cell::new(false);
    match attempt(method, payload, &is_wide, &consume) {
        Err(_) if is_wide.get() => attempt(method, payload, &is_wide, &consume),
        outcome => outcome,
    }
}

/// Sets `is_wide` and fails at a window that is wider than usual, unless it is set already.
fn attempt<T>(
    method: Compression,
    payload: &[u8],
    is_wide: &Cell<bool>,
    consume: impl Fn(Source<'_>) -> Result<T>,
) -> Result<T> {
    let is_kept = is_wide.get();
    let lzma_memory = if is_kept { u32::MAX } else { USUAL_LZMA_MEMORY };
    let damaged = |error: io::Error| {
        is_wide.set(error.kind() == io::ErrorKind::OutOfMemory);
        Error::malformed(format_args!("damaged {method} data: {error}"))
    };
    let unread = Cell::new(payload);
    let input = Watched(&unread);
    let drain = |decoder: &mut dyn Read| {
        consume(&mut |buffer| {
            let len = decoder.read(buffer).map_err(damaged)?;
            Ok(Piece { len, payload_used: payload.len() - unread.get().len(), is_kept })
        })
    };
    let mut read_ahead = 0;
    let value = match (method, payload) {
        (_, []) => drain(&mut io::empty()),
        (Compression::Bzip2, _) => drain(&mut MultiBzDecoder::new(input)),
        (Compression::Gzip, [0x1f, 0x8b, ..]) => drain(&mut MultiGzDecoder::new(input)),
        (Compression::Gzip, &[first, second, ..]) if is_zlib_header(first, second) => {
            drain(&mut ZlibDecoder::new(input))
        }
        (Compression::Gzip, _) => drain(&mut DeflateDecoder::new(input)),
        (Compression::Lzma, [0xfd, ..]) => {
            drain(&mut XzReader::new_mem_limit(input, true, lzma_memory))
        }
        (Compression::Lzma, _) => {
            let decoder = LzmaReader::new_mem_limit(input, lzma_memory, None);
            let mut decoder = decoder.map_err(damaged)?;
            // This container has no checksum: a clean end is all the proof there is.
            decoder.set_relaxed_end_condition(false);
            let value = drain(&mut decoder);
            read_ahead = decoder.into_parts().1.len();
            value
        }
    }?;
    match unread.get().len() + read_ahead {
        0 => Ok(value),
        left => Err(Error::malformed(format_args!("{left} bytes follow the {method} data"))),
    }
}

/// A slice whose progress can be seen while a decoder holds it.
struct Watched<'a>(&'a Cell<&'a [u8]>);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.get().read(buffer).inspect(|&len| self.consume(len))
    }
}

impl BufRead for Watched<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.0.get())
    }

    fn consume(&mut self, len: usize) {
        self.0.set(&self.0.get()[len..]);
    }
}

/// Raw deflate could only start so with a stored block whose padding bits are set.
fn is_zlib_header(first: u8, second: u8) -> bool {
    first & 0x8f == 0x08 && u16::from_be_bytes([first, second]).is_multiple_of(31)
}
