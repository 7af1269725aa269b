//! Reads JSON values one at a time.
//!
//! serde_json's reader would round long numbers and drop the scale of `1.50`, so it is given only
//! the strings. Comments, code fences and a comma after the last item are passed over.

use std::collections::HashSet;

use super::source::{Text, is_line_end};
use crate::args::Limits;
use crate::datum::{Datum, NOT_FINITE, Name};
use crate::error::{Error, Result, bad};

pub(super) struct Json {
    pub(super) text: Text,
    max_depth: usize,
    /// Whether an array at the top that goes on with this byte holds records, instead of being one.
    holds_records: fn(u8) -> bool,
    pub(super) is_in_array: bool,
}

/// How deep a cell is looked into, where only its kind matters.
const PROBE_DEPTH: usize = 128;

/// The one value that `text` spells.
fn whole(text: &str, max_depth: usize) -> Option<Datum> {
    let mut json = Json::new(Text::of(text), max_depth, |_| false);
    let value = json.value(0).ok()?;
    json.skip_blanks().ok()?.is_none().then_some(value)
}

/// The array or object that a CSV cell spells.
pub(crate) fn nested(cell: &str, limits: Limits) -> Option<Datum> {
    cell.starts_with(['[', '{']).then(|| whole(cell, limits.max_depth))?
}

pub(super) fn is_array(cell: &str) -> bool {
    cell.starts_with('[') && whole(cell, PROBE_DEPTH).is_some()
}

pub(super) fn is_scalar(line: &str) -> bool {
    !line.starts_with(['[', '{']) && whole(line, 0).is_some()
}

impl Json {
    pub(super) fn new(text: Text, max_depth: usize, holds_records: fn(u8) -> bool) -> Self {
        // The typed forms take two levels for one, and FlexBin does not count a map's array.
        Json { text, max_depth: 4 * max_depth + 4, holds_records, is_in_array: false }
    }

    /// Goes on after a record that is not JSON.
    pub(super) fn pass_over_fault(&mut self) -> Result<()> {
        if self.text.take_marked_line()?.trim_end().ends_with(['[', '{']) {
            // The rest of a pretty-printed record.
            while self.text.peek()?.is_some_and(|byte| b" \t]}".contains(&byte)) {
                self.text.read_line()?;
            }
        }
        Ok(())
    }

    /// The next record and the line where it starts.
    pub(super) fn record(&mut self) -> Result<Option<(u64, Datum)>> {
        let (line, value) = loop {
            self.text.take_until(|byte| !byte.is_ascii_whitespace())?;
            self.text.mark();
            let next = self.skip_blanks()?;
            let line = self.text.line();
            self.text.mark();
            match next {
                None if self.is_in_array => return Err(self.expected("`]`")),
                None => return Ok(None),
                Some(b'[') if !self.is_in_array => {
                    self.text.eat(b'[')?;
                    self.is_in_array = self.skip_blanks()?.is_some_and(self.holds_records);
                    if !self.is_in_array {
                        break (line, Datum::List(self.items(b']', |json| json.value(1))?));
                    }
                }
                Some(b']') if self.is_in_array => self.is_in_array = !self.text.eat(b']')?,
                Some(_) => break (line, self.value(0)?),
            }
        };
        let is_scalar = !matches!(value, Datum::List(_) | Datum::Map(_));
        if self.is_in_array {
            self.separator(b']')?;
        } else if is_scalar {
            // `1,5` or `1 234` must not pass for two values.
            self.text.take_until(|byte| byte != b' ' && byte != b'\t')?;
            if self.text.peek()?.is_some_and(|byte| !is_line_end(byte)) {
                return Err(self.expected("the end of the line").advise(TRY_CSV));
            }
        } else {
            self.text.eat(b',')?;
        }
        Ok(Some((line, value)))
    }

    fn skip_blanks(&mut self) -> Result<Option<u8>> {
        loop {
            match self.text.peek()? {
                Some(byte) if byte.is_ascii_whitespace() => self.text.eat(byte).map(drop)?,
                Some(b'#' | b'`') => self.comment()?,
                Some(b'/') => {
                    self.text.eat(b'/')?;
                    if self.text.eat(b'/')? {
                        self.text.take_until(is_line_end)?;
                    } else if self.text.eat(b'*')? {
                        let mut last = 0;
                        self.text.take_until(|byte| {
                            [std::mem::replace(&mut last, byte), byte] == *b"*/"
                        })?;
                        self.require(b'/')?;
                    } else {
                        return Err(self.expected("a comment after `/`"));
                    }
                }
                // The byte-order mark of a file that was joined on.
                Some(0xef) if self.text.ahead(3)?.0.starts_with('\u{feff}') => {
                    let mut seen = 0..3;
                    self.text.take_until(|_| seen.next().is_none())?;
                }
                next => return Ok(next),
            }
        }
    }

    /// Passes over a code fence or a `# comment`, but not a spreadsheet's `#N/A`.
    fn comment(&mut self) -> Result<()> {
        let line = self.text.take_until(is_line_end)?;
        if line.starts_with("```") || line.starts_with("# ") || line == "#" {
            return Ok(());
        }
        Err(Datum::Bare(line).is_not("JSON").on_line(self.text.line()))
    }

    fn value(&mut self, depth: usize) -> Result<Datum> {
        match self.skip_blanks()? {
            Some(b'[' | b'{') if depth >= self.max_depth => {
                Err(bad!("the JSON is nested deeper than --max-depth").on_line(self.text.line()))
            }
            Some(b'[') => {
                self.text.eat(b'[')?;
                self.items(b']', |json| json.value(depth + 1)).map(Datum::List)
            }
            Some(b'{') => self.object(depth),
            Some(b'"') => self.string().map(Datum::Text),
            _ => self.word(depth),
        }
    }

    /// The items after an opening bracket.
    fn items<T>(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while self.skip_blanks()? != Some(close) {
            items.push(item(self)?);
            self.separator(close)?;
        }
        self.text.eat(close)?;
        Ok(items)
    }

    fn separator(&mut self, close: u8) -> Result<()> {
        let line = self.text.line();
        if self.skip_blanks()? == Some(close) || self.text.eat(b',')? {
            return Ok(());
        }
        // The fault is where the bracket is missing, not on the line that follows.
        Err(self.found(&format!("`,` or `{}`", char::from(close))).on_line(line))
    }

    fn object(&mut self, depth: usize) -> Result<Datum> {
        let mut seen = HashSet::new();
        let entry = |json: &mut Self| {
            if json.text.peek()? != Some(b'"') {
                return Err(json.expected("a key in double quotes"));
            }
            let key = Name::from(json.string()?);
            if !seen.insert(key.clone()) {
                return Err(bad!("the key {key:?} is repeated").on_line(json.text.line()));
            }
            json.skip_blanks()?;
            json.require(b':')?;
            Ok((key, json.value(depth + 1)?))
        };
        self.text.eat(b'{')?;
        self.items(b'}', entry).map(Datum::Map)
    }

    fn string(&mut self) -> Result<String> {
        self.text.eat(b'"')?;
        let mut is_escaped = false;
        let raw = self.text.take_until(|byte| {
            let stops = is_line_end(byte) || byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            stops
        })?;
        self.require(b'"')?;
        if !raw.contains('\\') {
            return Ok(raw);
        }
        serde_json::from_str(&format!("\"{raw}\"")).map_err(|_| {
            bad!("the string {} has an invalid escape", Datum::Text(raw)).on_line(self.text.line())
        })
    }

    fn word(&mut self, depth: usize) -> Result<Datum> {
        let word =
            self.text.take_until(|byte| byte.is_ascii_whitespace() || b",]}".contains(&byte))?;
        match word.as_str() {
            "" => Err(self.expected("a value")),
            "null" => Ok(Datum::Null),
            "true" | "false" => Ok(Datum::Bool(word == "true")),
            // Python writes these without quotes.
            text if NOT_FINITE.contains(&text) => Ok(Datum::Bare(word)),
            text if super::number::is_plain(text) => Ok(Datum::Number(word)),
            _ => {
                let error = Datum::Bare(word).is_not("JSON").on_line(self.text.line());
                Err(if depth == 0 { error.advise(TRY_CSV) } else { error })
            }
        }
    }

    fn require(&mut self, byte: u8) -> Result<()> {
        if self.text.eat(byte)? {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", char::from(byte))))
        }
    }

    fn expected(&mut self, what: &str) -> Error {
        let line = self.text.line();
        self.found(what).on_line(line)
    }

    fn found(&mut self, expected: &str) -> Error {
        match self.text.take_until(is_line_end).unwrap_or_default() {
            rest if rest.is_empty() => bad!("expected {expected} in the JSON, but the line ends"),
            rest => Datum::Bare(rest).is_not(format_args!("{expected} in the JSON")),
        }
    }
}

const TRY_CSV: &str = "if the input is a table, pass --from csv";
