//! Reads a message by its schema, into a value with names.

mod records;
mod scalars;

use alloc::string::String;
use alloc::vec::Vec;

use scalars::scalar;

use super::Schema;
use super::model::{Absent, Kind, Scalar, Type};
use super::shape::{canonical, element_of, map, set_len};
use crate::de::wrong_count;
use crate::message::{self, Form};
use crate::native::Decode;
use crate::value::{Place, Walk};
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::wire::wrappers::{MAP, WRAPPED};
use crate::{Error, ErrorKind, Options, Part, PartKind, Result, Value};

/// Defaults and empty fixed values take no input, so a schema could make them without end.
const MOST_MADE_UP: usize = 1 << 16;

pub(super) fn message(
    schema: &Schema,
    input: &[u8],
    options: Options,
    report: &mut dyn FnMut(Part<'_>),
) -> Result<(Value, usize)> {
    if schema.described {
        let len = Value::inspect(input, options, report)?;
        return Ok((options.described(true).from_bytes(&input[..len])?, len));
    }
    let mut reader = Reader::limited(input, 0, &options);
    let mut guide = Guide { schema, input, report, name: None, made_up: 0 };
    let is_bare = |ty| {
        matches!(ty, &Type::Map(..) | &Type::Scalar(Scalar::Value))
            || schema.def(ty).is_some_and(|def| matches!(def.kind, Kind::Struct | Kind::Enum))
    };
    let value = message::read(&mut reader, (Form::Compact, false), |reader, code| {
        let may_be_bare =
            schema.def(schema.bare(&schema.root)).is_some_and(|def| def.kind == Kind::Opaque);
        if code != code::TOP
            || is_bare(schema.bare(&schema.root))
            || may_be_bare && !matches!(reader.peek_field()?, Some((_, WRAPPED)))
        {
            return guide.value(reader, &schema.root, code, Place::TOP);
        }
        guide.part(reader, Place::TOP, code::STRUCT, PartKind::Struct);
        let (place, code) = (Place::TOP.inside(reader, Some(WRAPPED)), reader.unwrapped(code)?);
        let value = guide
            .value(reader, &schema.root, code, place)
            .map_err(|error| error.behind_header(2))?;
        reader.wrapped = false;
        guide.end(reader, Place::TOP).map(|()| value)
    })?;
    Ok((value, reader.offset() as usize))
}

/// The value that `bytes` spell as a `ty`, in a shape that equal values share.
pub(super) fn default(schema: &Schema, ty: &Type, bytes: &[u8]) -> Option<Value> {
    element(schema, ty, bytes).ok().map(canonical)
}

/// The value that `bytes` spell as an element of type `ty`.
pub(super) fn element(schema: &Schema, ty: &Type, bytes: &[u8]) -> Result<Value> {
    let mut guide = Guide { schema, input: &[], report: &mut |_| (), name: None, made_up: 0 };
    guide.default(ty, bytes, Options::new().max_depth)
}

struct Guide<'a> {
    schema: &'a Schema,
    input: &'a [u8],
    report: &'a mut dyn FnMut(Part<'_>),
    /// The name for the next part.
    name: Option<&'a str>,
    made_up: usize,
}

impl<'a> Guide<'a> {
    fn part(&mut self, reader: &Reader<'_>, place: Place, code: Code, kind: PartKind<'_>) {
        if let Some(bytes) = self.input.get(place.start as usize..reader.offset() as usize) {
            (self.report)(Part::new(place, bytes, code, kind).named(self.name.take()));
        }
    }

    fn end(&mut self, reader: &mut Reader<'_>, place: Place) -> Result<()> {
        let place = Place { start: reader.offset(), id: None, ..place };
        reader.expect_end().map(|()| self.part(reader, place, code::END.into(), PartKind::End))
    }

    fn make_up(&mut self, input_len: u64) -> Result<()> {
        self.made_up += 1;
        match self.made_up as u64 <= MOST_MADE_UP as u64 + 256 * input_len {
            true => Ok(()),
            false => Err(Error::new(
                ErrorKind::LimitExceeded,
                "the schema makes too many values out of no input",
            )),
        }
    }

    fn default(&mut self, ty: &'a Type, bytes: &[u8], levels: usize) -> Result<Value> {
        let (input, mut reader) = (core::mem::take(&mut self.input), Reader::new(bytes, 1, levels));
        let value = reader
            .code()
            .and_then(|code| reader.nested(|reader| self.value(reader, ty, code, Place::TOP)));
        self.input = input;
        value
    }

    /// Reads a value that the schema says nothing of.
    fn plain(&mut self, reader: &mut Reader<'_>, code: Code, place: Place) -> Result<Value> {
        let code = if code == code::TOP { code::STRUCT } else { code };
        Walk::named(reader, (code, place, self.name.take()), self.input, self.report)
    }

    fn value(
        &mut self,
        reader: &mut Reader<'_>,
        ty: &'a Type,
        code: Code,
        place: Place,
    ) -> Result<Value> {
        let ty = self.schema.bare(ty);
        let (start, def) = (reader.offset(), self.schema.def(ty));
        let value = match (ty, def.map(|def| (def.kind, def))) {
            (Type::Option(inner), _) => self.option(reader, inner, code, place),
            (Type::Described(_, older, _), _) => {
                let bookmark = reader.bookmark();
                match (reader.described(code, Value::decode)?, older) {
                    (Some(value), _) => reader
                        .rewind(&bookmark)
                        .and_then(|()| self.plain(reader, code, place))
                        .map(|_| value),
                    (None, Some(older)) => {
                        reader.nested(|reader| self.value(reader, older, code, place))
                    }
                    (None, None) => self.plain(reader, code, place),
                }
            }
            (Type::EnumSet(_), _) => self.enum_set(reader, code, place),
            (Type::Scalar(Scalar::Value), _) | (_, Some((Kind::Opaque | Kind::Newtype, _))) => {
                self.plain(reader, code, place)
            }
            (Type::Map(key, value), _) => self.map(reader, [key, value], code, place),
            (Type::List(_) | Type::Set(_) | Type::Tuple(_) | Type::Array(..), _)
            | (_, Some((Kind::Tuple, _)))
                if code & !1 != code::BYTES =>
            {
                self.elements(reader, ty, code, place)
            }
            (
                Type::Scalar(Scalar::Bytes) | Type::Borrowed(Scalar::Bytes) | Type::ByteArray(_),
                _,
            ) if code & !1 == code::ARRAY => self.elements(reader, ty, code, place),
            (_, Some((Kind::Struct, def))) => self.record(reader, def, code, place),
            (_, Some((Kind::Enum, def))) => self.variant(reader, def, code, place),
            _ => scalar(reader, ty, code)
                .inspect(|value| self.part(reader, place, code, PartKind::Scalar(value))),
        };
        value.map_err(|error| error.at_data(start))
    }

    fn option(
        &mut self,
        reader: &mut Reader<'_>,
        inner: &'a Type,
        code: Code,
        place: Place,
    ) -> Result<Value> {
        let nulls = |count: Code| Value::EnumSet(alloc::vec![String::new(); count.into()]);
        let code = reader.null_or(code)?;
        let Some(somes) = code.checked_sub(code::NULL) else {
            // An option is no level of nesting, but a schema could have them hold each other for ever.
            return match self.schema.bare(inner) {
                Type::Option(_) => reader.nested(|reader| self.value(reader, inner, code, place)),
                _ => self.value(reader, inner, code, place),
            };
        };
        let value = nulls(somes);
        self.part(reader, place, code::ENUM_SET, PartKind::Scalar(&value));
        let is_empty_set = somes == 1 && matches!(self.schema.bare(inner), Type::EnumSet(_));
        Ok(if is_empty_set { Vec::<Value>::new().into() } else { value })
    }

    /// A set is an array of its names, since the empty enumset is a null.
    fn enum_set(&mut self, reader: &mut Reader<'_>, code: Code, place: Place) -> Result<Value> {
        if code != code::ENUM_SET && code < code::NULL {
            return Err(reader.mismatch(code, "an enumset"));
        }
        Ok(match self.plain(reader, code, place)? {
            Value::EnumSet(names) => Vec::from_iter(names.into_iter().map(Value::from)).into(),
            other => other,
        })
    }

    fn element(
        &mut self,
        reader: &mut Reader<'_>,
        ty: Option<&'a Type>,
        place: Place,
        index: usize,
    ) -> Result<Value> {
        let (place, code) = (place.inside(reader, None), reader.code()?);
        reader.spend(size_of::<Value>())?;
        let value = match ty {
            Some(ty) => self.value(reader, ty, code, place),
            None => self.plain(reader, code, place),
        };
        value.map_err(|error| error.in_element(index))
    }

    fn elements(
        &mut self,
        reader: &mut Reader<'_>,
        ty: &'a Type,
        code: Code,
        place: Place,
    ) -> Result<Value> {
        let count = reader.count(code)?;
        self.part(reader, place, code, PartKind::Array(count));
        if let Some(len) = set_len(ty).filter(|&len| len != count) {
            return Err(wrong_count(len, count));
        }
        let members = self.schema.def(ty).map_or(&[][..], |def| &def.members);
        if members.get(count).is_some_and(|member| member.absent == Absent::Error) {
            return Err(wrong_count(members.len(), count));
        }
        let items = reader.nested(|reader| {
            (0..count)
                .map(|index| self.element(reader, element_of(self.schema, ty, index), place, index))
                .collect()
        });
        items.map(|items: Vec<Value>| items.into())
    }

    fn map(
        &mut self,
        reader: &mut Reader<'_>,
        types: [&'a Type; 2],
        code: Code,
        place: Place,
    ) -> Result<Value> {
        let header = place.inside(reader, Some(MAP));
        self.part(reader, place, code::STRUCT, PartKind::Struct);
        let (count, _) = reader.open_map(code)?;
        let array =
            if reader.offset() - header.start > 3 { code::ARRAY } else { code::SHORT_ARRAY };
        self.part(reader, header, array, PartKind::Array(2 * count));
        let items = (0..2 * count)
            .map(|index| self.element(reader, Some(types[index % 2]), header, index / 2))
            .collect::<Result<_>>()?;
        reader.ascend();
        self.end(reader, place).map(|()| map(items))
    }
}
