//! What `simulate` and `compare` share: their flags, and the run.

use std::path::PathBuf;

use super::Outcome;
use super::args::{Channels, Decoding, Frames, Stopping};
use super::console::Console;
use super::results;
use crate::formats::Codebook;
use crate::formats::save::AtomicFile;
use crate::report::Study;
use crate::run::{artifacts, command, setup, sweeps};
use crate::simulate::Measure;

#[derive(Debug, clap::Args)]
pub(super) struct Measuring {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Write a page with the verdict and the curves, and beside it the CSV and the plots
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The measure that verdicts go by [default: fer with an outer code, otherwise ser]
    #[arg(long)]
    measure: Option<Measure>,
    #[command(flatten)]
    channels: Channels,
    #[command(flatten)]
    frames: Frames,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    stopping: Stopping,
}

impl Measuring {
    pub fn run(&self, books: &[Codebook], console: &Console) -> Outcome {
        let clock = self.stopping.clock();
        let channels = self.channels.sweep()?;
        let contenders = setup::contenders(books);
        let setup = self.decoding.apply(self.frames.setup(console)?);
        let mut sweeps = vec![sweeps::prepare(&contenders, &setup, self.measure, self.stopping.seed, console)?];
        self.report.as_deref().map(AtomicFile::create).transpose()?;
        sweeps::measure(&mut sweeps, &channels, self.stopping.simulation(), clock, console)?;
        let study =
            Study { title: Study::title_for(&contenders), command: command::own(), contenders, search: None, sweeps };
        if let Some(page) = &self.report {
            artifacts::save_page(page, &study)?;
        }
        results::print_measured(&study, self.json, console)
    }
}
