//! Measuring codebooks over a list of channels, in one or more stages.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::channel::Readout;
use crate::codec::System;
use crate::error::{Concerning, Error, Result, refuse};
use crate::experiment::job::{Job, Part, TaskKind, fingerprint};
use crate::experiment::options::Options;
use crate::experiment::results::{Evaluation, Tracking};
use crate::experiment::rounds::{Measurement, Rounds, Schedule};
use crate::experiment::run::Run;
use crate::experiment::sweep::{Point, Subject, Sweep};
use crate::experiment::systems::SystemBuilder;
use crate::formats::{Codebook, Noted};
use crate::key::Key;
use crate::measure::{
    Comparison, ErrorRateSampler, Fidelity, FidelitySampler, Measure, Simulation,
};
use crate::search::Goal;

pub(super) const VALIDATION: &str = "validation";
const FIDELITY: &str = "fidelity";

/// The channels and the frames of a search that is given none.
const USUAL_P: [f64; 3] = [0.01, 0.03, 0.1];
const USUAL_FRAMES: u64 = 1000;

/// The share of the time that measuring the fidelity may take.
const FIDELITY_SHARE: f64 = 0.25;

/// The counts so far.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Measured {
    pub rounds: Rounds<Comparison>,
    #[serde(default)]
    pub fidelity: Rounds<Fidelity>,
}

pub(super) struct Validation {
    pub job: Job,
    pub channels: Vec<Readout>,
    pub stages: Vec<SystemBuilder>,
    pub simulation: Simulation,
}

impl Validation {
    /// That of a search: known boundaries, a stream, and the outer code if there is one.
    pub fn of_search(job: &Job, stand_in: &Codebook, rivals: &[Codebook]) -> Result<Self> {
        const OUTER_KEYS: &[&str] = &["outer", "passes", "iterations", "stop_below"];
        let mut options = job.options.clone();
        if !options.has_channel() {
            options.p = Some(USUAL_P.to_vec());
        }
        let usual_frames = if options.errors.is_some() {
            Simulation::MOST_FRAMES
        } else {
            USUAL_FRAMES
        };
        let mut validation = Self {
            job: job.clone(),
            channels: job.readouts(&options)?,
            stages: Vec::new(),
            simulation: options
                .simulation()
                .frames(options.frames.unwrap_or(usual_frames)),
        };
        let coded = SystemBuilder::new(
            Options {
                symbols: None,
                stream: None,
                ..options.clone()
            },
            job.outer()?,
        );
        let block = coded
            .build(stand_in)
            .concerning(OUTER_KEYS)?
            .value
            .symbols();
        let alone = |stream: bool| {
            let symbols = options.symbols.or(Some(block));
            let options = Options {
                symbols,
                stream: Some(stream),
                passes: None,
                iterations: None,
                stop_below: None,
                ..options.clone()
            };
            SystemBuilder::new(options, None)
        };
        // A stream is validated unasked only where its decoder knows the channel.
        let is_textbook =
            validation.channels.iter().all(Readout::is_textbook) && options.strand.is_none();
        let mut add = |stage: SystemBuilder| {
            validation.check(&stage, std::slice::from_ref(stand_in))?;
            validation.check(&stage, rivals)?;
            validation.stages.push(stage);
            Ok(())
        };
        add(alone(false)).concerning(&["symbols", "p", "pi", "pd", "channel"])?;
        if options.stream.unwrap_or(is_textbook) {
            add(alone(true)).concerning(&["lookahead", "reach", "boundary"])?;
        }
        if coded.has_outer() {
            add(coded).concerning(OUTER_KEYS)?;
        }
        Ok(validation)
    }

    pub fn check(&self, stage: &SystemBuilder, books: &[Codebook]) -> Result<()> {
        for system in prepare(stage, books, &self.job)?.value.systems {
            for channel in &self.channels {
                system.check_readout(channel)?;
                if self.job.options.fidelity.is_some()
                    && !system.link(channel.clone()).is_textbook()
                {
                    let cause = "fidelity is measured on one read of whole frames, over the textbook channel";
                    return refuse(cause, format!("leave out {}", Key("fidelity")));
                }
            }
        }
        Ok(())
    }

    /// A sweep for each stage, with no points yet.
    pub fn sweeps(&self, books: &[Codebook]) -> Result<Vec<Noted<Sweep>>> {
        self.stages
            .iter()
            .map(|stage| prepare(stage, books, &self.job))
            .collect()
    }

    pub fn meaning(&self, books: &[Codebook]) -> Result<String> {
        let stages: String = self
            .sweeps(books)?
            .iter()
            .map(|sweep| meaning_of(&sweep.value))
            .collect();
        Ok(format!("{:?} {stages}", self.channels))
    }

    /// Measures the codebooks of `found`, and adds the counts to it.
    pub fn run(
        &self,
        found: &mut Evaluation,
        state: &Measured,
        time: Option<Duration>,
        run: &Run,
    ) -> Result<()> {
        let job = &self.job;
        for sweep in self.sweeps(&found.books)? {
            found.sweeps.push(sweep.tell(|note| run.note(note)));
        }
        for system in found.sweeps.iter().flat_map(Sweep::systems) {
            for caution in self
                .channels
                .iter()
                .filter_map(|channel| system.caution_for(channel))
            {
                run.note(caution);
            }
        }
        let fidelity_time = time.map(|time| {
            time.mul_f64(if job.options.fidelity.is_some() {
                FIDELITY_SHARE
            } else {
                0.0
            })
        });
        // The shards of a search leave all measuring to their merge, and those of a simulation none.
        let frozen = job.part == Part::Merged && job.kind == TaskKind::Simulate;
        let schedule = Schedule {
            name: VALIDATION,
            subject: subject_of(&found.books, &found.sweeps)?,
            simulation: self.simulation.shard(job.shard()),
            time: time
                .zip(fidelity_time)
                .map(|(time, fidelity)| time - fidelity),
            progress: 0.0..1.0,
            frozen,
        };
        measure_sweeps(
            &state.rounds,
            &schedule,
            &mut found.sweeps,
            &self.channels,
            run,
        )?;
        if let Some(frames) = job.options.fidelity {
            let schedule = Schedule {
                name: FIDELITY,
                simulation: Simulation::new(job.options.seed())
                    .frames(frames)
                    .shard(job.shard()),
                time: fidelity_time,
                frozen: frozen && state.fidelity.contains(FIDELITY),
                ..schedule
            };
            found.tracking = self.track(&found.sweeps[0], &state.fidelity, &schedule, run)?;
        }
        Ok(())
    }

    /// The fidelity of every system of `sweep` at every channel.
    fn track(
        &self,
        sweep: &Sweep,
        rounds: &Rounds<Fidelity>,
        schedule: &Schedule,
        run: &Run,
    ) -> Result<Vec<Tracking>> {
        let mut points = Vec::new();
        for channel in &self.channels {
            for system in &sweep.systems {
                let sampler = FidelitySampler {
                    system,
                    channel: channel.mean(),
                };
                points.push(Measurement {
                    sampler,
                    stage: FIDELITY.to_owned(),
                    place: channel.to_string(),
                });
            }
        }
        let found = rounds.measure(schedule, &points, run)?;
        let mut rows = Vec::new();
        for ((point, name), fidelity) in points
            .into_iter()
            .zip(sweep.names.iter().cycle())
            .zip(found)
        {
            if let Some(fidelity) = fidelity {
                rows.push(Tracking {
                    name: name.clone(),
                    channel: point.sampler.channel,
                    fidelity,
                });
            }
        }
        Ok(rows)
    }
}

/// A sweep with no points yet. Its verdicts go by FER with an outer code, and otherwise by what was
/// tuned for, or SER.
pub(super) fn prepare(
    stage: &SystemBuilder,
    books: &[Codebook],
    job: &Job,
) -> Result<Noted<Sweep>> {
    let options = &job.options;
    let searching = matches!(job.kind, TaskKind::Search | TaskKind::Design);
    let coded = stage.has_outer()
        || books
            .iter()
            .filter_map(Codebook::preset)
            .any(|preset| preset.outer.is_some());
    let usual = if coded {
        Measure::Fer
    } else {
        options.tune.map_or(Measure::Ser, Goal::measure)
    };
    let measure = match options.measure.unwrap_or(usual) {
        // A search validates as a stream too, where there is no joint rate.
        Measure::JointRate if searching && stage.is_stream() => Measure::Rate,
        measure => measure,
    };
    let joint = measure == Measure::JointRate
        || options.tune == Some(Goal::JointRate) && !stage.is_stream();
    let mut systems = Vec::new();
    let mut notes = Vec::new();
    for book in books {
        let about = |error: Error| {
            if books.len() > 1 {
                error.about(book.name())
            } else {
                error
            }
        };
        let built = stage.build(book).map_err(about)?;
        systems.push(if joint {
            built.value.with_joint_rate()?
        } else {
            built.value
        });
        notes.extend(built.notes);
    }
    let value = Sweep {
        names: books.iter().map(|book| book.name().to_owned()).collect(),
        systems,
        measure,
        subject: if searching {
            Subject::First
        } else {
            Subject::Others
        },
        seed: options.seed(),
        points: Vec::new(),
    };
    Ok(Noted { value, notes })
}

/// Fills in the points of every sweep, at every channel.
pub(super) fn measure_sweeps(
    rounds: &Rounds<Comparison>,
    schedule: &Schedule,
    sweeps: &mut [Sweep],
    channels: &[Readout],
    run: &Run,
) -> Result<()> {
    let verb = if schedule.name == VALIDATION {
        "simulate"
    } else {
        "rank"
    };
    let mut points = Vec::new();
    for sweep in &*sweeps {
        for channel in channels {
            points.push(Measurement {
                sampler: ErrorRateSampler::new(&sweep.systems, channel.clone())?,
                stage: format!("{verb}, {}", sweep.stage()),
                place: channel.to_string(),
            });
        }
    }
    let mut found = rounds.measure(schedule, &points, run)?.into_iter();
    for sweep in sweeps {
        for (readout, comparison) in channels.iter().cloned().zip(&mut found) {
            sweep.points.extend(comparison.map(|comparison| Point {
                readout,
                comparison,
            }));
        }
    }
    Ok(())
}

/// What tells saved counts of these codes from any others.
pub(super) fn subject_of(books: &[Codebook], sweeps: &[Sweep]) -> Result<String> {
    let has_phases = |system: &System| system.code().phase(system.position(1)) != 0;
    // Checkpoints that lack this mark started every frame at position 0, so their counts are dropped.
    let mark = if sweeps.iter().flat_map(Sweep::systems).any(has_phases) {
        ", at every phase"
    } else {
        ""
    };
    // One design may end with the same words under another outer code.
    let designed = books
        .first()
        .filter(|_| sweeps.iter().any(|sweep| sweep.subject == Subject::First));
    let outer = designed.and_then(|book| Some(book.preset()?.outer.as_ref()?.0.as_str()));
    Ok(fingerprint(books)? + mark + outer.unwrap_or_default())
}

pub(super) fn meaning_of(sweep: &Sweep) -> String {
    sweep
        .systems
        .iter()
        .map(|system| format!("{:?}", system.clone().with_reach_stated()))
        .collect()
}

/// The codebooks, with a number after each name that is taken.
pub(super) fn distinctly_named(mut books: Vec<Codebook>) -> Vec<Codebook> {
    let mut taken = Vec::new();
    for book in &mut books {
        let mut name = book.name().to_owned();
        for copy in 2.. {
            if !taken.contains(&name) {
                break;
            }
            name = format!("{} ({copy})", book.name());
        }
        let renamed = Codebook::new(&name, book.code().clone());
        *book = renamed
            .with_origin(book.origin().cloned())
            .with_preset(book.preset().cloned());
        taken.push(name);
    }
    books
}
