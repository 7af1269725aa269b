//! The public `Serializer` and `Deserializer`, alone and behind adapters.

use std::collections::BTreeMap;
use std::time::Duration;

use flexbin_serde::{
    Currency, Deserializer, ErrorKind, MessageReader, Options, Serializer, Value, from_bytes,
    to_bytes,
};
use serde::de::DeserializeSeed;
use serde::{Deserialize, Serialize};
use workspace_tests::{Trickle, foo, unhex};

use crate::derive_structs::order;
use crate::errors::{NarrowBook, wide_book};
use crate::{Subject, ours, theirs};

fn through_adapters<T: Subject>(value: T) {
    for options in [Options::new(), Options::new().named(true)] {
        let bytes = options.to_bytes(&value).unwrap();
        let mut thrice = Vec::new();
        let mut serializer = Serializer::with_options(&mut thrice, options);
        value.serialize(&mut serializer).unwrap();
        serde_path_to_error::serialize(&value, &mut serializer).unwrap();
        erased_serde::serialize(&value, &mut serializer).unwrap();
        assert_eq!(thrice, bytes.repeat(3), "{value:?}");

        let mut input = Deserializer::with_options(&thrice, options);
        assert_eq!(T::deserialize(&mut input).unwrap(), value);
        assert_eq!(serde_path_to_error::deserialize::<_, T>(&mut input).unwrap(), value);
        assert_eq!(input.end().unwrap_err().kind(), ErrorKind::TrailingBytes);
        assert_eq!(input.offset(), 2 * bytes.len() as u64);
        let erased = erased_serde::deserialize::<T>(
            &mut <dyn erased_serde::Deserializer<'_>>::erase(&mut input),
        );
        assert_eq!(erased.unwrap(), value);
        input.end().unwrap();
    }
}

#[test]
fn adapters_change_no_byte() {
    ours! {
        struct Maybe(Option<foo::required::S6>);
        enum Kind { #[flexbin(id = 5)] A }
    }
    theirs! {
        struct Aliased { #[serde(alias = "x")] a: u8, b: Duration, c: Option<Kind> }
        enum Variants { Tuple(u8, u8), Struct { a: u8 } }
    }
    through_adapters(foo::Flat::default());
    through_adapters(foo::fixed::Foo::default());
    through_adapters(foo::optional::Foo::default());
    through_adapters(order());
    through_adapters(vec![Some(order()), None]);
    through_adapters(Maybe(Some(Default::default())));
    through_adapters(Some(Maybe(None)));
    through_adapters(Currency::from_units(1));
    through_adapters(Aliased { a: 1, b: Duration::new(2, 3), c: Some(Kind::A) });
    through_adapters(Variants::Tuple(1, 2));
    through_adapters(Variants::Struct { a: 1 });
    through_adapters(BTreeMap::from([(1u128 << 100, Kind::A)]));
}

#[test]
fn a_tracked_path_leads_into_derived_types() {
    let bytes = to_bytes(&[wide_book()]).unwrap();
    let error =
        serde_path_to_error::deserialize::<_, Vec<NarrowBook>>(&mut Deserializer::new(&bytes))
            .unwrap_err();
    assert_eq!(error.path().to_string(), "[0].orders[3].price");
    assert_eq!(
        error.inner().to_string(),
        from_bytes::<Vec<NarrowBook>>(&bytes).unwrap_err().to_string()
    );
}

#[test]
fn a_seed_reads_into_what_it_holds() {
    struct Append<'a>(&'a mut Vec<u8>);
    impl<'de> DeserializeSeed<'de> for Append<'_> {
        type Value = ();
        fn deserialize<D: serde::Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
            Vec::<u8>::deserialize(input).map(|more| self.0.extend(more))
        }
    }
    let mut all = vec![1];
    Append(&mut all).deserialize(&mut Deserializer::new(&to_bytes(&[2, 3]).unwrap())).unwrap();
    assert_eq!(all, [1, 2, 3]);
}

#[test]
fn a_failed_value_leaves_nothing_in_the_serializer() {
    let mut bytes = vec![9];
    let mut serializer = Serializer::new(&mut bytes);
    assert!(
        (1, std::time::UNIX_EPOCH - Duration::from_secs(1)).serialize(&mut serializer).is_err()
    );
    assert!(
        Some((1, std::time::UNIX_EPOCH - Duration::from_secs(1)))
            .serialize(&mut serializer)
            .is_err()
    );
    true.serialize(&mut serializer).unwrap();
    (true,).serialize(&mut serializer).unwrap();
    assert_eq!(bytes, unhex("09  01ff ff  1dff 01 01 ff"));
}

#[test]
fn an_erased_type_is_read_from_a_stream() {
    struct Erased(Value);
    impl<'de> Deserialize<'de> for Erased {
        fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            let value =
                erased_serde::deserialize(&mut <dyn erased_serde::Deserializer<'_>>::erase(input));
            value.map(Erased).map_err(serde::de::Error::custom)
        }
    }
    let bytes = to_bytes(&wide_book()).unwrap();
    let twice = bytes.repeat(2);
    let values = MessageReader::<_, Erased>::new(Trickle(&twice, 1)).map(|value| value.unwrap().0);
    assert_eq!(values.collect::<Vec<_>>(), vec![from_bytes::<Value>(&bytes).unwrap(); 2]);
}
