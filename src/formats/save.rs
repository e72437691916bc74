//! Writing files so that they are either whole or untouched.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use tempfile::TempPath;

use super::destination::{Destination, folder_of, open_descriptor};
use super::text::display_name;
use crate::error::{Error, Result};
use crate::parallel::lock;

const PREFIX: &str = ".partial-";
const RANDOM_CHARS: usize = 6;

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
    let is_partial = |name: &str| {
        name.strip_prefix(PREFIX)
            .is_some_and(|rest| rest.len() == RANDOM_CHARS)
    };
    let left = entries.filter(|entry| is_partial(&entry.file_name().to_string_lossy()));
    left.for_each(|entry| drop(fs::remove_file(entry.path())));
}

/// A file that takes its place only when it is committed.
#[derive(Debug)]
pub(crate) struct AtomicFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// `None` for a descriptor, device or pipe, which cannot be replaced and is written in place.
    temporary: Option<TempPath>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|error| Error::writing(path, &error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let in_place = |file: File| Self {
            path: path.to_owned(),
            writer: BufWriter::new(file),
            temporary: None,
        };
        let path = match Destination::of(path) {
            Destination::Descriptor(path) => return open_descriptor(&path).map(in_place),
            Destination::Device(path) => return File::create(path).map(in_place),
            Destination::File(path) => path,
        };
        fs::create_dir_all(folder_of(&path))?;
        // The default for temporary files would leave the result readable by its owner alone.
        let create = |name: &Path| File::create_new(name);
        let partial = &mut *lock(&PARTIAL);
        let (file, temporary) = tempfile::Builder::new()
            .prefix(PREFIX)
            .rand_bytes(RANDOM_CHARS)
            .make_in(folder_of(&path), create)?
            .into_parts();
        if let Ok(replaced) = path.metadata() {
            inherit(&file, &replaced);
        }
        partial.retain(|path| path.exists());
        partial.push(temporary.to_path_buf());
        Ok(Self {
            path,
            writer: BufWriter::new(file),
            temporary: Some(temporary),
        })
    }

    /// Puts the file in its place, and makes that survive a power cut.
    pub fn commit(self) -> Result<()> {
        self.commit_keeping(None)
    }

    /// As [`AtomicFile::commit`], moving the file that it replaces to `keep`.
    pub fn commit_keeping(mut self, keep: Option<&Path>) -> Result<()> {
        let finish = || -> io::Result<()> {
            self.writer.flush()?;
            let Some(temporary) = self.temporary else {
                return Ok(());
            };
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

/// Gives `file` the owner and the mode of the one that it will replace, as far as the system allows.
fn inherit(file: &File, replaced: &fs::Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, None, Some(replaced.gid()));
        let _ = fchown(file, Some(replaced.uid()), None);
    }
    let _ = file.set_permissions(replaced.permissions());
}

/// Refuses to replace a file that the user did not name, unless it starts with one of the `signatures`
/// of the files that this tool writes there.
pub(crate) fn check_replaceable(path: &Path, signatures: &[&str], fix: &str) -> Result<()> {
    if path.symlink_metadata().is_err() {
        return Ok(());
    }
    let mut start = Vec::new();
    if path.is_file() {
        // A file that cannot be read has no signature.
        let _ = File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    }
    if signatures
        .iter()
        .any(|signature| start.starts_with(signature.as_bytes()))
    {
        return Ok(());
    }
    Err(Error::input(
        "this file would be replaced, and tvbforge did not write it",
        fix,
    )
    .in_file(display_name(path)))
}

/// Writes a whole file, creating its folder if need be.
pub(crate) fn save(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents.as_ref())
        .map_err(|error| Error::writing(path, &error))?;
    file.commit()
}
