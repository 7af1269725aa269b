//! How a column's name is matched with a field's: exactly, or else as the only one that differs
//! in ASCII letter case.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::{Error, ErrorKind};

/// The longest name in which capitals are looked for. Their places grow with its square.
const MAX_CAMEL_LEN: usize = 32;

/// The only column whose name differs from `field` in letter case.
pub(crate) fn only_alike(columns: &[String], field: &str) -> Option<usize> {
    let mut alike = (0..columns.len()).filter(|&index| columns[index].eq_ignore_ascii_case(field));
    alike.next().filter(|_| alike.next().is_none())
}

/// The other ways in which a field may spell `column`.
///
/// A struct with `flatten` lists no `fields`, and names only those that are `missing` and
/// required. For the others, the usual conventions are tried.
pub(crate) fn other_spellings(
    column: &str,
    fields: &[&str],
    missing: impl Iterator<Item = &'static str>,
) -> Vec<String> {
    let is_alike = |field: &&str| field.eq_ignore_ascii_case(column);
    let mut spellings: BTreeSet<_> = missing.filter(is_alike).map(String::from).collect();
    spellings.extend(fields.iter().copied().filter(is_alike).map(String::from));
    if fields.is_empty() {
        let lower = column.to_ascii_lowercase();
        let is_camel = column.len() <= MAX_CAMEL_LEN && !column.contains('_');
        // A place past the end stands for no capital.
        let end = if is_camel { column.len() } else { 0 };
        let humps = (1..end).flat_map(|one| (one + 1..=end).map(move |other| [one, other]));
        let plain = [lower.clone(), column.to_ascii_uppercase(), column.into()];
        let camel = humps.map(|places| with_case(&lower, &places, str::make_ascii_uppercase));
        for spelling in plain.into_iter().chain(camel) {
            spellings.insert(with_case(&spelling, &[0], str::make_ascii_uppercase));
            spellings.insert(with_case(&spelling, &[0], str::make_ascii_lowercase));
        }
    }
    spellings.into_iter().filter(|spelling| spelling != column).collect()
}

fn with_case(name: &str, places: &[usize], change: fn(&mut str)) -> String {
    let mut name = String::from(name);
    for &place in places {
        name.get_mut(place..=place).map(change);
    }
    name
}

/// The error for columns of which no field has any. Where the `fields` are not known, the
/// type may still have said what it expects of a `key`.
#[cold]
pub(crate) fn none_match(fields: &[&str], key: Option<&str>, columns: &[String]) -> Error {
    fn listed(names: &[impl AsRef<str>]) -> String {
        names.iter().map(|name| format!("`{}`", name.as_ref())).collect::<Vec<_>>().join(", ")
    }
    let expected = match fields {
        [] => key.unwrap_or("a field name").into(),
        [_] => format!("a column named {}", listed(fields)),
        _ => format!("a column named one of {}", listed(fields)),
    };
    Error::expected(ErrorKind::MissingField, expected, format_args!("only {}", listed(columns)))
}
