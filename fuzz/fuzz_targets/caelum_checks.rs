//! What the Caelum targets check alike.

use std::fmt::Debug;

use caelum_records::{Options, Part, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A dump covers a sound record with no gap, and ends in the same error for a damaged one.
pub fn check_dump<'a, T>(
    bytes: &'a [u8],
    unpacked: &Result<T>,
    inspect: impl FnOnce(&'a [u8], Options, &mut dyn FnMut(Part<'a>)) -> Result<()>,
) {
    let mut end = 0;
    let dumped = inspect(bytes, Options::new(), &mut |part| {
        assert_eq!(part.offset(), end as u64);
        assert!(bytes[end..].starts_with(part.bytes()));
        end += part.bytes().len();
    });
    assert_eq!(message(&dumped), message(unpacked));
    assert!(dumped.is_err() || end == bytes.len());
}

pub fn message<T>(outcome: &Result<T>) -> Option<String> {
    outcome.as_ref().err().map(ToString::to_string)
}

/// The readable form and the binary one both give the value back.
pub fn check_serde_forms<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let json = serde_json::to_string(value).unwrap();
    assert_eq!(&serde_json::from_str::<T>(&json).unwrap(), value);
    let message = flexbin_serde::to_bytes(value).unwrap();
    assert_eq!(&flexbin_serde::from_bytes::<T>(&message).unwrap(), value);
}
