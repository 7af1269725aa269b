//! The deserializer of one run, which follows a path and notes what it finds at the end.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::{TypeId, type_name};
use core::cell::{Cell, RefCell};
use core::fmt::{self, Display};

use serde::de::value::{
    BorrowedStrDeserializer, EnumAccessDeserializer, MapDeserializer, SeqDeserializer,
};
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error, Expected, MapAccess, SeqAccess, Unexpected,
    VariantAccess, Visitor,
};

use super::opaque::{Complaint, Input, complain};
use super::sample::{Sample, Samples, Tag, Variant};
use crate::guesses;
use crate::schema::build::{Builder, Describe};
use crate::schema::model::{Scalar, Type};

type Name = &'static str;

/// No type has a field or a variant of this name.
pub(super) const UNKNOWN_NAME: Name = "\0unknown";

/// One step into a value. The last four ask about the value itself, and end a path.
#[derive(Clone)]
pub(super) enum Step {
    Inner,
    Element(usize),
    Key,
    Value,
    Field(Name),
    Variant(u32, Name),
    /// The data of a variant of an adjacently tagged enum.
    Content(u32, Name),
    Identify(Name),
    Only(Vec<Name>),
    Shorter(usize),
    Offer(Input),
}

pub(super) enum Found {
    Type(Type),
    Native(fn(&mut Builder) -> Type),
    Option,
    Newtype,
    Seq {
        is_set: bool,
    },
    Tuple(usize),
    TupleStruct(usize),
    Map,
    Struct {
        names: &'static [Name],
        is_std: bool,
    },
    Enum(&'static [Name]),
    Adjacent(&'static [Name]),
    Identifier,
    Any,
    NoData,
    /// The value of a key, if serde's derive made its type.
    Key(Option<String>),
    Accepted,
    Missing(Name),
}

pub(super) struct Seen {
    pub(super) visitor: TypeId,
    pub(super) name: String,
    pub(super) found: Found,
}

#[derive(Default)]
pub(super) struct Trial {
    seen: Option<Seen>,
    pub(super) samples: Samples,
}

std::thread_local! {
    /// What a derived type has answered. serde's calls cannot carry it.
    static ANSWER: Cell<Option<Seen>> = const { Cell::new(None) };
}

impl Trial {
    pub(super) fn take_seen(&mut self) -> Option<Seen> {
        ANSWER.take().or(self.seen.take())
    }
}

/// Lets a type on the native path answer a tracer for itself. Returns the error that ends the run.
#[inline(always)]
pub(crate) fn answer<'de, T: Describe<'de>, D: Deserializer<'de>>(
    deserializer: &D,
) -> Option<D::Error> {
    if typeid::of::<D>() != typeid::of::<Tracer<'_>>() || deserializer.is_human_readable() {
        return None;
    }
    ANSWER.set(Some(Seen {
        visitor: typeid::of::<T>(),
        name: String::new(),
        found: Found::Native(T::describe),
    }));
    Some(Error::custom(""))
}

/// What to call a type that gives serde no name. It is only for people.
fn label<T>() -> &'static str {
    // A type that serde's derive declares is inside an `<impl Deserialize for Owner>`.
    let path = type_name::<T>().rsplit(" for ").next().unwrap_or_default();
    path.split(['<', '>']).next().and_then(|path| path.rsplit("::").next()).unwrap_or_default()
}

/// Why a run ended.
#[derive(Debug)]
pub struct Stop {
    missing: Option<Name>,
}

const STOP: Stop = Stop { missing: None };

impl Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the type is being traced")
    }
}

impl core::error::Error for Stop {}

impl Error for Stop {
    fn custom<T: Display>(_: T) -> Self {
        complain(Complaint::Refused);
        STOP
    }

    fn missing_field(name: Name) -> Self {
        complain(Complaint::Missing(name));
        Stop { missing: Some(name) }
    }

    fn unknown_variant(_: &str, names: &'static [Name]) -> Self {
        complain(Complaint::Variants(names));
        STOP
    }

    fn invalid_type(_: Unexpected<'_>, expected: &dyn Expected) -> Self {
        complain(Complaint::Expected(expected.to_string()));
        STOP
    }
}

/// What a type's `Deserialize` impl is run on.
#[derive(Clone, Copy)]
pub struct Tracer<'a> {
    trial: &'a RefCell<Trial>,
    path: &'a [Step],
    by_name: bool,
}

impl fmt::Debug for Tracer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tracer").finish_non_exhaustive()
    }
}

impl<'a> Tracer<'a> {
    pub(super) fn new(trial: &'a RefCell<Trial>, path: &'a [Step], by_name: bool) -> Self {
        Tracer { trial, path, by_name }
    }

    /// Notes what the visitor `V` of a `T` has asked for, and ends the run.
    fn note<V, T>(self, name: &str, found: Found) -> Result<T, Stop> {
        let name = if name.is_empty() { label::<T>() } else { name }.to_string();
        self.trial.borrow_mut().seen.get_or_insert(Seen {
            visitor: typeid::of::<V>(),
            name,
            found,
        });
        Err(STOP)
    }

    fn sample(self) -> Sample<'a> {
        Sample::new(self.trial, self.by_name)
    }

    /// Notes `found` at the end of the path, or else takes the next step.
    fn visit<'de, V: Visitor<'de>>(
        self,
        name: &str,
        found: Found,
        visitor: V,
    ) -> Result<V::Value, Stop> {
        let Some((step, path)) = self.path.split_first() else {
            return self.note::<V, _>(name, found);
        };
        let inner = Tracer { path, ..self };
        let outcome = match (step, found) {
            (Step::Inner, Found::Option) => return visitor.visit_some(inner),
            (Step::Inner, _) => return visitor.visit_newtype_struct(inner),
            (&Step::Element(before), _) => return visitor.visit_seq(Elements { before, inner }),
            (Step::Identify(_) | Step::Variant(..), Found::Enum(_)) => {
                return visitor.visit_enum(Access { step, inner });
            }
            (&Step::Content(index, name), Found::Adjacent(keys)) => {
                let tag = Some(Tag { index, name, by_name: self.by_name });
                return visitor.visit_map(TagThenContent { keys: keys.iter(), tag, inner });
            }
            (Step::Only(names), _) => visitor
                .visit_map(MapDeserializer::new(names.iter().map(|&name| (name, self.sample())))),
            (&Step::Shorter(len), _) => {
                visitor.visit_seq(SeqDeserializer::new((0..len).map(|_| self.sample())))
            }
            // The run goes on, since a type may look at a value only after it has read it.
            (Step::Offer(input), _) => {
                _ = self.note::<V, ()>("", Found::Accepted);
                return input.clone().deserialize_any(visitor);
            }
            _ => return visitor.visit_map(Access { step, inner }),
        };
        match outcome {
            Ok(_) => self.note::<V, _>("", Found::Accepted),
            Err(Stop { missing: Some(name) }) => self.note::<V, _>("", Found::Missing(name)),
            Err(stop) => Err(stop),
        }
    }
}

macro_rules! methods {
    (|$visitor:ident: $V:ident| $($($method:ident)|+ ($($argument:ident: $type:ty),*) => $name:expr, $found:expr;)*) => {$(
        methods!(@each $visitor $V ($($argument: $type),*) $name, $found; $($method)+);
    )*};
    (@each $visitor:ident $V:ident $arguments:tt $name:expr, $found:expr; $($method:ident)+) => {$(
        methods!(@one $visitor $V $arguments $name, $found; $method);
    )+};
    (@one $visitor:ident $V:ident ($($argument:ident: $type:ty),*) $name:expr, $found:expr; $method:ident) => {
        fn $method<$V: Visitor<'de>>(self, $($argument: $type,)* $visitor: $V) -> Result<$V::Value, Stop> {
            self.visit($name, $found, $visitor)
        }
    };
}

fn scalar(scalar: Scalar, visitor: &dyn Expected) -> Found {
    Found::Type(if guesses::only_borrows(visitor) {
        Type::Borrowed(scalar)
    } else {
        Type::Scalar(scalar)
    })
}

impl<'de> Deserializer<'de> for Tracer<'_> {
    type Error = Stop;

    methods! { |visitor: V|
        deserialize_u8() => "", Found::Type(Type::Integer(false, 8));
        deserialize_u16() => "", Found::Type(Type::Integer(false, 16));
        deserialize_u32() => "", Found::Type(Type::Integer(false, 32));
        deserialize_u64() => "", Found::Type(Type::Integer(false, 64));
        deserialize_u128() => "", Found::Type(Type::Integer(false, 128));
        deserialize_i8() => "", Found::Type(Type::Integer(true, 8));
        deserialize_i16() => "", Found::Type(Type::Integer(true, 16));
        deserialize_i32() => "", Found::Type(Type::Integer(true, 32));
        deserialize_i64() => "", Found::Type(Type::Integer(true, 64));
        deserialize_i128() => "", Found::Type(Type::Integer(true, 128));
        deserialize_bool() => "", scalar(Scalar::Bool, &visitor);
        deserialize_f32() => "", scalar(Scalar::F32, &visitor);
        deserialize_f64() => "", scalar(Scalar::F64, &visitor);
        deserialize_char() => "", scalar(Scalar::Char, &visitor);
        deserialize_str | deserialize_string() => "", scalar(Scalar::Text, &visitor);
        deserialize_bytes | deserialize_byte_buf() => "", scalar(Scalar::Bytes, &visitor);
        deserialize_unit() => "", scalar(Scalar::Unit, &visitor);
        deserialize_unit_struct(name: Name) => name, scalar(Scalar::Unit, &visitor);
        deserialize_any | deserialize_ignored_any() => "", if guesses::is_unit_variant::<V::Value>(&visitor) { Found::NoData } else { Found::Any };
        deserialize_identifier() => "", Found::Identifier;
        deserialize_option() => "", Found::Option;
        deserialize_newtype_struct(name: Name) => name, Found::Newtype;
        deserialize_seq() => "", Found::Seq { is_set: guesses::is_set::<V::Value>() };
        deserialize_tuple(len: usize) => "", Found::Tuple(len);
        deserialize_tuple_struct(name: Name, len: usize) => name, Found::TupleStruct(len);
        deserialize_map() => "", Found::Map;
        deserialize_struct(name: Name, names: &'static [Name]) => name, match names {
            [_, _] if guesses::is_adjacently_tagged(&visitor) => Found::Adjacent(names),
            _ => Found::Struct { names, is_std: guesses::is_from_std::<V::Value>() },
        };
        deserialize_enum(name: Name, names: &'static [Name]) => name, Found::Enum(names);
    }

    fn is_human_readable(&self) -> bool {
        self.by_name
    }
}

/// Made-up elements, and then the one that the path leads into.
struct Elements<'a> {
    before: usize,
    inner: Tracer<'a>,
}

impl<'de> SeqAccess<'de> for Elements<'_> {
    type Error = Stop;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Stop> {
        let Some(before) = self.before.checked_sub(1) else {
            return seed.deserialize(self.inner).and(Err(STOP));
        };
        self.before = before;
        seed.deserialize(self.inner.sample()).map(Some)
    }
}

/// A tag, and then the content that the path leads into.
struct TagThenContent<'a> {
    keys: core::slice::Iter<'static, Name>,
    tag: Option<Tag>,
    inner: Tracer<'a>,
}

impl<'de> MapAccess<'de> for TagThenContent<'_> {
    type Error = Stop;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Stop> {
        self.keys.next().map(|key| seed.deserialize(BorrowedStrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Stop> {
        match self.tag.take() {
            Some(tag) => {
                seed.deserialize(EnumAccessDeserializer::new(Variant(tag, self.inner.sample())))
            }
            None => seed.deserialize(self.inner).and(Err(STOP)),
        }
    }
}

/// The one entry or variant that a step leads into.
#[derive(Clone, Copy)]
struct Access<'a> {
    step: &'a Step,
    inner: Tracer<'a>,
}

impl Access<'_> {
    fn key<'de, K: DeserializeSeed<'de>>(self, seed: K) -> Result<K::Value, Stop> {
        match *self.step {
            Step::Key => seed.deserialize(self.inner).and(Err(STOP)),
            Step::Field(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            Step::Variant(index, name) => {
                seed.deserialize(Tag { index, name, by_name: self.inner.by_name })
            }
            Step::Identify(name) => {
                let key =
                    core::mem::discriminant(&seed.deserialize(BorrowedStrDeserializer::new(name))?);
                let key = guesses::is_derived_key::<K::Value>().then(|| format!("{key:?}"));
                self.inner.note::<K, _>("", Found::Key(key))
            }
            _ => seed.deserialize(self.inner.sample()),
        }
    }

    /// The name of a struct or a tuple that is a variant's data.
    fn name_of_data<T>(self) -> String {
        let variant = if let Step::Variant(_, name) = self.step { name } else { "" };
        format!("{}.{variant}", label::<T>())
    }
}

impl<'de> MapAccess<'de> for Access<'_> {
    type Error = Stop;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Stop> {
        self.key(seed).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Stop> {
        seed.deserialize(self.inner).and(Err(STOP))
    }
}

impl<'de> EnumAccess<'de> for Access<'_> {
    type Error = Stop;
    type Variant = Self;

    fn variant_seed<K: DeserializeSeed<'de>>(self, seed: K) -> Result<(K::Value, Self), Stop> {
        Ok((self.key(seed)?, self))
    }
}

impl<'de> VariantAccess<'de> for Access<'_> {
    type Error = Stop;

    fn unit_variant(self) -> Result<(), Stop> {
        self.inner.note::<(), _>("", Found::NoData)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Stop> {
        seed.deserialize(self.inner)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Stop> {
        self.inner.visit(&self.name_of_data::<V::Value>(), Found::TupleStruct(len), visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        names: &'static [Name],
        visitor: V,
    ) -> Result<V::Value, Stop> {
        self.inner.visit(
            &self.name_of_data::<V::Value>(),
            Found::Struct { names, is_std: false },
            visitor,
        )
    }
}
