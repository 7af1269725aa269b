//! Limits, and input that claims more than it holds.

use resultset_serde::ErrorKind::*;
use resultset_serde::*;
use serde::de::IgnoredAny;
use workspace_tests::unhex;

use crate::support::{all_ways, from_chunks, from_stream, recast, relation};

fn nested(levels: usize) -> Vec<u8> {
    [vec![0x80; levels], vec![0x01]].concat()
}

#[test]
fn nesting_stops_at_128_levels_when_read_skipped_or_written() {
    let value: Value = from_bytes(&nested(128)).unwrap();
    from_bytes::<IgnoredAny>(&nested(128)).unwrap();
    from_bytes::<serde_json::Value>(&nested(128)).unwrap();
    assert_eq!(to_bytes(&value).unwrap(), nested(128));
    assert_eq!(all_ways(&nested(128), &[]), [Ok(value.clone())]);
    assert_eq!(to_bytes(&(value,)).unwrap_err().kind(), LimitExceeded);

    for input in [nested(129), nested(1_000_000)] {
        let errors = [
            from_bytes::<Value>(&input).unwrap_err(),
            from_bytes::<IgnoredAny>(&input).unwrap_err(),
            from_bytes::<((IgnoredAny,),)>(&input).unwrap_err(),
            RowReader::new(&input[..]).read_row::<Value>().unwrap_err(),
        ];
        for error in errors {
            assert_eq!((error.kind(), error.offset()), (LimitExceeded, Some(128)));
            let message = error.to_string();
            assert!(message.contains("`Options::max_depth`") && message.len() < 120, "{message}");
        }
    }
}

#[test]
fn the_depth_can_be_changed_and_skipping_needs_no_stack() {
    let [two, any] = [2, usize::MAX].map(|levels| Options::new().max_depth(levels));
    assert_eq!(two.to_bytes(&[[1]]).unwrap(), nested(2));
    assert_eq!(two.to_bytes(&[[[1]]]).unwrap_err().kind(), LimitExceeded);
    assert_eq!(two.from_bytes::<Value>(&nested(3)).unwrap_err().kind(), LimitExceeded);
    any.from_bytes::<IgnoredAny>(&nested(1_000_000)).unwrap();
}

#[test]
fn a_type_that_recurses_without_reading_is_stopped() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    struct Chain(Option<Box<Chain>>);
    assert_eq!(recast(()), Ok(Chain(None)));
    assert_eq!(recast::<Chain>(1), Err(Unsupported));
    assert!(crate::support::row_error::<Chain>(&nested(1), &["a"]).contains("without end"));
    assert_eq!(recast(vec![1; 300]), Ok(vec![Some(1); 300]));
}

#[test]
fn a_huge_length_with_no_data_allocates_nothing_for_it() {
    for header in ["f0", "f1", "f2", "f8", "f9", "ed 00"] {
        for len in ["8080808008", "808080808080808080", "ffffffffffffffffff"] {
            let input = unhex(&format!("80 {header} {len}"));
            let usage = allocation_counter::measure(|| {
                assert!(from_bytes::<Value>(&input).is_err());
                assert!(from_bytes::<(Vec<u64>,)>(&input).is_err());
                assert!(from_bytes::<IgnoredAny>(&input).is_err());
                assert!(RowReader::new(&input[..]).read_row::<Value>().is_err());
            });
            assert!(usage.bytes_max < 32 << 10, "{header} {len}: {usage:?}");
        }
    }
}

#[test]
fn a_stream_buffers_no_row_over_the_size_limit() {
    let input = relation([(1, "a".repeat(7)), (2, "b".repeat(8)), (3, String::new())]);
    let options = Options::new().max_size(10);
    let error = "row 1, column 1: the row is larger than `Options::max_size`, 10 bytes, at byte 12";
    let expected = [Ok((1, "a".repeat(7))), Err(error.to_owned())];
    for step in [1, 3, 100] {
        assert_eq!(from_stream(&input, step, &[], options), expected);
        assert_eq!(from_chunks(&input, step, &[], options).0, expected);
    }
    assert_eq!(
        RowReader::from_slice_with_options(&input, options)
            .deserialize::<Value>()
            .flatten()
            .count(),
        3
    );
    options.from_reader::<_, Value>(&input[..10]).unwrap();
    assert_eq!(options.from_reader::<_, Value>(&input[10..21]).unwrap_err().kind(), LimitExceeded);
}

#[test]
fn an_endless_row_is_cut_off() {
    use std::io::{Read, repeat};
    let start = unhex("f8 ffffffffffffffff7f");
    let usage = allocation_counter::measure(|| {
        let endless = start.chain(repeat(0));
        let mut reader = RowReader::with_options(endless, Options::new().max_size(100_000));
        assert_eq!(reader.read_row::<Value>().unwrap_err().kind(), LimitExceeded);
    });
    assert!(usage.bytes_max < 200_000, "{usage:?}");

    // The default refuses a longer row by its header.
    let start = unhex("80 f1 8080808001");
    let error = RowReader::new(start.chain(repeat(0))).read_row::<Value>().unwrap_err();
    assert!(error.to_string().contains("`Options::max_size`, 268435456 bytes"), "{error}");
}

#[test]
fn a_megabyte_of_coefficient_needs_a_higher_limit() {
    let decimal =
        Decimal::from_big_coefficient(BigInt::from_signed_bytes_be(&vec![0x55; 1 << 20]), -2);
    let raised = Options::new().max_number_size(1 << 20);
    let bytes = raised.to_bytes(&decimal).unwrap();
    assert!(raised.from_bytes::<Decimal>(&bytes).unwrap() == decimal);
    let errors = [
        to_bytes(&decimal).err(),
        from_bytes::<Decimal>(&bytes).err(),
        from_bytes::<Value>(&bytes).err(),
        from_bytes::<String>(&bytes).err(),
        from_bytes::<bigdecimal::BigDecimal>(&bytes).err(),
    ];
    for error in errors.map(Option::unwrap) {
        assert_eq!(error.kind(), LimitExceeded);
        assert!(error.to_string().contains("`Options::max_number_size`"));
    }
    assert!(raised.from_bytes::<u64>(&bytes).unwrap_err().to_string().len() < 100);
}

#[test]
fn a_megabyte_of_digits_in_a_character_entry_is_not_parsed() {
    #[derive(Debug, serde::Deserialize)]
    struct Native(#[serde(with = "with::bigdecimal")] bigdecimal::BigDecimal);

    let digits = "9".repeat(1 << 20);
    assert_eq!(recast::<Decimal>(&digits), Err(LimitExceeded));
    assert_eq!(recast::<rust_decimal::Decimal>(&digits), Err(LimitExceeded));
    assert_eq!(recast::<Native>(&digits).map(|native| native.0), Err(LimitExceeded));
    assert_eq!(recast::<Bits>("1".repeat(1 << 18)).map(|bits| bits.len()), Ok(1 << 18));

    // The longest text of a decimal that the default limit lets through.
    let longest =
        Decimal::from_big_coefficient(BigInt::from(-1) << (65_536 * 8 - 1), -157_827 - 64);
    assert!(recast::<Decimal>(longest.to_string()).unwrap() == longest);
}

#[test]
fn options_have_every_function_of_the_root() {
    let flat = Options::new().max_depth(1);
    let mut out = vec![0xe8];
    flat.append_to_vec(&[1], &mut out).unwrap();
    assert_eq!(flat.append_to_vec(&[[1]], &mut out).unwrap_err().kind(), LimitExceeded);
    assert_eq!(flat.to_writer(&mut out, &[[1]]).unwrap_err().kind(), LimitExceeded);
    flat.to_writer(&mut out, &2).unwrap();
    assert_eq!(out, unhex("e8 8001 02"));
    assert_eq!(flat.take_from_bytes::<[u8; 1]>(&out[1..]).unwrap(), ([1], &[2][..]));
    assert_eq!(flat.take_from_bytes::<Value>(&nested(2)).unwrap_err().kind(), LimitExceeded);
}

#[test]
fn an_extreme_exponent_is_never_expanded() {
    let usage = allocation_counter::measure(|| {
        for exponent in [i32::MAX, -i32::MAX, i32::MIN] {
            let decimal = Decimal::from_coefficient(10, exponent);
            assert_eq!(recast::<String>(&decimal), Ok(format!("10e{exponent}")));
            assert_eq!(recast::<u128>(&decimal), Err(OutOfRange));
            assert_eq!(recast::<rust_decimal::Decimal>(&decimal), Err(OutOfRange));
            assert_eq!(recast::<u8>(Decimal::from_coefficient(0, exponent)), Ok(0));
        }
    });
    assert!(usage.bytes_max < 4096, "{usage:?}");
}
