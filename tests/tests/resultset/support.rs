//! Checks and sources that several modules use.

use std::fmt::Debug;

use bytes::Bytes;
use resultset_serde::{
    Error, ErrorKind, Options, RowDecoder, RowReader, RowWriter, from_bytes, to_bytes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use workspace_tests::{Trickle, unhex};

/// Checks that `value` is written as `hex` and read back from it.
#[track_caller]
pub(crate) fn both_ways<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, hex: &str) {
    assert_eq!(hex::encode(to_bytes(&value).unwrap()), hex.replace(' ', ""), "{value:?}");
    assert_eq!(read::<T>(hex), value);
}

#[track_caller]
pub(crate) fn read<T: DeserializeOwned>(hex: &str) -> T {
    from_bytes(&unhex(hex)).unwrap()
}

#[track_caller]
pub(crate) fn refusal<T: DeserializeOwned + Debug>(hex: &str) -> Error {
    from_bytes::<T>(&unhex(hex)).unwrap_err()
}

/// Writes `value` and reads it as a `T`.
pub(crate) fn recast<T: DeserializeOwned>(value: impl Serialize) -> Result<T, ErrorKind> {
    from_bytes(&to_bytes(&value).unwrap()).map_err(|error| error.kind())
}

pub(crate) fn relation<T: Serialize>(rows: impl IntoIterator<Item = T>) -> Vec<u8> {
    let mut writer = RowWriter::new(Vec::new());
    rows.into_iter().for_each(|row| writer.serialize(&row).unwrap());
    writer.finish().unwrap()
}

/// Each row, or the text of its error.
pub(crate) type Outcomes<T> = Vec<Result<T, String>>;

fn outcomes<T>(rows: impl Iterator<Item = Result<T, Error>>) -> Outcomes<T> {
    rows.map(|row| row.map_err(|error| error.to_string())).collect()
}

fn named<S>(reader: RowReader<S>, names: &[&str]) -> RowReader<S> {
    if names.is_empty() { reader } else { reader.with_columns(names) }
}

pub(crate) fn from_stream<T: DeserializeOwned>(
    input: &[u8],
    step: usize,
    names: &[&str],
    options: Options,
) -> Outcomes<T> {
    let reader = RowReader::with_options(Trickle(input, step), options);
    outcomes(named(reader, names).into_deserialize())
}

/// The rows that the chunks gave, and the outcome of ending the input.
pub(crate) fn from_chunks<T: DeserializeOwned>(
    input: &[u8],
    step: usize,
    names: &[&str],
    options: Options,
) -> (Outcomes<T>, Result<(), Error>) {
    let decoder = RowDecoder::with_options(options);
    let mut decoder = if names.is_empty() { decoder } else { decoder.with_columns(names) };
    let mut rows = Vec::new();
    for chunk in input.chunks(step) {
        decoder.feed(Bytes::copy_from_slice(chunk));
        rows.extend(outcomes(decoder.deserialize()));
    }
    (rows, decoder.finish())
}

/// Reads `input` from a slice, and checks that streams and chunks, cut anywhere, give the same.
#[track_caller]
pub(crate) fn all_ways<T: DeserializeOwned + Debug>(input: &[u8], names: &[&str]) -> Outcomes<T> {
    let expected = outcomes(named(RowReader::from_slice(input), names).into_deserialize());
    // By their text, since NaN is not equal to itself.
    let show = |rows: &[Result<T, String>]| format!("{rows:?}");
    // Only a buffer has a size limit.
    let options = Options::new().max_size(usize::MAX);
    for step in [1, 7, usize::MAX] {
        assert_eq!(show(&from_stream(input, step, names, options)), show(&expected));
        let (rows, end) = from_chunks(input, step, names, options);
        assert_eq!(show(&rows), show(&expected[..rows.len()]));
        if rows.len() < expected.len() {
            assert_eq!(end.unwrap_err().kind(), ErrorKind::UnexpectedEnd);
        }
    }
    expected
}

/// The text of the error that the only row of `input` gives.
#[track_caller]
pub(crate) fn row_error<T: DeserializeOwned + Debug>(input: &[u8], names: &[&str]) -> String {
    let [row] = all_ways::<T>(input, names).try_into().unwrap();
    row.unwrap_err()
}
