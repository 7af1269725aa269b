//! Finds the directories and year files that agree with some names.

use std::path::{Path, PathBuf};

use super::Category::{self, Group, Symbol, Year};
use super::{Catalog, Names, entries, exists_as, is_category_file};
use crate::Timeframe;
use crate::error::{Error, Result, error};
use crate::key::check_name;
use crate::wire::header::YEARS;

/// What a walk came upon.
#[derive(Default)]
pub(crate) struct Walk {
    pub(crate) found: Vec<(Names, PathBuf)>,
    /// Parts of the catalog that could not be read.
    pub(crate) failures: Vec<Error>,
    /// Entries that are no part of the catalog, each with the reason.
    pub(crate) strays: Vec<Error>,
    pending: Vec<(Names, PathBuf)>,
}

impl Category {
    /// The item that a directory entry stands for. The last level is files.
    fn item(self, entry: &str, is_file: bool) -> Result<&str> {
        let name = entry.strip_suffix(".bin").filter(|_| is_file).unwrap_or(entry);
        let is_valid = match self {
            Symbol | Group => check_name(name).map(|()| !(is_file && name.starts_with('.')))?,
            Self::Timeframe => name.parse::<Timeframe>().map(|_| true)?,
            Year => {
                let is_spelled = |year: i16| YEARS.contains(&year) && year.to_string() == name;
                name.parse().is_ok_and(is_spelled) && is_file == (name != entry)
            }
        };
        if is_valid {
            return Ok(name);
        }
        Err(error!(InvalidName, "{entry:?} is no name in the category {}", self.spelling()))
    }
}

impl Catalog {
    /// What [`walk`](Self::walk) finds, unless some part could not be read.
    pub(crate) fn find(
        &self,
        filter: &Names,
        wanted: Option<Category>,
    ) -> Result<Vec<(Names, PathBuf)>> {
        let Walk { found, failures, .. } = self.walk(filter, wanted);
        failures.into_iter().next().map_or(Ok(found), Err)
    }

    /// Every item of `wanted` that agrees with `filter`, with its path. With `None`, every file.
    pub(crate) fn walk(&self, filter: &Names, wanted: Option<Category>) -> Walk {
        let mut walk = Walk::default();
        walk.pending.push((Names::default(), self.root.clone()));
        while let Some((bound, path)) = walk.pending.pop() {
            match self.visit(bound, &path, filter, wanted, &mut walk) {
                // A root that is a mount point has this directory, which only root may enter.
                Err(_) if path.ends_with("lost+found") => {}
                // Its last bucket was removed just now.
                Err(_)
                    if path != self.root && path.try_exists().is_ok_and(|is_there| !is_there) => {}
                visited => walk.failures.extend(visited.err()),
            }
        }
        walk
    }

    fn visit(
        &self,
        bound: Names,
        path: &Path,
        filter: &Names,
        wanted: Option<Category>,
        walk: &mut Walk,
    ) -> Result<()> {
        let depth = bound.iter().flatten().count();
        if depth == 4 {
            walk.found.push((bound, path.to_owned()));
            return Ok(());
        }
        let Some(category) = self.category_in(path, &bound)?.or((depth == 0).then_some(Symbol))
        else {
            let label = self.layout.category_file();
            walk.strays.push(error!(Malformed, "the directory has no {label}").in_file(path));
            return Ok(());
        };
        let is_filtered =
            filter.iter().zip(&bound).all(|(want, is)| want.is_none() || is.is_some());
        if is_filtered && wanted.is_some_and(|wanted| bound[wanted as usize].is_some()) {
            walk.found.push((bound, path.to_owned()));
            return Ok(());
        }
        let (is_file, asked) = (depth == 3, filter[category as usize].as_deref());
        let candidates = match asked {
            Some(name) if is_file => vec![name.to_owned(), format!("{name}.bin")],
            Some(name) => vec![name.to_owned()],
            None => entries(path)?,
        };
        for entry in candidates.iter().filter(|entry| !is_category_file(entry)) {
            let child = path.join(entry);
            let name = match category.item(entry, is_file) {
                Ok(name) => name,
                Err(error) => {
                    walk.strays.push(error.in_file(&child));
                    continue;
                }
            };
            match self.check_link(&child).map(|()| exists_as(&child, is_file)) {
                // A listing passes over a stray link, but not over one in place of a year.
                Err(error) if asked.is_none() && category != Year => walk.strays.push(error),
                Err(error) | Ok(Err(error)) => walk.failures.push(error),
                Ok(Ok(false)) => {}
                Ok(Ok(true)) => {
                    let mut bound = bound.clone();
                    bound[category as usize] = Some(name.to_owned());
                    walk.pending.push((bound, child));
                }
            }
        }
        Ok(())
    }
}
