//! What an inner decoder gives back.

use super::{Boundary, Frame};
use crate::code::Symbol;
use crate::probabilities::Probabilities;

/// The output of the inner decoder for one frame.
#[derive(Debug, Clone, Default)]
pub struct Decoded {
    pub(super) posteriors: Probabilities,
    /// Filled only when there are priors.
    pub(super) extrinsic: Probabilities,
    pub(super) had_priors: bool,
    /// The forward metric that the next frame starts from.
    pub(super) end: Boundary,
    /// The posterior of the position at each word boundary that the frame traces.
    pub(super) drifts: Vec<Boundary>,
    /// The logarithm of the growth of the best forward metric over the frame's own symbols.
    pub(super) growth: f64,
    /// What the frame's discount adds to that.
    discounted_away: f64,
    pub(super) multiplications: u64,
    pub(super) evidence: Option<f64>,
    /// The place and the value of each symbol in the strands that have a likely path.
    pub(super) paths: Vec<(usize, Symbol)>,
}

impl Decoded {
    /// The a posteriori probabilities L_i(D).
    pub fn posteriors(&self) -> &Probabilities {
        &self.posteriors
    }

    /// The posteriors with each symbol's own prior left out.
    ///
    /// The fast decoder prunes by posterior, so it may understate the entry of a symbol whose
    /// prior is below about 1e-8.
    pub fn extrinsic(&self) -> &Probabilities {
        if self.had_priors {
            &self.extrinsic
        } else {
            &self.posteriors
        }
    }

    /// The multiplications in the fast decoder's lattices: a measure of the work that this frame
    /// took. It is 0 for the other decoders.
    pub fn multiplications(&self) -> u64 {
        self.multiplications
    }

    /// The natural logarithm of the probability of the received bits, less a term that depends only
    /// on the channel and the two lengths. Known for a frame with known ends that asked for it.
    pub(crate) fn evidence(&self) -> Option<f64> {
        self.evidence
    }

    /// Replaces the `decisions` in each strand that has a likely path. The likeliest symbols, one by one, may
    /// be pieces of different paths, and make a strand that is surely wrong.
    pub(crate) fn follow_paths(&self, decisions: &mut [Symbol]) {
        for &(place, symbol) in &self.paths {
            decisions[place] = symbol;
        }
    }

    /// The posterior of the position at each word boundary that the frame traces, in order.
    pub(crate) fn drifts(&self) -> &[Boundary] {
        &self.drifts
    }

    /// The logarithm of how much likelier the code makes a traced frame's own bits than chance does,
    /// given the sum of the weights that it started from.
    pub(crate) fn fit(&self, start: f32) -> f64 {
        self.growth + f64::from(self.end.total() / start).ln() - self.discounted_away
    }

    /// No knowledge of any symbol, for a frame that could not be decoded.
    pub(crate) fn blank(symbols: usize, q: usize) -> Self {
        let mut blank = Self::default();
        blank.posteriors.reset(symbols, q);
        blank
    }

    /// Makes ready for a decoder to write the output for `frame`.
    pub(super) fn reset(&mut self, frame: &Frame) {
        self.multiplications = 0;
        self.evidence = None;
        self.paths.clear();
        self.discounted_away = frame.discounted_away;
        self.had_priors = frame.priors.is_some();
        self.posteriors.reshape(frame.symbols, frame.code.q());
        if self.had_priors {
            self.extrinsic.reshape(frame.symbols, frame.code.q());
        }
    }
}
