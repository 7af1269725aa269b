//! The parameters that the blocks of one time series share.

use crate::name::Name;
use crate::{ByteOrder, Compression, Error, ErrorKind, Result, Sampling, ValueType, Values, wire};

/// What the blocks of one time series have in common: the parameters that their hash id covers.
///
/// In every serde format it is a struct of `station`, `channel`, `network`, `sampling`, `type`,
/// `compression` and `byte_order`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Series {
    pub(crate) names: Names,
    pub(crate) sampling: Sampling,
    pub(crate) value_type: ValueType,
    pub(crate) compression: Compression,
    pub(crate) byte_order: ByteOrder,
}

/// The three names that together identify a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Names {
    pub(crate) station: Name<7>,
    pub(crate) channel: Name<7>,
    pub(crate) network: Name<5>,
}

impl Series {
    /// A series compressed with bzip2, with big-endian headers.
    ///
    /// Names are ASCII and may be empty. A station or a channel has at most 7 characters, and a
    /// network 5. A name that starts with a space is refused: the space would read back as padding.
    pub fn new(
        station: &str,
        channel: &str,
        network: &str,
        sampling: Sampling,
        value_type: ValueType,
    ) -> Result<Self> {
        let names = Names {
            station: Name::new("station", station)?,
            channel: Name::new("channel", channel)?,
            network: Name::new("network", network)?,
        };
        let (compression, byte_order) = Default::default();
        Ok(Self { names, sampling, value_type, compression, byte_order })
    }

    /// The same series with another compression method.
    #[must_use]
    pub fn with_compression(self, compression: Compression) -> Self {
        Self { compression, ..self }
    }

    /// The same series with another byte order.
    #[must_use]
    pub fn with_byte_order(self, byte_order: ByteOrder) -> Self {
        Self { byte_order, ..self }
    }

    /// The name of the recording station, without padding.
    pub fn station(&self) -> &str {
        self.names.station.as_str()
    }

    /// The name of the channel, without padding.
    pub fn channel(&self) -> &str {
        self.names.channel.as_str()
    }

    /// The name of the network, without padding.
    pub fn network(&self) -> &str {
        self.names.network.as_str()
    }

    /// How often a sample is taken.
    pub fn sampling(&self) -> Sampling {
        self.sampling
    }

    /// The type of the values.
    pub fn value_type(&self) -> ValueType {
        self.value_type
    }

    /// How the values are compressed.
    pub fn compression(&self) -> Compression {
        self.compression
    }

    /// The byte order of the numbers in the headers.
    pub fn byte_order(&self) -> ByteOrder {
        self.byte_order
    }

    /// The six hex digits that are written into each block of this series.
    pub fn hash_id(&self) -> String {
        wire::hash_id(self).as_str().to_owned()
    }

    /// Refuses values that a block of this series cannot hold.
    pub(crate) fn check(&self, values: &Values) -> Result<()> {
        let (found, declared) = (values.value_type(), self.value_type);
        if found != Values::empty(declared).value_type() {
            let message = format_args!("the values are {found} but the series is {declared}");
            return Err(Error::new(ErrorKind::TypeMismatch, message));
        }
        match values.first_non_finite() {
            Some(index) => {
                Err(Error::out_of_range("NaN and infinities cannot be stored").at_value(index))
            }
            None => Ok(()),
        }
    }
}
