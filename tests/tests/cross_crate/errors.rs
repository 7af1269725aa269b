//! The same mistake gives the same kind of error in every crate.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::num::NonZeroU32;

use marketstore_file::Store;
use resultset_serde::{RowReader, RowWriter};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tctise::Block;

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct Written {
    epoch: i64,
    size: u32,
    zero: u32,
    side: &'static str,
}

const WRITTEN: Written = Written { epoch: 1_609_459_200, size: 70_000, zero: 0, side: "Hold" };

/// The name of the kind of error with which FlexBin, a result set and MarketStore refuse to read
/// [`WRITTEN`] as a `T`.
fn kinds<T: DeserializeOwned>() -> [String; 3] {
    let message = flexbin_serde::to_bytes_named(&WRITTEN).unwrap();
    let flexbin = flexbin_serde::from_bytes_named::<T>(&message).err().unwrap();

    let row = resultset_serde::to_bytes(&WRITTEN).unwrap();
    let mut reader = RowReader::from_slice(&row).with_columns(["Epoch", "Size", "Zero", "Side"]);
    let resultset = reader.read_row::<T>().err().unwrap();

    let root = tempfile::tempdir().unwrap();
    let store = Store::create(&root).unwrap();
    store.write("X/1H/A", [WRITTEN]).unwrap();
    let marketstore = store.bucket("X/1H/A").unwrap().read::<T>(..).unwrap().into_vec();

    [
        format!("{:?}", flexbin.kind()),
        format!("{:?}", resultset.kind()),
        format!("{:?}", marketstore.err().unwrap().kind()),
    ]
}

#[test]
#[expect(dead_code, reason = "no value of these types is ever read")]
fn a_type_that_does_not_match_is_refused_alike() {
    #[derive(Deserialize)]
    enum Side {
        Buy,
    }
    macro_rules! refused {
        ($kind:literal, $(#[$attribute:meta])? $field:ident: $type:ty) => {{
            #[derive(Deserialize)]
            #[serde(rename_all = "PascalCase")]
            $(#[$attribute])?
            struct Wanted {
                $field: $type,
            }
            assert_eq!(kinds::<Wanted>(), [$kind; 3], stringify!($field: $type));
        }};
    }
    refused!("MissingField", price: f64);
    refused!("UnknownField", #[serde(deny_unknown_fields)] epoch: i64);
    refused!("UnknownVariant", side: Side);
    refused!("OutOfRange", size: u16);
    refused!("OutOfRange", zero: NonZeroU32);
    refused!("TypeMismatch", side: u32);
}

#[test]
fn a_row_without_its_columns_is_refused_alike() {
    let root = tempfile::tempdir().unwrap();
    let store = Store::create(&root).unwrap();
    let row = |names: &[&'static str]| BTreeMap::from_iter(names.iter().map(|&name| (name, 1)));
    store.write("X/1H/A", [row(&["Epoch", "Size"])]).unwrap();
    let mut writer = RowWriter::new(Vec::new()).with_columns(["Epoch", "Size"]);

    for (names, kind) in [(&["Epoch"][..], "MissingField"), (&["Epoch", "Bid"], "UnknownField")] {
        assert_eq!(format!("{:?}", writer.serialize(&row(names)).unwrap_err().kind()), kind);
        assert_eq!(format!("{:?}", store.write("X/1H/A", [row(names)]).unwrap_err().kind()), kind);
    }
}

#[test]
fn a_cut_input_becomes_an_unexpected_eof_that_still_says_where() {
    let errors: [io::Error; 5] = [
        flexbin_serde::from_bytes::<u32>(b"\x04\xff\x01").unwrap_err().into(),
        resultset_serde::from_bytes::<u32>(b"\xe9").unwrap_err().into(),
        caelum_records::Ohlcv::from_bytes(b"\x08").unwrap_err().into(),
        Block::from_bytes(b"TCTISE").unwrap_err().into(),
        marketstore_file::Header::from_bytes(b"\x02").unwrap_err().into(),
    ];
    for (error, offset) in errors.iter().zip([3, 0, 1, 6, 1]) {
        assert_eq!(error.kind(), io::ErrorKind::UnexpectedEof, "{error}");
        assert!(error.to_string().ends_with(&format!(", at byte {offset}")), "{error}");
    }
}

#[test]
fn an_error_is_one_pointer_that_can_cross_threads() {
    fn size<E: std::error::Error + Send + Sync + 'static>() -> usize {
        size_of::<Result<(), E>>()
    }
    let sizes = [
        size::<flexbin_serde::Error>(),
        size::<resultset_serde::Error>(),
        size::<caelum_records::Error>(),
        size::<tctise::Error>(),
        size::<marketstore_file::Error>(),
    ];
    assert_eq!(sizes, [size_of::<usize>(); 5]);
}

/// Fails once, and then ends.
struct Hiccup(Option<io::ErrorKind>);

impl Read for Hiccup {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), |kind| Err(kind.into()))
    }
}

/// Each item of a stream that fails after its second byte: nothing, or the kind of the failure.
fn outcomes<T, E: Into<io::Error>, I: Iterator<Item = Result<T, E>>>(
    bytes: &[u8],
    failure: io::ErrorKind,
    items: impl FnOnce(Box<dyn Read>) -> I,
) -> Vec<Result<(), io::ErrorKind>> {
    let [head, tail] = [&bytes[..2], &bytes[2..]].map(|part| io::Cursor::new(part.to_vec()));
    let input = head.chain(Hiccup(Some(failure))).chain(tail);
    let outcome = |item: Result<T, E>| {
        item.map(drop).map_err(E::into).map_err(|error| {
            assert!(error.to_string().contains(", at byte "), "{error}");
            error.kind()
        })
    };
    items(Box::new(input)).map(outcome).collect()
}

#[test]
fn an_iterator_goes_on_after_a_timeout_and_ends_after_another_failure() {
    use io::ErrorKind::{ConnectionReset, TimedOut, WouldBlock};

    let message = flexbin_serde::to_bytes(&(1, "one")).unwrap();
    let row = resultset_serde::to_bytes(&(1, "one")).unwrap();
    let block = Block::Text("one".into()).to_bytes().unwrap();
    for (failure, items) in [(WouldBlock, 2), (TimedOut, 2), (ConnectionReset, 1)] {
        let found = [
            outcomes(&message, failure, flexbin_serde::MessageReader::<_, (u8, String)>::new),
            outcomes(&row, failure, |input| {
                RowReader::new(input).into_deserialize::<(u8, String)>()
            }),
            outcomes(&block, failure, tctise::Reader::new),
        ];
        assert_eq!(found, [&[Err(failure), Ok(())][..items]; 3]);
    }
}
