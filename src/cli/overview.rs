//! `report`: one page from the results of earlier runs.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::experiments::own_command;
use super::output::{CliResult, Output};
use crate::report::{self, Overview};

const USUAL_PAGE: &str = "overview.html";

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The --out folders of runs, or the CSV beside a page; the verdict is about the first code of the first
    #[arg(value_name = "DIR", required = true)]
    runs: Vec<PathBuf>,
    /// Write the page here, and its plots beside it [default: overview.html]
    #[arg(long, visible_alias = "output", value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> CliResult {
    let overview = console.noted(Overview::load(&args.runs)?);
    let page = args.report.as_deref().unwrap_or(Path::new(USUAL_PAGE));
    if args.report.is_none() {
        report::check_page(page)?;
    }
    overview.save(page, &own_command())?;
    console.warn(overview.warnings());
    Output::stdout().whole(if args.json {
        overview.json(page)?
    } else {
        overview.summary(page)
    })
}
