//! One value of one column, and its exact conversions.

use std::borrow::Cow;
use std::fmt;

use super::schema::ElementType as Type;
use super::{array, put};
use crate::error::{Error, Result, error};

const TEXT_CHARS: usize = 16;

/// A value on its way into or out of a column.
#[derive(Clone, Debug)]
pub(crate) enum Cell<'a> {
    Null,
    Bool(bool),
    /// With the type that it came from. [`Type::Byte`] stands for an `i8`.
    Int(i128, Type),
    F32(f32),
    F64(f64),
    Text(Cow<'a, str>),
}

impl Cell<'_> {
    /// Decodes the value of type `stored` at `at`.
    pub(crate) fn load(stored: Type, record: &[u8], at: usize) -> Result<Self> {
        let int = |value| Self::Int(value, stored);
        Ok(match stored {
            Type::Float32 => Self::F32(f32::from_le_bytes(array(record, at))),
            Type::Float64 => Self::F64(f64::from_le_bytes(array(record, at))),
            Type::Int16 => int(i16::from_le_bytes(array(record, at)).into()),
            Type::Int32 => int(i32::from_le_bytes(array(record, at)).into()),
            Type::Int64 => int(i64::from_le_bytes(array(record, at)).into()),
            Type::Byte | Type::Uint8 => Self::Int(record[at].into(), Type::Uint8),
            Type::Uint16 => int(u16::from_le_bytes(array(record, at)).into()),
            Type::Uint32 => int(u32::from_le_bytes(array(record, at)).into()),
            Type::Uint64 => int(u64::from_le_bytes(array(record, at)).into()),
            Type::Bool if record[at] > 1 => {
                return Err(error!(Malformed, "{} is not a bool", record[at]));
            }
            Type::Bool => Self::Bool(record[at] == 1),
            Type::String16 => Self::Text(load_text(&record[at..at + stored.size()])?.into()),
            Type::Epoch | Type::None | Type::String => Self::Null,
        })
    }

    /// The type of column that holds this value as it is.
    #[inline(always)]
    pub(crate) fn natural_type(&self) -> Type {
        match self {
            Self::Null => Type::None,
            Self::Bool(_) => Type::Bool,
            Self::Int(_, natural) => *natural,
            Self::F32(_) => Type::Float32,
            Self::F64(_) => Type::Float64,
            Self::Text(_) => Type::String16,
        }
    }

    /// Encodes this value as a `stored` over the zeros at `at`, unless that would change it.
    pub(crate) fn store(&self, stored: Type, record: &mut [u8], at: usize) -> Result<()> {
        let is_signed_byte = self.natural_type() == Type::Byte;
        match (stored, self) {
            (Type::Float32, _) => put(record, at, &self.to_f32()?.to_le_bytes()),
            (Type::Float64, _) => put(record, at, &self.to_f64()?.to_le_bytes()),
            (Type::Int16, _) => put(record, at, &self.to_int::<i16>(stored)?.to_le_bytes()),
            (Type::Int32, _) => put(record, at, &self.to_int::<i32>(stored)?.to_le_bytes()),
            (Type::Int64, _) => put(record, at, &self.to_int::<i64>(stored)?.to_le_bytes()),
            (Type::Byte, _) if is_signed_byte => record[at] = self.to_int::<i8>(stored)? as u8,
            (Type::Byte | Type::Uint8, _) => record[at] = self.to_int(stored)?,
            (Type::Uint16, _) => put(record, at, &self.to_int::<u16>(stored)?.to_le_bytes()),
            (Type::Uint32, _) => put(record, at, &self.to_int::<u32>(stored)?.to_le_bytes()),
            (Type::Uint64, _) => put(record, at, &self.to_int::<u64>(stored)?.to_le_bytes()),
            (Type::Bool, _) => record[at] = self.to_bool()?.into(),
            (Type::String16, Self::Text(text)) => store_text(text, record, at)?,
            (Type::None, Self::Null) => {}
            _ => return Err(self.mismatch(stored)),
        }
        Ok(())
    }

    pub(crate) fn to_int<T: TryFrom<i128>>(&self, name: impl fmt::Display) -> Result<T> {
        let whole = match *self {
            Self::Bool(value) => Some(value.into()),
            Self::Int(value, _) => Some(value),
            Self::F32(value) => whole(value.into()),
            Self::F64(value) => whole(value),
            Self::Null | Self::Text(_) => return Err(self.mismatch(name)),
        };
        whole.and_then(|value| T::try_from(value).ok()).ok_or_else(|| self.misfit(name))
    }

    pub(crate) fn to_bool(&self) -> Result<bool> {
        match self.to_int(Type::Bool)? {
            bit @ (0u8 | 1) => Ok(bit == 1),
            _ => Err(self.misfit(Type::Bool)),
        }
    }

    pub(crate) fn to_f64(&self) -> Result<f64> {
        self.to_float(Type::Float64)
    }

    pub(crate) fn to_f32(&self) -> Result<f32> {
        if let Self::F32(value) = *self {
            return Ok(value);
        }
        let wide = self.to_float(Type::Float32)?;
        let narrow = wide as f32;
        let is_exact = f64::from(narrow) == wide || wide.is_nan();
        if is_exact { Ok(narrow) } else { Err(self.misfit(Type::Float32)) }
    }

    fn to_float(&self, wanted: Type) -> Result<f64> {
        match *self {
            Self::F32(value) => Ok(value.into()),
            Self::F64(value) => Ok(value),
            Self::Int(value, _) if whole(value as f64) == Some(value) => Ok(value as f64),
            Self::Int(..) => Err(self.misfit(wanted)),
            Self::Null | Self::Bool(_) | Self::Text(_) => Err(self.mismatch(wanted)),
        }
    }

    fn misfit(&self, wanted: impl fmt::Display) -> Error {
        error!(OutOfRange, "{self} does not fit {wanted} exactly")
    }

    pub(crate) fn mismatch(&self, wanted: impl fmt::Display) -> Error {
        error!(TypeMismatch, "expected {wanted}, found {self}")
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("no value"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value, _) => write!(f, "{value}"),
            Self::F32(value) => write!(f, "{value:?}"),
            Self::F64(value) => write!(f, "{value:?}"),
            Self::Text(value) => write!(f, "{value:?}"),
        }
    }
}

fn whole(value: f64) -> Option<i128> {
    (value.fract() == 0.0 && value.abs() < i128::MAX as f64).then_some(value as i128)
}

fn load_text(bytes: &[u8]) -> Result<String> {
    let decode = |unit: &[u8]| {
        let code = u32::from_le_bytes(array(unit, 0));
        char::from_u32(code).ok_or_else(|| error!(Malformed, "{code:#x} is not a code point"))
    };
    let mut text: String = bytes.chunks_exact(4).map(decode).collect::<Result<_>>()?;
    text.truncate(text.trim_end_matches('\0').len());
    Ok(text)
}

fn store_text(text: &str, record: &mut [u8], at: usize) -> Result<()> {
    let count = text.chars().count();
    if count > TEXT_CHARS {
        return Err(error!(OutOfRange, "text of {count} code points does not fit string16"));
    }
    if text.ends_with('\0') {
        return Err(error!(OutOfRange, "a final NUL cannot be told from the padding of string16"));
    }
    for (position, character) in text.chars().enumerate() {
        put(record, at + position * 4, &u32::from(character).to_le_bytes());
    }
    Ok(())
}
