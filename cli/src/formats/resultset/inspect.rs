//! The annotated dump of entries.

use std::io::Read;

use resultset_serde::{Entry, EntryReader, ErrorKind};

use super::options;
use crate::args::Common;
use crate::dump::Dump;
use crate::error::{Error, Result, bad};
use crate::input::{Binary, Window};

pub(crate) fn inspect(args: &Common, input: Binary, dump: &mut Dump) -> Result<()> {
    match input {
        Binary::Hex(lines) => dump.hex_lines(lines, |dump, bytes| {
            let mut window = Window::new(bytes, usize::MAX);
            show(args, &mut window, None, dump)?;
            dump.expect_end(&mut window, "entry")
        }),
        Binary::Stream(input) => {
            let mut window = Window::new(input, args.limits.max_size);
            let mut row = 0;
            while !window.is_at_end()? && show(args, &mut window, Some(row), dump)? {
                row += 1;
            }
            let end_mark = super::end_mark()?;
            while !window.is_at_end()? && window.bytes().starts_with(&end_mark) {
                show(args, &mut window, Some(row), dump)?;
            }
            dump.expect_end(&mut window, "relation")
        }
    }
}

/// Shows one entry and all that is inside it, which must be a row if `row` gives its number.
/// Returns `false` for the end mark.
fn show(
    args: &Common,
    window: &mut Window<impl Read>,
    row: Option<u64>,
    dump: &mut Dump,
) -> Result<bool> {
    // The position in each open row or array, and its length.
    let mut open: Vec<(usize, usize)> = Vec::new();
    loop {
        let (bytes, at) = (window.bytes(), window.offset());
        let mut reader = EntryReader::with_options(bytes, options(args)).starting_at(at);
        let entry = match reader.read_entry() {
            Ok(Some(entry)) => entry,
            Err(error) if error.kind() != ErrorKind::UnexpectedEnd => {
                return Err(dump.fault(at, bytes, error.offset().unwrap_or(at), error.into()));
            }
            cut => {
                let error = cut.err().map(Error::from);
                let error = match window.grow() {
                    Ok(true) => continue,
                    Ok(false) => error.unwrap_or_else(|| {
                        bad!("the input ends inside a row or an array, at byte {at}")
                    }),
                    Err(error) => error,
                };
                return Err(dump.fault(at, window.bytes(), at, error));
            }
        };
        let children =
            if let Entry::Row(len) | Entry::Array(len) = entry { Some(len) } else { None };
        let is_end = entry == Entry::EndOfContents;
        let fault = match (open.last(), &entry) {
            (Some(_), Entry::EndOfContents) => {
                Some("the end mark is inside a row or an array".into())
            }
            (None, Entry::Row(_) | Entry::EndOfContents) => None,
            (None, _) if row.is_some() => Some(format!("expected a row, found {entry}")),
            _ if children.is_some() && open.len() >= args.limits.max_depth => {
                Some("nesting is deeper than --max-depth".into())
            }
            _ => None,
        };
        if let Some(fault) = fault {
            return Err(dump.fault(at, bytes, at, bad!("{fault}, at byte {at}")));
        }

        let len = (reader.offset() - at) as usize;
        let index = open.last().map(|&(index, _)| index as u64).or(row.filter(|_| !is_end));
        let label = index.map(|index| format!("{index}: ")).unwrap_or_default();
        dump.part(at, &bytes[..len], open.len(), format_args!("{label}{entry}"))?;
        window.consume(len);

        if let Some((index, _)) = open.last_mut() {
            *index += 1;
        }
        open.extend(children.map(|len| (0, len)));
        while open.pop_if(|(index, len)| index == len).is_some() {}
        if open.is_empty() {
            return Ok(!is_end);
        }
    }
}
