//! Reads a value as whatever the input says it is.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};

use serde::de::Visitor;

use super::collections::{self, Elements};
use super::slot::visit_text;
use super::{SlotDeserializer, described, identifier, members};
use crate::native::Decode;
use crate::wire::code::{self, Code};
use crate::wire::{Meaning, Number, Reader, wrappers};
use crate::{Currency, Date, DateTime, Result, Time, guesses};

pub(super) fn visit<'de, const DESCRIBED: bool, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    let code = resolve(reader, code)?;
    // The data of an unknown variant of an adjacently tagged enum, bound for `#[serde(other)]`.
    if guesses::is_unit_variant::<V::Value>(&visitor) {
        reader.skip(code)?;
        return visitor.visit_unit();
    }
    if !matches!(reader.meaning.0, Meaning::Plain)
        && let Some(scalar) = unpack(reader, code)?
    {
        reader.meaning.1 = true;
        return scalar.visit(visitor);
    }
    let is_run = code & !1 == code::BYTES && matches!(reader.meaning.0, Meaning::Bytes);
    reader.meaning.1 |= is_run;
    match code {
        _ if is_run || matches!(code, code::ARRAY | code::SHORT_ARRAY | code::ENUM_SET) => {
            collections::visit_seq::<DESCRIBED, V>(reader, code, Elements::Any, visitor)
        }
        code::STRUCT | code::TOP if reader.map_follows()? => {
            collections::visit_map::<DESCRIBED, V>(reader, code, None, visitor)
        }
        code::STRUCT | code::TOP => match reader.wide()? {
            Some(number) => Scalar::from(number).visit(visitor),
            None if DESCRIBED && reader.names.is_some() => described::visit(reader, visitor),
            None => members::visit_unnamed(reader, code, visitor),
        },
        code::OBJECT => members::visit_unnamed(reader, code, visitor),
        code if code > code::NULL => {
            visitor.visit_some(SlotDeserializer::<DESCRIBED>::in_form(reader, code - 1))
        }
        code => Scalar::read(reader, code)?.visit(visitor),
    }
}

/// Reads the value as what it means in the field being read, if that is not what its code says.
#[cold]
fn unpack<'de>(reader: &mut Reader<'de>, code: Code) -> Result<Option<Scalar<'de>>> {
    let name = match (reader.meaning.0, code) {
        (Meaning::Integer, ..=code::ONE) => return Ok(Some(Scalar::U64(code.into()))),
        (Meaning::Float, ..=code::ONE) => return Ok(Some(Scalar::F64(code.into()))),
        (Meaning::TaggedVariant, ..=code::INT64) => {
            reader.meaning.1 = true;
            return Err(reader.give_up(identifier::needs_names().at_data(reader.offset())));
        }
        (Meaning::Variant(name_of), ..=code::INT64) => {
            reader.need(usize::from(code / 2))?;
            reader.quickly(|input| name_of(input.integer(code)?))
        }
        (Meaning::Variant(name_of), code::STRUCT | code::TOP) => match reader.peek_field()? {
            Some((code::ZERO, id)) if reader.starts_with(&[0, id, code::END])? => {
                name_of(id.into()).inspect(|_| reader.advance(3))
            }
            _ => None,
        },
        _ => None,
    };
    Ok(name.map(|name| Scalar::Text(name.into())))
}

/// Looks inside the wrapper of a lone value, and reads a null whole.
pub(super) fn resolve(reader: &mut Reader<'_>, mut code: Code) -> Result<Code> {
    if code == code::TOP && matches!(reader.peek_field()?, Some((_, wrappers::WRAPPED))) {
        code = reader.unwrapped(code)?;
    }
    reader.null_or(code)
}

/// A value that has no parts. It is read apart from its visitor, so that is compiled only once.
pub(super) enum Scalar<'de> {
    Null,
    Bool(bool),
    U64(u64),
    I64(i64),
    U128(u128),
    I128(i128),
    F32(f32),
    F64(f64),
    Text(Cow<'de, str>),
    Bytes(&'de [u8]),
}

impl<'de> Scalar<'de> {
    pub(super) fn read(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        Ok(match resolve(reader, code)? {
            code @ (code::STRING | code::SHORT_STRING) => Scalar::Text(reader.kept_string(code)?),
            code @ (code::ZERO | code::ONE) => Scalar::Bool(code == code::ONE),
            code @ code::UINT8..=code::DOUBLE => reader.number(code, "a number")?.into(),
            code @ code::CURRENCY..=code::DATETIME => {
                Scalar::Text(text_of_count(reader, code)?.into())
            }
            code @ (code::BYTES | code::SHORT_BYTES) => Scalar::Bytes(reader.kept_bytes(code)?),
            code::STRUCT if reader.names.is_some() => Scalar::Text(described::text(reader)?),
            code::NULL => Scalar::Null,
            code => return Err(reader.mismatch(code, "a name or a number")),
        })
    }

    pub(super) fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Scalar::Null => visitor.visit_unit(),
            Scalar::Bool(value) => visitor.visit_bool(value),
            Scalar::U64(value) => visitor.visit_u64(value),
            Scalar::I64(value) => visitor.visit_i64(value),
            Scalar::U128(value) => visitor.visit_u128(value),
            Scalar::I128(value) => visitor.visit_i128(value),
            Scalar::F32(value) => visitor.visit_f32(value),
            Scalar::F64(value) => visitor.visit_f64(value),
            Scalar::Text(text) => visit_text(text, visitor),
            Scalar::Bytes(bytes) => visitor.visit_borrowed_bytes(bytes),
        }
    }
}

impl From<Number> for Scalar<'_> {
    fn from(number: Number) -> Self {
        match number {
            Number::Unsigned(value) => value.try_into().map_or(Scalar::U128(value), Scalar::U64),
            Number::Negative(value) => value.try_into().map_or(Scalar::I128(value), Scalar::I64),
            // Doubles are packed into this code too, and every visitor of floats takes an `f64`.
            Number::Float(value) if !value.is_nan() => Scalar::F64(value.into()),
            Number::Float(value) => Scalar::F32(value),
            Number::Double(value) => Scalar::F64(value),
            Number::Currency(amount) => Scalar::Text(amount.to_string().into()),
        }
    }
}

/// The text of an amount of money, a date, a time or both.
pub(super) fn text_of_count(reader: &mut Reader<'_>, code: Code) -> Result<String> {
    Ok(match code {
        code::CURRENCY => Currency::decode(reader, code)?.to_string(),
        code::DATE => Date::decode(reader, code)?.to_string(),
        code::TIME => Time::decode(reader, code)?.to_string(),
        _ => DateTime::decode(reader, code)?.to_string(),
    })
}
