//! Reads a struct whose ids are positions. It is offered as a map, since a field may be absent.

use core::marker::PhantomData;

use serde::de::value::{BorrowedStrDeserializer, U16Deserializer};
use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor};

use super::identifier::{Identifier, needs_names};
use super::{SlotDeserializer, collections};
use crate::error::Segment;
use crate::value::CLASS_KEY;
use crate::wire::code::{self, Code};
use crate::wire::{Reader, Start, wrappers};
use crate::{Error, ErrorKind, Result, guesses};

#[inline(always)]
pub(super) fn visit_struct<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    (name, names): (&'static str, &'static [&'static str]),
    visitor: V,
) -> Result<V::Value> {
    let count = names.len().min(wrappers::FIRST_RESERVED.into());
    if let Start::Map = reader.struct_start(code, move |id| usize::from(id) < count)? {
        return collections::visit_map::<false, V>(reader, code::STRUCT, Some(name), visitor);
    }
    reader.check_positions(false, names)?;
    reader.descend()?;
    let result = visitor.visit_map(Members::new(reader, Some(names)));
    reader.closed(result)
}

/// Reads a struct or an object for a visitor that has not said which fields it expects.
pub(super) fn visit_unnamed<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    // serde's buffer is also refused at its first key, but a struct need not have one.
    if guesses::is_buffer(&visitor) {
        return Err(reader.give_up(needs_names().at_data(reader.offset())));
    }
    let fields = |reader: &mut Reader<'de>, class| {
        let result = visitor.visit_map(Unnamed { class, members: Members::new(reader, None) });
        reader.closed(result)
    };
    match code {
        code::OBJECT => reader.without_names(|reader| {
            reader.object(code, |reader, class| fields(reader, Some(class)))
        }),
        _ => reader.descend().and_then(|()| fields(reader, None)),
    }
}

struct Members<'a, 'de> {
    reader: &'a mut Reader<'de>,
    names: Option<&'static [&'static str]>,
    /// The input from the first field on, for naming a field in an error.
    start: &'de [u8],
    /// One more than the latest id.
    next_id: u16,
}

impl<'a, 'de> Members<'a, 'de> {
    #[inline(always)]
    fn new(reader: &'a mut Reader<'de>, names: Option<&'static [&'static str]>) -> Self {
        Members { start: reader.rest(), reader, names, next_id: 0 }
    }
}

impl<'de> MapAccess<'de> for Members<'_, 'de> {
    type Error = Error;

    // serde's own versions of these two are not always inlined.
    #[inline(always)]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.next_key_seed(PhantomData)
    }

    #[inline(always)]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.next_value_seed(PhantomData)
    }

    #[inline(always)]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Some((_, id)) = self.reader.peek_field()? else {
            return Ok(None);
        };
        if u16::from(id) < self.next_id {
            return Err(self.reader.out_of_order(id));
        }
        self.next_id = u16::from(id) + 1;
        let key = Identifier::Field { id: id.into(), names: self.names };
        key.offer(seed).map(Some).map_err(|error| refused_key(self.reader, error))
    }

    /// The header is consumed only here, so a key without its value is never taken for another.
    #[inline(always)]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let code = self.reader.peeked_field()?;
        let data = self.reader.offset();
        seed.deserialize(SlotDeserializer::<false>::of::<V::Value>(self.reader, code)).map_err(
            |error| in_member(error, data, self.start, self.names.unwrap_or(&[]), self.next_id),
        )
    }
}

#[cold]
#[inline(never)]
fn refused_key(reader: &mut Reader<'_>, error: Error) -> Error {
    match error.at(reader.offset()) {
        error if error.kind() == ErrorKind::Unsupported => reader.give_up(error),
        error => error,
    }
}

#[cold]
#[inline(never)]
fn in_member(
    error: Error,
    data: u64,
    fields: &[u8],
    names: &[&'static str],
    next_id: u16,
) -> Error {
    let id = next_id.wrapping_sub(1) as u8;
    // An alias shifts the later names.
    let may_be_shifted = |names_so_far: &[&str]| {
        guesses::may_hold_aliases(names_so_far)
            && count_positions(fields).is_some_and(|positions| positions < names.len())
    };
    let segment = match names.get(..=id.into()) {
        Some(so_far @ [.., name]) if may_be_shifted(so_far) => Segment::Guess(name, id),
        Some([.., name]) => Segment::Name(name, Some(id)),
        _ => Segment::Id(id),
    };
    error.at_data(data).behind_header(2).within(segment)
}

/// One more than the last id of a struct, if it can be skimmed to its end.
fn count_positions(fields: &[u8]) -> Option<usize> {
    const LEVELS: usize = 32;
    let mut reader = Reader::new(fields, 0, LEVELS);
    let mut positions = 0;
    while let Some((code, id)) = reader.peek_field().ok()? {
        reader.advance(2);
        reader.skip(code).ok()?;
        positions = usize::from(id) + 1;
    }
    Some(positions)
}

/// The fields of a struct, after its class id if it is an object.
struct Unnamed<'a, 'de> {
    class: Option<u16>,
    members: Members<'a, 'de>,
}

impl<'de> MapAccess<'de> for Unnamed<'_, 'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        match self.class {
            Some(_) => seed.deserialize(BorrowedStrDeserializer::new(CLASS_KEY)).map(Some),
            None => self.members.next_key_seed(seed),
        }
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        match self.class.take() {
            Some(class) => seed.deserialize(U16Deserializer::new(class)),
            None => self.members.next_value_seed(seed),
        }
    }
}
