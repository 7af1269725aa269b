//! Records in a stream, each after its length in four big-endian bytes.

use std::fmt::Display;
use std::io::{BufReader, Read, Write};

use crate::error::{Result, bad};

const PREFIX_LEN: u64 = 4;

pub(super) fn write(output: &mut impl Write, record: &[u8]) -> Result<()> {
    let len = u32::try_from(record.len()).expect("the format keeps a record under 2 GiB");
    output.write_all(&len.to_be_bytes())?;
    Ok(output.write_all(record)?)
}

/// Passes each record to `each`, with words for where it is.
pub(super) fn for_each(
    input: impl Read,
    max_size: usize,
    mut each: impl FnMut(&dyn Display, &[u8]) -> Result<()>,
) -> Result<()> {
    let (mut input, mut record, mut offset) = (BufReader::new(input), Vec::new(), 0);
    for index in 0u64.. {
        let place = format!("record {index} (framed at byte {offset})");
        if !read(&mut input, max_size, &mut record).map_err(|error| error.within(&place))? {
            break;
        }
        each(&place, &record).map_err(|error| error.within(&place))?;
        offset += PREFIX_LEN + record.len() as u64;
    }
    Ok(())
}

/// Reads the next record into `bytes`, which grows only as data arrives. Says whether there was one.
fn read(input: &mut impl Read, max_size: usize, bytes: &mut Vec<u8>) -> Result<bool> {
    bytes.clear();
    input.by_ref().take(PREFIX_LEN).read_to_end(bytes)?;
    let len = match bytes[..] {
        [] => return Ok(false),
        [a, b, c, d] => u32::from_be_bytes([a, b, c, d]) as usize,
        _ => return Err(bad!("the input ends inside the length")),
    };
    if len > max_size {
        return Err(bad!("the length {len} is larger than --max-size, {max_size} bytes"));
    }
    bytes.clear();
    match input.take(len as u64).read_to_end(bytes)? {
        found if found < len => Err(bad!("the input ends after {found} of its {len} bytes")),
        _ => Ok(true),
    }
}
