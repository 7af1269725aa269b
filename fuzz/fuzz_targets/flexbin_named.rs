//! The named and the described form, with every enum representation and `flatten`.
#![no_main]

mod flexbin_checks;

use std::collections::BTreeMap;
use std::fmt::Debug;

use flexbin_checks::{returns, streams};
use flexbin_serde::{
    Options, from_bytes, from_bytes_named, take_from_bytes, to_bytes, to_bytes_named,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
enum External {
    U,
    N(Box<Internal>),
    T(u8, Untagged),
    S { a: Option<Box<Adjacent>> },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "t")]
enum Internal {
    U,
    S {
        e: Option<External>,
        #[serde(flatten)]
        rest: BTreeMap<String, i64>,
    },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    U,
    S { e: External },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Flag(bool),
    Number(u64),
    Struct { n: u8 },
    Text(String),
}

/// Like `returns`, but for the one thing that the compact form reads and cannot give back: a struct
/// inside an untagged enum, spelled as a map. That must be refused, and return in the named form.
fn returns_compact<T: Serialize + DeserializeOwned + Debug>(bytes: &[u8]) {
    if let Ok((value, _)) = take_from_bytes::<T>(bytes)
        && let text = format!("{value:?}")
        && text.contains("Struct { n:")
        && let Err(error) = from_bytes::<T>(&to_bytes(&value).unwrap())
    {
        assert!(error.to_string().contains("`to_bytes_named`"), "{error}");
        let again: T = from_bytes_named(&to_bytes_named(&value).unwrap()).unwrap();
        assert_eq!(format!("{again:?}"), text);
    } else {
        returns::<T>(bytes, Options::new());
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let named = Options::new().named(true);
    let marked = [b"\x1e\x00\x01\x06\0named", bytes].concat();
    // The input is the rest of a message, or the value after a table of the types' names.
    let with_names = [
        &marked[..10],
        b"\x1d\x01\x01\x1e\x09\x01U\x01N\x01T\x01S\x01a\x01t\x01e\x01c\x01n",
        bytes,
    ]
    .concat();
    let described = Options::new().described(true);
    for (message, options) in [(&marked, named), (&marked, described), (&with_names, described)] {
        returns::<serde_json::Value>(message, options);
        returns::<External>(message, options);
        returns::<Internal>(message, options);
        returns::<Adjacent>(message, options);
        streams::<External>(message, options);
        drop(options.from_bytes::<flexbin_serde::Value>(message));
    }

    returns::<serde_json::Value>(bytes, Options::new());
    returns_compact::<External>(bytes);
    returns_compact::<Internal>(bytes);
    returns_compact::<Adjacent>(bytes);
});
