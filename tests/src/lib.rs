//! What the test suites share: vectors, hex, damaged and slow input, and seeded property tests.

pub mod foo;
#[cfg(doctest)]
mod manual;
pub mod swallow;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};
use serde::de::DeserializeOwned;

/// The path of a file under `tests/vectors/`.
pub fn vector_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("vectors").join(name)
}

/// The bytes of a file under `tests/vectors/`.
pub fn vector_bytes(name: &str) -> Vec<u8> {
    std::fs::read(vector_path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Each line of a JSON Lines file under `tests/vectors/`. There is at least one.
pub fn vector_lines<T: DeserializeOwned>(name: &str) -> Vec<T> {
    let lines: Vec<T> = serde_json::Deserializer::from_slice(&vector_bytes(name))
        .into_iter()
        .map(|line| line.unwrap_or_else(|error| panic!("{name}: {error}")))
        .collect();
    assert!(!lines.is_empty(), "{name} has no lines");
    lines
}

/// The bytes that `text` spells in hex. White space may group them.
pub fn unhex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    hex::decode(digits).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Every prefix of `bytes` that is shorter than the whole.
pub fn prefixes(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    (0..bytes.len()).map(|len| &bytes[..len])
}

/// `count` copies of `bytes`, each with one to three seeded edits.
pub fn mutations(bytes: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(bytes.len() as u64);
    (0..count).map(move |_| {
        let mut copy = bytes.to_vec();
        for _ in 0..rng.usize(1..=3) {
            let at = rng.usize(0..=copy.len());
            match rng.u8(0..5) {
                _ if at == copy.len() => copy.push(rng.u8(..)),
                0 => copy[at] ^= 1 << rng.u8(0..8),
                1 => copy[at] = rng.u8(..),
                2 => copy[at] = [0x00, 0x7f, 0x80, 0xff][rng.usize(0..4)],
                3 => copy.insert(at, rng.u8(..)),
                _ => drop(copy.remove(at)),
            }
        }
        copy
    })
}

/// A stream of these bytes that gives at most so many at a time.
#[derive(Debug)]
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(buffer)
    }
}

/// Settings for a property test that tries the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
