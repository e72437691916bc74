//! `export`: a codebook in another tool's format.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::Outcome;
use super::args::{self, Book, Channels, SystemFlags};
use super::console::Console;
use super::output::Output;
use crate::error::Error;
use crate::formats::destination::check_apart;
use crate::formats::{Export, Format};
use crate::run::Observer;

#[derive(Debug, clap::Args)]
#[command(after_help = "The channel, frames and decoding go into a SimCommSys file only.")]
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
    /// Write out the sequence and watermark for this many positions
    #[arg(long, value_name = "N")]
    positions: Option<usize>,
    #[command(flatten)]
    book: Book,
    #[command(flatten)]
    channels: Channels,
    #[command(flatten)]
    system: SystemFlags,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let by_extension = || Format::from_str(args.output.as_ref()?.extension()?.to_str()?, true).ok();
    let format = args
        .format
        .or_else(by_extension)
        .ok_or_else(|| Error::input("no format is given", "add --format, as in --format json"))?;
    let output = args.output.as_deref().unwrap_or(Path::new("-"));
    // The native formats hold everything, so such a file can be changed in place.
    let native = |format: Format| matches!(format, Format::Yaml | Format::Json);
    if !(native(format) && by_extension().is_some_and(native)) {
        check_apart(args.book.files(&args.system.frames), output)?;
    }
    let book = args.book.load_seeded(args.seed, console)?;
    let (channel, frames) = (args.channels.optional()?, &args.system.frames);
    if format != Format::Simcommsys
        && (channel.is_some() || frames.outer.is_some() || frames.symbols.is_some())
    {
        console.note("only a SimCommSys file holds a channel, a block length or an outer code; --positions writes out the sequence");
    }
    let system = (format == Format::Simcommsys)
        .then(|| args::system(&args.system, &book, console))
        .transpose()?;
    let export = Export::new(&book)
        .positions(args.positions)
        .channel(channel);
    let export = system
        .as_ref()
        .map_or(export, |system| export.system(system));
    let contents = export.write(format)?.tell(|note| console.note(note));
    Output::open(args.output.as_deref())?.whole(contents)
}
