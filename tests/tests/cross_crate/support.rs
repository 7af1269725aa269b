//! Puts a value in every place where one can stand: JSON, a FlexBin field and a column.

use std::collections::BTreeMap;
use std::fmt::Debug;

use flexbin_serde::Options;
use resultset_serde::{RowReader, RowWriter};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use workspace_tests::{mutations, prefixes, unhex};

pub(crate) trait Form: Serialize + DeserializeOwned + Clone + Debug {}

impl<T: Serialize + DeserializeOwned + Clone + Debug> Form for T {}

/// A message with FlexBin's derive.
#[derive(Debug, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
struct Declared<T> {
    #[flexbin(id = 3)]
    v: T,
}

/// A message, or a row, with serde's derive.
#[derive(Debug, Serialize, Deserialize)]
struct Plain<T> {
    v: T,
}

/// The value among neighbours, which show whether it took just its own bytes.
#[derive(Debug, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
#[flexbin(class = 7)]
struct Crowded<T> {
    #[flexbin(fixed)]
    before: u16,
    #[flexbin(id = 1)]
    some: Option<T>,
    #[flexbin(id = 2)]
    none: Option<T>,
    #[flexbin(id = 3)]
    list: Vec<T>,
    #[flexbin(id = 4)]
    map: BTreeMap<String, T>,
    #[flexbin(id = 5)]
    after: u8,
}

impl<T: Clone> Crowded<T> {
    fn around(value: &T) -> Self {
        let (some, list) = (Some(value.clone()), vec![value.clone(); 2]);
        let map = [("key".into(), value.clone())].into();
        Crowded { before: 300, some, none: None, list, map, after: 9 }
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Flattened<T> {
    before: u8,
    #[serde(flatten)]
    inner: Plain<T>,
}

const COMPACT: Options = Options::new();
const NAMED: Options = Options::new().named(true);

/// Compares by `Debug`, which tells the two zeros apart and finds a NaN equal to itself.
#[track_caller]
fn assert_same<T: Debug>(found: T, expected: &T) {
    assert_eq!(format!("{found:?}"), format!("{expected:?}"));
}

/// Hex, in which the text between two apostrophes stands for its bytes.
pub(crate) fn spelled(text: &str) -> Vec<u8> {
    let parts = text.split('\'').enumerate();
    parts.flat_map(|(index, part)| if index % 2 == 0 { unhex(part) } else { part.into() }).collect()
}

#[track_caller]
pub(crate) fn pin_json<T: Form>(value: &T, json: &str) {
    assert_eq!(serde_json::to_string(value).unwrap(), json);
    assert_same(serde_json::from_str(json).unwrap(), value);
}

#[track_caller]
fn message<M: Serialize + DeserializeOwned + Debug>(options: Options, message: &M) -> Vec<u8> {
    let bytes = options.to_bytes(message).unwrap();
    assert_same(options.from_bytes(&bytes).unwrap(), message);
    bytes
}

/// Pins the compact form of a field: its type code, and the `data` that follows its id.
#[track_caller]
pub(crate) fn pin_compact<T: Form>(v: &T, code: u8, data: &[u8]) {
    let expected = |id: u8| hex::encode([&[code, id], data, &[0xff]].concat());
    assert_eq!(hex::encode(message(COMPACT, &Declared { v: v.clone() })), expected(3));
    assert_eq!(hex::encode(message(COMPACT, &Plain { v: v.clone() })), expected(0));
}

/// Pins a compact field that is a short run of bytes.
#[track_caller]
pub(crate) fn pin_compact_bytes<T: Form>(v: &T, bytes: &[u8]) {
    pin_compact(v, 0x1b, &[&[u8::try_from(bytes.len()).unwrap()], bytes].concat());
}

/// Pins the named form of a field's value, which both derives must give.
#[track_caller]
pub(crate) fn pin_named<T: Form>(v: &T, value: &str) {
    let bytes = message(NAMED, &Plain { v: v.clone() });
    assert_eq!(message(NAMED, &Declared { v: v.clone() }), bytes);
    let expected = format!("1e00 01 06 00'named' 1fff 1dfe02 1901'v' {value} ff ff");
    assert_eq!(hex::encode(bytes), hex::encode(spelled(&expected)));
}

/// How the named form spells short strings, one after another.
pub(crate) fn strings(texts: &[&str]) -> String {
    texts.iter().map(|text| format!("19{:02x}'{text}'", text.len())).collect()
}

/// How it spells a struct or a map of `len` entries: as one array of keys and values.
pub(crate) fn entries(len: u8, keys_and_values: &str) -> String {
    format!("1f 1dfe{:02x} {keys_and_values} ff", 2 * len)
}

/// Pins the entry of a column.
#[track_caller]
pub(crate) fn pin_column<T: Form>(v: &T, entry: &str) {
    let mut writer = RowWriter::new(Vec::new());
    writer.serialize(&Plain { v }).unwrap();
    let expected = spelled(&format!("80 {entry} fe"));
    assert_eq!(hex::encode(writer.finish().unwrap()), hex::encode(&expected));
    let row: Plain<T> = RowReader::from_slice(&expected).read_row().unwrap().unwrap();
    assert_same(row.v, v);
}

#[track_caller]
pub(crate) fn returns_from_flexbin<T: Form>(value: &T) {
    for options in [COMPACT, NAMED] {
        message(options, value);
        message(options, &Plain { v: value.clone() });
        message(options, &Crowded::around(value));
    }
}

/// Serde reads a flattened field through its buffer.
#[track_caller]
pub(crate) fn returns_from_flattened_flexbin<T: Form>(value: &T) {
    message(NAMED, &Flattened { before: 1, inner: Plain { v: value.clone() } });
}

#[track_caller]
pub(crate) fn returns_from_columns<T: Form>(value: &T) {
    let row = Crowded::around(value);
    assert_same(
        resultset_serde::from_bytes(&resultset_serde::to_bytes(&row).unwrap()).unwrap(),
        &row,
    );

    let names = ["after", "map", "list", "none", "some", "before"];
    let mut writer = RowWriter::new(Vec::new()).with_columns(names);
    writer.serialize(&row).unwrap();
    let bytes = writer.finish().unwrap();
    assert_same(RowReader::new(&bytes[..]).with_columns(names).read_row().unwrap().unwrap(), &row);
}

#[track_caller]
fn assert_says<T: Debug, E: ToString>(outcome: Result<T, E>, parts: [&str; 2]) {
    let message = outcome.map(|value| format!("{value:?}")).unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} are not in {message:?}");
}

/// Checks that a field which holds `impostor` is not read as a `T`, for this `reason`.
#[track_caller]
fn refused_in_flexbin<T: Form>(options: Options, v: &impl Serialize, reason: &str) {
    let bytes = options.to_bytes(&Declared { v }).unwrap();
    assert_says(options.from_bytes::<Declared<T>>(&bytes), [reason, "at byte"]);
    let bytes = options.to_bytes(&Plain { v }).unwrap();
    assert_says(options.from_bytes::<Plain<T>>(&bytes), [reason, "at byte"]);
}

#[track_caller]
pub(crate) fn refused_in_compact<T: Form>(impostor: &impl Serialize, reason: &str) {
    refused_in_flexbin::<T>(COMPACT, impostor, reason);
}

#[track_caller]
pub(crate) fn refused_in_json_and_named<T: Form>(impostor: &impl Serialize, reason: &str) {
    let json = serde_json::to_string(impostor).unwrap();
    assert_says(serde_json::from_str::<T>(&json), [reason, ""]);
    refused_in_flexbin::<T>(NAMED, impostor, reason);
}

/// The error names the column, and the row after it is still read.
#[track_caller]
pub(crate) fn refused_in_column<T: Form>(impostor: &impl Serialize, reason: &str) {
    let mut writer = RowWriter::new(Vec::new());
    writer.serialize(&(impostor,)).unwrap();
    writer.serialize(&(7,)).unwrap();
    let bytes = writer.finish().unwrap();
    let mut reader = RowReader::from_slice(&bytes).with_columns(["v"]);
    assert_says(reader.read_row::<Plain<T>>(), [reason, "row 0, column 0 (v)"]);
    assert_eq!(reader.read_row().unwrap(), Some((7,)));
}

/// Damages a message and a row around `value`. What is still read must itself come back.
pub(crate) fn survives_damage<T: Form>(value: &T) {
    let original = Plain { v: value.clone() };
    for options in [COMPACT, NAMED] {
        let bytes = options.to_bytes(&original).unwrap();
        assert!(prefixes(&bytes).all(|cut| options.from_bytes::<Plain<T>>(cut).is_err()));
        for read in mutations(&bytes, 100).flat_map(|bytes| options.from_bytes::<Plain<T>>(&bytes))
        {
            message(options, &read);
        }
    }
    let bytes = resultset_serde::to_bytes(&original).unwrap();
    assert!(prefixes(&bytes).all(|cut| resultset_serde::from_bytes::<Plain<T>>(cut).is_err()));
    for read in
        mutations(&bytes, 100).flat_map(|bytes| resultset_serde::from_bytes::<Plain<T>>(&bytes))
    {
        returns_from_columns(&read.v);
    }
}
