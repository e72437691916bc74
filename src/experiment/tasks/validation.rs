//! Measuring codebooks over a list of channels, in one or more stages.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::bearings::{Bearings, LIMIT};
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
use crate::formats::values::listed;
use crate::formats::{Codebook, Noted, OriginKind};
use crate::key::Key;
use crate::measure::{
    ChannelAxis, Comparison, ErrorRateSampler, Fidelity, FidelitySampler, Measure, Parameter,
    Simulation, Stage, Survey, WaterfallSearch,
};
use crate::search::Goal;

pub(super) const VALIDATION: &str = "validation";
pub(super) const RANKING: &str = "ranking";
const FIDELITY: &str = "fidelity";
const WATERFALL: &str = "bearings, waterfall";

/// The channels and the frames of a search that is given none.
const USUAL_P: [f64; 3] = [0.01, 0.03, 0.1];
const USUAL_FRAMES: u64 = 1000;

/// The frames, for all systems together, and the errors at each point that `auto` places under an outer code.
const AUTO_FRAMES: u64 = 2000;
const AUTO_ERRORS: u64 = 100;

/// The shares of the time that finding the waterfall, and measuring the fidelity, may take.
const WATERFALL_SHARE: f64 = 0.2;
const FIDELITY_SHARE: f64 = 0.25;

/// The counts so far.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Measured {
    pub rounds: Rounds<Comparison>,
    #[serde(default)]
    pub fidelity: Rounds<Fidelity>,
    #[serde(default)]
    pub bearings: Bearings,
}

pub(super) struct Validation {
    pub job: Job,
    pub channels: Vec<Readout>,
    /// Where further channels are to be placed.
    pub axis: Option<ChannelAxis>,
    pub stages: Vec<SystemBuilder>,
    pub simulation: Simulation,
}

impl Validation {
    /// Over the channels of `options`, with no stage yet.
    pub fn new(job: &Job, options: &Options) -> Result<Self> {
        let axis = job.axis(options)?;
        Ok(Self {
            job: job.clone(),
            channels: match axis {
                Some(_) => Vec::new(),
                None => job.readouts(options)?,
            },
            axis,
            stages: Vec::new(),
            simulation: options.simulation(),
        })
    }

    /// The channels that are known, with one in place of those that are yet to be placed.
    fn typical_channels(&self) -> impl Iterator<Item = &Readout> {
        self.channels
            .iter()
            .chain(self.axis.as_ref().map(|axis| &axis.rest))
    }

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
        let mut validation = Self::new(job, &options)?;
        validation.simulation = validation
            .simulation
            .frames(options.frames.unwrap_or(usual_frames));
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
            validation.typical_channels().all(Readout::is_textbook) && options.strand.is_none();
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
            for channel in self.typical_channels() {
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
        Ok(format!("{:?} {:?} {stages}", self.channels, self.axis))
    }

    /// The search for the waterfalls of `sweep`, if points are to be placed.
    pub fn waterfall_search(&self, sweep: &Sweep) -> Option<WaterfallSearch<'_>> {
        Some(WaterfallSearch {
            axis: self.axis.as_ref()?,
            measure: sweep.measure,
            survey: if sweep.systems.len() > 1 {
                Survey::Quick
            } else {
                Survey::Full
            },
            simulation: self.simulation,
            time: None,
        })
    }

    /// The end of each point of `sweep`. Frames with an outer code are slow, so a waterfall gets fewer.
    pub fn simulation_of(&self, sweep: &Sweep, time: Option<Duration>) -> Simulation {
        let simulation = self.simulation.shard(self.job.shard());
        if self.axis.is_some() && sweep.stage().has_outer() {
            let frames = AUTO_FRAMES / sweep.systems.len().min(2) as u64;
            simulation.or_limits(frames, AUTO_ERRORS, time)
        } else {
            simulation
        }
    }

    /// The channels that are given, and those that are placed on the waterfalls of `sweep`.
    fn placed_channels(
        &self,
        sweep: &Sweep,
        subject: &str,
        bearings: &Bearings,
        time: Option<Duration>,
        run: &Run,
    ) -> Result<Vec<Readout>> {
        let mut channels = self.channels.clone();
        if let Some(mut search) = self.waterfall_search(sweep) {
            search.simulation = search.simulation.deadline(run.deadline);
            // Shards must all find the same points, so their probes are never cut short.
            let time = time.filter(|_| !matches!(self.job.part, Part::Shard(_)));
            search.time =
                time.map(|time| time.mul_f64(WATERFALL_SHARE / sweep.systems.len() as f64));
            let placed = bearings.waterfall(&search, &sweep.systems, [WATERFALL, subject], run)?;
            channels.retain(|given| !placed.contains(given));
            channels.extend(placed);
            let parameter = Parameter::varied_in(channels.iter());
            channels.sort_by(|a, b| parameter.of(a).total_cmp(&parameter.of(b)));
        }
        Ok(channels)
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
        let stage = Stage::decisive(found.sweeps.iter().map(Sweep::stage));
        let decisive = found
            .sweeps
            .iter()
            .find(|sweep| Some(sweep.stage()) == stage)
            .unwrap_or(&found.sweeps[0]);
        let mut subject = subject_of(&found.books, &found.sweeps)?;
        let channels = self.placed_channels(decisive, &subject, &state.bearings, time, run)?;
        if self.axis.is_some() {
            subject += &format!(" at {}", listed(&channels));
        }
        for system in found.sweeps.iter().flat_map(Sweep::systems) {
            for caution in channels
                .iter()
                .filter_map(|channel| system.caution_for(channel))
            {
                run.note(caution);
            }
        }
        let own = (&decisive.systems[0], decisive.measure);
        found.limit = state.bearings.limits(job, own, &channels, time, run)?;
        let time = time.map(|time| time.saturating_sub(run.spent(WATERFALL) + run.spent(LIMIT)));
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
            subject,
            simulation: self.simulation_of(decisive, time),
            time: time
                .zip(fidelity_time)
                .map(|(time, fidelity)| time - fidelity),
            progress: 0.0..1.0,
            frozen,
        };
        measure_sweeps(&state.rounds, &schedule, &mut found.sweeps, &channels, run)?;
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
            found.tracking = track(&found.sweeps[0], &channels, &state.fidelity, &schedule, run)?;
        }
        Ok(())
    }
}

/// The fidelity of every system of `sweep` at every channel.
fn track(
    sweep: &Sweep,
    channels: &[Readout],
    rounds: &Rounds<Fidelity>,
    schedule: &Schedule,
    run: &Run,
) -> Result<Vec<Tracking>> {
    let mut points = Vec::new();
    for channel in channels {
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
        origins: books.iter().map(origin_of).collect(),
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

/// No source prints the matrix of an outer code, so a published code that brings one is a rebuild.
fn origin_of(book: &Codebook) -> Option<OriginKind> {
    let is_system = book.preset().is_some_and(|preset| preset.outer.is_some());
    match book.origin()?.kind {
        OriginKind::Published if is_system => Some(OriginKind::Rebuilt),
        kind => Some(kind),
    }
}

/// Fills in the points of every sweep, at every channel.
pub(super) fn measure_sweeps(
    rounds: &Rounds<Comparison>,
    schedule: &Schedule,
    sweeps: &mut [Sweep],
    channels: &[Readout],
    run: &Run,
) -> Result<()> {
    let verb = if schedule.name == RANKING {
        "rank"
    } else {
        "simulate"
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
