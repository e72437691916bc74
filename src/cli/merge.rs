//! `merge`: the shards of a run, put together.

use std::path::PathBuf;

use super::console::Console;
use super::experiments::Printing;
use super::output::CliResult;
use crate::report;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The shards' folders, or the --out folder that holds them
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder for the merged results, which may be the one that holds the shards
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    printing: Printing,
}

pub(super) fn run(args: &Args, console: &Console) -> CliResult {
    let runs = console.saving_on_signal(|runner| runner.merge(&args.folders, &args.out))?;
    runs.iter().try_for_each(report::save)?;
    args.printing.print(&runs, console)
}
