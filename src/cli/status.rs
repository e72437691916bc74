//! `status`: how far the runs in a folder are.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::HumanDuration;
use serde::Serialize;
use serde_json::json;

use super::Outcome;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::error::Result;
use crate::formats::text::{display_name, one_line};
use crate::parallel::lock;
use crate::report::Table;
use crate::run::checkpoint::{Status, now};
use crate::run::{Observer, folder};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The results folder of a run, of its shards, or of a search file's runs
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Running,
    Stopped,
    Finished,
}

#[derive(Debug, Serialize)]
struct Run {
    folder: String,
    state: State,
    #[serde(flatten)]
    status: Status,
    seconds: f64,
    /// What is left of `--time`.
    budget_left: Option<f64>,
    command: String,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let runs = folder::find_runs(&args.folder)?
        .iter()
        .map(|path| read(path, console))
        .collect::<Result<Vec<_>>>()?;
    if args.json {
        return print_json(&json!({ "runs": runs }));
    }
    print_blocks(runs.iter().map(describe))
}

fn read(path: &Path, console: &Console) -> Result<Run> {
    let checkpoint = folder::load(path)?.tell(|note| console.note(note));
    let (status, spent) = (
        lock(&checkpoint.status).clone(),
        lock(&checkpoint.timesheet).spent(""),
    );
    Ok(Run {
        folder: display_name(path),
        state: match (folder::is_busy(path, &checkpoint), status.finished) {
            (true, _) => State::Running,
            (_, true) => State::Finished,
            _ => State::Stopped,
        },
        status,
        seconds: spent.as_secs_f64(),
        budget_left: checkpoint
            .job
            .settings
            .time
            .map(|time| time.0.saturating_sub(spent).as_secs_f64()),
        command: checkpoint.job.command,
    })
}

fn describe(run: &Run) -> Table {
    let span = |seconds: f64| {
        HumanDuration(Duration::try_from_secs_f64(seconds.min(1e15)).unwrap_or_default())
            .to_string()
    };
    let ago = |moment: u64| format!("{} ago", span(now().saturating_sub(moment) as f64));
    let (status, open) = (&run.status, run.state != State::Finished);
    let left = [
        (status.seconds_left, "in this stage"),
        (run.budget_left, "of --time"),
    ];
    let left: Vec<String> = left
        .iter()
        .filter_map(|(seconds, what)| Some(format!("{} {what}", span((*seconds)?))))
        .collect();
    let state = [
        "running",
        "stopped; run the same command again to resume",
        "finished",
    ][run.state as usize];
    let mut table = Table::new([&run.folder, state]);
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
        (
            "time left",
            open.then(|| {
                if left.is_empty() {
                    "not known yet".to_owned()
                } else {
                    left.join("; ")
                }
            }),
        ),
        ("saved", Some(ago(status.saved))),
        ("command", Some(run.command.clone())),
    ] {
        value
            .into_iter()
            .for_each(|value| table.push([name.to_owned(), one_line(&value)]));
    }
    table
}
