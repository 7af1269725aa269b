//! The layout that Caelum's services write.

use caelum_records::ErrorKind::{self, *};
use caelum_records::{Decimal, Item, ItemView, Layout, Ohlcv, OhlcvView, Options, Part, Result};
use workspace_tests::{mutations, prefixes, unhex};

use crate::vectors::{Vector, bars_in, items_in};
use crate::{dec, numbers_of, try_bar, typical_bar};

const KAFKA: Options = Options::new().layout(Layout::Kafka);

fn items() -> Vec<Vector<Item<'static>>> {
    items_in("caelum-kafka-item.jsonl")
}

fn bars() -> Vec<Vector<Ohlcv>> {
    bars_in("caelum-kafka-ohlcv.jsonl")
}

fn trade(value: &str, volume: &str) -> Item<'static> {
    Item::new().with_value(dec(value)).with_volume(dec(volume))
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, kind: ErrorKind, start: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().starts_with(start), "{error:?}");
}

/// Reads and writes every vector. Then damages it: `inspect` takes the general reader, so that
/// holds the quick one to it.
macro_rules! check_vectors {
    ($record:ident, $vectors:expr) => {
        for Vector { name, bytes, value, canonical } in $vectors {
            assert_eq!($record::from_bytes_with_options(&bytes, KAFKA).expect(&name), value);
            let mut out = vec![0xaa];
            value.append_to_vec_with_options(&mut out, KAFKA).unwrap();
            assert_eq!(out[1..] == bytes, canonical, "{name}: wrote {}", hex::encode(&out));
            assert_eq!($record::from_bytes_with_options(&out[1..], KAFKA).unwrap(), value);

            let cut = prefixes(&bytes).map(<[u8]>::to_vec);
            for bytes in cut.chain(mutations(&bytes, 60)) {
                let mut covered = Vec::<u8>::new();
                let dumped = $record::inspect(&bytes, KAFKA, |part| covered.extend(part.bytes()));
                match $record::from_bytes_with_options(&bytes, KAFKA) {
                    Ok(value) => {
                        assert!(dumped.is_ok() && bytes == covered, "{bytes:02x?}");
                        let packed = value.to_bytes_with_options(KAFKA).unwrap();
                        let again = $record::from_bytes_with_options(&packed, KAFKA);
                        assert_eq!(again.unwrap(), value, "{bytes:02x?}");
                    }
                    Err(error) => {
                        assert_eq!(dumped.unwrap_err().to_string(), error.to_string());
                        assert!(error.offset().unwrap() <= bytes.len() as u64, "{error}");
                        assert_eq!(error.valid_as().is_some(), $record::from_bytes(&bytes).is_ok());
                    }
                }
            }
            if let Err(error) = $record::from_bytes(&bytes) {
                assert_eq!(error.valid_as(), Some(Layout::Kafka), "{name}");
            }
        }
    };
}

#[test]
fn item_vectors_hold_and_their_damage_is_an_error_or_a_value() {
    check_vectors!(Item, items());
}

#[test]
fn bar_vectors_hold_and_their_damage_is_an_error_or_a_value() {
    check_vectors!(Ohlcv, bars());
}

#[test]
fn views_read_the_vectors() {
    for Vector { name, bytes, value, .. } in items() {
        let view = ItemView::with_options(&bytes, KAFKA).unwrap();
        assert_eq!((view.value(), view.volume()), (value.value(), value.volume()), "{name}");
    }
    for Vector { name, bytes, value, .. } in bars() {
        let view = OhlcvView::with_options(&bytes, KAFKA).unwrap();
        let numbers = [view.open(), view.high(), view.low(), view.close(), view.volume()];
        assert_eq!(numbers, numbers_of(&value), "{name}");
    }
}

#[test]
fn an_item_is_compact_only_where_caelum_reads_it_right() {
    for (value, volume, hex) in [
        ("0", "0", "01 00 0000"),
        ("327.67", "6.3", "fd 12 7fff"),
        ("327.68", "6.3", "0a 12 008000 3f"),
        ("1", "64", "02 00 01 40"),
        ("-1", "0", "02 00 ff 00"),
        ("1", "-1", "02 00 01 ff"),
        ("10957.3", "11", "0a 01 01ac05 0b"),
    ] {
        let (item, record) = (trade(value, volume), unhex(hex));
        assert_eq!(item.to_bytes_with_options(KAFKA).unwrap(), record);
        assert_eq!(Item::from_bytes_with_options(&record, KAFKA).unwrap(), item);
    }
}

#[test]
fn numbers_of_every_width_return_without_the_heap() {
    let mut rng = fastrand::Rng::with_seed(18);
    let mut out = Vec::with_capacity(64);
    let used = allocation_counter::measure(|| {
        for _ in 0..20_000 {
            let [a, b] = [(); 2].map(|()| rng.i32(0..16));
            let [open, high, low, close, volume] = [(); 5].map(|()| match rng.u8(..8) {
                0 => i64::MIN,
                1 => i64::MAX,
                _ => rng.i64(..) >> rng.u32(..64),
            });
            let bar =
                Ohlcv::from_unscaled([open, high, low, open.wrapping_add(close)], a, volume, b);
            out.clear();
            bar.append_to_vec_with_options(&mut out, KAFKA).unwrap();
            assert_eq!(Ohlcv::from_bytes_with_options(&out, KAFKA).unwrap(), bar);

            let item = Item::new().with_value(Decimal::new(open, a));
            let item = item.with_volume(Decimal::new(volume, b));
            out.clear();
            item.append_to_vec_with_options(&mut out, KAFKA).unwrap();
            assert_eq!(Item::from_bytes_with_options(&out, KAFKA).unwrap(), item);
        }
    });
    assert_eq!(used.count_total, 0);
}

#[test]
fn what_the_layout_cannot_hold_is_refused_and_nothing_is_written() {
    const BIG: &str = "9223372036854775808";
    let mut out = vec![1];
    for (item, kind, start) in [
        (trade("1", "1").with_custom_data(b"B"), Unsupported, "custom data: the Kafka layout"),
        (Item::new(), Unsupported, "value: the Kafka layout requires one"),
        (trade("1e-16", "1"), OutOfRange, "value scale: is 16, but the Kafka layout holds 0 to 15"),
        (trade("1", "1e1"), OutOfRange, "volume scale: is -1"),
        (trade(BIG, "1"), OutOfRange, "value: does not fit i64"),
        (trade("1", BIG), OutOfRange, "volume: does not fit i64"),
    ] {
        assert_refused(item.append_to_vec_with_options(&mut out, KAFKA), kind, start);
    }
    for (numbers, start) in [
        (["1e-16", "1", "1", "1", "1"], "price scale: is 16"),
        (["1", "1", "1", "1", "1e-16"], "volume scale: is 16"),
        (["1", "1", BIG, "1", "1"], "low: does not fit i64"),
    ] {
        let bar = try_bar(numbers).unwrap();
        assert_refused(bar.append_to_vec_with_options(&mut out, KAFKA), OutOfRange, start);
    }
    assert_eq!(out, [1]);
}

#[test]
fn faults_are_named() {
    for (hex, kind, start) in [
        ("03 00 0000", Malformed, "flags: the type is 3, but an item's is 1 or 2"),
        ("01 00 00", UnexpectedEnd, "value: needs 2 bytes, but the record has 1 left"),
        ("02 00 01 01 00", TrailingBytes, "volume: should end the record, but is followed by 1"),
    ] {
        assert_refused(Item::from_bytes_with_options(&unhex(hex), KAFKA), kind, start);
    }
    let strict = KAFKA.max_number_size(8);
    for (hex, kind, start) in [
        ("01 00 00 00 0102030405", Malformed, "flags: the type is 1, but a bar's is 2"),
        ("22 00 00 00 0102030405", Malformed, "flags: bits 5 to 7"),
        ("02 00 01 00 0102030405", Malformed, "open and high widths: open is marked"),
        ("06 00 00 00 0102030405", UnexpectedEnd, "volume: needs 2 bytes"),
        ("1e 00 00 00 0102030405", UnexpectedEnd, "volume: needs 8 bytes"),
        ("02 00 00 00 010203040506", TrailingBytes, "volume: should end the record"),
        ("02 00 1e 00 7fffffffffffffff ff 030405", OutOfRange, "high: does not fit i64"),
        ("1e 00 00 00 01020304 010000000000000000", LimitExceeded, "volume: the number is larger"),
    ] {
        assert_refused(Ohlcv::from_bytes_with_options(&unhex(hex), strict), kind, start);
        assert_refused(OhlcvView::with_options(&unhex(hex), strict), kind, start);
    }
}

#[test]
fn an_error_names_the_layout_in_which_the_record_is_valid() {
    let error = Item::from_bytes(&unhex("a1 0b 36c9")).unwrap_err();
    assert!(error.to_string().contains("valid with `Options::layout(Layout::Kafka)`"), "{error}");
    let record = typical_bar().to_bytes().unwrap();
    assert_eq!(
        Ohlcv::from_bytes_with_options(&record, KAFKA).unwrap_err().to_string(),
        "flags: the type is 0, but a bar's is 2; \
         the record is valid with `Options::layout(Layout::Pk1)`, at byte 0"
    );
    assert_eq!(Item::from_bytes(&[0x08]).unwrap_err().valid_as(), None);
}

#[test]
fn a_dump_explains_each_byte() {
    let line = |part: Part<'_>| {
        format!("{} {}: {}", hex::encode(part.bytes()), part.name(), part.meaning())
    };
    let mut lines = Vec::new();
    Item::inspect(&unhex("cd 09 e407"), KAFKA, |part| lines.push(line(part))).unwrap();
    let record = typical_bar().to_bytes_with_options(KAFKA).unwrap();
    Ohlcv::inspect(&record, KAFKA, |part| lines.push(line(part))).unwrap();
    assert_eq!(
        lines,
        [
            "cd flags: type 1, unscaled volume 51",
            "09 scales: scale 9, volume scale 0",
            "e407 value: 0.000058375",
            "06 flags: type 2, volume in 2 bytes",
            "02 scales: scale 2, volume scale 0",
            "12 open and high widths: open in 2 bytes, relative high in 1 byte",
            "11 low and close widths: relative low in 1 byte, relative close in 1 byte",
            "27a6 open: 101.50",
            "e7 high: 101.75 (open minus -0.25)",
            "32 low: 101.00 (open minus 0.50)",
            "19 close: 101.25 (open minus 0.25)",
            "04b0 volume: 1200",
        ]
    );
}
