//! Where results go: standard output, or a file that appears only when it is whole.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use serde::Serialize;

use super::Outcome;
use crate::formats::keyed::to_json;
use crate::formats::save::AtomicFile;

pub(super) enum Output {
    Stdout(BufWriter<StdoutLock<'static>>),
    File(AtomicFile),
}

impl Output {
    pub fn stdout() -> Self {
        Self::Stdout(BufWriter::new(io::stdout().lock()))
    }

    /// Opens `path`, or standard output for `-` or no path.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        Ok(match path.filter(|&path| path != Path::new("-")) {
            Some(path) => Self::File(AtomicFile::create(path)?),
            None => Self::stdout(),
        })
    }

    pub fn finish(self) -> Outcome {
        match self {
            Self::Stdout(mut out) => Ok(out.flush()?),
            Self::File(file) => Ok(file.commit()?),
        }
    }

    /// Writes `contents` and nothing else.
    pub fn whole(mut self, contents: impl AsRef<[u8]>) -> Outcome {
        self.write_all(contents.as_ref())?;
        self.finish()
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stdout(out) => out,
            Self::File(file) => file,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

pub(super) fn print_json(document: &impl Serialize) -> Outcome {
    Output::stdout().whole(to_json(document)?)
}

/// Prints blocks of text with a blank line between them.
pub(super) fn print_blocks<T: Display>(blocks: impl IntoIterator<Item = T>) -> Outcome {
    let blocks: Vec<String> = blocks
        .into_iter()
        .map(|block| block.to_string())
        .filter(|block| !block.is_empty())
        .collect();
    Output::stdout().whole(blocks.join("\n\n") + "\n")
}
