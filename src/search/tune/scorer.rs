//! The score of a code on one frame after another.

use super::{Goal, Objective};
use crate::code::TvbCode;
use crate::codec::System;
use crate::deadline::Deadline;
use crate::error::Result;
use crate::measure::Trial;
use crate::parallel::Clock;

/// One thread's means of scoring codes of one size.
pub(super) struct FrameScorer {
    pub goal: Goal,
    pub symbols: usize,
    /// A trial for each channel, and its weight.
    pub trials: Vec<(Trial, f64)>,
}

impl FrameScorer {
    /// Scorers with one `seed` meet the same messages and channel events.
    pub fn new(
        objective: &Objective,
        like: &TvbCode,
        seed: u64,
        deadline: Deadline,
    ) -> Result<Self> {
        let goal = objective.goal();
        let symbols = objective.symbols();
        let mut system = System::new(like.clone(), symbols)?;
        if goal == Goal::JointRate {
            system = system.with_joint_rate()?;
        }
        let mut trials = Vec::new();
        for (link, &(channel, weight)) in objective.links().iter().zip(objective.channels()) {
            let mut system = system.clone();
            if let Some(length) = link.strand {
                system = system.with_strand(length)?;
            }
            system.check_readout(&link.readout)?;
            let mut trial = Trial::new(&system, link.readout.clone(), seed, deadline);
            trial.reveal(objective.known);
            if channel.pi() + channel.pd() >= least_noise_for_rough_decoding(goal) {
                trial.roughen();
            }
            trials.push((trial, weight));
        }
        Ok(Self {
            goal,
            symbols,
            trials,
        })
    }

    /// The score of `code` on one frame, higher being better.
    pub fn score(&mut self, code: &TvbCode, frame: u64) -> Result<f64> {
        let mut score = 0.0;
        for (trial, weight) in &mut self.trials {
            trial.set_code(code);
            let sample = trial.run_frame(frame)?;
            let value = match self.goal {
                Goal::Ser => -sample.doubt,
                Goal::Rate => sample.information / code.n() as f64,
                Goal::JointRate => sample.joint.unwrap_or(0.0) / code.n() as f64,
            };
            score += *weight * value;
        }
        Ok(score / self.symbols as f64)
    }

    /// The mean over the first `frames`. `None` if time cuts them short, since it would not be
    /// comparable with others.
    pub fn mean_score(&mut self, code: &TvbCode, frames: u64, clock: Clock) -> Result<Option<f64>> {
        let mut sum = 0.0;
        for frame in 0..frames {
            if clock.expired() {
                return Ok(None);
            }
            sum += self.score(code, frame)?;
        }
        Ok(Some(sum / frames as f64))
    }
}

/// The Pi + Pd from which errors are so common that rough posteriors do no harm. An error rate rests
/// on rarer events than a rate does.
fn least_noise_for_rough_decoding(goal: Goal) -> f64 {
    match goal {
        Goal::Ser => 0.05,
        Goal::Rate | Goal::JointRate => 0.025,
    }
}
