//! Paragraphs of made-up words, with each script's letters and punctuation.

use super::{Spellings, respell, structs};
use crate::codecs::for_lenders;
use crate::contest::Outcome;
use plain::Document;

structs! {
    Document {
        [bilrost(encoding(packed))] 0 paragraphs: Vec<String> => (string, repeated) Vec<String>,
    }
}

#[derive(PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
struct Utf8Document {
    #[flexbin(id = 0, utf8)]
    paragraphs: Vec<String>,
}

#[derive(flexbin_serde::Serialize, flexbin_serde::Deserialize)]
struct LentUtf8Document<'a> {
    #[serde(borrow)]
    #[flexbin(id = 0, utf8)]
    paragraphs: Vec<&'a str>,
}

for_lenders! {
    struct LentDocument<'a> {
        #[serde(borrow)]
        paragraphs: Vec<&'a str>,
    }
}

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
    race(title, (0..2_000).map(paragraph).collect())
}

/// Names of two short words, with about one accented letter in six.
pub(super) fn run_names(title: &'static str) -> Outcome {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = || -> String {
        let letter = |rng: &mut fastrand::Rng| match rng.u8(..6) {
            0 => rng.choice(['á', 'ç', 'é', 'è', 'í', 'ñ', 'ö', 'ø', 'ü', 'č', 'ł', 'š']).unwrap(),
            _ => rng.lowercase(),
        };
        let (initial, len) = (rng.uppercase(), rng.u8(2..9));
        [initial].into_iter().chain((0..len).map(|_| letter(&mut rng))).collect()
    };
    race(title, (0..20_000).map(|_| format!("{} {}", word(), word())).collect())
}

fn race(title: &'static str, paragraphs: Vec<String>) -> Outcome {
    const UTF8: &str = "FlexBin, `utf8`";
    let spellings = Spellings::<ours::Document, proto::Document, _>::of(Document { paragraphs });
    let document = &spellings.2;
    let utf8: Utf8Document = respell(document);
    let mut contest = spellings.copying_contest();
    contest.flexbin(UTF8, &utf8);
    contest.flexbin_borrowing::<LentUtf8Document<'_>>(UTF8, document);
    contest.borrowing("postcard", document, |bytes| {
        postcard::from_bytes::<LentDocument<'_>>(bytes).unwrap()
    });
    contest.wincode_borrowing::<LentDocument<'_>>(document);
    contest.run(title)
}
