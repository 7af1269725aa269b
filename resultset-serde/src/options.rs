//! Limits, and the one choice that the bytes leave open.

/// The length of a BLOB or CLOB reference, which the bytes do not tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LobSize {
    /// Provider and object id, as Tsubakuro 1.8 to 1.12 use. The reference tag reads as zero,
    /// and any other tag is an error on writing.
    Bytes16,
    /// Provider, object id and reference tag, as Tsubakuro uses since 1.13.
    #[default]
    Bytes24,
}

/// Settings for reading and writing.
///
/// ```
/// use resultset_serde::{LobSize, Options};
///
/// let options = Options::new().max_depth(1).lob_size(LobSize::Bytes16);
/// assert!(resultset_serde::to_bytes_with(&[[1]], options).is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Copy)]
pub struct Options {
    pub(crate) max_depth: usize,
    pub(crate) max_size: usize,
    pub(crate) max_decimal_size: usize,
    pub(crate) lob_size: LobSize,
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Options {
            max_depth: 128,
            max_size: 256 << 20,
            max_decimal_size: 64 << 10,
            lob_size: LobSize::Bytes24,
        }
    }

    /// How deep rows and arrays may nest when read, skipped or written. The default is 128.
    ///
    /// A relation's own row is the first level. Each level read or written takes stack space.
    #[must_use]
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// How many bytes of a stream are buffered for one row or entry. The default is 256 MiB.
    ///
    /// A slice needs no buffer, so the limit does not apply to it.
    #[must_use]
    pub const fn max_size(mut self, bytes: usize) -> Self {
        self.max_size = bytes;
        self
    }

    /// How many bytes the coefficient of a decimal may take when read or written. The default
    /// is 64 KiB, which holds 157,826 digits; 16 bytes are always allowed.
    ///
    /// The time to print a decimal grows faster than its length, which is why this has a limit
    /// of its own.
    #[must_use]
    pub const fn max_decimal_size(mut self, bytes: usize) -> Self {
        self.max_decimal_size = if bytes < 16 { 16 } else { bytes };
        self
    }

    /// The length of BLOB and CLOB references. The default is 24 bytes.
    #[must_use]
    pub const fn lob_size(mut self, size: LobSize) -> Self {
        self.lob_size = size;
        self
    }

    pub(crate) const fn lob_len(&self) -> usize {
        match self.lob_size {
            LobSize::Bytes16 => 16,
            LobSize::Bytes24 => 24,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
