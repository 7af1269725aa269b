//! Differences of floats.
//!
//! Differences taken in binary do not add back up. So each value stands for its shortest decimal
//! text, differences and sums are exact in decimal, and only the total is rounded: to the very
//! value that it came from.

use super::decimal::{POWERS_OF_TEN, Short, print_positional};
use super::rounding::{Float, POWERS_OF_FIVE};
use super::word::LongLine;
use super::{Decimal, Sample, Word, print_sign};
use crate::{Error, Result};

/// Ends a line that brings the total to -0.0. To any other reader it is an exponent of zero.
const NEGATIVE_ZERO_SUFFIX: &[u8] = b"e-0";

// However short it is, a line takes about as long as this many bytes of plain text if...
/// ...only the second shortcut takes it,
const LONGER_WORK: usize = 16;
/// ...no shortcut takes it,
const GENERAL_WORK: usize = 48;
/// ...its total is rounded by way of text,
const TEXT_WORK: usize = 128;
/// ...or its total is so near a tie that every digit counts.
const TIE_WORK: usize = 8192;

/// The most digits that the standard library rounds without long arithmetic.
const QUICK_DIGITS: usize = 19;

macro_rules! float_samples {
    ($($type:ty),+) => {$(
        impl Sample for $type {
            type Sum = Sum;

            /// Room for a digit at every place that a [`Decimal`] may have one.
            const MAX_LINE_LEN: usize = 1500;

            fn print_lines(values: &[Self], out: &mut Vec<u8>) {
                print_lines(values, out);
            }

            fn add_line(sum: &mut Sum, line: &[u8]) -> Result<Self> {
                sum.add_line(line)
            }

            #[inline]
            fn add_word(sum: &mut Sum, line: Word) -> Option<Self> {
                sum.add_word(line)
            }

            fn add_long_lines(sum: &mut Sum, text: &[u8], to: &mut Vec<Self>, count: usize) -> usize {
                sum.add_long_lines(text, to, count)
            }

            fn extra_work(sum: &Sum) -> usize {
                sum.extra_work
            }
        }
    )+};
}

float_samples!(f32, f64);

fn print_lines<F: Float>(values: &[F], out: &mut Vec<u8>) {
    let mut previous = Decimal::default();
    // Measured values tend to keep their number of decimals, which makes it a good guess.
    let mut places = 1;
    for (index, &value) in values.iter().enumerate() {
        let current = match value.fixed_point(places) {
            Some(coefficient) => Decimal::new(coefficient, -(places as i32)),
            None => {
                let text = &mut zmij::Buffer::new();
                let shortest = Decimal::parse(text.format_finite(value).as_bytes())
                    .expect("the values of a block are finite");
                if let Decimal::Short(short) = shortest {
                    places = short.exponent.min(-1).unsigned_abs();
                }
                shortest
            }
        };
        let difference = current.add(&-previous);
        if value.into().to_bits() != (-0.0f64).to_bits() {
            difference.print(out);
        } else if index == 0 {
            out.extend_from_slice(b"-0.0");
        } else {
            difference.with_digits(|negative, digits, exponent| {
                print_positional(negative, digits, exponent, out);
            });
            out.extend_from_slice(NEGATIVE_ZERO_SUFFIX);
        }
        out.push(b'\n');
        previous = current;
    }
}

#[derive(Default)]
pub(super) struct Sum {
    total: Decimal,
    started: bool,
    /// A total that [`add_line`](Self::add_line) has rounded, so that a constant run is cheap.
    rounded: Option<(Short, f64)>,
    extra_work: usize,
    scratch: Vec<u8>,
}

impl Sum {
    #[inline]
    fn add_word<F: Float>(&mut self, line: Word) -> Option<F> {
        let (digits, places) = line.fixed_point()?;
        let Decimal::Short(total) = &mut self.total else { return None };
        // Seven digits times eleven powers of ten fit `i64`.
        let shift = usize::try_from(-total.exponent - places as i32).ok()?;
        let scale = POWERS_OF_FIVE[..=11].get(shift)?.cast_signed() << shift;
        let coefficient = i64::try_from(total.coefficient).ok()?.checked_add(digits * scale)?;
        // The first line may be -0.0.
        let value = F::from_small(coefficient, total.exponent).filter(|_| self.started)?;
        total.coefficient = coefficient.into();
        Some(value)
    }

    /// Kept apart from the loop over words, so that each has the registers to itself.
    #[inline(never)]
    fn add_long_lines<F: Float>(
        &mut self,
        text: &[u8],
        values: &mut Vec<F>,
        count: usize,
    ) -> usize {
        let Decimal::Short(Short { mut coefficient, exponent }) = self.total else { return 0 };
        let mut rest = text;
        while self.started
            && values.len() < count
            && let Some(line) = LongLine::first_line(rest)
            && let Some(sum) = add_long_line::<F>(Short { coefficient, exponent }, &line)
            && let Some(value) = F::from_short(sum)
        {
            values.push(value);
            coefficient = sum.coefficient;
            self.extra_work = self.extra_work.saturating_add(LONGER_WORK.saturating_sub(line.len));
            rest = &rest[line.len + 1..];
            if line.len < 8 {
                break;
            }
        }
        self.total = Decimal::Short(Short { coefficient, exponent });
        text.len() - rest.len()
    }

    fn add_line<F: Float>(&mut self, line: &[u8]) -> Result<F> {
        let is_first = !std::mem::replace(&mut self.started, true);
        let difference = Decimal::parse(line)?;
        if let (&Decimal::Short(total), Some((known, value))) = (&self.total, self.rounded)
            && difference.is_zero()
            && total == known
        {
            return Ok(F::from_f64(value));
        }
        self.total = self.total.add(&difference);
        let (value, work) = if self.total.is_zero() {
            let negative = line.ends_with(NEGATIVE_ZERO_SUFFIX) || is_first && line[0] == b'-';
            // With one decimal, so that `add_word` takes a run of `0.0`.
            self.total = Decimal::new(0, -1);
            (F::from_f64(if negative { -0.0 } else { 0.0 }), GENERAL_WORK)
        } else {
            self.round(line.len())?
        };
        self.extra_work = self.extra_work.saturating_add(work.saturating_sub(line.len()));
        Ok(value)
    }

    /// Rounds a total other than zero, and tells how much work that was.
    fn round<F: Float>(&mut self, line_len: usize) -> Result<(F, usize)> {
        let mut quick = None;
        if let Decimal::Short(short) = self.total {
            if wants_trimming::<F>(short, line_len) {
                self.total = self.total.trimmed();
            }
            quick = F::from_short(short).map(|value| (value, GENERAL_WORK));
        }
        let (value, work) = quick
            .or_else(|| round_through_text::<F>(&self.total, &mut self.scratch))
            .filter(|&(value, _)| value.into().is_finite())
            .ok_or_else(|| {
                Error::out_of_range(format_args!("the value does not fit {}", F::NAME))
            })?;
        if let Decimal::Short(short) = self.total {
            self.rounded = Some((short, value.into()));
        }
        Ok((value, work))
    }
}

/// The sum, if `line` has no more decimals than `total` and neither it nor the sum is zero.
#[inline(always)]
fn add_long_line<F: Float>(total: Short, line: &LongLine) -> Option<Short> {
    // 64 bits times eighteen powers of ten leave room in `i128` for a short total.
    let shift = usize::try_from(-total.exponent - line.places as i32).ok()?;
    let magnitude =
        i128::from(line.magnitude) * i128::from(*POWERS_OF_TEN[..=18].get(shift)? as u64);
    let sign = -i128::from(line.negative);
    let sum = Short { coefficient: total.coefficient + ((magnitude ^ sign) - sign), ..total };
    let is_usual = line.magnitude != 0 && sum.coefficient != 0 && sum.is_short();
    (is_usual && !wants_trimming::<F>(sum, line.len)).then_some(sum)
}

/// The zeros left by one precise value would keep all later short lines from `add_word`.
#[inline(always)]
fn wants_trimming<F: Float>(total: Short, line_len: usize) -> bool {
    let magnitude = total.coefficient.unsigned_abs();
    line_len < 8 && magnitude > 1 << F::PRECISION && magnitude.is_multiple_of(10)
}

/// Has the standard library round `total`, and tells how much work that was.
fn round_through_text<F: Float>(total: &Decimal, text: &mut Vec<u8>) -> Option<(F, usize)> {
    total.with_digits(|negative, digits, exponent| {
        let mut parse = |digits: &[u8], exponent: i32| {
            text.clear();
            print_sign(negative, text);
            text.extend_from_slice(digits);
            text.push(b'e');
            text.extend_from_slice(itoa::Buffer::new().format(exponent).as_bytes());
            str::from_utf8(text).ok()?.parse::<F>().ok()
        };
        if digits.len() <= QUICK_DIGITS {
            return Some((parse(digits, exponent)?, TEXT_WORK));
        }
        // The total lies between its first digits and the next number of as many.
        let (first, rest) = digits.split_at(QUICK_DIGITS);
        let next = first.iter().fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0')) + 1;
        let first_exponent = exponent + rest.len() as i32;
        let below = parse(first, first_exponent)?;
        let above = parse(itoa::Buffer::new().format(next).as_bytes(), first_exponent)?;
        Some(match below.into() == above.into() {
            true => (below, 2 * TEXT_WORK + digits.len()),
            false => (parse(digits, exponent)?, TIE_WORK),
        })
    })
}
