//! The results as Markdown. A ratio is FlexBin's time over the other's: below 1, FlexBin wins.

use std::path::Path;
use std::{fs, io};

use benches::Time;

use crate::contest::Outcome;

const START: &str = "<!-- results -->\n";
const END: &str = "<!-- end of results -->";

pub(crate) fn table(outcome: &Outcome) -> String {
    let borrows = outcome.rows.iter().any(|row| row.borrow.is_some());
    let line = |codec: &str, [write, read, borrow, bytes]: [String; 4]| {
        let borrow = if borrows { format!(" {borrow:>17} |") } else { String::new() };
        format!("| {codec:<33} | {write:>17} | {read:>17} |{borrow} {bytes:>8} |\n")
    };
    let cell = |time: Time, ours: Option<Time>| match ours {
        Some(ours) => format!("{time} ({:.2})", ours.ratio_to(time)),
        None => time.to_string(),
    };
    let mut text = format!("### {}\n\n", outcome.title);
    text += &line("Codec", ["Write", "Read", "Read, borrowing", "Bytes"].map(String::from));
    text += &line("---", ["--:"; 4].map(String::from));
    for (index, row) in outcome.rows.iter().enumerate() {
        let ours = (index > 0).then(|| &outcome.rows[0]);
        let cells = [
            cell(row.write, ours.map(|ours| ours.write)),
            cell(row.read, ours.map(|ours| ours.read)),
            row.borrow
                .map_or_else(String::new, |time| cell(time, ours.and_then(|ours| ours.borrow))),
            row.size.to_string(),
        ];
        text += &line(row.codec, cells);
    }
    text
}

/// Replaces the results between the markers of the page at `path`.
pub(crate) fn save(outcomes: &[Outcome], path: &Path) -> io::Result<()> {
    let page = fs::read_to_string(path)?;
    let ((before, _), (_, after)) = page
        .split_once(START)
        .zip(page.split_once(END))
        .ok_or_else(|| io::Error::other("the page has no markers for the results"))?;
    let tables: Vec<String> = outcomes.iter().map(table).collect();
    fs::write(path, format!("{before}{START}{}{END}{after}", tables.join("\n")))
}
