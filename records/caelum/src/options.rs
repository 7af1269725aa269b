//! The limit on the size of a number.

use crate::error::{Error, ErrorKind, Result};

/// Settings for the functions whose names end in `with_options`.
///
/// ```
/// use caelum_records::{Decimal, ErrorKind, Options};
///
/// let strict = Options::new().max_number_size(8);
/// let error = Decimal::parse_with_options("9223372036854775808", strict).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::LimitExceeded);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    max_number_size: usize,
}

impl Options {
    /// The default settings.
    pub const fn new() -> Self {
        Self { max_number_size: 64 * 1024 }
    }

    /// Sets how many bytes of two's complement the unscaled integer of one number may take.
    ///
    /// The default, 64 KiB, holds any number of 157,826 digits. The limit bounds the time that
    /// parsing and printing take, and the memory that aligning `1e2000000000` with `1` would take.
    /// Whatever fits `i64` is always accepted, so a limit under 8 counts as 8.
    pub const fn max_number_size(mut self, bytes: usize) -> Self {
        self.max_number_size = if bytes < 8 { 8 } else { bytes };
        self
    }

    #[inline]
    pub(crate) fn allows_size(self, bytes: usize) -> bool {
        bytes <= self.max_number_size
    }

    pub(crate) fn check_size(self, bytes: usize) -> Result<()> {
        if self.allows_size(bytes) { Ok(()) } else { Err(self.exceeded()) }
    }

    /// Refuses, before it is computed, a number that is sure to be too large if it reaches
    /// `10^exponent`. One that passes still needs [`Self::check_size`].
    pub(crate) fn check_power_of_ten(self, exponent: u64) -> Result<()> {
        // A digit takes a little over 0.415 bytes.
        let bytes = exponent.saturating_mul(415) / 1000;
        self.check_size(usize::try_from(bytes).unwrap_or(usize::MAX))
    }

    #[cold]
    fn exceeded(self) -> Error {
        let limit = self.max_number_size;
        Error::new(
            ErrorKind::LimitExceeded,
            format_args!("the number is larger than `Options::max_number_size`, {limit} bytes"),
        )
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
