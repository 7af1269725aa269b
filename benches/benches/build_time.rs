//! What FlexBin's derives add to the build of a 100-struct crate, beside what serde's own add.
//! `--debug-only` leaves out the release builds, which take minutes.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const STRUCTS: usize = 100;
const ROUNDS: usize = 3;
const TYPES: [&str; 10] = [
    "u64",
    "String",
    "u32",
    "f64",
    "bool",
    "Option<String>",
    "Vec<u32>",
    "i16",
    "Option<i64>",
    "u8",
];

/// Structs of ten fields. Each holds the one before, in chains of four. If they are `used`, each
/// is also written and read with FlexBin, so that the generic code is compiled.
fn source(derives: Option<&str>, used: bool) -> String {
    let mut text = String::new();
    for number in 0..STRUCTS {
        if let Some(path) = derives {
            writeln!(text, "#[derive({path}::Serialize, {path}::Deserialize)]").unwrap();
        }
        writeln!(text, "pub struct S{number} {{").unwrap();
        for id in 0..TYPES.len() {
            if derives == Some("flexbin_serde") {
                writeln!(text, "#[flexbin(id = {id})]").unwrap();
            }
            match (id, number % 4) {
                (0, 1..) => writeln!(text, "pub f{id}: S{},", number - 1),
                _ => writeln!(text, "pub f{id}: {},", TYPES[(id + number) % TYPES.len()]),
            }
            .unwrap();
        }
        text += "}\n";
        if used && derives.is_some() {
            let (write, read) = ("flexbin_serde::to_bytes", "flexbin_serde::from_bytes");
            writeln!(
                text,
                "pub fn write{number}(v: &S{number}) -> Option<Vec<u8>> {{ {write}(v).ok() }}"
            )
            .unwrap();
            writeln!(
                text,
                "pub fn read{number}(b: &[u8]) -> Option<S{number}> {{ {read}(b).ok() }}"
            )
            .unwrap();
        }
    }
    text
}

/// The seconds that cargo takes for the crate alone, at best.
fn seconds(folder: &Path, command: &[&str], sources: &[String; 3]) -> [f64; 3] {
    let mut best = [f64::INFINITY; 3];
    for _ in 0..ROUNDS {
        for (source, best) in sources.iter().zip(&mut best) {
            fs::write(folder.join("src/lib.rs"), source).unwrap();
            let mut cargo = Command::new(env!("CARGO"));
            cargo.args(command).args(["--quiet", "--offline"]).current_dir(folder);
            cargo.env("CARGO_INCREMENTAL", "0").env("CARGO_TARGET_DIR", folder.join("target"));
            let start = Instant::now();
            assert!(cargo.status().unwrap().success());
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

fn main() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build_time");
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::copy(workspace.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let manifest = format!(
        "[package]\nname = \"structs\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
         serde = {{ version = \"1\", features = [\"derive\"] }}\nflexbin-serde = {{ path = {:?} }}\n",
        workspace.join("flexbin-serde")
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();

    println!(
        "| Command | Types are | serde's derive adds | FlexBin's adds | Ratio |\n|---|---|--:|--:|--:|"
    );
    let (check, debug, release) = (&["check"][..], &["build"][..], &["build", "--release"][..]);
    for (command, used) in
        [(check, false), (debug, false), (release, false), (debug, true), (release, true)]
    {
        if command == release && std::env::args().any(|word| word == "--debug-only") {
            continue;
        }
        let sources =
            [None, Some("serde"), Some("flexbin_serde")].map(|derives| source(derives, used));
        let [bare, serde, ours] = seconds(&folder, command, &sources);
        let (command, types) =
            (command.join(" "), if used { "written and read" } else { "declared" });
        let (serde, ours) = (serde - bare, ours - bare);
        println!(
            "| `cargo {command}` | {types} | {serde:.1} s | {ours:.1} s | {:.2} |",
            ours / serde
        );
    }
}
