//! Damaged records end in a value or in an error that says where.

use caelum_records::ErrorKind::{Malformed, OutOfRange, TrailingBytes, UnexpectedEnd, Unsupported};
use caelum_records::{Event, EventBatch, EventView, Item, Ohlcv, Options};
use workspace_tests::{mutations, prefixes, unhex};

use crate::vectors::{bars, batches, items};

/// `inspect` always takes the general reader, so this also holds the quick one to it.
macro_rules! check_damaged {
    ($record:ident, $vectors:expr) => {
        for vector in $vectors {
            let cut = prefixes(&vector.bytes).map(<[u8]>::to_vec);
            for bytes in cut.chain(mutations(&vector.bytes, 60)) {
                let inspected = $record::inspect(&bytes, Options::new(), drop);
                match $record::from_bytes(&bytes) {
                    Ok(value) => {
                        inspected.unwrap();
                        let packed = value.to_bytes().unwrap();
                        assert_eq!($record::from_bytes(&packed).unwrap(), value, "{bytes:02x?}");
                    }
                    Err(error) => {
                        assert_eq!(inspected.unwrap_err().to_string(), error.to_string());
                        assert!(error.offset().unwrap() <= bytes.len() as u64, "{error}");
                    }
                }
            }
        }
    };
}

#[test]
fn damaged_bars_give_a_value_or_an_error() {
    check_damaged!(Ohlcv, bars());
}

#[test]
fn damaged_items_give_a_value_or_an_error() {
    check_damaged!(Item, items());
}

#[test]
fn damaged_batches_give_a_value_or_an_error() {
    check_damaged!(EventBatch, batches());
}

#[test]
fn faults_in_a_bar_are_named() {
    for (hex, kind, message) in [
        ("", UnexpectedEnd, "flags: needs 1 byte, but the record has 0 left, at byte 0"),
        ("08 21 11 27", UnexpectedEnd, "open: needs 2 bytes, but the record has 1 left, at byte 3"),
        (
            "08 21 11 27a6 e7 32 19",
            UnexpectedEnd,
            "volume: needs 1 byte, but the record has 0 left, at byte 8",
        ),
        (
            "00 10 00 0102030405",
            Malformed,
            "open and high widths: open is marked as relative to itself, at byte 1",
        ),
        (
            "02 00 00 01 80 01 01",
            Malformed,
            "high length: is -128, but must be 1 or more, at byte 4",
        ),
        ("02 00 00 01 01 00 01", Malformed, "low length: is 0, but must be 1 or more, at byte 5"),
        (
            "11 00 00 0080000000 00 0102030405",
            OutOfRange,
            "price scale: 2147483648 does not fit i32, at byte 3",
        ),
    ] {
        let error = Ohlcv::from_bytes(&unhex(hex)).unwrap_err();
        assert_eq!((error.kind(), error.to_string().as_str()), (kind, message));
    }
}

#[test]
fn faults_in_an_item_are_named() {
    for (hex, kind, field, offset) in [
        ("00", UnexpectedEnd, "value and volume widths", 1),
        ("00 20", Malformed, "value and volume widths", 1),
        ("00 02", Malformed, "value and volume widths", 1),
        ("02 10 00", Malformed, "value length", 2),
        ("81 00 00 ff7fffffff", OutOfRange, "volume scale", 3),
        ("00 13 01 02", UnexpectedEnd, "volume", 3),
    ] {
        let error = Item::from_bytes(&unhex(hex)).unwrap_err();
        assert_eq!(
            (error.kind(), error.field(), error.offset()),
            (kind, Some(field), Some(offset))
        );
    }
}

#[test]
fn events_before_a_fault_are_delivered() {
    for (hex, kind, field, offset) in [
        ("10 01 00", Unsupported, "header", 2),
        ("21 01", Malformed, "header", 2),
        ("02 01", UnexpectedEnd, "id", 3),
        ("00 01 80", Malformed, "data length", 4),
        ("00 01 05 01 01", UnexpectedEnd, "data", 5),
    ] {
        let record = unhex(&format!("01 09 {hex}"));
        let mut events = EventView::new(&record).unwrap();
        assert_eq!(events.next().unwrap().unwrap(), Event::delete(9));
        let error = events.next().unwrap().unwrap_err();
        assert_eq!(
            (error.kind(), error.field(), error.offset()),
            (kind, Some(field), Some(offset))
        );
        assert_eq!(error.event_index(), Some(1));
        assert!(events.next().is_none());
    }
}

#[test]
fn a_single_event_refuses_what_follows_it() {
    let error = Event::from_bytes(&unhex("01 01 01 02")).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (TrailingBytes, Some(2)));
}
