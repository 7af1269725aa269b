//! Big-endian two's complement, in which the format holds every integer, lengths included.

/// The fewest bytes that hold `value`.
#[inline]
pub(crate) fn width(value: i64) -> usize {
    // The top set bit of this is the lowest one that can serve as the sign.
    let changes = (value ^ (value << 1)) as u64 | 1;
    changes.ilog2() as usize / 8 + 1
}

/// Eight bytes that begin with the last `width` bytes of `value`.
#[inline]
pub(crate) fn left_aligned(value: i64, width: usize) -> [u8; 8] {
    (value << (64 - 8 * width)).to_be_bytes()
}

/// Reads `width` bytes (one to eight) at `start` with one load. `record` has at least eight.
#[inline]
pub(crate) fn load(record: &[u8], start: usize, width: usize) -> i64 {
    let from = start.min(record.len() - 8);
    let mut word = [0; 8];
    word.copy_from_slice(&record[from..from + 8]);
    i64::from_be_bytes(word) << (8 * (start - from)) >> (64 - 8 * width)
}

/// `bytes` without the leading ones that only repeat the sign.
pub(crate) fn trim(mut bytes: &[u8]) -> &[u8] {
    while let [0x00, 0x00..=0x7f, ..] | [0xff, 0x80..=0xff, ..] = bytes {
        bytes = &bytes[1..];
    }
    bytes
}

/// Reads at most eight bytes.
#[inline]
pub(crate) fn read_i64(bytes: &[u8]) -> i64 {
    bytes.iter().fold(sign_fill(bytes).into(), |value, &byte| value << 8 | i64::from(byte))
}

/// Reads any number of bytes, if their value fits.
#[inline]
pub(crate) fn read_i128(bytes: &[u8]) -> Option<i128> {
    if bytes.len() <= 8 {
        return Some(read_i64(bytes).into());
    }
    let bytes = trim(bytes);
    let push = |value: i128, &byte: &u8| value << 8 | i128::from(byte);
    (bytes.len() <= 16).then(|| bytes.iter().fold(sign_fill(bytes).into(), push))
}

#[inline]
fn sign_fill(bytes: &[u8]) -> i8 {
    bytes.first().map_or(0, |&first| first as i8 >> 7)
}
