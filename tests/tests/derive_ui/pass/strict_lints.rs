//! The derives' output passes the strictest lints and needs no prelude.
#![no_implicit_prelude]
#![forbid(unsafe_code, missing_docs, unused_imports, unused_variables, unused_mut, dead_code)]
#![deny(warnings, future_incompatible, rust_2018_idioms, unreachable_pub, unused_results)]
#![deny(trivial_casts, trivial_numeric_casts, unused_lifetimes, unused_qualifications)]
#![deny(missing_debug_implementations, single_use_lifetimes, let_underscore_drop)]

use ::flexbin_serde::{Deserialize, Serialize};

/// A struct with every mode.
#[derive(Debug, Serialize, Deserialize)]
#[flexbin(class = 1)]
pub struct Order<'a, T> {
    #[flexbin(fixed)]
    seq: [u8; 2],
    #[flexbin(id = 1)]
    symbol: &'a str,
    #[flexbin(id = 2, optional, default = 1)]
    r#type: u32,
    #[flexbin(id = 3, simplified)]
    price: T,
}

/// An enum with every kind of variant.
#[derive(Debug, Serialize, Deserialize)]
pub enum Kind {
    /// A unit.
    #[flexbin(id = 1)]
    Unit,
    /// A tuple.
    #[flexbin(id = 2)]
    Tuple(u8, Empty),
    /// A struct.
    #[flexbin(id = 3)]
    Struct {},
}

/// Nothing.
#[derive(Debug, Serialize, Deserialize)]
pub struct Empty;

fn main() {}
