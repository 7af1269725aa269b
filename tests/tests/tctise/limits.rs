//! Input that asks for far more time or memory than its size.

use tctise::{Block, Error, ErrorKind, Options, Reader};

use crate::support::*;

/// The error of the one block in `file`, which must be refused within `max_bytes` of memory.
#[track_caller]
fn refused_within(max_bytes: u64, file: &[u8], options: Options) -> Error {
    let mut items = Vec::new();
    let used = allocation_counter::measure(|| items.extend(Reader::with_options(file, options)));
    assert!(used.bytes_max < max_bytes, "{used:?}");
    assert_eq!(items.len(), 1);
    items.remove(0).unwrap_err()
}

#[test]
fn a_block_that_inflates_to_gigabytes_stops_at_its_declared_count() {
    let cases = [("0\n", 'i', ErrorKind::CountMismatch), ("00", 'd', ErrorKind::Malformed)];
    for (piece, value_type, kind) in cases {
        for (container, letter) in [("bzip2", 'b'), ("gzip", 'g'), ("xz", 'l')] {
            let stream = pack(container, piece.repeat(25_000).as_bytes());
            let gigabytes = stream.repeat(40_000);
            let file = framed((1, 2), &format!("{letter}{value_type}"), 1000, &gigabytes);
            let error = refused_within(4 * file.len() as u64 + (2 << 20), &file, Options::new());
            assert_eq!(error.kind(), kind, "{container}: {error}");
        }
    }
}

#[test]
fn a_bomb_that_declares_the_most_values_allowed_takes_under_100_mb() {
    let gigabytes = pack("gzip", "0\n".repeat(500_000).as_bytes()).repeat(2000);
    let file = framed((1, 2), "gq", 10_000_000, &gigabytes);
    assert_eq!(refused_within(90_000_000, &file, Options::new()).kind(), ErrorKind::CountMismatch);
}

#[test]
fn a_wide_lzma_window_is_read_but_shares_its_memory_with_the_values() {
    let widened = |line: &str, lines: usize| {
        let mut payload = pack("lzma", line.repeat(lines).as_bytes());
        payload[1..5].copy_from_slice(&(1u32 << 31).to_le_bytes());
        payload
    };
    assert_eq!(values_in(&framed((1, 2), "lq", 3, &widened("1\n", 3))), vec![1_i64, 2, 3].into());

    // Alone, neither the 56 MB of values nor the 6 MB of text would be too much.
    let file = framed((1, 2), "lq", 7_000_000, &widened("0000000\n", 750_000));
    assert_eq!(refused_within(70_000_000, &file, Options::new()).kind(), ErrorKind::LimitExceeded);
}

#[test]
fn a_wide_window_in_a_later_xz_stream_is_found_too() {
    use std::io::Write;

    let mut options = lzma_rust2::XzOptions::with_preset(0);
    options.lzma_options.dict_size = 16 << 20;
    let mut wide = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    wide.write_all(b"2").unwrap();
    let payload = [pack("xz", b"1\n"), wide.finish().unwrap()].concat();
    assert_eq!(values_in(&framed((1, 2), "lq", 2, &payload)), vec![1_i64, 3].into());
    assert_eq!(
        refusal(&framed((1, 2), "lq", 9_000_000, &payload)).kind(),
        ErrorKind::LimitExceeded
    );
}

#[test]
fn no_declared_size_is_allocated() {
    let error = refused_within(1 << 20, &with_text('d', 10_000_000, "1"), Options::new());
    assert_eq!(error.kind(), ErrorKind::CountMismatch);

    let unlimited = Options::new().max_size(usize::MAX).max_values(usize::MAX);
    let error = refused_within(1 << 20, &with_text('d', u32::MAX, "1"), unlimited);
    assert_eq!(error.kind(), ErrorKind::CountMismatch);
    for mut file in [framed((1, 2), "bi", 1, b""), Block::Text(String::new()).to_bytes().unwrap()] {
        file.last_chunk_mut::<4>().unwrap().fill(0xff);
        assert_eq!(refused_within(1 << 20, &file, Options::new()).kind(), ErrorKind::LimitExceeded);
        assert_eq!(refused_within(1 << 20, &file, unlimited).kind(), ErrorKind::UnexpectedEnd);
    }

    let mut huge_window = pack("lzma", b"1");
    huge_window[1..5].copy_from_slice(&(1u32 << 31).to_le_bytes());
    let error = refused_within(1 << 20, &framed((1, 2), "li", 2, &huge_window), Options::new());
    assert_eq!(error.kind(), ErrorKind::CountMismatch);
}

#[test]
fn each_limit_holds_exactly_and_names_its_setter() {
    let hundred = with_text('i', 100, &"1\n".repeat(100));
    let message = Block::Text("x".repeat(200)).to_bytes().unwrap();
    type Setter = fn(Options, usize) -> Options;
    let cases: [(_, Setter, _, _); 3] = [
        (
            &hundred,
            Options::max_values,
            100,
            "a count of 100 values is larger than `Options::max_values`, 99, at byte 61",
        ),
        (
            &hundred,
            Options::max_size,
            200,
            "the decompressed text is larger than `Options::max_size`, 199, at byte 69",
        ),
        (
            &message,
            Options::max_size,
            200,
            "a payload of 200 bytes is larger than `Options::max_size`, 199, at byte 42",
        ),
    ];
    for (file, set, needed, message) in cases {
        assert!(
            Reader::with_options(&file[..], set(Options::new(), needed)).next().unwrap().is_ok()
        );
        let error = refused_within(1 << 20, file, set(Options::new(), needed - 1));
        assert_eq!(error.kind(), ErrorKind::LimitExceeded);
        assert_eq!(error.to_string(), format!("block 0 (from byte 0): {message}"));
    }
    assert_eq!(refusal(&with_text('i', 10_000_001, "")).kind(), ErrorKind::LimitExceeded);
}

/// A total that lies within 10^-40 of halfway between 1 and the next `f64`.
const NEAR_A_TIE: &str = "1.0000000000000001110223024625156540423631";

#[test]
fn short_lines_that_are_slow_to_read_count_against_max_size() {
    let file = with_text('d', 502, &format!("1e300\n1e-1000{}", "\n1".repeat(500)));
    assert_eq!(values_in(&file), vec![1e300; 502].into());

    let file = with_text('d', 12_001, &format!("{NEAR_A_TIE}{}", "\n1e-40\n-1e-40".repeat(6000)));
    let error = refused_within(1 << 20, &file, Options::new());
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
    assert!(error.to_string().contains("Options::max_size"), "{error}");
    let block = Reader::with_options(&file[..], Options::new().max_size(1 << 30)).next();
    let Some(Ok(Block::Data(block))) = block else { panic!("{block:?}") };
    assert_eq!(block.values().to_f64()[..3], [1.0, 1.0 + f64::EPSILON, 1.0]);
}

#[test]
fn padding_a_payload_buys_no_work() {
    let text = format!("{NEAR_A_TIE}{}", "\n1e-40\n-1e-40".repeat(6000));
    let payload = [pack("gzip", text.as_bytes()), vec![0; 4 << 20]].concat();
    assert_eq!(refusal(&framed((1, 2), "gd", 12_001, &payload)).kind(), ErrorKind::LimitExceeded);
}

#[test]
fn a_constant_run_is_no_extra_work() {
    // At the price of a rounding through text each, these would be over the limit.
    let file = with_text('d', 600_001, &format!("9.96921e36{}", "\n0.0".repeat(600_000)));
    assert!(values_in(&file) == vec![9.96921e36; 600_001].into());
}

#[test]
fn a_block_that_would_be_too_much_work_to_deserialize_is_not_serialized() {
    let block = data([1e-30, 2e-30].repeat(300_000));
    assert!(postcard::to_stdvec(&block).is_err());
}

#[test]
fn a_long_stream_is_read_in_constant_memory() {
    let file = data(vec![7; 100]).to_bytes().unwrap().repeat(20_000);
    let used = allocation_counter::measure(|| {
        assert_eq!(Reader::new(&file[..]).packed().flatten().count(), 20_000);
    });
    assert!(used.bytes_max < 200_000, "{used:?} for {} bytes", file.len());
}
