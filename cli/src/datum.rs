//! A value on the text side, which JSON and CSV share. Numbers stay as their digits.

use std::fmt::{self, Display};
use std::rc::Rc;

use crate::error::{Error, Result, bad};

pub(crate) type Name = Rc<str>;

/// What stands for the name of a column that has none.
pub(crate) fn numbered_column(index: usize) -> Name {
    format!("column{}", index + 1).into()
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Datum {
    Null,
    Bool(bool),
    /// A number as JSON spells it.
    Number(String),
    /// Text for certain: a JSON string, or a cell that is quoted to say so.
    Text(String),
    /// A cell that may spell anything, such as a decimal or a date. In JSON it is a string.
    Bare(String),
    List(Vec<Datum>),
    Map(Vec<(Name, Datum)>),
}

/// JSON has no numbers for these, so they are strings.
pub(crate) const NOT_FINITE: [&str; 3] = ["NaN", "Infinity", "-Infinity"];

impl Datum {
    pub(crate) fn number(value: impl Display) -> Self {
        Datum::Number(value.to_string())
    }

    pub(crate) fn text(value: impl Display) -> Self {
        Datum::Text(value.to_string())
    }

    pub(crate) fn bare(value: impl Display) -> Self {
        Datum::Bare(value.to_string())
    }

    pub(crate) fn hex(bytes: &[u8]) -> Self {
        Datum::Text(hex::encode(bytes))
    }

    /// The shortest text that reads back as `value`.
    pub(crate) fn float<F: zmij::Float + Into<f64>>(value: F) -> Self {
        match value.into() {
            wide if wide.is_finite() => Datum::number(zmij::Buffer::new().format_finite(value)),
            wide if wide.is_nan() => Datum::bare(NOT_FINITE[0]),
            wide => Datum::bare(NOT_FINITE[if wide > 0.0 { 1 } else { 2 }]),
        }
    }

    pub(crate) fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Datum)>) -> Self {
        Datum::Map(entries.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }

    /// The characters of a number or of text.
    pub(crate) fn spelling(&self) -> Option<&str> {
        match self {
            Datum::Number(text) | Datum::Text(text) | Datum::Bare(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_str(&self) -> Result<&str> {
        self.spelling().ok_or_else(|| self.is_not("text"))
    }

    pub(crate) fn as_bytes(&self) -> Result<Vec<u8>> {
        crate::input::unhex(self.as_str()?)
    }

    /// Whether a value without a declared type should be taken for a bool.
    pub(crate) fn is_bool(&self) -> bool {
        match self {
            Datum::Bare(text) => {
                ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word))
            }
            _ => matches!(self, Datum::Bool(_)),
        }
    }

    pub(crate) fn as_bool(&self) -> Result<bool> {
        match (self, self.spelling().map(str::to_ascii_lowercase).as_deref()) {
            (Datum::Bool(value), _) => Ok(*value),
            (_, Some("true" | "yes" | "1" | "1.0")) => Ok(true),
            (_, Some("false" | "no" | "0" | "0.0")) => Ok(false),
            _ => Err(self.is_not("true or false")),
        }
    }

    pub(crate) fn as_map(&self) -> Result<&[(Name, Datum)]> {
        if let Datum::Map(entries) = self { Ok(entries) } else { Err(self.is_not("an object")) }
    }

    /// Converts each element of an array.
    pub(crate) fn each<T>(&self, mut convert: impl FnMut(&Datum) -> Result<T>) -> Result<Vec<T>> {
        let Datum::List(items) = self else { return Err(self.is_not("an array")) };
        let located = |(index, item)| {
            convert(item).map_err(|error: Error| error.within(format_args!("element {index}")))
        };
        items.iter().enumerate().map(located).collect()
    }

    /// The type's name and the content of a `--typed` value.
    pub(crate) fn as_tagged(&self) -> Result<(&str, &Datum)> {
        match self.as_map() {
            Ok([(tag, body)]) => Ok((tag, body)),
            _ => Err(self.is_not("an object whose one key is a type")),
        }
    }

    /// The values of an array or an object, in order.
    pub(crate) fn children(&self) -> impl Iterator<Item = &Datum> {
        let items = if let Datum::List(items) = self { &items[..] } else { &[] };
        let entries = if let Datum::Map(entries) = self { &entries[..] } else { &[] };
        items.iter().chain(entries.iter().map(|entry| &entry.1))
    }

    pub(crate) fn children_mut(&mut self) -> impl Iterator<Item = &mut Datum> {
        let (items, entries): (&mut [_], &mut [_]) = match self {
            Datum::List(items) => (items, &mut []),
            Datum::Map(entries) => (&mut [], entries),
            _ => (&mut [], &mut []),
        };
        items.iter_mut().chain(entries.iter_mut().map(|entry| &mut entry.1))
    }

    #[cold]
    pub(crate) fn is_not(&self, expected: impl Display) -> Error {
        bad!("expected {expected}, found {self}")
    }

    pub(crate) fn write_json(&self, out: &mut Vec<u8>) {
        fn string(text: &str, out: &mut Vec<u8>) {
            serde_json::to_writer(out, text).expect("a vector takes any string");
        }
        fn separate(index: usize, out: &mut Vec<u8>) {
            out.extend((index > 0).then_some(b','));
        }
        match self {
            Datum::Null => out.extend(b"null"),
            Datum::Bool(value) => out.extend(if *value { "true" } else { "false" }.as_bytes()),
            Datum::Number(digits) => out.extend(digits.as_bytes()),
            Datum::Text(text) | Datum::Bare(text) => string(text, out),
            Datum::List(items) => {
                out.push(b'[');
                for (index, item) in items.iter().enumerate() {
                    separate(index, out);
                    item.write_json(out);
                }
                out.push(b']');
            }
            Datum::Map(entries) => {
                out.push(b'{');
                for (index, (name, value)) in entries.iter().enumerate() {
                    separate(index, out);
                    string(name, out);
                    out.push(b':');
                    value.write_json(out);
                }
                out.push(b'}');
            }
        }
    }

    pub(crate) fn to_json(&self) -> String {
        let mut json = Vec::new();
        self.write_json(&mut json);
        String::from_utf8(json).expect("JSON is UTF-8")
    }
}

/// Enough of the value to know it by in a message.
impl Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Datum::Null {
            return f.write_str("no value");
        }
        let json = self.to_json();
        match json.char_indices().nth(60) {
            Some((cut, _)) => write!(f, "{}…", &json[..cut]),
            None => f.write_str(&json),
        }
    }
}
