//! The channel at which each code reaches a target.
//!
//! Every probe is a saved round, so a resumed or merged run retraces the bisection from its counts.
//! Shards take the codes in turn.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::validation::{distinctly_named, meaning_of, prepare};
use crate::channel::Readout;
use crate::deadline::Deadline;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::experiment::checkpoint::{Checkpoint, states, to_json};
use crate::experiment::job::{Job, Part, restored};
use crate::experiment::options::{Options, only};
use crate::experiment::results::{Findings, Thresholds};
use crate::experiment::rounds::{Measurement, Rounds, Schedule};
use crate::experiment::run::Run;
use crate::experiment::sweep::Sweep;
use crate::experiment::systems::SystemBuilder;
use crate::experiment::task::Task;
use crate::formats::Noted;
use crate::key::Key;
use crate::measure::{
    Bisection, Comparison, Crossing, ErrorRateSampler, Measure, Parameter, Simulation, Target,
};

/// The share of a code's remaining time that one probe may take.
const PROBE_SHARE: f64 = 0.25;

pub(super) struct ThresholdTask {
    job: Job,
    sweep: Noted<Sweep>,
    target: Target,
    /// All that is not searched over.
    rest: Readout,
    parameter: Parameter,
    state: ThresholdState,
}

#[derive(Default, Serialize, Deserialize)]
struct ThresholdState {
    rounds: Rounds<Comparison>,
}

impl ThresholdTask {
    pub fn new(job: &Job) -> Result<Self> {
        let options = &job.options;
        let target = match (options.ser, options.fer, options.rate) {
            (Some(value), None, None) => Target {
                measure: Measure::Ser,
                value,
            },
            (None, Some(value), None) => Target {
                measure: Measure::Fer,
                value,
            },
            (None, None, Some(value)) => Target {
                measure: Measure::Rate,
                value,
            },
            _ => {
                return refuse(
                    "a threshold needs one target",
                    format!(
                        "give one of {}, {} and {}",
                        Key("ser"),
                        Key("fer"),
                        Key("rate")
                    ),
                );
            }
        };
        if !(target.value > 0.0 && (target.measure.is_rate() || target.value < 1.0)) {
            return refuse(
                "the target is out of range",
                "choose an error rate between 0 and 1, or a rate above 0",
            );
        }
        let (rest, parameter) = rest_of(job)?;
        let books = distinctly_named(restored(&job.books)?);
        for book in &books {
            let most = book.code().rate();
            if target.measure.is_rate() && target.value >= most {
                let cause = format!(
                    "the rate is not seen to pass {}, since it is only {most:.4} with no noise",
                    target.value
                );
                return Err(
                    Error::new(ErrorKind::NotFound, cause, "choose a lower rate")
                        .about(book.name()),
                );
            }
        }
        let sweep = prepare(
            &SystemBuilder::new(options.clone(), job.outer()?),
            &books,
            job,
        )?;
        for system in &sweep.value.systems {
            system.check_readout(&rest)?;
        }
        Ok(Self {
            job: job.clone(),
            parameter,
            sweep,
            target,
            rest,
            state: ThresholdState::default(),
        })
    }

    /// The threshold of code `index`, within `time`.
    fn find(&self, index: usize, mut time: Option<Duration>, run: &Run) -> Result<Crossing> {
        let options = &self.job.options;
        let sweep = &self.sweep.value;
        let mut simulation = options.simulation().redrawn(index as u64);
        // A target of rare errors must not be cut off at the usual limit on frames.
        if options.errors.or(options.frames).is_none() {
            simulation = simulation.errors(Simulation::USUAL_ERRORS);
        }
        let mut draw = 0;
        let mut probe = |at: f64, until_clear_of: Option<Target>| {
            let channel = self.parameter.set(&self.rest, at)?;
            let mut sampler =
                ErrorRateSampler::new(&sweep.systems[index..=index], channel.clone())?;
            sampler.until_clear_of = until_clear_of;
            let name = &format!("code {index}, probe {draw}.");
            let schedule = Schedule {
                name,
                subject: channel.to_string(),
                simulation: simulation.redrawn(draw),
                time: time.map(|time| time.mul_f64(PROBE_SHARE)),
                progress: 0.0..0.0,
                frozen: self.job.part == Part::Merged,
            };
            let point = Measurement {
                sampler,
                stage: format!("threshold, {}", sweep.names[index]),
                place: format!("{channel:.3}"),
            };
            let found = self
                .state
                .rounds
                .measure(&schedule, &[point], run)?
                .pop()
                .flatten();
            draw += 1;
            time = time.map(|time| time.saturating_sub(run.spent(name)));
            Ok(found
                .ok_or_else(|| Deadline::error("decoding a frame"))?
                .counts()[0]
                .clone())
        };
        let most = self
            .parameter
            .most(&self.rest, sweep.systems[index].code().alphabet());
        Bisection {
            target: self.target,
            most,
            measure: &mut probe,
        }
        .find()
    }
}

/// What is given of the channel, and what is searched over.
fn rest_of(job: &Job) -> Result<(Readout, Parameter)> {
    let options = &job.options;
    let clean = Options {
        ps: (!options.has_channel()).then(|| vec![0.0]),
        ..Options::default()
    };
    let rest = only(job.readouts(&options.under(&clean))?)?;
    let of_file = options.channel.is_some().then_some(Parameter::Noise);
    let parameter = options.vary.or(of_file).unwrap_or(options.vary());
    let is_given = match parameter {
        Parameter::Noise => options.noise.is_some(),
        _ => parameter.set(&rest, 0.0)? != rest,
    };
    if is_given {
        let cause = format!("{parameter} is searched over, so it cannot be given");
        return refuse(cause, format!("leave it out, or change {}", Key("vary")));
    }
    if parameter == Parameter::Noise && rest.model().most_noise().is_infinite() {
        return refuse(
            "there are no errors to scale",
            "give a channel that has some",
        );
    }
    Ok((rest, parameter))
}

impl Task for ThresholdTask {
    fn run(&self, run: &Run) -> Result<Findings> {
        let sweep = self.sweep.clone().tell(|note| run.note(note));
        let shard = self.job.shard();
        let codes = shard.share(sweep.names.len() as u64);
        let mut time_left = run.time;
        let mut crossings = Vec::new();
        for turn in 0..codes {
            let index = shard.item(turn) as usize;
            let name = &sweep.names[index];
            match self.find(
                index,
                time_left.map(|left| left / (codes - turn) as u32),
                run,
            ) {
                Ok(crossing) => crossings.push((name.clone(), crossing)),
                // Its shard has not got that far, which the merge has said.
                Err(error)
                    if error.kind() == ErrorKind::OutOfTime && self.job.part == Part::Merged => {}
                Err(error) => return Err(error.about(name)),
            }
            time_left =
                time_left.map(|left| left.saturating_sub(run.spent(&format!("code {index},"))));
        }
        Ok(Findings::Thresholds(Thresholds {
            sweep,
            target: self.target,
            parameter: self.parameter,
            crossings,
        }))
    }

    fn save(&self) -> Result<String> {
        to_json(&self.state)
    }

    fn restore(&mut self, saved: &Checkpoint) -> Result<()> {
        saved.state().map(|state| self.state = state)
    }

    fn merge(&mut self, shards: &[Option<Checkpoint>]) -> Result<()> {
        // An unfinished shard's last probe has too few frames to go by.
        let finished: Vec<_> = shards
            .iter()
            .map(|shard| shard.clone().filter(|shard| shard.status.finished))
            .collect();
        let shards = states::<ThresholdState>(&finished)?;
        self.state
            .rounds
            .merge(shards.iter().flatten().map(|shard| &shard.rounds));
        Ok(())
    }

    fn meaning(&self) -> Result<String> {
        Ok(format!("{:?} {}", self.rest, meaning_of(&self.sweep.value)))
    }
}
