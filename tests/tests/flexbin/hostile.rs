//! Damaged and malicious input ends in a value or an error, within bounds.

use flexbin_serde::{
    ErrorKind, Object, Options, Value, from_bytes, from_bytes_named, to_bytes, to_bytes_named,
};
use serde::de::{DeserializeOwned, IgnoredAny};
use workspace_tests::{foo, mutations, prefixes, unhex, vector_lines};

use crate::derive_structs::{Order, order};
use crate::vectors::Line;
use crate::{ours, theirs};

ours! {
    struct Chain { #[flexbin(id = 0)] next: Option<Box<Chain>> }
    struct Tree { #[flexbin(id = 0)] children: Vec<Tree> }
    struct Nothing {}
    struct Endless(Option<Box<Endless>>);
}

theirs! {
    struct PlainChain { next: Option<Box<PlainChain>> }
    struct PlainEndless(Option<Box<PlainEndless>>);
}

fn kind<T: DeserializeOwned>(bytes: &[u8]) -> Option<ErrorKind> {
    from_bytes::<T>(bytes).err().map(|error| error.kind())
}

/// Whatever reads must be written in a way that reads and is written the same again.
fn settles<T: DeserializeOwned + serde::Serialize>(bytes: &[u8]) {
    if let Ok(value) = from_bytes::<T>(bytes) {
        let written = to_bytes(&value).unwrap();
        assert_eq!(to_bytes(&from_bytes::<T>(&written).unwrap()).unwrap(), written);
    }
}

#[test]
fn every_prefix_of_a_vector_asks_for_more_input() {
    for line in vector_lines::<Line>("flexbin-messages.jsonl") {
        for prefix in prefixes(&unhex(&line.hex)) {
            assert_eq!(
                [kind::<Value>(prefix), kind::<Nothing>(prefix)],
                [Some(ErrorKind::UnexpectedEnd); 2]
            );
        }
    }
}

#[test]
fn mutated_vectors_settle_or_fail() {
    let files = ["flexbin-messages.jsonl", "flexbin-foo.jsonl", "flexstring.jsonl"];
    let seeds = files.into_iter().flat_map(vector_lines::<Line>).map(|line| unhex(&line.hex));
    let json = serde_json::json!({ "a": [null, 1, -1.5, "я", { "b": true }] });
    let own = [to_bytes(&order()), to_bytes(&json), to_bytes_named(&json)].map(Result::unwrap);
    for seed in seeds.chain(own) {
        for bytes in mutations(&seed, 100).chain(prefixes(&seed).map(Vec::from)) {
            settles::<Value>(&bytes);
            settles::<Object>(&bytes);
            settles::<Order>(&bytes);
            settles::<foo::Flat>(&bytes);
            settles::<foo::RequiredFixed>(&bytes);
            settles::<foo::optional::Foo>(&bytes);
            settles::<serde_json::Value>(&bytes);
            drop((
                from_bytes_named::<serde_json::Value>(&bytes),
                flexbin_serde::flexstring::decode(&bytes),
            ));
        }
    }
}

/// With few levels to spare, a struct of numbers is read by the general path.
#[test]
fn the_quick_path_agrees_with_the_general_one() {
    fn check<T: crate::Subject + Default>(levels: usize) {
        let mut accepted = 0;
        for bytes in mutations(&to_bytes(&T::default()).unwrap(), 3000) {
            let [quick, general] = [128, levels]
                .map(|levels| Options::new().max_depth(levels).from_bytes::<T>(&bytes));
            accepted += usize::from(quick.is_ok());
            assert_eq!(format!("{quick:?}"), format!("{general:?}"));
        }
        assert!(accepted > 100, "{accepted}");
    }
    check::<foo::Flat>(8);
    check::<foo::RequiredFixed>(8);
    check::<foo::optional::Foo>(10);
    check::<foo::fixed::Foo>(10);
}

#[test]
fn a_million_levels_are_refused_when_read_and_when_skipped() {
    let too_deep = Some(ErrorKind::LimitExceeded);
    let structs = unhex("1f00").repeat(1_000_000);
    assert_eq!([kind::<Chain>(&structs), kind::<PlainChain>(&structs)], [too_deep; 2]);
    let arrays = [unhex("1d0001"), unhex("1d01").repeat(1_000_000)].concat();
    let maps = unhex("1dfe02 1900 1f").repeat(1_000_000);
    for bytes in [structs, arrays, maps] {
        let kinds = [kind::<Value>, kind::<Nothing>, kind::<IgnoredAny>, kind::<serde_json::Value>];
        assert_eq!(kinds.map(|kind| kind(&bytes)), [too_deep; 4]);
    }
}

#[test]
fn a_message_shortens_a_long_path_that_the_error_keeps_whole() {
    let arrays = [unhex("1d0701"), unhex("1d01").repeat(200)].concat();
    let error = from_bytes::<Value>(&arrays).unwrap_err();
    assert_eq!(error.path(), format!("#7{}", "[0]".repeat(127)));
    let message = error.to_string();
    assert!(message.starts_with("#7[0][0][0][0][0]...[0][0][0][0][0][0]: nesting"), "{message}");
}

#[test]
fn the_nesting_limit_is_128_and_can_be_changed() {
    let chain = |levels: usize| [unhex("1f00").repeat(levels - 1), vec![0xff; levels]].concat();
    for read in [kind::<Chain>, kind::<PlainChain>, kind::<Nothing>, kind::<Value>] {
        assert_eq!([read(&chain(128)), read(&chain(129))], [None, Some(ErrorKind::LimitExceeded)]);
    }
    assert!(Options::new().max_depth(200).from_bytes::<Chain>(&chain(200)).is_ok());
    assert!(Options::new().max_depth(2).from_bytes::<Nothing>(&chain(3)).is_err());
    let named = to_bytes_named(&from_bytes::<Chain>(&chain(128)).unwrap()).unwrap();
    assert!(from_bytes_named::<Chain>(&named).is_ok());
}

#[test]
fn a_type_that_unwraps_itself_without_input_is_stopped() {
    let bytes = unhex("01ff ff");
    assert_eq!(
        [kind::<Endless>(&bytes), kind::<PlainEndless>(&bytes)],
        [Some(ErrorKind::LimitExceeded), Some(ErrorKind::Unsupported)]
    );
}

#[test]
fn a_length_without_data_reserves_nothing() {
    for hex in
        ["1800 ffffffff", "1a00 ffffffff", "1c00 ffffffff", "2000 ffffffff0000", "1cfe feffffff"]
    {
        let bytes = unhex(hex);
        let used = allocation_counter::measure(|| {
            assert_eq!(kind::<Value>(&bytes), Some(ErrorKind::UnexpectedEnd));
            assert!(kind::<Tree>(&bytes).and(kind::<serde_json::Value>(&bytes)).is_some());
        });
        assert!(used.bytes_max < 2_000, "{hex}: {}", used.bytes_max);
    }
}

#[test]
fn nested_arrays_cannot_each_claim_the_whole_input() {
    let bytes = [unhex("1c00 40420f00 1f").repeat(60), unhex("2100").repeat(500_000)].concat();
    let used = allocation_counter::measure(|| {
        assert_eq!([kind::<Tree>(&bytes), kind::<Value>(&bytes)], [Some(ErrorKind::Malformed); 2]);
    });
    assert!(used.bytes_max < 20_000_000, "{}", used.bytes_max);
}
