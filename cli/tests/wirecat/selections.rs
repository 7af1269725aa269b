//! Choosing the buckets, the columns and the spelling of times in `decode`.

use tempfile::{TempDir, tempdir};
use workspace_tests::vector_bytes;

use crate::support::{Outcome, run, run_in};

fn root(buckets: &[(&str, &str)]) -> TempDir {
    let folder = tempdir().unwrap();
    for (key, table) in buckets {
        run_in(folder.path(), &format!("encode marketstore r --key {key}"), table).bytes();
    }
    folder
}

fn decode(folder: &TempDir, flags: &str) -> Outcome {
    run_in(folder.path(), &format!("decode marketstore r {flags}"), "")
}

const BUCKETS: [(&str, &str); 4] = [
    ("AA/1Min/X", "Epoch,Open,Close\n60,1,2"),
    ("AB/1Min/X", "Epoch,Close,Volume\n60,3,4"),
    ("B/1Min/X", "Epoch,Open,Close\n120,5,6"),
    ("C/1H/X", "Epoch,Close\n3600,7"),
];

#[test]
fn several_buckets_have_a_first_column_symbol() {
    let folder = root(&BUCKETS);
    let csv = |symbols: &str| decode(&folder, &format!("--key {symbols}/1Min/X --to csv")).text();
    assert_eq!(csv("*"), "Symbol,Epoch,Open,Close,Volume\nAA,60,1,2,\nAB,60,,3,4\nB,120,5,6,\n");
    assert_eq!(csv("B,AA,B"), "Symbol,Epoch,Open,Close\nB,120,5,6\nAA,60,1,2\n");
    assert_eq!(csv("A*B"), "Symbol,Epoch,Close,Volume\nAB,60,3,4\n");
    let json = decode(&folder, "--key */1H/X").text();
    assert_eq!(json, "{\"Symbol\":\"C\",\"Epoch\":3600,\"Close\":7.0}\n");
    assert!(decode(&folder, "--key B,Z/1Min/X").bad_data(&["Z/1Min/X"]).contains("\"B\""));
    let catalog = run_in(folder.path(), "inspect marketstore r --key A*/1Min/X", "").text();
    assert!(catalog.contains("2 buckets") && !catalog.contains("\nB/"), "{catalog}");
}

#[test]
fn names_that_are_stored_come_first() {
    let folder = root(&[("A,B/1Min/X", "Epoch,Symbol\n60,a")]);
    assert_eq!(decode(&folder, "--key A,B/1Min/X --to csv").text(), "Epoch,Symbol\n60,a\n");
    let csv = decode(&folder, "--key */1Min/X --to csv").text();
    assert_eq!(csv, "Symbol,Epoch,Symbol_2\n\"A,B\",60,a\n");
}

#[test]
fn columns_are_picked_in_their_order() {
    let folder = root(&BUCKETS);
    let picked = decode(&folder, "--key AA/1Min/X --columns close,Epoch").text();
    assert_eq!(picked, "{\"Close\":2.0,\"Epoch\":60}\n");
    let csv = decode(&folder, "--key A*/1Min/X --columns Epoch,Volume --to csv").text();
    assert_eq!(csv, "Symbol,Epoch,Volume\nAA,60,\nAB,60,4\n");
    decode(&folder, "--key AA/1Min/X --columns Bid").bad_usage(&["\"Bid\"", "Epoch, Open, Close"]);
    decode(&folder, "--key AA/1Min/X --columns Open,open").bad_usage(&["twice"]);
}

#[test]
fn times_can_be_printed_in_a_zone_and_go_back_in() {
    let folder = root(&[("A/1Sec/X", "Epoch,Bid\n2024-07-01T13:30:00.25Z,1")]);
    let flags = "--key A/1Sec/X --iso-times --to csv";
    let csv = decode(&folder, flags).text();
    assert_eq!(csv, "Epoch,Bid\n2024-07-01T13:30:00.25Z,1\n");
    let zone = "--timezone America/New_York";
    let copy = root(&[(&format!("A/1Sec/X {zone}"), &csv)]);
    let json = decode(&copy, &format!("--key A/1Sec/X --iso-times {zone}")).text();
    assert_eq!(json, "{\"Epoch\":\"2024-07-01T09:30:00.25-04:00\",\"Bid\":1.0}\n");

    let mixed = vector_bytes("tctise/mixed.tctise");
    let csv = run("decode tctise --to csv --timezone Asia/Tokyo", &mixed).text();
    assert!(csv.contains(",2015-11-05T09:00:00.25+09:00,-311\n"), "{csv}");
    let utc = run("decode tctise --to csv", run("encode tctise", csv).bytes()).text();
    assert_eq!(utc, run("decode tctise --to csv", &mixed).text());
    assert!(run("inspect tctise --timezone +09:00", &mixed).text().contains("09:00:00.25+09:00"));
}

#[test]
fn a_selection_of_nothing_gets_a_note() {
    let folder = root(&BUCKETS);
    assert_eq!(decode(&folder, "--key B/1Min/X --start 2024-01-01").saying(&["no row"]).text(), "");
    assert_eq!(decode(&folder, "--key */1D/X").saying(&["no bucket matches */1D/X"]).text(), "");
    assert_eq!(decode(&folder, "--key B/1Min/X --end 2024-01-01").stderr, "");
    let mixed = vector_bytes("tctise/mixed.tctise");
    for flags in ["--station NONE", "--start 2024-01-01"] {
        assert_eq!(
            run(&format!("decode tctise {flags}"), &mixed).saying(&["no sample"]).text(),
            ""
        );
    }
    assert_eq!(run("decode tctise --station KLY", &mixed).stderr, "");
}
