//! The serde forms of the public types.
//!
//! Serde's buffering for `flatten` and `untagged` claims to be human-readable whatever format it
//! was filled from. So wherever a type has two forms, its readable path accepts both.

mod block;
mod parameters;
mod values;
