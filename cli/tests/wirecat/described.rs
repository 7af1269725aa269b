use std::collections::BTreeMap;

use flexbin_serde::schema::Schema;
use flexbin_serde::{to_bytes, to_bytes_described, to_bytes_named};
use serde_json::json;
use workspace_tests::{mutations, unhex};

use crate::schema::{Folder, ours, theirs};
use crate::support::run;

theirs! {
    struct Request { path: String, method: Method, #[serde(skip_serializing_if = "Option::is_none")] retry: Option<u128> }
    enum Method { Get, Post { len: u32 } }
}

ours! {
    #[flexbin(class = 4)]
    struct Job {
        #[flexbin(id = 1)] limits: BTreeMap<u8, u8>,
        #[flexbin(id = 2, described)] first: Request,
        #[flexbin(id = 3, described)] then: Vec<Method>,
    }
}

fn requests() -> [Request; 2] {
    [
        Request { path: "/".into(), method: Method::Get, retry: None },
        Request { path: "/я".into(), method: Method::Post { len: 3 }, retry: Some(1 << 64) },
    ]
}

fn stream() -> Vec<u8> {
    requests().iter().flat_map(|request| to_bytes_described(request).unwrap()).collect()
}

fn job() -> Vec<u8> {
    let [first, _] = requests();
    to_bytes(&Job { limits: [(1, 2)].into(), first, then: vec![Method::Get] }).unwrap()
}

#[test]
fn a_message_is_the_json_of_its_type() {
    let json: String =
        requests().iter().map(|request| serde_json::to_string(request).unwrap() + "\n").collect();
    assert_eq!(run("decode flexbin", stream()).text(), json);
    let list = hex::encode(to_bytes_described(&requests()).unwrap());
    assert_eq!(
        run("decode flexbin --hex", list).text().trim(),
        serde_json::to_string(&requests()).unwrap()
    );
    run("encode flexbin", json).bad_data(&["--schema"]);
}

#[test]
fn csv_has_a_column_for_each_name() {
    let csv =
        "path,method,retry\n/,Get,\n/я,\"{\"\"Post\"\":{\"\"len\"\":3}}\",18446744073709551616\n";
    assert_eq!(run("decode flexbin --to csv", stream()).text(), csv);
    let picked = run("decode flexbin --to csv --columns retry,path,method", stream()).text();
    assert!(picked.starts_with("retry,path,method\n,/,Get\n"), "{picked}");
    assert_eq!(
        run("decode flexbin --to csv", to_bytes_described(&[1, 2]).unwrap()).text(),
        "value\n\"[1,2]\"\n"
    );
    run("decode flexbin --hex --to csv --columns path", "020107ff").bad_usage(&["not a field id"]);
}

#[test]
fn a_described_field_has_names_among_the_ids() {
    let shown = json!({"$class": 4, "1": {"254": [1, 2]}, "2": {"path": "/", "method": "Get"}, "3": ["Get"]});
    assert_eq!(run("decode flexbin --object", job()).json(), [shown]);
    let folder = Folder::with(Schema::of::<Job>());
    for dump in [run("inspect flexbin --object", job()).text(), folder.run("inspect", job()).text()]
    {
        assert!(dump.contains(" 1 path: shortstring \"/\"\n"), "{dump}");
        assert_eq!(dump.matches(" 0 Get: uint8").count(), 2, "{dump}");
    }
}

#[test]
fn inspect_has_names_beside_ids() {
    let dump = run("inspect flexbin", stream()).text();
    assert!(
        dump.contains(" 1 path: shortstring \"/я\"\n") && dump.contains(" len: uint8 3\n"),
        "{dump}"
    );
}

#[test]
fn the_typed_form_returns_the_bytes() {
    for bytes in [stream(), job()] {
        let flags = if bytes == job() { "flexbin --typed --object" } else { "flexbin --typed" };
        let typed = run(&format!("decode {flags}"), &bytes).text();
        assert_eq!(run(&format!("encode {flags}"), typed).bytes(), bytes);
    }
}

#[test]
fn the_named_form_is_shown_by_its_ids() {
    let bytes = to_bytes_named(&json!({"a": 1})).unwrap();
    assert_eq!(
        run("decode flexbin", bytes).json(),
        [json!({"0": ["\0named"], "255": {"254": ["a", 1]}})]
    );
}

#[test]
fn a_bad_reference_has_its_offset_in_the_stream() {
    let bad = "1e000106006e616d6564 1d01011e010161 1fff 020907 ff ff";
    for (hex, at) in [(format!("020107ff {bad}"), 27), (format!("020107ff 0001 1f02 {bad} ff"), 31)]
    {
        let error = format!("a reference to name 8, but the table has only 1, at byte {at}");
        assert_eq!(
            run("decode flexbin", unhex(&hex)).bad_data(&["message 1", &error]),
            "{\"1\":7}\n"
        );
        run("inspect flexbin", unhex(&hex)).bad_data(&[&error]);
    }
}

#[test]
fn fields_share_the_allowance_for_long_names() {
    let name = format!("18 00040000 {}", "61".repeat(1024));
    let field =
        format!("1f 1e000106006e616d6564 1d0101 {name} 1dff ff {} ff", "1f020000ff".repeat(255));
    let message = |count: usize| unhex(&format!("1d01{count:02x} {} ff", field.repeat(count)));
    assert!(run("decode flexbin --max-size 8M", message(1)).text().len() > 255 * 1024);
    run("decode flexbin --max-size 8M", message(100)).bad_data(&["long names", "--max-size"]);
}

#[test]
fn damaged_messages_are_refused_or_shown() {
    let lines: String = mutations(&job(), 500).map(|bytes| hex::encode(bytes) + "\n").collect();
    let dump = run("inspect flexbin --object --hex", lines).bad_data(&["more"]);
    assert!(dump.matches("^^").count() > 100 && dump.contains("a reference to name"));
}
