//! Money, dates and times in serde: their own codes in FlexBin, text in readable formats, and
//! their count in other binary ones.

use core::fmt;
use core::marker::PhantomData;
use core::str::FromStr;

use serde::de::{Error as _, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Currency, Date, DateTime, Time};
use crate::native::{self, Decode, DeserializeTwin, Encode, SerializeTwin, Weight};
use crate::wire::code::{self, Code};
use crate::wire::{Number, Out, Quick, Reader, Size, Slot, Writer};
use crate::{Error, Result, guesses};

/// A value that is one integer underneath.
trait Counted: Copy + PartialEq + fmt::Display + FromStr<Err = Error> {
    type Count: Serialize + for<'de> Deserialize<'de>;
    const EXPECTED: &'static str;

    fn count(self) -> Self::Count;
    fn from_count(count: Self::Count) -> Result<Self>;

    /// The code to write, and how many bytes of the count it takes.
    fn code(self) -> (Code, usize);

    /// Reads the value from a code that is not the one of its fixed form.
    fn from_other_code(reader: &mut Reader<'_>, code: Code) -> Result<Self> {
        Err(reader.mismatch(code, Self::EXPECTED))
    }

    /// The value that a bare number means, where a readable format gives one.
    fn from_number(_: u64) -> Option<Self> {
        None
    }
}

impl Counted for Currency {
    type Count = i64;
    const EXPECTED: &'static str = "an amount of money";

    fn count(self) -> i64 {
        self.units()
    }

    fn from_count(units: i64) -> Result<Self> {
        Ok(Currency::from_units(units))
    }

    fn code(self) -> (Code, usize) {
        (code::CURRENCY, 8)
    }

    fn from_other_code(reader: &mut Reader<'_>, code: Code) -> Result<Self> {
        reader.number_as(code, "Currency", Number::to_currency)
    }
}

impl Counted for Date {
    type Count = u32;
    const EXPECTED: &'static str = "a date";

    fn count(self) -> u32 {
        self.days()
    }

    fn from_count(days: u32) -> Result<Self> {
        Ok(Date::from_days(days))
    }

    fn code(self) -> (Code, usize) {
        (code::DATE, 4)
    }
}

impl Counted for Time {
    type Count = u64;
    const EXPECTED: &'static str = "a time of day";

    fn count(self) -> u64 {
        self.ticks()
    }

    fn from_count(ticks: u64) -> Result<Self> {
        Time::from_ticks(ticks)
    }

    fn code(self) -> (Code, usize) {
        if self.ticks() > u32::MAX.into() { (code::UINT40, 5) } else { (code::TIME, 4) }
    }

    fn from_other_code(reader: &mut Reader<'_>, code: Code) -> Result<Self> {
        let start = reader.offset();
        let ticks = match code {
            code::TIME => u32::from_le_bytes(reader.array()?).into(),
            ..=code::INT64 => reader.integer(code)?,
            _ => return Err(reader.mismatch(code, Self::EXPECTED)),
        };
        Time::from_ticks(ticks).map_err(|error| error.at_data(start))
    }

    /// Most times are a `uint40` in FlexBin, and come out of serde's buffer as that number.
    fn from_number(ticks: u64) -> Option<Self> {
        Time::from_ticks(ticks).ok().filter(|time| time.code().0 == code::UINT40)
    }
}

impl Counted for DateTime {
    type Count = u64;
    const EXPECTED: &'static str = "a date and time";

    fn count(self) -> u64 {
        self.ticks()
    }

    fn from_count(ticks: u64) -> Result<Self> {
        Ok(DateTime::from_ticks(ticks))
    }

    fn code(self) -> (Code, usize) {
        (code::DATETIME, 8)
    }
}

struct Text<T>(PhantomData<T>);

impl<T: Counted> Visitor<'_> for Text<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} as a string", T::EXPECTED)
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_u64<E: serde::de::Error>(self, number: u64) -> Result<T, E> {
        T::from_number(number).ok_or_else(|| E::invalid_type(Unexpected::Unsigned(number), &self))
    }
}

macro_rules! serde_impls {
    ($($type:ty: $read_text:ident;)*) => {$(
        impl Serialize for $type {
            #[inline]
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                native::serialize(self, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            #[inline]
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                native::deserialize(deserializer)
            }
        }

        impl SerializeTwin for $type {
            fn serialize_twin<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match serializer.is_human_readable() {
                    true => serializer.collect_str(self),
                    false => self.count().serialize(serializer),
                }
            }
        }

        impl<'de> DeserializeTwin<'de> for $type {
            fn deserialize_twin<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                match native::ask(|| deserializer.is_human_readable()) {
                    (true, _) => deserializer.$read_text(Text(PhantomData)),
                    (_, false) if guesses::is_our_buffer::<D::Error>() => deserializer.deserialize_any(Text(PhantomData)),
                    _ => Self::from_count(Deserialize::deserialize(deserializer)?).map_err(D::Error::custom),
                }
            }
        }
    )*};
}

serde_impls! {
    Currency: deserialize_str;
    Date: deserialize_str;
    Time: deserialize_any;
    DateTime: deserialize_str;
}

#[inline(always)]
fn widened<const N: usize, const WIDE: usize>(bytes: [u8; N]) -> [u8; WIDE] {
    let mut wide = [0; WIDE];
    wide[..N].copy_from_slice(&bytes);
    wide
}

/// Implements the native path for a type whose fixed form is the `$size` bytes of `$code`.
macro_rules! native_impls {
    ($($type:ty: $count:ident, $size:literal, $code:ident;)*) => {$(
        impl Encode for $type {
            const FIXED_SIZE: Size = Size::Known($size);
            const MAX_LEN: Size = Size::Known(2 + $size);
            const NULLABLE: bool = false;

            #[inline(always)]
            fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
                let (code, len) = self.code();
                writer.cut(slot, code, self.count().to_le_bytes(), len);
                Ok(())
            }

            #[inline(always)]
            fn encode_fixed<O: Out>(&self, writer: &mut Writer<O>) -> Result<()> {
                let bytes = self.count().to_le_bytes();
                writer.raw::<$size>(core::array::from_fn(|index| bytes[index]));
                Ok(())
            }

            #[inline(always)]
            fn equals(&self, other: &Self) -> Option<bool> {
                Some(self == other)
            }
        }

        impl<'de> Decode<'de> for $type {
            const FIXED_SIZE: Size = Size::Known($size);
            const WEIGHT: Weight = Weight::ONE;

            #[inline(always)]
            fn quick(input: &mut Quick<'de>, code: Code) -> Option<Self> {
                if code == code::$code { Self::quick_fixed(input) } else { None }
            }

            #[inline(always)]
            fn quick_fixed(input: &mut Quick<'de>) -> Option<Self> {
                Self::from_count($count::from_le_bytes(widened(input.array::<$size>()?))).ok()
            }

            #[inline(always)]
            fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
                match reader.unwrapped(code)? {
                    code::$code => Self::decode_fixed(reader),
                    code => Self::from_other_code(reader, code),
                }
            }

            #[inline(always)]
            fn decode_fixed(reader: &mut Reader<'de>) -> Result<Self> {
                let start = reader.offset();
                let bytes = widened(reader.array::<$size>()?);
                Self::from_count($count::from_le_bytes(bytes)).map_err(|error| error.at_data(start))
            }
        }
    )*};
}

native_impls! {
    Currency: i64, 8, CURRENCY;
    Date: u32, 4, DATE;
    Time: u64, 5, UINT40;
    DateTime: u64, 8, DATETIME;
}
