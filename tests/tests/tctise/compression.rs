//! The containers that are written, and those that are read.

use std::io::Write;

use tctise::{Compression, DataBlock, ErrorKind, ValueType, Values};

use crate::support::*;

#[test]
fn each_method_writes_its_usual_container() {
    let magics: [(_, &[u8]); 3] = [
        (Compression::Bzip2, b"BZh9"),
        (Compression::Gzip, b"\x1f\x8b\x08\0\0\0\0\0"),
        (Compression::Lzma, b"\xfd7zXZ\0"),
    ];
    for (compression, magic) in magics {
        for len in [0, 1, 3000] {
            let series = series("SHZ", ValueType::I32).with_compression(compression);
            let values: Vec<i32> = (0..len).map(|index| index * index % 1001).collect();
            let block = DataBlock::new(series, START, values).unwrap();
            let bytes = block.to_bytes().unwrap();
            assert!(bytes[69..].starts_with(magic), "{compression}");
            assert_eq!(DataBlock::from_bytes(&bytes).unwrap(), block);
        }
    }
}

#[test]
fn a_payload_must_be_whole_and_nothing_more() {
    for (container, letter) in CONTAINERS {
        let block = |payload: &[u8]| framed((1, 2), &format!("{letter}i"), 3, payload);
        let payload = pack(container, b"1\n2\n345678");
        assert_eq!(values_in(&block(&payload)), Values::from([1, 3, 345_681]), "{container}");
        for cut in workspace_tests::prefixes(&payload).skip(1) {
            assert_eq!(refusal(&block(cut)).kind(), ErrorKind::Malformed, "{container} {cut:?}");
        }
        let longer = [&payload[..], b"junk"].concat();
        assert_eq!(refusal(&block(&longer)).kind(), ErrorKind::Malformed, "{container}");
    }
}

#[test]
fn checksums_are_verified() {
    for (container, letters, from_end) in [("bzip2", "bi", 2), ("gzip", "gi", 6), ("zlib", "gi", 1)]
    {
        let mut payload = pack(container, b"1\n2");
        let at = payload.len() - from_end;
        payload[at] ^= 1;
        let error = refusal(&framed((1, 2), letters, 2, &payload));
        assert!(error.to_string().starts_with("block 0 (from byte 0): damaged"), "{error}");
    }
}

#[test]
fn concatenated_streams_are_one_text() {
    for (container, letters) in [("bzip2", "bi"), ("gzip", "gi"), ("xz", "li")] {
        let payload = [pack(container, b"1\n2"), pack(container, b"0\n3")].concat();
        assert_eq!(values_in(&framed((1, 2), letters, 3, &payload)), Values::from([1, 21, 24]));
    }
}

#[test]
fn an_empty_block_may_have_no_text_a_newline_or_no_payload() {
    for block in [with_text('i', 0, ""), with_text('i', 0, "\n"), framed((1, 2), "li", 0, b"")] {
        assert_eq!(values_in(&block), Values::I32(vec![]));
    }
    assert_eq!(refusal(&with_text('i', 0, "\n\n")).kind(), ErrorKind::CountMismatch);
    assert_eq!(refusal(&framed((1, 2), "bi", 1, b"")).kind(), ErrorKind::CountMismatch);
}

#[test]
fn bzip2_has_the_bytes_of_level_9_at_any_length() {
    let mut rng = fastrand::Rng::with_seed(19);
    // Lines of 13 bytes in runs of four, which bzip2 makes longer, around 100,000 bytes of either.
    for count in [0, 1, 6150, 6160, 6400, 7690, 12_800] {
        let mut total = 0;
        let step = |_| {
            total += 1111 * (100_000_000 * rng.i64(1..4) + 10_000 * rng.i64(4..7) + rng.i64(7..10));
            total
        };
        let values: Vec<i64> = (0..count).map(step).collect();
        let text = text_of(&data(&values));
        let series = series("SHZ", ValueType::I64).with_compression(Compression::Bzip2);
        let bytes = DataBlock::new(series, START, values).unwrap().to_bytes().unwrap();
        let mut level_9 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::best());
        level_9.write_all(text.as_bytes()).unwrap();
        assert!(bytes[69..] == level_9.finish().unwrap(), "{count}");
    }
}

#[test]
fn a_tiny_bzip2_block_does_not_take_the_memory_of_a_full_one() {
    let series = series("SHZ", ValueType::I32).with_compression(Compression::Bzip2);
    let block = DataBlock::new(series, START, [1, 2, 3]).unwrap();
    block.to_bytes().unwrap();
    let used = allocation_counter::measure(|| drop(block.to_bytes()));
    assert!(used.bytes_total < 3 << 19, "{used:?}");
}
