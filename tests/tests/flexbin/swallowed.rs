//! An error that a `Deserialize` impl swallows leaves the reader after that value, or fails it.

use flexbin_serde::{
    ErrorKind, MessageReader, Options, Value, from_bytes, take_from_bytes, to_bytes,
};
use serde_with::{As, DefaultOnError};
use workspace_tests::swallow::stays_in_place;
use workspace_tests::{mutations, prefixes, unhex};

use crate::{convert, ours, theirs};

#[test]
fn scripted_visitors_never_lose_the_place() {
    let seeds = [
        "0200ff 1d01 03 02ff 1f0000ff 1e00 1f02 1d0102 02ff 1e00 ff ff",
        "1f00 1dfe 04 190161 02ff 0202 1f 1f02 1b0102ffff ff ff ff ff",
        "1f00 1bfc10 ffffffffffffffffffffffffffffffff ff 1f01 1dfa02 02ff 02ff ff ff",
        "1e00 02 0161 0162 1e01 0100 2002 0a000000 0100 0200ff ff 1603 ffffffff ff",
    ];
    let (mut rng, mut outcomes) = (fastrand::Rng::with_seed(1), [0; 2]);
    for bytes in
        seeds.into_iter().flat_map(|seed| mutations(&unhex(seed), 1500).collect::<Vec<_>>())
    {
        let Ok(message) = from_bytes::<Value>(&bytes) else { continue };
        for value in message.fields().unwrap().iter().map(|(_, value)| value).chain([&message]) {
            for round in 0..20 {
                let script: Vec<u8> = std::iter::repeat_with(|| rng.u8(..)).take(40).collect();
                let options = Options::new().named(round % 4 == 0);
                outcomes[usize::from(stays_in_place(value, &script, options))] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 5_000), "{outcomes:?}");
}

#[test]
fn a_value_that_the_buffer_cannot_take_fails_every_reader() {
    theirs! {
        enum Colour { Red, Green, Blue }
        struct Lenient { #[serde(with = "As::<DefaultOnError>")] e: Option<Colour>, n: Option<u8> }
    }
    let stream = to_bytes(&Lenient { e: Some(Colour::Blue), n: Some(7) }).unwrap().repeat(2);
    let from_stream = MessageReader::<_, Lenient>::new(&stream[..]).next().unwrap();
    for error in [take_from_bytes::<Lenient>(&stream).unwrap_err(), from_stream.unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("has no names"), "{error}");
    }
}

#[derive(Debug, PartialEq)]
struct Maybe<T>(Option<T>);

impl<'de, T: serde::Deserialize<'de>> serde::Deserialize<'de> for Maybe<T> {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Ok(Maybe(T::deserialize(input).ok()))
    }
}

#[test]
fn a_cut_message_still_asks_for_more_input() {
    for prefix in prefixes(&to_bytes(&("text", 70_000)).unwrap()) {
        let error = take_from_bytes::<Maybe<(String, u32)>>(prefix).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
    }
}

#[test]
fn fixed_data_that_is_read_in_part_fails_the_message() {
    ours! {
        struct Flags { #[flexbin(id = 1)] first: bool, #[flexbin(id = 2)] second: u8 }
        struct Written(#[flexbin(fixed)] [u8; 2], #[flexbin(id = 1)] Option<u8>);
    }
    #[derive(Debug, flexbin_serde::Deserialize)]
    #[expect(dead_code)]
    struct Read(#[flexbin(fixed)] Maybe<Flags>, #[flexbin(id = 1)] Option<u8>);

    assert_eq!(convert::<Read>(&Written([2, 255], None)).unwrap_err().kind(), ErrorKind::Custom);
    assert!(take_from_bytes::<Read>(&[2, 255, 255]).is_err());
}
