//! The mapping from entries to serde's types.

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{self, Unexpected, Visitor};

use super::Deserializer;
use super::access::{Elements, Pairs, Sequence};
use super::convert::{unpadded, visit_decimal};
use super::marked::{RawEntry, TypedEntry};
use crate::guesses::Target;
use crate::types::ATOM_MARK;
use crate::value::VALUE_MARK;
use crate::wire::header::{self, Type};
use crate::wire::{Atom, check_decimal_size, take_array, take_count, take_int, take_sized};
use crate::with::shortcut;
use crate::{Decimal, Entry, Error, ErrorKind, Result};

impl<'de> Deserializer<'de> {
    #[inline(always)]
    fn take_str(&mut self) -> Option<&'de str> {
        let mut rest = self.rest;
        let text = str::from_utf8(take_sized(&mut rest, header::CHARACTER)?).ok()?;
        self.rest = rest;
        Some(text)
    }

    #[inline(always)]
    fn take_fixed<const N: usize>(&mut self, header: u8) -> Option<[u8; N]> {
        if self.rest.first() == Some(&header) { take_array(&mut self.rest) } else { None }
    }

    #[inline(always)]
    fn take_null(&mut self) -> bool {
        self.take_fixed::<0>(header::NULL).is_some()
    }

    /// Visits the elements of a row, an array, or an octet or bit entry.
    #[inline]
    fn visit_sequence<V: Visitor<'de>>(
        &mut self,
        len: Option<usize>,
        visitor: V,
    ) -> Result<V::Value> {
        let kind =
            if Type::peek(self.rest) == Some(Type::Row) { header::ROW } else { header::ARRAY };
        let Some(found) = self.enter(kind)? else { return self.visit_packed(visitor) };
        Elements::new(self, kind, found)
            .visit_exactly(len.unwrap_or(found), |elements| visitor.visit_seq(Sequence(elements)))
    }

    #[inline(never)]
    fn visit_packed<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        use de::Deserializer as _;
        match (self.peek()?, Target::of(&visitor)) {
            (_, Target::TimeParts(parts)) => self.visit_parts(parts, visitor),
            ((Entry::Octet(bytes), rest), _) => {
                self.rest = rest;
                SeqDeserializer::new(bytes.iter().copied()).deserialize_any(visitor)
            }
            ((Entry::Bit(bits), rest), _) => {
                self.rest = rest;
                SeqDeserializer::new(bits.iter()).deserialize_any(visitor)
            }
            _ => Err(self.mismatch(&visitor)),
        }
    }

    /// Lets one of the crate's own types decode the next entry by itself.
    #[inline(always)]
    fn visit_atom<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match self.rest.first().map(|&first| (first, Type::of(first))) {
            None | Some((_, Type::Character | Type::Blob | Type::Clob)) => {
                return self.visit_converted_atom(visitor);
            }
            Some((header::DECIMAL, _)) => check_decimal_size(self.rest, &self.options)?,
            Some(_) => {}
        }
        visitor.visit_enum(RawEntry(&mut self.rest)).map_err(|error| self.sharpen(error))
    }

    /// An error loses its kind on its way through a visitor. Reading again brings it back.
    #[cold]
    fn sharpen(&self, error: Error) -> Error {
        self.peek().err().unwrap_or(error)
    }

    /// Text is parsed, and a reference is brought to its full length.
    #[inline(never)]
    fn visit_converted_atom<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (entry, rest) = self.peek()?;
        self.rest = rest;
        match entry {
            Entry::Character(text) => {
                // The visitor checks this too, but its error would have no kind.
                if typeid::of::<V::Value>() == typeid::of::<Decimal>() {
                    Decimal::check_text_len(text)?;
                }
                let outcome = visitor.visit_str(text);
                outcome.map_err(|error: Error| Error::new(ErrorKind::TypeMismatch, error.message()))
            }
            Entry::Blob(blob) => blob.with_bytes(|bytes| visitor.visit_bytes(bytes)),
            Entry::Clob(clob) => clob.with_bytes(|bytes| visitor.visit_bytes(bytes)),
            other => {
                Err(Error::expected(ErrorKind::TypeMismatch, &visitor as &dyn de::Expected, other))
            }
        }
    }

    /// Tells a `Value` the type of an entry that `deserialize_any` would blur.
    fn visit_value<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        use Type::*;
        match self.rest.first().map(|&header| (header, Type::of(header))) {
            Some((_, Null | Int | Float4 | Float8 | Character | Octet | Array))
            | Some((_, EndOfContents | Reserved))
            | None => self.visit_any(visitor),
            Some((header, _)) => visitor.visit_enum(TypedEntry { header, deserializer: self }),
        }
    }

    #[inline]
    fn visit_any<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        if Target::by_name::<V::Value>() == Target::RustDecimal {
            return self.visit_rust_decimal(visitor);
        }
        // Apart from the rest, so that recursion does not carry their large stack frame.
        match Type::peek(self.rest) {
            Some(Type::Row | Type::Array) => self.visit_sequence(None, visitor),
            _ => self.visit_scalar(visitor),
        }
    }

    #[inline(never)]
    fn visit_scalar<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (entry, rest) = self.peek()?;
        let target = match entry {
            Entry::Null | Entry::Int(_) | Entry::Octet(_) => Target::Other,
            Entry::Character(text) if !may_be_long_decimal(text) => Target::Other,
            _ => Target::of(&visitor),
        };
        match target {
            Target::RustDecimal => return self.visit_rust_decimal(visitor),
            Target::TimeParts(parts) if entry.kind().is_time() => {
                return self.visit_parts(parts, visitor);
            }
            _ if entry.kind().is_time() && target.is_denied(entry.kind()) => {
                return Err(self.mismatch(&visitor));
            }
            _ => self.rest = rest,
        }
        match entry {
            Entry::Null => visitor.visit_unit(),
            Entry::Int(value @ 0..) => visitor.visit_u64(value as u64),
            Entry::Int(value) => visitor.visit_i64(value),
            Entry::Float4(value) => visitor.visit_f32(value),
            Entry::Float8(value) => visitor.visit_f64(value),
            Entry::Character(text) => visitor.visit_borrowed_str(text),
            Entry::Octet(bytes) => visitor.visit_borrowed_bytes(bytes),
            Entry::Decimal(decimal) => visit_decimal(&decimal, target, visitor),
            other => other.with_text(|text| match text {
                Some(text) => visitor.visit_str(text),
                None => {
                    Err(de::Error::invalid_type(Unexpected::Other(other.type_name()), &visitor))
                }
            }),
        }
    }
}

/// Whether `text` could have more digits than `rust_decimal` holds.
#[inline(always)]
fn may_be_long_decimal(text: &str) -> bool {
    text.len() > 28 && matches!(text.as_bytes()[0], b'0'..=b'9' | b'+' | b'-' | b'.')
}

macro_rules! integers {
    ($($method:ident)* => $visit:ident($wide:ty)) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.located(|this| {
                let value: $wide = match take_int(&mut this.rest) {
                    Some(value) => match <$wide>::try_from(value).ok() {
                        Some(value) => value,
                        None => return visitor.visit_i64(value),
                    },
                    None => this.take_whole_decimal(&visitor)?,
                };
                visitor.$visit(value)
            })
        }
    )*};
}

macro_rules! floats {
    ($($method:ident: $header:ident => $visit:ident($float:ty),)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.located(|this| {
                let is_own = typeid::of::<V::Value>() == typeid::of::<$float>();
                if !is_own && Target::of(&visitor) == Target::RustDecimal {
                    return this.visit_rust_decimal(visitor);
                }
                let value = match this.take_fixed(header::$header) {
                    Some(bytes) => <$float>::from_be_bytes(bytes),
                    None => this.take_as_float(|wide| wide as $float, &visitor)?,
                };
                visitor.$visit(value)
            })
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| this.visit_any(visitor))
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| match take_int(&mut this.rest) {
            Some(value @ (0 | 1)) => visitor.visit_bool(value == 1),
            Some(value) => Err(de::Error::invalid_value(Unexpected::Signed(value), &visitor)),
            None => Err(this.mismatch(&visitor)),
        })
    }

    integers!(deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 => visit_i64(i64));
    integers!(deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 => visit_u64(u64));
    integers!(deserialize_i128 => visit_i128(i128));
    integers!(deserialize_u128 => visit_u128(u128));

    floats! {
        deserialize_f32: FLOAT4 => visit_f32(f32),
        deserialize_f64: FLOAT8 => visit_f64(f64),
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_identifier(visitor)
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| match this.take_str() {
            Some(text) => visitor.visit_borrowed_str(text),
            None => Err(this.mismatch(&visitor)),
        })
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| {
            if Target::by_name::<V::Value>() == Target::RustDecimal {
                return this.visit_rust_decimal(visitor);
            }
            if let Some(value) = shortcut::take_for::<V>(&mut this.rest) {
                return Ok(value);
            }
            let start = this.rest;
            match this.take_str() {
                Some(text)
                    if may_be_long_decimal(text) && Target::of(&visitor) == Target::RustDecimal =>
                {
                    this.rest = start;
                    this.visit_rust_decimal(visitor)
                }
                Some(text) => visitor.visit_borrowed_str(text),
                None => this.visit_as_text(visitor),
            }
        })
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| {
            let bytes = take_sized(&mut this.rest, header::OCTET)
                .or_else(|| take_sized(&mut this.rest, header::CHARACTER));
            match (bytes, Type::peek(this.rest)) {
                (Some(bytes), _) => visitor.visit_borrowed_bytes(bytes),
                (None, Some(Type::Array)) => this.visit_sequence(None, visitor),
                (None, _) => Err(this.mismatch(&visitor)),
            }
        })
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| {
            if this.take_null() {
                return visitor.visit_none();
            }
            this.unwrap_layer()?;
            visitor.visit_some(this)
        })
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| {
            if this.take_null() { visitor.visit_unit() } else { Err(this.mismatch(&visitor)) }
        })
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[inline(always)]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value> {
        // Outside the closures, so that the name is compared at compile time.
        match name {
            ATOM_MARK => self.located(
                #[inline(always)]
                |this| this.visit_atom(visitor),
            ),
            VALUE_MARK => self.located(|this| this.visit_value(visitor)),
            _ => self.located(|this| {
                this.unwrap_layer()?;
                visitor.visit_newtype_struct(this)
            }),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| this.visit_sequence(None, visitor))
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.located(|this| this.visit_sequence(Some(len), visitor))
    }

    #[inline]
    fn deserialize_tuple_struct<V>(self, _: &str, _: usize, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        // Not `deserialize_tuple`: fields with a default may be missing from the end.
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| match this.enter(header::ARRAY)? {
            Some(len) => {
                Elements::new(this, header::ARRAY, len).visit(|array| Pairs::visit(array, visitor))
            }
            None if Type::peek(this.rest) == Some(Type::Row) => {
                Err(this.mismatch(&"an array of pairs, or column names from `with_columns`"))
            }
            None => Err(this.mismatch(&visitor)),
        })
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.located(|this| {
            let Some(len) = this.enter(header::ROW)? else { return Err(this.mismatch(&visitor)) };
            Elements::new(this, header::ROW, len)
                .named(fields)
                .visit(|row| visitor.visit_seq(Sequence(row)))
        })
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.located(|this| {
            if let Some(name) = this.take_str() {
                return visitor.visit_enum(BorrowedStrDeserializer::new(unpadded(name, variants)));
            }
            if take_count(&mut { this.rest }, header::ROW) == Some(1) {
                return Err(this.mismatch(&visitor));
            }
            let Some(len) = this.enter(header::ROW)? else { return Err(this.mismatch(&visitor)) };
            Elements::new(this, header::ROW, len).visit_exactly(2, |row| visitor.visit_enum(row))
        })
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.located(|this| this.skip().and_then(|()| visitor.visit_unit()))
    }
}
