//! The fast decoder: single precision, SIMD, and pruning that checks itself.
//!
//! The forward pass drops states far below the best one. The backward pass knows each state's
//! posterior, so it keeps far fewer, and it tests whether a dropped state could have mattered. If
//! so, the frame is decoded again with a lower threshold, and in the end by the plain decoder.

mod alternatives;
mod lattice;
mod passes;
mod pruning;

use super::budget::Gauge;
use super::decoder::Decoded;
use super::frame::{End, Failure, Frame, Trace};
use crate::simd::SimdLevel;
use crate::simd::dispatch;
pub(crate) use alternatives::Alternatives;
use lattice::Lattice;
use passes::Workspace;
use pruning::Pruning;

#[derive(Debug, Clone)]
pub(super) struct Fast {
    level: SimdLevel,
    workspace: Workspace,
    /// Whether posteriors may be out by a percent, for speed.
    pub rough: bool,
}

impl Fast {
    pub fn new(level: SimdLevel) -> Self {
        Self {
            level,
            workspace: Workspace::default(),
            rough: false,
        }
    }

    /// Fails with `Lost` if the frame is beyond single precision.
    pub fn decode(
        &mut self,
        frame: &Frame,
        decoded: &mut Decoded,
        mut survey: Option<&mut Alternatives>,
    ) -> Result<(), Failure> {
        // A lane holds a word of 32 bits.
        if frame.code.n() * frame.code.alphabet().bits() > 32 {
            return Err(Failure::Lost);
        }
        self.workspace.load(frame);
        // Every symbol is a chance to drop the true path, so long frames get a lower threshold.
        // So do frames with priors, whose extrinsic output rests on less likely paths.
        let first = (1e-6 / frame.steps() as f64).min(1e-9)
            * if frame.priors.is_some() { 1e-3 } else { 1.0 };
        // The backward pass prunes by posterior, so what it drops is known to be small. Only very
        // clean channels have error rates that low.
        let clean = frame.channel.pi() + frame.channel.pd() < 1e-3;
        let usual = (first, first * if clean { 1.0 } else { 100.0 }, 1e-4);
        let attempts = [
            if self.rough {
                (1e-6, 1e-4, 3e-2)
            } else {
                usual
            },
            (first * 1e-5, first * 1e-5, 1e-4),
            (1e-28, 1e-28, 1e-4),
        ];
        for (attempt, (forward, backward, tolerance)) in attempts.into_iter().enumerate() {
            let [forward, backward] = [forward, backward].map(|threshold| {
                Pruning::new(threshold, tolerance, frame.code.n(), &frame.channel)
            });
            let lattice = &mut Lattice::new(
                frame.code.alphabet(),
                frame.code.n(),
                &frame.channel,
                attempt == 0,
            );
            let (workspace, level) = (&mut self.workspace, self.level.level());
            let outcome = Gauge::run(|gauge| dispatch!(at level, simd => workspace.forward(simd, frame, lattice, forward, gauge)))
                .and_then(|()| dispatch!(at level, simd => workspace.backward(simd, frame, lattice, (forward, backward), survey.as_deref_mut())));
            match outcome {
                Err(Failure::Lost) => continue,
                outcome => outcome?,
            }
            dispatch!(at level, simd => workspace.finish(simd, frame, decoded));
            if frame.trace != Trace::Nowhere {
                decoded.growth = workspace.growth(frame, frame.symbols, lattice.top);
            }
            decoded.evidence = (frame.weighed && frame.end == End::Known)
                .then(|| workspace.evidence(frame, lattice.top));
            if let Some(survey) = survey {
                survey.q = frame.code.q();
                let own = |step| {
                    workspace
                        .likelihoods(step)
                        .iter()
                        .flat_map(|lanes| lanes.0)
                        .take(frame.code.q())
                };
                survey.own = (0..frame.symbols).flat_map(own).collect();
            }
            return Ok(());
        }
        Err(Failure::Lost)
    }
}
