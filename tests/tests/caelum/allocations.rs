//! What must not touch the heap.

use std::fmt::Write;

use caelum_records::{Decimal, Event, EventView, Item, ItemView, Ohlcv, OhlcvView};
use workspace_tests::unhex;

use crate::vectors::{bars, batches, items};
use crate::{dec, numbers_of, try_bar, typical_bar};

#[track_caller]
fn without_heap<T>(case: &str, work: impl FnOnce() -> T) -> T {
    let mut result = None;
    let allocations = allocation_counter::measure(|| result = Some(work())).count_total;
    assert_eq!(allocations, 0, "{case}");
    result.unwrap()
}

fn fits(number: &Decimal) -> bool {
    number.unscaled_i64().is_some()
}

/// The vectors include padding beyond eight bytes and nine-byte differences.
#[test]
fn records_that_fit_i64_unpack_and_pack_without_the_heap() {
    for vector in bars().iter().filter(|vector| numbers_of(&vector.value).iter().all(fits)) {
        for capacity in [vector.value.to_bytes().unwrap().len(), 100] {
            let mut out = Vec::with_capacity(capacity);
            without_heap(&vector.name, || {
                Ohlcv::from_bytes(&vector.bytes).unwrap().append_to_vec(&mut out).unwrap();
            });
        }
    }
    for vector in items() {
        if vector.value.value().iter().all(fits) && fits(&vector.value.volume()) {
            let mut out = Vec::with_capacity(vector.bytes.len());
            without_heap(&vector.name, || {
                Item::from_bytes(&vector.bytes).unwrap().append_to_vec(&mut out).unwrap();
            });
        }
    }
}

#[test]
fn text_and_alignment_within_i64_need_no_heap() {
    let mut out = String::with_capacity(100);
    for text in [
        "-9223372036854775808",
        "-0.00000000000000000000000000000000000000000000000000000000000000009223372036854775808",
        "5e-2147483647",
    ] {
        out.clear();
        without_heap(text, || write!(out, "{}", dec(text)).unwrap());
        assert_eq!(out, text);
    }
    let bar = without_heap("align", || try_bar(["101.5", "101.75", "101", "101.25", "1200"]));
    assert_eq!(bar.unwrap(), typical_bar());
}

#[test]
fn serde_needs_no_heap_for_a_small_bar() {
    let (bar, mut buffer) = (typical_bar(), [0; 100]);
    let read: Ohlcv = without_heap("postcard", || {
        postcard::from_bytes(postcard::to_slice(&bar, &mut buffer).unwrap()).unwrap()
    });
    assert_eq!(read, bar);
    let mut json = Vec::with_capacity(200);
    let read: Ohlcv = without_heap("json", || {
        serde_json::to_writer(&mut json, &bar).unwrap();
        serde_json::from_slice(&json).unwrap()
    });
    assert_eq!(read, bar);
}

#[test]
fn a_view_leaves_the_other_numbers_packed() {
    let huge = "9".repeat(500);
    let record = try_bar([&huge, &huge, &huge, "5", &huge]).unwrap().to_bytes().unwrap();
    assert_eq!(without_heap("bar", || OhlcvView::new(&record).unwrap().close()), dec("5"));
    let record = Item::new().with_value(dec(&huge)).with_volume(dec("6")).to_bytes().unwrap();
    assert_eq!(without_heap("item", || ItemView::new(&record).unwrap().volume()), dec("6"));
    for vector in batches() {
        let count = without_heap(&vector.name, || EventView::new(&vector.bytes).unwrap().count());
        assert_eq!(count, vector.value.len());
    }
}

#[test]
fn data_is_borrowed_until_it_is_made_owned() {
    let record = unhex("00 00 01 aa");
    let item = Item::from_bytes(&record).unwrap();
    assert!(std::ptr::eq(item.custom_data(), &record[2..]));
    let event = Event::from_bytes(&record).unwrap();
    assert!(std::ptr::eq(&*event.clone().into_data().unwrap(), &record[3..]));

    let (item, event) = (item.into_owned(), event.into_owned());
    drop(record);
    assert_eq!((item.custom_data(), event.data()), (&[1, 0xaa][..], Some(&[0xaa][..])));
}
