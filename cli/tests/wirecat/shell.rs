//! Manners: help, exit status, pipes, files and memory.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};

use tempfile::tempdir;
use workspace_tests::{unhex, vector_bytes};

use crate::support::{command, run, run_in};

#[test]
fn help_has_examples() {
    for subcommand in ["", "decode", "encode", "inspect"] {
        let help = run(&format!("{subcommand} --help"), "").text();
        let (_, examples) = help.split_once("Examples:\n").unwrap();
        assert!(
            examples.contains(&format!("wirecat {subcommand}")) && help.contains("caelum-events")
        );
    }
    assert_eq!(run("--version", "").text(), format!("wirecat {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn bad_usage_is_status_two() {
    for (arguments, cause) in [
        ("", "Usage"),
        ("decode", "FORMAT"),
        ("decode protobuf", "flexbin"),
        ("decode flexbin --to xml", "csv"),
        ("decode flexbin --typed --to csv", "--typed"),
        ("decode flexbin --raw", "--to csv"),
        ("decode resultset --object", "does not apply to resultset"),
        ("inspect flexbin --key A/1D/B", "does not apply to flexbin"),
        ("decode marketstore . --hex", "does not apply to marketstore"),
        ("decode tctise --timezone Mars/Base", "America/New_York"),
        ("decode flexbin .", "directory"),
        ("encode resultset --delimiter ;", "--from csv"),
        ("encode resultset --columns a,a", "twice"),
        ("encode resultset --columns a,b --types int", "one type for each"),
        ("encode tctise --rate fast", "--rate"),
    ] {
        run(arguments, "").bad_usage(&[cause]);
    }
}

#[test]
fn a_path_is_read_and_its_extension_chooses_csv() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("my rows.CSV"), "a\n7").unwrap();
    assert_eq!(run_in(folder.path(), "encode resultset my~rows.CSV", "").bytes(), unhex("8007fe"));
    assert_eq!(run_in(folder.path(), "decode resultset - -o -", unhex("8007")).text(), "[7]\n");
    run_in(folder.path(), "decode resultset absent.bin", "").bad_data(&["absent.bin"]);
}

#[test]
fn the_output_file_is_replaced_only_on_success() {
    let folder = tempdir().unwrap();
    let (folder, out) = (folder.path(), folder.path().join("out"));
    run_in(folder, "decode resultset -o out", unhex("8007 81")).bad_data(&[]);
    assert!(!out.exists());
    fs::write(&out, "[1]").unwrap();
    run_in(folder, "encode resultset -o out", "[2]\n[").bad_data(&[]);
    assert_eq!(fs::read(&out).unwrap(), b"[1]");
    assert_eq!(run_in(folder, "encode resultset out -o out", "").bytes(), b"");
    assert_eq!(fs::read(&out).unwrap(), unhex("8001fe"));
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
    run_in(folder, "encode resultset -o no/out", "[1]").bad_data(&["no/out"]);
}

#[cfg(unix)]
#[test]
fn the_output_file_keeps_its_mode_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("file", &link).unwrap();
    run_in(folder.path(), "encode resultset --hex -o link", "[1]").bytes();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&file).unwrap(), b"8001\n");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let orders = vector_bytes("orders.resultset");
    let rows = &orders[..orders.len() - 1];
    for (arguments, input) in [
        ("decode resultset", rows),
        ("inspect resultset", rows),
        ("inspect flexbin --hex", b"ff\n"),
        ("encode resultset", b"[1,2,3]\n"),
        ("decode tctise", &vector_bytes("tctise/mixed.tctise")),
    ] {
        let mut child = command(arguments).spawn().unwrap();
        drop(child.stdout.take());
        // The input never ends, so the command must stop of itself.
        let mut stdin = child.stdin.take().unwrap();
        while stdin.write_all(input).is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments}");
    }
}

#[test]
fn a_row_is_printed_before_the_next_arrives() {
    let mut child = command("decode resultset").spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&unhex("8007")).unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "[7]\n");
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_input() {
    let json = format!("{{\"1\":\"{}\",\"2\":7}}\n", "a".repeat(4000)).repeat(256);
    let relation = run("encode resultset --no-end-mark", &json).bytes();
    let messages = run("encode flexbin", &json).bytes();
    let (items, batches) = (
        json.replace('\n', ","),
        format!("[{{\"id\":1,\"data\":\"{}\"}}],", "a".repeat(4000)).repeat(256),
    );
    for (arguments, [start, end], megabyte) in [
        ("decode resultset", ["", ""], &relation[..]),
        ("decode flexbin --to csv", ["", ""], &messages),
        ("inspect resultset", ["", ""], &relation),
        ("encode resultset", ["", ""], json.as_bytes()),
        ("encode resultset", ["[", "]"], items.as_bytes()),
        ("encode caelum-events --framed", ["[", "]"], batches.as_bytes()),
    ] {
        let mut child = command(arguments).spawn().unwrap();
        let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let drain =
            std::thread::spawn(move || std::io::copy(stdout.by_ref(), &mut std::io::sink()));
        stdin.write_all(start.as_bytes()).unwrap();
        let mut peak_kib_after = |megabytes| {
            (0..megabytes).for_each(|_| stdin.write_all(megabyte).unwrap());
            let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            let (_, peak) = status.split_once("VmHWM:").unwrap();
            peak.split_whitespace().next().unwrap().parse::<u64>().unwrap()
        };
        let (early, late) = (peak_kib_after(2), peak_kib_after(6));
        assert!(late < early + 2000 && late < 50_000, "{arguments}: {early} KiB, then {late}");
        stdin.write_all(end.as_bytes()).unwrap();
        drop(stdin);
        assert!(child.wait().unwrap().success() && drain.join().unwrap().unwrap() > 0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_command_runs_in_little_address_space() {
    // As deep as the default allows, in the form that takes the most stack.
    let deep = "1f01".repeat(127) + &"ff".repeat(128);
    let script = format!(
        "ulimit -v 150000; echo {deep} | $0 decode flexbin --hex --typed | $0 encode flexbin --hex --typed"
    );
    let mut shell = std::process::Command::new("bash");
    let output = shell.args(["-c", &script, env!("CARGO_BIN_EXE_wirecat")]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), deep);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_around_binary_input_is_unpacked() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..40_000).flat_map(|_| [4, 1, rng.u8(..), rng.u8(..), 0xff]).collect();
    for (format, bytes) in [
        ("resultset", vector_bytes("orders.resultset")),
        ("tctise", vector_bytes("tctise/mixed.tctise")),
        ("caelum-ohlcv", unhex("08211127a6e7321904b0")),
        ("flexbin", unhex("020107ff")),
        ("flexbin", noise),
    ] {
        let (decode, zipped) = (format!("decode {format}"), gzip(&bytes));
        assert!(run(&decode, &zipped).bytes() == run(&decode, &bytes).bytes(), "{format}");
        let cause = if bytes.len() > 256 { "gzip" } else { "at byte" };
        run(&decode, &zipped[..zipped.len() - 4]).bad_data(&[cause]);
    }
    assert!(run("inspect flexbin", gzip(&unhex("020107ff"))).text().contains("uint8 7"));
}

#[test]
fn a_message_that_begins_like_gzip_is_still_a_message() {
    let typed = "{\"struct\":{\"139\":{\"struct\":{\"0\":{\"uint32\":7}}}}}\n";
    for count in [1, 2, 3, 10_000] {
        let bytes = run("encode flexbin --typed", typed.repeat(count)).bytes();
        assert_eq!(bytes[..3], gzip(b"")[..3]);
        assert!(run("decode flexbin --typed", bytes).text() == typed.repeat(count));
    }
}

#[test]
fn a_file_that_gets_another_format_than_its_name_says_has_a_note() {
    let folder = tempdir().unwrap();
    let decode =
        |flags: &str| run_in(folder.path(), &format!("decode resultset {flags}"), unhex("8007"));
    decode("-o out.csv").saying(&["out.csv is getting JSON Lines", "--to csv"]).bytes();
    assert_eq!(fs::read(folder.path().join("out.csv")).unwrap(), b"[7]\n");
    decode("-o out.parquet --to csv").saying(&["--to parquet"]).bytes();
    assert_eq!(decode("-o out.CSV --to csv").stderr + &decode("-o out.txt").stderr, "");
}

#[test]
fn completions_know_the_formats_and_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(&format!("completions {shell}"), "").text();
        assert!(script.contains("skip-bad-rows") && script.contains("parquet"), "{shell}");
    }
    run("completions cmd", "").bad_usage(&["bash"]);
}
