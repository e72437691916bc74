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
    for path in partial.iter() {
        let _ = fs::remove_file(path);
    }
    partial
}

/// Deletes what killed processes left half written in a folder that no other process writes to.
pub(crate) fn sweep_partial_files(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if let Some(random) = entry.file_name().to_string_lossy().strip_prefix(PREFIX)
            && random.len() == RANDOM_CHARS
        {
            let _ = fs::remove_file(entry.path());
        }
    }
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
        let mut path = path.to_owned();
        let mut temporary = None;
        let file = match Destination::of(&path) {
            Destination::Descriptor(name) => open_descriptor(&name)?,
            Destination::Device(device) => File::create(device)?,
            Destination::File(target) => {
                path = target;
                fs::create_dir_all(folder_of(&path))?;
                let partial = &mut lock(&PARTIAL);
                // The default for temporary files would leave the result readable by its owner alone.
                let (file, name) = tempfile::Builder::new()
                    .prefix(PREFIX)
                    .rand_bytes(RANDOM_CHARS)
                    .make_in(folder_of(&path), |name| File::create_new(name))?
                    .into_parts();
                if let Ok(replaced) = path.metadata() {
                    inherit(&file, &replaced);
                }
                partial.retain(|path| path.exists());
                partial.push(temporary.insert(name).to_path_buf());
                file
            }
        };
        Ok(Self {
            path,
            writer: BufWriter::new(file),
            temporary,
        })
    }

    /// Puts the file in its place, and makes that survive a power cut.
    pub fn commit(self) -> Result<()> {
        self.commit_keeping(None)
    }

    /// As [`AtomicFile::commit`], moving the file that it replaces to `keep`.
    pub fn commit_keeping(mut self, keep: Option<&Path>) -> Result<()> {
        self.finish(keep)
            .map_err(|error| Error::writing(&self.path, &error))
    }

    fn finish(&mut self, keep: Option<&Path>) -> io::Result<()> {
        self.writer.flush()?;
        if let Some(temporary) = self.temporary.take() {
            self.writer.get_ref().sync_all()?;
            if let Some(keep) = keep
                && self.path.exists()
            {
                fs::rename(&self.path, keep)?;
            }
            temporary.persist(&self.path)?;
            // Not every system can sync a folder, and the file is whole either way.
            let _ = File::open(folder_of(&self.path)).and_then(|folder| folder.sync_all());
        }
        Ok(())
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
    let mut start = Vec::new();
    if path.is_file() {
        // A file that cannot be read has no signature.
        let _ = File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    }
    if path.symlink_metadata().is_err()
        || signatures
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
