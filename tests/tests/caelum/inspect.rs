//! Annotated dumps.

use caelum_records::{EventBatch, Item, Ohlcv, Options, Part};
use workspace_tests::unhex;

use crate::vectors::{bars, batches, items};

macro_rules! dump {
    ($record:ident, $hex:expr) => {{
        let mut lines = Vec::new();
        let result = $record::inspect(&unhex($hex), Options::new(), |part| lines.push(line(&part)));
        lines.extend(result.err().map(|error| error.to_string()));
        lines
    }};
}

fn line(part: &Part<'_>) -> String {
    let event = part.event_index().map_or(String::new(), |index| format!("#{index} "));
    format!("{} {event}{}: {}", part.offset(), part.name(), part.meaning())
}

#[test]
fn the_parts_of_a_record_cover_it_in_order() {
    macro_rules! check {
        ($record:ident, $vectors:expr) => {
            for vector in $vectors {
                let mut covered = Vec::new();
                let cover = |part: Part<'_>| {
                    assert_eq!(part.offset(), covered.len() as u64, "{}", vector.name);
                    covered.extend_from_slice(part.bytes());
                };
                $record::inspect(&vector.bytes, Options::new(), cover).unwrap();
                assert_eq!(covered, vector.bytes, "{}", vector.name);
            }
        };
    }
    check!(Ohlcv, bars());
    check!(Item, items());
    check!(EventBatch, batches());
}

#[test]
fn a_cut_bar_is_explained_up_to_the_cut() {
    let expected = [
        "0 flags: inline sizes, scale 2, volume scale 0",
        "1 open and high widths: open in 2 bytes, relative high in 1 byte",
        "2 low and close widths: relative low in 1 byte, close in 2 bytes",
        "3 open: 101.50",
        "5 high: 101.75 (open minus -0.25)",
        "6 low: 101.00 (open minus 0.50)",
        "close: needs 2 bytes, but the record has 1 left, at byte 7",
    ];
    assert_eq!(dump!(Ohlcv, "08 21 12 27a6 e7 32 19"), expected);
}

#[test]
fn an_extended_item_is_explained() {
    let expected = [
        "0 flags: extended sizes, scale in 1 byte, volume scale in 1 byte",
        "1 value and volume widths: value length in 1 byte, no volume",
        "2 value length: 9",
        "3 value scale: 8",
        "4 volume scale: -1",
        "5 value: 92233720368.54775808",
        "14 custom data: 2 bytes",
    ];
    assert_eq!(dump!(Item, "03 10 09 08 ff 008000000000000000 fffe"), expected);
}

#[test]
fn events_are_explained_with_their_positions() {
    let expected = [
        "0 #0 header: put, id in 1 byte, data length in 1 byte",
        "1 #0 id: 7",
        "2 #0 data length: 2",
        r#"3 #0 data: "a\n""#,
        "5 #1 header: delete, id in 2 bytes",
        "6 #1 id: -256",
    ];
    assert_eq!(dump!(EventBatch, "00 07 02 610a  03 ff00"), expected);
    let long = dump!(EventBatch, &format!("00 07 7e {}", "d18f".repeat(63)));
    assert_eq!(long[3], format!("3 #0 data: \"{}\"... (126 bytes)", "я".repeat(60)));
}
