//! Schemas: their verdicts against real reads, their text and their files.

mod changes;
mod files;
mod pool;
mod text;
mod tracing;
mod version;

/// Declares types with FlexBin's derives.
macro_rules! ours {
    ($($item:item)*) => {$(
        #[derive(Clone, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
        $item
    )*};
}

/// Declares types with serde's own derives.
macro_rules! theirs {
    ($($item:item)*) => {$(
        #[derive(Clone, serde::Serialize, serde::Deserialize)]
        $item
    )*};
}

use {ours, theirs};
