//! `simulate`: error rates by Monte Carlo.

use super::Outcome;
use super::args::Book;
use super::console::Console;
use super::measuring::Measuring;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    measuring: Measuring,
    #[command(flatten)]
    book: Book,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    args.measuring.run(&[args.book.load(console)?], console)
}
