//! Whole blocks to bytes and back.

use std::fmt;

use super::TEXT_MESSAGE_ID;
use super::compression::{compress, decompress};
use super::header::{COUNT_AT, DataHeader, Header, frame_custom, frame_data};
use crate::error::Place;
use crate::{Block, CustomBlock, DataBlock, Error, Options, Result, text};

/// A block that has been found in the input but not decompressed.
///
/// It owns its bytes, so it can be kept, copied to a [`Writer`](crate::Writer) or unpacked on
/// another thread.
#[derive(Clone)]
pub struct PackedBlock {
    pub(super) place: Place,
    pub(super) header: Header,
    pub(super) bytes: Vec<u8>,
    pub(super) limits: Options,
}

impl PackedBlock {
    /// The block's number, counting every block of the input from 0.
    pub fn number(&self) -> u64 {
        self.place.number
    }

    /// The offset of the block's first byte in the input.
    pub fn offset(&self) -> u64 {
        self.place.offset
    }

    /// The header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The bytes after the header, as stored.
    pub fn payload(&self) -> &[u8] {
        &self.bytes[self.header.len()..]
    }

    /// The whole block, as stored.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Decompresses and checks the block, within the limits of the reader that found it.
    pub fn unpack(&self) -> Result<Block> {
        unpack(&self.header, self.payload(), &self.limits).map_err(|e| e.in_block(self.place))
    }
}

impl fmt::Debug for PackedBlock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PackedBlock")
            .field("number", &self.number())
            .field("offset", &self.offset())
            .field("header", &self.header)
            .finish_non_exhaustive()
    }
}

/// A block that can be turned into its bytes.
pub(crate) trait Pack {
    /// Refuses a block with more values or bytes than `limits` allow.
    fn pack(&self, limits: &Options) -> Result<Vec<u8>>;

    /// The number of values in it.
    fn count(&self) -> usize {
        0
    }
}

impl Pack for Block {
    fn pack(&self, limits: &Options) -> Result<Vec<u8>> {
        match self {
            Self::Data(block) => block.pack(limits),
            Self::Text(text) => pack_custom(TEXT_MESSAGE_ID.as_bytes(), text.as_bytes(), limits),
            Self::Custom(block) => block.pack(limits),
        }
    }

    fn count(&self) -> usize {
        if let Self::Data(block) = self { block.count() } else { 0 }
    }
}

impl Pack for DataBlock {
    fn pack(&self, limits: &Options) -> Result<Vec<u8>> {
        limits.check_count(self.values.len())?;
        let text = text::print(&self.values);
        limits.check_size("text", text.len())?;
        frame_data(self, &compress(self.series.compression, &text).map_err(Error::io)?)
    }

    fn count(&self) -> usize {
        self.values.len()
    }
}

impl Pack for CustomBlock {
    fn pack(&self, limits: &Options) -> Result<Vec<u8>> {
        pack_custom(self.id.field(), &self.data, limits)
    }
}

fn pack_custom(id: &[u8], payload: &[u8], limits: &Options) -> Result<Vec<u8>> {
    limits.check_size("a payload", payload.len())?;
    frame_custom(id, payload)
}

/// The length of the whole block, if its payload is within `limits`.
pub(super) fn block_len(header: &Header, limits: &Options) -> Result<usize> {
    let payload_len = header.payload_len() as usize;
    // The length is the last field of either header.
    limits.check_size("a payload", payload_len).map_err(|e| e.at_byte(header.len() - 4))?;
    Ok(header.len().saturating_add(payload_len))
}

/// Unpacks the block at the start of `bytes`, and returns the bytes after it.
pub(crate) fn take_block<'a>(bytes: &'a [u8], limits: &Options) -> Result<(Block, &'a [u8])> {
    let header = Header::parse(bytes)?;
    let Some((block, tail)) = bytes.split_at_checked(block_len(&header, limits)?) else {
        return Err(Error::cut(bytes.len()));
    };
    Ok((unpack(&header, &block[header.len()..], limits)?, tail))
}

fn unpack(header: &Header, payload: &[u8], limits: &Options) -> Result<Block> {
    let payload_at = header.len();
    match header {
        Header::Data(header) => {
            limits.check_count(header.count() as usize).map_err(|e| e.at_byte(COUNT_AT))?;
            unpack_data(header, payload, limits).map_err(|error| error.at_byte(payload_at))
        }
        Header::Custom(header) if header.is_text() => match str::from_utf8(payload) {
            Ok(text) => Ok(Block::Text(text.to_owned())),
            Err(error) => Err(Error::malformed("the text message is not UTF-8")
                .at_byte(payload_at + error.valid_up_to())),
        },
        Header::Custom(header) => Ok(CustomBlock { id: header.id, data: payload.to_vec() }.into()),
    }
}

fn unpack_data(header: &DataHeader, payload: &[u8], limits: &Options) -> Result<Block> {
    let series = header.series().clone();
    let values = decompress(series.compression, payload, |read| {
        text::parse(read, series.value_type, header.count() as usize, limits)
    })?;
    let (global_id, channel_id) = (header.global_id(), header.channel_id());
    Ok(DataBlock { series, global_id, channel_id, start: header.start(), values }.into())
}
