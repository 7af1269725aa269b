//! Reads a message by its schema, into a value with names.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::Schema;
use super::model::{Absent, BYTE, Def, Keys, Kind, Member, Scalar, Type};
use super::shape::{canonical, element_of, fitted, map, null, raw_code, set_len, wide};
use crate::de::wrong_count;
use crate::error::Segment;
use crate::message::{self, Form};
use crate::native::{Decode, Encode, ReadRoute, Utf8};
use crate::value::{Place, Walk};
use crate::wire::code::{self, Code};
use crate::wire::wrappers::{MAP, WRAPPED};
use crate::wire::{Reader, Slot, Start, Writer};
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
            return Err(reader.mismatch(code, &"an enumset"));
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

    fn record(
        &mut self,
        reader: &mut Reader<'_>,
        def: &'a Def,
        code: Code,
        place: Place,
    ) -> Result<Value> {
        if let Some(class) = def.class {
            return self.object(reader, code, place, |this, reader, found| match found == class {
                true => this.fields(reader, def, place),
                false => Err(Error::new(
                    ErrorKind::TypeMismatch,
                    format_args!("expected an object of class {class}, found class {found}"),
                )),
            });
        }
        let has_fixed = def.fixed().next().is_some();
        reader.expect_struct(code, "a struct")?;
        if !has_fixed
            && matches!(
                reader.struct_start(code::STRUCT, |id| def.member(id.into()).is_some())?,
                Start::Map
            )
        {
            return self.plain(reader, code, place);
        }
        self.part(reader, place, code::STRUCT, PartKind::Struct);
        reader.nested(|reader| self.fields(reader, def, place))
    }

    fn object(
        &mut self,
        reader: &mut Reader<'_>,
        code: Code,
        place: Place,
        fields: impl FnOnce(&mut Self, &mut Reader<'_>, u16) -> Result<Value>,
    ) -> Result<Value> {
        let start = reader.offset();
        let (size, class) = reader.object_header(code)?;
        self.part(reader, place, code::OBJECT, PartKind::Object { size, class });
        let value = reader.nested(|reader| fields(self, reader, class))?;
        reader.check_object_size(start, size).map(|()| value)
    }

    fn fields(&mut self, reader: &mut Reader<'_>, def: &'a Def, place: Place) -> Result<Value> {
        let within = |member: &Member| {
            let name = member.name().to_string();
            |error: Error| error.within(Segment::Key(name))
        };
        let (mut entries, mut found) = (Vec::new(), Vec::new());
        for field in def.fixed() {
            self.name = Some(field.name());
            entries.extend([
                field.name().into(),
                self.fixed(reader, field.ty(), place.inside(reader, None))
                    .map_err(within(field))?,
            ]);
        }
        while let Some((code, id)) = reader.peek_field()? {
            if found.last().is_some_and(|&(last, _)| id <= last) {
                return Err(reader.out_of_order(id));
            }
            let (place, field) = (place.inside(reader, Some(id)), field_of(def, id));
            reader.advance(2);
            reader.spend(2 * size_of::<Value>())?;
            self.name = field.map(Member::name);
            found.push((
                id,
                match field {
                    Some(field) => self
                        .value(reader, field.ty(), code, place)
                        .map_err(|error| within(field)(error.behind_header(2)))?,
                    None => self
                        .plain(reader, code, place)
                        .map_err(|error| error.in_unnamed_field(id))?,
                },
            ));
        }
        for field in def.keyed().filter(|field| !field.unread) {
            let Some(id) = field.key.and_then(|key| u8::try_from(key).ok()) else { continue };
            match (found.binary_search_by_key(&id, |field| field.0), &field.absent) {
                // serde's derive writes a `None` unless it is told to skip it, so absence has to show.
                (Err(at), Absent::Value(bytes)) if def.keys == Keys::Ids => {
                    self.make_up(reader.offset())?;
                    found.insert(
                        at,
                        (
                            id,
                            self.default(field.ty(), bytes, reader.depth_left)
                                .map_err(within(field))?,
                        ),
                    );
                }
                (Err(_), Absent::Error) => {
                    return Err(within(field)(
                        Error::new(ErrorKind::MissingField, "a required field is missing")
                            .at(reader.offset()),
                    ));
                }
                _ => {}
            }
        }
        for (id, value) in found {
            entries.extend([
                field_of(def, id)
                    .map_or_else(|| id.to_string(), |field| field.name().into())
                    .into(),
                value,
            ]);
        }
        self.end(reader, place).map(|()| map(entries))
    }

    fn variant(
        &mut self,
        reader: &mut Reader<'_>,
        def: &'a Def,
        code: Code,
        place: Place,
    ) -> Result<Value> {
        let known = |key: u32| {
            let variant = u16::try_from(key)
                .ok()
                .and_then(|key| def.member(key))
                .or(def.members.iter().find(|variant| variant.other));
            variant.ok_or_else(|| {
                Error::new(ErrorKind::UnknownVariant, format_args!("unknown variant {key}"))
            })
        };
        let with_data = |variant: &Member, data| map([variant.name().into(), data].into());
        if def.keys == Keys::Classes {
            let (size, _) = reader.bookmark().object_header(code)?;
            return self.object(reader, code, place, |this, reader, class| {
                let variant = known(class.into())?;
                match this
                    .schema
                    .def(this.schema.bare(variant.ty()))
                    .filter(|_| variant.key == Some(class))
                {
                    Some(data) => {
                        this.fields(reader, data, place).map(|data| with_data(variant, data))
                    }
                    None => {
                        let (inside, body) = (
                            place.inside(reader, None),
                            reader.take((size as usize).saturating_sub(7))?.to_vec(),
                        );
                        this.part(reader, inside, code::BYTES, PartKind::Scalar(&body.into()));
                        this.end(reader, place).map(|()| variant.name().into())
                    }
                }
            });
        }
        if def.keys == Keys::Names {
            return self.plain(reader, code, place);
        }
        if code <= code::INT64 {
            let variant = known(reader.integer(code)?)?;
            let name = Value::from(variant.name());
            self.part(reader, place, code, PartKind::Scalar(&name));
            let data = variant
                .ty
                .as_ref()
                .map(|ty| self.default(ty, &[0], reader.depth_left))
                .transpose()?;
            return Ok(data.map_or(name, |data| with_data(variant, data)));
        }
        let mut inside = place.inside(reader, None);
        self.part(reader, place, code::STRUCT, PartKind::Struct);
        let (key, code) = reader.open_variant(code)?;
        let variant = known(key)?;
        (inside.id, self.name) = (key.try_into().ok(), Some(variant.name()));
        let value = match &variant.ty {
            Some(ty) => self.value(reader, ty, code, inside).map(|data| with_data(variant, data)),
            None => self.plain(reader, code, inside).map(|_| variant.name().into()),
        };
        let value = value
            .map_err(|error| error.behind_header(2).within(Segment::Key(variant.name().into())))?;
        reader.ascend();
        self.end(reader, place).map(|()| value)
    }

    /// Reads raw data, which is that of one code or a row of such.
    fn fixed(&mut self, reader: &mut Reader<'_>, ty: &'a Type, place: Place) -> Result<Value> {
        let ty = self.schema.bare(ty);
        self.make_up(reader.offset())?;
        let def = self.schema.def(ty);
        let (code, value) = match (ty, def.map(|def| def.kind)) {
            (Type::Scalar(Scalar::Unit), _) => {
                self.name = None;
                return Ok(null());
            }
            (Type::Integer(false, 128), _) => (code::BYTES, spelled(u128::decode_fixed(reader)?)?),
            (Type::Integer(true, 128), _) => (code::BYTES, spelled(i128::decode_fixed(reader)?)?),
            (&Type::ByteArray(len), _) => (code::BYTES, reader.take(len)?.to_vec().into()),
            (Type::Tuple(_) | Type::Array(..), _) | (_, Some(Kind::Tuple | Kind::Struct)) => {
                return reader.nested(|reader| self.fixed_row(reader, ty, place));
            }
            _ => {
                let code = raw_code(self.schema, ty)?;
                let ty = if let Type::Scalar(Scalar::Utf8) | Type::Borrowed(Scalar::Utf8) = ty {
                    &Type::Scalar(Scalar::Text)
                } else {
                    ty
                };
                return self.value(reader, ty, code, place).map_err(|error| error.behind_header(0));
            }
        };
        self.part(reader, place, code, PartKind::Scalar(&value));
        Ok(value)
    }

    fn fixed_row(&mut self, reader: &mut Reader<'_>, ty: &'a Type, place: Place) -> Result<Value> {
        let (def, mut items) = (self.schema.def(ty), Vec::new());
        let fields = def.filter(|def| def.kind == Kind::Struct).map(|def| &def.members);
        let len = set_len(ty).or(def.map(|def| def.members.len())).unwrap_or(0);
        self.part(
            reader,
            place,
            if fields.is_some() { code::STRUCT } else { code::ARRAY },
            if fields.is_some() { PartKind::Struct } else { PartKind::Array(len) },
        );
        for index in 0..len {
            self.name = fields.map(|fields| fields[index].name());
            items.extend(self.name.map(Value::from));
            let segment = self.name.map_or(Segment::Index(index), |name| Segment::Key(name.into()));
            let part = element_of(self.schema, ty, index).unwrap_or(&BYTE);
            let value = self.fixed(reader, part, place.inside(reader, None));
            items.push(value.map_err(|error| error.within(segment))?);
        }
        Ok(if fields.is_some() { map(items) } else { items.into() })
    }
}

/// The field with `id`, even if its type only writes it.
fn field_of(def: &Def, id: u8) -> Option<&Member> {
    def.keyed().find(|field| field.key == Some(id.into()))
}

/// An integer as a message spells it, which beyond 64 bits is a struct.
fn spelled(number: impl Encode) -> Result<Value> {
    let mut writer = Writer::new(Vec::new());
    number.encode(&mut writer, Slot::ELEMENT)?;
    let mut reader = Reader::new(&writer.out, 0, 1);
    reader.code().and_then(|code| Value::decode(&mut reader, code))
}

fn scalar(reader: &mut Reader<'_>, ty: &Type, code: Code) -> Result<Value> {
    let scalar = match *ty {
        Type::Integer(false, 128) => return reader.unsigned128(code).and_then(spelled),
        Type::Integer(true, 128) => return reader.signed128(code).and_then(spelled),
        Type::ByteArray(len) => {
            return match reader.kept_bytes(code)? {
                bytes if bytes.len() == len => Ok(bytes.to_vec().into()),
                bytes => Err(wrong_count(len, bytes.len())),
            };
        }
        Type::Integer(signed, bits) => {
            return fitted(reader.signed128(code)?, signed, bits).map(wide);
        }
        Type::Scalar(scalar) | Type::Borrowed(scalar) => scalar,
        _ => Scalar::Bytes,
    };
    Ok(match scalar {
        Scalar::Bool => reader.bool(code)?.into(),
        Scalar::F32 => Value::Float(reader.float(code)?),
        Scalar::F64 => Value::Double(reader.double(code)?),
        Scalar::Char | Scalar::Text => String::decode(reader, code)?.into(),
        Scalar::Utf8 => ReadRoute::<String>::decode(Utf8::<false>, reader, code)?.into(),
        Scalar::Bytes => Vec::from(reader.kept_bytes(code)?).into(),
        Scalar::Currency => Value::Currency(Decode::decode(reader, code)?),
        Scalar::Date => Value::Date(Decode::decode(reader, code)?),
        Scalar::Time => Value::Time(Decode::decode(reader, code)?),
        Scalar::DateTime => Value::DateTime(Decode::decode(reader, code)?),
        Scalar::Unit | Scalar::Value => match reader.null_or(code)? {
            code::NULL => null(),
            code => return Err(reader.mismatch(code, &"null")),
        },
    })
}
