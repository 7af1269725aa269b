//! Prints what `inspect` finds.

use std::fmt::Display;
use std::io::{Read, Write};

use anstyle::{AnsiColor, Style};

use crate::error::{ALARM, Error, Result, bad, counted, has_colour, printable};
use crate::input::{HexLines, OnFault, Window};
use crate::output::Output;

const BYTES_PER_LINE: usize = 12;
/// A longer value is shown by its first lines.
const MAX_LINES: usize = 8;
/// Deeper levels are numbered instead, so that a dump stays linear in its input.
const MAX_INDENT: usize = 32;

pub(crate) struct Dump {
    pub(crate) output: Output,
    has_colour: bool,
}

impl Dump {
    pub(crate) fn new(output: Output) -> Self {
        Dump { has_colour: has_colour(output.is_terminal()), output }
    }

    fn style(&self, style: Style) -> Style {
        if self.has_colour { style } else { Style::new() }
    }

    fn styled(&mut self, style: Style, text: impl Display) -> Result<()> {
        let style = self.style(style);
        Ok(writeln!(self.output, "{style}{}{style:#}", printable(text.to_string().trim_end()))?)
    }

    pub(crate) fn line(&mut self, text: impl Display) -> Result<()> {
        self.styled(Style::new(), text)
    }

    pub(crate) fn heading(&mut self, text: impl Display) -> Result<()> {
        self.styled(Style::new().bold(), text)
    }

    pub(crate) fn alarm(&mut self, text: impl Display) -> Result<()> {
        self.styled(ALARM, text)
    }

    /// Dumps each line of hex under its number, going on after a damaged one.
    pub(crate) fn hex_lines(
        &mut self,
        lines: HexLines,
        mut each: impl FnMut(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        lines.for_each(OnFault::GoOn, |number, bytes| {
            self.heading(format_args!("line {number}, {}", counted(bytes.len(), "byte")))?;
            each(self, bytes)
        })
    }

    /// Shows a run of bytes and what it means.
    pub(crate) fn part(
        &mut self,
        offset: u64,
        bytes: &[u8],
        depth: usize,
        meaning: impl Display,
    ) -> Result<()> {
        let (dim, cyan) = (Style::new().dimmed(), AnsiColor::Cyan.on_default());
        let (dim, cyan) = (self.style(dim), self.style(cyan));
        let mut lines = bytes.chunks(BYTES_PER_LINE).map(spaced_hex);
        let (first, width) = (lines.next().unwrap_or_default(), 3 * BYTES_PER_LINE);
        let mut indent = "  ".repeat(depth.min(MAX_INDENT));
        if depth > MAX_INDENT {
            indent += &format!("({depth}) ");
        }
        let meaning = printable(&meaning.to_string());
        let out = &mut self.output;
        writeln!(out, "{dim}{offset:>8}{dim:#}  {cyan}{first:width$}{cyan:#} {indent}{meaning}")?;
        for line in lines.take(MAX_LINES - 1) {
            writeln!(out, "{:8}  {cyan}{line}{cyan:#}", "")?;
        }
        match bytes.len().saturating_sub(MAX_LINES * BYTES_PER_LINE) {
            0 => Ok(()),
            more => Ok(writeln!(out, "{:8}  … {}", "", counted(more, "more byte"))?),
        }
    }

    /// Shows the bytes that were not understood, which start at `offset`, and points at the one
    /// at `fault`. Returns `error`, unless the output fails.
    pub(crate) fn fault(&mut self, offset: u64, unread: &[u8], fault: u64, error: Error) -> Error {
        let mut show = || {
            let index = (fault.saturating_sub(offset) as usize).min(unread.len());
            let column = index % BYTES_PER_LINE;
            let (before, rest) = unread.split_at(index - column);
            if !before.is_empty() {
                self.part(offset, before, 0, "not read")?;
            }
            let line = &rest[..rest.len().min(BYTES_PER_LINE)];
            let meaning = if index < unread.len() { "not read" } else { "the input ends" };
            self.part(offset + before.len() as u64, line, 0, meaning)?;
            self.alarm(format_args!("{:1$}^^ {error}", "", 10 + 3 * column))
        };
        show().err().unwrap_or(error)
    }

    /// Fails if the window has anything after the `what` that was shown.
    pub(crate) fn expect_end(&mut self, window: &mut Window<impl Read>, what: &str) -> Result<()> {
        if window.is_at_end()? {
            return Ok(());
        }
        let at = window.offset();
        Err(self.fault(at, window.bytes(), at, bad!("bytes follow the {what}, at byte {at}")))
    }
}

fn spaced_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
}
