//! Where results go: standard output, or a file that is replaced only on success.

use std::cell::{Cell, RefCell};
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// A handle to the one buffered output. The input holds one too, to flush before it waits.
#[derive(Clone)]
pub(crate) struct Output(Rc<Shared>);

struct Shared {
    writer: RefCell<BufWriter<Box<dyn Write>>>,
    is_terminal: bool,
    /// Kept here because the error itself comes back wrapped in a library's own.
    is_closed: Cell<bool>,
}

impl Output {
    /// Runs `work` with the output at `path`. A reader that goes away is not a failure.
    pub(crate) fn with(path: Option<&Path>, work: impl FnOnce(Self) -> Result<()>) -> Result<()> {
        let Some(path) =
            path.filter(|&path| path != Path::new("-") && path != Path::new("/dev/stdout"))
        else {
            return Self::run(io::stdout().lock(), work);
        };
        let named = |error: io::Error| Error::from(error).within(path.display());
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            // A device or a pipe must not be replaced by a file.
            return Self::run(File::options().write(true).open(path).map_err(named)?, work);
        }
        let (draft, target) = draft_beside(path).map_err(named)?;
        Self::run(draft.as_file().try_clone().map_err(named)?, work)?;
        draft.as_file().sync_all().map_err(named)?;
        draft.persist(target).map(drop).map_err(|failure| named(failure.error))
    }

    fn run(
        sink: impl Write + IsTerminal + 'static,
        work: impl FnOnce(Self) -> Result<()>,
    ) -> Result<()> {
        let mut output = Output(Rc::new(Shared {
            is_terminal: sink.is_terminal(),
            writer: RefCell::new(BufWriter::with_capacity(64 << 10, Box::new(sink))),
            is_closed: Cell::new(false),
        }));
        let outcome = work(output.clone());
        if output.0.is_closed.get() {
            return Ok(());
        }
        // What came before a fault is still delivered.
        match output.flush() {
            Err(error) if !output.0.is_closed.get() => outcome.and(Err(error.into())),
            _ => outcome,
        }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.0.is_terminal
    }

    /// Writes one message as it is, or as a line of hex.
    pub(crate) fn message(&mut self, bytes: &[u8], as_hex: bool) -> io::Result<()> {
        if as_hex { writeln!(self, "{}", hex::encode(bytes)) } else { self.write_all(bytes) }
    }

    fn failed(&self, error: io::Error) -> io::Error {
        if error.kind() == io::ErrorKind::BrokenPipe {
            self.0.is_closed.set(true);
        }
        io::Error::new(error.kind(), format!("cannot write the output: {error}"))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.writer.borrow_mut().write(bytes).map_err(|error| self.failed(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.writer.borrow_mut().flush().map_err(|error| self.failed(error))
    }
}

/// A hidden file with the permissions that the result should have, and the path that it is to
/// take. Links are followed, as they are by a shell's `>`.
fn draft_beside(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let permissions = fs::metadata(&target).ok().map(|metadata| metadata.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = target.parent().unwrap_or(&target);
    let draft = tempfile::Builder::new()
        .prefix(".wirecat-")
        .make_in(folder, |path| File::create_new(path))?;
    permissions.map_or(Ok(()), |permissions| draft.as_file().set_permissions(permissions))?;
    Ok((draft, target))
}
