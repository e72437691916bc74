//! Where results go: standard output, or a file that appears only when it is whole.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use serde_json::Value;

use crate::error::Error;
use crate::formats::keyed::to_json;
use crate::formats::save::AtomicFile;
use crate::report::paragraphs;

/// Why a command stopped early.
#[derive(Debug)]
pub(super) enum Failure {
    Library(Error),
    Output(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Library(error) => error.fmt(f),
            Self::Output(error) => write!(
                f,
                "cannot write the output: {error}\n  fix: check that the disk is not full"
            ),
        }
    }
}

pub(super) type CliResult<T = ()> = Result<T, Failure>;

pub(super) enum Output {
    Stdout(BufWriter<StdoutLock<'static>>),
    File(AtomicFile),
}

impl Output {
    pub fn stdout() -> Self {
        Self::Stdout(BufWriter::new(io::stdout().lock()))
    }

    /// Opens `path`, or standard output for `-`.
    pub fn open(path: &Path) -> CliResult<Self> {
        Ok(if path == Path::new("-") {
            Self::stdout()
        } else {
            Self::File(AtomicFile::create(path)?)
        })
    }

    pub fn finish(self) -> CliResult {
        match self {
            Self::Stdout(mut out) => Ok(out.flush()?),
            Self::File(file) => Ok(file.commit()?),
        }
    }

    /// Writes `contents` and nothing else.
    pub fn whole(mut self, contents: impl AsRef<[u8]>) -> CliResult {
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

pub(super) fn print_json(document: Value) -> CliResult {
    Output::stdout().whole(to_json(&document)?)
}

/// Prints blocks of text with a blank line between them.
pub(super) fn print_blocks(blocks: &[impl ToString]) -> CliResult {
    Output::stdout().whole(paragraphs(blocks.iter().map(ToString::to_string).collect()))
}
