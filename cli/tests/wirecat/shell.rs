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
    for (arguments, megabyte) in [
        ("decode resultset", &relation[..]),
        ("decode flexbin --to csv", &messages),
        ("inspect resultset", &relation),
        ("encode resultset", json.as_bytes()),
    ] {
        let mut child = command(arguments).spawn().unwrap();
        let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let drain =
            std::thread::spawn(move || std::io::copy(stdout.by_ref(), &mut std::io::sink()));
        let mut peak_kib_after = |megabytes| {
            (0..megabytes).for_each(|_| stdin.write_all(megabyte).unwrap());
            let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            let (_, peak) = status.split_once("VmHWM:").unwrap();
            peak.split_whitespace().next().unwrap().parse::<u64>().unwrap()
        };
        let (early, late) = (peak_kib_after(2), peak_kib_after(6));
        assert!(late < early + 2000 && late < 50_000, "{arguments}: {early} KiB, then {late}");
        drop(stdin);
        assert!(child.wait().unwrap().success() && drain.join().unwrap().unwrap() > 0);
    }
}
