//! Putting the shards of a run together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::checkpoint::{Checkpoint, Round};
use super::folder::{self, Folder};
use super::job::{Job, Part, Task};
use super::{Observer, sameness};
use crate::error::{Error, Result};
use crate::formats::text::display_name;
use crate::measure::Measure;
use crate::parallel::lock;
use crate::search::{LargestState, Population, SearchState};

/// The shards of one run that were found, by their number.
pub(crate) struct Shards {
    job: Job,
    count: u64,
    found: BTreeMap<u64, Checkpoint>,
}

/// Reads every shard in or below `folders`, sorted into the runs of their search file.
pub(crate) fn gather(folders: &[PathBuf], observer: &dyn Observer) -> Result<Vec<Shards>> {
    let mut runs: Vec<Shards> = Vec::new();
    for given in folders {
        // A shard that never started has no folder, and is named as missing.
        let found = folder::find_runs(given)
            .inspect_err(|_| observer.note(&format!("{} holds no run", display_name(given))));
        for path in found.unwrap_or_default() {
            let checkpoint = match folder::load(&path) {
                Ok(loaded) => loaded.tell(|note| observer.note(note)),
                Err(error) => {
                    observer.note(&format!(
                        "{} is left out: {}",
                        display_name(&path),
                        error.cause()
                    ));
                    continue;
                }
            };
            add(&mut runs, checkpoint, &path, observer)
                .map_err(|error| error.in_file(display_name(&path)))?;
        }
    }
    if runs.is_empty() {
        return Err(Error::input(
            "these folders hold no shards",
            "give the --out folders of runs with --shard",
        ));
    }
    Ok(runs)
}

fn add(
    runs: &mut Vec<Shards>,
    checkpoint: Checkpoint,
    path: &Path,
    observer: &dyn Observer,
) -> Result<()> {
    let shard = match checkpoint.job.part {
        Part::Shard(shard) => shard,
        Part::Merged => return Ok(()),
        Part::Whole => {
            return Err(Error::input(
                "this is a whole run, not a shard",
                "give only runs with --shard",
            ));
        }
    };
    let place = runs
        .iter()
        .position(|run| run.job.run == checkpoint.job.run)
        .unwrap_or_else(|| {
            let job = checkpoint.job.clone().merged();
            runs.push(Shards {
                job,
                count: shard.count(),
                found: BTreeMap::new(),
            });
            runs.len() - 1
        });
    let run = &mut runs[place];
    let mut differences = sameness::differences(&run.job, &checkpoint.job)?;
    // Counts without the joint rate cannot be added to counts with it.
    let joint =
        |job: &Job| job.task == Task::Measure && job.settings.measure == Some(Measure::JointRate);
    if joint(&run.job) != joint(&checkpoint.job) {
        differences.push("measure (joint-rate in only one of them)".to_owned());
    }
    differences.extend(
        (shard.count() != run.count).then(|| format!("shard (one of {}, now {shard})", run.count)),
    );
    if !differences.is_empty() {
        let cause = format!(
            "this shard is of a different run, which differs in {}",
            differences.join("; ")
        );
        return Err(Error::input(cause, "merge only the shards of one run"));
    }
    let worked = |checkpoint: &Checkpoint| lock(&checkpoint.timesheet).spent("");
    let earlier = run.found.remove(&shard.number());
    if earlier.is_some() {
        observer.note(&format!(
            "shard {shard} is given twice, again as {}, and counts once",
            display_name(path)
        ));
    }
    let copies = earlier.into_iter().chain([checkpoint]);
    run.found.extend(
        copies
            .max_by_key(worked)
            .map(|furthest| (shard.number(), furthest)),
    );
    Ok(())
}

impl Shards {
    /// The job of the merged run.
    pub fn job(&self) -> &Job {
        &self.job
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// The numbers of the shards that were not found.
    pub fn missing(&self) -> Vec<u64> {
        (1..=self.count)
            .filter(|number| !self.found.contains_key(number))
            .collect()
    }

    /// The numbers of those that were stopped early, or are still running.
    pub fn unfinished(&self) -> Vec<u64> {
        self.found
            .iter()
            .filter(|(_, shard)| !lock(&shard.status).finished)
            .map(|(&number, _)| number)
            .collect()
    }

    /// Replaces the shards' work in `folder`. What was measured after an earlier merge stays.
    pub fn combine_into(&self, folder: &Folder) {
        let (merged, shards) = (&folder.checkpoint, || self.found.values());
        let states: Vec<_> = (1..=self.count)
            .map(|number| self.found.get(&number).map(|shard| &shard.search))
            .collect();
        // Shards that tune have each done the whole spectrum search.
        let states = if self.job.settings.tune.is_some() {
            vec![states.into_iter().flatten().next()]
        } else {
            states
        };
        merged.search.replace(SearchState::merged(&states));
        let largest =
            (1..=self.count).map(|number| Some(lock(&self.found.get(&number)?.largest).clone()));
        *lock(&merged.largest) = LargestState::merged(&largest.collect::<Vec<_>>());
        *lock(&merged.population) = Population::merged(
            &shards()
                .map(|shard| lock(&shard.population).clone())
                .collect::<Vec<_>>(),
        );

        let mut history: Vec<_> = shards()
            .flat_map(|shard| lock(&shard.history).clone())
            .collect();
        history.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        history.dedup_by(|later, best| later.spectrum >= best.spectrum);
        *lock(&merged.history) = history;
        // The shards ran side by side, so the slowest one's time is the run's.
        if let Some(slowest) = shards().max_by_key(|shard| lock(&shard.timesheet).spent("")) {
            lock(&merged.timesheet).adopt(&lock(&slowest.timesheet));
        }

        let mut rounds: BTreeMap<String, Round> = BTreeMap::new();
        for (name, round) in shards().flat_map(|shard| lock(&shard.rounds).clone()) {
            let sum = rounds.entry(name).or_insert_with(|| Round {
                codes: round.codes,
                ..Round::default()
            });
            for (point, tally) in round.points {
                sum.points
                    .entry(point)
                    .and_modify(|sum| sum.merge(&tally))
                    .or_insert(tally);
            }
        }
        lock(&merged.rounds).extend(rounds);
    }
}
