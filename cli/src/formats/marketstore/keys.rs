//! The buckets that `--key` names, which may be several.

use marketstore_file::{ErrorKind, Key, Store};

use crate::error::{Result, note};

/// The keys that `pattern` stands for, or `None` if it is one bucket's own. Its symbol may be a
/// list, and `*` in one stands for any characters.
pub(super) fn expand(pattern: &Key, store: &Store) -> Result<Option<Vec<Key>>> {
    let is_absent =
        |key: &Key| store.bucket(key).is_err_and(|error| error.kind() == ErrorKind::NotFound);
    if !pattern.symbol().contains(['*', ',']) || !is_absent(pattern) {
        return Ok(None);
    }
    let mut keys = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for wanted in pattern.symbol().split(',').map(str::trim) {
        let is_wild = wanted.contains('*');
        let mut symbols = if is_wild { store.symbols()? } else { vec![wanted.into()] };
        symbols.retain(|symbol| matches(wanted, symbol));
        let found =
            symbols.iter().map(|symbol| Key::new(symbol, pattern.timeframe(), pattern.group()));
        let mut found = found.collect::<marketstore_file::Result<Vec<Key>>>()?;
        // A symbol that is asked for by name must be there.
        found.retain(|key| !is_wild || !is_absent(key));
        if found.is_empty() {
            note(format_args!(
                "no bucket matches {wanted}/{}/{}",
                pattern.timeframe(),
                pattern.group()
            ));
        }
        keys.extend(found.into_iter().filter(|key| seen.insert(key.to_string())));
    }
    Ok(Some(keys))
}

fn matches(pattern: &str, symbol: &str) -> bool {
    let mut parts = pattern.split('*');
    let Some(rest) = symbol.strip_prefix(parts.next().unwrap_or_default()) else { return false };
    let Some(last) = parts.next_back() else { return rest.is_empty() };
    let rest = parts.try_fold(rest, |rest, part| Some(rest.split_once(part)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}
