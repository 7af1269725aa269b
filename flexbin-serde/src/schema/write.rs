//! Writes a value with names as its schema's type would.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::str::FromStr;

use super::model::{Absent, BYTE, Def, Keys, Kind, Member, Mode, Scalar, Type};
use super::shape::{element_of, entries, fitted, map, null, raw_code, set_len};
use super::{Schema, parse, read};
use crate::de::wrong_count;
use crate::error::Segment;
use crate::message::{Form, Outgoing};
use crate::native::{Decode, Encode};
use crate::wire::wrappers::{MAP, NAMED_MAP};
use crate::wire::{Reader, Slot, Style, Writer, code};
use crate::{Currency, Date, DateTime, Error, ErrorKind, Result, Time, Value};

/// Options take no input, so a schema could nest them for ever.
const DEEPEST: usize = 512;

pub(super) fn message(schema: &Schema, value: &Value) -> Result<Vec<u8>> {
    let mut outgoing = Outgoing::new(Vec::new());
    let form = if schema.described { Form::Described } else { Form::Compact };
    outgoing.write(form, |ours| {
        Guide { schema, depth: 0 }.value(ours.writer, &schema.root, value, ours.slot)
    })?;
    Ok(outgoing.writer.out)
}

fn not(expected: &str) -> Error {
    Error::new(ErrorKind::TypeMismatch, format_args!("expected {expected}"))
}

fn within(member: &Member) -> impl FnOnce(Error) -> Error {
    |error| error.within(Segment::Key(member.name().into()))
}

/// Reads `value` as a `T`, as a reader of its bytes would, or else from its text.
fn convert<T: for<'de> Decode<'de> + FromStr>(value: &Value, expected: &str) -> Result<T> {
    if let Value::String { text, .. } = value {
        return text.parse().map_err(|_| not(&alloc::format!("{expected}, found {text:?}")));
    }
    let mut writer = Writer::new(Vec::new());
    value.encode(&mut writer, Slot::ELEMENT)?;
    let mut reader = Reader::new(&writer.out, 0, 8);
    reader
        .code()
        .and_then(|code| T::decode(&mut reader, code))
        .map_err(|error| Error::new(error.kind(), error.message()))
}

fn bytes(value: &Value) -> Result<Vec<u8>> {
    match value {
        Value::Bytes { bytes, .. } => Ok(bytes.clone()),
        Value::String { text, .. } => parse::unhex(text).ok_or_else(|| not("bytes in hex")),
        Value::Array { items, .. } => items.iter().map(|item| convert(item, "a byte")).collect(),
        _ => Err(not("bytes")),
    }
}

fn text(value: &Value) -> Result<&str> {
    if let Value::String { text, .. } = value { Ok(text) } else { Err(not("text")) }
}

fn items(value: &Value, len: Option<usize>) -> Result<Vec<Value>> {
    let items = match value {
        Value::Array { items, .. } => items.clone(),
        Value::Bytes { bytes, .. } => bytes.iter().map(|&byte| u64::from(byte).into()).collect(),
        Value::EnumSet(names) => names.iter().map(|name| name.as_str().into()).collect(),
        _ => return Err(not("an array")),
    };
    len.filter(|&len| len != items.len())
        .map_or(Ok(()), |len| Err(wrong_count(len, items.len())))
        .map(|()| items)
}

#[derive(Clone, Copy)]
struct Guide<'a> {
    schema: &'a Schema,
    depth: usize,
}

impl Guide<'_> {
    fn deeper(self) -> Result<Self> {
        let deeper = Guide { depth: self.depth + 1, ..self };
        if self.depth < DEEPEST {
            Ok(deeper)
        } else {
            Err(Error::new(ErrorKind::LimitExceeded, "the value is nested too deeply"))
        }
    }

    fn value(self, writer: &mut Writer, ty: &Type, value: &Value, slot: Slot) -> Result<()> {
        let (this, ty) = (self.deeper()?, self.schema.bare(ty));
        match (ty, self.schema.def(ty).map(|def| (def.kind, def))) {
            (Type::Option(_), _) if matches!(value, Value::EnumSet(names) if names.iter().all(String::is_empty)) => {
                value.encode(writer, slot)
            }
            (Type::Option(inner), _) => {
                let start = writer.len();
                this.value(writer, inner, value, slot.inside_some())?;
                writer.make_some(start, slot)
            }
            (Type::Described(inner, ..), _) => {
                writer.described(slot, |writer, slot| this.value(writer, inner, value, slot))
            }
            (Type::EnumSet(_), _) => {
                let names = items(value, None)?
                    .iter()
                    .map(|name| text(name).map(String::from))
                    .collect::<Result<_>>()?;
                Value::EnumSet(names).encode(writer, slot)
            }
            (Type::Scalar(Scalar::Value), _) | (_, Some((Kind::Opaque | Kind::Newtype, _))) => {
                this.unguided(writer, value, slot)
            }
            (Type::Map(key, of_value), _) => {
                // JSON has only text for keys, so other maps may come as pairs.
                let flat = match entries(value) {
                    Some(entries) => {
                        entries.flat_map(|(key, value)| [key.clone(), value.clone()]).collect()
                    }
                    None => items(value, None)?
                        .iter()
                        .map(|pair| items(pair, Some(2)))
                        .collect::<Result<Vec<_>>>()?
                        .concat(),
                };
                write_map(writer, slot, (MAP, flat.len()), |writer| {
                    flat.iter()
                        .zip([key, of_value].into_iter().cycle())
                        .try_for_each(|(item, ty)| this.value(writer, ty, item, Slot::ELEMENT))
                })
            }
            (Type::List(_) | Type::Set(_) | Type::Tuple(_) | Type::Array(..), _)
            | (_, Some((Kind::Tuple, _))) => {
                let items =
                    items(value, set_len(ty).or(self.schema.def(ty).map(|def| def.members.len())))?;
                writer.tuple(
                    if set_len(ty).is_some() { slot.styled(Style::Kept) } else { slot },
                    items.len(),
                )?;
                items.iter().enumerate().try_for_each(|(index, item)| {
                    this.value(
                        writer,
                        element_of(self.schema, ty, index).unwrap_or(&BYTE),
                        item,
                        Slot::ELEMENT,
                    )
                    .map_err(|error| error.in_element(index))
                })
            }
            (_, Some((Kind::Struct, def))) => {
                writer.record(slot, def.class, |writer| this.fields(writer, def, value))
            }
            (_, Some((Kind::Enum, def))) => this.variant(writer, def, value, slot),
            _ => scalar(writer, ty, value, slot),
        }
    }

    /// Writes a value that the schema says nothing of. A map is what serde reads by name.
    fn unguided(self, writer: &mut Writer, value: &Value, slot: Slot) -> Result<()> {
        let (this, slot) = (self.deeper()?, slot.styled(Style::Kept));
        match (entries(value), value) {
            (Some(mut entries), _) => {
                write_map(writer, slot, (NAMED_MAP, 2 * entries.len()), |writer| {
                    entries.try_for_each(|(key, value)| {
                        [key, value]
                            .into_iter()
                            .try_for_each(|part| this.unguided(writer, part, Slot::ELEMENT))
                    })
                })
            }
            (_, Value::Array { items, .. }) => {
                writer.tuple(slot, items.len())?;
                items.iter().try_for_each(|item| this.unguided(writer, item, Slot::ELEMENT))
            }
            _ => value.encode(writer, slot),
        }
    }

    /// The value given for each member of `def`, or else its default.
    fn given(self, def: &Def, value: &Value) -> Result<Vec<Option<Value>>> {
        let mut given = alloc::vec![None; def.members.len()];
        for (key, value) in entries(value).ok_or_else(|| not("a map of field names"))? {
            let name = text(key)?;
            let index = def
                .members
                .iter()
                .position(|member| member.names.iter().any(|known| known == name));
            let index = index.ok_or_else(|| {
                Error::new(
                    ErrorKind::UnknownField,
                    format_args!("the schema has no field {name:?}"),
                )
            })?;
            if given[index].replace(value.clone()).is_some() {
                return Err(Error::new(
                    ErrorKind::Malformed,
                    format_args!("the field {name:?} is given twice"),
                ));
            }
        }
        let is_missing = |(member, value): &(&Member, &Option<Value>)| {
            value.is_none()
                && !member.unread
                && matches!(member.absent, Absent::Error | Absent::Untried)
        };
        match def.members.iter().zip(&given).find(is_missing) {
            Some((member, _)) => Err(within(member)(Error::new(
                ErrorKind::MissingField,
                "a required field is missing",
            ))),
            None => Ok(given),
        }
    }

    fn fields(self, writer: &mut Writer, def: &Def, value: &Value) -> Result<()> {
        let given = self.given(def, value)?;
        let mut fields: Vec<_> = def
            .members
            .iter()
            .zip(&given)
            .filter_map(|(field, value)| Some((field, value.as_ref()?)))
            .collect();
        fields.sort_by_key(|(field, _)| field.key);
        if def.keys == Keys::Names {
            writer.tuple(Slot::field(MAP), 2 * fields.len())?;
        }
        for (field, value) in fields {
            let start = writer.len();
            let outcome = match (field.mode, field.key.map(u8::try_from)) {
                (Mode::Fixed, _) => self.fixed(writer, field.ty(), value),
                (_, None) => writer
                    .string(Slot::ELEMENT, field.name())
                    .and_then(|()| self.value(writer, field.ty(), value, Slot::ELEMENT)),
                (_, Some(Err(_))) => Err(not("a struct of at most 256 fields")),
                (mode, Some(Ok(id))) => self.value(
                    writer,
                    field.ty(),
                    value,
                    Slot::field(id).styled(match mode {
                        _ if field.unpacked || def.keys != Keys::Ids => Style::Kept,
                        Mode::Simplified => Style::Simplified,
                        _ => Style::Packed,
                    }),
                ),
            };
            outcome.map_err(within(field))?;
            if let (true, Keys::Ids, Absent::Value(absent), [code, _, data @ ..]) =
                (field.omitted, def.keys, &field.absent, &writer.out[start..])
            {
                let [written, absent] = [&[&[*code], data].concat(), absent]
                    .map(|bytes| read::default(self.schema, field.ty(), bytes));
                if written.is_some() && written == absent {
                    writer.out.truncate(start);
                }
            }
        }
        Ok(())
    }

    fn chosen<'d, 'v>(
        self,
        def: &'d Def,
        value: &'v Value,
    ) -> Result<(&'d Member, Option<&'v Value>)> {
        let (name, data) = match entries(value)
            .filter(|entries| entries.len() == 1)
            .and_then(|mut entries| entries.next())
        {
            Some((name, data)) => (text(name)?, Some(data)),
            None => (
                text(value).map_err(|_| not("a variant's name, or a map of that to its data"))?,
                None,
            ),
        };
        let variant =
            def.named(name).filter(|variant| variant.key.is_some() || def.keys == Keys::Names);
        let variant = variant.ok_or_else(|| {
            Error::new(
                ErrorKind::UnknownVariant,
                format_args!("the schema has no variant {name:?} to write"),
            )
        })?;
        match (&variant.ty, data) {
            (None, Some(data)) if *data != null() => Err(within(variant)(not("no data"))),
            (Some(_), None) if def.keys != Keys::Classes => {
                Err(within(variant)(not("the variant's data")))
            }
            _ => Ok((variant, data)),
        }
    }

    fn variant(self, writer: &mut Writer, def: &Def, value: &Value, slot: Slot) -> Result<()> {
        let ((variant, data), nothing) = (self.chosen(def, value)?, map(Vec::new()));
        let (key, data) = (variant.key.unwrap_or_default(), data.unwrap_or(&nothing));
        let outcome = match (def.keys, &variant.ty) {
            (Keys::Names, None) => writer.string(slot, variant.name()),
            (Keys::Names, Some(ty)) => write_map(writer, slot, (MAP, 2), |writer| {
                writer
                    .string(Slot::ELEMENT, variant.name())
                    .and_then(|()| self.value(writer, ty, data, Slot::ELEMENT))
            }),
            (Keys::Classes, _) => writer.record(slot, Some(key), |writer| {
                self.schema
                    .def(self.schema.bare(variant.ty()))
                    .map_or(Ok(()), |def| self.fields(writer, def, data))
            }),
            (_, None) => {
                writer.unit_variant(slot, key.into());
                Ok(())
            }
            (keys, Some(ty)) => {
                let slot = writer.open_variant(slot, key.into());
                self.value(
                    writer,
                    ty,
                    data,
                    if keys == Keys::Ids { slot.styled(Style::Packed) } else { slot },
                )
                .map(|()| writer.end())
            }
        };
        outcome.map_err(within(variant))
    }

    /// Raw data is that of one code, or a row of such.
    fn fixed(self, writer: &mut Writer, ty: &Type, value: &Value) -> Result<()> {
        let (this, ty) = (self.deeper()?, self.schema.bare(ty));
        match (ty, self.schema.def(ty).map(|def| (def.kind, def))) {
            (Type::Scalar(Scalar::Unit), _) => Ok(()),
            (Type::Integer(false, 128), _) => {
                convert::<u128>(value, "an integer")?.encode_fixed(writer)
            }
            (&Type::Integer(signed, bits), _) => {
                let number = fitted(convert(value, "an integer")?, signed, bits)?;
                writer.out.extend_from_slice(&number.to_le_bytes()[..usize::from(bits / 8)]);
                Ok(())
            }
            (Type::Scalar(Scalar::Bool), _) => {
                convert::<bool>(value, "a bool")?.encode_fixed(writer)
            }
            (Type::Scalar(Scalar::Time), _) => {
                convert::<Time>(value, "a time")?.encode_fixed(writer)
            }
            (Type::Scalar(Scalar::Utf8) | Type::Borrowed(Scalar::Utf8), _) => {
                text(value)?.encode_fixed(writer)
            }
            (Type::ByteArray(_), _) => this.fixed(
                writer,
                &Type::Array(BYTE.into(), set_len(ty).unwrap_or(0)),
                &bytes(value)?.into(),
            ),
            (_, Some((Kind::Enum, def))) => {
                u8::try_from(self.chosen(def, value)?.0.key.unwrap_or(u16::MAX))
                    .map_err(|_| not("an id of one byte"))?
                    .encode_fixed(writer)
            }
            (_, Some((Kind::Struct, def))) => {
                def.members.iter().zip(self.given(def, value)?).try_for_each(|(field, value)| {
                    value
                        .ok_or_else(|| not("a value, as the field is fixed"))
                        .and_then(|value| this.fixed(writer, field.ty(), &value))
                        .map_err(within(field))
                })
            }
            (Type::Tuple(_) | Type::Array(..), _) | (_, Some((Kind::Tuple, _))) => {
                let items =
                    items(value, set_len(ty).or(self.schema.def(ty).map(|def| def.members.len())))?;
                items.iter().enumerate().try_for_each(|(index, item)| {
                    this.fixed(writer, element_of(self.schema, ty, index).unwrap_or(&BYTE), item)
                })
            }
            _ => {
                let (start, _) = (writer.len(), raw_code(self.schema, ty)?);
                this.value(writer, ty, value, Slot::ELEMENT.styled(Style::Simplified))?;
                writer.out.remove(start);
                Ok(())
            }
        }
    }
}

fn write_map(
    writer: &mut Writer,
    slot: Slot,
    (id, len): (u8, usize),
    items: impl FnOnce(&mut Writer) -> Result<()>,
) -> Result<()> {
    writer.record(slot, None, |writer| {
        writer.sized(Slot::field(id), code::ARRAY, len).and_then(|()| items(writer))
    })
}

fn scalar(writer: &mut Writer, ty: &Type, value: &Value, slot: Slot) -> Result<()> {
    let scalar = match *ty {
        Type::Integer(false, 128) => {
            return convert::<u128>(value, "an integer")?.encode(writer, slot);
        }
        Type::Integer(signed, bits) => {
            let number = fitted(convert(value, "an integer")?, signed, bits)?;
            if slot.style() != Style::Simplified || bits > 64 {
                return number.encode(writer, slot);
            }
            writer.cut(
                slot,
                (bits / 4 + u8::from(signed)).into(),
                (number as u64).to_le_bytes(),
                usize::from(bits / 8),
            );
            return Ok(());
        }
        Type::ByteArray(len) => {
            let bytes = bytes(value)?;
            return if bytes.len() == len {
                bytes.encode(writer, slot.styled(Style::Kept))
            } else {
                Err(wrong_count(len, bytes.len()))
            };
        }
        Type::Scalar(scalar) | Type::Borrowed(scalar) => scalar,
        _ => Scalar::Unit,
    };
    // A decimal in text is rarely a binary fraction, so it is read from its digits, as Rust would.
    let digits =
        if let Value::Double(float) = value { &Value::from(float.to_string()) } else { value };
    match scalar {
        Scalar::Bool => convert::<bool>(value, "a bool")?.encode(writer, slot),
        Scalar::F32 => match convert::<f32>(digits, "a number")? {
            float
                if float.is_infinite()
                    && matches!(value, Value::Double(wide) if wide.is_finite()) =>
            {
                Err(not("a number that fits f32"))
            }
            float => float.encode(writer, slot),
        },
        Scalar::F64 => convert::<f64>(value, "a number")?.encode(writer, slot),
        Scalar::Char if text(value)?.chars().count() != 1 => Err(not("one character")),
        Scalar::Char | Scalar::Text => writer.string(slot, text(value)?),
        Scalar::Utf8 => writer.bytes(slot, text(value)?.as_bytes()),
        Scalar::Bytes => bytes(value)?.encode(writer, slot),
        Scalar::Currency => convert::<Currency>(digits, "an amount of money")?.encode(writer, slot),
        Scalar::Date => convert::<Date>(value, "a date")?.encode(writer, slot),
        Scalar::Time => convert::<Time>(value, "a time")?.encode(writer, slot),
        Scalar::DateTime => convert::<DateTime>(value, "a date and time")?.encode(writer, slot),
        Scalar::Unit | Scalar::Value if *value == null() => value.encode(writer, slot),
        Scalar::Unit | Scalar::Value => Err(not("null")),
    }
}
