//! Carrying a metric across one symbol, by whole words or by their halves.

use fearless_simd::prelude::*;

use super::halves::Halves;
use super::lattice::{BackwardColumns, ForwardColumns, Lattice, WordGroups};
use super::pairing::HalfPairs;
use crate::inner::frame::Frame;
use crate::simd::Octet;

/// The words of one symbol, and their pairing where halves are quicker.
#[derive(Clone, Copy)]
pub(super) struct SymbolWords<'a> {
    pub words: WordGroups<'a>,
    pub pairing: Option<&'a HalfPairs>,
}

/// The lattices of one attempt at a frame.
pub(super) struct Carrier {
    pub whole: Lattice,
    halves: Option<Halves>,
}

impl Carrier {
    /// `may_scale` says that the metrics can give up some range for speed, and `is_paired` that some
    /// words have a pairing.
    pub fn new(frame: &Frame, may_scale: bool, is_paired: bool) -> Self {
        Self {
            whole: Lattice::new(frame, may_scale),
            halves: is_paired.then(|| Halves::new(frame)).flatten(),
        }
    }

    /// As [`Lattice::forward`].
    #[inline(always)]
    pub fn forward<S: Simd>(
        &mut self,
        simd: S,
        SymbolWords { words, pairing }: SymbolWords,
        columns: ForwardColumns,
        sums: &mut [Octet],
    ) -> usize {
        match self.halves.as_mut().zip(pairing) {
            Some((halves, pairing)) => halves.forward(simd, pairing, &words, &columns, sums),
            None => self.whole.forward(simd, words, columns, sums),
        }
    }

    /// As [`Lattice::backward`].
    #[inline(always)]
    pub fn backward<S: Simd>(
        &mut self,
        simd: S,
        SymbolWords { words, pairing }: SymbolWords,
        columns: BackwardColumns,
        sums: &mut [Octet],
        likelihoods: &mut [Octet],
    ) -> usize {
        match self.halves.as_mut().zip(pairing) {
            Some((halves, pairing)) => {
                halves.backward(simd, pairing, &words, &columns, sums, likelihoods)
            }
            None => self.whole.backward(simd, words, columns, sums, likelihoods),
        }
    }
}
