use std::fmt::Display;
use std::fs;
use std::io::{BufRead, BufReader, Write};

use flexbin_serde::schema::Schema;
use flexbin_serde::{Currency, Date, from_bytes, to_bytes, to_bytes_described};
use serde_json::json;
use tempfile::TempDir;
use workspace_tests::{mutations, unhex};

use crate::support::{Outcome, command, run, run_in};

/// Declares types with FlexBin's derives.
macro_rules! ours {
    ($($item:item)*) => {$(
        #[derive(Clone, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
        $item
    )*};
}

/// Declares types with serde's own derives.
macro_rules! theirs {
    ($($item:item)*) => {$(
        #[derive(Clone, serde::Serialize, serde::Deserialize)]
        $item
    )*};
}

pub(crate) use {ours, theirs};

/// A folder with a schema in the file `s`.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn with(schema: impl Display) -> Self {
        Folder(tempfile::tempdir().unwrap()).and("s", schema)
    }

    fn and(self, name: &str, schema: impl Display) -> Self {
        fs::write(self.0.path().join(name), schema.to_string()).unwrap();
        self
    }

    /// Runs a subcommand, and any flags after it, on FlexBin with the schema.
    pub(crate) fn run(&self, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
        run_in(self.0.path(), &format!("{arguments} flexbin --schema s"), input)
    }
}

ours! {
    struct Order {
        #[flexbin(fixed)] day: Date,
        #[flexbin(fixed)] live: bool,
        #[flexbin(id = 1)] symbol: String,
        #[flexbin(id = 2, optional, default = 1)] lots: u16,
        #[flexbin(id = 3)] side: Side,
        #[flexbin(id = 4)] price: Option<Currency>,
    }
    struct NewOrder {
        #[flexbin(fixed)] day: Date,
        #[flexbin(fixed)] live: bool,
        #[flexbin(id = 1)] symbol: String,
        #[flexbin(id = 2, optional, default = 1)] lots: u64,
        #[flexbin(id = 3)] side: Side,
        #[flexbin(id = 5, optional, default = 30)] days: u8,
    }
    enum Side { #[flexbin(id = 1)] Buy, #[flexbin(id = 2)] Sell }
    struct Link { #[flexbin(id = 1)] next: Option<Box<Link>> }
}

const HEX: &str = "03000000 01 1901024142 0103 ff";
const JSON: &str = "{\"day\":\"1601-01-04\",\"live\":true,\"symbol\":\"AB\",\"lots\":1,\"side\":\"Buy\",\"price\":null}\n";

fn order() -> Order {
    Order {
        day: Date::from_days(3),
        live: true,
        symbol: "AB".into(),
        lots: 1,
        side: Side::Buy,
        price: None,
    }
}

fn orders() -> Folder {
    Folder::with(Schema::of::<Order>())
}

#[test]
fn names_fixed_fields_and_defaults_are_shown_and_written() {
    let (folder, bytes) = (orders(), to_bytes(&order()).unwrap());
    assert_eq!(bytes, unhex(HEX));
    assert_eq!(folder.run("decode", &bytes).text(), JSON);
    assert_eq!(folder.run("encode", JSON).bytes(), bytes);
    let shuffled = r#"[{"side":"Buy","symbol":"AB","live":true,"day":"1601-01-04"}]"#;
    assert_eq!(folder.run("encode --array", shuffled).bytes(), bytes);
    folder.run("encode", shuffled).bad_data(&["line 1", "--array"]);

    let csv = "day,live,symbol,lots,side,price\n1601-01-04,true,AB,1,Buy,\n";
    assert_eq!(folder.run("decode --to csv", &bytes).text(), csv);
    assert_eq!(folder.run("encode", csv).bytes(), bytes);
}

#[test]
fn inspect_has_names_beside_ids() {
    let dump = orders().run("inspect", unhex(HEX)).text();
    let meanings: Vec<_> = dump.lines().map(|line| &line[47..]).collect();
    let expected = [
        "struct",
        "  day: date \"1601-01-04\"",
        "  live: uint8 true",
        "  1 symbol: shortstring \"AB\"",
        "  3 side: packed \"Buy\"",
        "end",
    ];
    assert_eq!(meanings, expected);
}

#[test]
fn a_cell_is_what_its_field_needs() {
    let csv = "symbol;price;lots;side;live;day\n1,50;1.210,5;;Sell;1;2024-01-31\n007;;5;Buy;false;2024-01-31\n";
    let (folder, pick) =
        (orders(), |row: &serde_json::Value| json!([row["symbol"], row["price"], row["lots"]]));
    let rows = folder.run("decode", folder.run("encode", csv).bytes()).json();
    assert_eq!(
        rows.iter().map(pick).collect::<Vec<_>>(),
        [json!(["1,50", "1210.5000", 1]), json!(["007", null, 5])]
    );
    folder.run("encode", csv.replace("007", "")).bad_data(&["symbol: a required field is missing"]);
    folder
        .run("encode", csv.replace(";5;", ";70000;"))
        .bad_data(&["line 3", "lots: 70000 does not fit u16"]);
}

#[test]
fn only_a_struct_comes_from_csv() {
    let folder = Folder::with(Schema::of::<Option<Link>>());
    folder.run("encode --from csv", "next\n\\N\n").bad_data(&["use JSON"]);
    let folder = Folder::with("flexbin-schema 1\nmessage A\nstruct A\n  1 all: list<u8>\n");
    assert_eq!(
        folder.run("encode --hex --from csv", "all\n\"[0,1]\"\n").text(),
        "1d010202000201ff\n"
    );
}

#[test]
fn money_keeps_the_digits_that_a_double_would_lose() {
    let bytes = orders().run("encode", JSON.replace("null", "922337203685477.5807")).bytes();
    assert_eq!(from_bytes::<Order>(&bytes).unwrap().price, Some(Currency::from_units(i64::MAX)));
}

#[test]
fn text_that_does_not_match_says_where() {
    let folder = orders();
    for (right, wrong, error) in [
        ("\"lots\"", "\"lot\"", "the schema has no field \"lot\""),
        (":1,", ":-1,", "lots: -1 does not fit u16"),
        (":1,", ":1.5,", "lots: expected an integer, found 1.5"),
        (":1,", ":true,", "lots: expected an integer, found true"),
        (":1,", ":null,", "lots: expected an integer"),
        ("Buy", "Hold", "side: the schema has no variant \"Hold\""),
        ("\"live\":true,", "", "live: a required field is missing"),
        ("\"AB\"", "null", "symbol: expected text"),
        ("null", "0.00001", "price: expected an amount of money"),
    ] {
        folder
            .run("encode", JSON.to_owned() + &JSON.replace(right, wrong))
            .bad_data(&["line 2", error]);
    }
    let floats = Folder::with(Schema::of::<f32>());
    for number in ["1e39", "1e-60", "\"1e400\""] {
        floats.run("encode", number).bad_data(&["fits f32"]);
    }
}

#[test]
fn data_and_schema_may_be_of_different_versions() {
    let newer = Folder::with(Schema::of::<NewOrder>());
    let old = to_bytes(&Order { price: Some(Currency::from_units(10_000)), ..order() }).unwrap();
    let shown = &newer.run("decode", &old).json()[0];
    assert_eq!((&shown["days"], &shown["4"]), (&json!(30), &json!("1.0000")));
    assert_eq!(newer.run("encode --typed", newer.run("decode --typed", &old).bytes()).bytes(), old);

    let new = |lots| NewOrder {
        day: Date::from_days(3),
        live: true,
        symbol: "AB".into(),
        lots,
        side: Side::Buy,
        days: 7,
    };
    let bytes = to_bytes(&new(2)).unwrap();
    assert_eq!(orders().run("encode", orders().run("decode", &bytes).bytes()).bytes(), bytes);
    orders()
        .run("decode", to_bytes(&new(70_000)).unwrap())
        .bad_data(&["lots: 70000 does not fit u16, at byte 10"]);
}

#[test]
fn a_fault_in_a_long_stream_has_its_message_and_offset() {
    let (folder, mut bytes) = (orders(), unhex(HEX).repeat(10_000));
    bytes.extend(unhex(&HEX.replace("0103", "020309")));
    let error = "side: unknown variant 9, at byte 130010";
    assert_eq!(
        folder.run("decode", &bytes).bad_data(&["message 10000", error]),
        JSON.repeat(10_000)
    );
    assert!(folder.run("inspect", &bytes).bad_data(&[error]).contains("^^ side"));
    folder.run("decode", &bytes[..20]).bad_data(&["message 1", "ends inside", "at byte 20"]);
    folder.run("decode --hex", format!("{HEX}\n{HEX}00")).bad_data(&["line 2", "at byte 13"]);
    assert_eq!(folder.run("decode", "").text(), "");
}

#[test]
fn a_live_stream_shows_at_once() {
    let folder = orders();
    let mut child =
        command("decode flexbin --schema s").current_dir(folder.0.path()).spawn().unwrap();
    let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
    input.write_all(&unhex(HEX)).unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    drop(input);
    assert_eq!((line.as_str(), child.wait().unwrap().code()), (JSON, Some(0)));
}

#[test]
fn the_limit_flags_apply() {
    assert_eq!(orders().run("decode --max-size 13", unhex(HEX).repeat(3)).text(), JSON.repeat(3));
    orders().run("decode --max-size 12", unhex(HEX)).bad_data(&["--max-size"]);
    let large = Order { symbol: "a".repeat(3 << 20), ..order() };
    assert_eq!(
        orders().run("decode", to_bytes(&large).unwrap()).text().len(),
        JSON.len() - 2 + (3 << 20)
    );

    let links = Folder::with(Schema::of::<Link>());
    let deep = |levels: usize| "1f01".repeat(levels - 1) + &"ff".repeat(levels) + "\n";
    links.run("decode --hex", deep(129)).bad_data(&["--max-depth"]);
    for levels in [127, 4999] {
        let flags = format!("--hex --max-depth {}", levels + 1);
        let json = links.run(&format!("decode {flags}"), deep(levels)).text();
        assert_eq!(links.run(&format!("encode {flags}"), &json).text(), deep(levels));
        links.run("encode --max-depth 100", json).bad_data(&["--max-depth"]);
    }
}

#[test]
fn a_schema_that_holds_itself_is_an_error() {
    let folder = Folder::with("flexbin-schema 1\nmessage A\nnewtype A\n  0: option<A>\n");
    folder.run("decode --hex", "02ff07ff").bad_data(&["--max-depth"]);
    folder.run("encode", "7").bad_data(&["without end"]);
}

#[test]
fn damaged_messages_are_refused_or_shown() {
    let lines: String =
        mutations(&unhex(HEX), 300).map(|bytes| hex::encode(bytes) + "\n").collect();
    let dump = orders().run("inspect --hex", lines).bad_data(&["more"]);
    assert!(dump.matches("^^").count() > 100 && dump.matches(" end\n").count() > 10);
}

#[test]
fn a_message_of_another_form_is_refused() {
    let bytes = to_bytes_described(&order()).unwrap();
    orders()
        .run("decode", bytes)
        .bad_data(&["in the described form, and the schema is of another"]);
    Folder::with(Schema::of_described::<Order>())
        .run("decode --hex", "020107ff")
        .bad_data(&["compact form"]);
}

#[test]
fn a_bad_schema_file_gives_its_path_and_line() {
    let folder = Folder::with("flexbin-schema 1\nmessage Trade\n").and("good", Schema::of::<u8>());
    for subcommand in ["decode", "encode", "inspect"] {
        folder.run(subcommand, "").bad_data(&["s: line 2: there is no type `Trade`"]);
    }
    fs::write(folder.0.path().join("binary"), b"\n\xff").unwrap();
    for (file, error) in [("s", "s: line 2"), ("binary", "binary: line 2"), ("absent", "absent: ")]
    {
        run_in(folder.0.path(), &format!("schema check good {file}"), "").bad_data(&[error]);
    }
    run("decode resultset --schema s", "").bad_usage(&["--schema does not apply to resultset"]);
    folder.run("decode --object", "").bad_usage(&["--object", "--schema"]);
}

#[test]
fn check_reports_both_directions_and_fails_by_the_first() {
    let folder = orders().and("new", Schema::of::<NewOrder>());
    let check = |files| run_in(folder.0.path(), &format!("schema check {files}"), "");
    assert_eq!(check("s s").text(), "s reads s: safe\ns reads s: safe\n");
    let report = check("s new").text();
    assert!(report.starts_with("new reads s: safe\n"), "{report}");
    assert!(report.contains("s reads new: may fail\n  may fail: Order.lots: "), "{report}");
    let report = check("new s").bad_data(&["s does not safely read what new wrote"]);
    assert!(report.starts_with("s reads new: may fail\n"), "{report}");
    check("s").bad_usage(&["<NEW>"]);
}

#[test]
fn completions_know_the_flag_and_the_subcommand() {
    let script = run("completions bash", "").text();
    assert!(script.contains("--schema") && script.contains("schema,check)"));
}
