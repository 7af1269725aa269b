//! Damaged files: where the error points, and what is still delivered.

use tctise::{Block, CustomBlock, Error, ErrorKind, Options, Reader};
use workspace_tests::{mutations, prefixes};

use crate::support::*;

/// Reads `damaged` between good blocks, checks that only it is lost, and returns its error.
#[track_caller]
fn error_between_good_blocks(damaged: &[u8]) -> Error {
    let good = [data([1, 2, 3]).into(), Block::Text("after".into()), data([4.5]).into()];
    let [first, second, third] = good.each_ref().map(|block| block.to_bytes().unwrap());
    let file = [&first, damaged, &second, &third].concat();

    let mut items: Vec<_> = Reader::new(&file[..]).collect();
    let error = items.remove(1).unwrap_err();
    assert_eq!(items.into_iter().map(Result::unwrap).collect::<Vec<_>>(), good);
    assert_eq!((error.block_number(), error.block_offset()), (Some(1), Some(first.len() as u64)));
    let last = Reader::new(&file[..]).packed().last().unwrap().unwrap();
    assert_eq!((last.number(), last.offset()), (3, (file.len() - third.len()) as u64));
    error
}

fn byte_in_block(error: &Error) -> usize {
    (error.offset().unwrap() - error.block_offset().unwrap()) as usize
}

#[test]
fn each_bad_header_field_is_named_and_pointed_at() {
    use ErrorKind::*;

    let cases: [(usize, &[u8], _, usize, &str); 11] = [
        (0, b"X", Malformed, 0, "expected TCTISEDATA or TCTISECUST, found \"XCTISEDATA\""),
        (10, b"B1", Unsupported, 10, "unknown format version \"B1\""),
        (12, b"f", HashMismatch, 12, "hash id is \"fd6417\" but the header gives \"0d6417\""),
        (18, b"=", Malformed, 18, "unknown byte order '='"),
        (25, b"Z", HashMismatch, 12, "hash id is \"0d6417\" but the header gives"),
        (32, b"\xff", Malformed, 26, "channel \"SH\\xff\" is not ASCII"),
        (46, b"\x7f\xff", OutOfRange, 46, "start time NaN is not finite"),
        (59, b"z", Unsupported, 59, "unknown compression method 'z'"),
        (60, b"x", Unsupported, 60, "unknown value type 'x'"),
        (61, b"\xff", LimitExceeded, 61, "Options::max_values"),
        (65, b"\xff", LimitExceeded, 65, "Options::max_size"),
    ];
    for (at, bytes, kind, fault, message) in cases {
        let mut block = with_text('i', 2, "1\n2");
        block[at..at + bytes.len()].copy_from_slice(bytes);
        let error = error_between_good_blocks(&block);
        assert_eq!((error.kind(), byte_in_block(&error)), (kind, fault), "{error}");
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_bad_payload_costs_only_its_block() {
    let mut not_utf8 = Block::Text("abc".into()).to_bytes().unwrap();
    not_utf8[47] = 0xff;
    let cases = [
        (with_text('i', 3, "1\n2"), ErrorKind::CountMismatch, "declares 3 values but there are 2"),
        (with_text('i', 1, "1\n2"), ErrorKind::CountMismatch, "1 values but there are more"),
        (with_text('i', 2, "1\n2\n\n"), ErrorKind::CountMismatch, "but there are more"),
        (with_text('b', 2, "100\n28"), ErrorKind::OutOfRange, "values[1]: 128 does not fit i8"),
        (framed((1, 2), "bi", 1, b"not bzip2"), ErrorKind::Malformed, "damaged bzip2 data"),
        (not_utf8, ErrorKind::Malformed, "not UTF-8"),
        (vec![0; 100_000], ErrorKind::Malformed, "expected TCTISEDATA"),
        (b"?TCTISE TCTISEDAT".to_vec(), ErrorKind::Malformed, "expected TCTISEDATA"),
    ];
    for (block, kind, message) in cases {
        let error = error_between_good_blocks(&block);
        assert_eq!(error.kind(), kind, "{error}");
        let (shown, place) = (error.to_string(), format!(", at byte {}", error.offset().unwrap()));
        assert!(shown.starts_with("block 1") && shown.contains(message) && shown.ends_with(&place));
    }
}

#[test]
fn a_block_cut_anywhere_and_followed_by_others_costs_only_itself() {
    let long = data((0..150).map(|index| index * index * 7919 % 10_007).collect::<Vec<i32>>());
    let little_endian = &vector("compressions")[..69 + 116];
    let text = Block::Text("power failure".into()).to_bytes().unwrap();
    for whole in [&long.to_bytes().unwrap(), little_endian, &text] {
        for cut in prefixes(whole).skip(1) {
            let error = error_between_good_blocks(cut);
            assert_eq!(
                (error.kind(), byte_in_block(&error)),
                (ErrorKind::UnexpectedEnd, cut.len())
            );
        }
    }
}

#[test]
fn a_length_that_is_too_long_does_not_swallow_the_next_blocks() {
    let mut block = with_text('i', 1, "1");
    block[66] = 0x10;
    assert_eq!(error_between_good_blocks(&block).kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn an_extension_may_hold_whole_blocks() {
    let custom = Block::from(CustomBlock::new("archive", vector("mixed")).unwrap());
    let expected =
        [custom.clone(), Block::Text("see TCTISEDATA".into()), Block::Text("TCT".into()), custom];
    let mut file = Vec::new();
    expected.iter().for_each(|block| block.append_to_vec(&mut file).unwrap());
    assert_eq!(blocks(&file), expected);
}

#[test]
fn every_prefix_of_a_file_gives_its_whole_blocks_and_then_one_error() {
    for file in VECTORS.map(vector) {
        let whole: Vec<_> = Reader::new(&file[..]).packed().map(Result::unwrap).collect();
        for prefix in prefixes(&file) {
            let number = whole.iter().rposition(|b| b.offset() <= prefix.len() as u64).unwrap();
            let offset = whole[number].offset();
            let mut reader = Reader::new(prefix);
            for (found, expected) in reader.packed().take(number).zip(&whole) {
                assert_eq!(found.unwrap().as_bytes(), expected.as_bytes());
            }
            if offset < prefix.len() as u64 {
                let error = reader.next().unwrap().unwrap_err();
                assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
                assert_eq!(
                    (error.block_number(), error.block_offset()),
                    (Some(number as u64), Some(offset))
                );
                assert_eq!(error.offset(), Some(prefix.len() as u64));
            }
            assert!(reader.next().is_none());
        }
    }
}

#[test]
fn mutated_files_lose_only_the_blocks_that_were_hit() {
    for file in VECTORS.map(vector) {
        let originals = blocks(&file);
        for mutated in mutations(&file, 150) {
            let read: Vec<Block> = Reader::new(&mutated[..]).flatten().collect();
            let intact = originals.iter().filter(|block| read.contains(block)).count();
            assert!(intact + 3 >= originals.len(), "three edits cost more than three blocks");
            for changed in read.iter().filter(|block| !originals.contains(block)) {
                assert_eq!(&Block::from_bytes(&changed.to_bytes().unwrap()).unwrap(), changed);
            }
        }
    }
}

#[test]
fn mutated_text_is_refused_or_returns_through_a_rewrite() {
    for (letter, text) in [('d', "1.5\n-2.25e3\n1e-40\n0.125\n7"), ('h', "100\n-25\n3000\n-7\n0")] {
        let mut accepted = 0;
        for mutated in mutations(text.as_bytes(), 400) {
            let bytes = framed((1, 2), &format!("g{letter}"), 5, &pack("gzip", &mutated));
            if let Ok(block) = Block::from_bytes(&bytes) {
                assert_eq!(Block::from_bytes(&block.to_bytes().unwrap()).unwrap(), block);
                accepted += 1;
            }
        }
        assert!(accepted > 0);
    }
}

#[test]
fn parallel_reading_gives_the_same_blocks_and_errors_in_the_same_order() {
    let file = VECTORS.map(vector).concat();
    for mutated in mutations(&file, 15) {
        let read = |parallel| {
            let reader = Reader::with_options(&mutated[..], Options::new().parallel(parallel));
            reader.map(|item| item.map_err(|error| error.to_string())).collect::<Vec<_>>()
        };
        assert_eq!(read(true), read(false));
    }
}

#[test]
fn one_block_is_taken_from_a_slice() {
    let file = vector("mixed");
    let (block, tail) = Block::take_from_bytes(&file).unwrap();
    assert_eq!((&block, tail), (&blocks(&file)[0], &file[79..]));
    let error = refusal(&file);
    assert_eq!((error.kind(), error.offset()), (ErrorKind::TrailingBytes, Some(79)));
    for cut in prefixes(&vector("spec-example")) {
        assert_eq!(refusal(cut).kind(), ErrorKind::UnexpectedEnd);
    }
}
