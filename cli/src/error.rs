//! Failures, their exit status, and what is said on standard error.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};

use crate::progress;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) struct Error {
    message: String,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    Data,
    Usage,
    /// Reading or writing failed, so there is no use in going on.
    Io,
}

/// An error in the data, which ends the command with status 1.
macro_rules! bad {
    ($($format:tt)*) => { $crate::error::Error::new(format!($($format)*), $crate::error::Cause::Data) };
}

/// An error in the command line, which ends the command with status 2.
macro_rules! usage {
    ($($format:tt)*) => { $crate::error::Error::new(format!($($format)*), $crate::error::Cause::Usage) };
}

pub(crate) use {bad, usage};

pub(crate) const ALARM: Style = AnsiColor::Red.on_default().bold();

/// The libraries' errors name their settings, which are flags here.
const FLAGS: [(&str, &str); 11] = [
    ("`Options::max_size`", "--max-size"),
    ("`Options::max_depth`", "--max-depth"),
    ("`Options::max_values`", "--max-values"),
    ("`Options::max_number_size`", "--max-number-size"),
    ("`Options::lob_size`", "--lob-size"),
    ("`Options::follow_links`", "--follow-links"),
    ("`Options::layout(Layout::Kafka)`", "--layout kafka"),
    ("`Options::layout(Layout::Pk1)`", "--layout pk1"),
    ("`Options::ignore_log(true)`", "--ignore-log"),
    ("`Options::compressed(false)`", "--uncompressed"),
    ("`Options::compressed(true)`", "without --uncompressed"),
];

impl Error {
    #[cold]
    pub(crate) fn new(message: String, cause: Cause) -> Self {
        Error { message, cause }
    }

    pub(crate) fn of(error: &(dyn std::error::Error + 'static)) -> Self {
        let rename = |message: String, &(setting, flag)| message.replace::<&str>(setting, flag);
        let is_io = error.is::<io::Error>()
            || error.source().is_some_and(|source| source.is::<io::Error>());
        let cause = if is_io { Cause::Io } else { Cause::Data };
        Error::new(FLAGS.iter().fold(error.to_string(), rename), cause)
    }

    pub(crate) fn is_io(&self) -> bool {
        self.cause == Cause::Io
    }

    pub(crate) fn is_in_data(&self) -> bool {
        self.cause == Cause::Data
    }

    /// Puts the place of the fault in front.
    pub(crate) fn within(self, place: impl Display) -> Self {
        Error { message: format!("{place}: {}", self.message), ..self }
    }

    pub(crate) fn on_line(self, line: u64) -> Self {
        self.within(format_args!("line {line}"))
    }

    pub(crate) fn advise(self, advice: impl Display) -> Self {
        Error { message: format!("{}; {advice}", self.message), ..self }
    }

    /// Blames the command line, for a value that came from a flag.
    pub(crate) fn in_flag(self, flag: &str) -> Self {
        Error { cause: Cause::Usage, ..self.within(flag) }
    }

    pub(crate) fn report(&self) -> ExitCode {
        say("error", ALARM, self);
        ExitCode::from(if self.cause == Cause::Usage { 2 } else { 1 })
    }
}

impl<E: std::error::Error + 'static> From<E> for Error {
    #[cold]
    fn from(error: E) -> Self {
        Error::of(&error)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

pub(crate) fn in_temporary_file(error: impl Into<Error>) -> Error {
    error.into().within(format_args!("a temporary file in {}", std::env::temp_dir().display()))
}

/// Counts the faults that the work goes on after, so that it can still fail at the end.
#[derive(Default)]
pub(crate) struct Faults {
    first: Option<Error>,
    more: u64,
}

impl Faults {
    pub(crate) fn add(&mut self, error: Error) {
        match self.first {
            None => self.first = Some(error),
            Some(_) => self.more += 1,
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        match (self.first, self.more) {
            (None, _) => Ok(()),
            (Some(first), 0) => Err(first),
            (Some(first), more) => {
                Err(first.advise(format_args!("`inspect` shows this fault and {more} more")))
            }
        }
    }
}

/// Tells of something that was left out or changed on purpose.
pub(crate) fn note(message: impl Display) {
    say("note", Style::new().bold(), message);
}

fn say(label: &str, style: Style, message: impl Display) {
    let style = if has_colour(io::stderr().is_terminal()) { style } else { Style::new() };
    let message = printable(&message.to_string());
    // With standard error closed, there is nobody to tell.
    progress::suspend(|| {
        drop(writeln!(io::stderr(), "wirecat: {style}{label}:{style:#} {message}"))
    });
}

pub(crate) fn has_colour(is_terminal: bool) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    is_terminal && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

/// Whether a terminal would act on the character, or reorder the text around it.
pub(crate) fn steers_terminal(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes text from a file, so that it cannot steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    text.chars().for_each(|c| {
        if steers_terminal(c) { safe.extend(c.escape_debug()) } else { safe.push(c) }
    });
    safe
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
