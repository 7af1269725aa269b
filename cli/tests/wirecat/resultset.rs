use serde_json::Value as Json;
use workspace_tests::{unhex, vector_bytes, vector_lines};

use crate::support::{Vectors, run, through};

const TYPES: &str = "--types int,character,decimal,int,bool,date,time_point_with_offset,float8";

#[test]
fn the_vectors_pass_in_the_typed_form() {
    Vectors::load("resultset.jsonl").check_typed("resultset");
}

#[test]
fn every_vector_goes_back_in_from_its_plain_view_given_its_type() {
    let lines: Vec<Json> = vector_lines("resultset.jsonl");
    let mut by_type = std::collections::BTreeMap::<String, String>::new();
    for line in lines.iter().filter(|line| line["decode_only"] != true) {
        if let Some((name, _)) = line["value"].as_object().and_then(|value| value.iter().next()) {
            *by_type.entry(name.clone()).or_default() +=
                &format!("80{}\n", line["hex"].as_str().unwrap());
        }
    }
    by_type.retain(|name, _| name != "row" && name != "array");
    assert_eq!(by_type.len(), 15);
    for (name, rows) in by_type {
        for form in ["jsonl", "csv"] {
            let plain = run(&format!("decode resultset --hex --to {form}"), &rows).text();
            let encode = format!("encode resultset --hex --from {form} --types {name}");
            assert_eq!(run(&encode, plain).text(), rows, "{name} as {form}");
        }
    }
}

#[test]
fn the_orders_decode_as_expected_and_return_byte_for_byte() {
    let orders = vector_bytes("orders.resultset");
    assert_eq!(
        run("decode resultset", &orders).json(),
        vector_lines::<Json>("orders.expected.jsonl")
    );
    for (decode, encode) in
        [("--typed", "--typed"), ("", TYPES), ("--to csv", &format!("--from csv {TYPES}"))]
    {
        let text = run(&format!("decode resultset {decode}"), &orders).text();
        assert_eq!(run(&format!("encode resultset {encode}"), text).bytes(), orders, "{decode}");
    }
}

#[test]
fn text_comes_back_the_same_without_types() {
    for form in ["jsonl", "csv"] {
        let decode = format!("decode resultset --to {form}");
        let text = run(&decode, vector_bytes("orders.resultset")).text();
        assert_eq!(
            run(&decode, run(&format!("encode resultset --from {form}"), &text).bytes()).text(),
            text
        );
    }
}

#[test]
fn columns_give_names_and_pick_by_them() {
    let row = unhex("81 07 42416e6e fe");
    assert_eq!(
        run("decode resultset --columns id,name", &row).text(),
        "{\"id\":7,\"name\":\"Ann\"}\n"
    );
    assert_eq!(run("decode resultset --columns id,name --to csv", &row).text(), "id,name\n7,Ann\n");
    assert_eq!(run("decode resultset --to csv", &row).text(), "column1,column2\n7,Ann\n");
    assert_eq!(run("decode resultset --to csv --no-header", &row).text(), "7,Ann\n");
    run("decode resultset --columns id", &row).bad_data(&["row 0", "2 columns"]);

    let encode = "encode resultset --columns id:int,name:text";
    assert_eq!(run(encode, "{\"Name\":\"Ann\",\"id\":\"7\"}").bytes(), row);
    let csv = run(&format!("{encode} --from csv"), "NAME,age,Id\nAnn,30,7");
    assert_eq!(csv.saying(&["\"age\"", "left out"]).bytes(), row);
    let late_key = "{\"a\":1}\n".repeat(1000) + "{\"a\":1,\"b\":2}";
    run("encode resultset", late_key).bad_data(&["line 1001", "--columns"]);
    run("encode resultset --types int", "[1,2]").bad_data(&["line 1", "--types"]);
    run("encode resultset --types money", "").bad_usage(&["\"money\"", "decimal"]);
}

#[test]
fn csv_tells_null_from_empty_text_and_text_from_numbers() {
    let json =
        "[null,null]\n[\"\",\"12\"]\n[\" a\",\"\\\\N\"]\n[\"two\\r\\nlines\",\"2024-01-31\"]\n";
    let csv = through("resultset", "", "--to csv", json);
    assert_eq!(
        csv,
        "column1,column2\n\\N,\n\"\",\"12\"\n\" a\",\"\\N\"\n\"two\r\nlines\",\"2024-01-31\"\n"
    );
    assert_eq!(
        run("encode resultset --from csv", csv).bytes(),
        run("encode resultset", json).bytes()
    );
}

#[test]
fn a_column_of_csv_is_text_or_not_as_a_whole() {
    let json = through(
        "resultset",
        "--from csv",
        "",
        "zip,name,n\n01234,Ann,1\n98765,Bo,2.50\n11111,42,3",
    );
    assert_eq!(json, "[\"01234\",\"Ann\",1]\n[\"98765\",\"Bo\",\"2.50\"]\n[\"11111\",\"42\",3]\n");
    run("encode resultset --from csv", "a,b\n1,2\n2,#N/A\n3,4")
        .bad_data(&["line 3", "#N/A", "--types"]);
}

#[test]
fn numbers_keep_every_digit() {
    let json = "[9223372036854775807,123456789012345678901234567890,1.10,\"NaN\",0.1]";
    let back = through("resultset", "--types int,any,decimal,float8,float4", "", json);
    assert_eq!(
        back,
        "[9223372036854775807,\"123456789012345678901234567890\",\"1.10\",\"NaN\",0.1]\n"
    );
    run("encode resultset --types int", "[1.5]").bad_data(&["column 1", "1.5 does not fit"]);
    let long = format!("[{}]", "7".repeat(1000));
    run("encode resultset --max-number-size 100", &long)
        .bad_data(&["1000 digits", "--max-number-size"]);
    run("decode resultset --max-number-size 100", run("encode resultset", long).bytes())
        .bad_data(&["--max-number-size"]);
    run("encode resultset --types float4", "[1e39]").bad_data(&["does not fit f32"]);
    run("encode resultset --types date", "[\"2024-01-31 10:00\"]").bad_data(&["without a time"]);
    run("encode resultset --types timestamp", "[\"2024-01-31 10:00Z\"]").bad_data(&["offset"]);
    assert_eq!(
        through("resultset", "--from csv --types decimal[]", "", "a\n\"[1.50,2]\""),
        "[[\"1.50\",2]]\n"
    );
}

#[test]
fn references_may_have_sixteen_bytes() {
    let short = "fb00000000000000010000000000000002\n";
    assert_eq!(run("decode resultset --hex --lob-size 16", short).text(), "\"blob:1:2:0\"\n");
    assert_eq!(
        run("encode resultset --hex --lob-size 16 --types blob", "\"blob:1:2:0\"").text(),
        short
    );
    run("encode resultset --lob-size 16 --types blob", "[\"blob:1:2:3\"]")
        .bad_data(&["--lob-size"]);
}

#[test]
fn the_end_mark_is_optional_and_final() {
    assert_eq!(run("encode resultset", "[1]").bytes(), unhex("8001 fe"));
    assert_eq!(run("encode resultset --no-end-mark", "[1]").bytes(), unhex("8001"));
    assert_eq!(run("decode resultset", unhex("8001")).text(), "[1]\n");
    assert_eq!(run("decode resultset", unhex("8001 fe 8002")).bad_data(&["at byte 3"]), "[1]\n");
    assert_eq!(
        through("resultset", "--typed", "--typed", "{\"end_of_contents\":null}"),
        "{\"end_of_contents\":null}\n"
    );
    run("encode resultset", "5").bad_data(&["a row", "--hex"]);
}

#[test]
fn one_array_of_arrays_needs_a_flag() {
    let json = "[[1,2],[3,4]]";
    run("encode resultset", json).bad_data(&["--array", "--from jsonl"]);
    assert_eq!(through("resultset", "--array", "", json), "[1,2]\n[3,4]\n");
    assert_eq!(through("resultset", "--from jsonl", "", json), "[[1,2],[3,4]]\n");
    assert_eq!(
        through("resultset", "", "", "[{\"a\":1,\"b\":2},{\"b\":4,\"a\":3}]"),
        "[1,2]\n[3,4]\n"
    );
}

#[test]
fn a_column_without_a_name_is_known_by_its_place() {
    let row = unhex("82 07 02 03 fe");
    let json = run("decode resultset --columns id,,", &row).text();
    assert_eq!(json, "{\"id\":7,\"column2\":2,\"column3\":3}\n");
    let csv = run("decode resultset --columns ,n, --to csv", &row).text();
    assert_eq!(csv, "column1,n,column3\n7,2,3\n");

    let encode = "encode resultset --columns id,:int,";
    assert_eq!(run(encode, json).bytes(), row);
    for header in ["", "id,,\n", "id,count,count\n", "id,column2,column3\n", "a,b,c\n"] {
        assert_eq!(run(&format!("{encode} --from csv"), format!("{header}7,2,3")).bytes(), row);
    }
    run("decode resultset --columns column2,", "").bad_usage(&["twice"]);
    run("encode caelum-item --columns value,", "").bad_usage(&["a name for each"]);
}
