//! Monte Carlo measurements that are saved as they go, and that shards add up.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Mutex;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::run::Run;
use crate::error::{ErrorKind, Result};
use crate::key::Key;
use crate::measure::{Sampler, Simulation, Sum, Tally};
use crate::parallel::lock;

/// Rounds of measurement, by name.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Rounds<C>(Mutex<HashMap<String, Round<C>>>);

impl<C> Default for Rounds<C> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Round<C> {
    /// What was measured. When that changes, as after a longer search, the counts are dropped.
    #[serde(rename = "codes")]
    subject: String,
    points: HashMap<usize, Tally<C>>,
}

/// How one round is measured.
pub(super) struct Schedule<'a> {
    pub name: &'a str,
    pub subject: String,
    pub simulation: Simulation,
    /// The time for the whole round, over every process that runs it.
    pub time: Option<Duration>,
    /// The part of the progress bar that it fills.
    pub progress: Range<f64>,
    /// Whether to report the saved counts and add none, as after a merge.
    pub frozen: bool,
}

/// One point of a round, with its names for the progress bar.
pub(super) struct Measurement<S> {
    pub sampler: S,
    pub stage: String,
    pub place: String,
}

impl<C: Sum> Rounds<C> {
    pub fn contains(&self, name: &str) -> bool {
        lock(&self.0).contains_key(name)
    }

    /// Replaces the rounds that the shards have by their sums.
    pub fn merge<'a>(&'a self, shards: impl Iterator<Item = &'a Self>) {
        let mut sums: HashMap<String, Round<C>> = HashMap::new();
        for (name, round) in shards.flat_map(|shard| lock(&shard.0).clone()) {
            let sum = sums.entry(name).or_insert(Round {
                subject: round.subject,
                points: HashMap::new(),
            });
            for (point, tally) in round.points {
                sum.points
                    .entry(point)
                    .and_modify(|sum| sum.merge(&tally))
                    .or_insert(tally);
            }
        }
        lock(&self.0).extend(sums);
    }

    /// The counts of each point that has a frame. Each may use an equal share of the time left.
    pub fn measure<S: Sampler<Counts = C>>(
        &self,
        schedule: &Schedule,
        points: &[Measurement<S>],
        run: &Run,
    ) -> Result<Vec<Option<C>>> {
        let mut saved = self.open(schedule, run);
        let mut time_left = schedule.time;
        let mut found = Vec::new();
        for (
            index,
            Measurement {
                sampler,
                stage,
                place,
            },
        ) in points.iter().enumerate()
        {
            run.begin(stage);
            let work = format!("{}, point {index}.", schedule.name);
            let mut so_far = saved.remove(&index);
            if so_far.take_if(|tally| !tally.fits(sampler)).is_some() {
                run.note("the saved counts lack what is now asked for, so their frames are measured again");
                lock(&run.timesheet).forget(&work);
            }
            let counts = if schedule.frozen {
                so_far.map(|tally| tally.counted().clone())
            } else {
                let share = time_left.map(|left| {
                    (left / (points.len() - index) as u32).saturating_sub(run.spent(&work))
                });
                let simulation = schedule.simulation.time(share).deadline(run.deadline);
                let mut observe = |tally: &Tally<C>, done: f64| {
                    if let Some(round) = lock(&self.0).get_mut(schedule.name) {
                        round.points.insert(index, tally.clone());
                    }
                    let Range { start, end } = schedule.progress;
                    run.update(
                        start + (end - start) * (index as f64 + done) / points.len() as f64,
                        &|| format!("{place}: {}", tally.counted().progress()),
                    );
                };
                in_time(
                    run.timed(&work, || simulation.sample(sampler, so_far, &mut observe)),
                    run,
                )?
            };
            time_left = time_left.map(|left| left.saturating_sub(run.spent(&work)));
            // A shard may have had no frame to do.
            found.push(counts.filter(|counts| counts.extent().frames > 0));
        }
        Ok(found)
    }

    /// The saved points of the round, which starts afresh if its subject has changed.
    fn open(&self, schedule: &Schedule, run: &Run) -> HashMap<usize, Tally<C>> {
        let mut rounds = lock(&self.0);
        match rounds.get(schedule.name) {
            Some(round) if schedule.frozen || round.subject == schedule.subject => {
                return round.points.clone();
            }
            _ => lock(&run.timesheet).forget(schedule.name),
        }
        let fresh = Round {
            subject: schedule.subject.clone(),
            points: HashMap::new(),
        };
        rounds.insert(schedule.name.to_owned(), fresh);
        HashMap::new()
    }
}

/// The counts, or nothing and a warning if the time ran out before the first frame.
fn in_time<C>(counts: Result<C>, run: &Run) -> Result<Option<C>> {
    match counts {
        Err(error) if error.kind() == ErrorKind::OutOfTime => {
            run.note(&format!(
                "warning: the time ran out before every point had a frame; raise {} to go on",
                Key("time")
            ));
            Ok(None)
        }
        counts => counts.map(Some),
    }
}
