//! What the FlexBin targets check of each type.

use std::fmt::Debug;
use std::io::Read;

use flexbin_serde::{MessageReader, Messages, Options};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Values are compared as they print, since a NaN does not equal itself.
fn text(value: impl Debug) -> String {
    format!("{value:?}")
}

/// If `bytes` start with a `T`, it is written in a way that reads back equal.
pub fn returns<T: Serialize + DeserializeOwned + Debug>(bytes: &[u8], options: Options) {
    match options.take_from_bytes::<T>(bytes) {
        Ok((value, _)) => {
            let written = options.to_bytes(&value).unwrap();
            let again: T = options.from_bytes(&written).unwrap();
            assert_eq!(text(&again), text(&value));
            assert_eq!(options.to_bytes(&again).unwrap(), written);
        }
        Err(error) => assert!(error.offset().unwrap() <= bytes.len() as u64, "{error}"),
    }
}

/// A reader that gets `bytes` in two pieces gives the same messages as the slice.
pub fn streams<T: DeserializeOwned + Debug>(bytes: &[u8], options: Options) {
    let (first, second) = bytes.split_at(bytes.len() / 3);
    let whole = Messages::<T>::with_options(bytes, options).map(|item| text(item.ok()));
    let pieces = MessageReader::<_, T>::with_options(first.chain(second), options);
    assert!(whole.eq(pieces.map(|item| text(item.ok()))));
}
