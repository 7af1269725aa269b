//! Items and bars as Caelum's services write them: a type with widths, two scales, the numbers.

use alloc::vec::Vec;

use super::cursor::{Cursor, Field, Observer, Role};
use super::flags::Scales;
use super::item::{self, Number};
use super::ohlcv::{self, NAMES, VOLUME, shorter};
use super::sink::Sink;
use super::twos_complement::{left_aligned, read_i64, width};
use super::{MAX_INLINE_SIZE, Nibble, check_record_size};
use crate::error::{Error, ErrorKind, Result};
use crate::integer::Integer;
use crate::options::Options;

const BAR_HEADER_SIZE: usize = 4;

/// The first byte of a record.
#[derive(Clone, Copy)]
pub(crate) struct Head(pub(crate) u8);

impl Head {
    /// An item with its volume in this byte, and two unsigned bytes of value.
    pub(crate) const COMPACT: u8 = 1;
    /// An item or a bar with widths in this byte.
    pub(crate) const SIZED: u8 = 2;

    #[inline]
    fn sized(first_width: usize, second_width: usize) -> u8 {
        ((second_width - 1) << 5 | (first_width - 1) << 2) as u8 | Self::SIZED
    }

    #[inline]
    pub(crate) fn record_type(self) -> u8 {
        self.0 & 3
    }

    #[inline]
    pub(crate) fn compact_volume(self) -> i64 {
        (self.0 >> 2).into()
    }

    /// Of an item's value and volume. A bar has its volume's in the first, and clears the second.
    #[inline]
    pub(crate) fn widths(self) -> [usize; 2] {
        [usize::from(self.0 >> 2 & 7) + 1, usize::from(self.0 >> 5) + 1]
    }
}

#[inline]
pub(crate) fn split_scales(byte: u8) -> Scales {
    [(byte & 15).into(), (byte >> 4).into()]
}

#[inline]
fn join_scales(scales: Scales, first_name: &'static str) -> Result<u8> {
    for (scale, name) in scales.into_iter().zip([first_name, "volume scale"]) {
        if !(0..16).contains(&scale) {
            let message = format_args!("is {scale}, but the Kafka layout holds 0 to 15");
            return Err(Error::new(ErrorKind::OutOfRange, message).in_field(name));
        }
    }
    Ok((scales[1] << 4 | scales[0]) as u8)
}

#[inline]
fn read_scales<'a>(cursor: &mut Cursor<'a, impl Observer<'a>>) -> Result<Scales> {
    Ok(split_scales(cursor.take("scales", 1, Role::KafkaScales)?.bytes[0]))
}

#[inline]
fn check_end<'a>(cursor: &Cursor<'a, impl Observer<'a>>) -> Result<()> {
    let (bytes, offset) = (cursor.rest(), cursor.offset());
    if bytes.is_empty() {
        return Ok(());
    }
    let (left, plural) = (bytes.len(), if bytes.len() == 1 { "" } else { "s" });
    let message = format_args!("should end the record, but is followed by {left} byte{plural}");
    Err(Field { name: "volume", offset, bytes }.error(ErrorKind::TrailingBytes, message))
}

#[cold]
fn beyond_i64(name: &'static str) -> Error {
    Error::new(ErrorKind::OutOfRange, "does not fit i64, as the Kafka layout requires")
        .in_field(name)
}

#[inline]
pub(super) fn read_item<'a>(
    record: &'a [u8],
    observer: impl Observer<'a>,
) -> Result<item::Fields<'a>> {
    let cursor = &mut Cursor::over_record(record, observer)?;
    let flags = cursor.take("flags", 1, Role::KafkaItemHead)?;
    let head = Head(flags.bytes[0]);
    if let found @ (0 | 3) = head.record_type() {
        let message = format_args!("the type is {found}, but an item's is 1 or 2");
        return Err(flags.error(ErrorKind::Malformed, message));
    }
    let scales = read_scales(cursor)?;
    let (value, volume) = if head.record_type() == Head::COMPACT {
        let bytes = cursor.take("value", 2, Role::Unsigned { scale: scales[0] })?.bytes;
        let value = u16::from_be_bytes([bytes[0], bytes[1]]);
        (Number::Small(value.into()), Number::Small(head.compact_volume()))
    } else {
        let mut number = |name, index: usize| {
            let role = Role::Number { scale: scales[index], relative: false };
            cursor.take(name, head.widths()[index], role).map(|field| Number::Bytes(field.bytes))
        };
        (number("value", 0)?, number("volume", 1)?)
    };
    check_end(cursor)?;
    Ok(item::Fields { value: Some(value), volume: Some(volume), custom_data: &[], scales })
}

pub(crate) fn write_item(
    value: Option<&Integer>,
    volume: &Integer,
    scales: Scales,
    custom_data: &[u8],
    out: &mut Vec<u8>,
) -> Result<()> {
    let unsupported = |name, message| Error::new(ErrorKind::Unsupported, message).in_field(name);
    if !custom_data.is_empty() {
        return Err(unsupported("custom data", "the Kafka layout has no place for it"));
    }
    let value = value.ok_or_else(|| unsupported("value", "the Kafka layout requires one"))?;
    let value = value.to_i64().ok_or_else(|| beyond_i64("value"))?;
    let volume = volume.to_i64().ok_or_else(|| beyond_i64("volume"))?;
    let scales = join_scales(scales, "value scale")?;
    // The compact value is unsigned, but Caelum reads it signed, so its top bit stays clear.
    if (0..=0x7fff).contains(&value) && (0..64).contains(&volume) {
        out.put(&[(volume as u8) << 2 | Head::COMPACT, scales, (value >> 8) as u8, value as u8]);
        return Ok(());
    }
    out.reserve(2 + width(value) + width(volume));
    out.put(&[Head::sized(width(value), width(volume)), scales]);
    out.put_i64(value);
    out.put_i64(volume);
    Ok(())
}

/// The fields of a valid bar whose numbers fit `i64`. Any other input is left to [`read_bar`].
#[inline(always)]
pub(super) fn small_bar(record: &[u8]) -> Option<ohlcv::Fields<'_>> {
    let &[head, scales, first, second] = record.first_chunk()?;
    let ([high, open], [close, low]) = (Nibble::split(first), Nibble::split(second));
    let volume_width = Head(head).widths()[0];
    let mut bounds = [BAR_HEADER_SIZE; 6];
    for (index, width) in
        [open.width, high.width, low.width, close.width, volume_width].into_iter().enumerate()
    {
        bounds[index + 1] = bounds[index] + width;
    }
    let relative = [false, high.mark, low.mark, close.mark, false];
    let fields = ohlcv::Fields { record, bounds, relative, scales: split_scales(scales) };
    let is_sound = head == Head::sized(volume_width, 1) && !open.mark && bounds[5] == record.len();
    (is_sound && (1..VOLUME).all(|index| fields.small_number(index).is_some())).then_some(fields)
}

pub(super) fn read_bar<'a>(
    record: &'a [u8],
    options: Options,
    observer: impl Observer<'a>,
) -> Result<ohlcv::Fields<'a>> {
    let cursor = &mut Cursor::over_record(record, observer)?;
    let flags = cursor.take("flags", 1, Role::KafkaBarHead)?;
    let head = Head(flags.bytes[0]);
    let [volume_width, spare] = head.widths();
    if head.record_type() != Head::SIZED {
        let message = format_args!("the type is {}, but a bar's is 2", head.record_type());
        return Err(flags.error(ErrorKind::Malformed, message));
    }
    if spare != 1 {
        return Err(flags.error(ErrorKind::Malformed, "bits 5 to 7 are not clear"));
    }
    let scales = read_scales(cursor)?;
    let role = |prices| Role::KafkaPriceWidths { prices };
    let first = cursor.take("open and high widths", 1, role(["open", "high"]))?;
    let [high, open] = Nibble::split(first.bytes[0]);
    if open.mark {
        return Err(first.error(ErrorKind::Malformed, "open is marked as relative to itself"));
    }
    let second = cursor.take("low and close widths", 1, role(["low", "close"]))?;
    let [close, low] = Nibble::split(second.bytes[0]);

    let relative = [false, high.mark, low.mark, close.mark, false];
    let mut fields = ohlcv::Fields { record, bounds: [BAR_HEADER_SIZE; 6], relative, scales };
    for (index, price) in [open, high, low, close].into_iter().enumerate() {
        let role = Role::Number { scale: scales[0], relative: price.mark };
        let field = cursor.take(NAMES[index], price.width, role)?;
        fields.bounds[index + 1] = cursor.offset();
        let open = &record[BAR_HEADER_SIZE..fields.bounds[1]];
        if price.mark && read_i64(open).checked_sub(read_i64(field.bytes)).is_none() {
            return Err(field.blame(beyond_i64(field.name)));
        }
    }
    // The largest width also stands for a volume beyond `i64`, which runs to the end.
    let is_open_ended = volume_width == MAX_INLINE_SIZE;
    let size = volume_width.max(if is_open_ended { cursor.rest().len() } else { 0 });
    let role = Role::Number { scale: scales[1], relative: false };
    cursor.take("volume", size, role)?.check_size(options)?;
    fields.bounds[VOLUME + 1] = cursor.offset();
    check_end(cursor).map(|()| fields)
}

/// The prices of a bar in which some number does not fit `i64`, if only the volume does not.
pub(crate) fn small_prices(numbers: &[Integer; 5]) -> Result<[i64; 4]> {
    let price = |index: usize| numbers[index].to_i64().ok_or_else(|| beyond_i64(NAMES[index]));
    Ok([price(0)?, price(1)?, price(2)?, price(3)?])
}

#[inline]
pub(crate) fn write_bar(
    [open, high, low, close]: [i64; 4],
    volume: &Integer,
    scales: Scales,
    out: &mut Vec<u8>,
) -> Result<()> {
    let [high, low, close] = [high, low, close].map(|price| shorter(open, price));
    let open = (open, Nibble { mark: false, width: width(open) });
    let volume_size = volume.size();
    let mut record = [0; BAR_HEADER_SIZE + 5 * MAX_INLINE_SIZE];
    record[..BAR_HEADER_SIZE].copy_from_slice(&[
        Head::sized(volume_size.min(MAX_INLINE_SIZE), 1),
        join_scales(scales, "price scale")?,
        Nibble::join(high.1, open.1),
        Nibble::join(close.1, low.1),
    ]);
    let mut size = BAR_HEADER_SIZE;
    let mut put = |value: i64, width: usize| {
        record[size..size + 8].copy_from_slice(&left_aligned(value, width));
        size += width;
    };
    for (stored, nibble) in [open, high, low, close] {
        put(stored, nibble.width);
    }
    if let Some(small) = volume.to_i64() {
        put(small, volume_size);
        out.put(&record[..size]);
    } else {
        check_record_size(size.saturating_add(volume_size))?;
        out.put(&record[..size]);
        out.put_integer(volume);
    }
    Ok(())
}
