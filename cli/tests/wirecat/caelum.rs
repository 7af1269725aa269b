use workspace_tests::{unhex, vector_lines};

use crate::support::{Vectors, run, through};

const FORMATS: [&str; 3] = ["caelum-ohlcv", "caelum-item", "caelum-events"];

#[test]
fn the_vectors_pass_in_the_typed_form() {
    for format in FORMATS {
        Vectors::load(&format!("{format}.jsonl")).check_typed(format);
    }
}

#[test]
fn the_vectors_return_byte_for_byte_through_plain_json_and_csv() {
    for (format, form) in
        FORMATS.into_iter().flat_map(|format| [(format, "jsonl"), (format, "csv")])
    {
        let hex = Vectors::load(&format!("{format}.jsonl")).canonical().hex();
        let text = run(&format!("decode {format} --hex --to {form}"), &hex).text();
        let back = run(&format!("encode {format} --hex --from {form}"), text).text();
        assert_eq!(back, hex, "{format} as {form}");
    }
}

#[test]
fn without_hex_the_input_is_one_record() {
    let json =
        r#"{"open":"101.50","high":"101.75","low":"101.00","close":"101.25","volume":"1200"}"#;
    let record = unhex("08211127a6e7321904b0");
    assert_eq!(run("decode caelum-ohlcv", &record).text().trim(), json);
    assert_eq!(run("encode caelum-ohlcv", json).bytes(), record);
    run("encode caelum-ohlcv", [json, json].join("\n")).bad_usage(&["line 2", "--hex"]);
    run("decode caelum-ohlcv --max-size 9", &record).bad_data(&["--max-size"]);
}

#[test]
fn the_vectors_pass_as_one_stream_of_frames() {
    for format in FORMATS {
        let vectors = Vectors::load(&format!("{format}.jsonl")).canonical();
        let frame = |hex: &str| unhex(&format!("{:08x}{hex}", hex.len() / 2));
        let stream: Vec<u8> = vectors.hex().lines().flat_map(frame).collect();
        let with_flags = |verb: &str| format!("{verb} {format} --framed --typed");
        assert_eq!(run(&with_flags("encode"), vectors.jsonl()).bytes(), stream);
        assert_eq!(run(&with_flags("decode"), &stream).json(), vectors.values());
    }
}

#[test]
fn records_before_a_damaged_frame_are_delivered() {
    let first = "{\"value\":null,\"volume\":\"0\",\"custom_data\":\"\"}\n";
    for (second, reason) in [
        ("0000", "ends inside the length"),
        ("00000005 0000", "after 2 of its 5 bytes"),
        ("ffffffff", "--max-size"),
        ("00000001 00", "at byte 1"),
    ] {
        let (stream, place) =
            (unhex(&format!("00000002 0000 {second}")), "record 1 (framed at byte 6)");
        assert_eq!(run("decode caelum-item --framed", &stream).bad_data(&[place, reason]), first);
        let dump = run("inspect caelum-item --framed", &stream).bad_data(&[place, reason]);
        assert!(dump.starts_with("record 0 (framed at byte 0), 2 bytes\n"), "{dump}");
    }
    run("decode caelum-item --framed --hex", "").bad_usage(&["--framed", "--hex"]);
    run("decode flexbin --framed", "").bad_usage(&["--framed does not apply"]);
}

#[test]
fn a_json_number_keeps_its_digits_and_scale() {
    let json =
        through("caelum-item", "", "", r#"{"value":0.10000000000000000000010,"volume":2.50}"#);
    assert_eq!(
        json,
        "{\"value\":\"0.10000000000000000000010\",\"volume\":\"2.50\",\"custom_data\":\"\"}\n"
    );
}

#[test]
fn keys_that_would_be_lost_are_reported() {
    run("encode caelum-item", r#"{"price":"1"}"#).bad_data(&["line 1", "price", "value"]);
    run("encode caelum-item", r#"{"value":"1","volumn":"2"}"#)
        .bad_data(&["did you mean \"volume\""]);
    run("encode caelum-item", r#"{"value":"150","decimals":2}"#).bad_data(&["--typed"]);
    run("encode caelum-item", r#"{"value":"1","note":"x"}"#)
        .saying(&["\"note\"", "left out"])
        .bytes();
    run("encode caelum-ohlcv", r#"{"open":"1"}"#).bad_data(&["\"high\""]);
}

#[test]
fn only_null_or_the_deleted_column_deletes_an_event() {
    let json = "[{\"id\":1,\"data\":null},{\"id\":2,\"data\":\"\"},{\"id\":3,\"data\":{\"hex\":\"ff\"}}]\n[]\n";
    let csv = through("caelum-events", "", "--to csv", json);
    assert_eq!(
        csv,
        "batch,id,data,hex,deleted\n0,1,,,true\n0,2,\"\",,false\n0,3,,ff,false\n1,,,,\n"
    );
    assert_eq!(through("caelum-events", "--from csv", "", csv), json);
    assert_eq!(
        through("caelum-events", "--from csv", "", "id,data\n1,"),
        "[{\"id\":1,\"data\":\"\"}]\n"
    );
    run("encode caelum-events", "[{\"id\":1}]").bad_data(&["\"data\""]);
    run("encode caelum-events --from csv", "id,data,deleted\n1,x,true").bad_data(&["only one of"]);
}

#[test]
fn the_frames_of_version_0_1_are_pinned() {
    let bar =
        r#"{"open":"101.50","high":"101.75","low":"101.00","close":"101.25","volume":"1200"}"#;
    let item = r#"{"value":null,"volume":"0","custom_data":""}"#;
    // An empty batch is a frame of no bytes, and a long one shows the order of the length's bytes.
    let batch = format!(r#"[{{"id":1,"data":"{}"}}]"#, "a".repeat(300));
    for (format, lines, stream) in [
        ("caelum-ohlcv", [bar, bar], "0000000a 08211127a6e7321904b0".repeat(2)),
        ("caelum-item", [item, item], "00000002 0000".repeat(2)),
        (
            "caelum-events",
            ["[]", &batch],
            format!("00000000 00000130 2001012c{}", "61".repeat(300)),
        ),
    ] {
        let (json, stream) = (lines.join("\n") + "\n", unhex(&stream));
        assert_eq!(run(&format!("encode {format} --framed"), &json).bytes(), stream);
        assert_eq!(run(&format!("decode {format} --framed"), stream).text(), json);
    }
}

#[test]
fn the_kafka_layout_passes_its_vectors() {
    for name in ["item", "ohlcv"] {
        let (file, format) =
            (format!("caelum-kafka-{name}.jsonl"), format!("caelum-{name} --layout kafka"));
        let vectors = Vectors::load(&file);
        assert_eq!(
            run(&format!("decode {format} --hex --typed"), vectors.hex()).json(),
            vectors.values()
        );
        let hex = run(&format!("encode {format} --hex --typed"), vectors.jsonl()).text();
        for (line, written) in vector_lines::<serde_json::Value>(&file).iter().zip(hex.lines()) {
            // What Java would read back wrong gets the longer form.
            assert_eq!(line["hex"] == written, line["java_reads"].is_null(), "{line}");
        }
        let csv = run(&format!("decode {format} --hex --to csv"), &hex).text();
        assert_eq!(run(&format!("encode {format} --hex"), csv).text(), hex);
        let dump = run(&format!("inspect {format} --hex"), &hex).text();
        assert_eq!(
            dump.lines().filter(|line| line.starts_with("line ")).count(),
            hex.lines().count()
        );
    }
    let item =
        run("decode caelum-item --layout kafka --to csv --no-header", unhex("0a0101ac050b")).text();
    assert_eq!(item, "10957.3,11,,\n");
    assert!(
        run("inspect caelum-item --layout kafka --hex", "0a0101ac050b").text().contains("10957.3")
    );
}

#[test]
fn a_record_in_the_other_layout_names_its_flag() {
    run("decode caelum-item --hex", "a10b36c9").bad_data(&["--layout kafka"]);
    run("inspect caelum-item --hex", "a10b36c9").bad_data(&["--layout kafka"]);
    run("decode caelum-ohlcv --hex --layout kafka", "08211127a6e7321904b0")
        .bad_data(&["--layout pk1"]);
    run("encode caelum-item --layout kafka", r#"{"value":"1","custom_data":"ff"}"#)
        .bad_data(&["line 1", "custom"]);
    run("decode caelum-events --layout kafka", "").bad_usage(&["--layout does not apply"]);
}
