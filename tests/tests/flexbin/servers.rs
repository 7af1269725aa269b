//! A caller's buffer, the budget for memory, and the codec.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytes::{Bytes, BytesMut};
use flexbin_serde::{
    Codec, Deserializer, Error, ErrorKind, MessageReader, Options, Value, encoded_len, from_bytes,
    to_bytes, to_slice, to_writer,
};
use serde::de::DeserializeOwned;
use tokio_util::codec::{Decoder, Encoder};
use workspace_tests::{foo, unhex};

use crate::derive_structs::order;
use crate::{ours, theirs};

#[test]
fn a_slice_takes_the_message_or_stays_as_it_was() {
    let (bytes, mut buffer) = (to_bytes(&order()).unwrap(), [7; 64]);
    assert_eq!(encoded_len(&order()).unwrap(), bytes.len());
    let error = to_slice(&order(), &mut buffer[..bytes.len() - 1]).unwrap_err();
    assert_eq!((error.kind(), buffer), (ErrorKind::BufferTooSmall, [7; 64]));
    let order = order();
    let used = allocation_counter::measure(|| {
        assert_eq!(to_slice(&order, &mut buffer[..bytes.len()]).unwrap(), bytes)
    });
    assert_eq!(used.count_total, 0);
}

ours!(
    struct Ours {
        #[flexbin(id = 0, optional)]
        a: [u64; 16],
    }
);
theirs!(
    struct Theirs {
        #[serde(default)]
        a: [u64; 16],
    }
);
ours!(
    struct List<T> {
        #[flexbin(id = 0)]
        items: T,
    }
);
ours!(
    struct Seen {
        #[flexbin(id = 0)]
        items: Vec<Ours>,
    }
);
ours!(
    #[allow(clippy::vec_box)]
    struct Boxes {
        #[flexbin(id = 0)]
        items: Vec<Box<Ours>>,
    }
);

/// A struct whose first field is so many empty structs.
fn empties(count: u32) -> Vec<u8> {
    [unhex("1c00"), count.to_le_bytes().into(), unhex("1fff").repeat(count as usize), vec![0xff]]
        .concat()
}

#[test]
fn the_budget_stops_a_small_message_from_becoming_a_large_value() {
    fn check<T: DeserializeOwned>() {
        let (options, bomb) = (Options::new().max_memory(1 << 20), empties(500_000));
        let used = allocation_counter::measure(|| {
            assert_eq!(
                options.from_bytes::<T>(&bomb).err().unwrap().kind(),
                ErrorKind::LimitExceeded
            );
        });
        assert!(used.bytes_max < 18 << 20, "{}", used.bytes_max);
        let (fits, too_many) = (empties(7_000), empties(30_000));
        assert!(options.from_bytes::<T>(&fits).is_ok());
        assert!(options.from_bytes::<T>(&too_many).is_err() && from_bytes::<T>(&too_many).is_ok());
        assert!(
            serde_path_to_error::deserialize::<_, T>(&mut Deserializer::with_options(
                &too_many, options
            ))
            .is_err()
        );
    }
    check::<Seen>();
    check::<Boxes>();
    check::<List<Vec<Theirs>>>();
    check::<List<Vec<Box<Theirs>>>>();
    check::<List<Vec<Option<Arc<Ours>>>>>();
    check::<Value>();
}

#[test]
fn it_counts_text_bytes_and_maps() {
    fn needs<T: serde::Serialize + DeserializeOwned>(value: T, bytes: usize) {
        let read = |budget| {
            Options::new().max_memory(budget).from_bytes::<T>(&to_bytes(&value).unwrap()).is_ok()
        };
        assert_eq!([read(bytes - 1), read(bytes)], [false, true]);
    }
    needs("a".repeat(1000), 1000);
    needs(order(), 2);
    needs(Bytes::from(vec![0; 1000]), 1000);
    needs(BTreeMap::from_iter((0..100u64).map(|key| (key, key))), 1600);
}

fn kind(error: std::io::Error) -> ErrorKind {
    error.downcast::<Error>().unwrap().kind()
}

#[test]
fn the_codec_takes_messages_however_they_are_cut_and_parses_each_once() {
    let (mut codec, value) =
        (Codec::<Vec<foo::RequiredFixed>>::new(), vec![foo::RequiredFixed::default(); 300]);
    let mut wire = BytesMut::new();
    (0..2).for_each(|_| codec.encode(&value, &mut wire).unwrap());
    let (mut input, mut count) = (BytesMut::with_capacity(wire.len()), 0);
    let used = allocation_counter::measure(|| {
        for &byte in &wire {
            input.extend_from_slice(&[byte]);
            count += codec.decode(&mut input).unwrap().map_or(0, |read| usize::from(read == value));
        }
    });
    assert_eq!((count, codec.decode_eof(&mut input).unwrap()), (2, None));
    assert!(used.count_total < 100, "{}", used.count_total);
    input.extend_from_slice(&wire[..9]);
    assert_eq!(kind(codec.decode_eof(&mut input).unwrap_err()), ErrorKind::UnexpectedEnd);
}

#[test]
fn a_frame_is_a_message_of_bytes() {
    let (mut codec, mut wire) = (Codec::<u8>::new(), BytesMut::new());
    codec.encode(5u8, &mut wire).unwrap();
    assert_eq!(wire, unhex("1aff 04000000 02ff05ff ff"));
    let frame = MessageReader::<_, Bytes>::new(&wire[..]).next().unwrap().unwrap();
    let mut sent = Vec::new();
    to_writer(&mut sent, &frame).unwrap();
    assert_eq!(codec.decode(&mut sent[..].into()).unwrap(), Some(5));
}

#[test]
fn the_codec_has_limits_by_default() {
    let mut wire = BytesMut::from(&to_bytes(&Bytes::from(empties(600_000))).unwrap()[..]);
    assert_eq!(kind(Codec::<Seen>::new().decode(&mut wire).unwrap_err()), ErrorKind::LimitExceeded);
    for (hex, expected) in [
        ("1aff ffffffff", ErrorKind::LimitExceeded),
        ("0200 01", ErrorKind::TypeMismatch),
        ("1bff 00 00", ErrorKind::Malformed),
    ] {
        assert_eq!(
            kind(Codec::<u8>::new().decode(&mut unhex(hex)[..].into()).unwrap_err()),
            expected
        );
    }
}
