//! The direct path through an adapter such as `serde_path_to_error` or `erased-serde`.
//!
//! Only serde's calls get through an adapter, so the two ends exchange bytes. A value being
//! written is encoded apart and handed over whole. A value being read borrows the rest of the
//! input, decodes itself, and says how much it used.

use alloc::vec::Vec;
use core::fmt;

use serde::de::{DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserializer, Serializer, forward_to_deserialize_any};

use super::bridge::{read_error, write_error};
use crate::error::Segment;
use crate::ser::SlotSerializer;
use crate::wire::{Code, Reader, Slot, Top, Writer};
use crate::{Error, ErrorKind, Result, unchecked};

const TOPS: [Top; 3] = [Top::Wrapped, Top::Bare, Top::Verbatim];

/// The two ends take the value as a `dyn` closure, so they are compiled once for each adapter.
type Encoding<'a> = &'a dyn Fn(&mut Writer, Slot) -> Result<()>;
type Decoding<'a, 'de> = &'a mut dyn FnMut(&mut Reader<'de>, Code) -> Result<()>;

/// Writes a value to the FlexBin serializer that `adapter` is or leads to: its type byte and data,
/// then one byte for what it would be as a whole message.
pub(super) fn send<S: Serializer>(encode: Encoding<'_>, adapter: S) -> Result<S::Ok, S::Error> {
    let direct =
        |encode: Encoding<'_>, ours: SlotSerializer<'_>| encode(ours.writer, ours.slot.unprobed());
    if let Some(write) = unchecked::for_slot_serializer(direct) {
        return write(encode, adapter);
    }
    let mut writer = Writer::new(Vec::new());
    encode(&mut writer, Slot::DETACHED).map_err(write_error)?;
    writer.out.push(writer.top as u8);
    adapter.serialize_bytes(&writer.out)
}

/// Writes what [`send`] gave.
#[inline(never)]
pub(crate) fn accept_handover(writer: &mut Writer, slot: Slot, packed: &[u8]) -> Result<()> {
    let ([code, data @ .., _], Some(&top)) =
        (packed, packed.last().and_then(|&top| TOPS.get(usize::from(top))))
    else {
        return Err(Error::new(ErrorKind::Unsupported, "an adapter has changed a value's bytes"));
    };
    if slot.is_top() && top != Top::Wrapped {
        writer.open(slot, (*code).into());
        writer.top = top;
    } else {
        writer.header(slot, (*code).into());
    }
    writer.out.extend_from_slice(data);
    Ok(())
}

/// Offers the input to [`request`], as an endless map whose keys are its questions.
pub(crate) fn offer_handover<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    reader.descend()?;
    let value = visitor.visit_map(Offer { reader, code })?;
    reader.ascend();
    Ok(value)
}

struct Offer<'a, 'de> {
    reader: &'a mut Reader<'de>,
    code: Code,
}

impl<'de> Offer<'_, 'de> {
    fn answer<T: DeserializeSeed<'de>>(&mut self, question: T) -> Result<T::Value> {
        question.deserialize(Offer { reader: self.reader, code: self.code })
    }
}

impl<'de> MapAccess<'de> for Offer<'_, 'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.answer(seed).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        self.answer(seed)
    }
}

impl<'de> SeqAccess<'de> for Offer<'_, 'de> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.next_key_seed(seed)
    }
}

/// Each method answers the [`Question`] that calls it.
impl<'de> Deserializer<'de> for Offer<'_, 'de> {
    type Error = Error;

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_bytes(self.reader.rest())
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u64(self.reader.offset())
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u64(self.reader.depth_left as u64 + 1)
    }

    fn deserialize_u16<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u64(self.code.into())
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.reader.take(len)?;
        visitor.visit_unit()
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.wrapped = true;
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.start_over_with_more()?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_str(name)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self)
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 f32 f64 char str string byte_buf unit newtype_struct tuple_struct struct
        enum identifier ignored_any
    }
}

#[derive(Clone, Copy)]
enum Question {
    Input,
    Offset,
    Levels,
    Code,
    Consume(usize),
    NoteWrapper,
    MoreInput,
    Echo(&'static str),
}

#[derive(Default)]
struct Answer<'de> {
    bytes: &'de [u8],
    number: u64,
}

impl Question {
    fn ask<'de, A: MapAccess<'de>>(self, offer: &mut A) -> Result<Answer<'de>, A::Error> {
        let answer = offer.next_key_seed(self)?;
        offer.next_value::<IgnoredAny>()?;
        answer.ok_or_else(|| read_error(withheld()))
    }
}

impl<'de> DeserializeSeed<'de> for Question {
    type Value = Answer<'de>;

    fn deserialize<D: Deserializer<'de>>(self, offer: D) -> Result<Answer<'de>, D::Error> {
        match self {
            Question::Input => offer.deserialize_bytes(self),
            Question::Offset => offer.deserialize_u64(self),
            Question::Levels => offer.deserialize_u32(self),
            Question::Code => offer.deserialize_u16(self),
            Question::Consume(len) => offer.deserialize_tuple(len, self),
            Question::NoteWrapper => offer.deserialize_bool(self),
            Question::MoreInput => offer.deserialize_option(self),
            Question::Echo(name) => offer.deserialize_unit_struct(name, self),
        }
    }
}

impl<'de> Visitor<'de> for Question {
    type Value = Answer<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("FlexBin's input, unchanged by the adapter")
    }

    fn visit_borrowed_bytes<E>(self, bytes: &'de [u8]) -> Result<Answer<'de>, E> {
        Ok(Answer { bytes, number: 0 })
    }

    fn visit_u64<E>(self, number: u64) -> Result<Answer<'de>, E> {
        Ok(Answer { bytes: &[], number })
    }

    fn visit_str<E>(self, _: &str) -> Result<Answer<'de>, E> {
        Ok(Answer::default())
    }

    fn visit_unit<E>(self) -> Result<Answer<'de>, E> {
        Ok(Answer::default())
    }
}

/// Reads a value from the FlexBin deserializer that `adapter` is or leads to.
pub(super) fn request<'de, D: Deserializer<'de>>(
    decode: Decoding<'_, 'de>,
    adapter: D,
) -> Result<(), D::Error> {
    match unchecked::for_slot_deserializer(Ok) {
        Some(as_ours) => {
            let ours = as_ours(adapter)?;
            let code = ours.code();
            decode(ours.reader, code).map_err(read_error)
        }
        None => adapter.deserialize_ignored_any(Request(decode)),
    }
}

#[cold]
pub(super) fn withheld() -> Error {
    Error::new(ErrorKind::Unsupported, "an adapter has withheld FlexBin's input")
}

struct Request<'a, 'de>(Decoding<'a, 'de>);

impl<'de> Visitor<'de> for Request<'_, 'de> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Question::Input.expecting(f)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut offer: A) -> Result<(), A::Error> {
        let input = Question::Input.ask(&mut offer)?.bytes;
        let offset = Question::Offset.ask(&mut offer)?.number;
        let levels = Question::Levels.ask(&mut offer)?.number as usize;
        let code = Question::Code.ask(&mut offer)?.number as Code;
        let mut reader = Reader::new(input, offset, levels);
        let result = self.0(&mut reader, code);
        if reader.wrapped {
            Question::NoteWrapper.ask(&mut offer)?;
        }
        match result {
            Ok(()) if reader.depth_left != levels => Err(read_error(crate::message::lost_place())),
            Ok(()) => {
                Question::Consume(input.len() - reader.rest().len()).ask(&mut offer).map(drop)
            }
            Err(error) => {
                if error.kind() == ErrorKind::UnexpectedEnd {
                    Question::MoreInput.ask(&mut offer)?;
                }
                Retrace { error, done: 0 }.visit_map(offer)
            }
        }
    }
}

/// Walks an error's path through the adapter and fails at its end, so that an adapter that
/// tracks paths reports the same one.
struct Retrace {
    error: Error,
    done: usize,
}

impl Retrace {
    fn next(&self) -> Option<&Segment> {
        self.error.segments().nth(self.done)
    }

    fn step(self) -> Self {
        Retrace { done: self.done + 1, ..self }
    }
}

impl<'de> DeserializeSeed<'de> for Retrace {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, offer: D) -> Result<(), D::Error> {
        match self.next() {
            Some(Segment::Index(_)) => offer.deserialize_seq(self),
            _ => offer.deserialize_map(self),
        }
    }
}

impl<'de> Visitor<'de> for Retrace {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Question::Input.expecting(f)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut offer: A) -> Result<(), A::Error> {
        let Some(&Segment::Name(name, _)) = self.next() else {
            return Err(read_error(self.error));
        };
        offer.next_key_seed(Question::Echo(name))?;
        offer.next_value_seed(self.step())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut offer: A) -> Result<(), A::Error> {
        let Some(&Segment::Index(index)) = self.next() else {
            return Err(read_error(self.error));
        };
        for _ in 0..index {
            offer.next_element::<IgnoredAny>()?;
        }
        offer.next_element_seed(self.step()).map(drop)
    }
}
