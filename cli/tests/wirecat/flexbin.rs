use flexbin_serde::Value;
use serde_json::{Value as Json, json};
use workspace_tests::{mutations, unhex, vector_lines};

use crate::support::{Vectors, run, through};

fn vectors() -> Vectors {
    Vectors::load("flexbin-messages.jsonl")
}

#[test]
fn the_vectors_decode_to_their_plain_view_from_hex_and_from_a_stream() {
    let vectors = vectors();
    assert_eq!(run("decode flexbin --hex", vectors.hex()).json(), vectors.values());
    assert_eq!(run("decode flexbin", unhex(&vectors.hex())).json(), vectors.values());
}

#[test]
fn the_plain_view_goes_back_in_as_json_and_as_csv() {
    let vectors = vectors();
    let written = run("encode flexbin", vectors.jsonl()).bytes();
    assert_eq!(run("decode flexbin", &written).json(), vectors.values());
    let csv = run("decode flexbin --to csv", &written).text();
    assert_eq!(run("encode flexbin --from csv", csv).bytes(), written);
}

#[test]
fn the_typed_form_returns_the_vectors_and_their_mutations_byte_for_byte() {
    let mut lines = vectors().hex();
    let is_canonical = |bytes: &Vec<u8>| {
        let value = flexbin_serde::from_bytes::<Value>(bytes);
        value.is_ok_and(|value| flexbin_serde::to_bytes(&value).unwrap() == *bytes)
    };
    for line in vectors().hex().lines() {
        let valid = mutations(&unhex(line), 20).filter(is_canonical).collect::<Vec<_>>();
        lines.extend(valid.iter().map(|bytes| hex::encode(bytes) + "\n"));
    }
    assert!(lines.lines().count() > 200);
    let typed = run("decode flexbin --hex --typed", &lines).text();
    assert_eq!(run("encode flexbin --hex --typed", typed).text(), lines);
}

#[test]
fn foo_passes_in_each_encoding_that_has_no_fixed_field() {
    let is_fixed = |line: &Json| line["name"].as_str().unwrap().contains("fixed");
    let (fixed, lines): (Vec<_>, _) =
        vector_lines("flexbin-foo.jsonl").into_iter().partition(is_fixed);
    for line in fixed {
        run("decode flexbin --hex", line["hex"].as_str().unwrap()).bad_data(&["fixed fields"]);
    }
    let hex: String =
        lines.iter().map(|line| line["hex"].as_str().unwrap().to_owned() + "\n").collect();
    let typed = run("decode flexbin --hex --typed", &hex).text();
    assert_eq!(run("encode flexbin --hex --typed", typed).text(), hex);

    let plain = run("decode flexbin --hex", &hex).json();
    let [flat, simplified, required, optional] = &plain[..] else { panic!("{plain:?}") };
    for fields in [flat, simplified, &required["251"]["252"], &optional["251"]["252"]] {
        assert_eq!((&fields["101"], &fields["105"]), (&json!(-5), &json!(-100_500)));
    }
    assert_eq!((&flat["110"], &simplified["210"]), (&json!(765.4321), &json!(765.4321)));
    // The flat one is packed as narrowly as the plain view is.
    assert_eq!(run("encode flexbin --hex", flat.to_string()).text().trim(), lines[0]["hex"]);
}

#[test]
fn every_string_vector_passes_as_a_field() {
    let (mut hex, mut messages) = (String::new(), Vec::new());
    for line in vector_lines::<Json>("flexstring.jsonl") {
        let bytes = line["hex"].as_str().unwrap();
        hex += &match u8::try_from(bytes.len() / 2) {
            Ok(len) => format!("1901{len:02x}{bytes}ff\n"),
            Err(_) => format!("1801{:08x}{bytes}ff\n", (bytes.len() as u32 / 2).swap_bytes()),
        };
        messages.push(json!({"1": line["text"]}));
    }
    assert_eq!(run("decode flexbin --hex", &hex).json(), messages);
    for (to, from) in [("", ""), ("--typed", "--typed"), ("--to csv", "--from csv")] {
        let text = run(&format!("decode flexbin --hex {to}"), &hex).text();
        assert_eq!(run(&format!("encode flexbin --hex {from}"), text).text(), hex, "{to}");
    }
}

#[test]
fn a_message_in_the_named_form_returns_byte_for_byte() {
    let bytes = flexbin_serde::to_bytes_named(&serde_json::json!({"name": [1, null]})).unwrap();
    let typed = run("decode flexbin --typed", &bytes).text();
    assert!(typed.contains(r#"{"string":"name"}"#), "{typed}");
    assert_eq!(run("encode flexbin --typed", typed).bytes(), bytes);
}

#[test]
fn the_typed_form_is_pinned() {
    let json = concat!(
        r#"{"struct":{"1":{"uint16":7},"2":{"longstring":"hi"},"3":{"float":"0x7fc00123"},"#,
        r#""4":{"array":[{"int8":-1},{"bool":true},{"double":0.1}]},"5":{"currency":"1.5000"},"#,
        r#""6":{"object":{"$class":9}},"7":{"enumset":["A"]},"8":{"bytes":"ff"}}}"#,
        "\n"
    );
    let bytes = unhex(
        "04010700 1802020000006869 12032301c07f 1d040303ff01139a9999999999b93f \
         1405983a000000000000 2006070000000900ff 1e07010141 1b0801ff ff",
    );
    assert_eq!(run("encode flexbin --typed", json).bytes(), bytes);
    assert_eq!(run("decode flexbin --typed", bytes).text(), json);
    run("encode flexbin --typed", r#"{"struct":{"1":{"int8":128}}}"#)
        .bad_data(&["128 does not fit int8"]);
}

#[test]
fn an_object_at_the_top_needs_its_flag() {
    let json = "{\"$class\":7,\"1\":5}\n";
    let bytes = run("encode flexbin --object", json).bytes();
    assert_eq!(bytes, unhex("0a000000 0700 020105 ff"));
    assert_eq!(run("decode flexbin --object", &bytes).text(), json);
    assert_eq!(run("decode flexbin --object --to csv", &bytes).text(), "$class,1\n7,5\n");
    run("decode flexbin", unhex("07000000 0700 ff")).bad_data(&["--object"]);
    run("encode flexbin --object", "{\"1\":5}").bad_data(&["line 1", "$class"]);
}

#[test]
fn numbers_stay_exact_or_are_refused() {
    let json = "{\"1\":18446744073709551615,\"2\":-9223372036854775808,\"3\":0.1,\"4\":5e-324,\"5\":-0.0}\n";
    assert_eq!(through("flexbin", "", "", json), json);
    run("encode flexbin", "{\"1\":18446744073709551616}").bad_data(&["field 1", "64 bits"]);
    run("encode flexbin", "{\"1\":1e400}").bad_data(&["does not fit f64"]);
    run("encode flexbin", "{\"1\":1e-400}").bad_data(&["does not fit f64"]);
}

#[test]
fn keys_must_be_distinct_ids() {
    run("encode flexbin", "{}\n{\"name\":1}").bad_data(&["line 2", "\"name\" is not a field id"]);
    run("encode flexbin", "{\"1\":1,\"01\":2}").bad_data(&["twice"]);
}

#[test]
fn csv_has_a_column_for_each_id() {
    let csv = through("flexbin", "", "--to csv", "{\"2\":\"7\"}\n{}\n{\"10\":[1,2],\"2\":7}");
    assert_eq!(csv, "2,10\n\"7\",\n\\N,\n7,\"[1,2]\"\n");
    assert_eq!(
        through("flexbin", "--from csv --columns 1,2", "", "a,b\n5,x"),
        "{\"1\":5,\"2\":\"x\"}\n"
    );

    run("encode flexbin --from csv", "a,b\n5,6\n7,8").bad_data(&["\"a\" is not a field id"]);

    let late = "0001ff\n".repeat(1000) + "0002ff";
    run("decode flexbin --hex --to csv", &late).bad_data(&["line 1001", "--columns"]);
    assert!(
        run("decode flexbin --hex --to csv --columns 1,2", &late).text().ends_with("\n,false\n")
    );
}

#[test]
fn messages_before_a_fault_are_delivered() {
    let bytes = unhex("020107ff 0201");
    assert_eq!(run("decode flexbin", &bytes).bad_data(&["message 1", "at byte"]), "{\"1\":7}\n");
    assert_eq!(run("decode flexbin --to csv", &bytes).bad_data(&["message 1"]), "1\n7\n");
}

#[test]
fn nesting_is_limited_by_a_flag() {
    let deep = |levels: usize| "1f01".repeat(levels) + &"ff".repeat(levels + 1);
    run("decode flexbin --hex", deep(200)).bad_data(&["--max-depth"]);
    let typed = run("decode flexbin --hex --typed --max-depth 5000", deep(4999)).text();
    assert_eq!(
        run("encode flexbin --hex --typed --max-depth 5000", &typed).text().trim(),
        deep(4999)
    );
    run("encode flexbin --typed", typed).bad_data(&["--max-depth"]);
    run("encode flexbin --max-depth 5000", "[".repeat(1_000_000)).bad_data(&["--max-depth"]);
}
