//! Tests of `marketstore-file`.

mod catalog;
mod damage;
mod header;
mod mapping;
mod reading;
mod released;
mod support;
mod ticks;
mod vectors;
mod writing;
