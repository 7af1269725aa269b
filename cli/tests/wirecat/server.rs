//! What a running MarketStore server leaves behind, and what it needs of us.

use std::fs;
use std::path::Path;

use serde_json::Value as Json;
use tempfile::{TempDir, tempdir};
use workspace_tests::vector_bytes;

use crate::marketstore::unpacked;
use crate::support::{Outcome, run_in};

const KEY: &str = "--key A/1Min/OHLCV";

fn wirecat(folder: &TempDir, verb: &str, flags: &str, input: &str) -> Outcome {
    run_in(folder.path(), &format!("{verb} marketstore root {flags}"), input)
}

fn epochs(folder: &TempDir, flags: &str) -> Vec<i64> {
    let rows = wirecat(folder, "decode", flags, "").json();
    rows.iter().map(|row| row["Epoch"].as_i64().unwrap()).collect()
}

/// Rows like the first of the bucket, at other times.
fn rows_at(folder: &TempDir, times: impl Iterator<Item = i64>) -> String {
    let mut row = wirecat(folder, "decode", KEY, "").json().remove(0);
    let at = |time: i64| {
        row["Epoch"] = time.into();
        format!("{row}\n")
    };
    times.map(at).collect()
}

fn log_of(folder: &TempDir) -> std::path::PathBuf {
    let mut paths =
        fs::read_dir(folder.path().join("root")).unwrap().map(|entry| entry.unwrap().path());
    paths.find(|path| path.extension().is_some_and(|end| end == "walfile")).unwrap()
}

#[test]
fn every_root_from_the_field_is_listed_read_and_verified() {
    let cases: Vec<Json> =
        serde_json::from_slice(&vector_bytes("marketstore/field/cases.json")).unwrap();
    for case in cases {
        let [name, key, zone] = ["case", "key", "timezone"].map(|key| case[key].as_str().unwrap());
        let (folder, is_pending) =
            (unpacked(&format!("field/{name}")), case["pending_log"] == true);
        let catalog = wirecat(&folder, "inspect", &format!("--timezone {zone}"), "").text();
        assert!(catalog.contains(&format!("\n{key}\n")), "{name}: {catalog}");
        assert_eq!(catalog.contains("walfile"), is_pending, "{catalog}");
        assert_eq!(catalog.contains("host's zone"), case["host_zone"].is_string(), "{catalog}");

        let flags = format!("--key {key} --timezone {zone}");
        assert_eq!(epochs(&folder, &flags), [case["rows"][0][0].as_i64().unwrap()], "{name}");
        let said = wirecat(&folder, "decode", &flags, "").stderr;
        assert!(if is_pending { said.contains("walfile") } else { said.is_empty() }, "{said}");
    }
}

#[test]
fn pending_writes_are_reported_however_the_bucket_is_named() {
    let folder = unpacked("field/wal-pending");
    for arguments in ["root --key */1Min/OHLCV", "root/A/1Min/OHLCV/2017.bin"] {
        run_in(folder.path(), &format!("decode marketstore {arguments}"), "")
            .saying(&["walfile"])
            .bytes();
        let catalog = run_in(folder.path(), &format!("inspect marketstore {arguments}"), "").text();
        assert!(catalog.contains("walfile"), "{catalog}");
    }
    wirecat(&folder, "encode", "--key B/1Min/X", "Epoch,a\n1500000000,1").bytes();
    assert_eq!(wirecat(&folder, "decode", "--key B/1Min/X", "").stderr, "");
}

#[test]
fn a_year_with_pending_writes_is_changed_only_with_the_override() {
    let folder = unpacked("field/wal-pending");
    // The year before fills more than one batch, and none of them may be written.
    let early = (0..45_000).map(|minute| 1_460_000_040 + 60 * minute);
    let rows = rows_at(&folder, early.chain([1_500_000_120]));
    wirecat(&folder, "encode", KEY, &rows).bad_data(&["walfile", "--ignore-log"]);
    wirecat(&folder, "remove", &format!("{KEY} --all"), "").bad_data(&["walfile", "--ignore-log"]);
    wirecat(&folder, "remove", &format!("{KEY} --end 2018-01-01"), "").bad_data(&["--ignore-log"]);
    assert_eq!(epochs(&folder, KEY), [1_500_000_000]);

    wirecat(&folder, "encode", KEY, &rows_at(&folder, [1_460_000_040].into_iter())).bytes();
    let rows = rows_at(&folder, [1_500_000_120].into_iter());
    wirecat(&folder, "encode", &format!("{KEY} --ignore-log"), &rows).saying(&["walfile"]).bytes();
    assert_eq!(epochs(&folder, KEY), [1_460_000_040, 1_500_000_000, 1_500_000_120]);
    wirecat(&folder, "remove", &format!("{KEY} --all --ignore-log"), "")
        .saying(&["walfile"])
        .bytes();
    wirecat(&folder, "decode", &format!("{KEY} --ignore-log"), "").bad_usage(&["--ignore-log"]);

    let folder = unpacked("field/wal-clean");
    assert_eq!(wirecat(&folder, "encode", KEY, &rows).stderr, "");
}

#[test]
fn a_log_that_cannot_be_read_stops_only_a_write() {
    let folder = unpacked("field/wal-pending");
    let rows = rows_at(&folder, [1_500_000_120].into_iter());
    overwrite(&log_of(&folder), 0, &[9]);
    wirecat(&folder, "decode", KEY, "").saying(&["walfile"]).bytes();
    assert!(wirecat(&folder, "inspect", "", "").bad_data(&["walfile"]).contains("A/1Min/OHLCV"));
    wirecat(&folder, "encode", KEY, &rows).bad_data(&["walfile", "--ignore-log"]);
    wirecat(&folder, "encode", &format!("{KEY} --ignore-log"), &rows).bytes();
}

fn bucket(key: &str, table: &str) -> TempDir {
    let folder = tempdir().unwrap();
    wirecat(&folder, "encode", &format!("--key {key}"), table).bytes();
    folder
}

#[test]
fn a_damaged_directory_does_not_hide_the_others() {
    let folder = bucket("A/1Min/X", "Epoch,a\n60,1");
    for symbol in ["B", "C"] {
        wirecat(&folder, "encode", &format!("--key {symbol}/1Min/X"), "Epoch,a\n120,1").bytes();
    }
    fs::write(folder.path().join("root/B/category_name"), [0xff; 5000]).unwrap();
    let catalog = wirecat(&folder, "inspect", "", "").bad_data(&["B/category_name"]);
    assert!(catalog.contains("\nA/1Min/X\n") && catalog.contains("\nC/1Min/X\n"), "{catalog}");
    let rows =
        wirecat(&folder, "decode", "--key */1Min/X --to csv", "").bad_data(&["B/category_name"]);
    assert_eq!(rows, "Symbol,Epoch,a\nA,60,1\nC,120,1\n");
    wirecat(&folder, "decode", "--key A,C/1Min/X", "").bytes();
}

#[test]
fn a_range_or_a_bucket_is_removed() {
    let (folder, key) = (bucket("A/1Min/X", "Epoch,a\n60,1\n120,2\n180,3"), "--key A/1Min/X");
    let remove = |flags: &str| wirecat(&folder, "remove", &format!("{key} {flags}"), "");
    remove("").bad_usage(&["--all"]);
    remove("--all --start 60").bad_usage(&["--all"]);
    remove("--start 120 --end 180").saying(&["removed 1 row"]).bytes();
    assert_eq!(epochs(&folder, key), [60, 180]);
    wirecat(&folder, "remove", "--key */1Min/X --all", "").bad_data(&["no bucket"]);
    remove("--all").bytes();
    wirecat(&folder, "decode", key, "").bad_data(&["no bucket"]);
    remove("--all").bad_data(&["no bucket"]);
    run_in(folder.path(), "remove tctise root --all", "").bad_usage(&["marketstore"]);
}

fn overwrite(path: &Path, offset: usize, bytes: &[u8]) {
    let mut file = fs::read(path).unwrap();
    file[offset..][..bytes.len()].copy_from_slice(bytes);
    fs::write(path, file).unwrap();
}

#[test]
fn the_remedy_for_a_damaged_interval_mends_it() {
    let (folder, key) = (bucket("A/1H/TICK", "Epoch,a\n0,1\n3600,2\n7200,3"), "--key A/1H/TICK");
    // The length of the second hour's block.
    overwrite(&folder.path().join("root/A/1H/TICK/1970.bin"), 37_024 + 24 + 16, &[2]);
    let range = "--start 1970-01-01T01:00:00Z --end 1970-01-01T02:00:00Z";
    wirecat(&folder, "decode", key, "").bad_data(&["`remove`", range]);
    wirecat(&folder, "inspect", key, "").bad_data(&["`remove`", range]);
    wirecat(&folder, "remove", &format!("{key} {range}"), "").bytes();
    assert_eq!(epochs(&folder, key), [0, 7200]);
    wirecat(&folder, "inspect", key, "").bytes();
}

#[test]
fn data_that_the_server_cannot_query_gets_a_note() {
    let folder = tempdir().unwrap();
    let encode = |timeframe: &str, table| {
        wirecat(&folder, "encode", &format!("--key A/{timeframe}/X"), table)
    };
    let catalog =
        |timeframe: &str| wirecat(&folder, "inspect", &format!("--key A/{timeframe}/X"), "").text();
    assert_eq!(encode("1D", "Date,a\n2024-01-02,1").stderr, "");
    assert!(!catalog("1D").contains("January 1"));
    encode("1D", "Date,a\n2024-01-03,1\n2024-01-01,1").saying(&["line 3", "January 1"]).bytes();
    assert!(catalog("1D").contains("January 1"));
    encode("4H", "Date,a\n2024-01-02,1").saying(&["server", "timeframe"]).bytes();
    assert!(catalog("4H").contains("timeframe"));
    assert_eq!(encode("1H", "Date,a\n2024-01-01,1").stderr, "");
}

#[test]
fn the_server_s_file_gives_the_zone_and_the_compression() {
    let folder = tempdir().unwrap();
    let config = |yaml: &str| fs::write(folder.path().join("mkts.yml"), yaml).unwrap();
    let key = "--key A/1Sec/TICK";
    config(
        "\u{feff}# timezone: UTC\r\nroot_directory: root\r\nbgworkers:\r\n  - config:\r\n      timezone: Europe/Rome\r\n\
         timezone: \"Asia/Tokyo\"  # ours\r\ntriggers: [{timezone: EET}]\r\ndisable_variable_compression: true\r\n",
    );
    wirecat(&folder, "encode", &format!("{key} --config mkts.yml"), "Time,a\n2024-01-04 09:00,1")
        .bytes();
    let by_flags = epochs(&folder, &format!("{key} --timezone Asia/Tokyo --uncompressed"));
    assert_eq!(by_flags, [1_704_326_400]);
    assert_eq!(epochs(&folder, &format!("{key} --config mkts.yml")), by_flags);
    assert_eq!(
        epochs(&folder, &format!("{key} --config mkts.yml --timezone UTC")),
        [1_704_358_800]
    );

    config("root_directory: root\ntimezone:\n");
    wirecat(&folder, "decode", &format!("{key} --config mkts.yml"), "")
        .bad_data(&["--uncompressed"]);
    for (yaml, cause) in [
        ("timezone: Local", "--timezone"),
        ("timezone: [UTC]", "plain value"),
        ("disable_variable_compression: maybe", "true or false"),
        ("root_directory: a\ntimezone: \"UTC", "line 2"),
        ("- timezone\n- UTC", "no mkts.yml"),
        ("", "no mkts.yml"),
    ] {
        config(yaml);
        wirecat(&folder, "inspect", "--config mkts.yml", "").bad_data(&["mkts.yml: ", cause]);
    }
    wirecat(&folder, "inspect", "--config absent.yml", "").bad_data(&["absent.yml"]);
}
