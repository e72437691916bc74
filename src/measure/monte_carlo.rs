//! Monte Carlo simulation on all threads.

use std::ops::{ControlFlow, Range};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::trial::{Trial, run_unit};
use super::{Comparison, Counts};
use crate::channel::Channel;
use crate::codec::{Framing, System};
use crate::deadline::Deadline;
use crate::error::{Error, ErrorKind, Result};
use crate::parallel::{Clock, fold_in_order};
use crate::random::{self, Purpose};
use crate::shard::Shard;

/// A run does not stop on errors before it has this many streams to form an interval from.
const FEWEST_STREAMS: u64 = 10;

/// The counts of a simulation so far, from which it can go on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Tally {
    whole: Comparison,
    /// The same with a last stream that a limit cut short. A higher limit drops it.
    cut: Option<Comparison>,
}

impl Tally {
    pub fn counted(&self) -> &Comparison {
        self.cut.as_ref().unwrap_or(&self.whole)
    }

    /// Whether these are counts of so many systems, with all that is measured of them.
    pub fn fits(&self, systems: &[System]) -> bool {
        let complete = |(system, counts): (&System, &Counts)| {
            !system.has_joint_rate() || counts.has_joint_rate()
        };
        let fits = |found: &Comparison| {
            found.is_of(systems.len()) && systems.iter().zip(found.counts()).all(complete)
        };
        fits(&self.whole) && fits(self.counted())
    }

    /// Adds another shard's counts. The sum is for reporting, and cannot go on.
    pub fn merge(&mut self, other: &Self) {
        self.cut
            .get_or_insert_with(|| self.whole.clone())
            .merge(other.counted());
    }
}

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
    shard: Shard,
    pub(super) deadline: Deadline,
}

impl Simulation {
    /// A simulation whose messages, sequences and channel events all come from `seed`.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            frames: None,
            errors: None,
            time: None,
            stream_frames: 50,
            shard: Shard::WHOLE,
            deadline: Deadline::NEVER,
        }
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

    /// Starts no frame after this time, but for the first.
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
        Ok(self
            .compare(std::slice::from_ref(system), channel)?
            .counts()[0]
            .clone())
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
        self.resume(systems, channel, None, |tally, done| {
            observe(tally.counted(), done);
            ControlFlow::Continue(())
        })
    }

    /// The same simulation on other events, independent for each `draw`.
    pub(crate) fn redrawn(self, draw: u64) -> Self {
        Self {
            seed: random::hash(self.seed, Purpose::Redraw, draw),
            ..self
        }
    }

    /// Gives up the frames that are under way at `deadline`, and fails if none has been counted by then.
    pub(crate) fn deadline(self, deadline: Deadline) -> Self {
        Self { deadline, ..self }
    }

    /// Takes only this shard's units, and its share of the errors.
    pub(crate) fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// As [`Simulation::compare_observed`], going on from `so_far`. `observe` may end the run.
    pub(crate) fn resume(
        &self,
        systems: &[System],
        channel: Channel,
        so_far: Option<Tally>,
        mut observe: impl FnMut(&Tally, f64) -> ControlFlow<()> + Send,
    ) -> Result<Comparison> {
        systems
            .iter()
            .try_for_each(|system| system.check_channel(channel))?;
        let plan = self.plan(systems)?;
        let fits = |tally: &Tally| tally.fits(systems);
        let mut tally = so_far.filter(fits).unwrap_or_else(|| Tally {
            whole: Comparison::new(systems),
            cut: None,
        });
        if plan.fraction(tally.counted()) >= 1.0 {
            return Ok(tally.counted().clone());
        }
        let (done, mut failure) = (tally.whole.counts()[0].units(), None);
        let worker = || {
            let mut trials: Vec<Trial> = systems
                .iter()
                .map(|system| Trial::new(system, channel, self.seed, self.deadline))
                .collect();
            move |turn: u64| {
                let frames = plan.frames_of(done + turn)?;
                Some(run_unit(&mut trials, frames, plan.clock))
            }
        };
        fold_in_order(worker, |samples| {
            let Ok(samples) = samples.map_err(|error| failure = Some(error)) else {
                return ControlFlow::Break(());
            };
            tally.cut = (samples[0].frames < plan.unit_frames).then(|| tally.whole.clone());
            tally.cut.as_mut().unwrap_or(&mut tally.whole).add(&samples);
            let done = plan.fraction(tally.counted());
            observe(&tally, done)?;
            if done < 1.0 && tally.cut.is_none() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        match failure {
            Some(error)
                if error.kind() != ErrorKind::OutOfTime
                    || tally.counted().counts()[0].frames() == 0 =>
            {
                Err(error)
            }
            _ => Ok(tally.counted().clone()),
        }
    }

    /// The frames that a run would take, at a frame error rate of `fer`, if time did not end it.
    pub(crate) fn expected_frames(&self, systems: &[System], fer: f64) -> Result<f64> {
        let plan = self.plan(systems)?;
        Ok((plan.own_frames() as f64).min(plan.errors as f64 / fer))
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed
    }

    fn plan(&self, systems: &[System]) -> Result<Plan> {
        let known = systems
            .iter()
            .filter(|system| system.framing() == Framing::Known)
            .count();
        if systems.is_empty() || (1..systems.len()).contains(&known) {
            return Err(Error::input(
                "these systems cannot be compared",
                "give at least one, and make all or none of them streams",
            ));
        }
        Ok(self.plan_for(known == 0))
    }

    /// The stopping rules for `streams`, or for single frames.
    pub(super) fn plan_for(&self, streams: bool) -> Plan {
        let (frames, errors) = match (self.frames, self.errors, self.time) {
            (None, None, None) => (100_000, 200),
            (None, Some(errors), None) => (10_000_000, errors),
            (frames, errors, _) => (frames.unwrap_or(u64::MAX), errors.unwrap_or(u64::MAX)),
        };
        let (unit_frames, fewest_units) = if streams {
            (self.stream_frames, FEWEST_STREAMS)
        } else {
            (1, 1)
        };
        let errors = errors.div_ceil(self.shard.count());
        Plan {
            frames,
            errors,
            unit_frames,
            fewest_units,
            shard: self.shard,
            clock: Clock::start(self.time),
        }
    }
}

/// The stopping rules of one run.
#[derive(Debug, Clone, Copy)]
pub(super) struct Plan {
    /// The frames of all shards together.
    frames: u64,
    errors: u64,
    unit_frames: u64,
    fewest_units: u64,
    shard: Shard,
    pub clock: Clock,
}

impl Plan {
    /// The frames of this shard's independent unit number `turn`, if it is to be run.
    pub fn frames_of(&self, turn: u64) -> Option<Range<u64>> {
        let first = self.shard.item(turn).saturating_mul(self.unit_frames);
        let due = first < self.frames && (turn == 0 || !self.clock.expired());
        due.then(|| first..first.saturating_add(self.unit_frames).min(self.frames))
    }

    /// The frames that fall to this shard.
    fn own_frames(&self) -> u64 {
        let whole = self.shard.share(self.frames / self.unit_frames);
        let has_last = self.shard.item(whole) == self.frames / self.unit_frames;
        whole * self.unit_frames
            + if has_last {
                self.frames % self.unit_frames
            } else {
                0
            }
    }

    /// How near the closest limit is, for the system that is furthest from it: 1 when it is reached.
    fn fraction(&self, comparison: &Comparison) -> f64 {
        let counts = comparison.counts();
        let errors = counts.iter().map(Counts::frame_errors).min().unwrap_or(0);
        self.share_done(counts[0].frames(), errors, counts[0].units())
    }

    /// How near the closest limit is, after so many frames, frame errors and units.
    pub fn share_done(&self, frames: u64, errors: u64, units: u64) -> f64 {
        let share = |done: u64, limit: u64| done as f64 / limit.max(1) as f64;
        let errors = share(errors, self.errors).min(share(units, self.fewest_units));
        // Time ends a run through `frames_of`, so that units under way still count.
        share(frames, self.own_frames())
            .max(errors)
            .max(self.clock.fraction().min(0.999))
            .min(1.0)
    }
}
