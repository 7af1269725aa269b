//! The results as an SVG: for each data set, each codec's time to write and then read.

use crate::codecs::{DESCRIBED, OURS, RMP_NAMED, THROUGH_SERDE};
use crate::contest::{Outcome, Row};

const CODECS: [&str; 17] = [
    OURS,
    THROUGH_SERDE,
    DESCRIBED,
    RMP_NAMED,
    "rmp-serde",
    "zerompk",
    "minicbor",
    "ciborium",
    "postcard",
    "serde-zap",
    "bincode",
    "wincode",
    "savefile",
    "bitcode",
    "prost",
    "bilrost",
    "flatbuffers",
];
const COLUMNS: usize = 2;
const PANEL: (usize, usize) = (450, 38 + CODECS.len() * ROW_HEIGHT);
const HEADER: usize = 40;
const LABEL_WIDTH: f64 = 150.0;
const ROW_HEIGHT: usize = 17;
/// Pixels for the time of FlexBin, and the most that a bar may take.
const UNIT: f64 = 48.0;
const LONGEST: f64 = 240.0;

pub(crate) fn svg(outcomes: &[Outcome]) -> String {
    let full: Vec<_> = outcomes.iter().filter(|outcome| outcome.row("bitcode").is_some()).collect();
    let (width, height) = (COLUMNS * PANEL.0, HEADER + full.len().div_ceil(COLUMNS) * PANEL.1);
    let panels: String =
        full.iter().enumerate().map(|(index, outcome)| panel(index, outcome)).collect();
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="12" fill="#222">
<rect width="{width}" height="{height}" fill="#fff"/>
<text x="10" y="22" font-size="14">Time to write (dark) and read (light), relative to FlexBin. Shorter is faster; a bar past 5 is cut.</text>
{panels}</svg>
"##
    )
}

fn panel(index: usize, outcome: &Outcome) -> String {
    let (x, y) = (index % COLUMNS * PANEL.0, HEADER + index / COLUMNS * PANEL.1);
    let rows = CODECS.iter().filter_map(|codec| outcome.row(codec));
    let bars: String =
        rows.enumerate().map(|(line, row)| bar(line, row, &outcome.rows[0])).collect();
    let title = outcome.title;
    format!(
        r#"<g transform="translate({x} {y})"><text x="10" y="14" font-weight="bold">{title}</text>{bars}</g>"#
    ) + "\n"
}

fn bar(line: usize, row: &Row, ours: &Row) -> String {
    let whole = 1.0 + ours.read.ratio_to(ours.write);
    let [write, read] = [row.write, row.read].map(|time| time.ratio_to(ours.write) / whole);
    let (total, scale) = (write + read, UNIT.min(LONGEST / (write + read)));
    let (top, baseline) = (22 + line * ROW_HEIGHT, 33 + line * ROW_HEIGHT);
    let [dark, light] =
        if row.codec.starts_with(OURS) { ["#1f5fa8", "#8db8e8"] } else { ["#666", "#bbb"] };
    let (codec, label, middle, end) =
        (row.codec, LABEL_WIDTH - 6.0, LABEL_WIDTH + write * scale, LABEL_WIDTH + total * scale);
    format!(
        r#"<text x="{label}" y="{baseline}" text-anchor="end">{codec}</text><rect x="{LABEL_WIDTH}" y="{top}" width="{:.1}" height="13" fill="{dark}"/><rect x="{middle:.1}" y="{top}" width="{:.1}" height="13" fill="{light}"/><text x="{:.1}" y="{baseline}">{total:.2}</text>"#,
        write * scale,
        read * scale,
        end + 4.0,
    )
}
