//! What the reader and the writer of CSV agree on.

use std::borrow::Cow;

use crate::datum::NOT_FINITE;

/// The separators that are detected. Of two that fit equally well, the earlier is taken.
pub(crate) const DELIMITERS: [u8; 4] = *b"\t;,|";

/// A null, where an empty cell would leave the row blank.
pub(crate) const NULL: &str = "\\N";

/// Whether a spreadsheet would run the text, were it not for any apostrophes in front. Looking
/// past them lets [`unguard`] tell the guard from an apostrophe that was there before.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let starts = text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    starts && !super::number::is_plain(text) && !NOT_FINITE.contains(&text)
}

/// Keeps a formula as text, with the apostrophe that spreadsheets use for that.
pub(crate) fn guard(text: &str) -> Cow<'_, str> {
    if is_formula(text) { format!("'{text}").into() } else { text.into() }
}

pub(crate) fn unguard(text: &mut String) {
    if text.starts_with('\'') && is_formula(text) {
        text.remove(0);
    }
}
