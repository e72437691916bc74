//! The information rates of channels.

use serde::{Deserialize, Serialize};

use crate::channel::Link;
use crate::deadline::Deadline;
use crate::error::{Result, refuse};
use crate::experiment::checkpoint::{Checkpoint, states, to_json};
use crate::experiment::job::{Job, Part};
use crate::experiment::results::{Findings, Limits};
use crate::experiment::rounds::{Measurement, Rounds, Schedule};
use crate::experiment::run::Run;
use crate::experiment::task::Task;
use crate::key::Key;
use crate::measure::{Limit, LimitSampler, Simulation};

/// The frame error rate of the normal approximation, when only a length is given.
const USUAL_FER: f64 = 1e-2;

const INPUTS: &str = "inputs";

pub(super) struct LimitTask {
    job: Job,
    links: Vec<Link>,
    /// The length and the frame error rate of the normal approximation.
    finite: Option<(usize, f64)>,
    state: LimitState,
}

#[derive(Default, Serialize, Deserialize)]
struct LimitState {
    rounds: Rounds<Limit>,
}

impl LimitTask {
    pub fn new(job: &Job) -> Result<Self> {
        let options = &job.options;
        let readouts = match job.axis(options)? {
            Some(axis) => {
                let values = axis.overview(options.alphabet());
                values
                    .into_iter()
                    .map(|value| axis.at(value))
                    .collect::<Result<_>>()?
            }
            None => job.readouts(options)?,
        };
        if readouts.is_empty() {
            return refuse(
                "this channel is too noisy to sweep over",
                "give numbers in place of auto",
            );
        }
        let mut links = Vec::new();
        for readout in readouts {
            let link = job.link(readout);
            LimitSampler::check(&link, options.alphabet())?;
            links.push(link);
        }
        let finite = match (options.checked_length()?, options.checked_fer()?) {
            (None, Some(_)) => {
                let cause = "a frame error rate means nothing without a length";
                return refuse(cause, format!("add {}", Key("length")));
            }
            (length, fer) => length.zip(fer.or(Some(USUAL_FER))),
        };
        Ok(Self {
            job: job.clone(),
            links,
            finite,
            state: LimitState::default(),
        })
    }
}

impl Task for LimitTask {
    fn run(&self, run: &Run) -> Result<Findings> {
        let options = &self.job.options;
        let simulation = Simulation::new(options.seed())
            .frames(options.blocks)
            .or_frames_within(LimitSampler::usual_blocks(&self.links[0]), run.time)
            .deadline(run.deadline)
            .shard(self.job.shard());
        run.begin("limit, choosing the input");
        let mut points = Vec::new();
        for link in &self.links {
            let choose = || LimitSampler::with_best_input(link, options.alphabet(), &simulation);
            points.push(Measurement {
                sampler: run.timed(INPUTS, choose)?,
                stage: "limit".to_owned(),
                place: link.readout.to_string(),
            });
        }
        let schedule = Schedule {
            name: "limit",
            subject: String::new(),
            simulation,
            time: run.time.map(|time| time.saturating_sub(run.spent(INPUTS))),
            progress: 0.0..1.0,
            frozen: self.job.part == Part::Merged,
        };
        let found = self.state.rounds.measure(&schedule, &points, run)?;
        let pairs = self.links.iter().zip(found);
        let measured = pairs.filter_map(|(link, limit)| Some((link.readout.clone(), limit?)));
        let limits = Limits {
            finite: self.finite,
            ..Limits::new(options.alphabet(), measured)
        };
        if limits.points.is_empty() && self.job.part == Part::Whole {
            return Err(Deadline::error("measuring the first block"));
        }
        Ok(Findings::Limits(limits))
    }

    fn save(&self) -> Result<String> {
        to_json(&self.state)
    }

    fn restore(&mut self, saved: &Checkpoint) -> Result<()> {
        saved.state().map(|state| self.state = state)
    }

    fn merge(&mut self, shards: &[Option<Checkpoint>]) -> Result<()> {
        let shards = states::<LimitState>(shards)?;
        let rounds = shards.iter().flatten().map(|shard| &shard.rounds);
        self.state.rounds.merge(rounds);
        Ok(())
    }

    fn meaning(&self) -> Result<String> {
        Ok(format!("{:?}", self.links))
    }
}
