//! Tables in the shapes of real exports, with made-up values. Each stands for a kind.

use std::fs;

use tempfile::{TempDir, tempdir};

use crate::support::{Outcome, run, run_in, through};

const NAMES: &str = "--station AAA --channel BHZ --network XX";

fn export(name: &str) -> String {
    fs::read_to_string(format!("{}/tests/exports/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Encodes an export by its file's name, which says what it is for `.csv` alone.
fn encode(name: &str, flags: &str) -> (Outcome, TempDir) {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(name), export(name)).unwrap();
    (run_in(folder.path(), &format!("encode {flags} {name}"), ""), folder)
}

/// The rows of a new bucket as CSV. The command must say all of `notes`.
#[track_caller]
fn bucket(table: &str, timeframe: &str, flags: &str, notes: &[&str]) -> String {
    let (folder, root) = (tempdir().unwrap(), format!("marketstore r --key A/{timeframe}/X"));
    run_in(folder.path(), &format!("encode {root} {flags}"), table).saying(notes).bytes();
    run_in(folder.path(), &format!("decode {root} --to csv"), "").text()
}

fn into_bucket(table: &str, timeframe: &str, flags: &str) -> Outcome {
    let arguments = format!("encode marketstore r --key A/{timeframe}/X {flags}");
    run_in(tempdir().unwrap().path(), &arguments, table)
}

fn series(table: &str, flags: &str) -> Outcome {
    run(&format!("encode tctise {NAMES} {flags}"), table)
}

/// The sampling, the start and the values of each block.
#[track_caller]
fn blocks(encoded: Outcome) -> Vec<String> {
    let blocks = run("decode tctise", encoded.bytes()).json();
    let sampling = |block: &serde_json::Value| block["sampling"].as_str().unwrap().to_owned();
    blocks
        .iter()
        .map(|block| format!("{} {} {}", sampling(block), block["start"], block["values"]))
        .collect()
}

#[track_caller]
fn rows(table: &str) -> String {
    through("resultset", "--from csv", "", table).replace('\n', "")
}

#[test]
fn blanks_part_columns_of_values() {
    let (table, flags) = (export("two-columns.txt"), "--from csv --rate 1 --start 0");
    series(&table, flags).bad_data(&["line 1", "--columns"]);
    assert_eq!(
        blocks(series(&table, &format!("{flags} --columns n,value"))),
        ["1 Hz 0.0 [185,181,194]"]
    );
    assert_eq!(rows(&table), "[0,185][1,181][2,194]");
    assert_eq!(rows("n  count\n 1    181  \n10\u{20}194"), "[1,181][10,194]");
    assert_eq!(blocks(series("time value\n1 181\n2 194", "")), ["1 Hz 1.0 [181,194]"]);
    let named = series("n amp\n1 181\n2 194", &format!("{flags} --value-column amp"));
    assert_eq!(blocks(named), ["1 Hz 0.0 [181,194]"]);
    series("Seismogram\n0 185\n1 181", flags).bad_data(&["line 2", "--columns"]);
}

#[test]
fn blanks_inside_the_cells_of_one_column_stay() {
    assert_eq!(rows("phone\n555 1234\n555 9876"), r#"["555 1234"]["555 9876"]"#);
    assert_eq!(rows("item name\nItem 1\nItem 2"), r#"["Item 1"]["Item 2"]"#);
    assert_eq!(rows("2024-01-31 10:00\n31 Jan 2024"), r#"["2024-01-31T10:00:00"]["2024-01-31"]"#);
    assert_eq!(rows("size in cm\n3 x 4\n5 x 6"), r#"["3 x 4"]["5 x 6"]"#);
    assert_eq!(rows("987\n1 234\n2 345\n3 456"), "[987][1234][2345][3456]");
    assert_eq!(
        blocks(series("value\n1 181\n2 194", "--rate 1 --start 0")),
        ["1 Hz 0.0 [1181,2194]"]
    );
}

#[test]
fn blanks_that_could_be_digit_groups_are_asked_about() {
    let table = "1 181\n2 194";
    series(table, "--rate 1 --start 0").bad_data(&["one number or 2 columns", "--delimiter"]);
    assert_eq!(through("resultset", "--delimiter blanks", "", table), "[1,181]\n[2,194]\n");
    assert_eq!(through("resultset", "--delimiter ;", "", table), "[1181]\n[2194]\n");
}

#[test]
fn digit_groups_need_more_evidence_than_their_shape() {
    assert_eq!(
        rows(&export("ip.csv")),
        r#"[1,"192.168.100.200","12.50"][2,"192.168.100.201","3.25"]"#
    );
    let message = through("flexbin", "--columns 1,2,3", "", export("ip.csv"));
    assert!(message.starts_with(r#"{"1":1,"2":"192.168.100.200","3":12.5}"#), "{message}");
    for (table, expected) in [
        (
            "a;b\n10.100.100.100;1,5\n192.168.100.200;2",
            r#"["10.100.100.100","1.5"]["192.168.100.200",2]"#,
        ),
        ("a,b\n10.0.0.1,1\n192.168.100.200,2", r#"["10.0.0.1",1]["192.168.100.200",2]"#),
        ("a\n1.100.200\n2.100.200", r#"["1.100.200"]["2.100.200"]"#),
        ("a,b\n987,1\n1 234,2", "[987,1][1234,2]"),
        ("a\n987\n2.100.200", "[987][2100200]"),
        ("a,b\n1.100.200,1", r#"["1.100.200",1]"#),
        ("a;b\n555 123 456;1,5", r#"["555 123 456","1.5"]"#),
        ("a,b\n\"100,200,300\",1", r#"["100,200,300",1]"#),
        ("a,b\n\"100,200,300\",1.5", r#"[100200300,"1.5"]"#),
        ("a,b\n\"1,200,300\",\"1,234\"", "[1200300,1234]"),
        ("a;b\n1.200.300;1.234", "[1200300,1234]"),
        ("a;b\n100 200;1 000,5", r#"[100200,"1000.5"]"#),
        ("a,b\n100\u{a0}200,100'200", "[100200,100200]"),
    ] {
        assert_eq!(rows(table), expected, "{table}");
    }
    // An address says nothing about the decimal mark.
    run("encode resultset --from csv", "a;b\n192.168.100.200;1.234").bad_data(&["--decimal-mark"]);
    let phones = "a,b\n555 123 456,1";
    run("encode resultset", phones).saying(&["\"a\"", "kept as text", "--decimal-mark"]).bytes();
    assert_eq!(through("resultset", "--decimal-mark point", "", phones), "[555123456,1]\n");
}

#[test]
fn a_first_sample_that_is_no_number_is_not_a_header() {
    let flags = "--from csv --rate 1 --start 0";
    series(&export("first-nan.csv"), flags).bad_data(&["line 1", "not finite"]);
    for first in ["inf", "-Inf", "NA", "#N/A", "null", "#DIV/0!", "-"] {
        series(&format!("{first}\n11\n12"), flags).bad_data(&["line 1", first]);
    }
    series("1O\n11\n12", flags).saying(&["line 1 is taken for the header"]).bytes();
    assert_eq!(rows("region,NA,inf\nx,1,2"), r#"["x",1,2]"#);
}

#[test]
fn a_blank_line_among_samples_without_times_gets_a_note() {
    let flags = "--rate 1 --start 0";
    series(&export("blank-sample.csv"), flags).saying(&["above line 4", "no sample"]).bytes();
    series("value\n\n1\n3", flags).saying(&["above line 3"]).bytes();
    series("1\n\n3", flags).saying(&["above line 3"]).bytes();
    assert_eq!(series("value\n1\n3\n\n", flags).stderr, "");
    assert_eq!(series("time,value\n1,1\n\n2,3", "").stderr, "");
}

#[test]
fn a_time_of_day_needs_a_date() {
    series(&export("hhmmss.csv"), "--rate 1").bad_data(&["line 2", "093000", "no date"]);
    for time in ["93000", "143000", "143000.5", "143000250", "0930", "930", "1430", "09:30:00"] {
        series(&format!("time,value\n{time},1"), "--rate 1").bad_data(&["no date"]);
        into_bucket(&format!("Time,Close\n{time},1"), "1Min", "").bad_data(&["no date"]);
    }
    assert_eq!(
        blocks(series("time,value\n143000,1", "--rate 1 --epoch-unit s")),
        ["1 Hz 143000.0 [1]"]
    );
    for date in ["240131", "2024", "2024031"] {
        into_bucket(&format!("Date,Close\n{date},1"), "1D", "").bad_data(&["not a whole date"]);
    }
    let dated = "date,time,value\n2024-01-15,95959,1\n2024-01-15,100000,2";
    assert_eq!(blocks(series(dated, "")), ["1 Hz 1705312799.0 [1,2]"]);
}

#[test]
fn the_times_give_the_rate_and_must_agree_with_a_flag() {
    let table = export("wrong-rate.csv");
    series(&table, "--rate 100").bad_data(&["the times give 200 Hz", "--rate"]);
    series(&table, "--rate 400").bad_data(&["the times give 200 Hz"]);
    assert_eq!(blocks(series(&table, "")), ["200 Hz 1705312800.0 [5,6,7]"]);
    for (hertz, decimals, expected) in [
        (125.0, 3, "125 Hz"),
        (128.0, 6, "128 Hz"),
        (300.0, 6, "300 Hz"),
        (44_100.0, 6, "44100 Hz"),
        (60.0, 3, "60 Hz"),
        (2.5, 3, "2.5 Hz"),
        (1.0 / 60.0, 0, "60000 ms"),
    ] {
        let indices = (0..400).chain(500..900);
        let row = |index| format!("{:.decimals$},1\n", 1.7e9 + f64::from(index) / hertz);
        let found =
            blocks(series(&format!("time,value\n{}", indices.map(row).collect::<String>()), ""));
        assert!(found.len() == 2 && found[0].starts_with(expected), "{hertz}: {:.20}", found[0]);
    }
    series("time,value\n0,1\n1,1\n3,1\n7,1", "").bad_usage(&["--rate"]);
    series("time,value\n3,1\n2,1\n1,1", "--rate 1").bad_data(&["backwards"]);
    let scattered: String =
        (0..200).map(|index| format!("{},1\n", 1_700_000_000 + index * index)).collect();
    series(&scattered, "--columns time,value --rate 1 --compression gzip")
        .saying(&["199 blocks"])
        .bytes();
}

#[test]
fn each_channel_has_its_own_rate() {
    let table = "channel,time,value\nZ,0,1\nN,0,2\nZ,0.5,3\nZ,1,4\nN,1,5";
    let found = blocks(run("encode tctise --station A --network B", table));
    assert_eq!(found, ["2 Hz 0.0 [1,3,4]", "1 Hz 0.0 [2,5]"]);
}

#[test]
fn times_do_not_repeat_in_a_channel() {
    for rate in ["", "--rate 1"] {
        series(&export("location.csv"), rate).bad_data(&["line 3", "repeat", "10:00:00"]);
    }
    series("time,value\n0,1\n1,1\n2,1\n1,7", "").bad_data(&["line 5", "repeat"]);
    series("time,value\n2,1\n3,1\n0,1\n1,1\n2,7", "").bad_data(&["line 6", "repeat"]);
    assert_eq!(
        blocks(series("time,value\n2,1\n3,2\n0,3\n1,4", "")),
        ["1 Hz 2.0 [1,2]", "1 Hz 0.0 [3,4]"]
    );
    // A file may hold blocks that overlap, and its own CSV goes back in.
    let twice = series("1\n2", "--rate 1 --start 0").bytes().repeat(2);
    let csv = run("decode tctise --to csv", twice).text();
    assert_eq!(through("tctise", "", "--to csv", &csv), csv);
}

#[test]
fn a_json_number_is_a_decimal_where_a_float_would_lose_digits() {
    let json = through("resultset", "", "", export("digits.jsonl"));
    assert_eq!(json, "[\"12345678901234567.89\"]\n[\"692.80\"]\n[1.5]\n");
    let floats = "[0.1,1.0,100.0,-0.0,1e+300,5e-324,0.30000000000000004]\n";
    assert_eq!(through("resultset", "", "", floats), floats);
    assert_eq!(
        through("resultset", "", "", "[1.50e3,0.10000000000000001]"),
        "[1500.0,\"0.10000000000000001\"]\n"
    );
}

#[test]
fn a_header_of_years_needs_its_flag() {
    let (plain, _) = encode("year-header.csv", "resultset");
    let plain = run("decode resultset", plain.saying(&["line 1", "--header"]).bytes()).text();
    assert!(plain.starts_with("[\"name\",2023,2024]\n"));
    let json = through("resultset", "--header", "", export("year-header.csv"));
    assert_eq!(json, "[\"Ann\",1,2]\n[\"Bob\",3,4]\n");
    assert_eq!(run("encode resultset", "1,2,3\n4,5,6").stderr, "");
}

#[test]
fn a_daily_bar_does_not_change_its_day_for_want_of_a_zone() {
    let table = export("tokyo.csv");
    into_bucket(&table, "1D", "").bad_data(&["line 2", "2024-01-03", "--timezone"]);
    assert_eq!(into_bucket(&table, "1D", "--timezone Asia/Tokyo").stderr, "");
    assert!(bucket(&table, "1H", "", &[]).contains("\n1704294000,10,11\n"));
    assert!(
        bucket(&table.replace('+', "-"), "1D", "", &["moved"]).contains("\n1704326400,10,11\n")
    );
}

#[test]
fn a_volume_may_be_written_short() {
    let rows = bucket(&export("investing.csv"), "1D", "", &["\"Change %\"", "kept as text"]);
    let expected = "Epoch,Price,Open,High,Low,Volume,Change %\n\
                    1710288000,1200,1205,1215,1180,1200000,'-0.41%\n\
                    1710374400,1210.5,1200,1220,1190.5,12340,0.88%\n";
    assert_eq!(rows, expected);
    assert!(through("caelum-item", "", "", "value;volume\n1;2,5B").contains("\"2500000000\""));
    // Elsewhere the letter may be a unit.
    series("value\n1\n300K", "--rate 1 --start 0").bad_data(&["300K"]);
    assert_eq!(bucket("Epoch,Vol\n60,3M", "1Min", "", &["kept as text"]), "Epoch,Vol\n60,3M\n");
    bucket(r#"{"Epoch":60,"Vwap":"1.5"}"#, "1Min", "", &["\"Vwap\"", "kept as text"]);
}

#[test]
fn a_price_may_have_the_currency_sign_of_its_column() {
    let expected = "Epoch,Close,Volume,Open,High,Low\n\
                    1710288000,10.1,1200,10.2,10.9,9.9\n1710374400,10.5,1000,10,11,9.5\n";
    assert_eq!(bucket(&export("nasdaq.csv"), "1D", "", &["Close/Last"]), expected);
    let bars = through("caelum-ohlcv", "", "--to csv --no-header", export("nasdaq.csv"));
    assert_eq!(bars, "10.00,11.00,9.50,10.50,1000\n10.20,10.90,9.90,10.10,1200\n");
    let euros = "Epoch;Close\n60;1.234,50 €\n120;-2,00 €";
    assert_eq!(bucket(euros, "1Min", "", &[]), "Epoch,Close\n60,1234.5\n120,-2\n");
    into_bucket("Epoch,Close\n60,$1\n120,€1", "1Min", "").bad_data(&["line 2", "$1"]);
    assert_eq!(rows("a,b\n$1.50,1"), r#"["$1.50",1]"#);
    assert_eq!(through("resultset", "--types decimal,int", "", "a,b\n-$1.50,1"), "[\"-1.50\",1]\n");
}

#[test]
fn a_bar_without_values_is_left_out_with_a_note() {
    let expected = "Epoch,Open,High,Low,Close,Adj Close,Volume\n\
                    1704153600,10,11,9,10.5,10.4,1000\n1704326400,10,11,9,10.6,10.5,900\n";
    for mark in ["null", "", "N/A", "-"] {
        let table = export("yahoo-null.csv").replace("null", mark);
        assert_eq!(bucket(&table, "1D", "", &["1 row with no values", "line 3"]), expected);
        assert_eq!(
            run("encode caelum-ohlcv --hex", table).saying(&["line 3"]).text().lines().count(),
            2
        );
    }
    let with_symbol = "Epoch,Name,Open,Close\n60,A,null,null\n120,A,1,2";
    assert_eq!(bucket(with_symbol, "1Min", "", &["line 2"]), "Epoch,Name,Open,Close\n120,A,1,2\n");
    into_bucket("Date,Open,Close\n2024-01-02,null,1", "1D", "").bad_data(&["line 2", "Open"]);
    assert!(rows(&export("yahoo-null.csv")).contains(r#"["2024-01-03",null,null,"#));
    assert_eq!(rows("a,b\nnull,1\nx,2"), r#"["null",1]["x",2]"#);
}

#[test]
fn a_header_may_have_a_row_for_each_level() {
    let expected = "Epoch,Close,High,Low,Open,Volume\n\
                    1704153600,10.5,11,9.5,10,1000\n1704240000,10.7,11.2,10.1,10.5,1200\n";
    let table = export("yfinance.csv");
    assert_eq!(bucket(&table, "1D", "", &[]), expected);
    assert_eq!(bucket(&table.replace('\n', ",\n"), "1D", "", &[]), expected);
    let mut lines: Vec<&str> = table.lines().collect();
    lines.swap(0, 1);
    assert_eq!(bucket(&lines.join("\n"), "1D", "", &[]), expected);
    let two = "Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,\n2024-01-02,1,2,3,4";
    assert_eq!(
        bucket(two, "1D", "", &[]),
        "Epoch,Close_A,Close_B,Open_A,Open_B\n1704153600,1,2,3,4\n"
    );
}

#[test]
fn a_repeated_name_is_numbered() {
    let expected = "Epoch,Open,High,Low,Close,EMA,EMA_2\n\
                    1704153600,10,11,9,10.5,NaN,NaN\n1704240000,10.5,12,10,11,10.7,NaN\n";
    assert_eq!(bucket(&export("tradingview.csv"), "1D", "", &["column 7", "\"EMA_2\""]), expected);
    assert_eq!(bucket("Epoch,a,a,a_2\n60,1,2,3", "1Min", "", &[]), "Epoch,a,a_3,a_2\n60,1,2,3\n");
}

#[test]
fn a_time_is_found_under_other_names() {
    let rows =
        bucket(&export("binance-header.csv"), "1Min", "", &["\"open_time\" is taken for the time"]);
    assert!(rows.ends_with("\n1704153660,10.5,12,10,11,2.5,1704153719999\n"), "{rows}");
    for name in ["Gmt time", "ts", "Datum", ""] {
        let table = format!("{name},Close\n2024-01-02 00:00,1");
        assert_eq!(bucket(&table, "1Min", "", &[]), "Epoch,Close\n1704153600,1\n");
    }
    for table in ["Time (ms),Close\n60,1", "a_time,b_time,Close\n1704153600,1704153600,1"] {
        into_bucket(table, "1Min", "").bad_data(&["--time-column"]);
    }
}

#[test]
fn a_zone_in_the_header_gets_a_note() {
    let table = export("time-zone-header.csv");
    let rows = bucket(&table, "1H", "", &["the zone EET", "--timezone"]);
    assert!(rows.ends_with("\n1705280400,1.15,1.2,1.1,1.12,2.5\n"), "{rows}");
    assert_eq!(into_bucket(&table, "1H", "--timezone EET").stderr, "");
    assert_eq!(into_bucket(&table.replace("EET", "UTC"), "1H", "").stderr, "");
    for zone in ["GMT+2", "Europe/Athens", "MSK"] {
        into_bucket(&table.replace("EET", zone), "1H", "").saying(&[zone, "--timezone"]).bytes();
    }
}

#[test]
fn columns_beyond_those_named_are_left_out_with_a_note() {
    let flags = "--columns Epoch,Open,High,Low,Close,Volume";
    let rows = bucket(&export("binance-bare.csv"), "1Min", flags, &["6 of 12 columns"]);
    assert!(rows.lines().count() == 4 && rows.ends_with("\n1735689720,11,12,10,11,2\n"), "{rows}");
    // Here the extra cell is half of a number.
    into_bucket("60,1,5\n120,2\n180,2,5", "1Min", "--columns Epoch,Close").bad_data(&["3 cells"]);
    series("1,5\n2,5", "--from csv --columns value --rate 1 --start 0").bad_data(&["2 cells"]);
}

#[test]
fn milliseconds_may_follow_the_seconds_directly() {
    let rows = bucket(&export("histdata-ticks.csv"), "1Sec", "--columns Time,Bid,Ask,Volume", &[]);
    let expected = "Epoch,Nanoseconds,Bid,Ask,Volume\n1704153601,250000000,1.1001,1.1003,0\n\
                    1704153602,500000000,1.1002,1.1004,0\n1704153603,750000000,1.1001,1.1004,0\n";
    assert_eq!(rows, expected);
}

#[test]
fn a_table_is_read_whatever_its_file_is_called() {
    for (name, volumes) in [("mt5.csv", [5, 6]), ("stooq.txt", [1000, 1200])] {
        let hex = encode(name, "caelum-ohlcv --hex").0.saying(&["\"<VOL>\" is taken for"]).bytes();
        let expected =
            format!("10.0,11.0,9.0,10.5,{}\n10.5,12.0,10.0,11.0,{}\n", volumes[0], volumes[1]);
        assert_eq!(run("decode caelum-ohlcv --hex --to csv --no-header", hex).text(), expected);
    }
    assert_eq!(through("resultset", "", "", "# made by hand\n\"a\",\"b\"\n1,2"), "[1,2]\n");
    let commented = series("# dataset: a\n# rate: 1\nSample\n5\n6", "--rate 1 --start 0");
    assert_eq!(blocks(commented), ["1 Hz 0.0 [5,6]"]);
    for text in
        ["a,b", "1,5\n2,5", "some words\nand more", "at {\"a\":1,\"b\":2}\nat {\"a\":1,\"b\":2}"]
    {
        run("encode resultset", text).bad_data(&["line 1", "--from csv"]);
    }
    run("encode resultset --from jsonl", "a,b\n1,2").bad_data(&["line 1", "JSON"]);
}

#[test]
fn times_beside_values_need_no_header() {
    let (encoded, _) = encode("tspair.ascii", &format!("tctise {NAMES} --rate 40"));
    assert_eq!(blocks(encoded.saying(&["starts on line 2"])), ["40 Hz 1705276800.0 [5,6]"]);
    for table in [
        "2024-01-15 00:00:00 5\n2024-01-15 00:00:01 6",
        "2024-01-15T00:00,5\n2024-01-15T00:00:01,6",
    ] {
        assert_eq!(blocks(series(table, "")), ["1 Hz 1705276800.0 [5,6]"]);
    }
}
