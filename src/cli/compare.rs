//! `compare`: several codebooks on the same channel events.

use super::Outcome;
use super::args::Reading;
use super::console::Console;
use super::measuring::Measuring;
use crate::error::Result;
use crate::formats::Codebook;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Files or built-in names; each is set against the first
    #[arg(value_name = "CODEBOOK", required = true, num_args = 2..)]
    codebooks: Vec<String>,
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn books(&self, console: &Console) -> Result<Vec<Codebook>> {
        self.reading.load_all(&self.codebooks, console)
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    args.measuring
        .run(&args.books(console)?, &args.codebooks, console)
}
