//! The forms for binary formats, and both forms inside serde's buffering.

use std::fmt::Debug;

use caelum_records::{Decimal, Event, EventBatch, Item, Ohlcv};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use workspace_tests::{mutations, prefixes, unhex};

use crate::vectors::{bars, batches, items};
use crate::{dec, typical_bar};

trait Subject: Serialize + DeserializeOwned + PartialEq + Debug + Clone {}

impl<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone> Subject for T {}

fn cbor(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    bytes
}

fn through_self_describing<T: Subject>(value: &T) {
    let json = serde_json::to_string(value).unwrap();
    assert_eq!(&serde_json::from_str::<T>(&json).unwrap(), value);
    assert_eq!(&ciborium::from_reader::<T, _>(&cbor(value)[..]).unwrap(), value);
    for bytes in [rmp_serde::to_vec(value).unwrap(), rmp_serde::to_vec_named(value).unwrap()] {
        assert_eq!(&rmp_serde::from_slice::<T>(&bytes).unwrap(), value);
        assert_eq!(&rmp_serde::from_read::<_, T>(&bytes[..]).unwrap(), value);
    }
}

fn everywhere<T: Subject>(value: T) {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Row<T> {
        record: T,
        maybe: Option<T>,
        time: u32,
    }
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Flattened<T> {
        #[serde(flatten)]
        row: Row<T>,
    }
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged<T> {
        Flag(bool),
        Record(T),
    }
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged<T> {
        Update { record: T },
    }

    let row = Row { record: value.clone(), maybe: Some(value.clone()), time: 9 };
    let bytes = postcard::to_stdvec(&row).unwrap();
    assert_eq!(postcard::from_bytes::<Row<T>>(&bytes).unwrap(), row);
    let config = bincode::config::standard();
    let bytes = bincode::serde::encode_to_vec(&row, config).unwrap();
    assert_eq!(bincode::serde::decode_from_slice::<Row<T>, _>(&bytes, config).unwrap().0, row);
    through_self_describing(&row);
    through_self_describing(&Flattened { row });
    through_self_describing(&Untagged::Record(value.clone()));
    through_self_describing(&Tagged::Update { record: value });
}

/// The record's own fields stand beside those of its parent.
fn spread_out<T: Subject>(record: T) {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Key {
        symbol: String,
    }
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Row<T> {
        time: u32,
        #[serde(flatten)]
        record: T,
        #[serde(flatten)]
        key: Key,
    }
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged<T> {
        Record(T),
    }
    through_self_describing(&Tagged::Record(record.clone()));
    through_self_describing(&Row { time: 9, record, key: Key { symbol: "X".into() } });
}

#[test]
fn bars_and_their_decimals_pass_through_every_format() {
    for vector in bars() {
        everywhere(vector.value.close());
        everywhere(vector.value.clone());
        spread_out(vector.value);
    }
}

#[test]
fn items_pass_through_every_format() {
    for vector in items() {
        everywhere(vector.value.clone());
        spread_out(vector.value);
    }
}

#[test]
fn events_pass_through_every_format() {
    batches().into_iter().for_each(|vector| everywhere(vector.value));
    for event in [Event::new(1, b"a"), Event::new(2, b""), Event::new(3, &[0xff]), Event::delete(4)]
    {
        everywhere(event.clone());
        spread_out(event);
    }
}

#[test]
fn records_longer_than_a_formats_scratch_buffer_pass() {
    let item = Item::new().with_custom_data(vec![0xfe; 5000]);
    everywhere(item.clone());
    spread_out(item);
    everywhere(Event::new(1, vec![b'a'; 5000]));
    everywhere(dec(&"9".repeat(10_000)));
}

#[test]
fn a_record_is_its_native_bytes() {
    let bar = typical_bar();
    let with_prefix = |prefix| unhex(&format!("{prefix} 08 21 11 27a6 e7 32 19 04b0"));
    let config = bincode::config::standard();
    assert_eq!(postcard::to_stdvec(&bar).unwrap(), with_prefix("0a"));
    assert_eq!(bincode::serde::encode_to_vec(&bar, config).unwrap(), with_prefix("0a"));
    assert_eq!(rmp_serde::to_vec(&bar).unwrap(), with_prefix("c4 0a"));
    assert_eq!(cbor(&bar), with_prefix("4a"));

    let item = Item::new().with_value(dec("1.00")).with_volume(dec("1")).with_custom_data(b"x");
    assert_eq!(postcard::to_stdvec(&item).unwrap(), unhex("05 08 11 64 01 78"));
    assert_eq!(postcard::to_stdvec(&Event::delete(3)).unwrap(), unhex("02 01 03"));
    let batch = EventBatch::from(vec![Event::new(7, b"a"), Event::delete(3)]);
    assert_eq!(postcard::to_stdvec(&batch).unwrap(), unhex("06 00 07 01 61 01 03"));
}

#[test]
fn a_decimal_is_its_scale_and_its_digits() {
    for (text, hex) in [
        ("0", "02 00 00"),
        ("123.450", "04 03 01e23a"),
        ("-1e127", "02 81 ff"),
        ("1e-127", "02 7f 01"),
        ("1e128", "06 80 ffffff80 01"),
        ("1e-128", "06 80 00000080 01"),
        ("9223372036854775808", "0a 00 008000000000000000"),
    ] {
        assert_eq!(postcard::to_stdvec(&dec(text)).unwrap(), unhex(hex));
        assert_eq!(postcard::from_bytes::<Decimal>(&unhex(hex)).unwrap(), dec(text));
    }
    for hex in ["00", "01 02", "02 80 01", "05 80 00000080"] {
        assert!(postcard::from_bytes::<Decimal>(&unhex(hex)).is_err(), "{hex}");
    }
}

#[test]
fn a_damaged_record_is_refused_with_its_own_error() {
    let message = rmp_serde::from_slice::<Ohlcv>(&unhex("c4 04 08 21 11 27")).unwrap_err();
    assert!(message.to_string().contains("open: needs 2 bytes"), "{message}");

    let bytes = cbor(&(typical_bar(), dec("1e200"), Item::new(), Event::new(1, b"abc")));
    for damaged in prefixes(&bytes).map(<[u8]>::to_vec).chain(mutations(&bytes, 500)) {
        type All = (Ohlcv, Decimal, Item<'static>, Event<'static>);
        if let Ok(all) = ciborium::from_reader::<All, _>(&damaged[..]) {
            assert_eq!(ciborium::from_reader::<All, _>(&cbor(&all)[..]).unwrap(), all);
        }
    }
}

#[test]
fn data_is_borrowed_on_request() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Message<'a> {
        #[serde(borrow, deserialize_with = "Item::deserialize_borrowed")]
        item: Item<'a>,
        #[serde(borrow, deserialize_with = "Event::deserialize_borrowed")]
        event: Event<'a>,
        #[serde(borrow, deserialize_with = "EventBatch::deserialize_borrowed")]
        batch: EventBatch<'a>,
    }
    let message = Message {
        item: Item::new().with_custom_data(b"one"),
        event: Event::new(1, b"two"),
        batch: vec![Event::new(2, b"three")].into(),
    };
    let check = |read: Message<'_>, input: &[u8]| {
        assert_eq!(read, message);
        let data = [Some(read.item.custom_data()), read.event.data(), read.batch[0].data()];
        assert!(data.iter().all(|data| input.as_ptr_range().contains(&data.unwrap().as_ptr())));
    };
    let bytes = postcard::to_stdvec(&message).unwrap();
    check(postcard::from_bytes(&bytes).unwrap(), &bytes);
    let bytes = rmp_serde::to_vec(&message).unwrap();
    check(rmp_serde::from_slice(&bytes).unwrap(), &bytes);
    let config = bincode::config::standard();
    let bytes = bincode::serde::encode_to_vec(&message, config).unwrap();
    check(bincode::serde::borrow_decode_from_slice(&bytes, config).unwrap().0, &bytes);
}
