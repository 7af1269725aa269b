//! The names of buckets.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::catalog::is_category_file;
use crate::error::{Error, Result, error};

/// As for the server, any word that begins with one of these is that unit.
const UNITS: [(&str, u64); 7] = [
    ("S", 1),
    ("Min", 60),
    ("T", 60),
    ("H", 3600),
    ("D", 86_400),
    ("W", 7 * 86_400),
    ("Y", 365 * 86_400),
];
const MAX_UNIT_LEN: usize = 28;

/// The length of an interval as a key spells it, such as `1Min`, `4H` or `1Day`.
///
/// It names a directory, so `60Sec`, `1T` and `1Min` all differ. Shorter ones sort first.
///
/// It is a count and any word that begins with `S`, `Min`, `T`, `H`, `D`, `W` or `Y`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timeframe {
    duration: Duration,
    count: u32,
    /// ASCII, padded with zeros.
    unit: [u8; MAX_UNIT_LEN],
}

impl Timeframe {
    /// The length of one interval.
    pub fn duration(self) -> Duration {
        self.duration
    }

    pub(crate) fn is_spelled(&self, text: &str) -> bool {
        text.strip_suffix(self.unit()).is_some_and(|digits| digits.parse() == Ok(self.count))
    }

    fn unit(&self) -> &str {
        let len = self.unit.iter().position(|&byte| byte == 0).unwrap_or(MAX_UNIT_LEN);
        str::from_utf8(&self.unit[..len]).unwrap_or_default()
    }

    fn parse(text: &str) -> Option<Self> {
        let (digits, word) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
        let is_plain =
            word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
        let count: u32 = digits.parse().ok().filter(|_| is_plain && !digits.starts_with('0'))?;
        let (_, seconds) = UNITS.into_iter().find(|(unit, _)| word.starts_with(unit))?;
        let mut unit = [0; MAX_UNIT_LEN];
        unit.get_mut(..word.len())?.copy_from_slice(word.as_bytes());
        Some(Self { duration: Duration::from_secs(u64::from(count) * seconds), count, unit })
    }
}

impl FromStr for Timeframe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text).ok_or_else(|| {
            error!(InvalidName, "{text:?} is not a timeframe: a count, then Sec, Min, H, D, W or Y")
        })
    }
}

impl fmt::Display for Timeframe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}{}", self.count, self.unit()))
    }
}

impl fmt::Debug for Timeframe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Timeframe({self})")
    }
}

/// The name of a bucket: a symbol, a timeframe and a group of columns, as in `AAPL/1Min/OHLCV`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    text: String,
    timeframe: Timeframe,
}

impl Key {
    /// Joins the three parts. The symbol and the group must each be one plain file name.
    ///
    /// So they cannot have a slash, a backslash, a colon or a control character. Nor can they be
    /// empty, be only dots and spaces, or be the name of a category file.
    pub fn new(symbol: &str, timeframe: Timeframe, group: &str) -> Result<Self> {
        check_name(symbol)?;
        check_name(group)?;
        Ok(Self { text: format!("{symbol}/{timeframe}/{group}"), timeframe })
    }

    /// The first part, such as `AAPL`.
    pub fn symbol(&self) -> &str {
        self.text.split('/').next().unwrap_or_default()
    }

    /// The second part, such as `1Min`.
    pub fn timeframe(&self) -> Timeframe {
        self.timeframe
    }

    /// The third part, such as `OHLCV`.
    pub fn group(&self) -> &str {
        self.text.rsplit('/').next().unwrap_or_default()
    }
}

/// Refuses whatever is not one directory entry of its own on every platform.
pub(crate) fn check_name(name: &str) -> Result<()> {
    // Windows drops dots and spaces from the end of a name, and reads `C:` as a drive.
    let reason = if name.chars().all(|c| c == '.' || c == ' ') {
        "it is empty or only dots"
    } else if name.chars().any(|c| matches!(c, '/' | '\\' | ':') || c.is_control()) {
        "it has a slash, a colon or a control character"
    } else if is_category_file(name) {
        "that is the name of a category file"
    } else if name.len() > 255 {
        "it is longer than 255 bytes"
    } else {
        return Ok(());
    };
    Err(error!(InvalidName, "{name:?} cannot be part of a key: {reason}"))
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split('/').collect::<Vec<_>>()[..] {
            [symbol, timeframe, group] => Self::new(symbol, timeframe.parse()?, group),
            _ => Err(error!(InvalidName, "{text:?} is not a key of the form AAPL/1Min/OHLCV")),
        }
    }
}

impl AsRef<str> for Key {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}
