//! `#[serde(with = "resultset_serde::with::rounded")]` reads a number that need not fit exactly.
//!
//! | Type | Reads | Rounds | Writes |
//! |---|---|---|---|
//! | `f32`, `f64` | a decimal, an int or a float | to the nearest, ties to even | its float |
//! | `rust_decimal::Decimal`, with that feature | a decimal or an int | to as many places as fit, ties away from zero | a decimal |
//!
//! A number that is too large for the type is still an error.
//!
//! ```
//! #[derive(serde::Deserialize)]
//! struct Average(#[serde(with = "resultset_serde::with::rounded")] Option<f64>);
//!
//! let tenth = resultset_serde::to_bytes(&"0.1".parse::<resultset_serde::Decimal>()?)?;
//! assert!(resultset_serde::from_bytes::<f64>(&tenth).is_err());
//! assert_eq!(resultset_serde::from_bytes::<Average>(&tenth)?.0, Some(0.1));
//! # Ok::<(), resultset_serde::Error>(())
//! ```

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::bridge::{Bridge, Rounding};

/// Writes `value` as it is.
pub fn serialize<T: Rounded, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.write(serializer)
}

/// Reads the value that is nearest to the number in the entry.
pub fn deserialize<'de, T: Rounded, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(deserializer)
}

/// The types that this module serves. The trait is sealed.
pub trait Rounded: Bridge<Rounding> {}

impl<T: Rounded> Rounded for Option<T> {}
impl<T: Rounded> Rounded for alloc::vec::Vec<T> {}

struct Nearest<F>(PhantomData<F>);

macro_rules! floats {
    ($($float:ident)*) => {$(
        impl Rounded for $float {}

        impl Bridge<Rounding> for $float {
            fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.serialize(serializer)
            }

            fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                if !deserializer.is_human_readable() {
                    return Self::deserialize(deserializer);
                }
                deserializer.deserialize_any(Nearest::<Self>(PhantomData))
            }
        }

        impl Visitor<'_> for Nearest<$float> {
            type Value = $float;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(concat!("a number in the range of ", stringify!($float)))
            }

            fn visit_i64<E>(self, value: i64) -> Result<$float, E> {
                Ok(value as $float)
            }

            fn visit_u64<E>(self, value: u64) -> Result<$float, E> {
                Ok(value as $float)
            }

            fn visit_f64<E: de::Error>(self, value: f64) -> Result<$float, E> {
                let nearest = Some(value as $float).filter(|n| n.is_finite() == value.is_finite());
                nearest.ok_or_else(|| E::invalid_value(Unexpected::Float(value), &self))
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<$float, E> {
                match text.parse::<$float>() {
                    Ok(nearest) if nearest.is_finite() => Ok(nearest),
                    Ok(_) => Err(E::invalid_value(Unexpected::Str(text), &self)),
                    Err(_) => Err(E::invalid_type(Unexpected::Str(text), &self)),
                }
            }
        }
    )*};
}

floats!(f32 f64);

#[cfg(feature = "rust_decimal")]
impl Rounded for rust_decimal::Decimal {}

#[cfg(feature = "rust_decimal")]
impl Bridge<Rounding> for rust_decimal::Decimal {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        super::rust_decimal::serialize(self, serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let exact = crate::Decimal::deserialize(deserializer)?;
        Self::try_from(super::rust_decimal::round(exact)).map_err(super::bridge::out_of_range)
    }
}
