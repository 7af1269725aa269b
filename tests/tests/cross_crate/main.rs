//! Each crate's serde types inside the other crates' formats, and the habits that they share.

mod caelum;
mod errors;
mod resultset;
mod support;
mod tctise;
