//! Finding the shards of a run.

use std::path::{Path, PathBuf};

use super::checkpoint::Checkpoint;
use super::folder::{self, OUT};
use super::job::{Job, Part};
use super::results::MergeSummary;
use super::{Observer, sameness};
use crate::error::{Result, refuse};
use crate::formats::text::display_name;
use crate::key::Key;

const SHARD: Key = Key("shard");

/// The shards of one run.
pub(super) struct Shards {
    /// The job of the merged run.
    pub job: Job,
    /// In order, with `None` for each that was not found.
    pub found: Vec<Option<Checkpoint>>,
}

impl Shards {
    pub fn summary(&self) -> MergeSummary {
        let mut summary = MergeSummary {
            shards: self.found.len(),
            missing: Vec::new(),
            unfinished: Vec::new(),
        };
        for (number, shard) in (1..).zip(&self.found) {
            match shard {
                None => summary.missing.push(number),
                Some(shard) if !shard.status.finished => summary.unfinished.push(number),
                Some(_) => {}
            }
        }
        summary
    }
}

/// Reads every shard in or below `folders`, sorted into the runs of their search file.
pub(super) fn gather(folders: &[PathBuf], observer: &dyn Observer) -> Result<Vec<Shards>> {
    let mut runs = Vec::new();
    for given in folders {
        let paths = folder::find_runs(given);
        // A shard that never started has no folder, and is named as missing.
        if paths.is_empty() {
            observer.note(&format!("{} holds no run", display_name(given)));
        }
        for path in paths {
            match folder::load(&path) {
                Ok(loaded) => {
                    let checkpoint = loaded.tell(|note| observer.note(note));
                    add(&mut runs, checkpoint, &path, observer)
                        .map_err(|error| error.in_file(display_name(&path)))?;
                }
                Err(error) => observer.note(&format!(
                    "{} is left out: {}",
                    display_name(&path),
                    error.cause()
                )),
            }
        }
    }
    if runs.is_empty() {
        return refuse(
            "these folders hold no shards",
            format!("give the {OUT} folders of runs with {SHARD}"),
        );
    }
    Ok(runs)
}

fn add(
    runs: &mut Vec<Shards>,
    checkpoint: Checkpoint,
    path: &Path,
    observer: &dyn Observer,
) -> Result<()> {
    let job = &checkpoint.job;
    let shard = match job.part {
        Part::Shard(shard) => shard,
        Part::Merged => return Ok(()),
        Part::Whole => {
            return refuse(
                "this is a whole run, not a shard",
                format!("give only runs with {SHARD}"),
            );
        }
    };
    let place = runs
        .iter()
        .position(|run| run.job.run == job.run)
        .unwrap_or(runs.len());
    if place == runs.len() {
        runs.push(Shards {
            job: Job {
                part: Part::Merged,
                ..job.clone()
            },
            found: vec![None; shard.count() as usize],
        });
    }
    let run = &mut runs[place];
    let mut differences = sameness::differences(&run.job, job)?;
    if shard.count() as usize != run.found.len() {
        differences.push(format!("shard (one of {}, now {shard})", run.found.len()));
    }
    if !differences.is_empty() {
        let cause = format!(
            "this shard is of a different run, which differs in {}",
            differences.join("; ")
        );
        return refuse(cause, "merge only the shards of one run");
    }
    let slot = &mut run.found[shard.number() as usize - 1];
    if let Some(earlier) = slot {
        observer.note(&format!(
            "shard {shard} is given twice, again as {}, and counts once",
            display_name(path)
        ));
        if earlier.timesheet.spent("") > checkpoint.timesheet.spent("") {
            return Ok(());
        }
    }
    *slot = Some(checkpoint);
    Ok(())
}
