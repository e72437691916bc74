//! `search`: from a request to a finished folder.

use std::path::PathBuf;

use super::args::Running;
use super::console::Console;
use super::results::{self, Finished};
use super::{Outcome, dry_run, use_threads};
use crate::error::Result;
use crate::run::folder::{self, Folder};
use crate::run::job::Job;
use crate::run::plan::Plan;
use crate::run::request::Request;
use crate::run::settings::Settings;
use crate::run::{Observer, pipeline};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A search file; flags override its keys, and are enough without it
    #[arg(value_name = "FILE.yaml")]
    file: Option<PathBuf>,
    #[command(flatten)]
    pub running: Running,
    /// Search and export, but measure no error rates
    #[arg(long)]
    no_validate: bool,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    /// Each run of the search file, with its plan.
    pub fn plans(&self, threads: Option<usize>, console: &Console) -> Result<Vec<(Request, Plan)>> {
        let flags = Settings {
            threads,
            validate: self.no_validate.then_some(false),
            ..self.settings.clone()
        };
        let plan = |request: Request| {
            let job = Job::search(&request, self.running.shard, console)?;
            Plan::new(job, &|keys, error| request.locate(keys, error)).map(|plan| (request, plan))
        };
        Request::all(self.file.as_deref(), &flags)?
            .tell(|note| console.note(note))
            .into_iter()
            .map(plan)
            .collect()
    }
}

pub(super) fn run(args: &Args, threads: Option<usize>, console: &Console) -> Outcome {
    let plans = args.plans(threads, console)?;
    let (first, _) = &plans[0];
    use_threads(first.settings.threads).map_err(|error| first.locate(&["threads"], error))?;
    let placed = || {
        plans
            .iter()
            .map(|(request, plan)| (plan, plan.job.folder(&request.out)))
    };
    if args.running.dry_run {
        let plans: Vec<_> = placed()
            .map(|(plan, path)| (plan.clone(), Some(path)))
            .collect();
        return dry_run::run(&plans, args.running.json, console);
    }
    // A later run's folder is checked now, not after the earlier ones have taken the night.
    placed()
        .skip(1)
        .try_for_each(|(plan, path)| folder::examine(&path, &plan.job, console).map(drop))?;
    let run = |(plan, path): (&Plan, PathBuf)| {
        Ok(Finished::new(
            pipeline::run_in(&Folder::open(&path, &plan.job, console)?, plan, console)?,
            Some(path),
        ))
    };
    results::print(
        placed().map(run).collect::<Result<_>>()?,
        args.running.json,
        console,
    )
}
