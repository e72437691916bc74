//! What a path that is to be written leads to, and whether that is also being read.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::text::display_name;
use crate::error::{Error, Result};

/// Systems give up on a longer chain of links.
const MAX_LINKS: usize = 40;

/// Where a path leads, once its links are followed.
#[derive(Debug)]
pub(crate) enum Destination {
    /// A file that may not exist yet.
    File(PathBuf),
    /// A descriptor of this process, as `/dev/stdout` is, under its name in the folder of descriptors.
    Descriptor(PathBuf),
    /// A device or a pipe.
    Device(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> Self {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if lists_descriptors(folder_of(&path)) {
                return Self::Descriptor(path);
            }
            let Ok(target) = fs::read_link(&path) else {
                break;
            };
            path = folder_of(&path).join(target);
        }
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            Self::Device(path)
        } else {
            Self::File(path)
        }
    }
}

fn lists_descriptors(folder: &Path) -> bool {
    let Ok(folder) = folder.canonicalize() else {
        return false;
    };
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}

/// Opens a descriptor by its name, so that what it already holds stays.
pub(super) fn open_descriptor(path: &Path) -> io::Result<File> {
    // A copy of the descriptor shares its offset with whatever the shell writes there next.
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        match path.file_name().and_then(|name| name.to_str()) {
            Some("1") => return Ok(io::stdout().as_fd().try_clone_to_owned()?.into()),
            Some("2") => return Ok(io::stderr().as_fd().try_clone_to_owned()?.into()),
            _ => {}
        }
    }
    File::options().append(true).open(path)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Refuses an `output` that is one of the `inputs`, under any name. `-` is a standard stream.
pub(crate) fn check_apart<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    output: &Path,
) -> Result<()> {
    let output = regular_file(output, Handle::stdout);
    for input in inputs {
        if output.is_some() && output == regular_file(input, Handle::stdin) {
            return Err(Error::input(
                "this file is both an input and the output, so writing would destroy it",
                "write the output to another file",
            )
            .in_file(display_name(input)));
        }
    }
    Ok(())
}

fn regular_file(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    if path == Path::new("-") {
        let handle = standard().ok()?;
        handle
            .as_file()
            .metadata()
            .ok()?
            .is_file()
            .then_some(handle)
    } else if path.is_file() {
        Handle::from_path(path).ok()
    } else {
        // Opening a pipe would wait for its other end.
        None
    }
}
