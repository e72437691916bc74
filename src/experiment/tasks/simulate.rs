//! The error rates of given codebooks.

use std::time::Duration;

use super::forecast::forecast_validation;
use super::validation::{Measured, Validation, distinctly_named};
use crate::deadline::Deadline;
use crate::error::{Result, refuse};
use crate::experiment::checkpoint::{Checkpoint, states, to_json};
use crate::experiment::job::{Job, Part, restored};
use crate::experiment::results::{Evaluation, Findings};
use crate::experiment::run::Run;
use crate::experiment::systems::SystemBuilder;
use crate::experiment::task::{Need, Task};
use crate::formats::Codebook;
use crate::measure::Measure;

pub(super) struct SimulateTask {
    books: Vec<Codebook>,
    validation: Validation,
    state: Measured,
}

impl SimulateTask {
    pub fn new(job: &Job) -> Result<Self> {
        let options = &job.options;
        let books = distinctly_named(restored(&job.books)?);
        let validation = Validation {
            stages: vec![SystemBuilder::new(options.clone(), job.outer()?)],
            ..Validation::new(job, options)?
        };
        validation.check(&validation.stages[0], &books)?;
        Ok(Self {
            books,
            validation,
            state: Measured::default(),
        })
    }
}

impl Task for SimulateTask {
    fn run(&self, run: &Run) -> Result<Findings> {
        let mut evaluation = Evaluation {
            books: self.books.clone(),
            ..Evaluation::default()
        };
        self.validation
            .run(&mut evaluation, &self.state, run.time, run)?;
        if self.validation.job.part == Part::Whole && evaluation.sweeps[0].points.is_empty() {
            return Err(Deadline::error("decoding the first frame"));
        }
        Ok(Findings::Evaluation(evaluation.into()))
    }

    fn save(&self) -> Result<String> {
        to_json(&self.state)
    }

    fn restore(&mut self, saved: &Checkpoint) -> Result<()> {
        saved.state().map(|state| self.state = state)
    }

    fn merge(&mut self, shards: &[Option<Checkpoint>]) -> Result<()> {
        // Counts without the joint rate cannot be added to counts with it.
        let is_joint = |job: &Job| job.options.measure == Some(Measure::JointRate);
        if shards
            .iter()
            .flatten()
            .any(|shard| is_joint(&shard.job) != is_joint(&self.validation.job))
        {
            let cause = "the shards are of different runs, which differ in measure (joint-rate in only some of them)";
            return refuse(cause, "merge only the shards of one run");
        }
        let shards = states::<Measured>(shards)?;
        for shard in shards.iter().flatten() {
            if !self
                .state
                .bearings
                .waterfalls
                .adopt(&shard.bearings.waterfalls)
            {
                let fix = "run them again with numbers in place of auto";
                return refuse("the shards have placed their points differently", fix);
            }
        }
        self.state
            .rounds
            .merge(shards.iter().flatten().map(|shard| &shard.rounds));
        self.state
            .fidelity
            .merge(shards.iter().flatten().map(|shard| &shard.fidelity));
        Ok(())
    }

    fn meaning(&self) -> Result<String> {
        self.validation.meaning(&self.books)
    }

    fn forecast(&self, time: Option<Duration>) -> Result<Vec<Need>> {
        forecast_validation(&self.validation, &self.books, time, Vec::new())
    }
}
