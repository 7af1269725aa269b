//! Writes a value with names as its schema's type would.

mod fields;
mod scalars;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use std::sync::{Mutex, PoisonError};

use self::scalars::{scalar, text};
use super::Schema;
use super::model::{Absent, BYTE, Def, Keys, Kind, Member, Scalar, Type};
use super::shape::{element_of, entries, map, null, set_len};
use crate::de::wrong_count;
use crate::error::Segment;
use crate::message::{Form, Outgoing};
use crate::native::Encode;
use crate::wire::wrappers::{I128, MAP, NAMED_MAP, U128};
use crate::wire::{Slot, Style, Writer, code};
use crate::{Error, ErrorKind, Result, Value};

/// Options and defaults take no input, so a schema could nest them for ever. This many levels are
/// allowed, and a few more for each that the value has.
const SPARE_LEVELS: usize = 256;
const LEVELS_PER_LEVEL: usize = 3;

pub(super) fn message(schema: &Schema, value: &Value) -> Result<Vec<u8>> {
    let mut outgoing = Outgoing::new(Vec::new());
    let form = if schema.described { Form::Described } else { Form::Compact };
    let guide = Guide { schema, levels_left: SPARE_LEVELS + LEVELS_PER_LEVEL * depth(value) };
    outgoing.write(form, |writer, slot| guide.value(writer, &schema.root, value, slot))?;
    Ok(outgoing.writer.out)
}

fn depth(value: &Value) -> usize {
    let deepest = match (entries(value), value) {
        (Some(entries), _) => entries.map(|(key, value)| depth(key).max(depth(value))).max(),
        (_, Value::Array { items, .. }) => items.iter().map(depth).max(),
        _ => None,
    };
    deepest.map_or(0, |levels| levels + 1)
}

/// The described form's table holds names that last, as serde's do. Each of a schema's names that
/// is written so is kept once, for as long as the program runs.
fn lasting(name: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    kept.get(name).copied().unwrap_or_else(|| {
        let name: &str = Box::leak(name.into());
        kept.insert(name);
        name
    })
}

fn not(expected: &str) -> Error {
    Error::new(ErrorKind::TypeMismatch, format_args!("expected {expected}"))
}

fn within(member: &Member) -> impl FnOnce(Error) -> Error {
    |error| error.within(Segment::Key(member.name().into()))
}

fn items(value: &Value, len: Option<usize>) -> Result<Cow<'_, [Value]>> {
    let items: Cow<'_, [Value]> = match value {
        Value::Array { items, .. } => items.into(),
        Value::Bytes { bytes, .. } => bytes.iter().map(|&byte| u64::from(byte).into()).collect(),
        Value::EnumSet(names) if !names.is_empty() => {
            names.iter().map(|name| name.as_str().into()).collect()
        }
        _ => return Err(not("an array")),
    };
    len.filter(|&len| len != items.len())
        .map_or(Ok(()), |len| Err(wrong_count(len, items.len())))
        .map(|()| items)
}

/// The entries of a map. JSON has only text for keys, so they may come as an array of pairs.
fn pairs<'v>(value: &'v Value, expected: &str) -> Result<Vec<(&'v Value, &'v Value)>> {
    let pair = |pair: &'v Value| match pair {
        Value::Array { items, .. } if items.len() == 2 => Some((&items[0], &items[1])),
        _ => None,
    };
    match value {
        Value::Array { items, .. } if !items.is_empty() => items.iter().map(pair).collect(),
        _ => entries(value).map(Iterator::collect),
    }
    .ok_or_else(|| not(expected))
}

#[derive(Clone, Copy)]
struct Guide<'a> {
    schema: &'a Schema,
    levels_left: usize,
}

impl Guide<'_> {
    fn deeper(self) -> Result<Self> {
        let too_deep =
            || Error::new(ErrorKind::LimitExceeded, "the schema nests types without end");
        Ok(Guide { levels_left: self.levels_left.checked_sub(1).ok_or_else(too_deep)?, ..self })
    }

    fn value(self, writer: &mut Writer, ty: &Type, value: &Value, slot: Slot) -> Result<()> {
        let (this, ty) = (self.deeper()?, self.schema.bare(ty));
        match (ty, self.schema.def(ty).map(|def| (def.kind, def))) {
            (Type::Option(inner), _) => this.option(writer, inner, value, slot),
            (Type::Described(inner, ..), _) => {
                writer.described(slot, |writer, slot| this.value(writer, inner, value, slot))
            }
            (Type::EnumSet(member), _) => this.enum_set(writer, member, value, slot),
            (Type::Scalar(Scalar::Value), _) | (_, Some((Kind::Opaque | Kind::Newtype, _))) => {
                unguided(writer, value, slot)
            }
            (Type::Map(key, of_value), _) => this.map(writer, [key, of_value], value, slot),
            (Type::List(_) | Type::Set(_) | Type::Tuple(_) | Type::Array(..), _)
            | (_, Some((Kind::Tuple, _))) => this.elements(writer, ty, value, slot),
            (_, Some((Kind::Struct, def))) => {
                writer.record(slot, def.class, |writer| this.fields(writer, ty, value))
            }
            (_, Some((Kind::Enum, def))) => this.variant(writer, def, value, slot),
            _ => scalar(writer, ty, value, slot),
        }
    }

    fn option(self, writer: &mut Writer, inner: &Type, value: &Value, slot: Slot) -> Result<()> {
        let value = match value {
            Value::EnumSet(names) if names.iter().all(String::is_empty) => match &names[..] {
                [] => return value.encode(writer, slot),
                [_, inside @ ..] => &Value::EnumSet(inside.into()),
            },
            _ => value,
        };
        let start = writer.len();
        self.value(writer, inner, value, slot.inside_some())?;
        writer.make_some(start, slot)
    }

    fn enum_set(self, writer: &mut Writer, member: &Type, value: &Value, slot: Slot) -> Result<()> {
        let names = if *value == null() { Cow::default() } else { items(value, None)? };
        let variants =
            self.schema.def(self.schema.bare(member)).filter(|def| def.kind == Kind::Enum);
        writer.enum_set(slot, names.iter(), |writer, name| {
            variants.map(|def| self.chosen(def, name)).transpose()?;
            writer.string(Slot::ELEMENT, text(name)?)
        })
    }

    fn map(self, writer: &mut Writer, types: [&Type; 2], value: &Value, slot: Slot) -> Result<()> {
        let pairs = match value {
            Value::Array { items, .. } if items.is_empty() => Vec::new(),
            _ => pairs(value, "a map")?,
        };
        write_map(writer, slot, (MAP, 2 * pairs.len()), |writer| {
            pairs.iter().enumerate().try_for_each(|(index, (key, value))| {
                let segment =
                    || text(key).map_or(Segment::Index(index), |key| Segment::Key(key.into()));
                self.value(writer, types[0], key, Slot::ELEMENT)
                    .and_then(|()| self.value(writer, types[1], value, Slot::ELEMENT))
                    .map_err(|error| error.within(segment()))
            })
        })
    }

    fn elements(self, writer: &mut Writer, ty: &Type, value: &Value, slot: Slot) -> Result<()> {
        let items = items(value, set_len(ty))?;
        // A tuple struct may stop where its elements begin to have defaults.
        if let Some(members) = self.schema.def(ty).map(|def| &def.members)
            && members.len() != items.len()
            && members.get(items.len()).is_none_or(|member| member.absent == Absent::Error)
        {
            return Err(wrong_count(members.len(), items.len()));
        }
        let is_kept = set_len(ty).is_some() || has_tuple(ty);
        writer.tuple(if is_kept { slot.styled(Style::Kept) } else { slot }, items.len())?;
        items.iter().enumerate().try_for_each(|(index, item)| {
            let element = element_of(self.schema, ty, index).unwrap_or(&BYTE);
            self.value(writer, element, item, Slot::ELEMENT)
                .map_err(|error| error.in_element(index))
        })
    }

    /// The variant, the one of its names that is given, and its data.
    fn chosen<'v>(
        self,
        def: &'v Def,
        value: &'v Value,
    ) -> Result<(&'v Member, &'v str, Option<&'v Value>)> {
        let expected = "a variant's name, or a map of that to its data";
        let (name, data) = match pairs(value, expected).as_deref() {
            Ok(&[(name, data)]) => (text(name)?, Some(data)),
            _ => (text(value).map_err(|_| not(expected))?, None),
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
            _ => Ok((variant, name, data)),
        }
    }

    fn variant(self, writer: &mut Writer, def: &Def, value: &Value, slot: Slot) -> Result<()> {
        let ((variant, name, data), nothing) = (self.chosen(def, value)?, map(Vec::new()));
        let (key, data) = (variant.key.unwrap_or_default(), data.unwrap_or(&nothing));
        let outcome = match (def.keys, &variant.ty) {
            (Keys::Names, None) if writer.table.is_some() => {
                writer.name(slot, lasting(name));
                Ok(())
            }
            (Keys::Names, Some(ty)) if writer.table.is_some() => {
                let slot = writer.open_described_variant(slot, lasting(name));
                self.value(writer, ty, data, slot).map(|()| writer.end())
            }
            (Keys::Names, None) => writer.string(slot, name),
            (Keys::Names, Some(ty)) => write_map(writer, slot, (MAP, 2), |writer| {
                writer
                    .string(Slot::ELEMENT, name)
                    .and_then(|()| self.value(writer, ty, data, Slot::ELEMENT))
            }),
            (Keys::Classes, _) => writer.record(slot, Some(key), |writer| {
                self.fields(writer, self.schema.bare(variant.ty()), data)
            }),
            (keys, None) => {
                let slot = if keys == Keys::Ids { slot } else { slot.styled(Style::Kept) };
                writer.unit_variant(slot, key.into());
                Ok(())
            }
            (keys, Some(ty)) => {
                let slot = writer.open_variant(slot, key.into());
                self.value(
                    writer,
                    ty,
                    data,
                    if keys == Keys::Ids && !variant.unpacked {
                        slot.styled(Style::Packed)
                    } else {
                        slot
                    },
                )
                .map(|()| writer.end())
            }
        };
        outcome.map_err(within(variant))
    }
}

/// Whether the type holds a tuple outside any definition. No mode changes the spelling of those.
fn has_tuple(ty: &Type) -> bool {
    matches!(ty, Type::Tuple(_)) || ty.parts().into_iter().any(has_tuple)
}

/// Writes a value that the schema says nothing of, as it is. Only its maps, arrays and wide integers
/// need care, so that the described form does not take them for a `Value` of its own.
fn unguided(writer: &mut Writer, value: &Value, slot: Slot) -> Result<()> {
    let slot = slot.styled(Style::Kept);
    let first = value.fields().and_then(|fields| fields.iter().next());
    match (value, first) {
        _ if writer.table.is_none() => value.encode(writer, slot),
        (Value::Array { items, .. }, _) => {
            writer.tuple(slot, items.len())?;
            items.iter().try_for_each(|item| unguided(writer, item, Slot::ELEMENT))
        }
        (Value::Struct(fields), Some((id @ (I128 | U128 | NAMED_MAP | MAP), inside)))
            if fields.iter().len() == 1 =>
        {
            writer.record(slot, None, |writer| unguided(writer, inside, Slot::field(id)))
        }
        _ => value.encode(writer, slot),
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
