//! With this feature, a JSON number is a struct with a private name, which FlexBin has to keep.
#![cfg(test)]

use flexbin_serde::Options;
use serde_json::Value;
use serde_json::value::RawValue;

const JSON: &str = r#"{"big":[123456789012345678901234567890.100000000000000000001],"n":5}"#;

fn forms() -> [Options; 3] {
    [Options::new(), Options::new().named(true), Options::new().described(true)]
}

#[test]
fn every_digit_returns_in_every_form() {
    let value: Value = serde_json::from_str(JSON).unwrap();
    for options in forms() {
        let again: Value = options.from_bytes(&options.to_bytes(&value).unwrap()).unwrap();
        assert_eq!(again.to_string(), JSON, "{options:?}");
    }
}

#[test]
fn so_does_raw_json() {
    let raw = RawValue::from_string(JSON.into()).unwrap();
    for options in forms() {
        let again: Box<RawValue> = options.from_bytes(&options.to_bytes(&raw).unwrap()).unwrap();
        assert_eq!(again.get(), JSON, "{options:?}");
    }
}
