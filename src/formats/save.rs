//! Writing files so that they are either whole or untouched.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use tempfile::TempPath;

use crate::error::{Error, Result};
use crate::parallel::lock;

const PREFIX: &str = ".partial-";

/// The files being written, for a process that ends without running destructors.
static PARTIAL: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Deletes the files that this process is writing. None can be started while the result is held.
pub(crate) fn discard_partial_files() -> MutexGuard<'static, impl Sized> {
    let partial = lock(&PARTIAL);
    partial.iter().for_each(|path| drop(fs::remove_file(path)));
    partial
}

/// Deletes what killed processes left half written in a folder that no other process writes to.
pub(crate) fn sweep_partial_files(folder: &Path) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let left = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX));
    left.for_each(|entry| drop(fs::remove_file(entry.path())));
}

/// A file that takes its place only when it is committed.
#[derive(Debug)]
pub(crate) struct AtomicFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// `None` for a device or pipe, which cannot be replaced and is written in place.
    temporary: Option<TempPath>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|error| Error::writing(path, &error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Ok(Self { path: path.to_owned(), writer: BufWriter::new(File::create(path)?), temporary: None });
        }
        // A link is written through, not replaced.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        fs::create_dir_all(folder_of(&path))?;
        // The default for temporary files would leave the result readable by its owner alone.
        let create = |name: &Path| File::create_new(name);
        let partial = &mut *lock(&PARTIAL);
        let (file, temporary) = tempfile::Builder::new().prefix(PREFIX).make_in(folder_of(&path), create)?.into_parts();
        partial.retain(|path| path.exists());
        partial.push(temporary.to_path_buf());
        Ok(Self { path, writer: BufWriter::new(file), temporary: Some(temporary) })
    }

    /// Puts the file in its place, and makes that survive a power cut.
    pub fn commit(self) -> Result<()> {
        self.commit_keeping(None)
    }

    /// As [`AtomicFile::commit`], moving the file that it replaces to `keep`.
    pub fn commit_keeping(mut self, keep: Option<&Path>) -> Result<()> {
        let finish = || -> io::Result<()> {
            self.writer.flush()?;
            let Some(temporary) = self.temporary else { return Ok(()) };
            self.writer.get_ref().sync_all()?;
            if let Some(keep) = keep.filter(|_| self.path.exists()) {
                fs::rename(&self.path, keep)?;
            }
            temporary.persist(&self.path)?;
            // Not every system can sync a folder, and the file is whole either way.
            let _ = File::open(folder_of(&self.path)).and_then(|folder| folder.sync_all());
            Ok(())
        };
        finish().map_err(|error| Error::writing(&self.path, &error))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a whole file, creating its folder if need be.
pub(crate) fn save(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents.as_ref()).map_err(|error| Error::writing(path, &error))?;
    file.commit()
}
