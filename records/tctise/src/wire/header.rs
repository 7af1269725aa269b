//! The fixed part of each kind of block.

use md5::{Digest, Md5};

use super::TEXT_MESSAGE_ID;
use crate::data::check_start;
use crate::name::Name;
use crate::series::Names;
use crate::{ByteOrder, Compression, DataBlock, Error, ErrorKind, Result};
use crate::{Sampling, Series, ValueType};

pub(super) const MARK_LEN: usize = 10;
pub(super) const DATA_MARK: &[u8; MARK_LEN] = b"TCTISEDATA";
pub(super) const CUSTOM_MARK: &[u8; MARK_LEN] = b"TCTISECUST";
const VERSION: &[u8; 2] = b"A4";

const DATA_HEADER_LEN: usize = 69;
const CUSTOM_HEADER_LEN: usize = 46;
const HASH_AT: usize = 12;
const SAMPLING_AT: usize = 54;
/// Where the count lies in a DATA header: just past the last field that the hash id covers.
pub(super) const COUNT_AT: usize = 61;

/// The fixed part of a block, which is read without decompressing anything.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Header {
    /// The 69 bytes that open a DATA block.
    Data(DataHeader),
    /// The 46 bytes that open a CUST block.
    Custom(CustomHeader),
}

/// The header of a DATA block. Its hash id has been verified; its count has not.
#[derive(Clone, Debug, PartialEq)]
pub struct DataHeader {
    series: Series,
    hash_id: Name<6>,
    global_id: u32,
    channel_id: u32,
    start: f64,
    count: u32,
    payload_len: u32,
}

/// The header of a CUST block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CustomHeader {
    pub(super) id: Name<32>,
    payload_len: u32,
}

impl Header {
    /// The length of the header that `bytes` open, as far as their first ten tell.
    pub(super) fn len_at(bytes: &[u8]) -> usize {
        match bytes.first_chunk() {
            Some(DATA_MARK) => DATA_HEADER_LEN,
            Some(CUSTOM_MARK) => CUSTOM_HEADER_LEN,
            _ => MARK_LEN,
        }
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        let mut fields = Fields { bytes, at: MARK_LEN, byte_order: ByteOrder::Big };
        match bytes.first_chunk() {
            Some(DATA_MARK) => DataHeader::parse(&mut fields).map(Self::Data),
            Some(CUSTOM_MARK) => Ok(Self::Custom(CustomHeader {
                id: fields.checked(|field| Name::from_field("extension id", field))?,
                payload_len: fields.u32()?,
            })),
            _ if agrees_with_mark(bytes) => Err(Error::cut(bytes.len())),
            _ => Err(Error::malformed(format_args!(
                "expected TCTISEDATA or TCTISECUST, found \"{}\"",
                bytes[..bytes.len().min(MARK_LEN)].escape_ascii()
            ))),
        }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Data(_) => DATA_HEADER_LEN,
            Self::Custom(_) => CUSTOM_HEADER_LEN,
        }
    }

    /// The number of bytes that follow the header.
    pub(super) fn payload_len(&self) -> u32 {
        match self {
            Self::Data(header) => header.payload_len,
            Self::Custom(header) => header.payload_len,
        }
    }
}

impl DataHeader {
    /// The names, sampling and encoding.
    pub fn series(&self) -> &Series {
        &self.series
    }

    /// The hash id as stored. It differs from [`Series::hash_id`] only if the block's writer did
    /// not normalise the sampling.
    pub fn hash_id(&self) -> &str {
        self.hash_id.as_str()
    }

    /// The block's number among all DATA blocks since recording began.
    pub fn global_id(&self) -> u32 {
        self.global_id
    }

    /// The block's number among those of its channel since recording began.
    pub fn channel_id(&self) -> u32 {
        self.channel_id
    }

    /// The time of the first sample, in seconds since 1970.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The time one period after the last sample, where the next block would start.
    pub fn end(&self) -> f64 {
        self.series.sampling.time_of(self.start, self.count.into())
    }

    /// The number of values that the block declares.
    pub fn count(&self) -> u32 {
        self.count
    }

    fn parse(fields: &mut Fields<'_>) -> Result<Self> {
        fields.checked(check_version)?;
        let stored_hash: [u8; 6] = fields.take()?;
        let byte_order = fields.checked(|[letter]| ByteOrder::from_letter(letter))?;
        fields.byte_order = byte_order;
        let names = Names {
            station: fields.checked(|field| Name::from_field("station", field))?,
            channel: fields.checked(|field| Name::from_field("channel", field))?,
            network: fields.checked(|field| Name::from_field("network", field))?,
        };
        let (global_id, channel_id) = (fields.u32()?, fields.u32()?);
        let start = fields
            .checked(|field| check_start(f64::from_be_bytes(reordered(byte_order, field))))?;
        let (mantissa, power) = (fields.u32()? as i32, i8::from_be_bytes(fields.take()?));
        let sampling = Sampling::new(mantissa, power).map_err(|e| e.at_byte(SAMPLING_AT))?;
        let compression = fields.checked(|[letter]| Compression::from_letter(letter))?;
        let value_type = fields.checked(|[letter]| ValueType::from_letter(letter))?;
        let (count, payload_len) = (fields.u32()?, fields.u32()?);

        let series = Series { names, sampling, value_type, compression, byte_order };
        let hash_id = hash_of(VERSION, &series, mantissa, power);
        if *hash_id.field() != stored_hash {
            let stored = stored_hash.escape_ascii();
            let message = format_args!("hash id is \"{stored}\" but the header gives {hash_id:?}");
            return Err(Error::new(ErrorKind::HashMismatch, message).at_byte(HASH_AT));
        }
        Ok(Self { series, hash_id, global_id, channel_id, start, count, payload_len })
    }
}

impl CustomHeader {
    /// The extension's id, without padding.
    pub fn id(&self) -> &str {
        self.id.as_str()
    }

    /// Whether the block is of the text-message extension.
    pub fn is_text(&self) -> bool {
        self.id() == TEXT_MESSAGE_ID
    }
}

/// The bytes of a DATA block: its header, then `payload`.
pub(super) fn frame_data(block: &DataBlock, payload: &[u8]) -> Result<Vec<u8>> {
    let series = &block.series;
    let hash_id = hash_id(series);
    let number = |number: u32| reordered(series.byte_order, number.to_be_bytes());
    let fields: [&[u8]; 16] = [
        DATA_MARK,
        VERSION,
        hash_id.field(),
        &[series.byte_order.letter() as u8],
        series.names.station.field(),
        series.names.channel.field(),
        series.names.network.field(),
        &number(block.global_id),
        &number(block.channel_id),
        &reordered(series.byte_order, block.start.to_be_bytes()),
        &number(series.sampling.mantissa() as u32),
        &series.sampling.power().to_be_bytes(),
        &[series.compression.letter() as u8, series.value_type.letter() as u8],
        &number(length_field(block.values.len(), "values")?),
        &number(length_field(payload.len(), "bytes")?),
        payload,
    ];
    Ok(fields.concat())
}

/// The bytes of a CUST block: its header, then `payload`.
pub(super) fn frame_custom(id: &[u8], payload: &[u8]) -> Result<Vec<u8>> {
    let len = length_field(payload.len(), "bytes")?.to_be_bytes();
    Ok([CUSTOM_MARK, id, &len, payload].concat())
}

/// Whether `bytes` open with a block's mark, or with as much of one as they have room for.
pub(super) fn agrees_with_mark(bytes: &[u8]) -> bool {
    let opening = &bytes[..bytes.len().min(MARK_LEN)];
    DATA_MARK.starts_with(opening) || CUSTOM_MARK.starts_with(opening)
}

pub(crate) fn hash_id(series: &Series) -> Name<6> {
    hash_of(VERSION, series, series.sampling.mantissa(), series.sampling.power())
}

/// The sampling is given apart from the series because the hash covers it as it is stored.
fn hash_of(version: &[u8; 2], series: &Series, mantissa: i32, power: i8) -> Name<6> {
    let digest = Md5::new()
        .chain_update(version)
        .chain_update([series.byte_order.letter() as u8])
        .chain_update(series.names.station.field())
        .chain_update(series.names.channel.field())
        .chain_update(series.names.network.field())
        .chain_update(itoa::Buffer::new().format(mantissa))
        .chain_update(itoa::Buffer::new().format(power))
        .chain_update([series.compression.letter() as u8, series.value_type.letter() as u8])
        .finalize();
    Name::new("hash id", &hex::encode(&digest[13..])).expect("three bytes are six hex digits")
}

fn check_version(version: [u8; 2]) -> Result<()> {
    if version == *VERSION {
        return Ok(());
    }
    let version = version.escape_ascii();
    let message = format_args!("unknown format version \"{version}\", expected \"A4\"");
    Err(Error::new(ErrorKind::Unsupported, message))
}

fn length_field(len: usize, unit: &str) -> Result<u32> {
    len.try_into().map_err(|_| Error::out_of_range(format_args!("{len} {unit} do not fit a block")))
}

/// Turns big-endian bytes into `byte_order`, or back.
fn reordered<const N: usize>(byte_order: ByteOrder, mut bytes: [u8; N]) -> [u8; N] {
    if byte_order == ByteOrder::Little {
        bytes.reverse();
    }
    bytes
}

/// A cursor over the fields of a header.
struct Fields<'a> {
    bytes: &'a [u8],
    at: usize,
    byte_order: ByteOrder,
}

impl Fields<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let field = self.bytes[self.at..].first_chunk();
        self.at += N;
        field.copied().ok_or_else(|| Error::cut(self.bytes.len()))
    }

    /// Takes a field through `check`, whose error is made to point at it.
    fn checked<const N: usize, T>(&mut self, check: impl Fn([u8; N]) -> Result<T>) -> Result<T> {
        let at = self.at;
        check(self.take()?).map_err(|error| error.at_byte(at))
    }

    fn u32(&mut self) -> Result<u32> {
        Ok(u32::from_be_bytes(reordered(self.byte_order, self.take()?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digest_in_the_specification_is_that_of_version_a3() {
        let sampling = Sampling::new(1, 2).unwrap();
        let series = Series::new("KLY", "SHZ", "SN5", sampling, ValueType::I32).unwrap();
        assert_eq!(hash_of(b"A3", &series, 1, 2).as_str(), "844b42");
        assert_eq!(hash_of(b"A4", &series, 1, 2).as_str(), "cafd9a");
    }
}
