//! Blocks built and taken apart without the crate under test.

use std::io::{Read, Write};

use md5::{Digest, Md5};
use tctise::{Block, Compression, DataBlock, Error, Reader, Series, ValueType, Values};

pub(crate) const START: f64 = 1_446_681_600.25;
pub(crate) const VECTORS: [&str; 4] = ["compressions", "mixed", "spec-example", "value-types"];

pub(crate) fn vector(name: &str) -> Vec<u8> {
    workspace_tests::vector_bytes(&format!("tctise/{name}.tctise"))
}

/// A series at 100 Hz, in gzip because that is the quickest.
pub(crate) fn series(channel: &str, value_type: ValueType) -> Series {
    let series = Series::new("KLY", channel, "SN5", "100 Hz".parse().unwrap(), value_type);
    series.unwrap().with_compression(Compression::Gzip)
}

pub(crate) fn data(values: impl Into<Values>) -> DataBlock {
    let values = values.into();
    DataBlock::new(series("SHZ", values.value_type()), START, values).unwrap()
}

pub(crate) fn blocks(file: &[u8]) -> Vec<Block> {
    Reader::new(file).map(Result::unwrap).collect()
}

pub(crate) fn data_blocks(file: &[u8]) -> Vec<DataBlock> {
    blocks(file).into_iter().map(|block| block.try_into().unwrap()).collect()
}

pub(crate) fn values_in(block: &[u8]) -> Values {
    DataBlock::from_bytes(block).unwrap().into_values()
}

pub(crate) fn refusal(block: &[u8]) -> Error {
    Block::from_bytes(block).unwrap_err()
}

/// A big-endian DATA block of KLY, SHZ, SN5. `letters` are its compression and its value type.
pub(crate) fn framed(sampling: (i32, i8), letters: &str, count: u32, payload: &[u8]) -> Vec<u8> {
    let (names, (mantissa, power)) = (">    KLY    SHZ  SN5", sampling);
    let digest = hex::encode(Md5::digest(format!("A4{names}{mantissa}{power}{letters}")));
    let mut block = format!("TCTISEDATAA4{}{names}", &digest[26..]).into_bytes();
    block.extend([0; 8].into_iter().chain(START.to_be_bytes()).chain(mantissa.to_be_bytes()));
    block.push(power as u8);
    block.extend(letters.bytes().chain(count.to_be_bytes()));
    block.extend((payload.len() as u32).to_be_bytes());
    block.extend(payload);
    block
}

/// A block at 100 Hz with `text` in gzip.
pub(crate) fn with_text(value_type: char, count: u32, text: &str) -> Vec<u8> {
    framed((1, 2), &format!("g{value_type}"), count, &pack("gzip", text.as_bytes()))
}

/// The text inside a block in gzip.
pub(crate) fn text_of(block: &DataBlock) -> String {
    let mut text = String::new();
    let bytes = block.to_bytes().unwrap();
    flate2::read::GzDecoder::new(&bytes[69..]).read_to_string(&mut text).unwrap();
    text
}

/// Each container that is read, with the letter of its compression method.
pub(crate) const CONTAINERS: [(&str, char); 6] =
    [("bzip2", 'b'), ("gzip", 'g'), ("zlib", 'g'), ("deflate", 'g'), ("xz", 'l'), ("lzma", 'l')];

pub(crate) fn pack(container: &str, text: &[u8]) -> Vec<u8> {
    use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};
    use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};

    macro_rules! through {
        ($encoder:expr) => {{
            let mut encoder = $encoder;
            encoder.write_all(text).unwrap();
            encoder.finish().unwrap()
        }};
    }
    let (out, level) = (Vec::new(), flate2::Compression::default());
    match container {
        "bzip2" => through!(bzip2::write::BzEncoder::new(out, bzip2::Compression::fast())),
        "gzip" => through!(GzEncoder::new(out, level)),
        "zlib" => through!(ZlibEncoder::new(out, level)),
        "deflate" => through!(DeflateEncoder::new(out, level)),
        "xz" => through!(XzWriter::new(out, XzOptions::with_preset(0)).unwrap()),
        "lzma" => {
            through!(LzmaWriter::new_use_header(out, &LzmaOptions::with_preset(0), None).unwrap())
        }
        other => panic!("no container {other}"),
    }
}
