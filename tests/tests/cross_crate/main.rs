//! Each crate's serde types inside the other crates' formats.

mod caelum;
mod resultset;
mod support;
mod tctise;
