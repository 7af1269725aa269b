//! Passes a foreign value through serde as one of the crate's own.

use alloc::vec::Vec;
use core::fmt::Display;

use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use crate::error::Excerpt;

/// It is not exported, which seals the traits built on it.
pub trait Bridge: Sized {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

#[inline]
pub(super) fn write<Own, Foreign, S>(value: &Foreign, serializer: S) -> Result<S::Ok, S::Error>
where
    Own: Serialize + TryFrom<Foreign, Error: Display>,
    Foreign: Clone,
    S: Serializer,
{
    Own::try_from(value.clone()).map_err(ser::Error::custom)?.serialize(serializer)
}

#[inline]
pub(super) fn read<'de, Own, Foreign, D>(deserializer: D, name: &str) -> Result<Foreign, D::Error>
where
    Own: Deserialize<'de> + Clone + Display,
    Foreign: TryFrom<Own>,
    D: Deserializer<'de>,
{
    let own = Own::deserialize(deserializer)?;
    Foreign::try_from(own.clone()).map_err(|_| does_not_fit(&own, name))
}

#[cold]
fn does_not_fit<E: de::Error>(value: &dyn Display, target: &str) -> E {
    let found = alloc::format!("{}", Excerpt(&alloc::format!("{value}")));
    E::invalid_value(Unexpected::Other(&found), &&*alloc::format!("a value that fits {target}"))
}

/// Lets serde's own implementations for containers reach a bridged element.
struct Bridged<T>(T);

impl<T: Bridge> Serialize for Bridged<&T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

impl<'de, T: Bridge> Deserialize<'de> for Bridged<T> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(Bridged)
    }
}

impl<T: Bridge> Bridge for Option<T> {
    #[inline]
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Bridged).serialize(serializer)
    }

    #[inline]
    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Bridged<T>>::deserialize(deserializer)?.map(|bridged| bridged.0))
    }
}

impl<T: Bridge> Bridge for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Bridged))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let elements = Vec::<Bridged<T>>::deserialize(deserializer)?;
        Ok(elements.into_iter().map(|bridged| bridged.0).collect())
    }
}
