use std::fs;

use workspace_tests::{mutations, prefixes, unhex, vector_bytes};

use crate::marketstore::unpacked;
use crate::support::{Vectors, run, run_in};

const DUMPED: [(&str, &str); 5] = [
    ("flexbin", "flexbin-messages"),
    ("resultset", "resultset"),
    ("caelum-item", "caelum-item"),
    ("caelum-ohlcv", "caelum-ohlcv"),
    ("caelum-events", "caelum-events"),
];

#[test]
fn flexbin_is_nested_and_its_fault_is_counted_from_the_start_of_the_stream() {
    let dump = run("inspect flexbin", unhex("1d01 01 1f 0202 07 ff ff  020105 4002"))
        .bad_data(&["at byte 12"]);
    let expected = "       0                                       struct
       0  1d 01 01                               1: shortarray of 1 element
       3  1f                                       struct
       4  02 02 07                                   2: uint8 7
       7  ff                                       end
       8  ff                                   end
       9                                       struct
       9  02 01 05                               1: uint8 5
      12  40 02                                not read
          ^^ #2: 64 is not a value's type code, at byte 12
";
    assert_eq!(dump, expected);
}

#[test]
fn a_relation_is_nested_and_shows_all_before_its_fault() {
    let dump =
        run("inspect resultset", unhex("81 a0 07 4168 69  81 e8 f7")).bad_data(&["at byte 8"]);
    let expected = "       0  81                                   0: row of 2 columns
       1  a0                                     0: array of 1 element
       2  07                                       0: int 7
       3  41 68 69                               1: character \"hi\"
       6  81                                   1: row of 2 columns
       7  e8                                     0: null
       8  f7                                   not read
          ^^ ";
    assert!(dump.starts_with(expected), "{dump}");
    run("inspect resultset", unhex("8001 fe fe")).bytes();
    run("inspect resultset", unhex("8001 fe 01")).bad_data(&["follow the relation, at byte 3"]);
    run("inspect resultset", unhex("8101")).bad_data(&["ends inside a row", "at byte 2"]);
    run("inspect resultset", unhex("01")).bad_data(&["expected a row"]);
}

#[test]
fn events_are_grouped() {
    let dump =
        run("inspect caelum-events", unhex("0007026869 000805")).bad_data(&["events[1].data"]);
    let lines: Vec<&str> = dump.lines().collect();
    assert!(lines[0].ends_with(" event 0") && lines[5].ends_with(" event 1"), "{dump}");
    assert!(lines[4].starts_with("       3  68 69") && lines[4].contains("  data: "), "{dump}");
    assert!(lines.last().unwrap().contains("^^"));
}

#[test]
fn a_dump_shows_the_bytes_of_every_vector_in_order() {
    for (format, file) in DUMPED {
        let hex = Vectors::load(&format!("{file}.jsonl")).hex();
        let short: String = hex.split_inclusive('\n').filter(|line| line.len() <= 2 * 96).collect();
        let dump = run(&format!("inspect {format} --hex"), &short).text();
        let parts = dump.lines().filter(|line| !line.starts_with("line"));
        let shown: String =
            parts.map(|line| line.chars().skip(10).take(36).collect::<String>()).collect();
        assert_eq!(unhex(&shown), unhex(&short), "{format}");
        run(&format!("inspect {format} --hex"), hex).bytes();
    }
}

#[test]
fn every_damaged_vector_that_the_library_refuses_gets_a_pointer() {
    let is_whole = |format, bytes: &[u8]| match format {
        "flexbin" => flexbin_serde::from_bytes::<flexbin_serde::Value>(bytes).is_ok(),
        "resultset" => {
            bytes == [0xfe] || resultset_serde::from_bytes::<resultset_serde::Value>(bytes).is_ok()
        }
        "caelum-item" => caelum_records::Item::from_bytes(bytes).is_ok(),
        "caelum-ohlcv" => caelum_records::Ohlcv::from_bytes(bytes).is_ok(),
        _ => caelum_records::EventBatch::from_bytes(bytes).is_ok(),
    };
    for (format, file) in DUMPED {
        let (mut lines, mut refused) = (String::new(), 0);
        for bytes in Vectors::load(&format!("{file}.jsonl"))
            .hex()
            .lines()
            .map(unhex)
            .filter(|bytes| bytes.len() < 60)
        {
            for damaged in prefixes(&bytes).skip(1).map(<[u8]>::to_vec).chain(mutations(&bytes, 5))
            {
                refused += usize::from(!damaged.is_empty() && !is_whole(format, &damaged));
                lines += &(hex::encode(damaged) + "\n");
            }
        }
        let dump = run(&format!("inspect {format} --hex"), lines).bad_data(&["more"]);
        assert_eq!(
            dump.lines().filter(|line| line.trim_start().starts_with("^^")).count(),
            refused,
            "{format}"
        );
    }
}

#[test]
fn a_value_longer_than_the_window_is_shown_by_its_start() {
    let text = format!("{{\"1\":\"{}\"}}", "a".repeat(200_000));
    for format in ["flexbin", "resultset"] {
        let bytes = run(&format!("encode {format}"), text.repeat(2)).bytes();
        let dump = run(&format!("inspect {format}"), &bytes).text();
        assert!(dump.matches("more bytes").count() == 2 && dump.len() < 3000, "{dump}");
        run(&format!("inspect {format} --max-size 100K"), &bytes).bad_data(&["--max-size"]);
    }
}

#[test]
fn tctise_is_a_table_that_goes_on_after_a_damaged_block() {
    let mut bytes = vector_bytes("tctise/mixed.tctise");
    let table = run("inspect tctise", &bytes).text();
    let row: Vec<&str> = table.lines().nth(2).unwrap().split_whitespace().collect();
    assert_eq!(
        row.join(" "),
        "1 79 184 DATA KLY SHZ SN5 2015-11-05T00:00:00.25Z 100 Hz i32 61 bzip2 cafd9a 0/0"
    );
    assert!(table.ends_with("5 whole blocks with 122 values, 0 damaged\n"));

    bytes[79 + 12] ^= 1;
    let table = run("inspect tctise", &bytes).bad_data(&["byte 91"]);
    assert!(table.lines().nth(2).unwrap().starts_with("    1         91           ^^"), "{table}");
    assert!(
        table.contains("WINDS") && table.ends_with("4 whole blocks with 61 values, 1 damaged\n")
    );
}

#[test]
fn marketstore_shows_catalog_headers_fill_and_integrity() {
    let folder = unpacked("ohlcv-1min");
    let report = run_in(folder.path(), "inspect marketstore root", "").text();
    for part in [
        "1 bucket",
        "AAPL/1Min/OHLCV\n",
        "  2019  ",
        "version 2",
        "Open float32",
        " of 525600 slots",
        "integrity   ok",
    ] {
        assert!(report.contains(part), "{part:?} is not in {report}");
    }

    let path = folder.path().join("root/AAPL/1Min/OHLCV/2019.bin");
    let mut bytes = fs::read(&path).unwrap();
    bytes[37_024] = 9;
    fs::write(&path, bytes).unwrap();
    let report = run_in(folder.path(), "inspect marketstore root", "").bad_data(&["at byte 37024"]);
    for part in ["integrity   1 fault", "   37024  09 00", "^^", "  2020  "] {
        assert!(report.contains(part), "{part:?} is not in {report}");
    }
    let rows = run_in(folder.path(), "decode marketstore root --key AAPL/1Min/OHLCV", "");
    assert_eq!(rows.bad_data(&["at byte 37024"]).lines().count(), 63);
}
