//! What the server stores, but its queries never return.

use std::fmt;

use crate::wire::calendar::{DAY, is_january_1};
use crate::{Bucket, Layout};

/// The only directories that a query opens.
const TIMEFRAMES: [&str; 10] =
    ["1Sec", "10Sec", "30Sec", "1Min", "5Min", "15Min", "30Min", "1H", "2H", "1D"];

/// Why the server's queries cannot return some rows. This crate reads them all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unqueryable {
    /// The root has the [design's layout](Layout::Design).
    Layout,
    /// The files have [headers](crate::Header::version) of version 1.
    HeaderVersion,
    /// The bucket's timeframe is not one that queries open: `1Sec`, `10Sec`, `30Sec`, `1Min`,
    /// `5Min`, `15Min`, `30Min`, `1H`, `2H` or `1D`, spelled exactly so.
    Timeframe,
    /// The row is on January 1 in a daily bucket.
    January1,
}

impl fmt::Display for Unqueryable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the server cannot query ")?;
        match self {
            Self::Layout => f.write_str("a root in the design's layout"),
            Self::HeaderVersion => f.write_str("files of version 1"),
            Self::Timeframe => write!(f, "this timeframe, only {}", TIMEFRAMES.join(", ")),
            Self::January1 => f.write_str("January 1 in a daily bucket"),
        }
    }
}

impl Bucket {
    /// Why the server can query none of this bucket, if that is so.
    pub fn unqueryable(&self) -> Option<Unqueryable> {
        if self.catalog.layout != Layout::Server {
            Some(Unqueryable::Layout)
        } else if self.template.is_legacy() {
            Some(Unqueryable::HeaderVersion)
        } else {
            let timeframe = self.key().timeframe();
            let is_known = TIMEFRAMES.iter().any(|name| timeframe.is_spelled(name));
            (!is_known).then_some(Unqueryable::Timeframe)
        }
    }

    /// Why the server cannot query a row at `epoch`, in seconds since 1970, if that is so.
    pub fn unqueryable_at(&self, epoch: i64) -> Option<Unqueryable> {
        self.unqueryable().or_else(|| {
            let is_daily = self.template.timeframe().as_secs() == DAY as u64;
            (is_daily && is_january_1(epoch, &self.catalog.options.time_zone))
                .then_some(Unqueryable::January1)
        })
    }
}
