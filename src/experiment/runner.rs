//! The one runner.

use std::path::{Path, PathBuf};

use super::checkpoint::{Checkpoint, Status};
use super::folder::{self, Folder, OUT};
use super::merge::{self, Shards};
use super::run::Run;
use super::supervisor::{Supervisor, thread_pool};
use super::task::Need;
use super::timesheet::Timesheet;
use super::{Experiment, Observer, Results, artifacts, sameness};
use crate::error::{Error, Result};
use crate::formats::Noted;
use crate::formats::text::display_name;
use crate::formats::values::joined;
use crate::interrupt::Interrupt;

/// Does experiments, each on a thread pool of its own.
///
/// An experiment with a folder is saved there as it goes, and goes on from what is there. The
/// runner writes its checkpoints and codebooks; [`report::save`](crate::report::save) adds its page.
#[derive(Clone, Copy)]
pub struct Runner<'a> {
    observer: &'a dyn Observer,
}

impl Default for Runner<'_> {
    fn default() -> Self {
        Self::new(&())
    }
}

/// What an experiment would need from the start.
pub(crate) struct Forecast {
    pub threads: usize,
    pub needs: Vec<Need>,
}

impl<'a> Runner<'a> {
    /// A runner that tells `observer` of its progress and remarks.
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer }
    }

    /// Does the experiment, or what is left of it.
    pub fn run(&self, experiment: Experiment) -> Result<Results> {
        self.execute(experiment, None)
    }

    /// Refuses an experiment whose folder holds anything else. It writes nothing.
    pub fn check(&self, experiment: &Experiment) -> Result<()> {
        self.saved(experiment).map(drop)
    }

    /// Puts together the shards in or below `folders`, and finishes their work in `out`. There is
    /// one result for each run of their search file.
    pub fn merge(&self, folders: &[PathBuf], out: &Path) -> Result<Vec<Results>> {
        let mut results = Vec::new();
        for mut shards in merge::gather(folders, self.observer)? {
            shards.job.options.out = Some(out.to_owned());
            let summary = shards.summary();
            for (state, numbers) in [
                ("missing", &summary.missing),
                ("unfinished", &summary.unfinished),
            ] {
                if !numbers.is_empty() {
                    let names = joined(
                        numbers
                            .iter()
                            .map(|number| format!("{number}/{}", summary.shards)),
                        ", ",
                    );
                    let folder = shards.job.folder_under(out);
                    self.observer.note(&format!(
                        "{}: {state} shard(s): {names}; run those, then merge again",
                        folder.display()
                    ));
                }
            }
            let experiment = Experiment::planned(Noted::plain(shards.job.clone()))?;
            results.push(self.execute(experiment, Some(&shards))?);
        }
        Ok(results)
    }

    pub(crate) fn forecast(&self, experiment: &Experiment) -> Result<Forecast> {
        let pool = thread_pool(experiment.job.options.threads, Interrupt::default())?;
        let time = experiment.limit.map(|limit| limit.working);
        let needs = pool.install(|| experiment.task.forecast(time))?;
        Ok(Forecast {
            threads: pool.current_num_threads(),
            needs,
        })
    }

    fn execute(&self, mut experiment: Experiment, shards: Option<&Shards>) -> Result<Results> {
        let path = experiment.folder();
        let mut folder = match &path {
            Some(path) => Some(Folder::take(path, self.observer)?),
            None => None,
        };
        let mut status = Status::default();
        let mut timesheet = Timesheet::default();
        if let (Some(saved), Some(folder)) = (self.saved(&experiment)?, &mut folder) {
            let name = display_name(&folder.path);
            folder.sound = saved.notes.is_empty();
            let saved = saved.tell(|note| self.observer.note(note));
            experiment
                .task
                .restore(&saved)
                .map_err(|error| error.in_file(&name))?;
            status = Status {
                stage: String::new(),
                ..saved.status
            };
            timesheet = saved.timesheet;
            let spent = timesheet.spent("");
            if !spent.is_zero() {
                self.observer.note(&format!(
                    "resuming {name} after {} of work",
                    indicatif::HumanDuration(spent)
                ));
            }
        }
        if let Some(Shards { found, .. }) = shards {
            experiment.task.merge(found)?;
            // The shards ran side by side, so the slowest one's time is the run's.
            if let Some(slowest) = found
                .iter()
                .flatten()
                .max_by_key(|shard| shard.timesheet.spent(""))
            {
                timesheet.adopt(&slowest.timesheet);
            }
        }
        let Experiment {
            job, task, limit, ..
        } = experiment;
        let run = Run::new(self.observer, folder, status, timesheet, limit);
        let findings = Supervisor {
            job: &job,
            task: task.as_ref(),
            run: &run,
        }
        .run()?;
        Ok(Results {
            job,
            folder: path,
            findings,
            merged: shards.map(Shards::summary),
        })
    }

    /// The checkpoint that the experiment goes on from.
    fn saved(&self, experiment: &Experiment) -> Result<Option<Noted<Checkpoint>>> {
        for note in &experiment.notes {
            self.observer.note(note);
        }
        let Some(path) = experiment.folder() else {
            return Ok(None);
        };
        let refuse =
            |cause: String, fix: String| Err(Error::input(cause, fix).in_file(display_name(&path)));
        if !folder::has_checkpoint(&path) {
            let Some(name) = artifacts::in_the_way(&path) else {
                return Ok(None);
            };
            return refuse(
                format!("{name} is already here, and not from a run that can be resumed"),
                format!("choose another {OUT}"),
            );
        }
        let saved = folder::load(&path)?;
        let before = &saved.value.job;
        let now = &experiment.job;
        let mut differences = sameness::differences(before, now)?;
        if before.part != now.part {
            differences.push(format!("shard ({}, now {})", before.part, now.part));
        }
        differences.extend(experiment.task.conflict(&saved.value).map(str::to_owned));
        if !differences.is_empty() {
            let cause = format!(
                "this folder holds a different run, which differs in {}",
                differences.join("; ")
            );
            return refuse(
                cause,
                format!("choose another {OUT}, or restore those keys to resume"),
            );
        }
        Ok(Some(saved))
    }
}
