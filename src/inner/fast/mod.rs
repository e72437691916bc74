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
        for threshold in [first, first * 1e-5, 1e-28] {
            let pruning = Pruning::new(threshold, frame.code.n(), &frame.channel);
            match self.attempt(frame, pruning, decoded) {
                Err(Failure::Lost) => {}
                outcome => return outcome,
            }
        }
        Err(Failure::Lost)
    }

    fn attempt(&mut self, frame: &Frame, pruning: Pruning, decoded: &mut Decoded) -> Result<(), Failure> {
        // Unrolling keeps a lattice column in registers, which run out beyond these lengths.
        match frame.code.n() {
            4 => self.unrolled::<4>(frame, pruning, decoded),
            5 => self.unrolled::<5>(frame, pruning, decoded),
            6 => self.unrolled::<6>(frame, pruning, decoded),
            7 => self.unrolled::<7>(frame, pruning, decoded),
            8 => self.unrolled::<8>(frame, pruning, decoded),
            9 => self.unrolled::<9>(frame, pruning, decoded),
            10 => self.unrolled::<10>(frame, pruning, decoded),
            12 => self.unrolled::<12>(frame, pruning, decoded),
            _ => self.unrolled::<0>(frame, pruning, decoded),
        }
    }

    fn unrolled<const N: usize>(
        &mut self,
        frame: &Frame,
        pruning: Pruning,
        decoded: &mut Decoded,
    ) -> Result<(), Failure> {
        let workspace = &mut self.workspace;
        dispatch!(self.level.level(), simd => workspace.forward::<_, N>(simd, frame, pruning))?;
        dispatch!(self.level.level(), simd => workspace.backward::<_, N>(simd, frame, pruning))?;
        dispatch!(self.level.level(), simd => workspace.finish(simd, frame, decoded));
        Ok(())
    }
}
