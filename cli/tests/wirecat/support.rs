//! Runs the command and checks how it ends.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value as Json;
use workspace_tests::vector_lines;

/// The command with these arguments, which are parted by spaces. In one, `~` stands for a space.
pub(crate) fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wirecat"));
    command.args(arguments.split_whitespace().map(|argument| argument.replace('~', " ")));
    command.env("TERM", "xterm").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

pub(crate) fn run(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    run_in(Path::new("."), arguments, input)
}

pub(crate) fn run_in(folder: &Path, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command(arguments).current_dir(folder).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // The command may end before it has read everything.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8(output.stderr).unwrap();
    Outcome { status: output.status.code(), stdout: output.stdout, stderr }
}

impl Outcome {
    #[track_caller]
    pub(crate) fn bytes(self) -> Vec<u8> {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub(crate) fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    #[track_caller]
    pub(crate) fn json(self) -> Vec<Json> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub(crate) fn saying(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(self.stderr.contains(part), "{part:?} is not in {:?}", self.stderr);
        }
        self
    }

    /// Checks for status 1 and a message with all of `parts`, and returns what was printed.
    #[track_caller]
    pub(crate) fn bad_data(self, parts: &[&str]) -> String {
        assert_eq!(self.status, Some(1), "{}", self.stderr);
        String::from_utf8_lossy(&self.saying(parts).stdout).into()
    }

    #[track_caller]
    pub(crate) fn bad_usage(self, parts: &[&str]) {
        assert_eq!(self.status, Some(2), "{}", self.stderr);
        assert_eq!(self.saying(parts).stdout, b"");
    }
}

/// Encodes `input` and decodes it again. Each of the flags may be empty.
#[track_caller]
pub(crate) fn through(format: &str, encode: &str, decode: &str, input: impl AsRef<[u8]>) -> String {
    let hex = run(&format!("encode {format} --hex {encode}"), input).bytes();
    run(&format!("decode {format} --hex {decode}"), hex).text()
}

/// The lines of a file of vectors.
pub(crate) struct Vectors(Vec<Json>);

impl Vectors {
    pub(crate) fn load(name: &str) -> Self {
        Vectors(vector_lines(name))
    }

    pub(crate) fn canonical(&self) -> Self {
        Vectors(self.0.iter().filter(|line| line["decode_only"] != true).cloned().collect())
    }

    pub(crate) fn hex(&self) -> String {
        self.0.iter().map(|line| line["hex"].as_str().unwrap().to_owned() + "\n").collect()
    }

    pub(crate) fn values(&self) -> Vec<Json> {
        self.0.iter().map(|line| line["value"].clone()).collect()
    }

    pub(crate) fn jsonl(&self) -> String {
        self.0.iter().map(|line| line["value"].to_string() + "\n").collect()
    }

    /// Checks that `--typed` reads every line and writes the canonical ones.
    #[track_caller]
    pub(crate) fn check_typed(&self, format: &str) {
        assert_eq!(
            run(&format!("decode {format} --hex --typed"), self.hex()).json(),
            self.values()
        );
        let canonical = self.canonical();
        let written = run(&format!("encode {format} --hex --typed"), canonical.jsonl()).text();
        assert_eq!(written, canonical.hex());
    }
}
