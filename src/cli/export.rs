//! `export`: a codebook in another tool's format.

use std::path::PathBuf;

use super::console::Console;
use super::flags::flags;
use super::inputs::{Book, mean_channel};
use super::output::{CliResult, Output};
use crate::error::Error;
use crate::experiment::Group;
use crate::formats::destination::check_apart;
use crate::formats::{Export, Format};

#[derive(Debug, clap::Args)]
#[command(args = flags(&[Group::Channel, Group::Decoding]))]
#[command(after_help = "The channel, frames and decoding go into a SimCommSys file only.")]
pub(super) struct Args {
    /// The format [default: told from the extension of --output]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Write this file instead of standard output
    #[arg(
        long,
        value_name = "FILE",
        default_value = "-",
        hide_default_value = true
    )]
    output: PathBuf,
    /// Write out the sequence and watermark for this many positions
    #[arg(long, value_name = "N")]
    positions: Option<usize>,
    #[command(flatten)]
    book: Book,
}

pub(super) fn run(args: &Args, console: &Console) -> CliResult {
    let options = &args.book.options;
    let by_extension = Format::of_path(&args.output);
    let Some(format) = args.format.or(by_extension) else {
        return Err(Error::input("no format is given", "add --format, as in --format json").into());
    };
    // The native formats hold everything, so such a file can be changed in place.
    let native = |format: Format| matches!(format, Format::Yaml | Format::Json);
    if !(native(format) && by_extension.is_some_and(native)) {
        check_apart(args.book.files(), &args.output)?;
    }
    let book = args.book.load(console)?;
    let mut export = Export::new(&book).positions(args.positions);
    if options.has_channel() {
        export = export.channel(mean_channel(options, console)?);
    }
    let system;
    if format == Format::Simcommsys {
        system = args.book.system(&book, console)?;
        export = export.system(&system);
    } else if options.has_channel() || options.outer.is_some() || options.symbols.is_some() {
        console.note(
            "only a SimCommSys file holds a channel, a block length or an outer code; \
             --positions writes out the sequence",
        );
    }
    let contents = console.noted(export.write(format)?);
    Output::open(&args.output)?.whole(contents)
}
