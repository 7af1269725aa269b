//! `--skip-bad-rows`, and input that is untidy but not bad.

use tempfile::tempdir;

use crate::support::{run, run_in, through};

/// The rows that are left. The note must have all of `parts`.
#[track_caller]
fn kept(flags: &str, input: &str, parts: &[&str]) -> String {
    let bytes =
        run(&format!("encode resultset --skip-bad-rows {flags}"), input).saying(parts).bytes();
    run("decode resultset", bytes).text().replace('\n', "")
}

#[test]
fn bad_rows_are_counted_and_the_first_is_named() {
    let table = "a,b\n1,1\n2,x\n3\n4,4\n5,\"5\n6,6\n7,\"7\"x\n8,8,8\n9,9\n10,\"";
    run("encode resultset --from csv", table).bad_data(&["line 3"]);
    assert_eq!(
        kept("--from csv", table, &["6 bad rows", "line 3", "\"x\""]),
        "[1,1][4,4][6,6][9,9]"
    );
    assert_eq!(run("encode resultset --skip-bad-rows", "[1]").stderr, "");
}

#[test]
fn broken_json_does_not_take_good_lines_with_it() {
    let lines = "[1]\n[2,\n[3]\n[\"4\n#N/A\n[5]\n[6";
    assert_eq!(kept("", lines, &["4 bad rows"]), "[1][3][5]");
    let pretty =
        "{\n  \"a\": 1\n}\n{\n  \"a\": oops,\n  \"b\": [\n    [7]\n  ]\n}\n{\n  \"a\": 3\n}\n";
    assert_eq!(kept("", pretty, &["1 bad row", "line 5"]), "[1][3]");
    run("encode resultset --skip-bad-rows", "[{\"a\":1},\n{\"a\":},\n{\"a\":3}]")
        .bad_data(&["line 2"]);
}

#[test]
fn a_fault_far_into_the_input_costs_only_its_row() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut table, mut expected, mut bad) = (String::from("n,text\n"), String::new(), 0);
    for number in 0..6000 {
        if rng.u8(..) < 8 {
            table += ["1,\"open\n", "1,2,3\n", "x,y\r\n"][rng.usize(..3)];
            bad += 1;
        }
        table += &format!("{number},\"some, é\"\n");
        expected += &format!("[{number},\"some, é\"]");
    }
    assert!(kept("--from csv --delimiter ,", &table, &[&format!(" {bad} bad rows")]) == expected);
}

#[test]
fn some_faults_are_not_those_of_a_row() {
    run("encode caelum-item --skip-bad-rows", "{\"x\":1}\n{\"x\":2}")
        .bad_data(&["line 1", "no row"]);
    run("encode resultset --skip-bad-rows", b"[1]\n[\"\xff\"]\n[2]").bad_data(&["--encoding"]);
}

#[test]
fn a_bad_sample_leaves_a_gap() {
    let encode = "--station A --channel B --network C --rate 1 --start 0 --skip-bad-rows";
    for input in ["value\nnan\n1\n2\nx\nnan\n5", "NaN\n1\n2\nx\nnull\n5"] {
        let csv = through("tctise", encode, "--to csv --no-header", input);
        let samples: Vec<&str> = csv.lines().map(|line| &line[line.len() - 5..]).collect();
        assert_eq!(samples, ["01Z,1", "02Z,2", "05Z,5"]);
    }
    run(
        "encode tctise --station A --network C --rate 1 --start 0 --skip-bad-rows",
        "channel,value\nZ,x\nN,1",
    )
    .bad_usage(&["line 3", "gap"]);
}

#[test]
fn a_bad_row_does_not_change_the_types_of_a_bucket() {
    let (folder, root) = (tempdir().unwrap(), "marketstore r --key A/1Min/X");
    let table = "Epoch,a,b,c\n60,x,1,ok\n120,0.5,x,ok\n180,1,2,ok\n240,1,2,more than sixteen letters\n300,3,4,ok";
    run_in(folder.path(), &format!("encode {root} --skip-bad-rows"), table)
        .saying(&["3 bad rows"])
        .bytes();
    let rows = run_in(folder.path(), &format!("decode {root}"), "").text();
    assert_eq!(
        rows,
        "{\"Epoch\":180,\"a\":1,\"b\":2,\"c\":\"ok\"}\n{\"Epoch\":300,\"a\":3,\"b\":4,\"c\":\"ok\"}\n"
    );
}

#[test]
fn inf_is_a_number_among_numbers() {
    let table = "a,b,c\n1.5,inf,INF\ninf,x,INF\n-inf,y,INF\nnan,z,INF";
    let json = through("resultset", "", "--typed", table);
    let first = "{\"row\":[{\"float8\":\"7ff0000000000000\"},{\"character\":\"x\"},{\"character\":\"INF\"}]}";
    assert!(
        json.contains(first) && json.contains("fff0") && json.contains("{\"character\":\"inf\"}"),
        "{json}"
    );
    let json = through("flexbin", "--columns 1,2,3", "", table);
    assert!(
        json.starts_with("{\"1\":1.5,\"2\":\"inf\",\"3\":\"INF\"}\n{\"1\":\"Infinity\","),
        "{json}"
    );
    let words = "[1,1]\n[\"inf\",\"-inf\"]\n[2,2]\n";
    assert_eq!(through("resultset", "", "", through("resultset", "", "--to csv", words)), words);

    let (folder, root) = (tempdir().unwrap(), "marketstore r --key A/1Min/X");
    run_in(folder.path(), &format!("encode {root}"), "Epoch,a\n60,inf\n120,2").bytes();
    let rows = run_in(folder.path(), &format!("decode {root} --to csv"), "").text();
    assert_eq!(rows, "Epoch,a\n60,Infinity\n120,2\n");
}

#[test]
fn the_first_record_may_lack_a_key() {
    let json = "{\"a\":1}\n{\"b\":2,\"A\":3}";
    assert_eq!(through("resultset", "", "", json), "[1,null]\n[3,2]\n");
    run("encode resultset", json).saying(&["no key \"b\""]).bytes();

    let (folder, root) = (tempdir().unwrap(), "marketstore r --key A/1Sec/X");
    let ticks = "{\"Epoch\":60,\"Bid\":1}\n{\"Epoch\":61,\"Nanoseconds\":500000000,\"Bid\":2,\"Flag\":\"x\"}";
    run_in(folder.path(), &format!("encode {root}"), ticks).bytes();
    let rows = run_in(folder.path(), &format!("decode {root} --to csv"), "").text();
    assert_eq!(rows, "Epoch,Nanoseconds,Bid,Flag\n60,0,1,\n61,500000000,2,x\n");
}
