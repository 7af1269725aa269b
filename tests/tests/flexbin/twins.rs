//! In other formats FlexBin's derives give exactly what serde's own give.

use std::collections::BTreeMap;
use std::fmt::Debug;

use crate::Subject;
use crate::serde_attributes::as_text;

/// Declares the types with the derives of `$derives`. Each `#[$id(...)]` is either `flexbin`, or
/// `cfg_attr`, for which the `$never` that opens it makes it vanish.
macro_rules! types {
    ($module:ident, $derives:ident, $id:ident, $($never:tt)*) => {
        mod $module {
            use super::*;

            crate::$derives! {
                #[$id($($never)* class = 1)]
                #[serde(rename = "Renamed", rename_all = "camelCase", deny_unknown_fields)]
                pub(super) struct Record<T> {
                    #[$id($($never)* id = 9, optional)] first_field: u32,
                    #[$id($($never)* fixed)] #[serde(with = "as_text", alias = "old")] text: u32,
                    #[$id($($never)* id = 2)] bytes: Vec<u8>,
                    #[$id($($never)* id = 3)] array: [u8; 3],
                    #[serde(skip)] cache: u8,
                    #[$id($($never)* id = 1, simplified)] generic: Option<T>,
                    #[$id($($never)* id = 4)] kinds: Vec<Kind>,
                    #[$id($($never)* id = 5)] others: (Unit, Newtype, Pair, Clear),
                }
                pub(super) struct Unit;
                pub(super) struct Newtype(i8);
                pub(super) struct Pair(#[$id($($never)* id = 2)] u8, #[$id($($never)* id = 1)] f32);
                #[serde(transparent)]
                pub(super) struct Clear { value: String }

                #[serde(rename_all = "snake_case", rename_all_fields = "UPPERCASE")]
                pub(super) enum Kind {
                    #[$id($($never)* id = 9)] NoData,
                    #[$id($($never)* id = 8)] #[serde(rename = "one")] Newtype(Box<Record<()>>),
                    #[$id($($never)* id = 7)] Tuple(u8, char),
                    #[$id($($never)* id = 6)] Struct { #[$id($($never)* id = 1)] inner: bool },
                }

                #[derive(Default)]
                #[serde(default)]
                pub(super) struct Sparse {
                    #[$id($($never)* id = 2)] #[serde(skip_serializing_if = "Option::is_none")] a: Option<u8>,
                    #[$id($($never)* id = 1)] b: u8,
                }
                pub(super) struct Flat {
                    #[$id($($never)* id = 1)] #[serde(flatten)] sparse: Sparse,
                    #[$id($($never)* id = 2)] #[serde(flatten)] rest: BTreeMap<String, u8>,
                }
                #[serde(tag = "type")]
                pub(super) enum Internal { #[$id($($never)* id = 1)] A(Sparse) }
                #[serde(tag = "t", content = "c")]
                pub(super) enum Adjacent { #[$id($($never)* id = 1)] A(Sparse) }
                #[serde(untagged)]
                pub(super) enum Untagged { Number(u8), A(Sparse) }
            }

            pub(super) fn record<T>(generic: Option<T>, kinds: Vec<Kind>) -> Record<T> {
                let others = (Unit, Newtype(-1), Pair(0, 1.0), Clear { value: "я".into() });
                let (bytes, array) = (vec![1, 255], [0, 1, 200]);
                Record { first_field: 0, text: 7, bytes, array, cache: 0, generic, kinds, others }
            }

            pub(super) fn plain() -> Record<u8> {
                let newtype = Kind::Newtype(record(None, vec![]).into());
                record(Some(1), vec![Kind::NoData, newtype, Kind::Tuple(1, 'x'), Kind::Struct { inner: true }])
            }

            pub(super) fn sparse() -> Sparse {
                Sparse { a: None, b: 1 }
            }

            pub(super) fn flat() -> Flat {
                Flat { sparse: sparse(), rest: [("k".into(), 2)].into() }
            }

            pub(super) fn tagged() -> (Internal, Adjacent, Untagged) {
                let full = Sparse { a: Some(1), b: 2 };
                (Internal::A(full.clone()), Adjacent::A(full.clone()), Untagged::A(full))
            }
        }
    };
}

types!(with_ids, ours, flexbin,);
types!(without_ids, theirs, cfg_attr, false,);

/// What a format writes for a value and then reads from that, errors included.
type Outcome = Result<(Vec<u8>, Result<String, String>), String>;

fn outcome<T: Debug, W: Debug, R: Debug>(
    written: Result<Vec<u8>, W>,
    read: impl FnOnce(&[u8]) -> Result<T, R>,
) -> Outcome {
    let bytes = written.map_err(|error| format!("{error:?}"))?;
    let back = read(&bytes).map(|value| format!("{value:?}")).map_err(|error| format!("{error:?}"));
    Ok((bytes, back))
}

fn in_every_format<T: Subject>(value: &T) -> [Outcome; 9] {
    let (bincode, mut cbor) = (bincode::config::standard(), Vec::new());
    let ron_names = ron::ser::PrettyConfig::new().struct_names(true);
    let erased: &dyn erased_serde::Serialize = value;
    let mut tracked = rmp_serde::Serializer::new(Vec::new());
    [
        outcome(serde_json::to_vec(value), |bytes| serde_json::from_slice::<T>(bytes)),
        outcome(ron::ser::to_string_pretty(value, ron_names).map(Vec::from), |bytes| {
            ron::de::from_bytes::<T>(bytes)
        }),
        outcome(postcard::to_stdvec(value), |bytes| postcard::from_bytes::<T>(bytes)),
        outcome(bincode::serde::encode_to_vec(value, bincode), |bytes| {
            bincode::serde::decode_from_slice::<T, _>(bytes, bincode).map(|(value, _)| value)
        }),
        outcome(rmp_serde::to_vec(value), |bytes| rmp_serde::from_slice::<T>(bytes)),
        outcome(rmp_serde::to_vec_named(value), |bytes| rmp_serde::from_slice::<T>(bytes)),
        outcome(ciborium::into_writer(value, &mut cbor).map(|()| cbor), |bytes| {
            ciborium::from_reader::<T, _>(bytes)
        }),
        outcome(postcard::to_stdvec(erased), |bytes| {
            let mut input = postcard::Deserializer::from_bytes(bytes);
            erased_serde::deserialize::<T>(&mut <dyn erased_serde::Deserializer<'_>>::erase(
                &mut input,
            ))
        }),
        outcome(
            serde_path_to_error::serialize(value, &mut tracked).map(|()| tracked.into_inner()),
            |bytes| {
                serde_path_to_error::deserialize::<_, T>(&mut rmp_serde::Deserializer::new(bytes))
            },
        ),
    ]
}

#[test]
fn a_plain_type_gives_the_same_bytes_and_returns_from_every_format() {
    let outcomes = in_every_format(&with_ids::plain());
    assert_eq!(outcomes, in_every_format(&without_ids::plain()));
    for outcome in outcomes {
        assert_eq!(outcome.unwrap().1, Ok(format!("{:?}", with_ids::plain())));
    }
}

/// Not every format can carry these, and each must fail or succeed alike for both derives.
#[test]
fn skips_flatten_and_tags_behave_the_same() {
    assert_eq!(in_every_format(&with_ids::sparse()), in_every_format(&without_ids::sparse()));
    assert_eq!(in_every_format(&with_ids::flat()), in_every_format(&without_ids::flat()));
    assert_eq!(in_every_format(&with_ids::tagged()), in_every_format(&without_ids::tagged()));
    assert_eq!(serde_json::to_string(&with_ids::flat()).unwrap(), r#"{"b":1,"k":2}"#);
}

#[test]
fn errors_and_their_paths_are_the_same() {
    fn error<T: Subject>(json: &str) -> String {
        let mut input = serde_json::Deserializer::from_str(json);
        serde_path_to_error::deserialize::<_, T>(&mut input).unwrap_err().to_string()
    }
    for json in
        ["7", r#"{"x":1}"#, r#"{"old":"1","array":[1]}"#, r#"{"kinds":[{"struct":{"INNER":1}}]}"#]
    {
        assert_eq!(error::<with_ids::Record<u8>>(json), error::<without_ids::Record<u8>>(json));
    }
}

#[test]
fn the_named_form_does_not_depend_on_the_derive() {
    use flexbin_serde::to_bytes_named;
    assert_eq!(
        to_bytes_named(&with_ids::plain()).unwrap(),
        to_bytes_named(&without_ids::plain()).unwrap()
    );
    crate::assert_returns(&(with_ids::plain(), with_ids::flat(), with_ids::tagged()));
}
