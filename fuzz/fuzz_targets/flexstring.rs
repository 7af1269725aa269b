//! Whatever decodes is valid UTF-8 and returns from its encoding; so does any text.
#![no_main]

use flexbin_serde::flexstring::{decode, encode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let decoded = decode(bytes).ok();
    for text in decoded.into_iter().chain([String::from_utf8_lossy(bytes)]) {
        assert!(std::str::from_utf8(text.as_bytes()).is_ok());
        assert_eq!(decode(&encode(&text)).unwrap(), text);
        let message = flexbin_serde::to_bytes(&text).unwrap();
        assert_eq!(flexbin_serde::from_bytes::<String>(&message).unwrap(), text);
    }
});
