//! Files from a second implementation of the specification.

use serde_json::Value;
use tctise::{ByteOrder, Compression, Reader, Writer};
use workspace_tests::vector_lines;

use crate::support::*;

#[test]
fn every_file_reads_as_expected() {
    for name in VECTORS {
        let expected: Vec<Value> = vector_lines(&format!("tctise/{name}.expected.jsonl"));
        let found = blocks(&vector(name));
        assert_eq!(found.len(), expected.len(), "{name}");
        for (block, expected) in found.iter().zip(expected) {
            let block = serde_json::to_value(block).unwrap();
            for (key, value) in expected.as_object().unwrap() {
                assert_eq!(&block[key], value, "{name}: {key}");
            }
        }
    }
}

#[test]
fn the_files_in_bzip2_are_written_back_byte_for_byte() {
    for name in ["mixed", "spec-example", "value-types"] {
        let mut writer = Writer::new(Vec::new());
        for block in blocks(&vector(name)) {
            writer.write_block(&block).unwrap();
        }
        assert_eq!(hex::encode(writer.finish().unwrap()), hex::encode(vector(name)), "{name}");
    }
}

#[test]
fn all_twelve_value_types_keep_their_letters() {
    let blocks = data_blocks(&vector("value-types"));
    let letters: String = blocks.iter().map(|block| block.series().value_type().letter()).collect();
    assert_eq!(letters, "bBhHiIlLqQfd");
}

#[test]
fn headers_are_read_and_written_in_both_byte_orders() {
    use Compression::{Bzip2, Gzip, Lzma};

    let file = vector("compressions");
    for (id, packed) in Reader::new(&file[..]).packed().map(Result::unwrap).enumerate() {
        let block = &data_blocks(packed.as_bytes())[0];
        let series = block.series();
        assert_eq!(series.byte_order(), [ByteOrder::Little, ByteOrder::Big][id % 2]);
        assert_eq!(series.compression(), [Bzip2, Gzip, Gzip, Gzip, Lzma, Lzma][id]);
        assert_eq!((block.global_id(), block.channel_id()), (id as u32, id as u32));
        assert_eq!((block.start(), series.sampling().hertz()), (START, 100.0));

        let written = block.to_bytes().unwrap();
        assert_eq!(written[..65], packed.as_bytes()[..65], "all but the payload's length");
        assert_eq!(&data_blocks(&written)[0], block);
    }
}
