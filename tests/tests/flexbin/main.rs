//! FlexBin and its derives.

// `typetag` expands to a `cfg` for a system that this compiler does not know.
#![allow(unexpected_cfgs)]

mod adapters;
mod allocation;
mod by_position;
mod data_model;
mod derive_enums;
mod derive_structs;
mod described;
mod errors;
mod evolution;
mod golden;
mod hostile;
mod name_tables;
mod native_types;
mod other_crates;
mod refusals;
mod representations;
mod serde_attributes;
mod servers;
mod streams;
mod swallowed;
mod tuples;
mod twins;
mod two_paths;
mod unknown_fields;
mod utf8;
mod value;
mod vectors;

use std::fmt::Debug;

use flexbin_serde::{
    Error, from_bytes, from_bytes_described, from_bytes_named, to_bytes, to_bytes_described,
    to_bytes_named,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use workspace_tests::unhex;

/// What a test needs of a value.
trait Subject: Serialize + DeserializeOwned + PartialEq + Debug {}
impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Subject for T {}

/// Checks that `value` is written as `hex` and read back from it.
#[track_caller]
fn assert_bytes<T: Subject>(value: T, hex: &str) {
    let bytes = unhex(hex);
    assert_eq!(hex::encode(to_bytes(&value).unwrap()), hex::encode(&bytes), "{value:?}");
    assert_eq!(from_bytes::<T>(&bytes).unwrap(), value);
}

/// Checks that `value` comes back from every form.
#[track_caller]
fn assert_returns<T: Subject>(value: &T) {
    assert_eq!(&convert::<T>(value).unwrap(), value);
    assert_returns_named(value);
}

#[track_caller]
fn assert_returns_named<T: Subject>(value: &T) {
    assert_eq!(&from_bytes_named::<T>(&to_bytes_named(value).unwrap()).unwrap(), value);
    assert_eq!(&from_bytes_described::<T>(&to_bytes_described(value).unwrap()).unwrap(), value);
}

/// Writes one type and reads another.
fn convert<T: DeserializeOwned>(value: &impl Serialize) -> Result<T, Error> {
    from_bytes(&to_bytes(value)?)
}

#[track_caller]
fn read<T: DeserializeOwned>(hex: &str) -> T {
    from_bytes(&unhex(hex)).unwrap()
}

#[track_caller]
fn refusal<T: DeserializeOwned + Debug>(hex: &str) -> Error {
    from_bytes::<T>(&unhex(hex)).unwrap_err()
}

/// Declares types with FlexBin's derives.
macro_rules! ours {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
        $item
    )*};
}

/// Declares types with serde's own derives.
macro_rules! theirs {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $item
    )*};
}

use {ours, theirs};
