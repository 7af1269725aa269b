//! Reads sequences and maps.

use alloc::string::ToString;
use core::marker::PhantomData;
use core::mem;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::SlotDeserializer;
use crate::error::Segment;
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::{Error, ErrorKind, Result, guesses};

/// What a visitor is assumed to reserve for each element that it is told to expect.
const ASSUMED_SIZE: usize = 8;

/// What an array's elements are to the visitor.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Elements {
    /// As many as there are, which it keeps on the heap. Any that it leaves would be lost.
    Any,
    /// A set number. Any more would be lost.
    Tuple,
    /// Fields. Any more were appended by a later version, and are skipped.
    Fields,
}

/// Reads an array, the bytes of a byte string or the names of an enumset.
#[inline(always)]
pub(super) fn visit_seq<'de, const DESCRIBED: bool, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    kind: Elements,
    visitor: V,
) -> Result<V::Value> {
    let (count, same_code) = match code {
        code::SHORT_ARRAY => (reader.count(code)?, None),
        _ => open_other_seq(reader, code)?,
    };
    reader.descend()?;
    let hinted = reader.reservation(count, ASSUMED_SIZE) == count;
    let paid = if kind == Elements::Any { 0 } else { count };
    let mut elements = Array::<DESCRIBED> { reader, count, read: 0, same_code, hinted, paid };
    let value = visitor.visit_seq(&mut elements)?;
    if elements.read < count {
        leave_surplus(elements.reader, elements.read, count, same_code, kind)?;
    }
    reader.ascend();
    Ok(value)
}

#[inline(never)]
fn open_other_seq(reader: &mut Reader<'_>, code: Code) -> Result<(usize, Option<Code>)> {
    let (count, same_code) = match reader.unwrapped(code)? {
        code @ (code::BYTES | code::SHORT_BYTES) => {
            (reader.len(code, code::BYTES, "")?, code::UINT8)
        }
        code::ENUM_SET if reader.null_or(code::ENUM_SET)? != code::ENUM_SET => {
            return Err(reader.mismatch(code::NULL, "an array"));
        }
        code::ENUM_SET => (reader.code()?.into(), code::SHORT_STRING),
        code => return Ok((reader.count(code)?, None)),
    };
    reader.need(count)?;
    Ok((count, Some(same_code)))
}

#[cold]
fn leave_surplus(
    reader: &mut Reader<'_>,
    read: usize,
    count: usize,
    same_code: Option<Code>,
    kind: Elements,
) -> Result<()> {
    match (kind, same_code) {
        (Elements::Fields, None) => reader.skip_elements(read..count),
        _ => Err(wrong_count(read, count)),
    }
}

#[cold]
pub(crate) fn wrong_count(expected: usize, found: usize) -> Error {
    Error::new(ErrorKind::TypeMismatch, format_args!("expected {expected} elements, found {found}"))
}

struct Array<'a, 'de, const DESCRIBED: bool> {
    reader: &'a mut Reader<'de>,
    count: usize,
    read: usize,
    /// The code of every element, where they have no type bytes.
    same_code: Option<Code>,
    hinted: bool,
    /// How many the budget for memory has counted already. The first element shows their size.
    paid: usize,
}

impl<'de, const DESCRIBED: bool> SeqAccess<'de> for &mut Array<'_, 'de, DESCRIBED> {
    type Error = Error;

    #[inline(always)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let index = self.read;
        if index == self.count {
            return Ok(None);
        }
        if index == self.paid {
            self.reader.spend(self.count.saturating_mul(size_of::<T::Value>()))?;
        }
        self.read += 1;
        let code = match self.same_code {
            Some(code) => code,
            None => self.reader.code()?,
        };
        let data = self.reader.offset();
        match seed.deserialize(SlotDeserializer::<DESCRIBED>::of::<T::Value>(self.reader, code)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => {
                let header = self.same_code.is_none().into();
                Err(error.at_data(data).behind_header(header).in_element(index))
            }
        }
    }

    #[inline(always)]
    fn size_hint(&self) -> Option<usize> {
        self.hinted.then_some(self.count - self.read)
    }
}

/// Reads a map, which may be wanted as the struct of the name `as_struct`. Every struct is compiled
/// for this as well as for positions, so little of it is inlined.
#[inline(never)]
pub(super) fn visit_map<'de, const DESCRIBED: bool, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    as_struct: Option<&'static str>,
    visitor: V,
) -> Result<V::Value> {
    let (count, named) = reader.open_map(code)?;
    let named = named || reader.named;
    let was_named = mem::replace(&mut reader.named, named);
    let hinted = reader.reservation(count, 2 * ASSUMED_SIZE) == count;
    let unmatched = as_struct.filter(|_| !named && count > 0);
    let mut entries =
        Entries::<DESCRIBED> { reader, left: 2 * count, count, key: &[], hinted, unmatched };
    let value = visitor.visit_map(&mut entries)?;
    if entries.left > 0 {
        return Err(wrong_count(entries.index(), count));
    }
    if entries.unmatched.is_some() {
        return Err(not_a_struct());
    }
    reader.named = was_named;
    reader.close_struct()?;
    Ok(value)
}

#[cold]
fn not_a_struct() -> Error {
    let message = "expected a struct, found a map whose keys are not the names of its fields";
    Error::new(ErrorKind::TypeMismatch, message)
}

struct Entries<'a, 'de, const DESCRIBED: bool> {
    reader: &'a mut Reader<'de>,
    count: usize,
    /// The keys and values still to come.
    left: usize,
    /// The input from the latest key on, so that an error can name it.
    key: &'de [u8],
    hinted: bool,
    /// The name of the struct being read in the compact form, until an entry shows that it is one.
    unmatched: Option<&'static str>,
}

impl<'de, const DESCRIBED: bool> Entries<'_, 'de, DESCRIBED> {
    /// Reads the next key or value.
    #[inline(always)]
    fn element<T: DeserializeSeed<'de>>(&mut self, is_key: bool, seed: T) -> Result<T::Value> {
        if self.left == 0 || self.left.is_multiple_of(2) != is_key {
            return Err(self.reader.out_of_turn());
        }
        self.left -= 1;
        self.reader.spend(size_of::<T::Value>())?;
        let code = self.reader.code()?;
        let data = self.reader.offset();
        seed.deserialize(SlotDeserializer::<DESCRIBED>::of::<T::Value>(self.reader, code))
            .map_err(|error| error.at_data(data).behind_header(1))
    }

    fn index(&self) -> usize {
        self.count - self.left.div_ceil(2)
    }

    #[cold]
    fn segment(&self) -> Segment {
        let mut reader = Reader::new(self.key, 0, 0);
        let key = reader.code().and_then(|code| match code {
            code::STRING | code::SHORT_STRING => reader.string(code).map(Into::into),
            _ => reader.number(code, "").map(|number| number.to_string()),
        });
        key.map_or(Segment::Index(self.index().saturating_sub(1)), Segment::Key)
    }

    /// Whether the next value is the tag that `#[serde(tag)]` gives the struct called `name`.
    #[cold]
    fn tag_follows(&mut self, name: &str) -> Result<bool> {
        let text = crate::flexstring::encode(name);
        self.reader
            .starts_with(&[&[code::SHORT_STRING as u8, text.len() as u8], &text[..]].concat())
    }
}

impl<'de, const DESCRIBED: bool> MapAccess<'de> for &mut Entries<'_, 'de, DESCRIBED> {
    type Error = Error;

    #[inline(never)]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if self.left == 0 {
            return Ok(None);
        }
        // A derived struct would take a number for a position.
        if guesses::is_derived_key::<K::Value>() && self.unmatched.is_some() {
            self.reader.need(1)?;
            if Code::from(self.reader.rest()[0]) <= code::INT64 {
                return Err(self.reader.give_up(not_a_struct()));
            }
        }
        self.key = self.reader.rest();
        self.element(true, seed).map(Some)
    }

    #[inline(never)]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        if let Some(name) = self.unmatched
            && (!guesses::is_ignored::<V::Value>() || self.tag_follows(name)?)
        {
            self.unmatched = None;
        }
        self.element(false, seed).map_err(|error| error.within(self.segment()))
    }

    fn size_hint(&self) -> Option<usize> {
        self.hinted.then_some(self.left / 2)
    }
}
