//! `merge`: the shards of a run, put together.

use std::path::PathBuf;

use serde_json::json;

use super::Outcome;
use super::console::Console;
use super::results::{self, Finished};
use crate::formats::values::joined;
use crate::run::folder::Folder;
use crate::run::job::Task;
use crate::run::plan::Plan;
use crate::run::{Observer, largest, merge, pipeline};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The shards' folders, or the --out folder that holds them
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder for the merged results, which may be the one that holds the shards
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let mut runs = Vec::new();
    for shards in merge::gather(&args.folders, console)? {
        let (job, path) = (shards.job(), shards.job().folder(&args.out));
        for (numbers, state) in [
            (shards.missing(), "missing"),
            (shards.unfinished(), "unfinished"),
        ] {
            if !numbers.is_empty() {
                let names = joined(
                    numbers
                        .iter()
                        .map(|number| format!("{number}/{}", shards.count())),
                    ", ",
                );
                console.note(&format!(
                    "{}: {state} shard(s): {names}; run those, then merge again",
                    path.display()
                ));
            }
        }
        let open =
            || Folder::open(&path, job, console).inspect(|folder| shards.combine_into(folder));
        let extra = json!({ "shards": shards.count(), "missing": shards.missing(), "unfinished": shards.unfinished() });
        if let Task::Largest(sought) = job.task {
            let search = sought.search(job)?;
            return super::largest::print(
                &largest::run_in(&open()?, search, console)?,
                &path,
                args.json.then_some(extra),
                console,
            );
        }
        let plan = Plan::new(job.clone(), &|_, error| error)?;
        let mut finished = Finished::new(pipeline::run_in(&open()?, &plan, console)?, Some(path));
        finished.extra = extra;
        runs.push(finished);
    }
    results::print(runs, args.json, console)
}
