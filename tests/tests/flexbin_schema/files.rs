//! `assert_compatible`, run as a user would run it: in a test, with or without its variable.

use std::path::Path;
use std::process::Command;

use flexbin_serde::schema::assert_compatible;

use crate::{ours, theirs};

theirs! {
    struct Request { a: u8, b: u8 }
    struct Reordered { b: u8, a: u8 }
}

ours! {
    struct First { #[flexbin(id = 1)] a: u8, #[flexbin(id = 2)] b: u8, #[flexbin(id = 3)] request: Request }
    struct Second { #[flexbin(id = 1)] a: u8, #[flexbin(id = 3, described)] request: Request }
    struct Reuse { #[flexbin(id = 1)] a: u8, #[flexbin(id = 2)] c: Option<u8>, #[flexbin(id = 3, described)] request: Request }
    struct Reorder { #[flexbin(id = 1)] a: u8, #[flexbin(id = 3, described)] request: Reordered }
}

/// The user's test, which the one below runs in a process of its own.
#[test]
#[ignore = "it needs the variables that `a_file_follows_a_type_through_its_versions` sets"]
fn users_test() {
    let path = std::env::var("SCHEMA_FILE").unwrap();
    match &*std::env::var("TYPE").unwrap() {
        "First" => assert_compatible::<First>(path),
        "Second" => assert_compatible::<Second>(path),
        "Reuse" => assert_compatible::<Reuse>(path),
        _ => assert_compatible::<Reorder>(path),
    }
}

#[track_caller]
fn run(path: &Path, (name, action): (&str, &str), passes: bool, says: &str) {
    let mut test = Command::new(std::env::current_exe().unwrap());
    test.args(["files::users_test", "--ignored", "--nocapture"]).env("SCHEMA_FILE", path);
    let output = test.env("TYPE", name).env("FLEXBIN_SCHEMA", action).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success() == passes && text.contains(says), "{text}");
}

#[test]
fn a_file_follows_a_type_through_its_versions() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("schemas/order.flexbin");
    let text = || std::fs::read_to_string(path).unwrap();
    run(path, ("First", ""), false, "FLEXBIN_SCHEMA=update");
    run(path, ("First", "yes"), false, "must be `update` or `overwrite`");
    run(path, ("First", "update"), true, "written");
    let first = text();
    run(path, ("Second", ""), true, "old programs reading new data: may");
    assert_eq!(text(), first);
    run(path, ("Second", "update"), true, "updated");
    let second = text();
    assert!(second.contains("struct Second retired=2\n"), "{second}");
    run(path, ("Second", "update"), true, "stored data: safe");
    run(path, ("Reuse", "update"), false, "Reuse.c: id 2 was once used");
    run(path, ("Reorder", ""), false, "Reorder.request.b: this was stored as 1");
    assert_eq!(text(), second);
    run(path, ("Reuse", "overwrite"), true, "updated");
    run(path, ("Reuse", ""), true, "stored data: safe");
    std::fs::write(path, "flexbin-schema 1\nmessage u7\n").unwrap();
    run(path, ("First", "update"), false, "line 2: there is no type `u7`");
}
