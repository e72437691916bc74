//! The fast decoder: single precision, SIMD, and pruning that checks itself.
//!
//! The forward pass drops states far below the best one. The backward pass knows each state's
//! posterior, so it keeps far fewer, and it tests whether a dropped state could have mattered. If
//! so, the frame is decoded again with a lower threshold, and in the end by the plain decoder.

mod lattice;
mod passes;
mod pruning;

use fearless_simd::dispatch;

use super::decoder::Decoded;
use super::frame::{Failure, Frame};
use crate::simd::SimdLevel;
use lattice::Lattice;
use passes::Workspace;
use pruning::Pruning;

#[derive(Debug, Clone)]
pub(super) struct Fast {
    level: SimdLevel,
    workspace: Workspace,
}

impl Fast {
    pub fn new(level: SimdLevel) -> Self {
        Self { level, workspace: Workspace::default() }
    }

    /// Fails with `Lost` if the frame is beyond single precision.
    pub fn decode(&mut self, frame: &Frame, decoded: &mut Decoded) -> Result<(), Failure> {
        self.workspace.load(frame);
        // Every symbol is a chance to drop the true path, so long frames get a lower threshold.
        // So do frames with priors, whose extrinsic output rests on less likely paths.
        let first = (1e-6 / frame.steps() as f64).min(1e-9) * if frame.priors.is_some() { 1e-3 } else { 1.0 };
        // The backward pass prunes by posterior, so what it drops is known to be small. Only very
        // clean channels have error rates that low.
        let clean = frame.channel.pi() + frame.channel.pd() < 1e-3;
        let thresholds =
            [(first, first * if clean { 1.0 } else { 100.0 }), (first * 1e-5, first * 1e-5), (1e-28, 1e-28)];
        for (attempt, (forward, backward)) in thresholds.into_iter().enumerate() {
            let [forward, backward] =
                [forward, backward].map(|threshold| Pruning::new(threshold, frame.code.n(), &frame.channel));
            let lattice = &mut Lattice::new(frame.code.n(), &frame.channel, attempt == 0);
            let (workspace, level) = (&mut self.workspace, self.level.level());
            let outcome = dispatch!(level, simd => workspace.forward(simd, frame, lattice, forward))
                .and_then(|()| dispatch!(level, simd => workspace.backward(simd, frame, lattice, (forward, backward))));
            if outcome != Err(Failure::Lost) {
                return outcome.map(|()| dispatch!(level, simd => workspace.finish(simd, frame, decoded)));
            }
        }
        Err(Failure::Lost)
    }
}
