//! The OHLCV record: flags, four price nibbles, lengths and scales if extended, five numbers.

use core::hint::select_unpredictable;

use super::cursor::{Cursor, Field, Observer, Role};
use super::flags::{Flags, Scales};
use super::sink::Sink;
use super::twos_complement::{left_aligned, load, trim, width};
use super::{MAX_INLINE_SIZE, Nibble, kafka, try_other_layout};
use crate::error::{ErrorKind, Result};
use crate::integer::Integer;
use crate::options::{Layout, Options};

/// The numbers, in the order of the record.
pub(crate) const NAMES: [&str; 5] = ["open", "high", "low", "close", "volume"];
pub(crate) const VOLUME: usize = 4;

/// The longest record whose numbers fit `i64`: the header, two scales and five numbers.
pub(crate) const MAX_SMALL_SIZE: usize = 3 + 2 * 4 + 5 * 8;
const MIN_SIZE: usize = 3 + 5;

/// Where each number of a record lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fields<'a> {
    pub(super) record: &'a [u8],
    /// Number `i` spans `bounds[i]..bounds[i + 1]`, which is never empty.
    pub(super) bounds: [usize; 6],
    pub(super) relative: [bool; 5],
    pub(crate) scales: Scales,
}

impl<'a> Fields<'a> {
    /// The fields of a valid record in which no number takes over eight bytes. Any other input
    /// is left to [`Self::read`], which can say what is wrong with it.
    #[inline(always)]
    pub(crate) fn of_small(record: &'a [u8], layout: Layout) -> Option<Self> {
        if layout == Layout::Kafka {
            return kafka::small_bar(record);
        }
        let header = record.first_chunk::<MIN_SIZE>()?;
        let flags = Flags(header[0]);
        let ([open, high], [low, close]) = (Nibble::split(header[1]), Nibble::split(header[2]));
        if flags.extended_sizes() || open.mark {
            return None;
        }
        let (mut start, mut scales) = (3, flags.inline_scales());
        if flags.extended_scales() {
            for (scale, width) in scales.iter_mut().zip(flags.scale_widths()) {
                record.get(start..start + width)?;
                *scale = load(record, start, width).try_into().ok()?;
                start += width;
            }
        }
        let high_at = start + open.width;
        let low_at = high_at + high.width;
        let close_at = low_at + low.width;
        let volume_at = close_at + close.width;
        (1..=MAX_INLINE_SIZE).contains(&record.len().wrapping_sub(volume_at)).then_some(Self {
            record,
            bounds: [start, high_at, low_at, close_at, volume_at, record.len()],
            relative: [false, high.mark, low.mark, close.mark, false],
            scales,
        })
    }

    /// The fields of any valid record whose numbers are within the limit.
    #[inline(never)]
    pub(crate) fn read(
        record: &'a [u8],
        options: Options,
        observer: impl Observer<'a>,
    ) -> Result<Self> {
        Self::read_as_told(record, options, observer).map_err(|error| {
            try_other_layout(error, options, |other| Self::read_as_told(record, other, ()).is_ok())
        })
    }

    fn read_as_told(
        record: &'a [u8],
        options: Options,
        observer: impl Observer<'a>,
    ) -> Result<Self> {
        if options.layout == Layout::Kafka {
            return kafka::read_bar(record, options, observer);
        }
        let cursor = &mut Cursor::over_record(record, observer)?;
        let flags = Flags::read(cursor)?;
        let extended = flags.extended_sizes();
        let role = |prices| Role::PriceWidths { prices, extended };
        let first = cursor.take("open and high widths", 1, role(["open", "high"]))?;
        let [open, high] = Nibble::split(first.bytes[0]);
        if open.mark {
            return Err(first.error(ErrorKind::Malformed, "open is marked as relative to itself"));
        }
        let second = cursor.take("low and close widths", 1, role(["low", "close"]))?;
        let [low, close] = Nibble::split(second.bytes[0]);
        let sizes = [
            cursor.number_size("open length", open, extended)?,
            cursor.number_size("high length", high, extended)?,
            cursor.number_size("low length", low, extended)?,
            cursor.number_size("close length", close, extended)?,
        ];
        let scales = flags.read_scales(cursor, "price scale")?;

        let relative = [false, high.mark, low.mark, close.mark, false];
        let mut fields = Self { record, bounds: [cursor.offset(); 6], relative, scales };
        for (index, name) in NAMES.into_iter().enumerate() {
            // The volume is all that remains.
            let size = sizes.get(index).copied().unwrap_or(cursor.rest().len().max(1));
            let role = Role::Number { scale: fields.scale(index), relative: relative[index] };
            let field = cursor.take(name, size, role)?;
            fields.bounds[index + 1] = cursor.offset();
            fields.check_size(index, field, options)?;
        }
        Ok(fields)
    }

    /// The limit is on a price, which can be a byte longer or shorter than its two parts.
    fn check_size(&self, index: usize, field: Field<'_>, options: Options) -> Result<()> {
        if !self.relative[index] {
            return field.check_size(options);
        }
        if options.allows_size(self.bytes(0).len().max(field.bytes.len()) + 1) {
            return Ok(());
        }
        let shortest = trim(field.bytes).len() - 1;
        options
            .check_size(shortest)
            .and_then(|()| options.check_size(self.number(index).size()))
            .map_err(|error| field.blame(error))
    }

    #[inline]
    pub(crate) fn scale(&self, index: usize) -> i32 {
        self.scales[usize::from(index == VOLUME)]
    }

    /// Reads one number, and the open if it is relative to that.
    #[inline(always)]
    pub(crate) fn number(&self, index: usize) -> Integer {
        match self.small_number(index) {
            Some(small) => Integer::Small(small),
            None => {
                Self::wide_number(self.relative[index].then(|| self.bytes(0)), self.bytes(index))
            }
        }
    }

    /// [`Self::number`], unless it takes more than `i64` arithmetic.
    #[inline(always)]
    pub(crate) fn small_number(&self, index: usize) -> Option<i64> {
        let stored = self.stored(index)?;
        if index == 0 || index == VOLUME {
            return Some(stored);
        }
        // Real records mix the two kinds at random, so both are computed and one is picked.
        let (price, overflowed) = self.stored(0)?.overflowing_sub(stored);
        let price = select_unpredictable(self.relative[index], price, stored);
        (!overflowed).then_some(price)
    }

    #[inline(always)]
    fn stored(&self, index: usize) -> Option<i64> {
        let (start, width) = (self.bounds[index], self.bounds[index + 1] - self.bounds[index]);
        (width <= MAX_INLINE_SIZE).then(|| load(self.record, start, width))
    }

    #[cold]
    fn wide_number(open: Option<&[u8]>, stored: &[u8]) -> Integer {
        match open {
            Some(open) => Integer::from_bytes(open).minus_bytes(stored),
            None => Integer::from_bytes(stored),
        }
    }

    #[inline]
    fn bytes(&self, index: usize) -> &'a [u8] {
        &self.record[self.bounds[index]..self.bounds[index + 1]]
    }
}

/// What is stored for a price: open minus the price if that is strictly shorter, or the price.
#[inline(always)]
pub(super) fn shorter(open: i64, price: i64) -> (i64, Nibble) {
    // A difference that overflows takes nine bytes, so it is never the shorter.
    let (difference, overflowed) = open.overflowing_sub(price);
    let (absolute_width, relative_width) = (width(price), width(difference));
    let mark = !overflowed & (relative_width < absolute_width);
    let stored = select_unpredictable(mark, difference, price);
    let width = select_unpredictable(mark, relative_width, absolute_width);
    (stored, Nibble { mark, width })
}

/// Packs numbers that fit `i64`, each with one eight-byte store, and returns the record's size.
#[inline(always)]
pub(crate) fn write_small(
    &[open, high, low, close, volume]: &[i64; 5],
    scales: Scales,
    out: &mut [u8; MAX_SMALL_SIZE],
) -> usize {
    let (high, low, close) = (shorter(open, high), shorter(open, low), shorter(open, close));
    let open = (open, Nibble { mark: false, width: width(open) });
    let flags = Flags::new(scales, false);
    out[0] = flags.0;
    out[1] = Nibble::join(open.1, high.1);
    out[2] = Nibble::join(low.1, close.1);

    let mut size = 3;
    let mut put = |value: i64, width: usize| {
        out[size..size + 8].copy_from_slice(&left_aligned(value, width));
        size += width;
    };
    if flags.extended_scales() {
        for (scale, width) in scales.into_iter().zip(flags.scale_widths()) {
            put(scale.into(), width);
        }
    }
    for (stored, nibble) in [open, high, low, close] {
        put(stored, nibble.width);
    }
    put(volume, width(volume));
    size
}

/// Packs numbers of any size.
pub(crate) fn write(numbers: &[Integer; 5], scales: Scales, sink: &mut impl Sink) {
    let [open, .., volume] = numbers;
    let differences = [0, 1, 2, 3].map(|index| {
        let price = &numbers[index];
        (index > 0).then(|| open.minus(price)).filter(|difference| difference.size() < price.size())
    });
    let stored = [0, 1, 2, 3].map(|index| differences[index].as_ref().unwrap_or(&numbers[index]));
    let extended = stored.iter().any(|number| number.size() > MAX_INLINE_SIZE);
    let [open, high, low, close] = [0, 1, 2, 3].map(|index| {
        Nibble::of_number(differences[index].is_some(), stored[index].size(), extended)
    });

    let flags = Flags::new(scales, extended);
    sink.put(&[flags.0, Nibble::join(open, high), Nibble::join(low, close)]);
    if extended {
        stored.iter().for_each(|number| sink.put_i64(number.size() as i64));
    }
    flags.write_scales(scales, sink);
    stored.iter().for_each(|number| sink.put_integer(number));
    sink.put_integer(volume);
}
