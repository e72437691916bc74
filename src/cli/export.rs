//! `export`: a codebook in another tool's format.

use std::path::PathBuf;

use clap::ValueEnum;

use super::Outcome;
use super::args::Book;
use super::console::Console;
use super::output::Output;
use crate::error::Error;
use crate::formats::{Export, Format};
use crate::run::Observer;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The format [default: told from the extension of --output]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Write this file instead of standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the seed of the random sequence and watermark
    #[arg(long)]
    seed: Option<u64>,
    #[command(flatten)]
    book: Book,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let by_extension = || Format::from_str(args.output.as_ref()?.extension()?.to_str()?, true).ok();
    let format = args
        .format
        .or_else(by_extension)
        .ok_or_else(|| Error::input("no format is given", "add --format, as in --format json"))?;
    let book = args.book.load_seeded(args.seed, console)?;
    let contents = Export::new(&book).write(format)?.tell(|note| console.note(note));
    Output::open(args.output.as_deref())?.whole(contents)
}
