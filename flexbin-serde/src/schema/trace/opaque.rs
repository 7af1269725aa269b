//! Signs of a type that asks what its input is, as tagged and untagged enums and `flatten` do.
//!
//! Such a type reads from a buffer of serde's, out of a tracer's sight. But it makes its errors with
//! the tracer's error type, so it is offered inputs and its complaints are kept. They do not give
//! its schema. They do change with its variants and its required fields, and so show a change.
//! The same shows whether a type checks the number or the text that it has read.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::Study;
use super::sample::TEXTS;
use super::tracer::{Step, Stop};
use crate::schema::model::{Scalar, Type};

type Name = &'static str;

const MOST_INPUTS: usize = 500;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Input {
    Number(u64),
    Text(Name),
    Flag,
    List,
    Map(Vec<(Name, Input)>),
    /// Hardly any type takes this, so it says what it does take.
    Bytes,
}

#[derive(PartialEq)]
pub(super) enum Complaint {
    Missing(Name),
    Variants(&'static [Name]),
    Expected(String),
    Refused,
}

std::thread_local! {
    static COMPLAINTS: RefCell<Option<Vec<Complaint>>> = const { RefCell::new(None) };
}

pub(super) fn complain(complaint: Complaint) {
    COMPLAINTS.with_borrow_mut(|complaints| {
        complaints.iter_mut().next().map(|list| list.push(complaint))
    });
}

fn complaints(study: &Study<'_>, input: Input) -> Vec<Complaint> {
    COMPLAINTS.set(Some(Vec::new()));
    study.find([Step::Offer(input)]);
    COMPLAINTS.take().unwrap_or_default()
}

/// Signs that a type takes only some values of `ty`, as `NonZeroU8` and `Uuid` do.
pub(super) fn checks(study: &Study<'_>, ty: &Type) -> Vec<String> {
    let refuses = |input| complaints(study, input).contains(&Complaint::Refused);
    match *ty {
        Type::Integer(signed, bits) => [0, u64::MAX >> (64 - (bits - u8::from(signed)).min(64))]
            .into_iter()
            .filter(|&number| refuses(Input::Number(number)))
            .map(|number| format!("refuses {number}"))
            .collect(),
        Type::Scalar(Scalar::Text) if ["", "\t?"].map(Input::Text).into_iter().any(refuses) => {
            let taken = TEXTS.into_iter().filter(|text| !refuses(Input::Text(text)));
            [taken.fold("takes only some text".into(), |sign, text| format!("{sign}, {text}"))]
                .into()
        }
        Type::Scalar(Scalar::Bytes) if refuses(Input::Bytes) => {
            ["takes only some bytes".into()].into()
        }
        _ => Vec::new(),
    }
}

/// What a visitor expects, without the name of its type.
fn nameless(expected: &str) -> &str {
    let ends =
        ["struct", "enum", "variant"].map(|word| expected.find(word).map(|at| at + word.len()));
    &expected[..ends.into_iter().flatten().min().unwrap_or(expected.len())]
}

pub(super) fn signs(study: &Study<'_>) -> Vec<String> {
    let expected = |complaints: &[Complaint]| {
        let texts = complaints.iter().filter_map(|c| {
            if let Complaint::Expected(text) = c { Some(nameless(text)) } else { None }
        });
        texts.collect::<Vec<_>>().join(" or ")
    };
    let mut signs =
        BTreeSet::from([format!("takes {}", expected(&complaints(study, Input::Bytes)))]);
    let (mut waiting, mut tried) = (VecDeque::from([(String::new(), Vec::new())]), BTreeSet::new());
    while let Some((variant, entries)) = waiting.pop_front().filter(|_| tried.len() < MOST_INPUTS) {
        for complaint in complaints(study, Input::Map(entries.clone())) {
            let Complaint::Missing(key) = complaint else { continue };
            let with = |value| [&entries[..], &[(key, value)]].concat();
            if entries.iter().any(|entry| entry.0 == key) || !tried.insert((variant.clone(), key)) {
                continue;
            }
            let offer = |value| complaints(study, Input::Map(with(value)));
            if let Some(Complaint::Variants(names)) = offer(Input::Text("")).first() {
                signs.insert(format!("{variant}{key}: one of {}", names.join(", ")));
                waiting.extend(
                    names.iter().map(|name| (format!("{variant}{name}."), with(Input::Text(name)))),
                );
                continue;
            }
            signs.insert(format!("{variant}{key}: {}", expected(&offer(Input::Bytes))));
            let values = [
                Input::Number(1),
                Input::Text("1"),
                Input::Flag,
                Input::List,
                Input::Map(Vec::new()),
            ];
            let refusals = |value: &Input| {
                offer(value.clone()).iter().filter(|c| !matches!(c, Complaint::Missing(_))).count()
            };
            waiting.extend(
                values.into_iter().min_by_key(refusals).map(|value| (variant.clone(), with(value))),
            );
        }
    }
    signs.into_iter().map(|sign| sign.trim_end().into()).collect()
}

impl<'de> Deserializer<'de> for Input {
    type Error = Stop;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        match self {
            Input::Number(number) => visitor.visit_u64(number),
            Input::Text(text) => visitor.visit_borrowed_str(text),
            Input::Flag => visitor.visit_bool(true),
            Input::List => visitor.visit_seq(SeqDeserializer::new(core::iter::empty::<Input>())),
            Input::Map(entries) => visitor.visit_map(MapDeserializer::new(entries.into_iter())),
            Input::Bytes => visitor.visit_borrowed_bytes(&[0xff]),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl IntoDeserializer<'_, Stop> for Input {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
