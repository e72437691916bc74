//! `merge`: the shards of a run, put together.

use std::path::PathBuf;

use serde_json::json;

use super::Outcome;
use super::console::Console;
use super::results::{self, Finished};
use crate::error::Result;
use crate::formats::values::joined;
use crate::run::folder::Folder;
use crate::run::merge::{self, Shards};
use crate::run::plan::Plan;
use crate::run::{Observer, pipeline};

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
    let merge = |shards: Shards| {
        let (plan, path) = (Plan::new(shards.job().clone(), &|_, error| error)?, shards.job().folder(&args.out));
        for (numbers, state) in [(shards.missing(), "missing"), (shards.unfinished(), "unfinished")] {
            if !numbers.is_empty() {
                let names = joined(numbers.iter().map(|number| format!("{number}/{}", shards.count())), ", ");
                console.note(&format!("{}: {state} shard(s): {names}; run those, then merge again", path.display()));
            }
        }
        let folder = Folder::open(&path, &plan.job, console)?;
        shards.combine_into(&folder);
        let mut finished = Finished::new(pipeline::run_in(&folder, &plan, console)?, Some(path));
        finished.extra =
            json!({ "shards": shards.count(), "missing": shards.missing(), "unfinished": shards.unfinished() });
        Ok(finished)
    };
    results::print(
        merge::gather(&args.folders, console)?.into_iter().map(merge).collect::<Result<_>>()?,
        args.json,
        console,
    )
}
