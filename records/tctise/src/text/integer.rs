//! Differences of integers. One between 64-bit values needs 65 bits, so sums are `i128`.

use super::{Sample, Word, bad_line, print_sign, split_sign, word};
use crate::{Error, Result};

/// The longest difference has 21 characters. The rest is room for leading zeros.
const MAX_LINE_LEN: usize = 32;

macro_rules! integer_samples {
    ($($type:ty, summed as $sum:ty;)+) => {$(
        impl Sample for $type {
            type Sum = $sum;

            const MAX_LINE_LEN: usize = MAX_LINE_LEN;

            fn print_lines(values: &[Self], out: &mut Vec<u8>) {
                let mut previous = 0;
                for &value in values {
                    print_line(value < previous, value.abs_diff(previous).into(), out);
                    previous = value;
                }
            }

            fn add_line(sum: &mut $sum, line: &[u8]) -> Result<Self> {
                let total = i128::from(*sum) + parse(line)?;
                let value = Self::try_from(total).map_err(|_| {
                    Error::out_of_range(format_args!("{total} does not fit {}", stringify!($type)))
                })?;
                *sum = value.into();
                Ok(value)
            }

            #[inline]
            fn add_word(sum: &mut $sum, line: Word) -> Option<Self> {
                let total = *sum + <$sum>::from(line.integer()?);
                let value = Self::try_from(total).ok()?;
                *sum = total;
                Some(value)
            }
        }
    )+};
}

integer_samples! {
    i8, summed as i64;
    u8, summed as i64;
    i16, summed as i64;
    u16, summed as i64;
    i32, summed as i64;
    u32, summed as i64;
    i64, summed as i128;
    u64, summed as i128;
}

#[inline(always)]
fn print_line(negative: bool, magnitude: u64, out: &mut Vec<u8>) {
    if magnitude < word::PRINT_LIMIT {
        word::print(negative, magnitude, 0, out);
    } else {
        print_sign(negative, out);
        out.extend_from_slice(itoa::Buffer::new().format(magnitude).as_bytes());
    }
    out.push(b'\n');
}

/// `line` is at most [`MAX_LINE_LEN`] bytes, too few to overflow.
fn parse(line: &[u8]) -> Result<i128> {
    let (negative, digits) = split_sign(line);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(bad_line(line, "an integer"));
    }
    let magnitude = digits.iter().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
    Ok(if negative { -magnitude } else { magnitude })
}
