//! Runs the `wirecat` binary as a shell would.

mod bad_rows;
mod caelum;
mod described;
mod exports;
mod flexbin;
mod inspect;
#[cfg(unix)]
mod manual;
mod marketstore;
mod parquet;
mod resultset;
mod schema;
mod schema_types;
mod selections;
mod server;
mod shell;
mod spellings;
mod support;
mod tables;
mod tctise;
#[cfg(target_os = "linux")]
mod terminal;
