use std::fs;
use std::path::Path;

use serde_json::Value as Json;
use tempfile::{TempDir, tempdir};
use workspace_tests::vector_bytes;

use crate::support::run_in;

/// A folder whose `root` is the data root of a case.
pub(crate) fn unpacked(case: &str) -> TempDir {
    let (folder, archive) =
        (tempdir().unwrap(), vector_bytes(&format!("marketstore/{case}.tar.gz")));
    let mut archive = tar::Archive::new(flate2::read::GzDecoder::new(&archive[..]));
    archive.unpack(folder.path().join("root")).unwrap();
    folder
}

/// Whole floats are written with a point in some of the inputs, and never in the output.
fn csv(case: &str, kind: &str) -> String {
    String::from_utf8(vector_bytes(&format!("marketstore/{case}.{kind}.csv")))
        .unwrap()
        .replace(".0,", ",")
}

/// Each case's name, its flags for both directions, and its `--types`.
fn cases(folder: &str) -> Vec<(String, String, String)> {
    let cases = vector_bytes(&format!("marketstore/{folder}cases.json"));
    let case = |case: &Json| {
        let text = |key: &str| case[key].as_str().unwrap();
        let is_raw = case["variable"] == true && case["compressed"] == false;
        let raw = if is_raw { "--uncompressed" } else { "" };
        let types =
            case["columns"].as_array().unwrap().iter().map(|column| column[1].as_str().unwrap());
        let flags = format!("--key {} --timezone {} {raw}", text("key"), text("timezone"));
        (format!("{folder}{}", text("case")), flags, types.collect::<Vec<_>>().join(","))
    };
    serde_json::from_slice::<Vec<Json>>(&cases).unwrap().iter().map(case).collect()
}

fn decode(folder: &Path, root: &str, flags: &str) -> String {
    run_in(folder, &format!("decode marketstore {root} {flags}"), "").text()
}

#[test]
fn the_vectors_decode_to_their_csv() {
    let legacy = cases("extra/").into_iter().filter(|case| case.0.contains("legacy"));
    for (case, flags, _) in cases("").into_iter().chain(legacy) {
        // The server's query loses the rows of January 1, and the files have them.
        let expected = csv(&case, if case == "daily-jan1" { "input" } else { "expected" });
        let decoded = decode(unpacked(&case).path(), "root", &format!("{flags} --to csv"));
        if !case.starts_with("ticks") {
            assert_eq!(decoded, expected, "{case}");
            continue;
        }
        // Many times share the stored bits, and the server does not return the roundest.
        assert_eq!(decoded.lines().next(), expected.lines().next());
        let (found, expected) = (ticks(&decoded), ticks(&expected));
        assert_eq!(found.len(), expected.len(), "{case}");
        for (found, expected) in found.iter().zip(expected) {
            assert!(
                found.0.abs_diff(expected.0) <= 14 && found.1 == expected.1,
                "{case}: {found:?}"
            );
        }
    }
}

/// The time of each row in nanoseconds, and its other cells.
fn ticks(csv: &str) -> Vec<(i64, String)> {
    let tick = |row: &str| {
        let cells: Vec<&str> = row.splitn(3, ',').collect();
        let [seconds, nanos] = [cells[0], cells[1]].map(|cell| cell.parse::<i64>().unwrap());
        (seconds * 1_000_000_000 + nanos, cells[2].to_owned())
    };
    csv.lines().skip(1).map(tick).collect()
}

#[test]
fn the_vectors_are_written_from_csv_and_from_json() {
    for (case, flags, types) in cases("") {
        let folder = unpacked(&case);
        let (folder, has_ticks) = (folder.path(), case.starts_with("ticks"));
        let json = decode(folder, "root", &flags);
        let input =
            csv(&case, if has_ticks || case == "daily-jan1" { "input" } else { "expected" });
        run_in(
            folder,
            &format!("encode marketstore --from csv {flags} --types {types} -o a"),
            &input,
        )
        .bytes();
        assert_eq!(decode(folder, "a", &flags), json, "{case}");
        if !has_ticks {
            run_in(folder, &format!("encode marketstore b {flags} --types {types}"), &json).bytes();
            assert_eq!(decode(folder, "b", &flags), json, "{case}");
            run_in(folder, &format!("encode marketstore c {flags} --from csv"), &input).bytes();
            assert_eq!(
                decode(folder, "c", &format!("{flags} --to csv")),
                input,
                "{case} without types"
            );
        }
    }
}

#[test]
fn ticks_on_whole_seconds_are_not_a_second_late() {
    let nanos = |csv: String| -> Vec<i64> {
        let rows = csv
            .lines()
            .skip(1)
            .map(|row| row.split(',').take(2).map(|cell| cell.parse::<i64>().unwrap()));
        rows.map(|parts| parts.fold(0, |time, part| time * 1_000_000_000 + part)).collect()
    };
    let case = "extra/ticks-whole-seconds";
    let found = nanos(decode(unpacked(case).path(), "root", "--key USDCHF/1Min/TICK --to csv"));
    let written = nanos(csv(case, "input"));
    assert_eq!(found.len(), written.len());
    assert!(found.iter().zip(written).all(|(found, written)| found.abs_diff(written) <= 14));
}

#[test]
fn a_range_includes_its_start_and_not_its_end() {
    let folder = unpacked("newyork-1min");
    let flags = "--key SPY/1Min/OHLCV --timezone America/New_York --to csv --no-header";
    let rows = decode(
        folder.path(),
        "root",
        &format!("{flags} --start 2019-12-31~23:59 --end 2020-01-01"),
    );
    assert_eq!(rows, "1577854740,290.04,290.75,289.81,290.53,4943679\n");
}

#[test]
fn a_year_file_decodes_on_its_own() {
    let folder = unpacked("ohlcv-1min");
    let rows = decode(folder.path(), "root/AAPL/1Min/OHLCV/2019.bin", "--to csv");
    assert!(rows.lines().count() > 2 && csv("ohlcv-1min", "expected").starts_with(&rows));
}

#[test]
fn ticks_keep_their_times_within_the_resolution() {
    let folder = tempdir().unwrap();
    let ticks = "Epoch, Bid, Ask\n19700102 21:37:57 140000,1.05185,1.05197\n19700102 21:37:57 140000,1.05185,1.052\n";
    run_in(folder.path(), "encode marketstore r --key X/1Min/FX --from csv", ticks).bytes();
    let rows = run_in(folder.path(), "decode marketstore r --key X/1Min/FX", "").json();
    assert_eq!(rows.len(), 2);
    for (row, ask) in rows.iter().zip([1.05197, 1.052]) {
        assert_eq!(
            (&row["Epoch"], &row["Bid"], &row["Ask"]),
            (&164_277.into(), &1.05185.into(), &ask.into())
        );
        assert!(row["Nanoseconds"].as_i64().unwrap().abs_diff(140_000_000) <= 14);
    }
}

#[test]
fn an_existing_bucket_gives_the_types_and_takes_columns_in_any_order() {
    let folder = unpacked("ohlcv-1min");
    let (key, rows) = (
        "--key AAPL/1Min/OHLCV",
        "volume;DATE;Time;close;low;high;open\n7;31.01.2024;9:30;4;3;2;0,1",
    );
    run_in(folder.path(), &format!("encode marketstore root {key} --from csv"), rows).bytes();
    let added = decode(folder.path(), "root", &format!("{key} --start 2024-01-01 --to csv"));
    assert_eq!(added, "Epoch,Open,High,Low,Close,Volume\n1706693400,0.1,2,3,4,7\n");
    let short = run_in(
        folder.path(),
        &format!("encode marketstore root {key} --from csv"),
        "Epoch,Open\n60,1",
    );
    short.bad_data(&["line 2", "\"High\""]);
}

#[test]
fn rows_are_not_merged_or_moved_without_a_word() {
    let folder = tempdir().unwrap();
    let rows = "Epoch,Close\n2020-08-03 04:00:00,1\n2020-08-03 05:00:00,2";
    let encode = |flags: &str| {
        run_in(folder.path(), &format!("encode marketstore --from csv --key A/1D/C {flags}"), rows)
    };
    encode("-o a").bad_data(&["lines 2 and 3", "--record-type"]);
    encode("-o a --record-type fixed")
        .saying(&["replaces 1 row", "2 times moved", "--timezone"])
        .bytes();
    assert_eq!(
        decode(folder.path(), "a", "--key A/1D/C"),
        "{\"Epoch\":1596412800,\"Close\":2.0}\n"
    );
    encode("-o b --record-type variable").bytes();
    assert_eq!(decode(folder.path(), "b", "--key A/1D/C").lines().count(), 2);
}

#[test]
fn a_refused_row_leaves_the_root_as_it_was() {
    let folder = unpacked("ohlcv-1min");
    let before = decode(folder.path(), "root", "--key AAPL/1Min/OHLCV");
    let rows =
        "Epoch,Open,High,Low,Close,Volume\n1546300800,1,1,1,1,1\n1546300860,1,1,1,1,9999999999";
    let encode = "encode marketstore --from csv --key AAPL/1Min/OHLCV -o";
    run_in(folder.path(), &format!("{encode} root"), rows).bad_data(&["line 3", "Volume", "i32"]);
    assert_eq!(decode(folder.path(), "root", "--key AAPL/1Min/OHLCV"), before);

    let long = "Epoch,Note\n1546300800,ok\n1546300860,more than sixteen letters";
    run_in(folder.path(), &format!("{encode} new"), long).bad_data(&["line 3", "Note"]);
    assert!(!fs::exists(folder.path().join("new")).unwrap());
}

#[test]
fn rows_in_several_batches_are_written_whole_or_not_at_all() {
    // Wide rows make short batches. The last row settles the type of the first column.
    let (names, cells) = ((0..200).map(|n| format!(",C{n}")).collect::<String>(), ",7".repeat(199));
    let row =
        |minute: u32, first: &str| format!("{},{first}{cells}\n", 1_546_300_800 + 60 * minute);
    let rows = (0..700).fold(format!("Epoch{names}\n"), |rows, minute| rows + &row(minute, "1"));
    let folder = tempdir().unwrap();
    let encode = |last: String| {
        let arguments = "encode marketstore --from csv --key A/1Min/W -o root";
        run_in(folder.path(), arguments, rows.clone() + &last)
    };
    let inexact = row(700, "9007199254740993") + &row(701, "0.5");
    encode(inexact).bad_data(&["line 702", "C0"]);
    encode(row(3, "1")).bad_data(&["lines 5 and 702"]);
    assert!(!fs::exists(folder.path().join("root")).unwrap());

    encode(row(700, "0.5")).bytes();
    assert!(decode(folder.path(), "root", "--key A/1Min/W --to csv") == rows + &row(700, "0.5"));
}

#[test]
fn mistakes_name_their_flag() {
    let folder = unpacked("ticks-raw");
    let run = |arguments| run_in(folder.path(), arguments, "When,Price\n60,1");
    run("decode marketstore root").bad_usage(&["--key", "MSFT/1Min/TRADE"]);
    run("decode marketstore --key A/1D/B").bad_usage(&["data root"]);
    run("decode marketstore root --key ../1D/B").bad_usage(&["--key"]);
    run("decode marketstore root --key A/1D/B").bad_data(&["no bucket"]);
    run("decode marketstore root --key MSFT/1Min/TRADE").bad_data(&["--uncompressed"]);
    run("encode marketstore root --from csv --key A/1Min/B").bad_data(&["--time-column"]);
    run("encode marketstore root --from csv --key A/1Min/B --time-column when").bytes();
}

#[test]
fn a_new_bucket_keeps_the_order_of_the_input() {
    let folder = tempdir().unwrap();
    for (root, from, rows) in [
        ("a", "csv", "Epoch,Ask,Bid\n1500000000,21,20"),
        ("b", "jsonl", r#"{"Ask":21,"Epoch":1500000000,"Bid":20}"#),
    ] {
        let encode = format!("encode marketstore {root} --key A/1Min/Q --from {from}");
        assert_eq!(run_in(folder.path(), &encode, rows).stderr, "");
        let file = fs::read(folder.path().join(root).join("A/1Min/Q/2017.bin")).unwrap();
        assert_eq!((&file[312..316], &file[344..348]), (&b"Ask\0"[..], &b"Bid\0"[..]));
        let slot = 37_024 + 24 * (1_500_000_000 - 1_483_228_800) / 60;
        assert_eq!(file[slot + 8..][..16], [21f64, 20.0].map(f64::to_le_bytes).concat());
    }
}

#[test]
fn a_name_changes_its_case_only_with_a_note() {
    let folder = tempdir().unwrap();
    let encode = |flags: &str| {
        let arguments = format!("encode marketstore --key A/1Min/Q --from csv {flags}");
        run_in(folder.path(), &arguments, "time,close,Open,vwap\n60,1,2,3")
    };
    let header = |root| decode(folder.path(), root, "--key A/1Min/Q --to csv");
    encode("a").saying(&["\"close\" as \"Close\",", "--columns 'time,close,Open,vwap'"]).bytes();
    assert_eq!(header("a"), "Epoch,Close,Open,vwap\n60,1,2,3\n");
    assert_eq!(encode("a").stderr, "");
    assert_eq!(encode("b --columns time,close,Open,vwap").stderr, "");
    assert_eq!(header("b"), "Epoch,close,Open,vwap\n60,1,2,3\n");
}
