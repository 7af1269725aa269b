//! CSV and JSON as people save them.

use std::io::Write;

use crate::support::{run, run_in, through};

const CLEAN: &str = "\
Date,Open,High,Low,Close,Volume
2020-08-03,432.8,446.5457,431.57,435.75,77037604
2020-08-04,1436.53,1443.16,1433.55,1438.66,43172017
";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// The ways to save any text.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut forms = vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        gzip(text),
    ];
    let texts = [
        marked,
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', "\n  \n"),
        text.trim_end().into(),
        format!("```\n{text}```\n"),
    ];
    forms.extend(texts.map(String::into_bytes));
    forms
}

#[test]
fn a_table_gives_the_same_bytes_however_it_was_saved() {
    let german = CLEAN.replace(',', ";").replace('.', ",");
    let tables = [
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",\n") + ",,,,,,\n",
        CLEAN.to_uppercase(),
        CLEAN.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\", \""))).collect(),
        CLEAN.replace("77037604", "\"77,037,604\"").replace("1436.53", "\"1,436.53\""),
        CLEAN.replace("2020-08-03", "3.8.2020").replace("2020-08-04", "4 Aug 2020"),
        CLEAN.replace("432.8", "4.328E+02"),
        format!("Prices, daily\n\n{CLEAN}"),
        format!("Prices,,,,,\nExported,2024-01-31,,,,\n,,,,,\n{CLEAN}"),
        format!("sep=;\n{german}"),
        german.replace("1436,53", "1.436,53").replace("77037604", "77\u{a0}037\u{a0}604"),
        german,
    ];
    for format in ["caelum-ohlcv", "resultset"] {
        let encode = format!("encode {format} --hex --from csv");
        let expected = run(&encode, CLEAN).text();
        assert_eq!(expected.lines().count(), 2);
        for form in saved(CLEAN).into_iter().chain(tables.clone().map(String::into_bytes)) {
            assert_eq!(
                run(&encode, &form).text(),
                expected,
                "{format}: {}",
                String::from_utf8_lossy(&form)
            );
        }
    }
}

#[test]
fn json_gives_the_same_bytes_however_it_was_saved() {
    let clean = "{\"1\":\"é\\n\\\\\"}\n{\"2\":[1,2]}\n";
    let expected = run("encode flexbin", clean).bytes();
    let documents = [
        "[\n  {\n    \"1\": \"\\u00e9\\n\\\\\"\n  },\n  {\"2\": [1, 2,],},\n]",
        "// exported\n# by hand\n{\"1\":\"é\\n\\\\\"}, /* next */ {\"2\":[1,2]}",
        "\u{feff}{\"1\":\"é\\n\\\\\"}\n\u{feff}{\"2\":[1,2]}",
    ];
    for form in saved(clean).into_iter().chain(documents.map(Vec::from)) {
        assert_eq!(
            run("encode flexbin", &form).bytes(),
            expected,
            "{}",
            String::from_utf8_lossy(&form)
        );
    }
}

#[test]
fn hex_is_read_however_it_was_saved() {
    for form in saved("020107FF\n0x02, 0x01, 0x08, 0xff\n02:01 09 ff\n") {
        assert_eq!(run("decode flexbin --hex", form).text(), "{\"1\":7}\n{\"1\":8}\n{\"1\":9}\n");
    }
    run("decode flexbin --hex", "ff\nfg").bad_data(&["line 2", "'g'"]);
    run("decode flexbin --hex", "fff").bad_data(&["line 1", "odd"]);
}

#[test]
fn broken_json_names_its_line() {
    for (json, cause) in [
        ("{\"1\":2\n{}", "`,` or `}`"),
        ("{\"1\":\"open\n{}", "`\"`"),
        ("{\"1\":1,\"1\":2}", "repeated"),
        ("{1:2}", "double quotes"),
        ("{\"1\":\"\\ud800\"}", "escape"),
        ("{\"1\":tru}", "tru"),
        ("a,b", "--from csv"),
        ("[{}", "`]`"),
    ] {
        run("encode flexbin --hex", format!("{{}}\r\n{json}")).bad_data(&["line 2", cause]);
    }
}

#[test]
fn a_code_page_needs_its_flag() {
    let table = b"id,name\n1,a\n2,\xcf\xb8\xf2\xf0\n";
    run("encode resultset --from csv", table).bad_data(&["line 3", "not UTF-8", "--encoding"]);
    assert!(
        through("resultset", "--from csv --encoding windows-1251", "", table)
            .ends_with("[2,\"Пётр\"]\n")
    );
    run("encode resultset --from csv", b"PK\x03\x04").bad_data(&["save the sheet as CSV"]);
}

#[test]
fn rows_that_are_not_data_are_named() {
    let encode = "encode caelum-ohlcv --hex --from csv";
    run(encode, format!("{CLEAN}Total,1,1,1,1,1")).bad_data(&["line 4", "totals"]);
    run(encode, CLEAN.replacen('\n', "\n,$,$,$,$,pcs\n", 1)).bad_data(&["line 2", "units"]);
    run(encode, format!("{CLEAN}2020-08-05,1,5,2,3,4,5")).bad_data(&[
        "line 4",
        "7 cells",
        "--delimiter",
    ]);
    run(encode, format!("{CLEAN}\"2020-08-05,1\n2,3")).bad_data(&["line 4", "never closed"]);
    run(encode, "not,a,table").bad_data(&["not,a,table"]);
    run(encode, "1,2,3,4,5").bad_data(&["line 1", "--columns"]);
    run(encode, "open,Open ,high\n1,2,3").bad_data(&["two columns"]);
}

#[test]
fn a_header_is_found_or_can_be_declared() {
    let rows = |flags: &str, table| through("resultset", &format!("--from csv {flags}"), "", table);
    assert_eq!(rows("", "1,a\n2,b"), "[1,\"a\"]\n[2,\"b\"]\n");
    run("encode resultset --from csv", "Ann,,\nBo,x,1").bad_data(&["line 1", "--no-header"]);
    assert_eq!(rows("", "name,city\nAnn,Oslo"), "[\"Ann\",\"Oslo\"]\n");
    assert_eq!(rows("--no-header", "Bo,Rome\nAnn,Oslo").lines().count(), 2);
    assert_eq!(rows("--no-header", "Bo,,\nAnn,Oslo,x").lines().count(), 2);
    assert_eq!(rows("--skip-lines 1", "Made by,me\nname,city\nAnn,Oslo"), "[\"Ann\",\"Oslo\"]\n");
    assert_eq!(rows("--delimiter :", "a:b\n1:x,y"), "[1,\"x,y\"]\n");
    assert_eq!(rows("", "price\n1,5\n2,25"), "[\"1.5\"]\n[\"2.25\"]\n");
    assert_eq!(rows("", "name\nAnn\nBo\n1\n2\nCy\nDi").lines().count(), 6);
    run("encode resultset --from csv", "Bo,Rome\nAnn,Oslo")
        .saying(&["line 1", "--no-header"])
        .bytes();
    run("encode resultset --from csv", "Title\n\na,b\n1,2").saying(&["starts on line 3"]).bytes();
    run("encode resultset --from csv", "1\n2,3,4\n5,6,7").bad_data(&["line 1", "--skip-lines"]);
}

#[test]
fn a_first_row_may_be_longer_than_the_sample() {
    let long = "a ".repeat(200_000);
    let json = through(
        "resultset",
        "--from csv --no-header --delimiter ,",
        "",
        format!("\"{long}\",1\nb,2"),
    );
    assert_eq!(json, format!("[\"{long}\",1]\n[\"b\",2]\n"));
}

#[test]
fn formulas_stay_text_unless_raw() {
    let json = "[\"=1+1\",\"+A1\",\"-x\",\"@cmd\",\"\\t=2\",\"'=3\",\"a;=4\",-5,\"'tis\"]\n";
    let guarded = through("resultset", "", "--to csv --no-header", json);
    assert_eq!(guarded, "'=1+1,'+A1,'-x,'@cmd,\"'\t=2\",''=3,\"a;=4\",-5,'tis\n");
    assert_eq!(through("resultset", "--from csv --no-header --delimiter ,", "", guarded), json);
    let raw = through("resultset", "", "--to csv --no-header --raw", json);
    assert_eq!(raw, "=1+1,+A1,-x,@cmd,\"\t=2\",'=3,\"a;=4\",-5,'tis\n");
    assert_eq!(through("resultset", "--from csv --no-header --raw", "", raw), json);
    assert_eq!(
        through("resultset", "--types decimal", "--to csv --columns =a", "[-1.50]"),
        "'=a\n-1.50\n"
    );
}

#[test]
fn any_text_returns_through_csv_and_is_valid_to_another_reader() {
    let pieces = [
        "", " ", ",", ";", "\t", "|", "\"", "'", "\n", "\r", "=", "-", "1", ".", "a", "é", "\\N",
        "```", "Total",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for width in [1, 2, 3] {
        let mut cell = || (0..rng.usize(..4)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let rows: Vec<Vec<String>> =
            (0..500).map(|_| (0..width).map(|_| cell()).collect()).collect();
        let json: String =
            rows.iter().map(|row| serde_json::to_string(row).unwrap() + "\n").collect();
        let types = format!("--from csv --types {}", vec!["text"; width].join(","));
        assert_eq!(
            through("resultset", &types, "", through("resultset", "", "--to csv", &json)),
            json
        );

        let raw = through("resultset", "", "--to csv --raw", &json);
        let read: Result<Vec<Vec<String>>, _> =
            csv::Reader::from_reader(raw.as_bytes()).deserialize().collect();
        assert_eq!(read.unwrap(), rows);
    }
}

#[test]
fn explain_prints_every_decision_and_writes_nothing() {
    let table = "Prices\n\nDay;Close;Lots;Zip;Open?\n13/02/2024;1,5;1.200.300;01234;true\n";
    let expected = "\
format        CSV
separator     ';'
header        line 3
decimal mark  comma
date order    dmy
column 1      time     Day
column 2      number   Close
column 3      integer  Lots
column 4      text     Zip
column 5      bool     Open?
";
    let folder = tempfile::tempdir().unwrap();
    for format in ["resultset", "marketstore"] {
        let arguments = format!("encode {format} --explain -o out");
        assert_eq!(run_in(folder.path(), &arguments, table).text(), expected);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    let json = run("encode flexbin --explain", "{\"1\":1}\n{\"2\":\"a\"}").text();
    assert!(
        json.starts_with("format        JSON\n") && json.ends_with("column 2      text     2\n")
    );
    run("encode flexbin --explain", "{}\n{").bad_data(&["line 2"]);
}
