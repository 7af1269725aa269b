//! Tests of the `tctise` crate.

mod compression;
mod damage;
mod limits;
mod numbers;
mod parameters;
mod reading;
mod serde_forms;
mod support;
mod vectors;
mod writing;
