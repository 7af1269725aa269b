//! Finds the fields of a record by name, whatever their order, spacing and letter case.

use std::collections::HashSet;

use super::cell::{is_missing, is_value};
use crate::datum::{Datum, Name};
use crate::error::{Result, bad, counted, note};

/// Notes stop here, so that input with ever new keys takes constant memory.
const MAX_NOTES: usize = 20;

pub(crate) const TIME_NAMES: [&str; 5] = ["epoch", "timestamp", "datetime", "date", "time"];

/// What exports call a field otherwise. These count only where its own name is absent.
const ALIASES: [(&str, &str); 3] = [("vol", "volume"), ("vol.", "volume"), ("close/last", "close")];

pub(super) fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|&c| !c.is_whitespace() && !"_-<>".contains(c)).flat_map(char::to_lowercase)
}

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    folded(a).eq(folded(b))
}

/// The position of `name` among `names`. An exact match comes first.
pub(crate) fn position(names: &[impl AsRef<str>], name: &str) -> Option<usize> {
    let exact = names.iter().position(|other| other.as_ref() == name);
    exact.or_else(|| names.iter().position(|other| same_name(other.as_ref(), name)))
}

/// The name that `name` is short for.
pub(crate) fn unalias(name: &str) -> Option<&'static str> {
    ALIASES.iter().find(|(alias, _)| same_name(alias, name)).map(|&(_, name)| name)
}

/// One field of a record, which may be absent.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub(crate) name: &'a str,
    pub(crate) value: Option<&'a Datum>,
}

impl<'a> Field<'a> {
    /// Converts a value that must be there, and puts the field's name in any error.
    pub(crate) fn required<T>(self, convert: impl FnOnce(&'a Datum) -> Result<T>) -> Result<T> {
        let value = self.value.ok_or_else(|| bad!("there is no column or key {:?}", self.name))?;
        convert(value).map_err(|error| error.within(self.name))
    }

    /// Converts a value that may be absent or null.
    pub(crate) fn optional<T>(
        self,
        convert: impl FnOnce(&'a Datum) -> Result<T>,
    ) -> Result<Option<T>> {
        self.value
            .filter(|value| **value != Datum::Null)
            .map(|_| self.required(convert))
            .transpose()
    }
}

/// Leaves out the rows in which an export marks every value as missing, as it does for a holiday.
#[derive(Default)]
pub(crate) struct EmptyRows {
    count: u64,
    first_line: u64,
}

impl EmptyRows {
    /// Says whether the row is one of them.
    pub(crate) fn take<'a>(
        &mut self,
        line: u64,
        fields: impl IntoIterator<Item = &'a Field<'a>>,
    ) -> bool {
        let is_missing =
            |value: &Datum| *value == Datum::Null || value.spelling().is_some_and(is_missing);
        let is_empty = fields.into_iter().all(|field| field.value.is_some_and(is_missing));
        if is_empty && self.count == 0 {
            self.first_line = line;
        }
        self.count += u64::from(is_empty);
        is_empty
    }

    pub(crate) fn note(&self) {
        if self.count > 0 {
            let (rows, line) = (counted(self.count, "row"), self.first_line);
            note(format_args!("left out {rows} with no values, the first on line {line}"));
        }
    }
}

/// The fields of a `--typed` object, which may have no others.
pub(crate) fn exactly<'a, const N: usize>(
    value: &'a Datum,
    names: [&'a str; N],
) -> Result<[Field<'a>; N]> {
    let entries = value.as_map()?;
    if let Some((key, _)) = entries.iter().find(|(key, _)| !names.contains(&&**key)) {
        return Err(bad!("the key {key:?} is not one of {}", names.join(", ")));
    }
    let find = |name: &str| entries.iter().find(|entry| *entry.0 == *name).map(|entry| &entry.1);
    Ok(names.map(|name| Field { name, value: find(name) }))
}

/// Picks the wanted fields of each record. Others are left out, with a note.
pub(crate) struct Picker {
    names: Vec<Name>,
    noted: HashSet<Name>,
    /// Where the names came from the first records, another key would be data that is lost.
    refuses_others: bool,
    /// Whether the record before began with a number or a date.
    began_with_value: bool,
}

impl Picker {
    pub(crate) fn new(names: &[impl AsRef<str>]) -> Self {
        let names = names.iter().map(|name| name.as_ref().into()).collect();
        Picker { names, noted: HashSet::new(), refuses_others: false, began_with_value: false }
    }

    pub(crate) fn refusing_others(self, refuses_others: bool) -> Self {
        Picker { refuses_others, ..self }
    }

    pub(crate) fn array<'a, const N: usize>(
        &'a mut self,
        record: &'a Datum,
    ) -> Result<[Field<'a>; N]> {
        let fields = self.pick(record)?;
        Ok(std::array::from_fn(|index| fields[index]))
    }

    /// One field for each name, in the order of the names.
    pub(crate) fn pick<'a>(&'a mut self, record: &'a Datum) -> Result<Vec<Field<'a>>> {
        let names = &self.names;
        let Datum::Map(entries) = record else {
            let error = record.is_not(format_args!("the fields {}", names.join(", ")));
            return Err(error.advise("a table needs a header, or --columns to name its columns"));
        };
        let mut fields: Vec<Field> = names.iter().map(|name| Field { name, value: None }).collect();
        let mut others = Vec::new();
        for (index, (key, value)) in entries.iter().enumerate() {
            let in_place = names.get(index).is_some_and(|name| name == key);
            match if in_place { Some(index) } else { position(names, key) } {
                Some(index) if fields[index].value.replace(value).is_some() => {
                    return Err(bad!("there are two columns or keys for {:?}", names[index]));
                }
                Some(_) => {}
                None => others.push((key, value)),
            }
        }
        if !others.is_empty() && others.len() == entries.len() {
            let found = others.iter().map(|(key, _)| &***key).collect::<Vec<_>>().join(", ");
            return Err(Datum::Bare(found).is_not(format_args!("the fields {}", names.join(", "))));
        }
        // The label of a row of totals may be in a column that nothing else looks at.
        if let Some((_, label)) =
            entries.first().filter(|first| others.first().is_some_and(|other| *other.0 == first.0))
        {
            let text = label.spelling().unwrap_or_default();
            if self.began_with_value && is_total(text) {
                return Err(bad!("{label} stands below numbers or dates"));
            }
            self.began_with_value = is_value(text);
        }
        for (key, value) in others {
            let is_new = self.noted.len() < MAX_NOTES && self.noted.insert(key.clone());
            let meant = unalias(key).and_then(|name| position(names, name));
            if let Some(index) = meant.filter(|&index| fields[index].value.is_none()) {
                fields[index].value = Some(value);
                if is_new {
                    note(format_args!("{key:?} is taken for {:?}", names[index]));
                }
                continue;
            }
            if self.refuses_others {
                return Err(bad!(
                    "the first records have no key {key:?}; list them all with --columns"
                ));
            }
            let mut absent = fields.iter().filter(|field| field.value.is_none());
            if let Some(field) = absent.find(|field| is_misspelling(key, field.name)) {
                return Err(bad!("{key:?} is not a known field; did you mean {:?}?", field.name));
            }
            if is_new {
                note(format_args!("{key:?} has no place in the output, and is left out"));
            }
        }
        Ok(fields)
    }
}

/// Whether a cell is the label of a spreadsheet's row of totals.
pub(super) fn is_total(text: &str) -> bool {
    let words = ["total", "totals", "subtotal", "grand total", "sum", "summe", "итого", "合計"];
    words.iter().any(|word| same_name(word, text.trim_end_matches(':')))
}

fn is_misspelling(key: &str, name: &str) -> bool {
    let [key, name] = [key, name].map(|text| folded(text).take(64).collect::<String>());
    // `date` beside `data` is another word, as short names often are.
    name.len() > 4 && strsim::osa_distance(&key, &name) <= 1 + name.len() / 8
}
