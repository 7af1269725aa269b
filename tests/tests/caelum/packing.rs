//! The bytes of records, against literals and against a plain model of the format.

use caelum_records::{BigInt, Decimal, Event, EventBatch, Item, Ohlcv, OhlcvView};
use proptest::prelude::*;
use workspace_tests::{seeded, unhex};

use crate::{dec, numbers_of, try_bar, typical_bar};

/// Integers around the powers of two, where widths change and `i64` ends.
pub(crate) fn integer() -> impl Strategy<Value = BigInt> {
    let bits = prop_oneof![3 => 0..66_u32, 2 => 61..65_u32, 1 => 0..140_u32, 1 => 1010..1030_u32];
    (bits, any::<bool>(), prop_oneof![-2..=2_i64, -70_000..70_000_i64])
        .prop_map(|(bits, minus, nudge)| (BigInt::from(if minus { -1 } else { 1 }) << bits) + nudge)
}

pub(crate) fn scale() -> impl Strategy<Value = i32> {
    prop_oneof![3 => 0..9, 1 => -200..200, 1 => any::<i32>(), 1 => Just(i32::MIN), 1 => Just(i32::MAX)]
}

fn minimal(value: impl Into<BigInt>) -> Vec<u8> {
    value.into().to_signed_bytes_be()
}

/// The header and numbers of an item or a bar. A field is its bytes and its mark bit.
fn model(fields: &[(Vec<u8>, bool)], scales: [i32; 2]) -> Vec<u8> {
    let long = fields.iter().any(|(bytes, _)| bytes.len() > 8);
    let wide = scales.iter().any(|scale| !(0..8).contains(scale));
    let slots = scales.map(|scale| if wide { minimal(scale).len() - 1 } else { scale as usize });
    let mut record =
        vec![(slots[1] * 32 + slots[0] * 4) as u8 + 2 * u8::from(long) + u8::from(wide)];
    let nibble = |(bytes, mark): &(Vec<u8>, bool)| {
        let width = if long { minimal(bytes.len()).len() } else { bytes.len().max(1) };
        (width as u8 - 1) * 2 + u8::from(*mark)
    };
    record.extend(fields.chunks(2).map(|pair| nibble(&pair[0]) * 16 + nibble(&pair[1])));
    for (bytes, _) in fields.iter().filter(|(bytes, _)| long && !bytes.is_empty()) {
        record.extend(minimal(bytes.len()));
    }
    record.extend(scales.into_iter().filter(|_| wide).flat_map(minimal));
    record.extend(fields.iter().flat_map(|(bytes, _)| bytes));
    record
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn bars_match_the_model(
        open in integer(),
        others in [(integer(), any::<bool>()), (integer(), any::<bool>()), (integer(), any::<bool>())],
        volume in integer(),
        scales in [scale(), scale()],
    ) {
        let others = others.map(|(number, near)| if near { &open - number } else { number });
        let mut fields = vec![(minimal(open.clone()), false)];
        for price in &others {
            let (absolute, relative) = (minimal(price.clone()), minimal(&open - price));
            fields.push(if relative.len() < absolute.len() { (relative, true) } else { (absolute, false) });
        }
        let record = [model(&fields, scales), minimal(volume.clone())].concat();

        let [high, low, close] = others;
        let numbers = [(open, 0), (high, 0), (low, 0), (close, 0), (volume, 1)]
            .map(|(number, group)| Decimal::from_bigint(number, scales[group]).unwrap());
        let [open, high, low, close, volume] = numbers.clone();
        let bar = Ohlcv::new(open, high, low, close, volume).unwrap();
        prop_assert_eq!(&bar.to_bytes().unwrap(), &record);
        prop_assert_eq!(&Ohlcv::from_bytes(&record).unwrap(), &bar);
        prop_assert_eq!(numbers_of(&OhlcvView::new(&record).unwrap().to_ohlcv()), numbers);
    }

    #[test]
    fn items_match_the_model(
        value in prop::option::of(integer()),
        volume in prop_oneof![1 => Just(BigInt::ZERO), 3 => integer()],
        scales in [scale(), scale()],
        data in prop::collection::vec(any::<u8>(), 0..4),
    ) {
        let fields = [value.clone(), Some(volume.clone()).filter(|volume| *volume != BigInt::ZERO)]
            .map(|number| number.map_or((vec![], false), |number| (minimal(number), true)));
        let record = [model(&fields, scales), data.clone()].concat();

        let item = Item::new().with_volume(Decimal::from_bigint(volume, scales[1]).unwrap());
        let item = match value {
            Some(value) => item.with_value(Decimal::from_bigint(value, scales[0]).unwrap()),
            None => item.without_value(scales[0]),
        };
        let item = item.with_custom_data(data);
        prop_assert_eq!(&item.to_bytes().unwrap(), &record);
        prop_assert_eq!(Item::from_bytes(&record).unwrap(), item);
    }
}

#[test]
fn a_typical_bar_has_relative_prices() {
    assert_eq!(typical_bar().to_bytes().unwrap(), unhex("08 21 11 27a6 e7 32 19 04b0"));
}

#[test]
fn a_difference_that_wraps_to_a_short_number_is_not_used() {
    let bar = Ohlcv::from_unscaled([i64::MAX, i64::MIN, i64::MAX, 0], 0, 0, 0);
    let record = unhex("00 ee 10 7fffffffffffffff 8000000000000000 00 00 00");
    assert_eq!(bar.to_bytes().unwrap(), record);
    assert_eq!(Ohlcv::from_bytes(&record).unwrap(), bar);
}

#[test]
fn a_relative_price_can_leave_i64() {
    let bar = Ohlcv::from_bytes(&unhex("00 e1 00 7fffffffffffffff ff 00 00 00")).unwrap();
    assert_eq!(bar.high(), dec("9223372036854775808"));
}

#[test]
fn prices_are_aligned_to_the_finest_scale() {
    let aligned = |numbers| numbers_of(&try_bar(numbers).unwrap()).map(|n| n.to_string());
    assert_eq!(
        aligned(["1.5", "2", "-0.125", "3e2", "7.0"]),
        ["1.500", "2.000", "-0.125", "300.000", "7.0"]
    );
    assert_eq!(
        aligned(["1e5", "2e3", "0e9", "3e4", "1e9"]),
        ["100e3", "2e3", "0e3", "30e3", "1e9"]
    );
    assert_eq!(aligned(["9223372036854775807", "0.1", "0", "0", "0"])[0], "9223372036854775807.0");
    assert_eq!(aligned(["0e2147483648", "1e-2147483647", "0", "0", "0"])[0], "0e-2147483647");
}

#[test]
fn an_items_zero_value_is_present_and_its_zero_volume_is_not() {
    let item = Item::new().with_value(dec("0.0")).with_volume(dec("0.00"));
    assert_eq!(item.to_bytes().unwrap(), unhex("44 10 00"));
    assert_eq!(item.without_value(1).to_bytes().unwrap(), unhex("44 00"));
}

#[test]
fn a_batch_keeps_wide_ids_repeats_and_any_bytes() {
    let batch = EventBatch::from(vec![
        Event::new(i64::MIN, &[0xff, 0x00]),
        Event::delete(i64::MAX),
        Event::new(1, b""),
        Event::delete(1),
    ]);
    let record = unhex("0e 8000000000000000 02 ff00  0f 7fffffffffffffff  00 01 00  01 01");
    assert_eq!(batch.to_bytes().unwrap(), record);
    let read = EventBatch::from_bytes(&record).unwrap();
    assert_eq!(read, batch);
    assert_eq!(read.iter().map(Event::is_delete).collect::<Vec<_>>(), [false, true, false, true]);

    let mut appended = Vec::new();
    batch.iter().for_each(|event| event.append_to_vec(&mut appended).unwrap());
    assert_eq!(appended, record);
}

#[test]
fn data_lengths_keep_a_sign_bit() {
    for (length, head) in [(127, "00 01 7f"), (128, "20 01 0080"), (32_768, "40 01 008000")] {
        let data = vec![7; length];
        let record = [unhex(head), data.clone()].concat();
        assert_eq!(Event::new(1, &data).to_bytes().unwrap(), record);
        assert_eq!(Event::from_bytes(&record).unwrap().data(), Some(&data[..]));
    }
}
