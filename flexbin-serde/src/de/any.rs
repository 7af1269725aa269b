//! Reads a value as whatever the input says it is.

use alloc::string::{String, ToString};

use serde::de::Visitor;

use super::collections::{self, Surplus};
use super::slot::visit_text;
use super::{SlotDeserializer, expects, members};
use crate::native::Decode;
use crate::wire::code::{self, Code};
use crate::wire::{Number, Reader, spelling};
use crate::{Currency, Date, DateTime, Result, Time};

pub(super) fn visit<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    let code = resolve(reader, code)?;
    // The data of an unknown variant of an adjacently tagged enum, bound for `#[serde(other)]`.
    if size_of::<V::Value>() == 0 && expects(&visitor, "unit variant ") {
        reader.skip(code)?;
        return visitor.visit_unit();
    }
    match code {
        code::ARRAY | code::SHORT_ARRAY | code::ENUM_SET => {
            collections::visit_seq(reader, code, Surplus::Refuse, visitor)
        }
        code::STRUCT | code::TOP if collections::map_follows(reader)? => {
            collections::visit_map(reader, code, visitor)
        }
        code::STRUCT | code::TOP => match reader.wide()? {
            Some(number) => visit_number(number, visitor),
            None => members::visit_unnamed(reader, code, visitor),
        },
        code::OBJECT => members::visit_unnamed(reader, code, visitor),
        code if code > code::NULL => visitor.visit_some(SlotDeserializer::new(reader, code - 1)),
        code => visit_scalar(reader, code, visitor),
    }
}

/// Looks inside the wrapper of a lone value, and reads a null whole.
pub(super) fn resolve(reader: &mut Reader<'_>, mut code: Code) -> Result<Code> {
    if code == code::TOP && matches!(reader.peek_field()?, Some((_, spelling::WRAPPED))) {
        code = reader.unwrapped(code)?;
    }
    reader.null_or(code)
}

/// Reads a value that has no parts.
#[inline(never)]
pub(super) fn visit_scalar<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    code: Code,
    visitor: V,
) -> Result<V::Value> {
    match resolve(reader, code)? {
        code @ (code::ZERO | code::ONE) => visitor.visit_bool(code == code::ONE),
        code @ code::UINT8..=code::DOUBLE => {
            visit_number(reader.number(code, "a number")?, visitor)
        }
        code @ code::CURRENCY..=code::DATETIME => visitor.visit_string(native_text(reader, code)?),
        code @ (code::STRING | code::SHORT_STRING) => visit_text(reader.string(code)?, visitor),
        code @ (code::BYTES | code::SHORT_BYTES) => {
            visitor.visit_borrowed_bytes(reader.bytes(code)?)
        }
        code::NULL => visitor.visit_unit(),
        code => Err(reader.mismatch(code, &"a name or a number")),
    }
}

fn visit_number<'de, V: Visitor<'de>>(number: Number, visitor: V) -> Result<V::Value> {
    match number {
        Number::Unsigned(value) => match value.try_into() {
            Ok(value) => visitor.visit_u64(value),
            Err(_) => visitor.visit_u128(value),
        },
        Number::Negative(value) => match value.try_into() {
            Ok(value) => visitor.visit_i64(value),
            Err(_) => visitor.visit_i128(value),
        },
        // Doubles are packed into this code too, and every visitor of floats takes an `f64`.
        Number::Float(value) if !value.is_nan() => visitor.visit_f64(value.into()),
        Number::Float(value) => visitor.visit_f32(value),
        Number::Double(value) => visitor.visit_f64(value),
        Number::Currency(amount) => visitor.visit_string(amount.to_string()),
    }
}

/// The text of an amount of money, a date, a time or both.
pub(super) fn native_text(reader: &mut Reader<'_>, code: Code) -> Result<String> {
    Ok(match code {
        code::CURRENCY => Currency::decode(reader, code)?.to_string(),
        code::DATE => Date::decode(reader, code)?.to_string(),
        code::TIME => Time::decode(reader, code)?.to_string(),
        _ => DateTime::decode(reader, code)?.to_string(),
    })
}
