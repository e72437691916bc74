//! `simulate`: error rates by Monte Carlo.

use serde_json::json;

use super::Outcome;
use super::args::{Book, Channels, Decoding, Frames, Stopping};
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::report::{Study, Sweep, records, tables, verdicts};
use crate::run::{Observer, setup, sweeps};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    book: Book,
    #[command(flatten)]
    channels: Channels,
    #[command(flatten)]
    frames: Frames,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    stopping: Stopping,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let clock = args.stopping.clock();
    let channels = args.channels.sweep()?;
    let contenders = setup::contenders([&args.book.load(console)?]);
    let setup = args.decoding.apply(args.frames.setup(console)?);
    let mut measured = [sweeps::prepare(&contenders, &setup, None, args.stopping.seed, console)?];
    sweeps::measure(&mut measured, &channels, args.stopping.simulation(), clock, console)?;
    console.clear();
    let [sweep] = &measured;
    verdicts::warnings(sweep).iter().for_each(|warning| console.note(warning));
    if args.json {
        return print_json(&json!({ "version": records::VERSION, "points": records::records(sweep) }));
    }
    print_blocks([format!("{}: {}", contenders[0].name, contenders[0].description()), describe_sweep(sweep)])
}

/// The setting, the table and the verdicts.
pub(super) fn describe_sweep(sweep: &Sweep) -> String {
    let mut lines = vec![format!("{} (95% intervals)", sweep.title()), tables::sweep(sweep).to_string()];
    lines.extend(verdicts::sweep(sweep));
    lines.join("\n")
}

/// What each code is, and their spectra side by side.
pub(super) fn describe_contenders(study: &Study) -> [String; 2] {
    let lines: Vec<String> =
        study.contenders.iter().map(|contender| format!("{}: {}", contender.name, contender.description())).collect();
    [lines.join("\n"), tables::spectra(&study.contenders).to_string()]
}
