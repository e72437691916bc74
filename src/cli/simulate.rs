//! `simulate`: error rates by Monte Carlo.

use super::Outcome;
use super::args::Book;
use super::console::Console;
use super::measuring::Measuring;
use crate::error::Result;
use crate::formats::Codebook;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    book: Book,
}

impl Args {
    pub fn books(&self, console: &Console) -> Result<Vec<Codebook>> {
        Ok(vec![self.book.load(console)?])
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    args.measuring.run(
        &args.books(console)?,
        std::slice::from_ref(&args.book.codebook),
        console,
    )
}
