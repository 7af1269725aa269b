//! The layout of items and bars, and the limit on the size of a number.

use core::fmt;

use crate::error::{Error, ErrorKind, Result};

/// How the bytes of an item or a bar are arranged. Nothing in a record says which it has.
///
/// ```
/// use caelum_records::{Item, Layout, Options};
///
/// let kafka = Options::new().layout(Layout::Kafka);
/// let record = [0x0a, 0x01, 0x01, 0xac, 0x05, 0x0b];
/// let trade = Item::from_bytes_with_options(&record, kafka)?;
/// assert_eq!((trade.value(), trade.volume()), (Some("10957.3".parse()?), 11.into()));
/// assert_eq!(trade.to_bytes_with_options(kafka)?, record);
/// # Ok::<(), caelum_records::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// The layout of Caelum's specification, which holds every item and bar.
    #[default]
    Pk1,
    /// What Caelum's services write to their Kafka topics and their window store. Scales are
    /// 0 to 15, and every number but a bar's volume fits `i64`. An item has a value and no
    /// custom data. Writing anything else is an error.
    Kafka,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pk1 => "Pk1",
            Self::Kafka => "Kafka",
        })
    }
}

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
    pub(crate) layout: Layout,
}

impl Options {
    /// The default settings.
    pub const fn new() -> Self {
        Self { max_number_size: 64 * 1024, layout: Layout::Pk1 }
    }

    /// Sets the layout of items and bars. The default is [`Layout::Pk1`]. Events have only one.
    pub const fn layout(mut self, layout: Layout) -> Self {
        self.layout = layout;
        self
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
