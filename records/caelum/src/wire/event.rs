//! One event: a header byte, an id and, unless it is a delete mark, a length and data.

use super::Nibble;
use super::cursor::{Cursor, Observer, Role};
use super::sink::Sink;
use super::twos_complement::{read_i64, width};
use crate::error::{ErrorKind, Result};

/// Reads an id and its data, which a delete mark lacks.
#[inline]
pub(crate) fn read<'a>(
    cursor: &mut Cursor<'a, impl Observer<'a>>,
) -> Result<(i64, Option<&'a [u8]>)> {
    let header = cursor.take("header", 1, Role::EventHeader)?;
    let [Nibble { mark: reserved, width: length_width }, Nibble { mark: delete, width: id_width }] =
        Nibble::split(header.bytes[0]);
    if reserved {
        return Err(header.error(ErrorKind::Unsupported, "the reserved bit 4 is set"));
    }
    if delete && length_width != 1 {
        return Err(header.error(ErrorKind::Malformed, "a delete mark has a width for its data"));
    }
    let id = read_i64(cursor.take("id", id_width, Role::Integer)?.bytes);
    if delete {
        return Ok((id, None));
    }
    let length = cursor.length("data length", length_width, 0)?;
    Ok((id, Some(cursor.take("data", length, Role::Data)?.bytes)))
}

#[inline]
pub(crate) fn write(id: i64, data: Option<&[u8]>, sink: &mut impl Sink) {
    let length = data.map_or(0, |data| data.len() as i64);
    let length_nibble = Nibble { mark: false, width: width(length) };
    sink.put(&[Nibble::join(length_nibble, Nibble { mark: data.is_none(), width: width(id) })]);
    sink.put_i64(id);
    if let Some(data) = data {
        sink.put_i64(length);
        sink.put(data);
    }
}
