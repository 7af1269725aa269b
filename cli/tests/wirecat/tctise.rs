use serde_json::{Value as Json, json};
use workspace_tests::{vector_bytes, vector_lines};

use crate::support::{run, through};

const FILES: [&str; 4] = ["spec-example", "value-types", "mixed", "compressions"];
const SERIES: &str = "--station KW1 --channel EHZ --network BW --rate 100";

fn file(name: &str) -> Vec<u8> {
    vector_bytes(&format!("tctise/{name}.tctise"))
}

#[test]
fn the_vectors_decode_with_the_expected_keys() {
    for name in FILES {
        let expected: Vec<Json> = vector_lines(&format!("tctise/{name}.expected.jsonl"));
        let blocks = run("decode tctise", file(name)).json();
        assert_eq!(blocks.len(), expected.len());
        for (block, expected) in blocks.iter().zip(&expected) {
            expected
                .as_object()
                .unwrap()
                .iter()
                .for_each(|(key, value)| assert_eq!(block[key], *value));
        }
    }
}

#[test]
fn blocks_return_whole_and_those_in_bzip2_byte_for_byte() {
    for name in FILES {
        let json = run("decode tctise --typed", file(name)).text();
        let written = run("encode tctise --typed", &json).bytes();
        assert!(name == "compressions" || written == file(name), "{name}");
        assert_eq!(run("decode tctise", &written).text(), json);
        let hex = run("encode tctise --hex", &json).text();
        assert_eq!(
            (hex.lines().count(), hex.replace('\n', "")),
            (json.lines().count(), hex::encode(written))
        );
        assert_eq!(run("decode tctise --hex", hex).text(), json);
    }
}

#[test]
fn csv_has_a_sample_a_row_and_goes_back_in() {
    for name in FILES {
        let csv = run("decode tctise --to csv", file(name)).text();
        assert_eq!(through("tctise", "--from csv", "--to csv", &csv), csv, "{name}");
    }
    let csv = run("decode tctise --to csv", file("mixed")).saying(&["2 CUST blocks"]).text();
    assert!(csv.starts_with(
        "station,channel,network,sampling,type,time,value\nKLY,SHZ,SN5,100 Hz,i32,2015-11-05T00:00:00.25Z,-311\n"
    ));
}

#[test]
fn a_column_of_samples_becomes_numbered_blocks() {
    let mut rng = fastrand::Rng::with_seed(1);
    let samples: Vec<i32> = (0..2500).map(|_| rng.i32(-9000..9000)).collect();
    let text: String = samples.iter().map(|sample| format!("{sample}\n")).collect();
    let flags = format!(
        "encode tctise {SERIES} --start 2011-03-31T00:00:00.18Z --block-len 1000 --compression gzip"
    );
    let written = run(&flags, &text).bytes();
    assert_eq!(
        run(&format!("{flags} --from csv"), format!("Seismogram\n\ncounts\n{text}")).bytes(),
        written
    );

    let blocks = run("decode tctise", written).json();
    assert_eq!(blocks.len(), 3);
    let expected = json!({
        "block": "data", "station": "KW1", "channel": "EHZ", "network": "BW", "sampling": "100 Hz",
        "type": "i32", "compression": "gzip", "byte_order": "big", "global_id": 2, "channel_id": 2,
        "start": 1301529620.18, "values": samples[2000..],
    });
    assert_eq!(blocks[2], expected);
}

#[test]
fn a_gap_in_the_times_begins_a_block() {
    let csv = "Time;Wind\n0;1,5\n0,01;2,5\n5;3,5";
    let blocks =
        run("decode tctise", run(&format!("encode tctise --from csv {SERIES}"), csv).bytes())
            .json();
    let runs: Vec<Json> =
        blocks.iter().map(|block| json!([block["start"], block["values"]])).collect();
    assert_eq!(runs, [json!([0.0, [1.5, 2.5]]), json!([5.0, [3.5]])]);
}

#[test]
fn flags_fill_in_what_blocks_lack() {
    let lines = vector_bytes("tctise/mixed.expected.jsonl");
    let blocks =
        run("decode tctise", run("encode tctise --rate 20ms --start 7", &lines).bytes()).json();
    assert_eq!(blocks.len(), 5);
    assert_eq!(
        json!([blocks[3]["sampling"], blocks[3]["start"], blocks[3]["global_id"]]),
        json!(["20 ms", 7.0, 2])
    );
    run("encode tctise --start 7 --station A --channel B --network C", "1")
        .bad_usage(&["line 1", "--rate"]);
    run("encode tctise --rate 1 --start 0", "1").bad_usage(&["--station"]);
    run(&format!("encode tctise {SERIES}"), "1").bad_usage(&["--start"]);
    run(&format!("encode tctise {SERIES} --start 0 --from csv"), "time,value\n5,1")
        .bad_usage(&["--start"]);
}

#[test]
fn samples_must_fit_their_type() {
    let encode = format!("encode tctise {SERIES} --start 0");
    run(&format!("{encode} --type i8"), "1\n128").bad_data(&[
        "line 2",
        "128 does not fit i8",
        "--type",
    ]);
    run(&encode, "1.5\nNaN").bad_data(&["line 2", "not finite"]);
    run(&encode, "1,5").bad_data(&["line 1", "--from csv"]);
    run(&format!("{encode} --from csv"), "a,b\n1,2").bad_data(&["--value-column"]);
    let flags = format!("{SERIES} --start 0");
    assert!(
        through("tctise", &flags, "", "[18446744073709551615, 1]")
            .contains("[18446744073709551615,1]")
    );
    let chosen = through("tctise", &format!("{flags} --from csv --value-column B"), "", "a,b\n1,2");
    assert!(chosen.contains("\"values\":[2]"));
}

#[test]
fn a_range_and_names_select_samples() {
    let range = "--start 2015-11-05T00:00:00.27Z --end 1446681600.3";
    let data = run(&format!("decode tctise {range} --channel SHZ"), file("mixed")).json();

    assert_eq!(data.len(), 1);
    assert_eq!(
        json!([data[0]["start"], data[0]["values"]]),
        json!([1446681600.27, [-358, -374, -412]])
    );
    let csv = run(&format!("decode tctise {range} --channel SHZ --to csv"), file("mixed")).text();
    assert_eq!(csv.lines().count(), 4);
    run("decode tctise --start 5 --end 5", "").bad_usage(&["--end"]);
    run("decode tctise --start yesterday", "").bad_usage(&["--start", "yesterday"]);
}

#[test]
fn the_size_of_a_block_is_limited_by_a_flag() {
    run("decode tctise --max-values 9", file("spec-example")).bad_data(&["--max-values"]);
    run("decode tctise --max-values 10", file("spec-example")).bytes();
}

#[test]
fn whole_blocks_after_a_damaged_one_are_delivered() {
    let mut bytes = file("mixed");
    bytes[79 + 12] ^= 1;
    assert_eq!(run("decode tctise", bytes).bad_data(&["block 1", "byte 91"]).lines().count(), 4);
}
