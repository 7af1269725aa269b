//! The buckets that `--key` names, which may be several.

use std::collections::HashSet;

use marketstore_file::{Key, Listing, Store};

use crate::error::{Error, Faults, Result, note};

/// The keys that `pattern` stands for, or `None` if it is one bucket's own. Its symbol may be a
/// list, and `*` in one stands for any characters. What may hide a match is added to `faults`.
pub(super) fn expand(
    pattern: &Key,
    store: &Store,
    faults: &mut Faults,
) -> Result<Option<Vec<Key>>> {
    if !pattern.symbol().contains(['*', ',']) || store.bucket(pattern).is_ok() {
        return Ok(None);
    }
    let (timeframe, group) = (pattern.timeframe(), pattern.group());
    let listing = pattern.symbol().contains('*').then(|| store.list());
    listing.iter().flat_map(Listing::problems).for_each(|error| faults.add(Error::of(error)));
    let mut keys = Vec::new();
    for wanted in pattern.symbol().split(',').map(str::trim) {
        // A symbol that is asked for by name must be there, which opening it shows.
        if !wanted.contains('*') {
            keys.push(
                Key::new(wanted, timeframe, group)
                    .map_err(|error| Error::from(error).in_flag("--key"))?,
            );
            continue;
        }
        let is_match = |key: &&Key| {
            (key.timeframe(), key.group()) == (timeframe, group) && matches(wanted, key.symbol())
        };
        let before = keys.len();
        keys.extend(listing.iter().flat_map(Listing::keys).filter(is_match).cloned());
        if keys.len() == before {
            note(format_args!("no bucket matches {wanted}/{timeframe}/{group}"));
        }
    }
    let mut seen = HashSet::new();
    keys.retain(|key| seen.insert(key.clone()));
    Ok(Some(keys))
}

fn matches(pattern: &str, symbol: &str) -> bool {
    let mut parts = pattern.split('*');
    let Some(rest) = symbol.strip_prefix(parts.next().unwrap_or_default()) else { return false };
    let Some(last) = parts.next_back() else { return rest.is_empty() };
    let rest = parts.try_fold(rest, |rest, part| Some(rest.split_once(part)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}
