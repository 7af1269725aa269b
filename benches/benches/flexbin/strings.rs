//! FlexString alone, beside the cheapest ways to move the same text.

use encoding_rs::WINDOWS_1251;
use flexbin_serde::flexstring;

use crate::contest::{Case, Contest, Outcome};
use crate::data::text::{Language, prose};

pub(crate) const CASES: [Case; 2] =
    [("FlexString, ASCII", ascii), ("FlexString, Russian", russian)];

const LEN: usize = 64 << 10;
const OURS: &str = "FlexString";

fn contest(text: &String) -> Contest<'_> {
    let mut contest = Contest::default();
    contest.appending(
        OURS,
        text,
        |text, out| flexstring::append_to_vec(text, out),
        |bytes| flexstring::decode(bytes).unwrap().into_owned(),
    );
    contest
}

fn ascii(title: &'static str) -> Outcome {
    let (text, peer) =
        (prose(&mut fastrand::Rng::with_seed(1), Language::English, LEN), "UTF-8 check and copy");
    let mut contest = contest(&text);
    contest.appending(
        peer,
        &text,
        |text, out| out.extend_from_slice(str::from_utf8(text.as_bytes()).unwrap().as_bytes()),
        |bytes| str::from_utf8(bytes).unwrap().to_owned(),
    );
    contest.run(title)
}

fn russian(title: &'static str) -> Outcome {
    let (text, peer) = (
        prose(&mut fastrand::Rng::with_seed(1), Language::Russian, LEN),
        "encoding_rs, windows-1251",
    );
    let mut contest = contest(&text);
    contest.appending(
        peer,
        &text,
        |text, out| {
            out.reserve(text.len());
            _ = WINDOWS_1251
                .new_encoder()
                .encode_from_utf8_to_vec_without_replacement(text, out, true);
        },
        |bytes| WINDOWS_1251.decode_without_bom_handling(bytes).0.into_owned(),
    );
    contest.run(title)
}
