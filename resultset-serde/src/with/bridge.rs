//! Passes a foreign value through serde as one of the crate's own.

use alloc::vec::Vec;
use core::fmt::Display;
use core::marker::PhantomData;

use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

/// The two manners of crossing, which one type may both have.
#[derive(Debug)]
pub enum Exact {}

#[derive(Debug)]
pub enum Rounding {}

/// It is not exported, which seals the traits built on it.
pub trait Bridge<Manner = Exact>: Sized {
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

#[inline(always)]
pub(super) fn read<'de, Own, Foreign, D>(deserializer: D) -> Result<Foreign, D::Error>
where
    Own: Deserialize<'de>,
    Foreign: TryFrom<Own, Error: Display>,
    D: Deserializer<'de>,
{
    Foreign::try_from(Own::deserialize(deserializer)?).map_err(out_of_range)
}

/// Through `invalid_value`, which is the one way to give the error its kind.
#[cold]
pub(super) fn out_of_range<E: de::Error>(misfit: impl Display) -> E {
    E::invalid_value(Unexpected::Other(&alloc::format!("that {misfit}")), &"a value in range")
}

/// Lets serde's own implementations for containers reach a bridged element.
struct Bridged<T, M>(T, PhantomData<M>);

fn bridged<T, M>(value: T) -> Bridged<T, M> {
    Bridged(value, PhantomData)
}

impl<T: Bridge<M>, M> Serialize for Bridged<&T, M> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

impl<'de, T: Bridge<M>, M> Deserialize<'de> for Bridged<T, M> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(bridged)
    }
}

impl<T: Bridge<M>, M> Bridge<M> for Option<T> {
    #[inline]
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(bridged::<_, M>).serialize(serializer)
    }

    #[inline]
    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Bridged<T, M>>::deserialize(deserializer)?.map(|bridged| bridged.0))
    }
}

impl<T: Bridge<M>, M> Bridge<M> for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(bridged::<_, M>))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let elements = Vec::<Bridged<T, M>>::deserialize(deserializer)?;
        Ok(elements.into_iter().map(|bridged| bridged.0).collect())
    }
}
