//! The text of a schema. After a zero byte comes a message for it to decode.
#![no_main]

use flexbin_serde::Options;
use flexbin_serde::schema::Schema;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let schema: Schema = match text.parse() {
        Ok(schema) => schema,
        Err(error) => return assert!(error.to_string().contains("line "), "{error}"),
    };
    let again: Schema = schema.to_string().parse().unwrap();
    assert_eq!(again, schema);
    // The comparison must end, however the types refer to each other.
    drop(again.reads(&schema).to_string());

    let options = Options::new().max_memory(1 << 24);
    if let Ok((value, _)) = schema.decode(parts.next().unwrap_or_default(), options, |_| ()) {
        // A schema from a file may describe what no type writes, so an error will do.
        drop(schema.encode(&value));
    }
});
