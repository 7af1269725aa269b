//! Tests of `resultset-serde`.

mod columns;
mod errors;
mod foreign;
mod golden;
mod limits;
mod mapping;
mod own_types;
mod properties;
mod rows;
mod support;
mod vectors;
