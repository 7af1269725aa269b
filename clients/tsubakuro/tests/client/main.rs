//! Tests of the official client and this crate together, against a stand-in server.

mod failures;
mod parameters;
mod rows;
mod server;
