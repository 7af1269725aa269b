//! Converts a column for its field before the buffer takes it, by the rules for any other field.

use alloc::string::{String, ToString};

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, IntoDeserializer};

use crate::de::Deserializer;
use crate::de::convert::unpadded;
use crate::guesses::Target;
use crate::wire::header::Type;
use crate::{Entry, Error, ErrorKind, Result};

/// The form in which a column's field wants it.
#[derive(Clone, Copy, Debug)]
pub(in crate::de) struct Disguise {
    pub(super) target: Target,
    /// The names of an enum's variants, where it has told them.
    pub(super) variants: &'static [&'static str],
}

impl Disguise {
    pub(in crate::de) const NONE: Self = Disguise { target: Target::Other, variants: &[] };

    #[inline]
    pub(in crate::de) fn present<'de, T: DeserializeSeed<'de>>(
        self,
        column: &mut Deserializer<'de>,
        seed: T,
    ) -> Result<T::Value> {
        use Type::{Bit, Character, Decimal, Float4, Float8, Int, Octet};

        let Some(kind) = Type::peek(column.rest) else { return seed.deserialize(column) };
        match (self.target, kind) {
            (Target::Bool, Int) => match column.take_entry()? {
                Entry::Int(int @ (0 | 1)) => seed.deserialize((int == 1).into_deserializer()),
                other => Err(Error::out_of_range("a boolean", other)),
            },
            (Target::Integer, Decimal) => {
                let whole: i128 = column.take_whole_decimal(&"an integer")?;
                match (u64::try_from(whole), i64::try_from(whole)) {
                    (Ok(whole), _) => seed.deserialize(whole.into_deserializer()),
                    (_, Ok(whole)) => seed.deserialize(whole.into_deserializer()),
                    _ => Err(Error::out_of_range("an integer of 64 bits", whole)),
                }
            }
            (Target::F32, Int | Float8 | Decimal) => seed
                .deserialize(column.take_as_float(|wide| wide as f32, &"f32")?.into_deserializer()),
            (Target::F64, Int | Decimal) => {
                seed.deserialize(column.take_as_float(|wide| wide, &"f64")?.into_deserializer())
            }
            (Target::Text, Int | Decimal) => {
                let text = column.take_entry()?.with_text(|text| text.map(String::from));
                seed.deserialize(text.unwrap_or_default().into_deserializer())
            }
            (Target::RustDecimal, Int | Float4 | Float8 | Decimal | Character) => {
                let decimal = column.take_rust_decimal(&"a decimal")?;
                seed.deserialize(decimal.to_string().into_deserializer())
            }
            (Target::Sequence, Octet | Bit) | (Target::Enum | Target::Tag, Character) => {
                match column.take_entry()? {
                    Entry::Octet(bytes) => {
                        seed.deserialize(SeqDeserializer::new(bytes.iter().copied()))
                    }
                    Entry::Bit(bits) => seed.deserialize(SeqDeserializer::new(bits.iter())),
                    Entry::Character(name) => {
                        let name = unpadded(name, self.variants);
                        seed.deserialize(BorrowedStrDeserializer::new(name))
                    }
                    other => Err(Error::expected(ErrorKind::TypeMismatch, kind.name(), other)),
                }
            }
            (Target::TimeText(own), _) if kind.is_time() && kind != own => {
                Err(column.mismatch(&own.name()))
            }
            (Target::TimeParts(parts), _) if kind.is_time() => {
                seed.deserialize(column.take_parts(parts, &"the field's kind of time")?)
            }
            _ => seed.deserialize(column),
        }
    }
}
