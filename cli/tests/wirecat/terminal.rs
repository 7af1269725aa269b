//! What changes when a stream is a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use rustix::pty::{self, OpenptFlags};

use crate::support::{command, run};

/// The screen's side of a new terminal, and the program's.
fn terminal() -> (File, Stdio) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = pty::openpt(flags).unwrap();
    pty::unlockpt(&screen).unwrap();
    let program = pty::ioctl_tiocgptpeer(&screen, flags).unwrap();
    (screen.into(), program.into())
}

/// The status, and what a terminal on standard output shows.
fn shown(mut command: Command, input: &str) -> (Option<i32>, String) {
    let (mut screen, program) = terminal();
    let mut child = command.stdout(program).spawn().unwrap();
    drop(command);
    drop(child.stdin.take().unwrap().write_all(input.as_bytes()));
    let mut text = String::new();
    // The read ends with an error when the program's side is closed.
    drop(screen.read_to_string(&mut text));
    (child.wait().unwrap().code(), text)
}

#[test]
fn binary_is_not_written_to_a_terminal() {
    assert_eq!(shown(command("encode resultset"), "[1]"), (Some(2), String::new()));
    assert_eq!(shown(command("encode resultset --hex"), "[1]"), (Some(0), "8001\r\n".into()));
}

#[test]
fn binary_is_not_read_from_a_terminal() {
    let (_screen, program) = terminal();
    assert_eq!(command("decode flexbin").stdin(program).output().unwrap().status.code(), Some(2));
}

#[test]
fn colour_is_only_for_a_terminal_that_wants_it() {
    let inspect = "inspect flexbin --hex";
    assert!(shown(command(inspect), "ff").1.contains("\x1b[36mff"));
    let mut plain = command(inspect);
    plain.env("NO_COLOR", "1");
    assert!(!shown(plain, "ff").1.contains('\x1b'));
    let piped = run(inspect, "1901021b5bff\n40");
    assert!(!piped.stderr.contains('\x1b') && !piped.bad_data(&[]).contains('\x1b'));
}

#[test]
fn long_work_shows_progress_only_on_a_terminal() {
    let (mut screen, program) = terminal();
    let spawn =
        |stderr| command("decode resultset").stdout(Stdio::null()).stderr(stderr).spawn().unwrap();
    let mut children = [spawn(Stdio::piped()), spawn(program)];
    // Both get rows for as long as it takes the second to draw its bar.
    let watcher = std::thread::spawn(move || {
        let mut text = Vec::new();
        while !String::from_utf8_lossy(&text).contains(" read, ") {
            let mut byte = [0];
            screen.read_exact(&mut byte).unwrap();
            text.push(byte[0]);
        }
        screen
    });
    for round in 0.. {
        assert!(round < 3000, "no progress was shown");
        children
            .iter_mut()
            .for_each(|child| child.stdin.as_mut().unwrap().write_all(b"\x80\x01").unwrap());
        std::thread::sleep(std::time::Duration::from_millis(20));
        if watcher.is_finished() {
            break;
        }
    }
    let _screen = watcher.join().unwrap();
    for output in children.map(|child| child.wait_with_output().unwrap()) {
        assert!(output.status.success() && output.stderr.is_empty());
    }
}

#[test]
fn data_cannot_steer_a_terminal() {
    let text = "\u{1b}[2J\u{7}\u{9b}\u{202e}é";
    let hex = run("encode resultset --hex", serde_json::json!([text]).to_string()).text();
    let escaped = r"\u001b[2J\u0007\u009b\u202eé";
    assert_eq!(shown(command("decode resultset --hex"), &hex).1, format!("[\"{escaped}\"]\r\n"));
    let csv = "decode resultset --hex --to csv --no-header";
    assert_eq!(shown(command(csv), &hex).1, format!("{escaped}\r\n"));
    assert_eq!(run(csv, &hex).text(), format!("{text}\n"));
    let said = run("encode resultset --types int", serde_json::json!([text]).to_string()).stderr;
    assert!(said.contains("202e") && !said.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{said}");
    assert_eq!(
        shown(command("decode resultset --hex --to parquet"), &hex),
        (Some(2), String::new())
    );
}
