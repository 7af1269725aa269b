//! Tells a table from JSON, where neither a flag nor the file's name does.

use super::split::{SAMPLE_SIZE, Split};
use crate::args::Encode;
use crate::error::Result;
use crate::text::csv::Row;
use crate::text::{Text, json};

/// Whether the text cannot be JSON and is plainly a table.
pub(crate) fn is_table(
    text: &mut Text,
    args: &Encode,
    is_key: &dyn Fn(&str) -> bool,
) -> Result<bool> {
    // JSON shows on its first line, so a live stream need not wait for more.
    let start = text.ahead_until(|ahead| {
        ahead.len() >= SAMPLE_SIZE
            || first_line(ahead)
                .is_some_and(|line| opens_json(line) || line.ends_with(['\r', '\n']))
    })?;
    match first_line(start) {
        Some(line) if !opens_json(line) && !json::is_scalar(line) => {
            if args.has_csv_flags() || line.trim_start_matches('"').starts_with("sep=") {
                return Ok(true);
            }
        }
        _ => return Ok(false),
    }
    let (sample, is_whole) = text.ahead(SAMPLE_SIZE)?;
    let split = Split::best(sample, is_whole, args, is_key)?;
    Ok(match &split.rows[..] {
        // Words above a column of values.
        rows if split.width == 1 => {
            let first = rows.iter().position(Row::starts_with_value).unwrap_or(0);
            let (above, values) = rows.split_at(first);
            above.last().is_some_and(|name| {
                name.texts().all(is_key)
                    || values.len() > 1 && values.iter().all(Row::starts_with_value)
            })
        }
        rows => {
            split.count > 1
                && !split.has_stray_quotes()
                && (args.shape.columns.len() == split.width
                    || !rows.iter().all(|row| split.is_one_number(row)))
        }
    })
}

/// The first line that is not blank, a comment or a code fence, with its end.
fn first_line(text: &str) -> Option<&str> {
    let mut lines = text.split_inclusive(['\r', '\n']).map(str::trim_start);
    lines.find(|line| !line.is_empty() && !line.starts_with(['#', '`']))
}

fn opens_json(line: &str) -> bool {
    line.starts_with(['{', '[', '/', '\u{feff}'])
}
