//! Results: files that appear whole or not at all, and lines on standard output.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::{is_standard_stream, is_stream};
use crate::failure::ReaderGone;

/// Prints a line on standard output at once.
pub fn print_line(line: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    writeln!(stdout, "{line}")
        .and_then(|()| stdout.flush())
        .map_err(stdout_error)
}

fn stdout_error(error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::BrokenPipe {
        ReaderGone.into()
    } else {
        anyhow::Error::new(error).context("cannot write to standard output")
    }
}

/// A file in the making. Its draft has no name, so even a killed run leaves nothing behind.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    draft: File,
}

impl Output {
    /// Fails now, not after a long run, if the file cannot be made.
    pub fn create(path: &Path) -> Result<Self> {
        if path.is_dir() {
            bail!("{} is a folder, not a file", path.display());
        }
        // A symbolic link stays one.
        let path = if super::is_regular(path) {
            path.canonicalize()?
        } else {
            path.to_owned()
        };
        let draft = if is_stream(&path) {
            tempfile::tempfile().context("cannot make a temporary file")?
        } else {
            let writable = if path.exists() {
                File::options().append(true).open(&path).map(drop)
            } else {
                Ok(())
            };
            writable
                .and_then(|()| tempfile::tempfile_in(folder(&path)))
                .with_context(|| cannot_write(&path))?
        };
        Ok(Self { path, draft })
    }

    /// A handle to write the contents through.
    pub fn draft(&self) -> Result<File> {
        self.draft.try_clone().with_context(|| self.cannot_write())
    }

    pub fn cannot_write(&self) -> String {
        cannot_write(&self.path)
    }

    /// Puts the draft in its place.
    pub fn commit(mut self) -> Result<()> {
        self.draft.rewind().with_context(|| self.cannot_write())?;
        if is_standard_stream(&self.path) {
            let mut stdout = io::stdout().lock();
            return io::copy(&mut self.draft, &mut stdout)
                .and_then(|_| stdout.flush())
                .map_err(stdout_error);
        }
        self.copy_to_path().with_context(|| self.cannot_write())
    }

    fn copy_to_path(&mut self) -> io::Result<()> {
        if is_stream(&self.path) {
            return io::copy(&mut self.draft, &mut File::create(&self.path)?).map(drop);
        }
        let mut whole = tempfile::Builder::new()
            .permissions(fs::Permissions::from_mode(0o666))
            .tempfile_in(folder(&self.path))?;
        if let Ok(old) = fs::metadata(&self.path) {
            whole.as_file().set_permissions(old.permissions())?;
        }
        io::copy(&mut self.draft, whole.as_file_mut())?;
        whole.persist(&self.path)?;
        Ok(())
    }
}

fn folder(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
