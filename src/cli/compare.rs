//! `compare`: several codebooks on the same channel events.

use super::Outcome;
use super::args::Reading;
use super::console::Console;
use super::measuring::Measuring;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Files or built-in names; each is set against the first
    #[arg(value_name = "CODEBOOK", required = true, num_args = 2..)]
    codebooks: Vec<String>,
    #[command(flatten)]
    measuring: Measuring,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    args.measuring.run(&args.reading.load_all(&args.codebooks, console)?, console)
}
