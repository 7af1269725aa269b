//! Positioned reads and writes, holes, locks, and files that appear whole.

use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use fs4::FileExt as Lock;
use tempfile::TempPath;

use crate::error::{Error, Result, error};

/// An open file whose errors name it.
#[derive(Debug)]
pub(crate) struct Disk {
    file: File,
    pub(crate) path: PathBuf,
}

impl Disk {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::open_for(path, false)
    }

    /// Waits for other writers, and keeps them and readers out until dropped.
    pub(crate) fn open_exclusive(path: &Path) -> Result<Self> {
        let disk = Self::open_for(path, true)?;
        disk.named(Lock::lock(&disk.file))?;
        Ok(disk)
    }

    fn open_for(path: &Path, write: bool) -> Result<Self> {
        let named = |cause| Error::io(cause, path);
        // Opening a pipe would wait for ever.
        if !fs::metadata(path).map_err(named)?.is_file() {
            return Err(error!(Malformed, "this is not a regular file").in_file(path));
        }
        let file = File::options().read(true).write(write).open(path).map_err(named)?;
        Ok(Self { file, path: path.to_owned() })
    }

    fn named<T>(&self, result: io::Result<T>) -> Result<T> {
        result.map_err(|cause| Error::io(cause, &self.path))
    }

    pub(crate) fn len(&self) -> Result<u64> {
        self.named(self.file.metadata()).map(|metadata| metadata.len())
    }

    /// How long ago the file last changed. A time in the future counts as now.
    pub(crate) fn age(&self) -> Result<Duration> {
        let changed = self.named(self.file.metadata().and_then(|metadata| metadata.modified()))?;
        Ok(changed.elapsed().unwrap_or_default())
    }

    pub(crate) fn delete(self, sync: bool) -> Result<()> {
        self.named(fs::remove_file(&self.path))?;
        if sync { sync_name(&self.path) } else { Ok(()) }
    }

    pub(crate) fn set_len(&self, len: u64) -> Result<()> {
        self.named(self.file.set_len(len))
    }

    pub(crate) fn sync(&self) -> Result<()> {
        self.named(self.file.sync_data())
    }

    pub(crate) fn read_at(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        #[cfg(unix)]
        let result = std::os::unix::fs::FileExt::read_exact_at(&self.file, bytes, offset);
        #[cfg(not(unix))]
        let result = self.seek(offset).and_then(|mut file| io::Read::read_exact(&mut file, bytes));
        self.named(result).map_err(|error| error.at(offset))
    }

    pub(crate) fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        #[cfg(unix)]
        let result = std::os::unix::fs::FileExt::write_all_at(&self.file, bytes, offset);
        #[cfg(not(unix))]
        let result = self.seek(offset).and_then(|mut file| io::Write::write_all(&mut file, bytes));
        self.named(result).map_err(|error| error.at(offset))
    }

    #[cfg(not(unix))]
    fn seek(&self, offset: u64) -> io::Result<&File> {
        io::Seek::seek(&mut &self.file, io::SeekFrom::Start(offset)).map(|_| &self.file)
    }

    /// Runs `read` while no writer is at work, so that it sees no half-written slot.
    pub(crate) fn between_writes<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        // Where a file system has no locks, writers fail, so there is nobody to wait for.
        let is_locked = Lock::lock_shared(&self.file).is_ok();
        let result = read();
        if is_locked {
            self.named(Lock::unlock(&self.file))?;
        }
        result
    }

    /// The first stretch at or after `offset` that is not a hole. Where the system cannot
    /// tell, everything counts as data.
    pub(crate) fn data_from(&self, offset: u64) -> Option<Range<u64>> {
        #[cfg(any(
            target_os = "linux",
            target_os = "android",
            target_os = "freebsd",
            target_vendor = "apple"
        ))]
        {
            use rustix::fs::{SeekFrom, seek};
            match seek(&self.file, SeekFrom::Data(offset)) {
                Ok(start) => {
                    return Some(
                        start..seek(&self.file, SeekFrom::Hole(start)).unwrap_or(u64::MAX),
                    );
                }
                Err(rustix::io::Errno::NXIO) => return None,
                Err(_) => {}
            }
        }
        Some(offset..u64::MAX)
    }
}

/// The hidden name of a file that is still being made. Dropping it deletes the file.
#[derive(Debug)]
pub(crate) struct Draft {
    hidden: TempPath,
    path: PathBuf,
}

impl Draft {
    /// Starts an empty file that is to become `path`.
    pub(crate) fn new(path: &Path) -> Result<(Self, Disk)> {
        let create =
            |name: &Path| File::options().read(true).write(true).create_new(true).open(name);
        // The server takes every `.bin` for a year, so the name must not end in that.
        let (file, hidden) = tempfile::Builder::new()
            .prefix(".")
            .suffix(".tmp")
            .make_in(path.parent().unwrap_or(Path::new(".")), create)
            .map_err(|cause| Error::io(cause, path))?
            .into_parts();
        Ok((Self { hidden, path: path.to_owned() }, Disk { file, path: path.to_owned() }))
    }

    /// Gives the file its name, unless another writer got there first.
    pub(crate) fn publish(self, sync: bool) -> Result<bool> {
        match self.hidden.persist_noclobber(&self.path) {
            Ok(()) if sync => sync_name(&self.path).map(|()| true),
            Ok(()) => Ok(true),
            Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
            Err(failure) => Err(Error::io(failure.error, &self.path)),
        }
    }
}

/// Locks a directory until the result is dropped, where the system can.
pub(crate) fn lock_directory(path: &Path, is_exclusive: bool) -> Option<File> {
    let directory = File::open(path).ok()?;
    let locked = if is_exclusive { Lock::lock(&directory) } else { Lock::lock_shared(&directory) };
    locked.ok().map(|()| directory)
}

/// Makes the directory entry of `path` durable. Only Unix needs and allows this.
pub(crate) fn sync_name(path: &Path) -> Result<()> {
    let Some(directory) = path.parent().filter(|_| cfg!(unix)) else { return Ok(()) };
    let synced = File::open(directory).and_then(|directory| directory.sync_all());
    synced.map_err(|cause| Error::io(cause, directory))
}
