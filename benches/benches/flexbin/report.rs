//! The results as Markdown. A ratio is FlexBin's figure over the other's: below 1, FlexBin wins.

use std::path::Path;
use std::{fs, io};

use crate::contest::Outcome;

const START: &str = "<!-- results -->\n";
const END: &str = "<!-- end of results -->";

pub(crate) fn table(outcome: &Outcome) -> String {
    let mut text = format!(
        "### {}\n\n| {:<32} |     Write |      Read |     Bytes | Write ratio | Read ratio | Size ratio |\n\
         |{:-<34}|----------:|----------:|----------:|------------:|-----------:|-----------:|\n",
        outcome.title, "Codec", ""
    );
    let ours = &outcome.rows[0];
    for row in &outcome.rows {
        text += &format!(
            "| {:<32} | {:>9} | {:>9} | {:>9} | {:>11.2} | {:>10.2} | {:>10.2} |\n",
            row.codec,
            row.write,
            row.read,
            row.size,
            ours.write.ratio_to(row.write),
            ours.read.ratio_to(row.read),
            ours.size as f64 / row.size as f64,
        );
    }
    text
}

pub(crate) fn targets(outcomes: &[Outcome]) -> String {
    let mut text = String::from(
        "### Targets\n\nA missed target is in bold.\n\n\
         | Case | Codec | Peer | At most | Write | Read |\n|---|---|---|--:|--:|--:|\n",
    );
    for outcome in outcomes {
        for target in &outcome.targets {
            let [ours, peer] =
                [target.codec, target.peer].map(|codec| outcome.row(codec).expect(codec));
            let [write, read] = [ours.write.ratio_to(peer.write), ours.read.ratio_to(peer.read)]
                .map(|ratio| {
                    if ratio > target.limit {
                        format!("**{ratio:.2}**")
                    } else {
                        format!("{ratio:.2}")
                    }
                });
            let (title, limit) = (outcome.title, target.limit);
            text += &format!(
                "| {title} | {} | {} | {limit} | {write} | {read} |\n",
                ours.codec, peer.codec
            );
        }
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
    let tables: Vec<String> = outcomes.iter().map(table).chain([targets(outcomes)]).collect();
    fs::write(path, format!("{before}{START}{}{END}{after}", tables.join("\n")))
}
