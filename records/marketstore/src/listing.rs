//! The buckets of a root, with whatever could not be read as one.

use std::collections::BTreeSet;
use std::path::Path;

use crate::catalog::{Catalog, Names, entries};
use crate::{Error, Key, Result};

/// What [`Store::list`](crate::Store::list) found.
#[derive(Debug)]
#[must_use = "what could not be read is in the listing, not returned as an error"]
pub struct Listing {
    keys: Vec<Key>,
    problems: Vec<Error>,
}

impl Listing {
    /// The key of every bucket that has a year file, sorted.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// Each place that may hold year files which no key reaches, sorted by path.
    pub fn problems(&self) -> &[Error] {
        &self.problems
    }

    pub(crate) fn of(catalog: &Catalog) -> Self {
        let walk = catalog.walk(&Names::default(), None);
        let mut problems = walk.failures;
        problems.extend(walk.strays.into_iter().filter(|stray| {
            stray.file_path().is_some_and(|path| path.is_symlink() || holds_data(path, 3))
        }));
        let mut keys = BTreeSet::new();
        for (names, path) in walk.found {
            match key_of(names) {
                Ok(key) => drop(keys.insert(key)),
                Err(error) => problems.push(error.in_file(&path)),
            }
        }
        problems.sort_by(|a, b| a.file_path().cmp(&b.file_path()));
        Self { keys: keys.into_iter().collect(), problems }
    }
}

pub(crate) fn key_of(names: Names) -> Result<Key> {
    let [symbol, timeframe, group, _] = names.map(Option::unwrap_or_default);
    Key::new(&symbol, timeframe.parse()?, &group)
}

/// Whether `path` is a `.bin` file, or has one within `depth` levels below it. In the design's
/// layout a year file has no such ending, but the category file beside it has.
fn holds_data(path: &Path, depth: usize) -> bool {
    let Ok(inner) = entries(path) else {
        return path.extension().is_some_and(|ending| ending == "bin");
    };
    depth > 0 && inner.iter().any(|name| holds_data(&path.join(name), depth - 1))
}
