//! The directories of a data root, and the category files that say what each level means.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind::{AlreadyExists, NotADirectory, NotFound};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, error};
use crate::key::check_name;
use crate::wire::disk::{Disk, Draft, sync_name};
use crate::wire::header::YEARS;
use crate::{Key, Layout, Options, Timeframe};

const LAYOUTS: [Layout; 2] = [Layout::Server, Layout::Design];
const MAX_CATEGORY_LEN: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    Symbol,
    Timeframe,
    Group,
    Year,
}
use Category::{Group, Symbol, Year};

/// A name, or none yet, for each category.
pub(crate) type Names = [Option<String>; 4];

impl Category {
    fn spelling(self) -> &'static str {
        ["Symbol", "Timeframe", "AttributeGroup", "Year"][self as usize]
    }

    /// The item that a directory entry stands for, if any. The last level is files.
    fn item(self, entry: &str, is_file: bool) -> Option<&str> {
        let name = match entry.strip_suffix(".bin") {
            Some(stem) if is_file => stem,
            None if is_file && self == Year => return None,
            _ => entry,
        };
        let is_valid = match self {
            Symbol | Group => check_name(name).is_ok() && !(is_file && name.starts_with('.')),
            Self::Timeframe => name.parse::<Timeframe>().is_ok(),
            Year => name
                .parse()
                .is_ok_and(|year: i16| YEARS.contains(&year) && year.to_string() == name),
        };
        (is_valid && !is_category_file(entry)).then_some(name)
    }
}

impl Layout {
    fn category_file(self) -> &'static str {
        match self {
            Self::Server => "category_name",
            Self::Design => "catname.bin",
        }
    }

    fn order(self) -> [Category; 4] {
        match self {
            Self::Server => [Symbol, Category::Timeframe, Group, Year],
            Self::Design => [Symbol, Year, Group, Category::Timeframe],
        }
    }
}

pub(crate) fn is_category_file(name: &str) -> bool {
    LAYOUTS.iter().any(|layout| layout.category_file().eq_ignore_ascii_case(name))
}

fn names_of(key: &Key, year: Option<i16>) -> Names {
    let (symbol, group) = (key.symbol().to_owned(), key.group().to_owned());
    [
        Some(symbol),
        Some(key.timeframe().to_string()),
        Some(group),
        year.map(|year| year.to_string()),
    ]
}

#[derive(Debug)]
pub(crate) struct Catalog {
    /// Without links, so that other paths can be held against it.
    pub(crate) root: PathBuf,
    pub(crate) layout: Layout,
    pub(crate) options: Options,
}

impl Catalog {
    /// The catalog at `root`, if category files show that there is one.
    pub(crate) fn open(root: &Path, options: &Options) -> Result<Option<Self>> {
        let root = root.canonicalize().map_err(|cause| Error::io(cause, root))?;
        let has =
            |directory: &Path, layout: Layout| directory.join(layout.category_file()).is_file();
        let mut layout = LAYOUTS.into_iter().find(|&layout| has(&root, layout));
        // Where each directory names its own category, the root has no file.
        if layout.is_none()
            && entries(&root)?.iter().any(|name| has(&root.join(name), Layout::Design))
        {
            layout = Some(Layout::Design);
        }
        Ok(layout.map(|layout| Self { root, layout, options: options.clone() }))
    }

    pub(crate) fn create(root: &Path, options: &Options) -> Result<Self> {
        let missing: Vec<&Path> = root.ancestors().take_while(|path| !path.exists()).collect();
        fs::create_dir_all(root).map_err(|cause| Error::io(cause, root))?;
        if let Some(catalog) = Self::open(root, options)? {
            return Ok(catalog);
        }
        let root = root.canonicalize().map_err(|cause| Error::io(cause, root))?;
        let catalog = Self { root, layout: options.layout, options: options.clone() };
        catalog.label(&catalog.root, Symbol)?;
        for directory in catalog.root.ancestors().take(missing.len()).filter(|_| options.sync) {
            sync_name(directory)?;
        }
        Ok(catalog)
    }

    /// Every item of `wanted` that agrees with `filter`, with its path. With `None`, every file.
    pub(crate) fn find(
        &self,
        filter: &Names,
        wanted: Option<Category>,
    ) -> Result<Vec<(Names, PathBuf)>> {
        let mut found = Vec::new();
        let mut pending = vec![(Names::default(), self.root.clone())];
        while let Some((bound, path)) = pending.pop() {
            let depth = bound.iter().flatten().count();
            if depth == 4 {
                found.push((bound, path));
                continue;
            }
            let category = match self.category_in(&path, &bound) {
                Ok(Some(category)) => category,
                Ok(None) if depth == 0 => Symbol,
                Ok(None) => continue,
                // A root that is a mount point has this directory, which only root may enter.
                Err(_) if path.ends_with("lost+found") => continue,
                Err(error) => return Err(error),
            };
            let is_filtered =
                filter.iter().zip(&bound).all(|(want, is)| want.is_none() || is.is_some());
            if is_filtered && wanted.is_some_and(|wanted| bound[wanted as usize].is_some()) {
                found.push((bound, path));
                continue;
            }
            let (is_file, asked) = (depth == 3, filter[category as usize].as_deref());
            let candidates = match asked {
                Some(name) if is_file => vec![name.to_owned(), format!("{name}.bin")],
                Some(name) => vec![name.to_owned()],
                None => entries(&path)?,
            };
            for entry in candidates {
                let Some(name) = category.item(&entry, is_file) else { continue };
                let child = path.join(&entry);
                match self.check_link(&child) {
                    // A listing passes over a stray link, but not over one in place of a year.
                    Err(_) if asked.is_none() && category != Year => continue,
                    checked => checked?,
                }
                if exists_as(&child, is_file)? {
                    let mut bound = bound.clone();
                    bound[category as usize] = Some(name.to_owned());
                    pending.push((bound, child));
                }
            }
        }
        Ok(found)
    }

    /// The files of a bucket.
    pub(crate) fn year_files(&self, key: &Key) -> Result<BTreeMap<i16, PathBuf>> {
        let files = self.find(&names_of(key, None), None)?.into_iter();
        Ok(files.filter_map(|([.., year], path)| Some((year?.parse().ok()?, path))).collect())
    }

    /// Makes the directories and category files for a year file, and returns its path.
    pub(crate) fn make_path(&self, key: &Key, year: i16) -> Result<PathBuf> {
        let names = names_of(key, Some(year));
        let (mut bound, mut path) = (Names::default(), self.root.clone());
        for depth in 0..4 {
            let category = match self.category_in(&path, &bound)? {
                Some(category) => category,
                None => self.label(&path, self.next_category(&bound))?,
            };
            let name = names[category as usize].clone().unwrap_or_default();
            path.push(if depth == 3 && category == Year {
                format!("{name}.bin")
            } else {
                name.clone()
            });
            bound[category as usize] = Some(name);
            self.check_link(&path)?;
            if depth < 3 {
                match fs::create_dir(&path) {
                    Ok(()) if self.options.sync => sync_name(&path)?,
                    Err(cause) if cause.kind() != AlreadyExists => {
                        return Err(Error::io(cause, &path));
                    }
                    _ => {}
                }
            }
        }
        Ok(path)
    }

    /// The category of the entries of `directory`, if it has a category file.
    fn category_in(&self, directory: &Path, bound: &Names) -> Result<Option<Category>> {
        let path = directory.join(self.layout.category_file());
        self.check_link(&path)?;
        if !exists_as(&path, true)? {
            return Ok(None);
        }
        let file = Disk::open(&path)?;
        let mut bytes = vec![0; file.len()?.min(MAX_CATEGORY_LEN) as usize];
        file.read_at(0, &mut bytes)?;
        let text = String::from_utf8_lossy(&bytes).replace([' ', '\0', '\r', '\n'], "");
        let named = self.layout.order().into_iter().find(|category| {
            bound[*category as usize].is_none() && category.spelling().eq_ignore_ascii_case(&text)
        });
        match (named, self.layout) {
            (Some(category), _) => Ok(Some(category)),
            // The design can also be read as having each directory name itself.
            (None, Layout::Design) => Ok(Some(self.next_category(bound))),
            (None, Layout::Server) => {
                let expected = self.next_category(bound).spelling();
                Err(error!(Malformed, "expected a category like {expected}, found {text:?}")
                    .in_file(&path))
            }
        }
    }

    fn next_category(&self, bound: &Names) -> Category {
        let is_unbound = |category: &Category| bound[*category as usize].is_none();
        self.layout.order().into_iter().find(is_unbound).unwrap_or(Year)
    }

    /// Writes a category file. A rival writer can only have written the same.
    fn label(&self, directory: &Path, category: Category) -> Result<Category> {
        let (draft, file) = Draft::new(&directory.join(self.layout.category_file()))?;
        file.write_at(0, category.spelling().as_bytes())?;
        file.sync()?;
        draft.publish(self.options.sync)?;
        Ok(category)
    }

    /// Refuses a link that leads nowhere, or outside the root.
    fn check_link(&self, path: &Path) -> Result<()> {
        if !path.is_symlink() {
            return Ok(());
        }
        let target = path.canonicalize().map_err(|cause| Error::io(cause, path))?;
        if self.options.follow_links || target.starts_with(&self.root) {
            return Ok(());
        }
        let error =
            error!(InvalidName, "a link leads outside the root; see `Options::follow_links`");
        Err(error.in_file(path))
    }
}

/// Whether `path` is a file, or a directory, as asked.
fn exists_as(path: &Path, is_file: bool) -> Result<bool> {
    match fs::metadata(path) {
        Ok(metadata) => Ok(metadata.is_dir() != is_file),
        Err(cause) if matches!(cause.kind(), NotFound | NotADirectory) => Ok(false),
        Err(cause) => Err(Error::io(cause, path)),
    }
}

/// The names in a directory. One that is not UTF-8 can be part of no key.
fn entries(directory: &Path) -> Result<Vec<String>> {
    let named = |cause| Error::io(cause, directory);
    let mut names = Vec::new();
    for entry in fs::read_dir(directory).map_err(named)? {
        names.extend(entry.map_err(named)?.file_name().into_string());
    }
    Ok(names)
}
