//! Tests of `resultset-serde`.

mod columns;
mod conversions;
mod declare;
mod errors;
mod foreign;
mod golden;
mod joins;
mod limits;
mod mapping;
mod matching;
mod own_types;
mod properties;
mod rows;
mod support;
mod vectors;
