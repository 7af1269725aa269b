//! Visitors that swallow errors: the reader is then after that value, or fails.
#![no_main]

#[path = "../../tests/src/swallow.rs"]
mod swallow;

use flexbin_serde::{Options, Value, take_from_bytes};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok((message, script)) = take_from_bytes::<Value>(bytes) else { return };
    let fields = message.fields().into_iter().flat_map(|fields| fields.iter());
    for value in fields.map(|(_, value)| value).take(2).chain([&message]) {
        swallow::stays_in_place(value, script, Options::new());
        swallow::stays_in_place(value, script, Options::new().named(true));
    }
});
