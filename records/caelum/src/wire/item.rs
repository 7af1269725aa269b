//! The item record: flags, two nibbles, lengths and scales if extended, value, volume, data.

use super::cursor::{Cursor, Observer, Role};
use super::flags::{Flags, Scales};
use super::sink::Sink;
use super::{MAX_INLINE_SIZE, Nibble, kafka, try_other_layout};
use crate::error::{ErrorKind, Result};
use crate::integer::Integer;
use crate::options::{Layout, Options};

/// A number of a record.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Number<'a> {
    Bytes(&'a [u8]),
    /// One that the record does not hold as two's complement.
    Small(i64),
}

impl Number<'_> {
    #[inline]
    pub(crate) fn to_integer(self) -> Integer {
        match self {
            Self::Bytes(bytes) => Integer::from_bytes(bytes),
            Self::Small(small) => Integer::Small(small),
        }
    }
}

/// The bytes of each field of a record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fields<'a> {
    pub(crate) value: Option<Number<'a>>,
    pub(crate) volume: Option<Number<'a>>,
    pub(crate) custom_data: &'a [u8],
    pub(crate) scales: Scales,
}

impl<'a> Fields<'a> {
    #[inline]
    pub(crate) fn read(
        record: &'a [u8],
        options: Options,
        observer: impl Observer<'a>,
    ) -> Result<Self> {
        Self::read_as_told(record, options, observer).map_err(|error| {
            try_other_layout(error, options, |other| Self::read_as_told(record, other, ()).is_ok())
        })
    }

    #[inline]
    fn read_as_told(
        record: &'a [u8],
        options: Options,
        observer: impl Observer<'a>,
    ) -> Result<Self> {
        if options.layout == Layout::Kafka {
            return kafka::read_item(record, observer);
        }
        let cursor = &mut Cursor::over_record(record, observer)?;
        let flags = Flags::read(cursor)?;
        let extended = flags.extended_sizes();
        let widths = cursor.take("value and volume widths", 1, Role::ItemWidths { extended })?;
        let [value, volume] = Nibble::split(widths.bytes[0]);
        let mut size = |name, nibble: Nibble| match nibble {
            Nibble { mark: true, .. } => cursor.number_size(name, nibble, extended).map(Some),
            Nibble { width: 1, .. } => Ok(None),
            _ => Err(widths.error(ErrorKind::Malformed, "an absent number has a width")),
        };
        let (value_size, volume_size) =
            (size("value length", value)?, size("volume length", volume)?);
        let scales = flags.read_scales(cursor, "value scale")?;

        let mut number = |name, size: Option<usize>, scale| {
            let Some(size) = size else { return Ok(None) };
            let field = cursor.take(name, size, Role::Number { scale, relative: false })?;
            field.check_size(options).map(|()| Some(Number::Bytes(field.bytes)))
        };
        let value = number("value", value_size, scales[0])?;
        let volume = number("volume", volume_size, scales[1])?;
        let custom_data = cursor.take("custom data", cursor.rest().len(), Role::Data)?.bytes;
        Ok(Self { value, volume, custom_data, scales })
    }
}

#[inline]
pub(crate) fn write(
    value: Option<&Integer>,
    volume: &Integer,
    scales: Scales,
    custom_data: &[u8],
    sink: &mut impl Sink,
) {
    let numbers = [value, Some(volume).filter(|volume| !volume.is_zero())];
    let present = || numbers.into_iter().flatten();
    let extended = present().any(|number| number.size() > MAX_INLINE_SIZE);
    let [value, volume] = numbers.map(|number| {
        number.map_or(Nibble::CLEAR, |number| Nibble::of_number(true, number.size(), extended))
    });

    let flags = Flags::new(scales, extended);
    sink.put(&[flags.0, Nibble::join(value, volume)]);
    if extended {
        present().for_each(|number| sink.put_i64(number.size() as i64));
    }
    flags.write_scales(scales, sink);
    present().for_each(|number| sink.put_integer(number));
    sink.put(custom_data);
}
