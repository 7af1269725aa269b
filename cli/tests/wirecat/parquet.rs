//! `--to parquet`, read back by the crate's own reader.

use std::io::Write;

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::printer::print_schema;
use tempfile::tempdir;
use workspace_tests::{vector_bytes, vector_lines};

use crate::marketstore::unpacked;
use crate::support::{Outcome, run, run_in};

struct File {
    /// As in `INT64 id (INTEGER(64,true))`.
    columns: Vec<String>,
    rows: Vec<Vec<Field>>,
    groups: usize,
}

fn read(bytes: &[u8]) -> File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    let reader = SerializedFileReader::new(file).unwrap();
    let mut schema = Vec::new();
    print_schema(&mut schema, reader.metadata().file_metadata().schema());
    let schema = String::from_utf8(schema).unwrap();
    let columns =
        schema.lines().filter_map(|line| line.trim().strip_prefix("OPTIONAL ")?.strip_suffix(';'));
    let fields =
        |row: parquet::record::Row| row.into_columns().into_iter().map(|column| column.1).collect();
    File {
        columns: columns.map(String::from).collect(),
        rows: reader.get_row_iter(None).unwrap().map(|row| fields(row.unwrap())).collect(),
        groups: reader.num_row_groups(),
    }
}

impl File {
    fn texts(&self, column: usize) -> Vec<String> {
        self.rows.iter().map(|row| row[column].to_string()).collect()
    }
}

fn relation(types: &str, json: &str) -> Outcome {
    let bytes = run(&format!("encode resultset --from jsonl {types}"), json).bytes();
    run("decode resultset --to parquet", bytes)
}

#[test]
fn every_type_of_a_result_set_has_a_column() {
    let types = "--types int,float4,float8,decimal,text,octet,date,time,timestamp,timestamptz,bit,interval,int[],any";
    let json = r#"[-7,0.1,0.1,"-1.50","é","00ff","2024-01-31","09:30:00","2024-01-31 09:30:00.000000001",
                   "2024-01-31T09:30:00+09:00","101","P1Y",[1,null],null]"#;
    let file = read(&relation(types, &format!("[{}]\n{json}", ["null"; 14].join(","))).bytes());
    let expected = [
        "INT64 column1 (INTEGER(64,true))",
        "FLOAT column2",
        "DOUBLE column3",
        "INT64 column4 (DECIMAL(18,2))",
        "BYTE_ARRAY column5 (STRING)",
        "BYTE_ARRAY column6",
        "INT32 column7 (DATE)",
        "INT64 column8 (TIME(MICROS,false))",
        "INT64 column9 (TIMESTAMP(NANOS,true))",
        "INT64 column10 (TIMESTAMP(MICROS,true))",
        "BYTE_ARRAY column11 (STRING)",
        "BYTE_ARRAY column12 (STRING)",
        "BYTE_ARRAY column13 (JSON)",
        "INT32 column14 (UNKNOWN)",
    ];
    assert_eq!(file.columns, expected);
    assert_eq!(file.rows[0], vec![Field::Null; 14]);
    let expected = [
        Field::Long(-7),
        Field::Float(0.1),
        Field::Double(0.1),
        Field::Decimal(parquet::data_type::Decimal::from_i64(-150, 18, 2)),
        Field::Str("é".into()),
        Field::Bytes(vec![0, 255].into()),
        Field::Date(19_753),
        Field::TimeMicros(34_200_000_000),
        Field::Long(1_706_693_400_000_000_001),
        Field::TimestampMicros(1_706_661_000_000_000),
        Field::Str("101".into()),
        Field::Str("P1Y".into()),
        Field::Str("[1,null]".into()),
        Field::Null,
    ];
    assert_eq!(file.rows[1], expected);
}

#[test]
fn the_orders_keep_their_values_from_a_file_and_from_a_pipe() {
    let (folder, orders) = (tempdir().unwrap(), vector_bytes("orders.resultset"));
    std::fs::write(folder.path().join("in"), &orders).unwrap();
    let decode = "decode resultset --to parquet --columns id,customer,total,,,,,";
    let bytes = run(decode, orders).bytes();
    assert!(run_in(folder.path(), &format!("{decode} in"), "").bytes() == bytes);
    let (file, expected) =
        (read(&bytes), vector_lines::<serde_json::Value>("orders.expected.jsonl"));
    assert_eq!(file.rows.len(), expected.len());
    for (row, expected) in file.rows.iter().zip(expected) {
        assert_eq!(row[0], Field::Long(expected[0].as_i64().unwrap()));
        let total = expected[2].as_str().map_or(expected[2].to_string(), String::from);
        let number = |text: &str| text.parse::<f64>().ok();
        assert_eq!(number(&row[2].to_string()), number(&total));
    }
}

#[test]
fn the_last_row_has_a_say_in_the_type() {
    let json = "[null,12,1,1]\n".repeat(3000) + "[\"a\",0.12500,0.5,12345678901234567890123.50]";
    let file = read(&relation("", &json).bytes());
    let expected = [
        "BYTE_ARRAY column1 (STRING)",
        "INT64 column2 (DECIMAL(18,5))",
        "DOUBLE column3",
        "FIXED_LEN_BYTE_ARRAY (16) column4 (DECIMAL(38,2))",
    ];
    assert_eq!(file.columns, expected);
    assert_eq!(file.texts(1)[0], "12.00000");
    assert_eq!(file.texts(3)[2999..], ["1.00", "12345678901234567890123.50"]);
}

#[test]
fn a_value_that_its_column_cannot_hold_is_an_error() {
    let (long, fine) = ("9".repeat(30), format!("0.{}0", "1".repeat(20)));
    for (types, first, second, cause) in [
        ("", "1", "\"a\"", "int64 cannot hold \"a\""),
        ("", "0.5", "9007199254740993", "double cannot hold 9007199254740993"),
        ("", "0.5", "0.12345678901234567890", "double cannot hold 0.12345678901234567890"),
        ("", "1", &"9".repeat(39), "38 digits"),
        ("", &long, &fine, "decimal(38,0) cannot hold 0.1111"),
        (
            "--types int,timestamp",
            "\"2024-01-01T00:00:00.000000001\"",
            "\"2300-01-01T00:00:00\"",
            "in ns",
        ),
        ("--types int,date", "\"2024-01-01\"", "\"+9999999-01-01\"", "date cannot hold"),
    ] {
        let outcome = relation(types, &format!("[1,{first}]\n[2,{second}]"));
        assert_eq!(read(&outcome.stdout).texts(0), ["1"], "{second}");
        outcome.bad_data(&["row 1", "column2", cause]);
    }
}

#[test]
fn a_long_table_has_several_row_groups() {
    let json: String =
        (0..2500).map(|index| format!("[\"{index}{}\"]\n", "a".repeat(8000))).collect();
    let file = read(&relation("", &json).bytes());
    assert_eq!((file.groups, file.rows.len()), (2, 2500));
    assert!(
        file.texts(0)
            .iter()
            .enumerate()
            .all(|(index, text)| text.starts_with(&format!("\"{index}a")))
    );
}

#[test]
fn a_bucket_keeps_the_widths_of_its_columns() {
    let (folder, root) = (tempdir().unwrap(), "marketstore r --key A/1Min/X");
    let types = "--types f32,f64,i16,i32,i64,u8,u16,u32,u64,bool,string16";
    let table = "Epoch,a,b,c,d,e,f,g,h,i,j,k\n60,0.1,0.1,-1,-2,-3,255,65535,4294967295,18446744073709551615,1,é";
    run_in(folder.path(), &format!("encode {root} {types}"), table).bytes();
    let file = read(&run_in(folder.path(), &format!("decode {root} --to parquet"), "").bytes());
    let expected = [
        Field::TimestampMicros(60_000_000),
        Field::Float(0.1),
        Field::Double(0.1),
        Field::Short(-1),
        Field::Int(-2),
        Field::Long(-3),
        Field::UByte(u8::MAX),
        Field::UShort(u16::MAX),
        Field::UInt(u32::MAX),
        Field::ULong(u64::MAX),
        Field::Bool(true),
        Field::Str("é".into()),
    ];
    assert_eq!(file.rows, [expected]);
    assert_eq!(file.columns[0], "INT64 Epoch (TIMESTAMP(MICROS,true))");
}

#[test]
fn a_tick_has_its_nanoseconds_in_its_time() {
    let (folder, decode) =
        (unpacked("ticks-raw"), "decode marketstore root --key MSFT/1Min/TRADE --uncompressed");
    let file = read(&run_in(folder.path(), &format!("{decode} --to parquet"), "").bytes());
    let time = |row: &serde_json::Value| {
        (row["Epoch"].as_i64().unwrap() * 1_000_000_000 + row["Nanoseconds"].as_i64().unwrap())
            .to_string()
    };
    assert_eq!(
        file.texts(0),
        run_in(folder.path(), decode, "").json().iter().map(time).collect::<Vec<_>>()
    );
    assert_eq!(file.columns[0], "INT64 Epoch (TIMESTAMP(NANOS,true))");
    assert!(!file.columns.concat().contains("Nanoseconds"));
}

#[test]
fn buckets_of_other_types_share_the_wider_one() {
    let folder = tempdir().unwrap();
    for (symbol, flags, table) in [
        ("A", "--types f32,i32", "Epoch,Close,Volume\n60,0.5,1"),
        ("B", "--types u32,f64", "Epoch,Volume,Close\n60,2,0.1"),
    ] {
        run_in(
            folder.path(),
            &format!("encode marketstore r --key {symbol}/1Min/X {flags}"),
            table,
        )
        .bytes();
    }
    let file = read(
        &run_in(folder.path(), "decode marketstore r --key */1Min/X --to parquet", "").bytes(),
    );
    let row = |symbol: &str, close, volume| {
        [
            Field::Str(symbol.into()),
            Field::TimestampMicros(60_000_000),
            Field::Double(close),
            Field::Long(volume),
        ]
    };
    assert_eq!(file.rows, [row("A", 0.5, 1), row("B", 0.1, 2)]);
}

#[test]
fn samples_have_the_columns_of_their_csv() {
    let mixed = vector_bytes("tctise/mixed.tctise");
    let outcome = run("decode tctise --to parquet", &mixed);
    assert_eq!(outcome.stderr.matches("2 CUST blocks").count(), 1);
    let file = read(&outcome.bytes());
    assert_eq!(file.rows.len() + 1, run("decode tctise --to csv", &mixed).text().lines().count());

    let file = read(&run("decode tctise --to parquet --channel SHZ", &mixed).bytes());
    let names = ["KLY", "SHZ", "SN5", "100 Hz", "i32"].map(|name| Field::Str(name.into()));
    assert_eq!(file.rows[0][..5], names);
    assert_eq!(
        file.rows[0][5..],
        [Field::TimestampMicros(1_446_681_600_250_000), Field::Int(-311)]
    );

    let encode = "encode tctise --station A --channel B --network C --rate 4MHz --start 1700000000";
    let file = read(&run("decode tctise --to parquet", run(encode, "1\n2").bytes()).bytes());
    assert_eq!(file.texts(5), ["1700000000000000000", "1700000000000000250"]);
}

#[test]
fn bars_and_items_are_decimals() {
    let bars = run(
        "encode caelum-ohlcv --framed",
        "open,high,low,close,volume\n1.5,2,1,2,7\n1,2,1,1.125,8",
    )
    .bytes();
    let file = read(&run("decode caelum-ohlcv --framed --to parquet", bars).bytes());
    assert_eq!(file.columns[3..], ["INT64 close (DECIMAL(18,3))", "INT64 volume (DECIMAL(18,0))"]);
    assert_eq!(file.texts(3), ["2.000", "1.125"]);

    let items = run(
        "encode caelum-item --hex",
        "{\"value\":\"1.50\",\"custom_data\":\"ff\"}\n{\"volume\":3}",
    )
    .bytes();
    let file = read(&run("decode caelum-item --hex --to parquet", items).bytes());
    assert_eq!([file.texts(0), file.texts(2)], [["1.50", "null"], ["[255]", "null"]]);
}

#[test]
fn no_rows_still_make_a_file() {
    for (arguments, columns) in
        [("resultset", 1), ("resultset --columns a,b", 2), ("tctise", 7), ("caelum-item --hex", 3)]
    {
        let file = read(&run(&format!("decode {arguments} --to parquet"), "").bytes());
        assert_eq!((file.columns.len(), file.rows.len()), (columns, 0));
    }
    for format in ["flexbin", "caelum-events"] {
        run(&format!("decode {format} --to parquet"), "").bad_usage(&["parquet does not apply"]);
    }
    run("decode resultset --to parquet --typed", "").bad_usage(&["--typed"]);
}
