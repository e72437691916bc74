//! `status`: how far the runs in a folder are.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::HumanDuration;
use serde_json::json;

use super::console::Console;
use super::output::{CliResult, print_blocks, print_json};
use crate::experiment::{Activity, RunStatus, now, statuses};
use crate::formats::text::one_line;
use crate::report::Table;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The results folder of a run, of its shards, or of a search file's runs
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> CliResult {
    let runs = statuses(&args.folder, console)?;
    if args.json {
        return print_json(json!({ "runs": runs }));
    }
    print_blocks(&Vec::from_iter(runs.iter().map(describe)))
}

fn describe(run: &RunStatus) -> Table {
    let status = &run.status;
    let state = match run.state {
        Activity::Running => "running",
        Activity::Stopped => "stopped; run the same command again to resume",
        Activity::Finished => "finished",
    };
    let open = run.state != Activity::Finished;
    let left = match (status.seconds_left.map(span), run.budget_left.map(span)) {
        (Some(stage), Some(budget)) => format!("{stage} in this stage; {budget} of --time"),
        (Some(stage), None) => format!("{stage} in this stage"),
        (None, Some(budget)) => format!("{budget} of --time"),
        (None, None) => "not known yet".to_owned(),
    };
    let mut table = Table::new(&[&run.folder, state]);
    for (name, value) in [
        (
            "stage",
            open.then(|| {
                format!(
                    "{}, {:.0}% {}",
                    status.stage,
                    100.0 * status.fraction,
                    status.detail
                )
            }),
        ),
        ("best so far", status.best.clone()),
        ("last improvement", status.improved.map(ago)),
        ("time used", Some(span(run.seconds))),
        ("time left", open.then_some(left)),
        ("saved", Some(ago(status.saved))),
        ("command", Some(run.command.clone())),
    ] {
        if let Some(value) = value {
            table.push(&[&name, &one_line(&value)]);
        }
    }
    table
}

fn span(seconds: f64) -> String {
    HumanDuration(Duration::try_from_secs_f64(seconds.min(1e15)).unwrap_or_default()).to_string()
}

fn ago(moment: u64) -> String {
    format!("{} ago", span(now().saturating_sub(moment) as f64))
}
