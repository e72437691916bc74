//! One try at a frame, and the thresholds of each try.

use super::carrier::Carrier;
use super::layout::FrameLayout;
use crate::inner::budget::Timer;
use crate::inner::frame::Frame;

/// What both passes work with.
pub(super) struct PrunedAttempt<'a> {
    pub frame: &'a Frame<'a>,
    pub layout: &'a FrameLayout,
    pub carrier: Carrier,
    pub thresholds: PruningThresholds,
    pub timer: &'a mut Timer,
}

/// How hard an attempt prunes.
#[derive(Clone, Copy)]
pub(super) struct PruningThresholds {
    /// The forward pass drops states below this share of the best one.
    pub forward: f64,
    /// The backward pass drops states whose posterior is below this.
    pub backward: f64,
    /// The most posterior probability that a state on the forward threshold may turn out to have.
    pub tolerance: f32,
}

impl PruningThresholds {
    /// Those of the three attempts at `frame`. A `rough` one lets posteriors be out by a percent.
    pub fn schedule(frame: &Frame, rough: bool) -> [Self; 3] {
        // Every symbol is a chance to drop the true path, so long frames get a lower threshold.
        let mut first = (1e-6 / frame.steps() as f64).min(1e-9);
        // So do frames with priors, whose extrinsic output rests on less likely paths.
        if frame.priors.is_some() {
            first *= 1e-3;
        }
        let mut schedule = [first, first * 1e-5, 1e-28].map(|threshold| Self {
            forward: threshold,
            backward: threshold,
            tolerance: 1e-4,
        });
        if rough {
            schedule[0] = Self {
                forward: 1e-6,
                backward: 1e-4,
                tolerance: 3e-2,
            };
        } else if frame.channel.pi() + frame.channel.pd() >= 1e-3 {
            // The backward pass prunes by posterior, so what it drops is known to be small. Only very
            // clean channels have error rates that low.
            schedule[0].backward *= 100.0;
        }
        schedule
    }
}
