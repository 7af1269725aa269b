//! Huge lengths, scales and numbers are refused cheaply, and the limit can be moved.

use caelum_records::{BigInt, Decimal, ErrorKind, Event, EventBatch, Item, Ohlcv, Options, Result};
use workspace_tests::unhex;

use crate::{dec, try_bar};

/// The kind of error, from work that may take next to no memory.
#[track_caller]
fn refusal<T>(work: impl FnOnce() -> Result<T>) -> ErrorKind {
    let mut kind = None;
    let heap = allocation_counter::measure(|| kind = work().err().map(|error| error.kind()));
    assert!(heap.bytes_total < 2000, "{heap:?}");
    kind.expect("an error")
}

#[test]
fn a_huge_length_with_no_data_is_refused() {
    for (length, kind) in
        [("7fffffffffffffff", ErrorKind::UnexpectedEnd), ("8000000000000000", ErrorKind::Malformed)]
    {
        let bar = unhex(&format!("02 ee ee {}", length.repeat(4)));
        let (item, event) = (unhex(&format!("02 f0 {length}")), unhex(&format!("e0 01 {length}")));
        assert_eq!(refusal(|| Ohlcv::from_bytes(&bar)), kind);
        assert_eq!(refusal(|| Item::from_bytes(&item)), kind);
        assert_eq!(refusal(|| EventBatch::from_bytes(&event)), kind);
    }
}

#[test]
fn scales_too_far_apart_are_refused() {
    let numbers = ["0", "1e2147483648", "1e-2147483647", "0", "0"];
    assert_eq!(refusal(|| try_bar(numbers)), ErrorKind::LimitExceeded);
    assert_eq!(
        try_bar(numbers).unwrap_err().to_string(),
        "high: the number is larger than `Options::max_number_size`, 65536 bytes"
    );
}

#[test]
fn a_megabyte_of_digits_is_refused() {
    let text = "7".repeat(1 << 20);
    assert_eq!(refusal(|| text.parse::<Decimal>()), ErrorKind::LimitExceeded);
    let bar = [&unhex("00 00 00 01 01 01 01"), text.as_bytes()].concat();
    assert_eq!(refusal(|| Ohlcv::from_bytes(&bar)), ErrorKind::LimitExceeded);
    let relative = [&unhex("02 05 00 01 100000 01 01  01"), text.as_bytes(), &[1; 3]].concat();
    assert_eq!(refusal(|| Ohlcv::from_bytes(&relative)), ErrorKind::LimitExceeded);
    let item = [&unhex("02 50 100000"), text.as_bytes()].concat();
    assert_eq!(refusal(|| Item::from_bytes(&item)), ErrorKind::LimitExceeded);
    assert_eq!(refusal(|| Item::inspect(&item, Options::new(), drop)), ErrorKind::LimitExceeded);

    let roomy = Options::new().max_number_size(1 << 20);
    assert_eq!(
        Ohlcv::from_bytes_with_options(&bar, roomy).unwrap().to_bytes().unwrap()[7..],
        bar[7..]
    );
    assert_eq!(Item::from_bytes_with_options(&item, roomy).unwrap().to_bytes().unwrap(), item);
}

#[test]
fn padding_does_not_count_against_the_limit() {
    assert_eq!(dec(&format!("{}1", "0".repeat(1 << 20))), dec("1"));
    let item = [unhex("02 50 100000"), vec![0xff; 1 << 20]].concat();
    assert_eq!(Item::from_bytes(&item).unwrap().value(), Some(dec("-1")));
}

#[test]
fn the_default_limit_holds_157_826_digits() {
    let nines = BigInt::from(10).pow(157_826) - 1;
    assert_eq!(Decimal::from_bigint(&nines * 10, 0).unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert_eq!(Decimal::from_bigint(nines, 0).unwrap().unscaled().bits().div_ceil(8), 65_536);
}

#[test]
fn every_way_in_draws_the_limit_at_the_same_number() {
    for size in [8, 9, 40] {
        let options = Options::new().max_number_size(size);
        let top = BigInt::from(1) << (8 * size - 1);
        let cases: [(BigInt, bool); 4] =
            [(&top - 1, true), (-&top, true), (top.clone(), false), (-&top - 1, false)];
        for (unscaled, allowed) in cases {
            let number = Decimal::from_bigint(unscaled.clone(), 0).unwrap();
            // The high is stored relative to an open that is just inside the limit.
            let open = Decimal::from_bigint(&unscaled - &unscaled / (&top - 1), 0).unwrap();
            let bar_with = |options| {
                Ohlcv::with_options(
                    open.clone(),
                    number.clone(),
                    0.into(),
                    0.into(),
                    0.into(),
                    options,
                )
            };
            let (bar, item) =
                (bar_with(Options::new()).unwrap(), Item::new().with_value(number.clone()));
            let binary = postcard::to_stdvec(&number).unwrap();
            let outcomes = [
                Decimal::from_bigint_with_options(unscaled, 0, options).is_ok(),
                Decimal::parse_with_options(&number.to_string(), options).is_ok(),
                bar_with(options).is_ok(),
                Ohlcv::from_bytes_with_options(&bar.to_bytes().unwrap(), options).is_ok(),
                Item::from_bytes_with_options(&item.to_bytes().unwrap(), options).is_ok(),
                Ohlcv::deserialize_with_options(serde_json::to_value(&bar).unwrap(), options)
                    .is_ok(),
                Item::deserialize_with_options(serde_json::to_value(&item).unwrap(), options)
                    .is_ok(),
                Decimal::deserialize_with_options(
                    &mut postcard::Deserializer::from_bytes(&binary),
                    options,
                )
                .is_ok(),
            ];
            assert_eq!(outcomes, [allowed; 8], "{number} in {size} bytes");
        }
    }
}

#[test]
fn whatever_fits_i64_passes_the_lowest_limit() {
    let options = Options::new().max_number_size(0);
    assert_eq!(
        Decimal::parse_with_options("-9223372036854775808", options).unwrap(),
        i64::MIN.into()
    );
}

/// The zeroed pages are never touched, so they cost no memory.
#[test]
#[cfg(target_pointer_width = "64")]
fn a_record_ends_at_two_gibibytes() {
    let zeros = vec![0_u8; 1 << 31];
    assert_eq!(Item::from_bytes(&zeros[1..]).unwrap().custom_data().len(), (1 << 31) - 3);
    assert_eq!(refusal(|| Item::from_bytes(&zeros)), ErrorKind::OutOfRange);
    assert_eq!(refusal(|| EventBatch::from_bytes(&zeros)), ErrorKind::OutOfRange);

    let mut out = vec![1, 2];
    let item = Item::new().with_custom_data(&zeros[2..]);
    assert_eq!(refusal(|| item.append_to_vec(&mut out)), ErrorKind::OutOfRange);
    let batch = EventBatch::from(vec![Event::new(1, &zeros[..1 << 30]); 2]);
    assert_eq!(refusal(|| batch.append_to_vec(&mut out)), ErrorKind::OutOfRange);
    assert_eq!(out, [1, 2]);
}
