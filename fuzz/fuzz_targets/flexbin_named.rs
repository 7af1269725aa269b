//! The named form, with every enum representation and `flatten`.
#![no_main]

mod flexbin_checks;

use std::collections::BTreeMap;

use flexbin_checks::{returns, streams};
use flexbin_serde::Options;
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

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let named = Options::new().named(true);
    let marked = [b"\x1e\x00\x01\x06\0named", bytes].concat();
    for (bytes, options) in [(&marked[..], named), (bytes, Options::new())] {
        returns::<serde_json::Value>(bytes, options);
        returns::<External>(bytes, options);
        returns::<Internal>(bytes, options);
        returns::<Adjacent>(bytes, options);
    }
    streams::<External>(&marked, named);
});
