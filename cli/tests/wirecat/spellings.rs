//! Numbers and times as people write them.

use crate::support::{Outcome, run};

/// Encodes a table of one typed column, beside another so that the separator shows.
fn encode(type_name: &str, flags: &str, separator: char, cells: &[&str]) -> Outcome {
    let rows: String = cells.iter().map(|cell| format!("x{separator}{cell}\n")).collect();
    let arguments = format!("encode resultset --from csv --types text,{type_name} {flags}");
    run(&arguments, format!("a{separator}b\n{rows}"))
}

#[track_caller]
fn read(type_name: &str, flags: &str, separator: char, cells: &[&str]) -> Vec<String> {
    let bytes = encode(type_name, flags, separator, cells).bytes();
    let csv = run("decode resultset --to csv --no-header", bytes).text();
    csv.lines().map(|line| line["x,".len()..].into()).collect()
}

#[test]
fn the_usual_times_are_read() {
    let times = [
        "2024-01-31T14:30:00Z",
        "2024-01-31 14:30",
        "2024/1/31 14:30:00.000",
        "31.01.2024 14:30:00",
        "31/01/2024 14:30",
        "1/31/2024 2:30 PM",
        "31 Jan 2024 14:30",
        "31-Jan-2024 14:30:00 UTC",
        "January 31st, 2024, 2:30 p.m.",
        "Wed, 31 Jan 2024 14:30:00 GMT",
        "2024年1月31日 14:30",
        "20240131 14:30:00",
        "20240131T143000Z",
        "20240131143000",
        "1706711400",
        "1706711400.0",
        "1706711400000",
        "1706711400000000",
        "1706711400000000000",
        "1.7067114e9",
    ];
    for time in times {
        assert_eq!(read("timestamptz", "", '\t', &[time]), ["2024-01-31T14:30:00Z"], "{time}");
    }
    let exact = ["20240131 14:30:00 140000", "2024-01-31T14:30:00,14+0900", "1706711400.123456789"];
    let expected = [
        "2024-01-31T14:30:00.140Z",
        "2024-01-31T14:30:00.140+09:00",
        "2024-01-31T14:30:00.123456789Z",
    ];
    assert_eq!(read("timestamptz", "", '\t', &exact), expected);
    assert_eq!(
        read("date", "", ',', &["20240131", "01.02.2024", "3/3/2024"]),
        ["2024-01-31", "2024-02-01", "2024-03-03"]
    );
    assert_eq!(read("time", "", ',', &["12:05 am", "9:30:01"]), ["00:05:00", "09:30:01"]);
}

#[test]
fn an_unclear_date_is_settled_by_its_neighbours_or_a_flag() {
    encode("date", "", ',', &["2024-01-01", "01/02/2024"]).bad_data(&[
        "line 3",
        "01/02/2024",
        "--date-order",
    ]);
    assert_eq!(read("date", "", ',', &["01/02/2024", "13/02/2024"]), ["2024-02-01", "2024-02-13"]);
    assert_eq!(read("date", "", ',', &["01/02/2024", "01/13/2024"]), ["2024-01-02", "2024-01-13"]);
    assert_eq!(
        read("date", "--date-order mdy", ',', &["01/02/2024", "1/2/99"]),
        ["2024-01-02", "1999-01-02"]
    );
    encode("date", "", ',', &["13/02/2024", "02/13/2024"]).bad_data(&["--date-order"]);
    encode("date", "", ',', &["31/01/24"]).bad_data(&["--date-order"]);
    encode("date", "", ',', &["31012024"]).bad_data(&["--date-order"]);
    assert_eq!(read("date", "--date-order dmy", ',', &["31012024"]), ["2024-01-31"]);
    for wrong in ["2024-02-30", "2024-01-31 25:00", "2024-01-31 10:00 EST", "soon"] {
        encode("timestamp", "", ',', &[wrong]).bad_data(&["line 2", wrong]);
    }
}

#[test]
fn an_unclear_epoch_is_settled_by_a_flag() {
    encode("timestamp", "", ',', &["45322.5"]).bad_data(&["line 2", "spreadsheet", "--epoch-unit"]);
    assert_eq!(
        read("timestamp", "--epoch-unit spreadsheet", ',', &["45322.5"]),
        ["2024-01-31T12:00:00"]
    );
    assert_eq!(read("timestamp", "--epoch-unit ms", ',', &["-1000"]), ["1969-12-31T23:59:59"]);
    encode("timestamp", "", ',', &["1706711400", "1706711400000"])
        .bad_data(&["line 3", "--epoch-unit"]);
    encode("timestamp", "", ',', &["1e30"]).bad_data(&["line 2"]);
}

#[test]
fn local_times_are_in_the_zone_and_must_be_unique() {
    let zone = "--timezone America/New_York";
    assert_eq!(
        read("timestamptz", zone, ',', &["2024-07-01 09:30"]),
        ["2024-07-01T09:30:00-04:00"]
    );
    encode("timestamptz", zone, ',', &["2024-11-03 01:30"]).bad_data(&["line 2", "occurs twice"]);
    encode("timestamptz", zone, ',', &["2024-03-10 02:30"]).bad_data(&["does not occur"]);
}

#[test]
fn the_usual_numbers_are_read() {
    let cells = ["1,5", "1.234,50", "1 234,5", "1'234.5", "−3", "+4", ",5", "１２", "1,00,000.5"];
    let expected = ["1.5", "1234.50", "1234.5", "1234.5", "-3", "4", "0.5", "12", "100000.5"];
    assert_eq!(read("decimal", "", ';', &cells), expected);
    assert_eq!(
        read("int", "", ',', &["12.0", "1.2e3", "\"1,000,000\""]),
        ["12", "1200", "1000000"]
    );
    for wrong in ["1,23,4", "1.2.3", "12 34", "5%", "1e"] {
        encode("decimal", "", ';', &[wrong]).bad_data(&["line 2", wrong]);
    }
}

#[test]
fn an_unclear_number_is_settled_by_its_neighbours_or_a_flag() {
    encode("decimal", "", ';', &["7", "1.234"]).bad_data(&[
        "line 3",
        "1.234 or 1234",
        "--decimal-mark",
    ]);
    encode("decimal", "", ',', &["\"1,234\""]).bad_data(&["--decimal-mark"]);
    assert_eq!(read("decimal", "", ',', &["1.234"]), ["1.234"]);
    assert_eq!(read("decimal", "", ';', &["1.234", "2,5"]), ["1234", "2.5"]);
    assert_eq!(read("decimal", "", ';', &["1.234", "2.5"]), ["1.234", "2.5"]);
    assert_eq!(
        read("decimal", "--decimal-mark comma", ';', &["1.234", "1,234"]),
        ["1234", "1.234"]
    );
    encode("decimal", "--decimal-mark comma", ';', &["2.5"]).bad_data(&["decimal mark"]);
}
