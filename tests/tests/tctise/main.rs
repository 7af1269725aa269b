//! Tests of the `tctise` crate.

mod compression;
mod damage;
mod limits;
mod numbers;
mod parameters;
mod reading;
mod released;
mod serde_forms;
mod support;
mod vectors;
mod writing;
