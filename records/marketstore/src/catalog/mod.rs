//! The directories of a data root, and the category files that say what each level means.

mod walk;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::ErrorKind::{AlreadyExists, NotADirectory, NotFound};
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result, error};
use crate::pending::Logs;
use crate::wire::disk::{Disk, Draft, lock_directory, sync_name};
use crate::{Key, Layout, Options};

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
    pub(crate) logs: Logs,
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
        Ok(layout.map(|layout| Self::new(root, layout, options)))
    }

    /// The catalog that the year file at `path` is part of, if it is where the server puts one.
    pub(crate) fn around(path: &Path, options: &Options) -> Option<Self> {
        let is_root = |root: &&Path| root.join(Layout::Server.category_file()).is_file();
        let paths = [std::path::absolute(path), path.canonicalize()];
        let root =
            paths.iter().flatten().find_map(|path| path.ancestors().nth(4).filter(is_root))?;
        Some(Self::new(root.canonicalize().ok()?, Layout::Server, options))
    }

    fn new(root: PathBuf, layout: Layout, options: &Options) -> Self {
        Self { root, layout, options: options.clone(), logs: Logs::default() }
    }

    pub(crate) fn create(root: &Path, options: &Options) -> Result<Self> {
        let missing: Vec<&Path> = root.ancestors().take_while(|path| !path.exists()).collect();
        fs::create_dir_all(root).map_err(|cause| Error::io(cause, root))?;
        if let Some(catalog) = Self::open(root, options)? {
            return Ok(catalog);
        }
        let root = root.canonicalize().map_err(|cause| Error::io(cause, root))?;
        let catalog = Self::new(root, options.layout, options);
        catalog.label(&catalog.root, Symbol)?;
        for directory in catalog.root.ancestors().take(missing.len()).filter(|_| options.sync) {
            sync_name(directory)?;
        }
        Ok(catalog)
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

    /// Keeps [`prune`](Self::prune) from the directories of a new file, until it is dropped.
    pub(crate) fn hold_directories(&self) -> Option<File> {
        lock_directory(&self.root, false)
    }

    /// Deletes the directories above a deleted file that have only their category file left.
    pub(crate) fn prune(&self, file: &Path) -> Result<()> {
        let _lock = lock_directory(&self.root, true);
        let label = self.layout.category_file();
        for directory in file.ancestors().skip(1).take_while(|path| *path != self.root) {
            let is_bare = entries(directory).is_ok_and(|names| names == [label]);
            if !is_bare || directory.is_symlink() {
                break;
            }
            // Readers and the server pass over a directory that has lost its category file.
            let removed =
                fs::remove_file(directory.join(label)).and_then(|()| fs::remove_dir(directory));
            removed.map_err(|cause| Error::io(cause, directory))?;
        }
        Ok(())
    }

    /// The category of the entries of `directory`, if it has a category file.
    fn category_in(&self, directory: &Path, bound: &Names) -> Result<Option<Category>> {
        let Some(text) = self.label_of(directory)? else { return Ok(None) };
        let is_unbound = |category: Category| bound[category as usize].is_none();
        let named = self.layout.order().into_iter().find(|&category| {
            is_unbound(category) && category.spelling().eq_ignore_ascii_case(&text)
        });
        let next = self.next_category(bound);
        // A key can give its symbol and its group categories of its own naming.
        let is_name =
            !text.is_empty() && !text.contains(|c: char| c.is_control() || c == '\u{fffd}');
        Ok(Some(match (named, self.layout, next) {
            (Some(category), ..) => category,
            // The design can also be read as having each directory name itself.
            (None, Layout::Design, _) => next,
            (None, _, Symbol | Group) if is_name => next,
            (None, ..) if is_name && is_unbound(Group) && self.holds_timeframes(directory)? => {
                Group
            }
            (None, ..) => {
                let expected = next.spelling();
                let error =
                    error!(Malformed, "expected a category like {expected}, found {text:?}");
                return Err(error.in_file(&directory.join(self.layout.category_file())));
            }
        }))
    }

    /// Whether the timeframes are one level below the entries of `directory`.
    fn holds_timeframes(&self, directory: &Path) -> Result<bool> {
        let mut labels =
            entries(directory)?.into_iter().map(|name| self.label_of(&directory.join(name)));
        Ok(labels
            .any(|label| matches!(label, Ok(Some(text)) if text == Category::Timeframe.spelling())))
    }

    /// The text of the category file in `directory`, if it has one.
    fn label_of(&self, directory: &Path) -> Result<Option<String>> {
        let path = directory.join(self.layout.category_file());
        self.check_link(&path)?;
        if !exists_as(&path, true)? {
            return Ok(None);
        }
        let file = match Disk::open(&path) {
            // The last bucket below was removed just now.
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => file?,
        };
        let mut bytes = vec![0; file.len()?.min(MAX_CATEGORY_LEN) as usize];
        file.read_at(0, &mut bytes)?;
        Ok(Some(String::from_utf8_lossy(&bytes).replace([' ', '\0', '\r', '\n'], "")))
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
pub(crate) fn entries(directory: &Path) -> Result<Vec<String>> {
    let named = |cause| Error::io(cause, directory);
    let mut names = Vec::new();
    for entry in fs::read_dir(directory).map_err(named)? {
        names.extend(entry.map_err(named)?.file_name().into_string());
    }
    Ok(names)
}
