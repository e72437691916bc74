//! What several subcommands read: codebooks, systems, and the two ends of a filter.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::flags::{Flags, flags};
use super::output::{CliResult, Output};
use crate::channel::Channel;
use crate::codec::System;
use crate::error::{Result, refuse};
use crate::experiment::{Group, Options, SystemBuilder, read_outer};
use crate::formats::bits::TextReader;
use crate::formats::destination::check_apart;
use crate::formats::{Codebook, text};

pub(super) fn load_codebooks(
    sources: &[String],
    options: &Options,
    console: &Console,
) -> Result<Vec<Codebook>> {
    if sources.iter().filter(|source| *source == "-").count() > 1 {
        return refuse(
            "standard input can hold only one codebook",
            "give the others as files",
        );
    }
    let books = console.noted(options.codebook_reader().load_each(sources)?);
    books
        .into_iter()
        .map(|book| options.changed(book))
        .collect()
}

/// The probabilities of the one channel, for a command that has no use for its memory.
pub(super) fn mean_channel(options: &Options, console: &Console) -> Result<Channel> {
    let readout = options.readout()?;
    if readout.model().memory().is_some() {
        console.note(&format!(
            "the channel's memory is left out here, and its mean is taken: {:.3}",
            readout.mean()
        ));
    }
    Ok(readout.mean())
}

/// One codebook, and the options of the system around it.
#[derive(Debug, clap::Args)]
#[command(args = flags(&[Group::Codebook, Group::Frames]))]
pub(super) struct Book {
    /// A file in any readable format, - for standard input, or a built-in name (see `list`)
    codebook: String,
    /// Replace the codebook's seed for its random sequence and watermark
    #[arg(long)]
    seed: Option<u64>,
    #[command(flatten)]
    pub options: Flags,
}

impl Book {
    pub fn load(&self, console: &Console) -> Result<Codebook> {
        let book = self
            .options
            .changed(console.noted(self.options.codebook_reader().load(&self.codebook)?))?;
        let code = book
            .code()
            .clone()
            .with_seed(self.seed.unwrap_or(book.code().seed()));
        Ok(book.with_code(code))
    }

    pub fn system(&self, book: &Codebook, console: &Console) -> Result<System> {
        let outer = match &self.options.outer {
            Some(source) => Some(console.noted(read_outer(source, self.options.matrix_reader())?)),
            None => None,
        };
        Ok(console.noted(SystemBuilder::new(self.options.clone(), outer).build(book)?))
    }

    /// The files that are read for the codebook, its outer code and the channel.
    pub fn files(&self) -> Vec<&Path> {
        [&self.codebook]
            .into_iter()
            .chain(&self.options.outer)
            .chain(&self.options.channel)
            .map(Path::new)
            .collect()
    }
}

/// The two ends of a filter.
#[derive(Debug, clap::Args)]
pub(super) struct Pipe {
    /// Read this file instead of standard input
    #[arg(
        long,
        value_name = "FILE",
        default_value = "-",
        hide_default_value = true
    )]
    input: PathBuf,
    /// Write this file instead of standard output
    #[arg(
        long,
        value_name = "FILE",
        default_value = "-",
        hide_default_value = true
    )]
    output: PathBuf,
}

impl Pipe {
    /// Refuses to take both the data and one of the `others` from standard input, or to write over any of them.
    pub fn check_apart(&self, others: &[&Path]) -> Result<()> {
        if self.input == Path::new("-") && others.contains(&Path::new("-")) {
            return refuse(
                "the codebook and the data cannot both come from standard input",
                "give the data with --input FILE",
            );
        }
        check_apart(
            others.iter().copied().chain([self.input.as_path()]),
            &self.output,
        )
    }

    pub fn bytes(&self) -> Result<Box<dyn Read>> {
        text::open_raw(&self.input)
    }

    pub fn text(&self) -> Result<TextReader> {
        Ok(TextReader::new(text::open(&self.input)?, self.name()))
    }

    pub fn name(&self) -> String {
        text::display_name(&self.input)
    }

    pub fn output(&self) -> CliResult<Output> {
        Output::open(&self.output)
    }
}
