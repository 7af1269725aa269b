//! Runs the shell examples of the README, the manual and `--help`.

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use flate2::write::GzEncoder;
use tempfile::TempDir;

use crate::support::{run, run_in};

const README: &str = include_str!("../../README.md");
const MANUAL: &str = include_str!("../../../docs/wirecat.md");

/// A folder with every file that an example reads.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    write("orders.csv", b"id,customer,total\n1,Ann,12.50\n");
    write("bars.csv", b"date,open,high,low,close,volume\n2020-08-03,1.5,2.5,1.0,2.0,900\n");
    write("samples.txt", b"5\n7\n6\n");
    let mut zipped = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(b"5\n7\n6\n").unwrap();
    write("samples.txt.gz", &zipped.finish().unwrap());
    write("messages.bin", b"\x02\x01\x07\xff");
    let order = "flexbin-schema 1\nmessage Order\n\nstruct Order\n  1 lots: u32\n";
    write("order.flexbin", order.as_bytes());
    write("released.flexbin", order.replace("u32", "u16").as_bytes());
    for arguments in [
        "encode resultset orders.csv -o orders.bin",
        "encode marketstore bars.csv --key AAPL/1Min/OHLCV -o data",
        "encode tctise samples.txt --station KW1 --channel EHZ --network BW --rate 100 \
         --start 2011-03-31T00:10:00Z -o quake.tctise",
    ] {
        run_in(folder.path(), arguments, "").bytes();
    }
    folder
}

/// Whether `script` succeeds, and what it prints.
fn shell(folder: &Path, script: &str) -> (bool, String, String) {
    let binaries = Path::new(env!("CARGO_BIN_EXE_wirecat")).parent().unwrap().display();
    let output = Command::new("bash")
        .args(["-e", "-o", "pipefail", "-c", script])
        .env("PATH", format!("{binaries}:{}", env::var("PATH").unwrap()))
        .current_dir(folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.success(), text(output.stdout), text(output.stderr))
}

/// Runs all of `script` but the line that installs the command, and returns what it prints.
#[track_caller]
fn succeeds(script: &str) -> String {
    let lines: Vec<&str> = script.lines().filter(|line| !line.starts_with("cargo ")).collect();
    let (is_ok, stdout, stderr) = shell(folder().path(), &lines.join("\n"));
    assert!(is_ok, "{script}\n{stderr}");
    stdout
}

/// The fenced blocks of `page` that are marked as `language`.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn the_readme_prints_what_it_shows() {
    let printed = succeeds(blocks(README, "sh")[0]);
    assert!(printed.ends_with(blocks(README, "text")[0]), "{printed}");
}

#[test]
fn the_commands_of_the_manual_succeed() {
    let printed = succeeds(&blocks(MANUAL, "sh").concat());
    assert!(printed.starts_with("id,customer,total\n1,Ann,12.50\n"), "{printed}");
}

#[test]
fn the_damaged_dump_of_the_manual_is_what_the_command_prints() {
    let transcript = blocks(MANUAL, "text").into_iter().find_map(|text| text.strip_prefix("$ "));
    let (command, shown) = transcript.unwrap().split_once('\n').unwrap();
    let (is_ok, printed, _) = shell(Path::new("."), command);
    assert_eq!((is_ok, printed.as_str()), (false, shown));
}

#[test]
fn the_sessions_of_the_manual_print_what_they_show() {
    let sessions = blocks(MANUAL, "console");
    assert!(!sessions.is_empty());
    for session in sessions {
        let (command, shown) = session.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
        assert_eq!(succeeds(command), shown);
    }
}

#[test]
fn the_examples_in_the_help_succeed() {
    for subcommand in ["", "decode", "encode", "inspect", "remove", "schema", "completions"] {
        let help = run(&format!("{subcommand} --help"), "").text();
        let examples = help.split_once("Examples:\n").unwrap().1.split("\n\n").next().unwrap();
        assert!(!succeeds(examples).is_empty(), "{examples}");
    }
}
