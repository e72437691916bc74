//! The Monte Carlo loop, and its stopping rules.

use std::ops::{ControlFlow, Range};
use std::time::Duration;

use super::sampler::{Conditions, Extent, Sampler, Sum, Tally};
use crate::deadline::Deadline;
use crate::error::{ErrorKind, Result};
use crate::parallel::{Clock, fold_in_order};
use crate::random::{self, Purpose};
use crate::shard::Shard;

/// A run does not stop on errors before it has this many streams to form an interval from.
const FEWEST_STREAMS: u64 = 10;

/// The seed and stopping rules of a simulation, which runs on the current rayon pool.
///
/// It stops at the first limit reached. With none set, it stops at 200 frame errors or 100,000
/// frames; with errors alone, after ten million frames at the latest. Frames are counted in order,
/// so unless time runs out the counts depend on neither the number of threads nor their timing.
///
/// ```
/// use tvbforge::channel::Channel;
/// use tvbforge::code::TvbCode;
/// use tvbforge::simulate::{Simulation, System};
///
/// let system = System::new(TvbCode::sparse(7, 8)?, 100)?;
/// let counts = Simulation::new(1).errors(20).run(&system, Channel::symmetric(0.01)?)?;
/// assert_eq!(counts.frame_errors(), 20);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simulation {
    seed: u64,
    frames: Option<u64>,
    errors: Option<u64>,
    time: Option<Duration>,
    stream_frames: u64,
    shard: Shard,
    deadline: Deadline,
}

impl Simulation {
    pub(crate) const STREAM_FRAMES: u64 = 50;
    pub(crate) const USUAL_ERRORS: u64 = 200;
    pub(crate) const MOST_FRAMES: u64 = 10_000_000;

    /// A simulation whose messages, sequences and channel events all come from `seed`.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            frames: None,
            errors: None,
            time: None,
            stream_frames: Self::STREAM_FRAMES,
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

    /// The same simulation on other events, independent for each `draw`.
    pub(crate) fn redrawn(self, draw: u64) -> Self {
        Self {
            seed: random::hash(self.seed, Purpose::Redraw, draw),
            ..self
        }
    }

    /// So many frames on events of their own, the same in every shard, for a choice before the measurement.
    pub(crate) fn trial(&self, frames: u64) -> Self {
        Self::new(self.seed)
            .frames(frames)
            .deadline(self.deadline)
            .redrawn(u64::MAX)
    }

    /// Stops after this many frames, unless they are limited already, here or by the `time` of a run.
    pub(crate) fn or_frames_within(self, frames: u64, time: Option<Duration>) -> Self {
        let usual = self.time.or(time).is_none().then_some(frames);
        self.frames(self.frames.or(usual))
    }

    /// Stops at so many `frames` or `errors`, unless it has one of those limits already or the run has a `time`.
    pub(crate) fn or_limits(self, frames: u64, errors: u64, time: Option<Duration>) -> Self {
        match (self.frames, self.errors, self.time.or(time)) {
            (None, None, None) => self.frames(frames).errors(errors),
            _ => self,
        }
    }

    /// Gives up the frames that are under way at `deadline`, and fails if none has been counted.
    pub(crate) fn deadline(self, deadline: Deadline) -> Self {
        Self { deadline, ..self }
    }

    /// Takes only this shard's units, and its share of the errors.
    pub(crate) fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Measures until a limit is reached, going on from `so_far`. After each unit, `observe` sees
    /// the counts and the share of the work done.
    pub(crate) fn sample<S: Sampler>(
        &self,
        sampler: &S,
        so_far: Option<Tally<S::Counts>>,
        observe: &mut (dyn FnMut(&Tally<S::Counts>, f64) + Send),
    ) -> Result<S::Counts> {
        let rule = self.stopping_rule(sampler.has_streams());
        let share_done = |tally: &Tally<S::Counts>| {
            if sampler.is_settled(tally.counted()) {
                1.0
            } else {
                rule.share_done(tally.counted().extent())
            }
        };
        let mut tally = so_far.unwrap_or_else(|| Tally {
            whole: sampler.empty(),
            cut: None,
        });
        if share_done(&tally) >= 1.0 {
            return Ok(tally.counted().clone());
        }
        let first_turn = tally.whole.extent().units;
        let conditions = Conditions {
            seed: self.seed,
            clock: rule.clock,
            deadline: self.deadline,
        };
        let worker = || {
            let mut run_unit = sampler.worker(conditions);
            move |turn| rule.frames_of(first_turn + turn).map(&mut run_unit)
        };
        let failure = fold_in_order(worker, |unit| {
            let unit = match unit {
                Ok(unit) => unit,
                Err(error) => return ControlFlow::Break(Some(error)),
            };
            // Only a stream can be cut short.
            let before = (rule.unit_frames > 1).then(|| tally.whole.clone());
            S::add(&mut tally.whole, unit);
            tally.cut = before
                .filter(|before| {
                    tally.whole.extent().frames - before.extent().frames < rule.unit_frames
                })
                .map(|before| std::mem::replace(&mut tally.whole, before));
            let done = share_done(&tally);
            observe(&tally, done);
            if done < 1.0 && tally.cut.is_none() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(None)
            }
        });
        let counts = tally.counted();
        match failure.flatten() {
            Some(error) if error.kind() != ErrorKind::OutOfTime || counts.extent().frames == 0 => {
                Err(error)
            }
            _ => Ok(counts.clone()),
        }
    }

    /// The frames that a run would take, at a frame error rate of `fer`, if time did not end it.
    pub(crate) fn expected_frames(&self, streams: bool, fer: f64) -> f64 {
        let rule = self.stopping_rule(streams);
        (rule.own_frames() as f64).min(rule.errors as f64 / fer)
    }

    fn stopping_rule(&self, streams: bool) -> StoppingRule {
        let (frames, errors) = match (self.frames, self.errors, self.time) {
            (None, None, None) => (100_000, Self::USUAL_ERRORS),
            (None, Some(errors), None) => (Self::MOST_FRAMES, errors),
            (frames, errors, _) => (frames.unwrap_or(u64::MAX), errors.unwrap_or(u64::MAX)),
        };
        StoppingRule {
            frames,
            errors: errors.div_ceil(self.shard.count()),
            unit_frames: if streams { self.stream_frames } else { 1 },
            fewest_units: if streams { FEWEST_STREAMS } else { 1 },
            shard: self.shard,
            clock: Clock::start(self.time),
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct StoppingRule {
    /// The frames of all shards together.
    frames: u64,
    errors: u64,
    unit_frames: u64,
    fewest_units: u64,
    shard: Shard,
    clock: Clock,
}

impl StoppingRule {
    /// The frames of this shard's unit number `turn`, if it is to be run.
    fn frames_of(&self, turn: u64) -> Option<Range<u64>> {
        let first = self.shard.item(turn).saturating_mul(self.unit_frames);
        let due = first < self.frames && (turn == 0 || !self.clock.expired());
        due.then(|| first..first.saturating_add(self.unit_frames).min(self.frames))
    }

    /// The frames that fall to this shard.
    fn own_frames(&self) -> u64 {
        let whole_units = self.frames / self.unit_frames;
        let own_units = self.shard.share(whole_units);
        let has_rest = self.shard.item(own_units) == whole_units;
        own_units * self.unit_frames
            + if has_rest {
                self.frames % self.unit_frames
            } else {
                0
            }
    }

    /// How near the closest limit is: 1 when it is reached.
    fn share_done(&self, extent: Extent) -> f64 {
        let share = |done: u64, limit: u64| done as f64 / limit.max(1) as f64;
        let of_frames = share(extent.frames, self.own_frames());
        let of_errors =
            share(extent.frame_errors, self.errors).min(share(extent.units, self.fewest_units));
        // Time ends a run through `frames_of`, so that units under way still count.
        let of_time = self.clock.fraction().min(0.999);
        of_frames.max(of_errors).max(of_time).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lists the frames that it is given, and takes every third for an error.
    struct Lister;

    impl Sum for Vec<Range<u64>> {
        fn merge(&mut self, other: &Self) {
            self.extend_from_slice(other);
        }

        fn extent(&self) -> Extent {
            let frames = self.iter().cloned().flatten();
            Extent {
                units: self.len() as u64,
                frames: frames.clone().count() as u64,
                frame_errors: frames.filter(|frame| frame % 3 == 0).count() as u64,
            }
        }
    }

    impl Sampler for Lister {
        type Counts = Vec<Range<u64>>;
        type Unit = Range<u64>;

        fn has_streams(&self) -> bool {
            true
        }

        fn empty(&self) -> Self::Counts {
            Vec::new()
        }

        fn worker(&self, _: Conditions) -> impl FnMut(Range<u64>) -> Result<Range<u64>> {
            Ok
        }

        fn add(counts: &mut Self::Counts, unit: Range<u64>) {
            counts.push(unit);
        }
    }

    fn streams(simulation: Simulation) -> Vec<Range<u64>> {
        simulation
            .stream_frames(4)
            .sample(&Lister, None, &mut |_, _| {})
            .unwrap()
    }

    #[test]
    fn shards_take_the_streams_in_turn() {
        let shard =
            |text: &str| streams(Simulation::new(0).frames(18).shard(text.parse().unwrap()));
        assert_eq!(shard("1/2"), [0..4, 8..12, 16..18]);
        assert_eq!(shard("2/2"), [4..8, 12..16]);
    }

    #[test]
    fn a_limit_on_errors_waits_for_ten_streams() {
        assert_eq!(streams(Simulation::new(0).errors(1)).len(), 10);
        // The twentieth multiple of 3 is 57.
        assert_eq!(
            streams(Simulation::new(0).errors(20)).last(),
            Some(&(56..60))
        );
    }

    #[test]
    fn a_higher_limit_runs_a_cut_stream_again() {
        let simulation = Simulation::new(0).stream_frames(4);
        let mut saved = None;
        simulation
            .frames(6)
            .sample(&Lister, None, &mut |tally, _| saved = Some(tally.clone()))
            .unwrap();
        let resumed = simulation.frames(12).sample(&Lister, saved, &mut |_, _| {});
        assert_eq!(resumed.unwrap(), [0..4, 4..8, 8..12]);
    }
}
