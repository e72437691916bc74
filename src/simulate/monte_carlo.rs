//! Monte Carlo simulation on all threads.

use std::ops::{ControlFlow, Range};
use std::time::Duration;

use super::trial::Trial;
use super::{Comparison, Counts, Framing, System};
use crate::channel::Channel;
use crate::error::{Error, Result};
use crate::parallel::{Clock, fold_in_order};
use crate::random::{self, Purpose};

/// A run does not stop on errors before it has this many streams to form an interval from.
const FEWEST_STREAMS: u64 = 10;

/// The seed and stopping rules of a simulation, which runs on the current rayon pool.
///
/// It stops at the first limit reached. With none set, it stops at 200 frame errors or 100,000
/// frames; with errors alone, after ten million frames at the latest. Frames are counted in order,
/// so unless time runs out the counts depend on neither the number of threads nor their timing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simulation {
    seed: u64,
    frames: Option<u64>,
    errors: Option<u64>,
    time: Option<Duration>,
    stream_frames: u64,
}

impl Simulation {
    /// A simulation whose messages, sequences and channel events all come from `seed`.
    pub fn new(seed: u64) -> Self {
        Self { seed, frames: None, errors: None, time: None, stream_frames: 50 }
    }

    /// Stops after this many frames, and at least one.
    #[must_use]
    pub fn frames(mut self, frames: impl Into<Option<u64>>) -> Self {
        self.frames = frames.into().map(|frames| frames.max(1));
        self
    }

    /// Stops after this many frame errors.
    #[must_use]
    pub fn errors(mut self, errors: impl Into<Option<u64>>) -> Self {
        self.errors = errors.into();
        self
    }

    /// Starts no frame or stream after this time, but for the first.
    #[must_use]
    pub fn time(mut self, time: impl Into<Option<Duration>>) -> Self {
        self.time = time.into();
        self
    }

    /// Sets the frames in each independent stream, when the system decodes streams. The default is 50.
    #[must_use]
    pub fn stream_frames(mut self, frames: u64) -> Self {
        self.stream_frames = frames.max(1);
        self
    }

    /// Simulates `system` over `channel`.
    pub fn run(&self, system: &System, channel: Channel) -> Result<Counts> {
        Ok(self.compare(std::slice::from_ref(system), channel)?.counts()[0].clone())
    }

    /// Simulates every system on the same channel events. A limit on errors waits for all of them.
    ///
    /// There must be at least one system, and either all or none must decode streams.
    pub fn compare(&self, systems: &[System], channel: Channel) -> Result<Comparison> {
        self.compare_observed(systems, channel, |_, _| {})
    }

    /// As [`Simulation::compare`], showing `observe` the counts so far and the share of the work done.
    pub fn compare_observed(
        &self,
        systems: &[System],
        channel: Channel,
        mut observe: impl FnMut(&Comparison, f64) + Send,
    ) -> Result<Comparison> {
        self.compare_until(systems, channel, |comparison, done| {
            observe(comparison, done);
            ControlFlow::Continue(())
        })
    }

    /// The same simulation on other events, independent for each `draw`.
    pub(crate) fn redrawn(self, draw: u64) -> Self {
        Self { seed: random::hash(self.seed, Purpose::Redraw, draw), ..self }
    }

    /// As [`Simulation::compare_observed`], where `observe` may end the run.
    pub(crate) fn compare_until(
        &self,
        systems: &[System],
        channel: Channel,
        mut observe: impl FnMut(&Comparison, f64) -> ControlFlow<()> + Send,
    ) -> Result<Comparison> {
        systems.iter().try_for_each(|system| system.check_channel(channel))?;
        let plan = self.plan(systems)?;
        let (mut comparison, mut failure) = (Comparison::new(systems), None);
        let worker = || {
            let mut trials: Vec<Trial> = systems.iter().map(|system| Trial::new(system, channel, self.seed)).collect();
            move |unit| {
                plan.frames_of(unit)
                    .map(|frames| trials.iter_mut().map(|trial| trial.run(frames.clone())).collect::<Result<Vec<_>>>())
            }
        };
        fold_in_order(worker, |samples| {
            let Ok(samples) = samples.map_err(|error| failure = Some(error)) else { return ControlFlow::Break(()) };
            comparison.add(&samples);
            let done = comparison.counts().iter().map(|counts| plan.fraction(counts)).fold(1.0, f64::min);
            observe(&comparison, done)?;
            if done < 1.0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        failure.map_or(Ok(comparison), Err)
    }

    fn plan(&self, systems: &[System]) -> Result<Plan> {
        let (frames, errors) = match (self.frames, self.errors, self.time) {
            (None, None, None) => (100_000, 200),
            (None, Some(errors), None) => (10_000_000, errors),
            (frames, errors, _) => (frames.unwrap_or(u64::MAX), errors.unwrap_or(u64::MAX)),
        };
        let (unit_frames, fewest_units) =
            match systems.iter().filter(|system| system.framing() == Framing::Known).count() {
                0 if !systems.is_empty() => (self.stream_frames, FEWEST_STREAMS),
                known if known == systems.len().max(1) => (1, 1),
                _ => {
                    return Err(Error::input(
                        "these systems cannot be compared",
                        "give at least one, and make all or none of them streams",
                    ));
                }
            };
        Ok(Plan { frames, errors, unit_frames, fewest_units, clock: Clock::start(self.time) })
    }
}

/// The stopping rules of one run.
#[derive(Debug, Clone, Copy)]
struct Plan {
    frames: u64,
    errors: u64,
    unit_frames: u64,
    fewest_units: u64,
    clock: Clock,
}

impl Plan {
    /// The frames of an independent unit, if it is to be run.
    fn frames_of(&self, unit: u64) -> Option<Range<u64>> {
        let first = unit.saturating_mul(self.unit_frames);
        let due = first < self.frames && (unit == 0 || !self.clock.expired());
        due.then(|| first..first.saturating_add(self.unit_frames).min(self.frames))
    }

    /// How near the closest limit is: 1 when it is reached.
    fn fraction(&self, counts: &Counts) -> f64 {
        let share = |done: u64, limit: u64| done as f64 / limit.max(1) as f64;
        let errors = share(counts.frame_errors(), self.errors).min(share(counts.units(), self.fewest_units));
        // Time ends a run through `frames_of`, so that units under way still count.
        share(counts.frames(), self.frames).max(errors).max(self.clock.fraction().min(0.999)).min(1.0)
    }
}
