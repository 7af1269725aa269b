//! Choosing blocks by their headers.

use std::ops::{Bound, RangeBounds};

use crate::{DataHeader, Header};

/// Which blocks a [`Reader`](crate::Reader) returns. It is decided from headers alone.
///
/// A block must meet each kind of condition that is given. Naming several stations, channels or
/// networks accepts any of them.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Selection {
    stations: Vec<String>,
    channels: Vec<String>,
    networks: Vec<String>,
    time: Option<(Bound<f64>, Bound<f64>)>,
    extensions: bool,
}

impl Selection {
    /// Every DATA block, and no other.
    pub fn new() -> Self {
        Self::default()
    }

    /// Accepts the station `name`.
    pub fn station(mut self, name: impl Into<String>) -> Self {
        self.stations.push(name.into());
        self
    }

    /// Accepts the channel `name`.
    pub fn channel(mut self, name: impl Into<String>) -> Self {
        self.channels.push(name.into());
        self
    }

    /// Accepts the network `name`.
    pub fn network(mut self, name: impl Into<String>) -> Self {
        self.networks.push(name.into());
        self
    }

    /// Accepts blocks with a sample in `range`, in seconds since 1970, and empty blocks that start
    /// in it. Blocks come whole: [`DataBlock::indices_in`](crate::DataBlock::indices_in) tells
    /// which of their samples are inside.
    pub fn time(self, range: impl RangeBounds<f64>) -> Self {
        Self { time: Some((range.start_bound().cloned(), range.end_bound().cloned())), ..self }
    }

    /// Whether to accept all CUST blocks too, which have neither a channel nor a time.
    pub fn extensions(self, accept: bool) -> Self {
        Self { extensions: accept, ..self }
    }

    /// Whether the block with this header is selected.
    pub fn matches(&self, header: &Header) -> bool {
        match header {
            Header::Data(header) => self.matches_names(header) && self.matches_time(header),
            Header::Custom(_) => self.extensions,
        }
    }

    fn matches_names(&self, header: &DataHeader) -> bool {
        let accepts = |names: &[String], name| names.is_empty() || names.iter().any(|n| n == name);
        let series = header.series();
        accepts(&self.stations, series.station())
            && accepts(&self.channels, series.channel())
            && accepts(&self.networks, series.network())
    }

    fn matches_time(&self, header: &DataHeader) -> bool {
        let (sampling, len) = (header.series().sampling(), header.count().max(1) as usize);
        self.time.is_none_or(|range| !sampling.indices_in(header.start(), len, &range).is_empty())
    }
}
