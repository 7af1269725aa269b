//! A reader that asks for the wrong things, stops early and swallows errors, as a script tells it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;

use flexbin_serde::{Deserializer, EnumSet, Options, Time, Value};
use serde::Deserialize;
use serde::de::{
    DeserializeSeed, EnumAccess, Error, IgnoredAny, MapAccess, SeqAccess, VariantAccess, Visitor,
};

#[derive(flexbin_serde::Deserialize)]
#[expect(dead_code)]
enum Ours {
    #[flexbin(id = 0)]
    Unit,
    #[flexbin(id = 1)]
    Pair(u8, Option<Box<Ours>>),
    #[flexbin(id = 2)]
    Record(Record),
}

#[derive(flexbin_serde::Deserialize)]
#[expect(dead_code)]
struct Record {
    #[flexbin(id = 0, optional)]
    count: u8,
    #[flexbin(id = 1, optional)]
    #[serde(deserialize_with = "or_default")]
    levels: Vec<u8>,
}

fn or_default<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Vec<u8>, D::Error> {
    let value = serde_json::Value::deserialize(input).ok();
    Ok(value.and_then(|value| serde_json::from_value(value).ok()).unwrap_or_default())
}

#[derive(Deserialize)]
#[serde(untagged)]
#[expect(dead_code)]
enum Buffered {
    Number(u8),
    Struct { count: u8 },
}

/// The choices still to make. Past its end, each is the first.
#[derive(Clone, Copy)]
struct Script<'a, 's>(&'a RefCell<std::slice::Iter<'s, u8>>);

impl Script<'_, '_> {
    fn choose(self, ways: u8) -> u8 {
        self.0.borrow_mut().next().map_or(0, |choice| choice % ways)
    }

    /// Swallows an error more often than not.
    fn maybe_swallow<T, E>(self, result: Result<T, E>) -> Result<(), E> {
        if self.choose(4) == 0 { result.map(drop) } else { Ok(()) }
    }
}

impl<'de> DeserializeSeed<'de> for Script<'_, '_> {
    type Value = ();

    fn deserialize<D: serde::Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        let result = match self.choose(26) {
            0 => input.deserialize_ignored_any(self),
            1..4 => input.deserialize_any(self),
            4 => input.deserialize_u8(self),
            5 => input.deserialize_i128(self),
            6 => input.deserialize_str(self),
            7 => input.deserialize_bytes(self),
            8 => input.deserialize_option(self),
            9 => input.deserialize_unit(self),
            10 => input.deserialize_seq(self),
            11 => input.deserialize_tuple_struct("", 1, self),
            12 => input.deserialize_map(self),
            13 => input.deserialize_struct("", &["a", "b"], self),
            14 => input.deserialize_enum("", &["a", "b"], self),
            15 => input.deserialize_newtype_struct("", self),
            16 => input.deserialize_identifier(self),
            17 => Ours::deserialize(input).map(drop),
            18 => Record::deserialize(input).map(drop),
            19 => Buffered::deserialize(input).map(drop),
            20 => <EnumSet>::deserialize(input).map(drop),
            21 => Time::deserialize(input).map(drop),
            22 => BTreeMap::<u8, Ours>::deserialize(input).map(drop),
            23 => <[u8; 2]>::deserialize(input).map(drop),
            24 => Err(Error::custom("unread")),
            _ => Ok(()),
        };
        self.maybe_swallow(result)
    }
}

impl<'de> Visitor<'de> for Script<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("what the script says")
    }

    fn visit_u64<E>(self, _: u64) -> Result<(), E> {
        Ok(())
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_some<D: serde::Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        self.deserialize(input)
    }

    fn visit_newtype_struct<D: serde::Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        self.deserialize(input)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        while self.choose(8) != 0 {
            self.maybe_swallow(elements.next_element_seed(self))?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        loop {
            let result = match self.choose(12) {
                0 => return Ok(()),
                1 => entries.next_key_seed(self).map(drop),
                2 => entries.next_value_seed(self),
                _ => match entries.next_key::<IgnoredAny>() {
                    Ok(Some(_)) => entries.next_value_seed(self),
                    end => return self.maybe_swallow(end),
                },
            };
            self.maybe_swallow(result)?;
        }
    }

    fn visit_enum<A: EnumAccess<'de>>(self, variants: A) -> Result<(), A::Error> {
        let result = variants.variant_seed(self).and_then(|((), data)| match self.choose(5) {
            0 => data.unit_variant(),
            1 => data.newtype_variant_seed(self),
            2 => data.tuple_variant(1, self),
            3 => data.struct_variant(&["a"], self),
            _ => Ok(()),
        });
        self.maybe_swallow(result)
    }
}

/// Reads `[value, 77]` from a stream in which it is not the last message, with the value read as
/// `script` says. Returns whether that succeeded.
///
/// # Panics
/// It succeeded, but did not end after the message or did not read the 77.
pub fn stays_in_place(value: &Value, script: &[u8], options: Options) -> bool {
    struct Pair<'a, 's>(Script<'a, 's>);

    impl<'de> Visitor<'de> for Pair<'_, '_> {
        type Value = Option<u8>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a pair")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut pair: A) -> Result<Option<u8>, A::Error> {
            pair.next_element_seed(self.0)?;
            pair.next_element()
        }
    }

    let message = options.to_bytes(&(value, 77u8)).unwrap();
    let (stream, choices) = (message.repeat(2), RefCell::new(script.iter()));
    let mut input = Deserializer::with_options(&stream, options);
    let after = serde::Deserializer::deserialize_seq(&mut input, Pair(Script(&choices)));
    if let Ok(after) = after {
        assert_eq!((after, input.rest()), (Some(77), &message[..]), "{value:?} {script:?}");
    }
    after.is_ok()
}
