//! Writers, readers, buffers and back-to-back messages.

use std::io::{self, Read};

use bytes::{Buf, BytesMut};
use flexbin_serde::{
    ErrorKind, MessageReader, Messages, Options, append_to_vec, from_buf, from_reader,
    take_from_bytes, to_buf, to_bytes, to_writer,
};
use workspace_tests::{Trickle, foo, prefixes};

use crate::Subject;
use crate::derive_structs::{Order, order};

/// Has nothing yet, like an idle socket.
struct Idle;

impl Read for Idle {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::WouldBlock.into())
    }
}

#[test]
fn every_call_gives_the_same_message() {
    let bytes = to_bytes(&order()).unwrap();
    let (mut file, mut appended, mut buf) = (Vec::new(), vec![7], BytesMut::new());
    to_writer(&mut file, &order()).unwrap();
    append_to_vec(&order(), &mut appended).unwrap();
    to_buf(&mut buf, &order()).unwrap();
    assert_eq!([&file[..], &appended[1..], &buf[..]], [&bytes[..]; 3]);

    assert_eq!(from_reader::<_, Order>(Trickle(&bytes, 1)).unwrap(), order());
    assert_eq!(from_buf::<_, Order>(Buf::chain(&bytes[..5], &bytes[5..])).unwrap(), order());
    assert_eq!(from_buf::<_, Order>(&mut buf).unwrap(), order());
    assert!(buf.is_empty());
    file.push(9);
    assert_eq!(take_from_bytes::<Order>(&file).unwrap(), (order(), &[9][..]));
    let mut messages = Messages::<Order>::new(&file);
    assert_eq!(messages.next().unwrap().unwrap(), order());
    assert_eq!((messages.offset(), messages.rest()), (bytes.len() as u64, &[9][..]));
    assert_eq!(from_reader::<_, Order>(&file[..]).unwrap_err().kind(), ErrorKind::TrailingBytes);
}

#[test]
fn a_failed_write_leaves_the_destination_as_it_was() {
    struct Panics;
    impl serde::Serialize for Panics {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            std::panic::resume_unwind(Box::new(()))
        }
    }
    let unwritable = ("text", std::time::UNIX_EPOCH - std::time::Duration::from_secs(1));
    let mut out = vec![1, 2];
    assert!(append_to_vec(&unwritable, &mut out).is_err());
    assert!(to_writer(&mut out, &unwritable).is_err());
    let append = std::panic::AssertUnwindSafe(|| append_to_vec(&(1, Panics), &mut out));
    assert!(std::panic::catch_unwind(append).is_err());
    assert_eq!(to_buf(&mut out[..], &order()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(out, [1, 2]);
    let error = to_writer(&mut out[..], &order()).unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::WriteZero);
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::WriteZero);
}

fn cut_anywhere<T: Subject + Clone>(value: T, options: Options) {
    let one = options.to_bytes(&value).unwrap();
    let stream = one.repeat(3);
    for input in prefixes(&stream) {
        let mut expected = vec![Ok(value.clone()); input.len() / one.len()];
        if input.len() % one.len() != 0 {
            expected.push(Err((ErrorKind::UnexpectedEnd, Some(input.len() as u64))));
        }
        let summary =
            |item: flexbin_serde::Result<T>| item.map_err(|error| (error.kind(), error.offset()));
        assert_eq!(Vec::from_iter(Messages::with_options(input, options).map(summary)), expected);
        for step in [1, 7, 1000] {
            let reader = MessageReader::with_options(Trickle(input, step), options);
            assert_eq!(Vec::from_iter(reader.map(summary)), expected);
        }
    }
}

#[test]
fn a_clean_end_is_told_from_a_cut_message() {
    let mixed = serde_json::json!({ "text": "я", "list": [1, 70000, 0.1, null, [true]] });
    for options in [Options::new(), Options::new().named(true)] {
        cut_anywhere(order(), options);
        cut_anywhere(mixed.clone(), options);
        cut_anywhere((Some(None::<u8>), u128::MAX, Ok::<_, ()>(order())), options);
    }
    cut_anywhere(foo::RequiredFixed::default(), Options::new());
    cut_anywhere(foo::optional::Foo::default(), Options::new());
}

#[test]
fn a_reader_never_waits_past_a_message_and_goes_on_after_a_timeout() {
    struct Bursts(Vec<Vec<u8>>);
    impl Read for Bursts {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            match self.0.pop().filter(|burst| !burst.is_empty()) {
                Some(burst) => burst.as_slice().read(buffer),
                None => Idle.read(buffer),
            }
        }
    }
    let bytes = to_bytes(&foo::Flat::default()).unwrap();
    let bursts = [&bytes[40..], &[], &bytes[9..40], &bytes[..9]].map(Vec::from).into();
    let mut reader = MessageReader::<_, foo::Flat>::new(Bursts(bursts));
    assert_eq!(reader.next().unwrap().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(reader.next().unwrap().unwrap(), foo::Flat::default());
    assert_eq!(reader.offset(), 73);
}

#[test]
fn a_large_message_arriving_a_byte_at_a_time_takes_linear_work() {
    let allocated = |len: u32| {
        let value: Vec<[u32; 2]> = (0..len).map(|n| [n, n]).collect();
        let bytes = to_bytes(&value).unwrap();
        let mut reader =
            MessageReader::<_, Vec<[u32; 2]>>::new(Read::chain(Trickle(&bytes, 1), Idle));
        allocation_counter::measure(|| assert_eq!(reader.next().unwrap().unwrap(), value))
            .bytes_total
    };
    let (small, large) = (allocated(2_000), allocated(20_000));
    assert!(large < 15 * small, "{small} then {large}");
}

#[test]
fn readers_stop_at_the_size_limit() {
    let bytes = to_bytes(&"a".repeat(96)).unwrap();
    for (limit, expected) in [(100, None), (99, Some(ErrorKind::LimitExceeded))] {
        let options = Options::new().max_size(limit);
        assert_eq!(options.from_reader::<_, String>(&bytes[..]).err().map(|e| e.kind()), expected);
        for step in [1, 1000] {
            let mut reader =
                MessageReader::<_, String>::with_options(Trickle(&bytes, step), options);
            assert_eq!(reader.next().unwrap().err().map(|error| error.kind()), expected);
        }
    }
    let endless = Read::chain(&b"\x18\xff\xff\xff\xff\xff"[..], io::repeat(b'a'));
    let error = MessageReader::<_, String>::new(endless).next().unwrap().unwrap_err();
    assert!(error.to_string().contains("`Options::max_size`"), "{error}");
}

#[test]
fn a_reader_gives_back_what_it_has_not_used() {
    let mut reader = MessageReader::<_, bool>::new(&b"\x01\xff\xffrest"[..]);
    assert!(reader.next().unwrap().unwrap());
    assert_eq!(reader.into_parts().1, b"rest");
}
