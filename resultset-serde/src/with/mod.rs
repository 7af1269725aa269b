//! Modules for `#[serde(with = "...")]` that write other crates' types as native entries.
//!
//! Reading needs no attribute, but on writing these types only offer text, which would make a
//! character entry. A module with a crate's name is behind the feature of that name, and serves
//! all of that crate's types, alone or inside `Option` and `Vec`.
//!
//! A value that does not fit is an error in either direction; only [`rounded`] rounds. The same
//! conversions are there as `From` and `TryFrom`. In other formats, a field with the attribute
//! takes the form of this crate's own type.

#[cfg(feature = "bigdecimal")]
pub mod bigdecimal;
#[cfg(feature = "chrono")]
pub mod chrono;
#[cfg(feature = "jiff")]
pub mod jiff;
pub mod rounded;
#[cfg(feature = "rust_decimal")]
pub mod rust_decimal;
#[cfg(feature = "time")]
pub mod time;

/// Makes a module a `with` module, for each foreign type and the own type that stands for it.
#[allow(unused_macros, reason = "each user is behind a feature")]
macro_rules! with_module {
    ($($foreign:ty => $own:ty,)*) => {
        use serde::{Deserializer, Serializer};

        /// Writes `value` as its native entry.
        #[inline]
        pub fn serialize<T: Native, S: Serializer>(
            value: &T,
            serializer: S,
        ) -> Result<S::Ok, S::Error> {
            value.write(serializer)
        }

        /// Reads a value from its native entry, or from a character entry with its text.
        #[inline]
        pub fn deserialize<'de, T: Native, D: Deserializer<'de>>(
            deserializer: D,
        ) -> Result<T, D::Error> {
            T::read(deserializer)
        }

        /// The types that this module serves. The trait is sealed.
        pub trait Native: super::bridge::Bridge {}

        impl<T: Native> Native for Option<T> {}
        impl<T: Native> Native for alloc::vec::Vec<T> {}

        $(
            impl Native for $foreign {}

            impl super::bridge::Bridge for $foreign {
                #[inline]
                fn write<S: Serializer>(
                    &self,
                    serializer: S,
                ) -> Result<S::Ok, S::Error> {
                    super::bridge::write::<$own, _, _>(self, serializer)
                }

                #[inline]
                fn read<'de, D: Deserializer<'de>>(
                    deserializer: D,
                ) -> Result<Self, D::Error> {
                    super::bridge::read::<$own, _, _>(deserializer)
                }
            }
        )*
    };
}
#[allow(unused_imports, reason = "as above")]
use with_module;

#[allow(dead_code, reason = "as above")]
mod bridge;
#[allow(dead_code, unused_imports, reason = "as above")]
pub(crate) mod shortcut;
