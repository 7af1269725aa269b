//! Whatever reads as a `Value` or an `Object` is written back the same, and every way to walk a
//! message agrees on where it ends.
#![no_main]

mod flexbin_checks;

use flexbin_checks::{returns, streams};
use flexbin_serde::{Object, Options, Value, take_from_bytes};
use serde::de::IgnoredAny;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::new();
    returns::<Value>(bytes, options);
    returns::<Object>(bytes, options);
    streams::<Value>(bytes, options);

    let length = take_from_bytes::<Value>(bytes).ok().map(|(_, rest)| bytes.len() - rest.len());
    let mut covered = 0;
    let inspected = Value::inspect(bytes, options, |part| {
        assert_eq!(part.offset(), covered);
        covered += part.bytes().len() as u64;
    });
    assert_eq!(inspected.ok(), length);
    if let (Some(length), Ok((_, rest))) = (length, take_from_bytes::<IgnoredAny>(bytes)) {
        assert_eq!(bytes.len() - rest.len(), length);
    }
});
