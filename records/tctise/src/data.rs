//! A DATA block with its values unpacked.

use std::ops::{Range, RangeBounds};

use crate::{Error, Result, Series, Values};

/// A run of evenly spaced samples from one channel.
///
/// Times are seconds since 1970-01-01 UTC as `f64`, which is how the format stores them.
#[derive(Clone, Debug, PartialEq)]
pub struct DataBlock {
    pub(crate) series: Series,
    pub(crate) global_id: u32,
    pub(crate) channel_id: u32,
    pub(crate) start: f64,
    pub(crate) values: Values,
}

impl DataBlock {
    /// A block whose first sample is at `start`, with both block counters at 0.
    ///
    /// Refuses values that are not of the series' type, and NaN or an infinity anywhere.
    pub fn new(series: Series, start: f64, values: impl Into<Values>) -> Result<Self> {
        let values = values.into();
        series.check(&values)?;
        Ok(Self { series, global_id: 0, channel_id: 0, start: check_start(start)?, values })
    }

    /// The same block with other values of the two block counters.
    #[must_use]
    pub fn with_ids(self, global_id: u32, channel_id: u32) -> Self {
        Self { global_id, channel_id, ..self }
    }

    /// The names, sampling and encoding.
    pub fn series(&self) -> &Series {
        &self.series
    }

    /// The block's number among all DATA blocks since recording began.
    pub fn global_id(&self) -> u32 {
        self.global_id
    }

    /// The block's number among those of its channel since recording began.
    pub fn channel_id(&self) -> u32 {
        self.channel_id
    }

    /// The time of the first sample.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The time one period after the last sample, where the next block would start.
    pub fn end(&self) -> f64 {
        self.time_of(self.values.len())
    }

    /// The time of the sample at `index`, which may lie past the block's end.
    pub fn time_of(&self, index: usize) -> f64 {
        self.series.sampling.time_of(self.start, index as u64)
    }

    /// The time of each sample.
    pub fn times(&self) -> impl ExactSizeIterator<Item = f64> + DoubleEndedIterator + use<> {
        let (sampling, start) = (self.series.sampling, self.start);
        (0..self.values.len()).map(move |index| sampling.time_of(start, index as u64))
    }

    /// The indices of the samples whose time is in `range`.
    pub fn indices_in(&self, range: impl RangeBounds<f64>) -> Range<usize> {
        self.series.sampling.indices_in(self.start, self.values.len(), &range)
    }

    /// The samples.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// Takes the samples out of the block.
    pub fn into_values(self) -> Values {
        self.values
    }
}

pub(crate) fn check_start(start: f64) -> Result<f64> {
    if start.is_finite() {
        return Ok(start);
    }
    Err(Error::out_of_range(format_args!("start time {start} is not finite")))
}
