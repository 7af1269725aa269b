//! Tests of `marketstore-file`.

mod catalog;
mod damage;
mod field;
mod header;
mod listing;
mod log;
mod mapping;
mod reading;
mod released;
mod removal;
mod round_times;
mod running_server;
mod support;
mod ticks;
mod vectors;
mod writing;
mod zone_sized;
