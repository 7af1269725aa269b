//! Reads vectors and arrays. One of `u8` is spelled as bytes, and either spelling reads as the other.

use alloc::vec::Vec;

use super::Decode;
use crate::Result;
use crate::de::wrong_count;
use crate::wire::code::{self, Code};
use crate::wire::{Reader, seldom};

#[inline]
pub(super) fn decode_vec<'de, T: Decode<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<Vec<T>> {
    let code = reader.unwrapped(code)?;
    if T::IS_BYTE && code & !1 != code::ARRAY {
        return reader.kept_bytes(code).map(T::from_bytes);
    }
    if code & !1 == code::BYTES {
        return decode_widened_bytes(reader, code);
    }
    let count = reader.count(code)?;
    reader.spend(count.saturating_mul(size_of::<T>()))?;
    reader.descend()?;
    let mut items = Vec::with_capacity(reader.reservation(count, size_of::<T>()));
    if const { T::WEIGHT.is_light() } {
        reader.quick_run(&mut items, count);
        if items.len() < count {
            items = seldom(|| fill(reader, items, count))?;
        }
    } else {
        items = fill(reader, items, count)?;
    }
    reader.ascend();
    Ok(items)
}

/// Reads elements until there are `count`. Taken by value, the caller's vector can stay in registers.
#[inline(always)]
fn fill<'de, T: Decode<'de>>(
    reader: &mut Reader<'de>,
    mut items: Vec<T>,
    count: usize,
) -> Result<Vec<T>> {
    while items.len() < count {
        let code = reader.code()?;
        match T::decode(reader, code) {
            Ok(item) => items.push(item),
            Err(error) => return Err(error.in_element(items.len())),
        }
    }
    Ok(items)
}

/// Reads what was a `Vec<u8>` when it was written.
#[cold]
fn decode_widened_bytes<'de, T: Decode<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<Vec<T>> {
    let count = reader.len(code, code::BYTES, "bytes")?;
    reader.need(count)?;
    reader.spend(count.saturating_mul(size_of::<T>()))?;
    reader.nested(|reader| {
        let item = |index| {
            T::decode(reader, code::UINT8).map_err(|error| error.behind_header(0).in_element(index))
        };
        (0..count).map(item).collect()
    })
}

#[inline(always)]
pub(super) fn decode_array<'de, T: Decode<'de>, const N: usize>(
    reader: &mut Reader<'de>,
    code: Code,
) -> Result<[T; N]> {
    let code = reader.unwrapped(code)?;
    let start = reader.offset();
    let as_bytes = T::IS_BYTE && code & !1 != code::ARRAY;
    let count =
        if as_bytes { reader.len(code, code::BYTES, "bytes")? } else { reader.count(code)? };
    if as_bytes && count == N {
        return <[T; N]>::decode_fixed(reader);
    }
    if as_bytes {
        return reader.take(count).and(Err(wrong_count(N, count).at_data(start)));
    }
    reader.descend()?;
    if count != N {
        return Err(wrong_count(N, count).at_data(start));
    }
    let items = try_array(
        #[inline(always)]
        |index| {
            let code = reader.code()?;
            T::decode(reader, code).map_err(|error| error.in_element(index))
        },
    )?;
    reader.ascend();
    Ok(items)
}

/// An array of what `item` gives for each index, up to its first error.
#[inline(always)]
pub(super) fn try_array<T, E, const N: usize>(
    mut item: impl FnMut(usize) -> Result<T, E>,
) -> Result<[T; N], E> {
    let mut items = [const { None }; N];
    for (index, place) in items.iter_mut().enumerate() {
        *place = Some(item(index)?);
    }
    Ok(items.map(|item| item.expect("the loop has filled every place")))
}
