//! Holds the portable and the vector paths equal to a unit-by-unit model of the format.

use alloc::string::String;
use alloc::vec::Vec;

use super::runs::Runs;
use super::{decode, encode};

fn model_encode(text: &str) -> Vec<u8> {
    let (mut bytes, mut base) = (Vec::new(), 0x400);
    for unit in text.encode_utf16() {
        if unit < 128 {
            bytes.push(unit as u8);
        } else if unit.wrapping_sub(base) < 127 {
            bytes.push(128 + (unit - base) as u8);
        } else {
            bytes.push(255);
            bytes.extend(unit.to_le_bytes());
            base = unit / 128 * 128;
        }
    }
    bytes
}

fn model_decode(bytes: &[u8]) -> Option<String> {
    let (mut units, mut base, mut bytes) = (Vec::new(), 0x400, bytes.iter().copied());
    while let Some(byte) = bytes.next() {
        units.push(match byte {
            ..128 => u16::from(byte),
            255 => {
                let unit = u16::from_le_bytes([bytes.next()?, bytes.next()?]);
                base = unit / 128 * 128;
                unit
            }
            _ => base + u16::from(byte - 128),
        });
    }
    String::from_utf16(&units).ok()
}

fn assert_decodes_like_the_model(bytes: &[u8]) {
    let expected = model_decode(bytes).map(String::into_bytes);
    for runs in [Runs::Portable, Runs::fastest()] {
        let found = decode::decode(bytes, 0, runs).ok().map(decode::Utf8::into_bytes);
        assert_eq!(found, expected, "{bytes:02x?}");
    }
}

fn assert_encodes_like_the_model(text: &str) {
    let expected = model_encode(text);
    for runs in [Runs::Portable, Runs::fastest()] {
        let mut bytes = Vec::new();
        encode::append(text, &mut bytes, runs);
        assert_eq!(bytes, expected, "{text:?}");
    }
    assert_eq!(encode(text), expected, "{text:?}");
    assert_eq!(decode(&expected).unwrap().as_bytes(), text.as_bytes());
    assert_decodes_like_the_model(&expected);
}

#[test]
fn mixed_scripts_of_every_length() {
    let scripts = [
        ' '..='~',
        'А'..='я',
        '\u{47c}'..='\u{482}',
        '\u{7e}'..='\u{101}',
        '\u{77e}'..='\u{801}',
        'ぁ'..='ヿ',
        '\u{d7f0}'..='\u{e010}',
        '\u{ff70}'..='\u{10010}',
        '\u{10fff0}'..=char::MAX,
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for len in (0..70).cycle().take(3000).chain([255, 256, 257, 2047, 2048, 5000].repeat(8)) {
        let pick = |rng: &mut fastrand::Rng| scripts[rng.usize(..scripts.len())].clone();
        let (main, rarity) = ([pick(&mut rng), scripts[0].clone()], rng.u32(1..60));
        let text: String = (0..len)
            .map(|_| match (rng.u32(..rarity), rng.usize(..4) / 3) {
                (0, _) => {
                    let script = pick(&mut rng);
                    rng.char(script)
                }
                (_, index) => rng.char(main[index].clone()),
            })
            .collect();
        assert_encodes_like_the_model(&text);
    }
}

#[test]
fn one_odd_character_at_every_place() {
    for filler in ["a", "я", "あ", "日本語"] {
        for odd in ["ѿ", "Ж", "é", "日", "😀"] {
            for (before, after) in (0..70).flat_map(|before| (0..4).map(move |n| (before, n * 11)))
            {
                let text = [&filler.repeat(before), odd, &filler.repeat(after)].concat();
                assert_encodes_like_the_model(&text);
            }
        }
    }
}

#[test]
fn ascii_of_every_length_is_checked_and_copied_whole() {
    for len in 0..200 {
        let text: String = ('!'..='~').cycle().take(len).collect();
        assert_encodes_like_the_model(&text);
        for at in 0..len {
            let mut bytes = text.clone().into_bytes();
            bytes[at] = 0x80;
            assert_eq!(crate::buffer::ascii_str(&bytes), None);
            let mut out = Vec::with_capacity(256);
            assert!(!crate::buffer::append_brief_ascii(&mut out, ([0; 2], 0), &bytes));
            assert!(!crate::buffer::append_long_ascii(&mut out, &bytes));
        }
    }
}

#[test]
fn arbitrary_bytes() {
    let mut rng = fastrand::Rng::with_seed(2);
    for len in (0..80).chain(250..265).cycle().take(6000) {
        let mut bytes: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..=bytes.len());
            let high = [0x00, 0x04, 0x07, 0x08, 0xd8, 0xdc, 0xff][rng.usize(..7)];
            bytes.splice(at..at, [0xff, rng.u8(..), high]);
        }
        assert_decodes_like_the_model(&bytes);
    }
}

/// A unit's own bytes may look like escapes, at the edge of any block or piece.
#[test]
fn bytes_that_look_like_escapes() {
    let mut rng = fastrand::Rng::with_seed(3);
    for len in (0..60).chain(245..275).chain(505..520).cycle().take(6000) {
        let alphabet = [0xff, 0xff, 0x30, 0x80, 0xfe, 0x00, 0x07, 0x08, 0xe0];
        let choices = &alphabet[..rng.usize(2..=alphabet.len())];
        let bytes: Vec<u8> = (0..len).map(|_| choices[rng.usize(..choices.len())]).collect();
        assert_decodes_like_the_model(&bytes);
        if let Some(text) = model_decode(&bytes) {
            assert_encodes_like_the_model(&text);
        }
    }
}
