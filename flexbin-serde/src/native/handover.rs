//! The native path through an adapter such as `serde_path_to_error` or `erased-serde`.
//!
//! A derived type asks whether the format is human-readable, and FlexBin notes that it was asked.
//! Only then does the type send a newtype called [`MARK`], inside which FlexBin alone starts to say
//! yes. Only serde's calls get through an adapter, so the two ends exchange bytes. A value being
//! written is encoded apart and handed over whole. A value being read borrows the rest of the
//! input, decodes itself, and says how much it used.

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserializer, Serialize, Serializer, forward_to_deserialize_any};

use super::bridge::encode_for_serde;
use super::{Decode, DeserializeTwin, Encode, SerializeTwin, cast};
use crate::error::Segment;
use crate::ser::SlotSerializer;
use crate::wire::{Code, Reader, Slot, Top, Writer};
use crate::{Error, ErrorKind, Result, guesses};

pub(crate) const MARK: &str = "$flexbin::Direct";

/// Adds to the count of the questions that FlexBin has been asked, and returns it as it was.
/// Without threads of its own to go by, the count may hold another's: that only costs a marker.
#[inline(always)]
fn questions(more: usize) -> Option<usize> {
    #[cfg(feature = "std")]
    {
        std::thread_local!(static COUNT: core::cell::Cell<usize> = const { core::cell::Cell::new(0) });
        COUNT.try_with(|count| count.replace(count.get().wrapping_add(more))).ok()
    }
    #[cfg(all(not(feature = "std"), target_has_atomic = "ptr"))]
    {
        use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        Some(if more == 0 { COUNT.load(Relaxed) } else { COUNT.fetch_add(more, Relaxed) })
    }
    #[cfg(not(any(feature = "std", target_has_atomic = "ptr")))]
    None.and(Some(more))
}

#[inline(always)]
pub(crate) fn note_question() {
    questions(1);
}

/// A format's answer to `is_human_readable`, and whether the question may have reached FlexBin.
#[inline(always)]
pub(crate) fn ask(is_human_readable: impl FnOnce() -> bool) -> (bool, bool) {
    let before = questions(0);
    (is_human_readable(), before.is_none() || questions(0) != before)
}

/// Whether the format whose error is `E` may be FlexBin's compact form behind an adapter.
#[inline(always)]
pub(super) fn is_needed<E>(is_human_readable: impl FnOnce() -> bool) -> bool {
    guesses::may_be_asked::<E>() && ask(is_human_readable) == (false, true)
}

/// The two ends take the value as a `dyn` closure, so they are compiled once for each adapter.
type Encoding<'a> = &'a dyn Fn(&mut Writer, Slot) -> Result<()>;
type Decoding<'a, 'de> = &'a mut dyn FnMut(&mut Reader<'de>, Code) -> Result<()>;

pub(super) fn serialize<T: Encode + SerializeTwin + ?Sized, S: Serializer>(
    value: &T,
    adapter: S,
) -> Result<S::Ok, S::Error> {
    struct Marked<'a, T: ?Sized>(&'a T);

    impl<T: Encode + SerializeTwin + ?Sized> Serialize for Marked<'_, T> {
        fn serialize<S: Serializer>(&self, adapter: S) -> Result<S::Ok, S::Error> {
            match adapter.is_human_readable() {
                true => send(&|writer, slot| encode_for_serde(self.0, writer, slot), adapter),
                false => self.0.serialize_twin(adapter),
            }
        }
    }
    adapter.serialize_newtype_struct(MARK, &Marked(value))
}

/// Writes a value to the FlexBin serializer that `adapter` is or leads to: its type byte and data,
/// then a byte each for what it would be as a whole message and as an optional field.
fn send<S: Serializer>(encode: Encoding<'_>, adapter: S) -> Result<S::Ok, S::Error> {
    let at_once = |encode: Encoding<'_>, ours: SlotSerializer<'_>| {
        encode(ours.writer, ours.slot.marked(false))
    };
    if let Some(write) = cast::for_slot_serializer(at_once) {
        return write(encode, adapter);
    }
    let mut writer = Writer::new(Vec::new());
    encode(&mut writer, Slot::DETACHED)
        .map_err(|error| cast::pass_on(error, serde::ser::Error::custom))?;
    writer.raw([writer.top as u8, writer.may_be_empty.into()]);
    adapter.serialize_bytes(&writer.out)
}

/// Writes what [`send`] gave.
#[inline(never)]
pub(crate) fn accept_handover(writer: &mut Writer, slot: Slot, packed: &[u8]) -> Result<()> {
    let &[code, ref data @ .., top @ 0..3, may_be_empty] = packed else {
        return Err(Error::new(ErrorKind::Unsupported, "an adapter has changed a value's bytes"));
    };
    match [Top::Wrapped, Top::Bare, Top::Verbatim][usize::from(top)] {
        top if slot.is_top() && top != Top::Wrapped => {
            writer.open(slot, code.into());
            writer.top = top;
        }
        _ => writer.header(slot, code.into()),
    }
    writer.may_be_empty = slot.is_optional() && may_be_empty == 1;
    writer.out.extend_from_slice(data);
    Ok(())
}

pub(super) fn deserialize<'de, T: Decode<'de> + DeserializeTwin<'de>, D: Deserializer<'de>>(
    adapter: D,
) -> Result<T, D::Error> {
    struct Marked<T>(PhantomData<T>);

    impl<'de, T: Decode<'de> + DeserializeTwin<'de>> Visitor<'de> for Marked<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            Question::Input.expecting(f)
        }

        fn visit_newtype_struct<D: Deserializer<'de>>(self, adapter: D) -> Result<T, D::Error> {
            if !adapter.is_human_readable() {
                return T::deserialize_twin(adapter);
            }
            let mut value = None;
            request(&mut |reader, code| T::decode(reader, code).map(|v| value = Some(v)), adapter)?;
            value.ok_or_else(withheld)
        }
    }
    adapter.deserialize_newtype_struct(MARK, Marked(PhantomData))
}

/// Reads a value from the FlexBin deserializer that `adapter` is or leads to.
fn request<'de, D: Deserializer<'de>>(
    decode: Decoding<'_, 'de>,
    adapter: D,
) -> Result<(), D::Error> {
    let Some(as_ours) = cast::for_slot_deserializer(Ok) else {
        return adapter.deserialize_map(Request(decode));
    };
    let mut ours = as_ours(adapter)?;
    let (reader, code) = ours.open();
    decode(reader, code).map_err(read_error)
}

fn read_error<E: serde::de::Error>(error: Error) -> E {
    cast::pass_on(error, E::custom)
}

fn withheld<E: serde::de::Error>() -> E {
    read_error(Error::new(ErrorKind::Unsupported, "an adapter has withheld FlexBin's input"))
}

struct Request<'a, 'de>(Decoding<'a, 'de>);

impl<'de> Visitor<'de> for Request<'_, 'de> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Question::Input.expecting(f)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut offer: A) -> Result<(), A::Error> {
        let mut ask = |question: Question| {
            offer.next_key_seed(Question::Echo(""))?;
            offer.next_value_seed(question)
        };
        let (input, _) = ask(Question::Input)?;
        let (_, [offset, levels, code, memory]) = ask(Question::State)?;
        let mut reader = Reader::new(input, offset, levels as usize);
        reader.memory_left = memory as usize;
        let result = self.0(&mut reader, code as Code);
        if reader.wrapped {
            ask(Question::NoteWrapper)?;
        }
        ask(Question::Spend(memory as usize - reader.memory_left))?;
        let result = result.map_err(|error| reader.cause_of(error));
        match result.and_then(|()| reader.check_place(levels as usize)) {
            Ok(()) => ask(Question::Consume(input.len() - reader.rest().len())).map(drop),
            Err(error) => {
                if error.kind() == ErrorKind::UnexpectedEnd {
                    ask(Question::MoreInput)?;
                }
                Retrace { error, done: 0 }.visit_map(offer)
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Question {
    Input,
    State,
    Consume(usize),
    Spend(usize),
    NoteWrapper,
    MoreInput,
    Echo(&'static str),
}

/// The input, or else the reader's state.
type Answer<'de> = (&'de [u8], [u64; 4]);

impl<'de> DeserializeSeed<'de> for Question {
    type Value = Answer<'de>;

    fn deserialize<D: Deserializer<'de>>(self, offer: D) -> Result<Answer<'de>, D::Error> {
        match self {
            Question::Input => offer.deserialize_bytes(self),
            Question::State => offer.deserialize_byte_buf(self),
            Question::Consume(len) => offer.deserialize_tuple(len, self),
            Question::Spend(bytes) => offer.deserialize_tuple_struct("", bytes, self),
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

    fn visit_borrowed_bytes<E>(self, input: &'de [u8]) -> Result<Answer<'de>, E> {
        Ok((input, Default::default()))
    }

    fn visit_bytes<E: serde::de::Error>(self, state: &[u8]) -> Result<Answer<'de>, E> {
        match (self, state.as_chunks().0.try_into()) {
            (Question::State, Ok(words)) => {
                Ok((&[], <[[u8; 8]; 4]>::map(words, u64::from_le_bytes)))
            }
            _ => Err(withheld()),
        }
    }

    fn visit_str<E>(self, _: &str) -> Result<Answer<'de>, E> {
        Ok(Answer::default())
    }
}

/// Offers the input to [`request`], as an endless map whose values are its questions.
pub(crate) fn offer_handover<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    reader.nested(|reader| visitor.visit_map(Offer { reader, code }))
}

struct Offer<'a, 'de> {
    reader: &'a mut Reader<'de>,
    code: Code,
}

impl<'de> MapAccess<'de> for Offer<'_, 'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.next_value_seed(seed).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        seed.deserialize(Offer { reader: self.reader, code: self.code })
    }
}

impl<'de> SeqAccess<'de> for Offer<'_, 'de> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.next_key_seed(seed)
    }
}

/// Each method answers the [`Question`] that calls it.
macro_rules! answers {
    (|$offer:ident, $visitor:ident| $($method:ident($($argument:ident: $type:ty),*) => $body:expr;)*) => {$(
        fn $method<V: Visitor<'de>>($offer, $($argument: $type,)* $visitor: V) -> Result<V::Value> {
            $body
        }
    )*};
}

impl<'de> Deserializer<'de> for Offer<'_, 'de> {
    type Error = Error;

    answers! { |self, visitor|
        deserialize_bytes() => visitor.visit_borrowed_bytes(self.reader.rest());
        deserialize_byte_buf() => {
            let state = [self.reader.offset(), self.reader.depth_left as u64 + 1, self.code.into(), self.reader.memory_left as u64];
            visitor.visit_bytes(state.map(u64::to_le_bytes).as_flattened())
        };
        deserialize_tuple(len: usize) => self.reader.take(len).and_then(|_| visitor.visit_str(""));
        deserialize_tuple_struct(_name: &str, len: usize) => self.reader.spend(len).and_then(|()| visitor.visit_str(""));
        deserialize_bool() => {
            self.reader.wrapped = true;
            visitor.visit_str("")
        };
        deserialize_option() => self.reader.start_over_with_more().and_then(|()| visitor.visit_str(""));
        deserialize_unit_struct(name: &'static str) => visitor.visit_str(name);
        deserialize_map() => visitor.visit_map(self);
        deserialize_seq() => visitor.visit_seq(self);
        deserialize_any() => visitor.visit_unit();
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string unit newtype_struct
        struct enum identifier ignored_any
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
            offer.next_element::<()>()?;
        }
        offer.next_element_seed(self.step()).map(drop)
    }
}
