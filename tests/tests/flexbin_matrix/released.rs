//! What version 1 of the compact form wrote for the matrix, and which holders read it right.

use std::collections::BTreeMap;

use workspace_tests::{unhex, vector_bytes};

use crate::{Outcome, Row, buffers, values};

struct Released {
    bytes: Vec<u8>,
    /// For each holder in turn: `=` equal, `.` refused, `X` another value.
    outcomes: String,
}

/// Each row that could be written, with what was released for it.
fn released() -> Vec<(Row, Released)> {
    let text = String::from_utf8(vector_bytes("flexbin-matrix-v1.tsv")).unwrap();
    let mut rows: BTreeMap<_, _> = values::rows().into_iter().map(|row| (row.key(), row)).collect();
    let mut pairs = Vec::new();
    for line in text.lines() {
        let [type_name, mode, value, writers, hex, outcomes] =
            line.split('\t').collect::<Vec<_>>().try_into().unwrap();
        for writer in writers.split(',') {
            let row = rows.remove(&format!("{type_name}\t{mode}\t{value}\t{writer}")).expect(line);
            pairs.push((row, Released { bytes: unhex(hex), outcomes: outcomes.into() }));
        }
    }
    pairs
}

#[test]
fn what_read_right_still_does() {
    let mut failures = Vec::new();
    for (row, released) in released() {
        let now = (row.read_by_each)(&released.bytes);
        for ((reader, now), then) in now.into_iter().zip(released.outcomes.chars()) {
            // A map, and raw data that the buffer refused, were passed over and left a default.
            // Where the value was that default, the result was right by chance.
            let passed_over =
                row.writer == "map" && reader != "map" || row.mode == "fixed" && buffers(reader);
            let by_chance = passed_over && now == Outcome::Refused;
            if then == '=' && now != Outcome::Equal && !by_chance {
                failures.push(format!("{} read by {reader}", row.key()));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn bytes_change_only_where_they_were_misread_or_did_not_come_back() {
    let mut failures = Vec::new();
    for (row, released) in released() {
        let own = row.outcomes().iter().position(|&(reader, _)| reader == row.writer).unwrap();
        let sound = !released.outcomes.contains('X') && released.outcomes.as_bytes()[own] == b'=';
        if sound && row.bytes.as_ref() != Some(&released.bytes) {
            failures.push(row.key());
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
