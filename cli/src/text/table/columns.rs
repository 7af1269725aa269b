//! What each column holds, as far as the first records show.

use std::collections::HashMap;
use std::net::Ipv4Addr;

use super::conventions::Sizes;
use super::{Conventions, Layout};
use crate::datum::{Datum, NOT_FINITE, Name};
use crate::error::note;
use crate::text::cell::is_null_word;
use crate::text::fields::folded;
use crate::text::{json, number, time};

/// The values of one column in the first records, without the nulls.
pub(super) struct Cells<'a> {
    name: Name,
    pub(super) values: Vec<&'a Datum>,
}

/// Cells go by their place, and the values of JSON objects by their key.
pub(super) fn gather<'a>(
    sample: impl Iterator<Item = &'a Datum>,
    layout: Option<&Layout>,
) -> Vec<Cells<'a>> {
    let empty = |name: &Name| Cells { name: name.clone(), values: Vec::new() };
    let header = layout.and_then(|layout| layout.names.as_deref()).unwrap_or_default();
    let mut columns: Vec<Cells> = header.iter().map(empty).collect();
    let (mut exact, mut alike) = (HashMap::new(), HashMap::<String, usize>::new());
    for record in sample {
        match record {
            Datum::Map(entries) if layout.is_none() => {
                for (key, value) in entries {
                    let index = *exact.entry(key).or_insert_with(|| {
                        let index = *alike.entry(folded(key).collect()).or_insert(columns.len());
                        // Another spelling is the same column, unless one record has both.
                        let is_apart =
                            |cells: &Cells| entries.iter().any(|entry| entry.0 == cells.name);
                        if columns.get(index).is_some_and(|cells| !is_apart(cells)) {
                            return index;
                        }
                        columns.push(empty(key));
                        columns.len() - 1
                    });
                    columns[index].values.push(value);
                }
            }
            _ => {
                let single = record.spelling().map(|_| record);
                for (index, value) in record.children().chain(single).enumerate() {
                    columns.extend((index == columns.len()).then(|| empty(&"".into())));
                    columns[index].values.push(value);
                }
            }
        }
    }
    columns.iter_mut().for_each(|column| column.values.retain(|value| **value != Datum::Null));
    columns
}

/// What most cells of a column are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Empty,
    /// Strings of JSON, or cells with quotes that they do not need.
    Quoted,
    Text,
    Bool,
    Integer,
    Number,
    /// A date, with or without a time of day.
    Time,
    /// A time of day alone.
    Clock,
    Nested,
}

impl Kind {
    pub(crate) fn is_numeric(self) -> bool {
        matches!(self, Kind::Integer | Kind::Number)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Kind::Empty => "empty",
            Kind::Quoted | Kind::Text => "text",
            Kind::Bool => "bool",
            Kind::Integer => "integer",
            Kind::Number => "number",
            Kind::Time => "time",
            Kind::Clock => "clock",
            Kind::Nested => "nested",
        }
    }

    fn of(value: &Datum) -> Self {
        let is_whole = |text| number::is_integer(text) || number::group_mark(text).is_some();
        match value {
            Datum::Null => Kind::Empty,
            _ if value.is_bool() => Kind::Bool,
            Datum::Number(text) if number::is_integer(text) => Kind::Integer,
            Datum::Number(_) => Kind::Number,
            Datum::Text(_) => Kind::Quoted,
            Datum::Bare(text) if number::is_number(text) && is_whole(text) => Kind::Integer,
            Datum::Bare(text) if number::is_number(text) || number::is_not_finite(text) => {
                Kind::Number
            }
            Datum::Bare(text) if time::is_date(text) => Kind::Time,
            Datum::Bare(text) if time::is_clock(text) => Kind::Clock,
            Datum::Bare(text) if !json::is_array(text) => Kind::Text,
            _ => Kind::Nested,
        }
    }
}

pub(crate) struct Column {
    /// Empty if it has none.
    pub(crate) name: Name,
    pub(crate) kind: Kind,
    /// Most values are dates, with or without quotes.
    pub(crate) has_dates: bool,
    /// Most values are numbers large enough to be times since 1970.
    pub(crate) has_epochs: bool,
    /// The digits could be times of day, such as `093000`.
    pub(crate) has_clock_digits: bool,
    pub(crate) first: Option<Datum>,
    /// A value such as `0.88%`, if most are like it.
    near_number: Option<String>,
}

impl Column {
    pub(super) fn of(cells: &Cells<'_>, conventions: &Conventions, is_csv: bool) -> Self {
        let values = &cells.values[..];
        let texts: Vec<&str> = values.iter().filter_map(|value| value.spelling()).collect();
        let most = |is: &dyn Fn(&str) -> bool| {
            let mut found = texts.iter().copied().filter(|text| is(text));
            found.next().filter(|_| 2 * (1 + found.count()) > values.len())
        };
        let kind = kind(values, conventions);
        let is_near = |text: &str| {
            let is_unproven = number::group_mark(text).is_some() && !is_address(text);
            number::is_decorated(text) || is_unproven || !is_csv && number::is_quantity(text)
        };
        let is_clock = texts.iter().all(|text| time::is_clock_digits(text))
            || texts
                .iter()
                .any(|text| text.len() >= 4 && text.starts_with('0') && number::is_integer(text));
        let is_text = kind == Kind::Text || kind == Kind::Quoted && !is_csv;
        Column {
            name: cells.name.clone(),
            kind,
            has_dates: most(&time::is_date).is_some(),
            has_epochs: most(&|text| text.parse().is_ok_and(|count: f64| count >= 1e8)).is_some(),
            has_clock_digits: is_clock && !texts.is_empty(),
            first: texts.first().map(Datum::bare),
            near_number: is_text.then(|| most(&is_near)).flatten().map(String::from),
        }
    }

    pub(super) fn settle(&self, cell: &mut Datum) {
        if let Datum::Bare(text) = cell
            && !self.kind.is_numeric()
            && (number::group_mark(text).is_some() || is_word_for_number(text))
        {
            *cell = Datum::Text(std::mem::take(text));
        }
    }

    /// For a column that is written as text because nothing gives it a type.
    pub(crate) fn note_near_numbers(&self) {
        let Some(text) = &self.near_number else { return };
        let advice = match text {
            _ if number::group_mark(text).is_some() => "; --decimal-mark makes them numbers",
            _ if number::is_number(&number::split_currency(text).1) => {
                "; a type makes them numbers"
            }
            _ => "",
        };
        let name =
            if self.name.is_empty() { "a column".into() } else { format!("{:?}", self.name) };
        note(format_args!(
            "{name} has values such as {}, which are kept as text{advice}",
            Datum::text(text)
        ));
    }
}

/// `inf` and the like, which may as well be words.
fn is_word_for_number(text: &str) -> bool {
    number::is_not_finite(text) && !NOT_FINITE.contains(&text)
}

fn is_address(text: &str) -> bool {
    text.parse::<Ipv4Addr>().is_ok()
}

/// A column is text if most of its cells are, or if one is a code such as `007`.
fn kind(values: &[&Datum], conventions: &Conventions) -> Kind {
    let bare = values.iter().filter(|value| matches!(value, Datum::Bare(_)));
    let bare: Vec<&str> = bare.filter_map(|value| value.spelling()).collect();
    let numbers: Vec<&str> = bare.iter().copied().filter(|text| number::is_number(text)).collect();
    if !numbers.iter().all(|text| number::is_quantity(text))
        || !are_quantities(&numbers, conventions)
    {
        return Kind::Text;
    }
    let kinds: Vec<Kind> = values.iter().map(|value| Kind::of(value)).collect();
    let count = |kind| kinds.iter().filter(|&&other| other == kind).count();
    let (mut texts, bools, quoted) = (count(Kind::Text), count(Kind::Bool), count(Kind::Quoted));
    let mut others = kinds.len() - texts - bools - quoted;
    let words = bare.iter().filter(|text| is_word_for_number(text));
    if numbers.is_empty()
        && (texts > 0 || words.clone().any(|word| word.contains(char::is_uppercase)))
    {
        (texts, others) = (texts + words.clone().count(), others - words.count());
    }
    if others > 0 && bare.iter().filter(|text| is_null_word(text)).count() == texts {
        texts = 0;
    }
    match () {
        _ if bools > others && texts == 0 => Kind::Bool,
        _ if texts + bools > others => Kind::Text,
        _ if quoted > others && texts + bools == 0 => Kind::Quoted,
        _ if others == 0 => Kind::Empty,
        _ => {
            let numeric = if count(Kind::Number) > 0 { Kind::Number } else { Kind::Integer };
            let sizes = [Kind::Nested, Kind::Clock, Kind::Time].map(|kind| (kind, count(kind)));
            let sizes =
                sizes.into_iter().chain([(numeric, count(Kind::Integer) + count(Kind::Number))]);
            sizes.max_by_key(|&(_, size)| size).map_or(numeric, |(kind, _)| kind)
        }
    }
}

/// Whether the digit groups among `numbers` have more evidence than their shape.
fn are_quantities(numbers: &[&str], conventions: &Conventions) -> bool {
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    let sizes = match numbers.first().map_or(0, |first| digits(first)) {
        len if numbers.iter().any(|text| digits(text) != len) => Sizes::Varied,
        len if len % 3 != 0 => Sizes::ShortFirstGroup,
        _ => Sizes::Full,
    };
    let mut marks = numbers.iter().filter_map(|text| number::group_mark(text)).peekable();
    marks.peek().is_none()
        || !numbers.iter().all(|text| is_address(text))
            && marks.all(|mark| conventions.groups_by(mark, sizes))
}
