//! A range of time on the command line.

use std::ops::Bound;

use clap::Args;
use jiff::Timestamp;

use super::{Common, TimeSpelling};
use crate::error::{Result, usage};
use crate::text::Notation;

#[derive(Args)]
pub(crate) struct TimeRange {
    /// The first time of the range
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    start: Option<String>,
    /// The time after the range, which is not included
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    end: Option<String>,
    #[command(flatten)]
    times: TimeSpelling,
}

impl TimeRange {
    pub(crate) fn is_given(&self) -> bool {
        self.start.is_some() || self.end.is_some()
    }

    pub(crate) fn bounds(&self, common: &Common) -> Result<(Bound<Timestamp>, Bound<Timestamp>)> {
        let notation = Notation::new(self.times, common.zone());
        let start = notation.flag("--start", self.start.as_deref())?;
        let end = notation.flag("--end", self.end.as_deref())?;
        if start.zip(end).is_some_and(|(start, end)| start >= end) {
            return Err(usage!("--end must be later than --start, as it is not included"));
        }
        Ok((
            start.map_or(Bound::Unbounded, Bound::Included),
            end.map_or(Bound::Unbounded, Bound::Excluded),
        ))
    }
}
