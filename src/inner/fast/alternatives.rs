//! The likelihoods of words that are not in the code, from the metrics of a frame's decoding.

use super::lattice::{LANES, Lanes};
use super::passes::{padded, room};
use crate::code::Word;

/// Words to be tried at every position, and how well each would explain the received bits there.
#[derive(Debug, Clone, Default)]
pub(crate) struct Alternatives {
    groups: Vec<[u32; LANES]>,
    /// Zeros, since these words add nothing to the metrics.
    priors: Vec<Lanes>,
    sums: Vec<Lanes>,
    tried: Vec<Lanes>,
    /// The likelihoods of the code's own words, on the same scale.
    pub(super) own: Vec<f32>,
    pub(super) q: usize,
}

type Room<'a> = (
    &'a [[u32; LANES]],
    &'a [Lanes],
    (&'a mut [Lanes], &'a mut [Lanes]),
);

impl Alternatives {
    pub fn new(words: &[Word]) -> Self {
        let groups: Vec<_> = words
            .chunks(LANES)
            .map(|group| padded(group.iter().map(|word| word.value())))
            .collect();
        Self {
            priors: vec![Lanes::default(); groups.len()],
            groups,
            ..Self::default()
        }
    }

    /// What a lattice of `columns` at symbol `step` reads and writes.
    pub(super) fn room(&mut self, step: usize, columns: usize) -> Room<'_> {
        let tried =
            &mut room(&mut self.tried, (step + 1) * self.groups.len())[step * self.groups.len()..];
        (
            &self.groups,
            &self.priors,
            (room(&mut self.sums, columns), tried),
        )
    }

    /// The likelihoods at symbol `step`: of the code's words, and of those tried, eight at a time.
    pub fn at(&self, step: usize) -> (&[f32], impl Iterator<Item = &[f32; LANES]>) {
        let tried = &self.tried[step * self.groups.len()..][..self.groups.len()];
        (
            &self.own[step * self.q..][..self.q],
            tried.iter().map(|lanes| &lanes.0),
        )
    }
}
