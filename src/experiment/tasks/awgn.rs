//! Braided codes alone, over a Gaussian channel.

use serde::{Deserialize, Serialize};

use crate::deadline::Deadline;
use crate::error::{Result, refuse};
use crate::experiment::checkpoint::{Checkpoint, states, to_json};
use crate::experiment::job::{Job, Part};
use crate::experiment::results::{AwgnPoint, Findings};
use crate::experiment::rounds::{Measurement, Rounds, Schedule};
use crate::experiment::run::Run;
use crate::experiment::task::Task;
use crate::formats::text::one_line;
use crate::key::Key;
use crate::measure::{AwgnCounts, AwgnSampler, Simulation};

pub(super) struct AwgnTask {
    job: Job,
    /// The points, with no counts yet, and how each is measured.
    points: Vec<AwgnPoint>,
    measurements: Vec<Measurement<AwgnSampler>>,
    state: AwgnState,
}

#[derive(Default, Serialize, Deserialize)]
struct AwgnState {
    rounds: Rounds<AwgnCounts>,
}

impl AwgnTask {
    pub fn new(job: &Job) -> Result<Self> {
        let mut points = Vec::new();
        let mut measurements = Vec::new();
        for &decibels in job.options.ebn0.iter().flatten() {
            for recipe in &job.recipes {
                measurements.push(Measurement {
                    sampler: AwgnSampler::new(&recipe.parse()?, decibels)?,
                    stage: "simulate, Gaussian channel".to_owned(),
                    place: format!("{decibels} dB"),
                });
                points.push(AwgnPoint {
                    recipe: one_line(recipe),
                    decibels,
                    counts: AwgnCounts::default(),
                });
            }
        }
        if points.is_empty() {
            return refuse(
                "there is nothing to measure",
                format!("give a code and {}", Key("ebn0")),
            );
        }
        Ok(Self {
            job: job.clone(),
            points,
            measurements,
            state: AwgnState::default(),
        })
    }
}

impl Task for AwgnTask {
    fn run(&self, run: &Run) -> Result<Findings> {
        let options = &self.job.options;
        let simulation = Simulation::new(options.seed())
            .frames(options.blocks)
            .errors(options.errors)
            .stream_frames(options.stream_blocks())
            .shard(self.job.shard());
        let schedule = Schedule {
            name: "awgn",
            subject: String::new(),
            simulation,
            time: run.time,
            progress: 0.0..1.0,
            frozen: self.job.part == Part::Merged,
        };
        let counts = self
            .state
            .rounds
            .measure(&schedule, &self.measurements, run)?;
        let counted = self
            .points
            .iter()
            .zip(counts)
            .filter_map(|(point, counts)| {
                Some(AwgnPoint {
                    counts: counts?,
                    ..point.clone()
                })
            });
        let points: Vec<AwgnPoint> = counted.collect();
        if points.is_empty() && self.job.part == Part::Whole {
            return Err(Deadline::error("decoding the first block"));
        }
        Ok(Findings::Awgn(points))
    }

    fn save(&self) -> Result<String> {
        to_json(&self.state)
    }

    fn restore(&mut self, saved: &Checkpoint) -> Result<()> {
        saved.state().map(|state| self.state = state)
    }

    fn merge(&mut self, shards: &[Option<Checkpoint>]) -> Result<()> {
        let shards = states::<AwgnState>(shards)?;
        self.state
            .rounds
            .merge(shards.iter().flatten().map(|shard| &shard.rounds));
        Ok(())
    }

    fn meaning(&self) -> Result<String> {
        Ok(String::new())
    }
}
