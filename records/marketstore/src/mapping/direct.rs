//! The quickest way to read a row: a short struct of numbers, each loaded as it is stored.
//!
//! Nothing here calls out or builds an error, a one-byte offset into a fixed window needs no
//! bounds check, and the types that the struct asks for fold into one constant. So a derived
//! `Deserialize` shrinks to a load for each field and one comparison. That is small enough to
//! be inlined into the loop over the rows, which is several times quicker than a call.
//! Any other row is declined, and read another way.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::see_through_newtypes;
use crate::wire::array;
use crate::wire::record::Place;
use crate::wire::schema::ElementType as Type;

/// Four bits for the type of each field.
type Signature = u128;
const MAX_FIELDS: usize = Signature::BITS as usize / 4;
/// The bytes from the start of a record that a field can reach.
const WINDOW: usize = u8::MAX as usize + 8;

/// The struct starts as the record does, so every offset is a constant.
const PACKED: u8 = 0;
/// The struct has any of the columns, in any order.
const PLACED: u8 = 1;
/// As [`PLACED`], but each `f64` is stored as a `float32`, and an `i64` may be stored narrower.
const WIDENED: u8 = 2;

/// Where the fields of one struct are, and of which types.
#[derive(Clone, Debug)]
pub(crate) struct Direct {
    offsets: [u8; MAX_FIELDS],
    stored: [Type; MAX_FIELDS],
    /// By how many bits each field that is a signed integer is shorter than an `i64`.
    spare_bits: [u8; MAX_FIELDS],
    /// The types that the struct asked for in its trial.
    signature: Signature,
    mode: u8,
    record_len: usize,
}

impl Direct {
    /// The way to read `T` from `places`, if a trial on a real `record` shows that there is one.
    pub(super) fn new<T: DeserializeOwned>(places: &[Place], record: &[u8]) -> Option<Self> {
        let (mut offsets, mut stored) = ([0; MAX_FIELDS], [Type::None; MAX_FIELDS]);
        for (field, place) in places.iter().enumerate() {
            *offsets.get_mut(field)? = place.at.try_into().ok()?;
            stored[field] = place.stored;
        }
        let spare_bits = stored.map(|stored| match stored {
            Type::Int32 => 32,
            Type::Int16 => 48,
            _ => 0,
        });
        let record_len = record.len();
        let direct = Self { offsets, stored, spare_bits, signature: 0, mode: PACKED, record_len };
        let mut window = [0; WINDOW];
        window.iter_mut().zip(record).for_each(|(to, from)| *to = *from);
        (direct.tried::<T, PACKED>(&window))
            .or_else(|| direct.tried::<T, PLACED>(&window))
            .or_else(|| direct.tried::<T, WIDENED>(&window))
    }

    fn tried<T: DeserializeOwned, const MODE: u8>(&self, window: &[u8; WINDOW]) -> Option<Self> {
        let asked = Cell::new(0);
        T::deserialize(Record::<_, MODE> { direct: self, window, trial: &asked }).ok()?;
        Some(Self { signature: asked.get(), mode: MODE, ..*self })
    }

    /// Reads the record at the start of `bytes`, if enough other bytes follow it.
    #[inline(always)]
    pub(crate) fn read<T: DeserializeOwned>(&self, bytes: &[u8]) -> Option<T> {
        match self.mode {
            PACKED => self.read_as::<T, PACKED>(bytes),
            PLACED => self.read_as::<T, PLACED>(bytes),
            _ => self.read_as::<T, WIDENED>(bytes),
        }
    }

    #[inline(always)]
    fn read_as<T: DeserializeOwned, const MODE: u8>(&self, bytes: &[u8]) -> Option<T> {
        let window = bytes.first_chunk()?;
        T::deserialize(Record::<_, MODE> { direct: self, window, trial: () }).ok()
    }

    /// Reads up to `count` records into the spare capacity of `rows`, and counts those it could.
    pub(crate) fn read_many<T: DeserializeOwned>(
        &self,
        bytes: &[u8],
        count: usize,
        rows: &mut Vec<T>,
    ) -> usize {
        let bytes = self.windows_of(bytes, count);
        let before = rows.len();
        match self.mode {
            PACKED => self.read_all::<T, PACKED>(bytes, rows),
            PLACED => self.read_all::<T, PLACED>(bytes, rows),
            _ => self.read_all::<T, WIDENED>(bytes, rows),
        }
        rows.len() - before
    }

    /// Folds up to `count` records, and counts those it could.
    #[inline]
    pub(crate) fn fold<T: DeserializeOwned, B>(
        &self,
        bytes: &[u8],
        count: usize,
        folded: B,
        step: impl FnMut(B, T) -> B,
    ) -> (B, usize) {
        let bytes = self.windows_of(bytes, count);
        match self.mode {
            PACKED => self.fold_as::<T, B, PACKED>(bytes, folded, step),
            PLACED => self.fold_as::<T, B, PLACED>(bytes, folded, step),
            _ => self.fold_as::<T, B, WIDENED>(bytes, folded, step),
        }
    }

    #[inline(never)]
    fn fold_as<T: DeserializeOwned, B, const MODE: u8>(
        &self,
        mut bytes: &[u8],
        mut folded: B,
        mut step: impl FnMut(B, T) -> B,
    ) -> (B, usize) {
        let mut count = 0;
        while let Some(row) = self.read_as::<T, MODE>(bytes) {
            (folded, count) = (step(folded, row), count + 1);
            let Some(rest) = bytes.get(self.record_len..) else { break };
            bytes = rest;
        }
        (folded, count)
    }

    /// Cuts `bytes` so that running out of windows is the same as reaching `count` records.
    #[inline]
    fn windows_of<'a>(&self, bytes: &'a [u8], count: usize) -> &'a [u8] {
        let end = count.checked_sub(1).map_or(0, |last| last * self.record_len + WINDOW);
        &bytes[..bytes.len().min(end)]
    }

    #[inline(never)]
    fn read_all<T: DeserializeOwned, const MODE: u8>(&self, mut bytes: &[u8], rows: &mut Vec<T>) {
        // A local vector that cannot grow keeps its length and address in registers.
        let mut local = std::mem::take(rows);
        while let Some(row) = self.read_as::<T, MODE>(bytes) {
            if local.len() == local.capacity() {
                break;
            }
            local.push(row);
            let Some(rest) = bytes.get(self.record_len..) else { break };
            bytes = rest;
        }
        *rows = local;
    }
}

/// Tells a trial, which checks each type before its value is handed over and notes them all,
/// from the rows after it, which only compare them with the trial's at the end.
trait Trial: Copy {
    const IS_TRIAL: bool;

    fn accepts(self, asked: Signature, known: Signature) -> bool;
}

impl Trial for &Cell<Signature> {
    const IS_TRIAL: bool = true;

    fn accepts(self, asked: Signature, _: Signature) -> bool {
        self.set(asked);
        true
    }
}

impl Trial for () {
    const IS_TRIAL: bool = false;

    #[inline(always)]
    fn accepts(self, asked: Signature, known: Signature) -> bool {
        asked == known
    }
}

#[derive(Debug)]
struct Declined;

impl fmt::Display for Declined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the row must be read another way")
    }
}

impl std::error::Error for Declined {}

impl de::Error for Declined {
    #[inline(always)]
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

/// The rest of a `Deserializer`: it sees through newtypes, and declines all else.
macro_rules! decline_others {
    ($($other:ident)+) => {
        #[inline(always)]
        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Declined> {
            Err(Declined)
        }

        see_through_newtypes!();

        forward_to_deserialize_any! {
            $($other)+ bool option i128 u128 char str string bytes byte_buf unit unit_struct seq tuple
            tuple_struct map enum identifier ignored_any
        }
    };
}

#[derive(Clone, Copy)]
struct Record<'a, T, const MODE: u8> {
    direct: &'a Direct,
    window: &'a [u8; WINDOW],
    trial: T,
}

impl<'de, T: Trial, const MODE: u8> Deserializer<'de> for Record<'_, T, MODE> {
    type Error = Declined;

    #[inline(always)]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Declined> {
        let mut fields = Fields { record: self, field: 0, end: 0, asked: 0 };
        let row = visitor.visit_seq(&mut fields)?;
        if self.trial.accepts(fields.asked, self.direct.signature) {
            Ok(row)
        } else {
            Err(Declined)
        }
    }

    decline_others! { i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 }
}

struct Fields<'a, T, const MODE: u8> {
    record: Record<'a, T, MODE>,
    field: usize,
    /// The sizes of the fields so far.
    end: usize,
    asked: Signature,
}

impl<'de, T: Trial, const MODE: u8> SeqAccess<'de> for Fields<'_, T, MODE> {
    type Error = Declined;

    #[inline(always)]
    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Declined>
    where
        S: DeserializeSeed<'de>,
    {
        seed.deserialize(self).map(Some)
    }
}

impl<T: Trial, const MODE: u8> Fields<'_, T, MODE> {
    /// The bytes of the next field, which the struct asks for as a `stored`.
    #[inline(always)]
    fn take<const N: usize>(&mut self, stored: Type) -> Result<[u8; N], Declined> {
        if T::IS_TRIAL && !self.next_is(stored) {
            return Err(Declined);
        }
        self.take_unchecked(stored)
    }

    #[inline(always)]
    fn take_unchecked<const N: usize>(&mut self, asked: Type) -> Result<[u8; N], Declined> {
        let placed = usize::from(*self.record.direct.offsets.get(self.field).ok_or(Declined)?);
        let offset = if MODE == PACKED { self.end } else { placed };
        if T::IS_TRIAL && offset != placed {
            return Err(Declined);
        }
        self.end += N;
        self.asked |= (asked as Signature + 1) << (4 * self.field);
        self.field += 1;
        Ok(array(self.record.window, offset))
    }

    #[inline(always)]
    fn next_is(&self, stored: Type) -> bool {
        self.record.direct.stored.get(self.field) == Some(&stored)
    }
}

macro_rules! numbers {
    ($($method:ident => $visit:ident($number:ty) from $stored:ident;)+) => {$(
        #[inline(always)]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Declined> {
            visitor.$visit(<$number>::from_le_bytes(self.take(Type::$stored)?))
        }
    )+};
}

impl<'de, T: Trial, const MODE: u8> Deserializer<'de> for &mut Fields<'_, T, MODE> {
    type Error = Declined;

    numbers! {
        deserialize_i8 => visit_i8(i8) from Byte;
        deserialize_i16 => visit_i16(i16) from Int16;
        deserialize_i32 => visit_i32(i32) from Int32;
        deserialize_u8 => visit_u8(u8) from Uint8;
        deserialize_u16 => visit_u16(u16) from Uint16;
        deserialize_u32 => visit_u32(u32) from Uint32;
        deserialize_u64 => visit_u64(u64) from Uint64;
        deserialize_f32 => visit_f32(f32) from Float32;
    }

    #[inline(always)]
    fn deserialize_i64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Declined> {
        if MODE != WIDENED {
            return visitor.visit_i64(i64::from_le_bytes(self.take(Type::Int64)?));
        }
        // Shifting there and back drops what follows a narrower integer, and spreads its sign.
        let spare = u32::from(*self.record.direct.spare_bits.get(self.field).ok_or(Declined)?);
        let bytes = match T::IS_TRIAL && spare > 0 {
            true => self.take_unchecked(Type::Int64)?,
            false => self.take(Type::Int64)?,
        };
        visitor.visit_i64(i64::from_le_bytes(bytes).wrapping_shl(spare).wrapping_shr(spare))
    }

    #[inline(always)]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Declined> {
        visitor.visit_f64(match MODE == WIDENED {
            true => f32::from_le_bytes(self.take(Type::Float32)?).into(),
            false => f64::from_le_bytes(self.take(Type::Float64)?),
        })
    }

    decline_others! { struct }
}
