//! Paragraphs of made-up words, with each script's letters and punctuation.

use super::{Spellings, structs};
use crate::contest::Outcome;
use crate::flat::flat_table;
use plain::Document;

structs! {
    Document {
        [bilrost(encoding(packed))] 0 paragraphs: Vec<String> => (string, repeated) Vec<String>,
    }
}

flat_table!(Document { 0 paragraphs, });

#[derive(Clone, Copy)]
pub(crate) enum Language {
    English,
    Russian,
    Japanese,
}

/// At least `len` bytes of UTF-8.
pub(crate) fn prose(rng: &mut fastrand::Rng, language: Language, len: usize) -> String {
    let mut text = String::new();
    while text.len() < len {
        let (letters, longest) = match (language, rng.u8(..20)) {
            (Language::English, _) | (_, 0) => ('a'..='z', 9),
            (Language::Russian, _) => ('а'..='я', 11),
            (Language::Japanese, 1..10) => ('ぁ'..='ん', 5),
            (Language::Japanese, 10..12) => ('ァ'..='ン', 6),
            (Language::Japanese, _) => ('一'..='龠', 3),
        };
        for _ in 0..rng.u8(1..longest) {
            text.push(rng.char(letters.clone()));
        }
        text += match (language, rng.u8(..50)) {
            (Language::Japanese, ..4) => "、",
            (Language::Japanese, 4..8) => "。",
            (Language::Japanese, _) => "",
            (Language::Russian, 0) => " — ",
            (_, ..6) => ", ",
            (_, 6..9) => ". ",
            _ => " ",
        };
    }
    text
}

pub(super) fn run(title: &'static str, language: Language) -> Outcome {
    let mut rng = fastrand::Rng::with_seed(1);
    let paragraph = |_| {
        let len = rng.usize(40..800);
        prose(&mut rng, language, len)
    };
    let document = Document { paragraphs: (0..2_000).map(paragraph).collect() };
    Spellings::<ours::Document, proto::Document, _>::run(document, title, &[])
}
