//! Limits for reading, and block sizes for writing.

use std::time::Duration;

use crate::{Error, ErrorKind, Result, Sampling};

pub(crate) const DEFAULT_BLOCK_LEN: usize = 100_000;
/// The work that a block may take however small it is, in bytes of text. It is enough for any
/// values in a block of the default length, unless its LZMA window is unusually wide.
const FREE_WORK: usize = 64 << 20;
/// The work that each byte of payload adds to that. Measured signals need a quarter of it.
const WORK_PER_BYTE: usize = 16;

/// Settings for a [`Reader`](crate::Reader) or a [`Writer`](crate::Writer).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) max_size: usize,
    pub(crate) max_values: usize,
    block_len: Option<usize>,
    block_duration: Option<Duration>,
    #[cfg(feature = "rayon")]
    parallel: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The default settings.
    pub const fn new() -> Self {
        Self {
            max_size: 256 << 20,
            max_values: 10_000_000,
            block_len: None,
            block_duration: None,
            #[cfg(feature = "rayon")]
            parallel: false,
        }
    }

    /// The most bytes that a reader takes for one block's payload, and for the text that it
    /// decompresses to. The default is 256 MiB.
    ///
    /// It also limits the *work* of unpacking, so that a few bytes cannot cost seconds. Work is
    /// counted in bytes of text. A block may take 16 for each byte of its payload, plus 64 MiB or a
    /// quarter of this limit, whichever is more. Text that is slow to read counts as longer:
    ///
    /// | Case | Counts as |
    /// |---|---|
    /// | A line of floats that is not as short and plain as `-1.25` | At least 16 bytes, or 48 if it has an exponent or more than 19 digits |
    /// | A running total that is very large, or has a digit below 10^-27 | At least 128 bytes. With more than 19 digits, 256 and one for each digit |
    /// | Such a total that is almost halfway between two floats | 8,192 bytes |
    /// | An LZMA window of over 8 MiB, as from `xz -7` and up, which can hold all the text | Three times the text, plus the size of all the declared values |
    pub const fn max_size(self, bytes: usize) -> Self {
        Self { max_size: bytes, ..self }
    }

    /// The most values that a reader unpacks from one block, and that a writer puts into one
    /// when it splits a series. The default is 10,000,000, over a day at 100 Hz.
    pub const fn max_values(self, count: usize) -> Self {
        Self { max_values: count, ..self }
    }

    /// Makes a writer end each block after `count` values, and at least one. The default is
    /// 100,000, unless [`block_duration`](Self::block_duration) is set.
    pub const fn block_len(self, count: usize) -> Self {
        Self { block_len: Some(count), ..self }
    }

    /// Makes a writer end each block before the first sample that is `duration` or more after the
    /// block's start. With [`block_len`](Self::block_len) too, the shorter of the two holds.
    pub const fn block_duration(self, duration: Duration) -> Self {
        Self { block_duration: Some(duration), ..self }
    }

    /// Makes a reader or a writer work on several blocks at once, on rayon's current thread pool.
    /// The results and their order stay the same. The default is `false`.
    ///
    /// It needs the `rayon` feature. A reader then unpacks up to four blocks for each thread at
    /// once.
    #[cfg(feature = "rayon")]
    pub const fn parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }

    /// For packing, where only the format's own limits apply.
    pub(crate) const fn unlimited() -> Self {
        Self::new().max_size(usize::MAX).max_values(usize::MAX)
    }

    pub(crate) fn check_size(&self, what: &str, bytes: usize) -> Result<()> {
        if bytes <= self.max_size {
            return Ok(());
        }
        Err(Error::over_limit(format_args!("{what} of {bytes} bytes"), self.max_size, "max_size"))
    }

    /// Refuses `work`, in bytes of text, that is out of proportion to the `payload` behind it.
    pub(crate) fn check_work(&self, work: usize, payload: usize) -> Result<()> {
        let free = FREE_WORK.max(self.max_size / 4);
        let limit = payload.saturating_mul(WORK_PER_BYTE).saturating_add(free);
        if work <= limit {
            return Ok(());
        }
        let message = format_args!(
            "unpacking {payload} bytes takes more work than `Options::max_size` allows, {limit} bytes"
        );
        Err(Error::new(ErrorKind::LimitExceeded, message))
    }

    pub(crate) fn check_count(&self, count: usize) -> Result<()> {
        if count <= self.max_values {
            return Ok(());
        }
        let what = format_args!("a count of {count} values");
        Err(Error::over_limit(what, self.max_values, "max_values"))
    }

    pub(crate) fn values_per_block(&self, sampling: Sampling) -> usize {
        let wanted = match self.block_duration.map(|duration| sampling.samples_in(duration)) {
            Some(count) => count.min(self.block_len.unwrap_or(usize::MAX)),
            None => self.block_len.unwrap_or(DEFAULT_BLOCK_LEN),
        };
        wanted.min(self.max_values).clamp(1, u32::MAX as usize)
    }

    /// How many blocks to gather for one call of [`map`](Self::map).
    pub(crate) fn batch_len(&self) -> usize {
        #[cfg(feature = "rayon")]
        if self.parallel {
            // Several a thread, so that few threads sit idle while a batch ends.
            return 4 * rayon::current_num_threads();
        }
        1
    }

    /// Applies `work` to each item, in parallel if that was asked for.
    pub(crate) fn map<T: Sync, U: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> U + Send + Sync,
    ) -> Vec<U> {
        #[cfg(feature = "rayon")]
        if self.parallel {
            use rayon::prelude::*;
            return items.par_iter().map(work).collect();
        }
        items.iter().map(work).collect()
    }
}
