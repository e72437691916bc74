//! Measuring systems over a list of channels.

use std::ops::ControlFlow;
use std::time::Duration;

use super::Observer;
use super::checkpoint::Round;
use super::recorder::Recorder;
use super::settings::Settings;
use super::setup::Setup;
use crate::channel::Channel;
use crate::codec::System;
use crate::error::{ErrorKind, Result};
use crate::measure::{Fidelity, Measure, Simulation, Tally};
use crate::parallel::{Clock, lock};
use crate::report::{Contender, Subject, Sweep, Tracking};
use crate::search::Goal;

/// The names of the rounds of measurement.
pub(super) const RANKING: &str = "ranking";
pub(super) const VALIDATION: &str = "validation";

/// Ends the fingerprint of codes whose frames start at different phases.
const PHASED: &str = ", at every phase";

/// A sweep with no points yet. Its verdicts go by FER with an outer code, and otherwise by what was
/// tuned for, or SER.
pub(crate) fn prepare(
    contenders: &[Contender],
    setup: &Setup,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Sweep> {
    let coded = contenders.iter().any(|contender| {
        contender
            .preset
            .as_ref()
            .is_some_and(|preset| preset.outer.is_some())
    });
    let usual = if coded || setup.outer.is_some() {
        Measure::Fer
    } else {
        settings.tune.map_or(Measure::Ser, Goal::measure)
    };
    let measure = match settings.measure.unwrap_or(usual) {
        // A search validates as a stream too, where there is no joint rate.
        Measure::JointRate if setup.stream.is_some() && settings.n.is_some() => Measure::Rate,
        measure => measure,
    };
    let joint = measure == Measure::JointRate
        || settings.tune == Some(Goal::JointRate) && setup.stream.is_none();
    let system = |contender: &Contender| {
        let built = setup
            .system(&contender.code, contender.preset.as_ref())
            .map_err(|error| {
                if contenders.len() > 1 {
                    error.about(&contender.name)
                } else {
                    error
                }
            });
        let system = built?.tell(|note| observer.note(note));
        if joint {
            system.with_joint_rate()
        } else {
            Ok(system)
        }
    };
    Ok(Sweep {
        names: contenders
            .iter()
            .map(|contender| contender.name.clone())
            .collect(),
        systems: contenders.iter().map(system).collect::<Result<_>>()?,
        measure,
        subject: Subject::Others,
        seed: settings.seed.unwrap_or(0),
        points: Vec::new(),
    })
}

/// The fidelity of every system of `sweep` at every channel, each within so many frames.
pub(super) fn track(
    sweep: &Sweep,
    channels: &[Channel],
    (frames, clock): (u64, Clock),
    recorder: &Recorder,
) -> Result<Vec<Tracking>> {
    recorder.begin("fidelity");
    let deadline = recorder.deadline();
    let (total, mut rows) = (channels.len() * sweep.systems.len(), Vec::new());
    for &channel in channels {
        for (name, system) in sweep.names.iter().zip(&sweep.systems) {
            let (done, budget) = (
                rows.len(),
                (
                    frames,
                    clock.share(1.0 / (total - rows.len()) as f64),
                    deadline,
                ),
            );
            let observe = |share: f64| {
                recorder.update((done as f64 + share) / total as f64, &|| {
                    channel.to_string()
                })
            };
            let fidelity = in_time(
                Fidelity::measure_observed(system, channel, budget, sweep.seed, observe),
                recorder,
            )?;
            rows.extend(fidelity.map(|fidelity| Tracking {
                name: name.clone(),
                channel,
                fidelity,
            }));
        }
    }
    Ok(rows)
}

/// The measurement, or nothing and a warning if the time ran out before its first frame.
fn in_time<T>(measured: Result<T>, recorder: &Recorder) -> Result<Option<T>> {
    match measured {
        Err(error) if error.kind() == ErrorKind::OutOfTime => {
            recorder.observer.note(
                "warning: the time ran out before every point had a frame; raise --time to go on",
            );
            Ok(None)
        }
        measured => measured.map(Some),
    }
}

/// Whether the frames of `system` start at different places in its sequence or watermark.
fn has_phases(system: &System) -> bool {
    system.code().phase(system.position(1)) != 0
}

/// One round of measurements, kept in the checkpoint under its name.
pub(super) struct Sitting {
    pub name: &'static str,
    /// The fingerprint of the codes.
    pub codes: String,
    pub simulation: Simulation,
    /// The time for the whole round, over every process that runs it.
    pub time: Option<Duration>,
    /// Whether to report the saved counts and add none.
    pub frozen: bool,
}

impl Sitting {
    /// Measures every sweep at every channel. Each point may use an equal share of the time left.
    pub fn measure(
        &self,
        sweeps: &mut [Sweep],
        channels: &[Channel],
        recorder: &Recorder,
    ) -> Result<()> {
        let (rounds, timesheet) = (&recorder.checkpoint.rounds, &recorder.checkpoint.timesheet);
        // Checkpoints that lack this mark started every frame at position 0, so their counts are dropped.
        let phased = sweeps
            .iter()
            .flat_map(|sweep| &sweep.systems)
            .any(has_phases)
            && !self.frozen;
        let codes = format!("{}{}", self.codes, if phased { PHASED } else { "" });
        let fits = |round: &&Round| {
            round.codes == codes || self.frozen && round.codes == codes.clone() + PHASED
        };
        let known = lock(rounds).get(self.name).filter(fits).cloned();
        let mut saved = known.unwrap_or_else(|| {
            let fresh = Round {
                codes: codes.clone(),
                ..Round::default()
            };
            lock(rounds).insert(self.name.to_owned(), fresh.clone());
            lock(timesheet).forget(self.name);
            fresh
        });
        let (total, mut used) = (sweeps.len() * channels.len(), Duration::ZERO);
        for (stage, sweep) in sweeps.iter_mut().enumerate() {
            recorder.begin(&format!(
                "{}, {}",
                if self.name == RANKING {
                    "rank"
                } else {
                    "simulate"
                },
                sweep.stage()
            ));
            for (place, &channel) in channels.iter().enumerate() {
                let point = stage * channels.len() + place;
                let (so_far, work) = (
                    saved.points.remove(&point),
                    format!("{}, point {point}.", self.name),
                );
                let observe = |tally: &Tally, done: f64| {
                    lock(rounds)
                        .entry(self.name.to_owned())
                        .or_default()
                        .points
                        .insert(point, tally.clone());
                    let counts = &tally.counted().counts()[0];
                    let detail = || {
                        format!(
                            "{channel}: {} frame errors in {} frames",
                            counts.frame_errors(),
                            counts.frames()
                        )
                    };
                    recorder.update((place as f64 + done) / channels.len() as f64, &detail);
                    ControlFlow::Continue(())
                };
                let comparison = if self.frozen {
                    so_far.map(|tally| tally.counted().clone())
                } else {
                    let share = self
                        .time
                        .map(|time| time.saturating_sub(used) / (total - point) as u32);
                    if so_far
                        .as_ref()
                        .is_some_and(|tally| !tally.fits(&sweep.systems))
                    {
                        recorder
                            .observer
                            .note("the saved counts have no joint rate, so their frames are measured again");
                        lock(timesheet).forget(&work);
                    }
                    let spent = lock(timesheet).spent(&work);
                    lock(timesheet).switch(Some(work.clone()));
                    let simulation = self
                        .simulation
                        .time(share.map(|share| share.saturating_sub(spent)));
                    let simulation = simulation.deadline(recorder.deadline());
                    in_time(
                        simulation.resume(&sweep.systems, channel, so_far, observe),
                        recorder,
                    )?
                };
                used += lock(timesheet).spent(&work);
                // A shard may have had no frame to do.
                let counted = comparison.filter(|found| {
                    found.is_of(sweep.systems.len()) && found.counts()[0].frames() > 0
                });
                sweep
                    .points
                    .extend(counted.map(|comparison| (channel, comparison)));
            }
        }
        lock(timesheet).switch(None);
        Ok(())
    }
}
