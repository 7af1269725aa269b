//! Where the native path meets serde's, beyond what the matrix of holders covers.

use std::sync::Arc;

use flexbin_serde::{ErrorKind, MessageReader, to_bytes};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_with::{As, DefaultOnError};
use workspace_tests::Trickle;

use crate::{assert_bytes, assert_returns, convert, ours, theirs};

#[derive(Deserialize)]
#[serde(untagged)]
enum Loose {
    Flag(bool),
    Number(u64),
    Text(String),
}

fn number_or_text<'de, D: Deserializer<'de>>(input: D) -> Result<u64, D::Error> {
    match Loose::deserialize(input)? {
        Loose::Flag(_) => Err(serde::de::Error::custom("not a number")),
        Loose::Number(number) => Ok(number),
        Loose::Text(text) => text.parse().map_err(serde::de::Error::custom),
    }
}

#[test]
fn a_function_that_asks_what_a_packed_value_is_learns_it_from_the_fields_type() {
    ours! {
        #[derive(Default)]
        enum Colour { #[default] #[flexbin(id = 0)] Red, #[flexbin(id = 1)] Green, #[flexbin(id = 9)] Blue }
        struct Order {
            #[flexbin(id = 1)] #[serde(deserialize_with = "number_or_text")] n: u64,
            #[flexbin(id = 2)] #[serde(deserialize_with = "As::<DefaultOnError>::deserialize")] colours: Vec<Colour>,
            #[flexbin(id = 3)] #[serde(deserialize_with = "As::<DefaultOnError>::deserialize")] blobs: Vec<Vec<u8>>,
            #[flexbin(id = 4)] #[serde(with = "As::<DefaultOnError>")] colour: Option<Colour>,
        }
    }
    for n in [0, 1, 2] {
        let (colours, blobs) = (vec![Colour::Green, Colour::Blue], vec![vec![1, 2]]);
        let order = Order { n, colours, blobs, colour: Some(Colour::Green) };
        assert_returns(&order);
        let bytes = to_bytes(&order).unwrap();
        assert_eq!(
            MessageReader::<_, Order>::new(Trickle(&bytes, 1)).next().unwrap().unwrap(),
            order
        );
    }
}

/// As in Cargo's `debug = true`, which means 2.
#[test]
fn a_function_that_writes_a_number_as_true_gets_true_back() {
    fn write<S: Serializer>(level: &u8, output: S) -> Result<S::Ok, S::Error> {
        if *level == 2 { true.serialize(output) } else { level.serialize(output) }
    }
    fn read<'de, D: Deserializer<'de>>(input: D) -> Result<u8, D::Error> {
        Ok(match Loose::deserialize(input)? {
            Loose::Flag(on) => 2 * u8::from(on),
            Loose::Number(level) => level as u8,
            Loose::Text(_) => 9,
        })
    }
    ours!(
        struct Profile(
            #[flexbin(id = 1)]
            #[serde(serialize_with = "write", deserialize_with = "read")]
            u8,
        );
    );
    assert_bytes(Profile(2), "0101 ff");
    assert_bytes(Profile(1), "020101 ff");
}

#[test]
fn fixed_bytes_take_the_spelling_that_their_reading_function_asks_for() {
    ours! {
        struct Elements(#[flexbin(fixed)] #[serde(deserialize_with = "Deserialize::deserialize")] Vec<u8>);
        struct Bytes(#[flexbin(fixed)] #[serde(deserialize_with = "serde_bytes::deserialize")] Vec<u8>);
    }
    assert_bytes(Elements(vec![10, 20]), "02000000 020a 0214 ff");
    assert_bytes(Bytes(vec![10, 20]), "02000000 0a14 ff");
}

#[test]
fn a_skipped_default_is_written_where_absence_means_something_else() {
    ours! {
        struct Config { #[flexbin(id = 1, optional)] retries: u8 }
        struct Plain(#[flexbin(id = 1, optional)] #[serde(default, skip_serializing_if = "is_default")] Config);
        struct Shared(#[flexbin(id = 1, optional)] #[serde(skip_serializing_if = "is_default")] Arc<Config>);
    }
    impl Default for Config {
        fn default() -> Self {
            Config { retries: 3 }
        }
    }
    fn is_default<T: Default + PartialEq>(value: &T) -> bool {
        *value == T::default()
    }
    assert_bytes(Plain(Config::default()), "1f01 020103 ff ff");
    assert_bytes(Shared(Arc::default()), "1f01 020103 ff ff");
}

/// Converts between two structs of `min` and `max`.
macro_rules! converts {
    ($($from:ident => $to:ident),*) => {$(
        impl From<$from> for $to {
            fn from(value: $from) -> Self {
                $to { min: value.min, max: value.max }
            }
        }
    )*};
}

#[test]
fn a_type_converted_on_one_side_needs_the_same_ids_on_the_other() {
    theirs! {
        struct Raw { min: Option<u8>, max: Option<u8> }
        struct Reversed { max: Option<u8>, min: Option<u8> }
    }
    ours! {
        struct RawIds { #[flexbin(id = 1)] min: Option<u8>, #[flexbin(id = 2)] max: Option<u8> }
        #[serde(try_from = "Raw")]
        struct FromRaw { #[flexbin(id = 1)] min: Option<u8>, #[flexbin(id = 2)] max: Option<u8> }
        #[serde(into = "Raw")]
        struct IntoRaw { #[flexbin(id = 1)] min: Option<u8>, #[flexbin(id = 2)] max: Option<u8> }
        #[serde(from = "RawIds")]
        struct FromIds { #[flexbin(id = 1)] min: Option<u8>, #[flexbin(id = 2)] max: Option<u8> }
        #[serde(from = "Reversed")]
        struct FromReversed { #[flexbin(id = 1)] min: Option<u8>, #[flexbin(id = 0)] max: Option<u8> }
        #[serde(into = "Reversed")]
        struct IntoReversed { #[flexbin(id = 1)] min: Option<u8>, #[flexbin(id = 0)] max: Option<u8> }
    }
    converts!(Raw => FromRaw, IntoRaw => Raw, RawIds => FromIds);
    converts!(Reversed => FromReversed, IntoReversed => Reversed);
    let (min, max) = (Some(10), Some(20));
    assert_returns(&(FromIds { min, max }, FromReversed { min, max }, IntoReversed { min, max }));
    let errors = [
        convert::<FromRaw>(&FromRaw { min, max }).unwrap_err(),
        convert::<Vec<Option<FromRaw>>>(&[FromRaw { min, max }]).unwrap_err(),
        to_bytes(&IntoRaw { min, max }).unwrap_err(),
    ];
    for error in errors {
        assert!(error.to_string().contains("FlexBin's derive and the same ids"), "{error}");
    }
}

#[test]
fn so_does_a_converted_enum() {
    theirs!(
        enum Raw {
            Buy,
            Sell,
        }
    );
    ours! {
        #[serde(from = "Raw")]
        enum Side { #[flexbin(id = 1)] Buy, #[flexbin(id = 0)] Sell }
        struct Fixed(#[flexbin(fixed)] Side);
    }
    impl From<Raw> for Side {
        fn from(raw: Raw) -> Self {
            if raw == Raw::Buy { Side::Buy } else { Side::Sell }
        }
    }
    assert_eq!(convert::<Side>(&Side::Buy).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(convert::<Fixed>(&Fixed(Side::Buy)).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_converted_newtype_reads_its_packed_number() {
    ours! {
        #[serde(from = "Loose")]
        struct Count(u64);
        struct Order { #[flexbin(id = 1)] count: Count }
    }
    impl From<Loose> for Count {
        fn from(loose: Loose) -> Self {
            Count(if let Loose::Number(number) = loose { number } else { 99 })
        }
    }
    assert_bytes(Order { count: Count(1) }, "0101 ff");
}

#[test]
fn an_unsized_newtype_and_allowed_lints() {
    #[derive(flexbin_serde::Serialize)]
    #[allow(dead_code)]
    struct Name(str);
    fn is_serializable<T: Serialize + ?Sized>() {}
    is_serializable::<Name>();

    #[derive(flexbin_serde::Serialize)]
    struct Tail<T: ?Sized>(#[flexbin(id = 1)] u8, #[flexbin(id = 2)] T);
    let tail: &Tail<[bool]> = &Tail(1, [true]);
    assert_eq!(hex::encode(to_bytes(tail).unwrap()), "01011d020101ff");

    #[deny(non_snake_case, deprecated)]
    mod strict {
        crate::ours! {
            #[allow(non_snake_case, dead_code)]
            struct Camel { #[flexbin(id = 1)] camelCase: u8, #[flexbin(id = 2)] #[deprecated] old: u8 }
        }
    }
}
